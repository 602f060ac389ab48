//! The commands that write geometry: `lines`, `curvature` and `mesh`.

use std::fs::File;

use serde_json::json;

use super::flags::KINDS;
use super::forms::{assert_csv, assert_png, ply_header};
use super::inputs::*;
use crate::json::assert_form;
use crate::support::*;

const CURVATURE_COLUMNS: &str =
    "x,y,z,nx,ny,nz,k1,k2,e1x,e1y,e1z,e2x,e2y,e2z,c0,c1,c2,c3,mean,gaussian";

fn count_lines_starting(text: &str, start: &str) -> usize {
    text.lines().filter(|line| line.starts_with(start)).count()
}

#[test]
fn segments_are_json_or_obj() {
    let shell = shell_with_inputs();
    let kinds = KINDS.replace(' ', ",");
    shell.run(&format!(
        "lines {HEIGHT_FIELD} --lines {kinds} {CAMERA_FLAGS} {STYLE_FLAGS} {DEVICE_FLAGS} -o a.json"
    ));
    let example = json!({"segments": [{"kind": "", "a": [0.5], "b": [0.5]}]});
    assert_form(&shell.read_json("a.json"), &example);

    shell.run("lines shape:cube --output a.obj");
    let obj = shell.read("a.obj");
    assert_eq!(count_lines_starting(&obj, "v "), 24);
    assert_eq!(count_lines_starting(&obj, "g crease"), 1);
    assert_eq!(count_lines_starting(&obj, "l "), 12);
}

#[test]
fn chains_are_json_or_obj() {
    let shell = Shell::new();
    shell.run("lines shape:cube --chains --size 400x300 -o a.json");
    let example = json!({"chains": [{
        "kind": "", "visible": true, "closed": true, "points": [[0.5]], "pixels": [[0.5]],
    }]});
    assert_form(&shell.read_json("a.json"), &example);

    shell.run("lines shape:cube --visible --hidden dashed -o a.obj");
    let obj = shell.read("a.obj");
    for start in ["v ", "g crease", "g hidden-crease", "l "] {
        assert!(count_lines_starting(&obj, start) > 0, "{start}");
    }
}

#[test]
fn curvature_is_csv_ply_or_npy() {
    let shell = shell_with_inputs();
    shell.run(&format!(
        "curvature {RAW_VOLUME} {CAMERA_FLAGS} {STYLE_FLAGS} {DEVICE_FLAGS} -o a.csv"
    ));
    assert_csv(&shell.read("a.csv"), CURVATURE_COLUMNS);

    shell.run("curvature shape:cube --output a.ply");
    let mut expected = String::from("element vertex 8\n");
    for name in CURVATURE_COLUMNS.split(',').chain(["quality"]) {
        let is_position = matches!(name, "x" | "y" | "z");
        let scalar = if is_position { "double" } else { "float" };
        expected += &format!("property {scalar} {name}\n");
    }
    let header = ply_header(&shell, "a.ply");
    assert!(header.contains(&expected), "{header}");
    assert!(header.contains("element face 12\nproperty list uchar int vertex_indices\n"));

    shell.run("curvature shape:cube --estimator screen --size 8x6 -o a.npy");
    let npy = shell.read_bytes("a.npy");
    assert!(npy.starts_with(b"\x93NUMPY"));
    let description = "'descr': '<f4', 'fortran_order': False, 'shape': (6, 8, 4)";
    assert!(String::from_utf8_lossy(&npy).contains(description));
}

#[test]
fn errors_of_curvature_are_a_table_json_or_a_picture() {
    let shell = Shell::new();
    let against = "curvature shape:torus:6 --against";
    let example = json!({"rows": [{
        "quantity": "", "vertices": 0, "bias": 0.5, "mean_error": 0.5, "rms_error": 0.5,
        "median_error": 0.5, "max_error": 0.5, "median_value": 0.5,
    }]});
    shell.write("values.txt", "1\n".repeat(18));
    for quantity in ["mean", "gaussian", "k1", "k2"] {
        let report = shell.json(&format!(
            "{against} values.txt --quantity {quantity} --json"
        ));
        assert_form(&report, &example);
        assert_eq!(report["rows"][0]["quantity"], quantity);
    }

    let table = shell.stdout(&format!("{against} meyer --size 96x72 -o a.png"));
    assert!(table.starts_with("quantity "), "{table}");
    assert_png(&shell, "a.png", [96, 72]);
}

#[test]
fn a_mesh_is_ply_obj_or_stl() {
    let shell = Shell::new();
    shell.run("mesh shape:cube --subdivide 1 --crease-angle 30 -o a.ply");
    let header = ply_header(&shell, "a.ply");
    let positions = "element vertex 26\nproperty double x\nproperty double y\nproperty double z\n";
    assert!(header.contains(positions), "{header}");
    assert!(header.contains("element face 48\nproperty list uchar int vertex_indices\n"));

    let mut from_standard_input = shell.command("mesh - --output a.obj");
    from_standard_input.stdin(File::open(shell.path("a.ply")).unwrap());
    assert!(from_standard_input.status().unwrap().success());
    let obj = shell.read("a.obj");
    assert_eq!(count_lines_starting(&obj, "v "), 26);
    assert_eq!(count_lines_starting(&obj, "f "), 48);

    write_wave(&shell);
    shell.run(&format!("mesh {POSE} {DEVICE_FLAGS} -o a.stl"));
    let stl = shell.read_bytes("a.stl");
    let triangles = u32::from_le_bytes(stl[80..84].try_into().unwrap());
    assert_eq!(triangles, 128);
    assert_eq!(stl.len(), 84 + 50 * 128);
}
