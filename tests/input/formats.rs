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
