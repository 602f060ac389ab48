//! Each mesh format, and the ways in which its bytes arrive.

use std::fs;

use glam::DVec3;
use inkcap::{LoadOptions, Mesh};

use crate::support::*;

const MESH_FORMATS: &[&str] = &["obj", "stl", "ply", "off", "gltf"];

#[test]
fn every_format_gives_the_same_cube() {
    for path in samples(MESH_FORMATS) {
        println!("{}", path.display());
        let mesh = Mesh::load(&path).unwrap();
        assert_cube(&mesh);
        assert_eq!((mesh.info().vertices, mesh.warnings()), (8, &[][..]));
        assert!(DVec3::from(mesh.bounds().1).abs_diff_eq(DVec3::splat(SIDE), 1e-4));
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
    let far = Model::cube().moved(|point| point + DVec3::new(612_345.13, 4_812_345.27, 31.5));
    let mesh = load(far.obj() + "l 2 1 8\n", "far.obj");
    for name in ["copy.obj", "copy.ply"] {
        mesh.save(folder.path().join(name)).unwrap();
        let copy = Mesh::load(folder.path().join(name)).unwrap();
        assert_eq!(
            (copy.positions(), copy.triangles()),
            (bytemuck::cast_slice(&far.points), mesh.triangles())
        );
        assert_eq!((copy.info().marked_edges, copy.info().loose_lines), (1, 1));
    }
    Model::cube()
        .load()
        .save(folder.path().join("copy.stl"))
        .unwrap();
    assert_cube(&Mesh::load(folder.path().join("copy.stl")).unwrap());
    assert!(mesh.save(folder.path().join("copy.fbx")).is_err());
    assert_eq!(files_in(folder.path()).len(), 3);
}

#[test]
fn obj_statements_that_say_nothing_of_shape_are_ignored() {
    let extras = "g\ng left right\nusemtl Material #25\ns on\nvt 0 0\nmtllib C:\\my models\\\n";
    let mesh = load(
        format!(
            "{extras}{}",
            Model::cube().obj().replace("\nv", " 0.5 0.5 0.5\nv")
        ),
        "cube.obj",
    );
    assert_cube(&mesh);
    assert!(mesh.warnings().is_empty());
}

#[test]
fn obj_free_form_statements_are_skipped_with_a_warning() {
    let mesh = load(
        Model::cube().obj() + "cstype bezier\ncurv 0 1 1 2 3 4\nlod 1\n",
        "cube.obj",
    );
    assert_cube(&mesh);
    assert!(mesh.warnings()[0].contains("`cstype` (line 15)"));
}

#[test]
fn obj_indices_may_be_relative_dangling_forward_or_continued() {
    let points = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
    for text in [
        "{}f -3 -2 -1",
        "{}f 1/9/9 2//9 3/9",
        "f 1 2 3\n{}",
        "{}f 1 \\\n2 3",
        "{}f +1 2.0 3 # last",
    ] {
        assert_eq!(
            load(text.replace("{}", points), "one.obj").triangles(),
            [[0, 1, 2]],
            "{text}"
        );
    }
}

#[test]
fn obj_materials_and_objects_have_borders() {
    for change in ["usemtl red", "o lid"] {
        let mesh = load(
            Model::cube()
                .obj()
                .replace("f 2 4 8 6", &format!("{change}\nf 2 4 8 6")),
            "cube.obj",
        );
        assert_cube(&mesh);
        assert_eq!(mesh.info().material_edges, 4);
    }
}

#[test]
fn obj_lines_are_marked_edges_or_loose() {
    let info = load(
        Model::cube().obj() + "v 0 0 0\nv 9 9 9\nl 9 2 4\nl 8 10\n",
        "cube.obj",
    )
    .info();
    assert_eq!(
        (info.marked_edges, info.loose_lines, info.vertices),
        (2, 1, 8)
    );
    assert_eq!(
        load("v 0 0 0\nv 1 0 0\nl 1 2", "wire.obj")
            .info()
            .loose_lines,
        1
    );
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
    assert_cube(&load(text.to_uppercase(), "cube.stl"));
    assert_cube(&load(text.replace('\n', " "), "cube.stl"));
    assert_cube(&load(
        text.replace("solid cube", "solid vertex of a cube"),
        "cube.stl",
    ));
}

#[test]
fn ply_properties_and_elements_come_in_any_order() {
    let mut bytes = b"ply\r\nformat binary_big_endian 1.0\r\ncomment end_header is below\r\nelement face 6\r\n\
        property uchar flags\r\nproperty list uint8 ushort vertex_index\r\nelement vertex 8\r\nproperty double z\r\n\
        property short quality\r\nproperty double y\r\nproperty float x\r\nend_header\r\n"
        .to_vec();
    for quad in QUADS {
        bytes.extend([7, 4]);
        bytes.extend(
            quad.iter()
                .flat_map(|&vertex| (vertex as u16).to_be_bytes()),
        );
    }
    for DVec3 { x, y, z } in Model::cube().points {
        bytes.extend(
            [
                &z.to_be_bytes()[..],
                &[0, 9],
                &y.to_be_bytes(),
                &(x as f32).to_be_bytes(),
            ]
            .concat(),
        );
    }
    let mesh = load(bytes, "cube.ply");
    assert_cube(&mesh);
    assert_eq!(mesh.positions()[1], [SIDE, 0.0, 0.0]);
}

#[test]
fn off_headers_vary() {
    let text = sample_text("off/cube.off");
    for header in ["OFF8 6 0", "COFF 8 6 12", "# a cube\nOFF\n\n8 6", "8 6 12"] {
        assert_cube(&load(text.replace("OFF\n8 6 12", header), "cube.off"));
    }
}
