//! Each mesh format, and the ways in which its bytes arrive.

use std::fs;

use crate::support::*;

const MESH_FORMATS: &[&str] = &["obj", "stl", "ply", "off", "gltf"];

#[test]
fn every_format_gives_the_same_cube() {
    for path in samples(MESH_FORMATS) {
        println!("{}", path.display());
        let mesh = Mesh::load(&path).unwrap();
        assert_cube(&mesh);
        assert_eq!(mesh.info().vertices, 8);
        assert_eq!(mesh.warnings(), [""; 0]);
        let (_, high) = mesh.bounds();
        assert!(DVec3::from(high).abs_diff_eq(DVec3::splat(SIDE), 1e-4));
    }
}

#[test]
fn content_outweighs_a_misleading_extension() {
    for path in samples(MESH_FORMATS) {
        for name in [
            "cube", "cube.txt", "CUBE.OBJ", "cube.stl", "cube.ply", "cube.glb",
        ] {
            assert_cube(&load(fs::read(&path).unwrap(), name));
        }
    }
}

#[test]
fn gzip_is_unpacked_whatever_the_name() {
    for path in samples(MESH_FORMATS) {
        assert_cube(&load(gzip(&fs::read(&path).unwrap()), "download"));
    }
}

#[test]
fn several_inputs_make_one_scene_and_stay_apart() {
    let inputs = [
        in_project("tests/input/samples/stl/text.stl"),
        "shape:plane:1".into(),
        "shape:plane:1".into(),
    ];
    let scene = Mesh::load_scene(&inputs, &LoadOptions::default()).unwrap();
    assert_lines(&scene, 18.0, 16.0);
    assert_eq!(scene.suggested_up(), [0.0, 0.0, 1.0]);
}

#[test]
fn saved_meshes_read_back_in_their_own_coordinates() {
    let folder = tempfile::tempdir().unwrap();
    let saved_and_loaded = |mesh: &Mesh, name: &str| {
        let path = folder.path().join(name);
        mesh.save(&path).unwrap();
        Mesh::load(&path).unwrap()
    };
    let far = Model::cube().moved(|point| point + DVec3::new(612_345.13, 4_812_345.27, 31.5));
    let positions: Vec<_> = far.points.iter().map(|point| point.to_array()).collect();
    let mesh = load(far.obj() + "l 2 1 8\n", "far.obj");
    for name in ["copy.obj", "copy.ply"] {
        let copy = saved_and_loaded(&mesh, name);
        assert_eq!(copy.positions(), positions);
        assert_eq!(copy.triangles(), mesh.triangles());
        assert_eq!(copy.info().marked_edges, 1);
        assert_eq!(copy.info().loose_lines, 1);
    }
    assert_cube(&saved_and_loaded(&Model::cube().load(), "copy.stl"));

    assert!(mesh.save(folder.path().join("copy.fbx")).is_err());
    assert_eq!(files_in(folder.path()).len(), 3);
}

#[test]
fn stl_written_as_a_stream_is_read_to_its_end() {
    let mut bytes = sample("stl/binary.stl");
    bytes[80..84].fill(0);
    let mesh = load(bytes, "cube.stl");
    assert_cube(&mesh);
    assert!(mesh.warnings()[0].contains("holds 12"));
}

#[test]
fn stl_text_may_shout_and_break_lines_anywhere() {
    let text = sample_text("stl/text.stl");
    for changed in [
        text.to_uppercase(),
        text.replace('\n', " "),
        text.replace("solid cube", "solid vertex of a cube"),
    ] {
        assert_ne!(changed, text);
        assert_cube(&load(changed, "cube.stl"));
    }
}

#[test]
fn ply_properties_and_elements_come_in_any_order() {
    let header = "ply\r\nformat binary_big_endian 1.0\r\ncomment end_header is below\r\n\
        element face 6\r\nproperty uchar flags\r\nproperty list uint8 ushort vertex_index\r\n\
        element vertex 8\r\nproperty double z\r\nproperty short quality\r\n\
        property double y\r\nproperty float x\r\nend_header\r\n";
    let flags = 7;
    let quality = 9_i16;
    let mut bytes = Vec::from(header);
    for quad in QUADS {
        bytes.extend([flags, quad.len() as u8]);
        for vertex in quad {
            bytes.extend((vertex as u16).to_be_bytes());
        }
    }
    for DVec3 { x, y, z } in Model::cube().points {
        bytes.extend(z.to_be_bytes());
        bytes.extend(quality.to_be_bytes());
        bytes.extend(y.to_be_bytes());
        bytes.extend((x as f32).to_be_bytes());
    }
    let mesh = load(bytes, "cube.ply");
    assert_cube(&mesh);
    assert_eq!(mesh.positions()[1], [SIDE, 0.0, 0.0]);
}

#[test]
fn off_headers_vary() {
    let text = sample_text("off/cube.off");
    let body = text.strip_prefix("OFF\n8 6 12").unwrap();
    for header in ["OFF8 6 0", "COFF 8 6 12", "# a cube\nOFF\n\n8 6", "8 6 12"] {
        assert_cube(&load(format!("{header}{body}"), "cube.off"));
    }
}

/// The text with its body, which follows `header`, laid out with `per_line` words to a line.
fn reflowed(text: &str, header: &str, per_line: usize) -> String {
    let (start, body) = text.split_once(header).unwrap();
    let words: Vec<&str> = body.split_whitespace().collect();
    let lines: Vec<String> = words.chunks(per_line).map(|line| line.join(" ")).collect();
    format!("{start}{header}\n{}\n", lines.join("\n"))
}

#[test]
fn off_and_ply_records_may_run_over_lines_or_share_one() {
    for (name, header) in [("off/cube.off", "OFF"), ("ply/text.ply", "end_header")] {
        for per_line in (1..12).chain([1000]) {
            let mesh = load(reflowed(&sample_text(name), header, per_line), name);
            assert_cube(&mesh);
            assert_eq!(mesh.warnings(), [""; 0], "{name}, {per_line} to a line");
        }
    }
}

#[test]
fn off_keywords_say_what_a_vertex_holds() {
    for (keyword, scale, extras, color) in [
        ("NOFF", 1.0, "\n0 0 1", ""),
        ("COFF", 1.0, " 9 9\n9 9", " 1 0 0"),
        ("STCNOFF", 1.0, "\n0 0 1 9 9 9 0.5 0.5", " 7"),
        ("4OFF", 2.0, " 2", ""),
        ("nOFF\n3", 1.0, "", ""),
    ] {
        let mut text = format!("{keyword}\n8 6 12\n");
        for DVec3 { x, y, z } in Model::cube().moved(|point| scale * point).points {
            text += &format!("{x} {y} {z}{extras}\n");
        }
        for [a, b, c, d] in QUADS {
            text += &format!("4 {a} {b}\n{c} {d}{color}\n");
        }
        assert_cube(&load(text, keyword));
    }
    assert_refused("nOFF\n4\n1 0 0\n0 0 0 0\n", "a.off", "4 dimensions");
}

#[test]
fn binary_off_is_read_in_either_byte_order() {
    let mut words = vec![8, 6, 12];
    for point in Model::cube().points {
        words.extend(point.as_vec3().to_array().map(f32::to_bits));
    }
    for (quad, channels) in QUADS.into_iter().zip([0, 1, 3, 4, 0, 0]) {
        words.push(4);
        words.extend(quad.map(|vertex| vertex as u32));
        words.push(channels);
        words.extend(vec![1f32.to_bits(); channels as usize]);
    }
    for to_bytes in [u32::to_be_bytes, u32::to_le_bytes] {
        let mut bytes = Vec::from("# a cube\nOFF BINARY\n");
        bytes.extend(words.iter().copied().flat_map(to_bytes));
        assert_cube(&load(&bytes, "cube.off"));
        assert_refused(&bytes[..bytes.len() - 8], "cube.off", "holds only 5");
    }
}

#[test]
fn stl_text_may_have_comments() {
    let text = sample_text("stl/text.stl").replacen("solid cube", "solid cube #2", 1);
    for mark in ["#", "//", ";"] {
        let comment = format!(" {mark} one vertex\n{mark} of a solid facet\n");
        let commented = text.replace("\n", &comment).replacen(&comment, "\n", 1);
        let mesh = load(format!("{mark} by hand\n{commented}"), "cube.stl");
        assert_cube(&mesh);
        assert_eq!(mesh.parts()[0].name, "cube #2");
    }
}

#[test]
fn ply_edges_are_pairs_or_lists() {
    let with_edges = |properties: &str, record: &str| {
        let element = format!("element edge 1\n{properties}\nend_header");
        let text = sample_text("ply/text.ply").replace("end_header", &element);
        load(text + record, "cube.ply")
    };
    let pair = with_edges("property int v1\nproperty int v2", "0 1");
    assert_eq!(pair.info().marked_edges, 1);
    let list = with_edges("property list uchar int vertex_indices", "3 0 1 3");
    assert_eq!(list.info().marked_edges, 2);
    let unknown = with_edges("property int from\nproperty int to", "0 1");
    assert!(unknown.warnings()[0].contains("ignored the `edge`"));
}
