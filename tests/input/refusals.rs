//! Inputs that hold no mesh are refused, with the cause.

use std::fs;

use crate::support::*;

const ALL_FORMATS: &[&str] = &[
    "obj", "stl", "ply", "off", "gltf", "esri", "table", "png", "three_mf",
];

#[test]
fn empty_input_is_refused() {
    for name in ["a.obj", "a.stl", "a.ply", "a.off", "a.glb", "a.asc", "a"] {
        for bytes in [
            &b""[..],
            b" \r\n\n",
            b"\xef\xbb\xbf",
            b"\xff\xfe",
            &gzip(b""),
        ] {
            assert_refused(bytes, name, "the file is empty");
        }
    }
    let no_inputs = Mesh::load_scene(&[], &LoadOptions::default());
    assert!(matches!(no_inputs, Err(Error::Settings(_))));
}

#[test]
fn empty_meshes_are_refused() {
    assert_refused("# nothing yet\n", "a.obj", "no faces");
    assert_refused("solid a\nendsolid a\n", "a.stl", "no faces");
    assert_refused("OFF\n0 0 0\n", "a.off", "no faces");
    assert_refused(r#"{"asset": {"version": "2.0"}}"#, "a.gltf", "no faces");
    let points = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
    assert_refused(points, "a.obj", "3 points but no faces");
    assert!(Mesh::from_triangles(&[], &[]).is_err());
}

#[test]
fn degenerate_meshes_are_refused() {
    assert_refused("v 0 0 0\nv 1 1 1\nv 2 2 2\nf 1 2 3\n", "a.obj", "area");
    let collapsed = Model::cube().moved(|point| 0.0 * point);
    assert_refused(collapsed.obj(), "a.obj", "area");
}

#[test]
fn truncated_input_is_called_cut_short() {
    for name in [
        "stl/binary.stl",
        "ply/little-endian.ply",
        "gltf/cube.glb",
        "png/hill.png",
    ] {
        let bytes = sample(name);
        assert_refused(&bytes[..bytes.len() - 30], name, "cut short");
    }
    for name in [
        "stl/text.stl",
        "ply/text.ply",
        "off/cube.off",
        "esri/hill.asc",
    ] {
        let text = sample_text(name);
        let lines: Vec<_> = text.lines().collect();
        assert_refused(lines[..lines.len() - 3].join("\n"), name, "cut short");
    }
    assert_refused(&sample("gltf/cube.gltf")[..300], "cube.gltf", "cut short");
    let packed = gzip(&sample("obj/cube.obj"));
    assert_refused(&packed[..60], "cube.obj.gz", "cut short");
}

#[test]
fn truncated_or_damaged_input_is_refused_by_name_or_gives_a_finite_mesh() {
    let mut random = Random(2);
    for path in samples(ALL_FORMATS) {
        let bytes = fs::read(&path).unwrap();
        let name = path.to_str().unwrap();
        for at in 0..bytes.len() {
            let mut damaged = bytes.clone();
            damaged[at] = random.below(256) as u8;
            for input in [&bytes[..at], &damaged] {
                match Mesh::from_bytes(input, name, &LoadOptions::default()) {
                    Ok(mesh) => {
                        let coordinates = mesh.positions().as_flattened();
                        assert!(coordinates.iter().all(|it| it.is_finite()), "{name}, {at}");
                    }
                    Err(error) => assert!(error.to_string().starts_with(name), "{at}: {error}"),
                }
            }
        }
    }
}

#[test]
fn a_bad_index_is_named_with_its_line() {
    for (statement, words) in [
        ("f 1 2 9", "line 15: names vertex 9 of 8"),
        ("f 0 1 2", "line 15: names vertex 0"),
        ("l 1 -9", "line 15: names vertex -9"),
    ] {
        assert_refused(Model::cube().obj() + statement, "a.obj", words);
    }
    for (name, words) in [
        ("off/cube.off", "line 16: face 5"),
        ("ply/text.ply", "line 23: face 5"),
    ] {
        let text = sample_text(name).replace("4 1 3 7", "4 1 3 8");
        assert_refused(text, name, words);
    }
    assert!(Mesh::from_triangles(&[[0.0; 3]], &[[0, 1, 2]]).is_err());
}

#[test]
fn a_coordinate_that_is_not_finite_is_named_with_its_line() {
    for word in ["nan", "-inf", "1.#INF", "-1.#IND00", "1e999", "1.5.2"] {
        let words = format!("line 2: `{word}` is not a finite");
        assert_refused(format!("v 0 0 0\nv 0 0 {word}\n"), "a.obj", &words);
    }
    let mut bytes = sample("stl/binary.stl");
    bytes[96..100].copy_from_slice(&f32::NAN.to_le_bytes());
    assert_refused(bytes, "a.stl", "not a finite number");
}

#[test]
fn files_mistaken_for_meshes_are_recognised() {
    assert_refused("\n<!DOCTYPE html>\n<html></html>", "a.obj", "web page");
    let pointer = "version https://git-lfs.github.com/spec/v1\nsize 12\n";
    assert_refused(pointer, "a.glb", "git lfs pull");
    assert_refused(b"PK\x03\x04\x14\0", "a.stl", "ZIP");
    assert_refused(b"Kaydara FBX Binary  \0", "a.fbx", "FBX");
    assert_refused("v 0 0 0\nv \0\0 0\n", "a.obj", "line 2: holds a zero byte");
    assert_refused("Dear reader,\n", "a.txt", "no format");
}

#[test]
fn missing_files_and_folders_are_refused() {
    let missing = Mesh::load(in_project("absent.obj")).unwrap_err();
    assert!(matches!(missing, Error::Io { .. }), "{missing:?}");
    let folder = Mesh::load(in_project("tests")).unwrap_err();
    assert!(folder.to_string().contains("folder"), "{folder}");
}

#[test]
fn other_formats_are_named_and_never_read_as_tables() {
    let numbers = "0 0 0 1\n1 0 0 2\n0 1 0 3\n";
    let meta = "NDims = 3\nOffset = 0 0 0\nDimSize = 4 4 4\nElementDataFile = a.raw\n";
    let x3d = "<?xml version='1.0'?>\n<!-- <html> -->\n<X3D><head><meta/></head></X3D>";
    for (text, name, words) in [
        (meta.to_owned(), "a.txt", "MetaImage"),
        (x3d.to_owned(), "a.obj", "an X3D file"),
        (
            "<mujoco><body/></mujoco>".to_owned(),
            "a.xml",
            "root `mujoco`",
        ),
        (
            format!("# .PCD v0.7\n{numbers}"),
            "a.txt",
            "PCD point cloud",
        ),
        (format!("DSAA\n{numbers}"), "a.grd", "Surfer"),
        (format!("MeshVersionFormatted 1\n{numbers}"), "a", "Medit"),
        (numbers.to_owned(), "a.1.node", "TetGen"),
        (
            format!("begin\n{numbers}end\nfaces\n0 1 2\n"),
            "a.geo",
            "no format",
        ),
        ("o 1\n".repeat(32) + "DICM", "a", "DICOM"),
        (
            r#"{"type": "Feature"}"#.to_owned(),
            "a.json",
            "JSON but not glTF",
        ),
        (sample_text("nrrd/text.nrrd"), "a.nrrd", "is a volume"),
    ] {
        assert_refused(text, name, words);
    }
}
