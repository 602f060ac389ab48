//! The commands that print reports: `info`, `bench`, `learn` and `devices`.

use serde_json::{Value, json};

use super::forms::{assert_csv, svg_tag};
use super::inputs::*;
use crate::json::assert_form;
use crate::support::*;

#[test]
fn info_counts_a_mesh_and_lists_its_cameras_and_clips() {
    let shell = shell_with_inputs();
    let example = json!({
        "vertices": 0, "triangles": 0, "edges": 0, "boundary_edges": 0, "junction_edges": 0,
        "material_edges": 0, "marked_edges": 0, "loose_lines": 0, "pinched_vertices": 0,
        "bounds": [[0.5]], "cameras": [""],
        "repairs": {
            "triangulated_polygons": 0, "welded_vertices": 0, "unused_vertices": 0,
            "degenerate_faces": 0, "duplicate_faces": 0, "flipped_faces": 0, "t_junctions": 0,
        },
    });
    assert_form(&shell.json("info posed.glb --json"), &example);

    let text = shell.stdout(&format!("info {HEIGHT_FIELD} --crease-angle 30"));
    for label in ["vertices", "triangles", "edges", "bounds", "repairs"] {
        assert!(text.lines().any(|line| line.starts_with(label)), "{text}");
    }

    write_wave(&shell);
    let info = shell.json(&format!("info {POSE} {DEVICE_FLAGS} --json"));
    assert_form(&info, &json!({"clips": [{"name": "", "duration": 0.5}]}));
}

#[test]
fn info_reads_a_raw_volume_of_every_sample_type() {
    let shell = Shell::new();
    let samples: [(&str, &[u8]); 10] = [
        ("u8", &100_u8.to_le_bytes()),
        ("i8", &100_i8.to_le_bytes()),
        ("u16", &100_u16.to_le_bytes()),
        ("i16", &100_i16.to_le_bytes()),
        ("u32", &100_u32.to_le_bytes()),
        ("i32", &100_i32.to_le_bytes()),
        ("u64", &100_u64.to_le_bytes()),
        ("i64", &100_i64.to_le_bytes()),
        ("f32", &100_f32.to_le_bytes()),
        ("f64", &100_f64.to_le_bytes()),
    ];
    for (name, sample) in samples {
        shell.write("a.raw", block(sample));
        let info = shell.json(&format!(
            "info a.raw --dims 4x4x4 --sample-type {name} --iso 50 --json"
        ));
        assert_eq!(info["volume"]["sizes"], json!([4, 4, 4]));
        assert_eq!(info["volume"]["range"], json!([0.0, 100.0]), "{name}");
        assert_eq!(info["volume"]["iso"], 50.0);
    }
}

/// The columns of each table. In its CSV and JSON those of [`SETTING`] follow.
const TABLES: [(&str, &str); 4] = [
    (
        "memory",
        "input,edges,caps,bits_shader,bits_mcguire_hughes,bits_adjacency,ratio_mcguire_hughes,\
         ratio_adjacency,bytes_shader,bytes_shader_adjacency,bytes_duplicated,\
         bytes_slots_mcguire_hughes,bytes_slots_adjacency,bytes_slots_ring,\
         bytes_compact_mcguire_hughes,bytes_compact_adjacency,bytes_compact_ring,\
         bytes_compact_round",
    ),
    (
        "fps",
        "input,setup,method,fps,median_ms,p10_ms,p90_ms,lines_ms",
    ),
    (
        "caps",
        "input,caps,width,views,missed_percent,spilt_percent,overdraw,caps_emitted,lines_ms",
    ),
    ("stages", "input,stage,median_ms,p10_ms,p90_ms,triangles"),
];

const SETTING: &str = "device,driver,gl_renderer,route,size";

const BRIEFLY: &str = "shape:cone:5 --frames 1 --size 64x64";

#[test]
fn every_benchmark_has_its_columns_in_json_and_csv() {
    let shell = Shell::new();
    for (table, columns) in TABLES {
        let csv = shell.stdout(&format!("bench {table} {BRIEFLY} --csv"));
        assert_csv(&csv, columns);
        let header: Vec<_> = csv.lines().next().unwrap().split(',').collect();
        assert!(SETTING.split(',').all(|name| header.contains(&name)));

        let report = shell.json(&format!(
            "bench {table} {BRIEFLY} --json --chart {table}.svg"
        ));
        let keys = columns.split(',').chain(SETTING.split(','));
        let row: Value = keys.map(|key| (key, Value::Null)).collect();
        assert_form(&report, &json!({"rows": [row]}));
        let chart = shell.read(&format!("{table}.svg"));
        assert!(svg_tag(&chart).contains("viewBox"));
    }
}

#[test]
fn a_benchmark_is_plain_text_or_markdown() {
    let shell = shell_with_inputs();
    let text = shell.stdout(&format!(
        "bench stages {RAW_VOLUME} {CAMERA_FLAGS} {STYLE_FLAGS} {DEVICE_FLAGS} \
         --frames 1 --size 64x64"
    ));
    assert!(
        text.contains("route: copy\n") && text.contains("\ninput "),
        "{text}"
    );

    let markdown = shell.stdout(&format!("bench caps {BRIEFLY} --markdown"));
    assert!(
        markdown.contains("\n| input ") && markdown.contains("\n| ---"),
        "{markdown}"
    );
}

#[test]
fn learn_writes_a_model_and_reports_on_it() {
    let shell = Shell::new();
    write_wave(&shell);
    let report = shell.json(&format!(
        "learn wave_%d.ply --subdivide 1 --crease-angle 180 --smooth 1 --clip 0 --frames 25 \
         --variance 90 --basis ica --form tensor --blend together --seed 7 {DEVICE_FLAGS} \
         --json -o a.inkcap"
    ));
    let example = json!({
        "method": "", "clip_frames": 0, "sampled_frames": 0, "vertices": 0, "rigid_vertices": 0,
        "inputs": 0, "components": 0, "smoothing": 0, "bytes": 0,
        "held_out": {
            "frames": 0, "learned_ms": 0.5, "direct_ms": 0.5, "unsmoothed_ms": 0.5, "pose_ms": 0.5,
            "misclassified": [{"kind": "", "learned": 0.5, "mean": 0.5}],
        },
    });
    assert_form(&report, &example);
    shell.run(&format!(
        "curvature {POSE} --subdivide 1 --crease-angle 180 --learned a.inkcap -o a.csv"
    ));
    assert_csv(&shell.read("a.csv"), "x,y,z");

    for flags in [
        "--basis pca --blend refit",
        "--form principal --blend paper",
    ] {
        let text = shell.stdout(&format!("learn wave_%d.ply {flags} --output b.inkcap"));
        assert!(text.starts_with("method "), "{text}");
        assert!(
            shell
                .read_bytes("b.inkcap")
                .starts_with(b"inkcap curvature")
        );
    }
}

#[test]
fn devices_describes_the_drivers_and_its_checks() {
    let shell = Shell::new();
    let report = shell.json("devices --check --json");
    let example = json!({
        "devices": [{
            "index": 0, "name": "", "kind": "", "platform": "", "driver": "", "memory": 0,
            "gl_sharing": true,
        }],
        "device": 0, "lanes": 0, "gl_renderer": "", "gl_version": "", "route": "",
        "passed_over": [], "problem": null,
        "checks": [{"check": "", "result": "", "seconds": 0.5, "detail": ""}],
    });
    assert_form(&report, &example);
    // Only a driver that shares buffers has nothing to pass over.
    if report["route"] != "gl-sharing" {
        let example = json!([{"route": "", "reason": ""}]);
        assert_form(&report["passed_over"], &example);
    }

    let text = shell.stdout(&format!("devices {DEVICE_FLAGS}"));
    assert!(text.starts_with("OpenCL devices:"), "{text}");
    assert!(text.contains("Sharing route: copy"), "{text}");
}
