//! DXF files, as ezdxf reads them.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::support::*;

const READER: &str = r#"
import json, sys, ezdxf.recover
document, audit = ezdxf.recover.readfile(sys.argv[1])
assert not audit.errors and not audit.fixes, [it.message for it in audit.errors + audit.fixes]
def entity(it):
    found = dict(it.dxfattribs(), kind=it.dxftype())
    if it.dxftype() == "ARC":
        found.update(start=it.start_point, end=it.end_point)
    return found
print(json.dumps({
    "unit": document.units,
    "layers": {it.dxf.name: it.dxfattribs() for it in document.layers},
    "entities": [entity(it) for it in document.modelspace()],
}, default=list))
"#;

/// The file must pass ezdxf's audit with nothing to repair.
pub fn read_dxf(shell: &Shell, name: &str) -> Value {
    // Debian's package is for the system's own Python.
    serde_json::from_str(&shell.tool("/usr/bin/python3", &["-c", READER, name])).unwrap()
}

pub fn entities<'a>(file: &'a Value, kind: &str) -> Vec<&'a Value> {
    let all = file["entities"].as_array().unwrap();
    all.iter().filter(|entity| entity["kind"] == kind).collect()
}

fn point(value: &Value) -> DVec2 {
    DVec2::from([0, 1].map(|axis| value[axis].as_f64().unwrap()))
}

#[test]
fn a_plate_comes_back_as_its_lines_arcs_and_circles() {
    let shell = Shell::new();
    make_cad_files(
        shell.folder.path(),
        "box block 100 200 0 600 40 3; explode block e; blend plate block 8 block_1
         pcylinder hole 5 3; ttranslate hole 130 220 0; bcut plate plate hole
         pcylinder pin 0.4 3; ttranslate pin 660.5 225.25 0; bcut plate plate pin
         save plate.step plate",
    );
    shell.run("render plate.step --view top --ortho -o a.dxf");
    let file = read_dxf(&shell, "a.dxf");
    assert_eq!(file["unit"], 4);
    assert_eq!(file["entities"].as_array().unwrap().len(), 7, "{file}");

    // The smaller hole is two pixels wide.
    let circles = entities(&file, "CIRCLE");
    for (centre, radius) in [([130.0, 220.0], 5.0), ([660.5, 225.25], 0.4)] {
        let is_hole = |it: &&Value| point(&it["center"]) == centre.into() && it["radius"] == radius;
        assert!(circles.iter().any(is_hole), "{circles:?}");
    }

    let [arc] = entities(&file, "ARC")[..] else {
        panic!("{file}")
    };
    let number = |key: &str| arc[key].as_f64().unwrap();
    assert_near(number("radius"), 8.0, 2e-3, "the corner's radius");
    let sweep = (number("end_angle") - number("start_angle")).rem_euclid(360.0);
    assert_near(sweep.to_radians(), PI / 2.0, 1e-3, "its sweep");

    let mut outline = entities(&file, "LINE");
    outline.push(arc);
    let ends_of = |it: &&Value| [point(&it["start"]), point(&it["end"])];
    let ends: Vec<DVec2> = outline.iter().flat_map(ends_of).collect();
    for end in &ends {
        assert_eq!(
            ends.iter().filter(|it| it.distance(*end) < 1e-9).count(),
            2,
            "{end}"
        );
    }
    assert!(ends.contains(&DVec2::new(700.0, 240.0)), "{ends:?}");
}

#[test]
fn rims_that_are_divided_differently_are_one_circle() {
    let shell = Shell::new();
    let ring = [[5.0, 0.0], [9.0, 0.0], [9.0, 3.0], [5.0, 3.0], [5.0, 0.0]];
    let twisted = |point: DVec3| point.rotate_y(0.02 * point.y);
    shell.write("washer.obj", Model::turned(&ring, 40).moved(twisted).obj());
    shell.run("render washer.obj --view top --ortho --hidden dashed -o a.dxf");
    let file = read_dxf(&shell, "a.dxf");
    let all = file["entities"].as_array().unwrap();
    let mut radii: Vec<Option<f64>> = all.iter().map(|it| it["radius"].as_f64()).collect();
    radii.sort_by(|a, b| a.partial_cmp(b).unwrap());
    assert_eq!(radii, [Some(5.0), Some(9.0)]);
}

#[test]
fn each_kind_has_its_layer_and_line_type_whatever_the_scale() {
    let shell = Shell::new();
    shell.run(
        "render shape:cube --views front,iso --hidden dashed --page a5 --scale 1:2 --unit in \
         --surface silver --ink red --width 1.89 -o a.dxf",
    );
    let file = read_dxf(&shell, "a.dxf");
    assert_eq!(file["unit"], 1);
    let crease = &file["layers"]["crease"];
    assert_eq!(
        json!([crease["linetype"], crease["color"], crease["lineweight"]]),
        json!(["Continuous", 1, 50])
    );
    assert_eq!(file["layers"]["hidden-crease"]["linetype"], "hidden-crease");
    assert_eq!(entities(&file, "HATCH")[0]["layer"], "surface");

    let lines = entities(&file, "LINE");
    let count = |layer: &str, length: f64| {
        let is_as_long =
            |it: &Value| (point(&it["start"]).distance(point(&it["end"])) - length).abs() < 1e-4;
        lines
            .iter()
            .filter(|it| it["layer"] == layer && is_as_long(it))
            .count()
    };
    let isometric_edge = (2.0_f64 / 3.0).sqrt();
    assert_eq!(count("crease", 1.0), 4);
    assert_eq!(count("crease", isometric_edge), 9);
    assert_eq!(count("hidden-crease", isometric_edge), 3);
}

#[test]
fn a_view_in_perspective_is_in_millimetres_of_paper() {
    let shell = Shell::new();
    shell.run("render shape:torus --page 100x80mm --border -o a.dxf");
    let file = read_dxf(&shell, "a.dxf");
    assert_eq!(file["unit"], 4);
    assert!(!entities(&file, "LWPOLYLINE").is_empty());
    let mut border = entities(&file, "LINE");
    border.retain(|line| line["layer"] == "border");
    let corners = border.iter().map(|line| point(&line["start"]));
    let top_right = corners.fold(DVec2::ZERO, DVec2::max);
    assert!(
        top_right.abs_diff_eq(DVec2::new(90.0, 70.0), 0.4),
        "{top_right}"
    );
}
