//! The features of glTF that decide shape.

use std::fs;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};

use crate::support::*;

const BYTE: u32 = 5121;
const SHORT: u32 = 5123;
const FLOAT: u32 = 5126;

/// The modes of a primitive.
const POINTS: u32 = 0;
const LINES: u32 = 1;
const LINE_LOOP: u32 = 2;
const LINE_STRIP: u32 = 3;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;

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
    let data = STANDARD.encode(bytes);
    let uri = format!("data:application/octet-stream;base64,{data}");
    let buffer = json!({"uri": uri, "byteLength": bytes.len()});
    let buffer = push(&mut document["buffers"], buffer);
    let view = json!({"buffer": buffer, "byteLength": bytes.len()});
    push(&mut document["bufferViews"], view)
}

fn add_accessor<T: bytemuck::Pod>(
    document: &mut Value,
    elements: &[T],
    component: u32,
    shape: &str,
) -> usize {
    let view = add_view(document, elements);
    let accessor = json!({
        "bufferView": view, "componentType": component, "count": elements.len(), "type": shape,
    });
    push(&mut document["accessors"], accessor)
}

/// A primitive on the cube's vertices.
fn primitive(document: &mut Value, mode: u32, indices: &[usize]) -> Value {
    let indices: Vec<_> = indices.iter().map(|&index| index as u8).collect();
    let accessor = add_accessor(document, &indices, BYTE, "SCALAR");
    json!({"attributes": {"POSITION": 0}, "mode": mode, "indices": accessor})
}

#[test]
fn transforms_compose_down_the_tree() {
    let mut document = cube_document();
    document["nodes"] = json!([
        {"children": [1], "matrix": [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 10, 0, 0, 1]},
        {"mesh": 0, "translation": [0, 0, 1], "rotation": [0, 0, 1, 0], "scale": [1, 2, 1]},
        {"mesh": 0, "name": "not in the scene"},
    ]);
    let (low, high) = open(&document).bounds();
    assert_eq!(low, [7.0, -6.0, 2.0]);
    assert_eq!(high, [10.0, 0.0, 5.0]);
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
    let places: [[f32; 3]; 2] = [[0.0, 1.5, 0.0], [0.0, 3.0, 0.0]];
    let places = add_accessor(&mut document, &places, FLOAT, "VEC3");
    let instancing = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": places}}});
    document["nodes"] =
        json!([{"mesh": 0, "children": [1]}, {"mesh": 0, "extensions": instancing}]);
    assert_lines(&open(&document), 3.0 * 12.0 * SIDE, 0.0);
}

#[test]
fn strips_and_fans_make_the_same_cube() {
    for (mode, order) in [(TRIANGLE_STRIP, [0, 1, 3, 2]), (TRIANGLE_FAN, [0, 1, 2, 3])] {
        let mut document = cube_document();
        let primitives =
            QUADS.map(|quad| primitive(&mut document, mode, &order.map(|corner| quad[corner])));
        document["meshes"][0]["primitives"] = json!(primitives);
        document["meshes"][0]["primitives"][0]["material"] = json!(7);
        let mesh = open(&document);
        assert_cube(&mesh);
        assert_eq!(mesh.info().repairs.flipped_faces, 0);
        assert_eq!(mesh.info().material_edges, 4);
    }
}

#[test]
fn lines_are_marked_edges_or_loose() {
    for (mode, marked, loose) in [
        (POINTS, 0, 0),
        (LINES, 2, 0),
        (LINE_LOOP, 3, 1),
        (LINE_STRIP, 3, 0),
    ] {
        let mut document = cube_document();
        let lines = primitive(&mut document, mode, &[0, 1, 3, 7]);
        push(&mut document["meshes"][0]["primitives"], lines);
        let info = open(&document).info();
        assert_eq!(info.marked_edges, marked, "mode {mode}");
        assert_eq!(info.loose_lines, loose, "mode {mode}");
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
    let indices = add_view(&mut document, &[7_u8]);
    let values = add_view(&mut document, &[2.0_f32, 3.0, 4.0]);
    document["accessors"][0]["sparse"] = json!({
        "count": 1,
        "indices": {"bufferView": indices, "componentType": BYTE},
        "values": {"bufferView": values},
    });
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
    assert_eq!(back.name, "back");
    assert_eq!(back.eye, [1.0, 0.0, -9.0]);
    assert_eq!(back.forward, [0.0, 0.0, 1.0]);
    let fov_degrees = 0.5_f64.to_degrees();
    assert_eq!(back.lens, FileLens::Perspective { fov_degrees });
    assert_eq!(plan.name, "camera1");
    assert_eq!(plan.lens, FileLens::Orthographic { half_height: 2.0 });
}

#[test]
fn missing_textures_and_materials_stop_nothing() {
    let mut document = cube_document();
    document["images"] = json!([{"uri": "absent.png"}]);
    document["materials"] = json!("nonsense");
    document["extensionsRequired"] = json!(["KHR_texture_basisu", "KHR_materials_unlit"]);
    let unused_buffer = json!({"uri": "absent.bin", "byteLength": 9});
    push(&mut document["buffers"], unused_buffer);
    assert_cube(&open(&document));
}

#[test]
fn buffers_are_read_from_local_files_only() {
    let folder = tempfile::tempdir().unwrap();
    let mut document = cube_document();
    let data_uri = document["buffers"][0]["uri"].as_str().unwrap();
    let (_, data) = data_uri.split_once(',').unwrap();
    let buffer = folder.path().join("my cube.bin");
    fs::write(&buffer, STANDARD.decode(data).unwrap()).unwrap();
    let mut load_with_buffer = |uri: &str| {
        document["buffers"][0]["uri"] = json!(uri);
        let path = folder.path().join("cube.gltf");
        fs::write(&path, document.to_string()).unwrap();
        Mesh::load(&path)
    };

    assert_cube(&load_with_buffer("my%20cube.bin").unwrap());
    let absolute = buffer.to_str().unwrap();
    for (uri, words) in [
        ("absent.bin", "must come with"),
        (absolute, "only local files"),
        (&format!("file://{absolute}"), "only local files"),
    ] {
        let refusal = load_with_buffer(uri).unwrap_err();
        assert!(refusal.to_string().contains(words), "{refusal}");
    }
}

#[test]
fn faults_in_the_document_are_named() {
    let cycle = json!([{"mesh": 0, "children": [1]}, {"children": [0]}]);
    for (key, value, words) in [
        (
            "extensionsRequired",
            json!(["ACME_voxels"]),
            "`ACME_voxels`",
        ),
        ("nodes", cycle, "cycle"),
        ("nodes", json!([{"mesh": 3}]), "names mesh 3"),
        ("meshes", json!({"cube": {}}), "glTF 1"),
    ] {
        let mut document = cube_document();
        document[key] = value;
        assert_refused(document.to_string(), "scene.gltf", words);
    }
}

#[test]
fn whole_numbers_may_be_written_as_floats() {
    fn respell(value: &mut serde_json::Value) {
        match value {
            serde_json::Value::Number(number) => *value = json!(number.as_f64()),
            serde_json::Value::Array(items) => items.iter_mut().for_each(respell),
            serde_json::Value::Object(fields) => fields.values_mut().for_each(respell),
            _ => {}
        }
    }
    let mut document = cube_document();
    respell(&mut document);
    assert!(document.to_string().contains(r#""count":8.0"#));
    assert_cube(&load(document.to_string(), "a.gltf"));
    document["accessors"][0]["count"] = json!(7.5);
    assert_refused(document.to_string(), "a.gltf", "7.5");
}

#[test]
fn a_version_that_needs_more_than_2_0_is_refused() {
    let with_asset = |asset: serde_json::Value| {
        let mut document = cube_document();
        document["asset"] = asset;
        document.to_string()
    };
    assert_cube(&load(with_asset(json!({"version": "2.1"})), "a.gltf"));
    assert_refused(with_asset(json!({"version": "3.0"})), "a.gltf", "`3.0`");
    let needy = with_asset(json!({"version": "2.1", "minVersion": "2.1"}));
    assert_refused(needy, "a.gltf", "`minVersion` is `2.1`");
}

/// The cube with further accessors, from number 2 on, of these types and floats.
fn cube_with_floats(lists: &[(&str, usize, &[f32])]) -> serde_json::Value {
    let mut document = cube_document();
    for (kind, count, floats) in lists {
        let bytes: Vec<u8> = floats.iter().flat_map(|it| it.to_le_bytes()).collect();
        let mut push = |list: &str, entry| {
            let list = document[list].as_array_mut().unwrap();
            list.push(entry);
            list.len() - 1
        };
        let uri = format!("data:;base64,{}", STANDARD.encode(&bytes));
        let buffer = push("buffers", json!({"byteLength": bytes.len(), "uri": uri}));
        let view = push(
            "bufferViews",
            json!({"buffer": buffer, "byteLength": bytes.len()}),
        );
        push(
            "accessors",
            json!({"bufferView": view, "componentType": 5126, "count": count, "type": kind}),
        );
    }
    document
}

/// They are also where the fuzzer starts.
#[test]
fn the_samples_with_clips_and_with_a_normal_map_have_them() {
    let turns = [0.0, 0.0, 0.0, 1.0, 0.0, 0.6, 0.0, 0.8];
    let mut moving = cube_with_floats(&[("SCALAR", 2, &[0.0, 1.0]), ("VEC4", 2, &turns)]);
    moving["meshes"][0]["primitives"][0]["targets"] = json!([{"POSITION": 0}]);
    moving["animations"] = json!([{
        "samplers": [{"input": 2.0, "output": 3}, {"input": 2, "output": 2, "interpolation": "STEP"}],
        "channels": [
            {"sampler": 0, "target": {"node": 0, "path": "rotation"}},
            {"sampler": 1, "target": {"node": 0, "path": "weights"}},
        ],
    }]);
    assert_sample("clips/moving.gltf", moving.to_string().as_bytes());
    assert_eq!(
        load_animation(&samples(&["clips"])).clips()[0].duration,
        1.0
    );

    let places: Vec<f32> = (0..16)
        .map(|index| (index * index % 7) as f32 / 7.0)
        .collect();
    let mut mapped = cube_with_floats(&[("VEC2", 8, &places)]);
    let primitive = &mut mapped["meshes"][0]["primitives"][0];
    primitive["attributes"]["TEXCOORD_0"] = json!(2);
    primitive["material"] = json!(0);
    mapped["materials"] = json!([{"normalTexture": {"index": 0, "scale": 0.5}}]);
    mapped["textures"] = json!([{"source": 0}]);
    let mut bumps = Vec::new();
    let mut encoder = png::Encoder::new(&mut bumps, 2, 2);
    encoder.set_color(png::ColorType::Rgb);
    let texels = [
        [128, 128, 255],
        [160, 128, 250],
        [128, 96, 250],
        [100, 150, 250],
    ];
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(texels.as_flattened()).unwrap();
    writer.finish().unwrap();
    assert_sample("normal_map/bumps.png", &bumps);
    let image = STANDARD.encode(bumps);
    mapped["images"] = json!([{"uri": format!("data:image/png;base64,{image}")}]);
    assert_sample("normal_map/mapped.gltf", mapped.to_string().as_bytes());
    assert!(
        !NormalMaps::load(
            &[in_project("tests/input/samples/normal_map/mapped.gltf")],
            None
        )
        .unwrap()
        .is_empty()
    );
}
