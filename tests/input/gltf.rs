//! The features of glTF that decide shape.

use std::fs;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::DVec3;
use inkcap::{FileLens, Mesh};
use serde_json::{Value, json};

use crate::support::*;

const BYTE: u32 = 5121;
const SHORT: u32 = 5123;
const FLOAT: u32 = 5126;

pub fn cube_document() -> Value {
    serde_json::from_slice(&sample("gltf/cube.gltf")).unwrap()
}

#[track_caller]
fn open(document: &Value) -> Mesh {
    load(document.to_string(), "scene.gltf")
}

fn push(list: &mut Value, item: Value) -> usize {
    let list = list.as_array_mut().unwrap();
    list.push(item);
    list.len() - 1
}

fn add_view<T: bytemuck::Pod>(document: &mut Value, values: &[T]) -> usize {
    let bytes: &[u8] = bytemuck::cast_slice(values);
    let uri = format!(
        "data:application/octet-stream;base64,{}",
        STANDARD.encode(bytes)
    );
    let buffer = push(
        &mut document["buffers"],
        json!({"uri": uri, "byteLength": bytes.len()}),
    );
    push(
        &mut document["bufferViews"],
        json!({"buffer": buffer, "byteLength": bytes.len()}),
    )
}

fn add_accessor<T: bytemuck::Pod>(
    document: &mut Value,
    elements: &[T],
    component: u32,
    shape: &str,
) -> usize {
    let view = add_view(document, elements);
    let accessor = json!({"bufferView": view, "componentType": component, "count": elements.len(), "type": shape});
    push(&mut document["accessors"], accessor)
}

/// A primitive on the cube's vertices.
fn primitive(document: &mut Value, mode: u32, indices: &[usize]) -> Value {
    let indices: Vec<_> = indices.iter().map(|&index| index as u8).collect();
    json!({"attributes": {"POSITION": 0}, "mode": mode, "indices": add_accessor(document, &indices, BYTE, "SCALAR")})
}

#[test]
fn transforms_compose_down_the_tree() {
    let mut document = cube_document();
    document["nodes"] = json!([
        {"children": [1], "matrix": [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 10, 0, 0, 1]},
        {"mesh": 0, "translation": [0, 0, 1], "rotation": [0, 0, 1, 0], "scale": [1, 2, 1]},
        {"mesh": 0, "name": "not in the scene"},
    ]);
    assert_eq!(
        open(&document).bounds(),
        ([7.0, -6.0, 2.0], [10.0, 0.0, 5.0])
    );
}

#[test]
fn mirrored_nodes_face_outwards_without_repair() {
    let mut document = cube_document();
    document["nodes"][0]["scale"] = json!([-1, 1, 1]);
    assert_cube(&open(&document));
    assert_eq!(open(&document).info().repairs.flipped_faces, 0);
}

#[test]
fn instances_stay_separate_objects() {
    let mut document = cube_document();
    let places = add_accessor(
        &mut document,
        &[[0f32, 1.5, 0.0], [0.0, 3.0, 0.0]],
        FLOAT,
        "VEC3",
    );
    let instancing = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": places}}});
    document["nodes"] =
        json!([{"mesh": 0, "children": [1]}, {"mesh": 0, "extensions": instancing}]);
    assert_lines(&open(&document), 54.0, 0.0);
}

#[test]
fn strips_and_fans_make_the_same_cube() {
    for (mode, order) in [(5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])] {
        let mut document = cube_document();
        let primitives =
            QUADS.map(|quad| primitive(&mut document, mode, &order.map(|corner| quad[corner])));
        document["meshes"][0]["primitives"] = json!(primitives);
        document["meshes"][0]["primitives"][0]["material"] = json!(7);
        let mesh = open(&document);
        assert_cube(&mesh);
        assert_eq!(
            (
                mesh.info().repairs.flipped_faces,
                mesh.info().material_edges
            ),
            (0, 4)
        );
    }
}

#[test]
fn lines_are_marked_edges_or_loose() {
    for (mode, marked, loose) in [(0, 0, 0), (1, 2, 0), (2, 3, 1), (3, 3, 0)] {
        let mut document = cube_document();
        let lines = primitive(&mut document, mode, &[0, 1, 3, 7]);
        push(&mut document["meshes"][0]["primitives"], lines);
        let info = open(&document).info();
        assert_eq!(
            (info.marked_edges, info.loose_lines),
            (marked, loose),
            "mode {mode}"
        );
    }
}

#[test]
fn quantised_interleaved_positions_are_decoded() {
    let mut document = cube_document();
    let padded: Vec<_> = (0..8)
        .map(|vertex| [0, 1, 2, 3].map(|axis| (vertex >> axis & 1) * u16::MAX))
        .collect();
    let accessor = add_accessor(&mut document, &padded, SHORT, "VEC3");
    document["accessors"][accessor]["normalized"] = json!(true);
    document["bufferViews"][accessor]["byteStride"] = json!(8);
    document["meshes"][0]["primitives"][0]["attributes"]["POSITION"] = json!(accessor);
    document["nodes"][0]["scale"] = json!([SIDE, SIDE, SIDE]);
    assert_cube(&open(&document));
}

#[test]
fn sparse_accessors_replace_elements() {
    let mut document = cube_document();
    let (indices, values) = (
        add_view(&mut document, &[7u8]),
        add_view(&mut document, &[2f32, 3.0, 4.0]),
    );
    document["accessors"][0]["sparse"] = json!({"count": 1, "indices": {"bufferView": indices, "componentType": BYTE}, "values": {"bufferView": values}});
    assert_eq!(open(&document).positions()[7], [2.0, 3.0, 4.0]);
}

#[test]
fn cameras_come_in_scene_coordinates() {
    let mut document = cube_document();
    document["cameras"] =
        json!([{"name": "back", "perspective": {"yfov": 0.5}}, {"orthographic": {"ymag": 2}}]);
    document["nodes"] = json!([
        {"mesh": 0, "children": [1, 2], "translation": [1, 0, 0]},
        {"camera": 0, "translation": [0, 0, -9], "rotation": [0, 1, 0, 0]},
        {"camera": 1},
    ]);
    let mesh = open(&document);
    let [back, plan] = mesh.cameras() else {
        panic!("there are two cameras")
    };
    assert_eq!(
        (&*back.name, back.eye, DVec3::from(back.forward)),
        ("back", [1.0, 0.0, -9.0], DVec3::Z)
    );
    assert_eq!(
        back.lens,
        FileLens::Perspective {
            fov_degrees: 0.5f64.to_degrees()
        }
    );
    assert_eq!(
        (&*plan.name, plan.lens),
        ("camera1", FileLens::Orthographic { half_height: 2.0 })
    );
}

#[test]
fn missing_textures_and_materials_stop_nothing() {
    let mut document = cube_document();
    document["images"] = json!([{"uri": "absent.png"}]);
    document["materials"] = json!("nonsense");
    document["extensionsRequired"] = json!(["KHR_texture_basisu", "KHR_materials_unlit"]);
    push(
        &mut document["buffers"],
        json!({"uri": "absent.bin", "byteLength": 9}),
    );
    assert_cube(&open(&document));
}

#[test]
fn buffers_are_read_from_local_files_only() {
    let folder = tempfile::tempdir().unwrap();
    let mut document = cube_document();
    let (_, data) = document["buffers"][0]["uri"]
        .as_str()
        .unwrap()
        .split_once(',')
        .unwrap();
    let buffer = folder.path().join("my cube.bin");
    fs::write(&buffer, STANDARD.decode(data).unwrap()).unwrap();
    let mut with_buffer = |uri: &str| {
        document["buffers"][0]["uri"] = json!(uri);
        fs::write(folder.path().join("cube.gltf"), document.to_string()).unwrap();
        Mesh::load(folder.path().join("cube.gltf")).map_err(|error| error.to_string())
    };
    assert_cube(&with_buffer("my%20cube.bin").unwrap());
    assert!(
        with_buffer("absent.bin")
            .unwrap_err()
            .contains("must come with")
    );
    for uri in [
        buffer.display().to_string(),
        format!("file://{}", buffer.display()),
    ] {
        assert!(with_buffer(&uri).unwrap_err().contains("only local files"));
    }
}

#[test]
fn faults_in_the_document_are_named() {
    let refused = |key: &str, value: Value, words: &str| {
        let mut document = cube_document();
        document[key] = value;
        assert_refused(document.to_string(), "scene.gltf", words);
    };
    refused(
        "extensionsRequired",
        json!(["ACME_voxels"]),
        "`ACME_voxels`",
    );
    refused(
        "nodes",
        json!([{"mesh": 0, "children": [1]}, {"children": [0]}]),
        "cycle",
    );
    refused("nodes", json!([{"mesh": 3}]), "names mesh 3");
    refused("meshes", json!({"cube": {}}), "glTF 1");
}
