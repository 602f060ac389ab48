//! COLLADA.

use crate::support::*;
use crate::three_mf::zip;

const VERTEX: &str = "<input semantic='VERTEX' source='#v' offset='0'/>";

fn words(numbers: impl IntoIterator<Item = impl ToString>) -> String {
    numbers.into_iter().map(|it| it.to_string() + " ").collect()
}

/// Each of the cube's quads, as an element `p` of the corners at `order`.
fn lists(order: &[usize]) -> String {
    let list = |quad: [usize; 4]| format!("<p>{}</p>", words(order.iter().map(|&it| quad[it])));
    QUADS.map(list).concat()
}

fn polylist() -> String {
    // The texture coordinate's index comes first.
    let indices = words(QUADS.as_flattened().iter().flat_map(|&vertex| [0, vertex]));
    format!(
        "<polylist material='paint'><input semantic='TEXCOORD' offset='0'/>\
         <input semantic='VERTEX' source='#v' offset='1'/>\
         <vcount>4 4 4 4 4 4</vcount><p>{indices}</p></polylist>"
    )
}

/// The geometry `box` has `points`, and the scene has `nodes`.
fn document(points: &[DVec3], primitives: &str, libraries: &str, nodes: &str) -> String {
    let numbers = words(
        points
            .iter()
            .flat_map(|point| [point.x, 9.0, point.y, point.z]),
    );
    format!(
        "<?xml version='1.0'?>\n<COLLADA version='1.4.1'>\n{libraries}\n\
         <library_geometries><geometry id='box'><mesh>\n\
         <source id='p'><float_array id='a'>{numbers}</float_array><technique_common>\n\
         <accessor source='#a' count='{}' stride='4'><param name='X'/><param/><param name='Y'/>\
         <param name='Z'/></accessor></technique_common></source>\n\
         <vertices id='v'><input semantic='POSITION' source='#p'/></vertices>\n\
         {primitives}\n</mesh></geometry></library_geometries>\n\
         <library_visual_scenes><visual_scene id='s'>{nodes}</visual_scene></library_visual_scenes>\n\
         <scene><instance_visual_scene url='#s'/></scene></COLLADA>",
        points.len()
    )
}

const ONE_NODE: &str = "<node><instance_geometry url='#box'/></node>";

fn scene(libraries: &str, nodes: &str) -> String {
    document(&Model::cube().points, &polylist(), libraries, nodes)
}

#[test]
fn every_kind_of_primitive_gives_the_cube() {
    let triangles = words(QUADS.iter().flat_map(|&[a, b, c, d]| [a, b, c, a, c, d]));
    for primitives in [
        polylist(),
        format!("<triangles>{VERTEX}<p>{triangles}</p></triangles>"),
        format!("<polygons>{VERTEX}{}</polygons>", lists(&[0, 1, 2, 3])),
        format!("<trifans>{VERTEX}{}</trifans>", lists(&[0, 1, 2, 3])),
        format!("<tristrips>{VERTEX}{}</tristrips>", lists(&[0, 1, 3, 2])),
    ] {
        let lines = format!(
            "<lines>{VERTEX}<p>0 1</p></lines><linestrips>{VERTEX}<p>4 5 7</p></linestrips>"
        );
        let mesh = load(
            document(&Model::cube().points, &(primitives + &lines), "", ONE_NODE),
            "a",
        );
        assert_cube(&mesh);
        assert_eq!(mesh.info().marked_edges, 3);
        assert_eq!(mesh.info().repairs.flipped_faces, 0);
        assert_eq!(mesh.parts()[0].name, "box");
    }
    assert_cube(&load(
        zip(&[("models/a.dae", &scene("", ONE_NODE))]),
        "a.kmz",
    ));
}

#[test]
fn a_polygon_may_have_holes() {
    let square = |side: f64| {
        [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
            .map(|[y, z]| DVec3::new(0.0, y, z) * side)
    };
    let wall = format!("<polygons>{VERTEX}<ph><p>0 1 2 3</p><h>7 6 5 4</h></ph></polygons>");
    let mesh = load(
        document(&[square(2.0), square(1.0)].concat(), &wall, "", ONE_NODE),
        "a.dae",
    );
    assert_lines(&mesh, 0.0, 24.0);
    assert_near(measure(&mesh).area, 12.0, 1e-9, "area");
}

#[test]
fn transforms_apply_in_their_order() {
    for (transforms, expected) in [
        (
            "<translate>1 0 0</translate><scale>2 2 2</scale>",
            [4.0, 0.0, 0.0],
        ),
        (
            "<scale>2 2 2</scale><translate>1 0 0</translate>",
            [5.0, 0.0, 0.0],
        ),
        ("<rotate>0 0 2 90</rotate>", [0.0, 1.5, 0.0]),
        (
            "<matrix>0 1 0 5 1 0 0 6 0 0 1 7 0 0 0 1</matrix>",
            [5.0, 7.5, 7.0],
        ),
        ("<lookat>9 0 0 0 0 0 0 1 0</lookat>", [9.0, 0.0, -1.5]),
        ("<skew>45 1 0 0 0 1 0</skew>", [1.5, 1.5, 0.0]),
    ] {
        let mesh = load(
            scene("", &format!("<node>{transforms}{ONE_NODE}</node>")),
            "a.dae",
        );
        assert!(
            position(&mesh, 1).abs_diff_eq(expected.into(), 1e-9),
            "{transforms}"
        );
        assert_eq!(mesh.info().repairs.flipped_faces, 0);
    }
}

#[test]
fn instances_materials_skins_cameras_and_units_are_read() {
    let libraries = "<asset><unit meter='0.0254'/><up_axis>Z_UP</up_axis></asset>\n\
        <library_effects><effect id='e'><profile_COMMON><technique><phong>\
        <diffuse><color>1 0.2 0 1</color></diffuse><transparent><color>0 0 0 0.5</color></transparent>\
        </phong></technique></profile_COMMON></effect></library_effects>\n\
        <library_materials><material id='m' name='amber'><instance_effect url='#e'/></material></library_materials>\n\
        <library_cameras><camera id='c' name='main'><optics><technique_common><perspective>\
        <xfov>90</xfov><aspect_ratio>1</aspect_ratio></perspective></technique_common></optics></camera></library_cameras>\n\
        <library_controllers><controller id='k'><skin source='#box'><bind_shape_matrix>\
        1 0 0 0 0 1 0 0 0 0 1 8 0 0 0 1</bind_shape_matrix></skin></controller></library_controllers>\n\
        <library_nodes><node id='n'><instance_geometry url='#box'><bind_material><technique_common>\
        <instance_material symbol='paint' target='#m'/></technique_common></bind_material>\
        </instance_geometry></node></library_nodes>";
    let nodes = "<node name='one'><instance_node url='#n'/></node>\n\
        <node name='two'><translate>4 0 0</translate><instance_node url='#n'/><instance_camera url='#c'/></node>\n\
        <node name='body'><translate>0 0 8</translate><instance_controller url='#k'/></node>";
    let text = scene(libraries, nodes);
    assert_sample("collada/scene.dae", text.as_bytes());
    let mesh = load(text, "a.dae");
    let names: Vec<&str> = mesh.parts().iter().map(|part| &*part.name).collect();
    assert_eq!(names, ["one", "two", "body"]);
    let part = &mesh.parts()[1];
    assert_eq!(
        (part.material.as_deref(), part.color, part.opacity),
        (Some("amber"), Some([255, 51, 0]), 0.5)
    );
    assert_eq!(mesh.bounds().1, [5.5, 1.5, 9.5]);
    assert_near(mesh.unit().unwrap(), 25.4, 1e-9, "the unit");
    assert_eq!(mesh.suggested_up(), [0.0, 0.0, 1.0]);
    assert_eq!(
        (&*mesh.cameras()[0].name, mesh.cameras()[0].eye),
        ("main", [4.0, 0.0, 0.0])
    );
}

#[test]
fn faults_are_named_with_their_line() {
    let whole = scene("", ONE_NODE);
    let deep = "<node>".repeat(2000) + &"</node>".repeat(2000);
    for (text, words) in [
        (
            whole.replace("0 7 ", "0 8 "),
            "line 8: the element `p` names vertex 8",
        ),
        (
            whole.replace("4 4</vcount>", "4 5</vcount>"),
            "ends inside a face",
        ),
        (
            whole.replace("count='8'", "count='4000000000'"),
            "holds only 8",
        ),
        (
            whole.replace("url='#box'", "url='b.dae#box'"),
            "`b.dae#box`, which is not in this file",
        ),
        (whole[..whole.len() - 20].to_owned(), "cut short"),
        (
            scene("", "<node id='a' name='a'><instance_node url='#a'/></node>"),
            "`a` holds itself",
        ),
        (scene("", &deep), "levels of elements"),
    ] {
        assert_refused(text, "a.dae", words);
    }
}
