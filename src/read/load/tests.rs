//! What files say of their faces, which only the crate can see, from reading to the clean mesh.

use std::fmt::Write;

use base64::Engine;
use glam::{DVec3, Vec3};
use serde_json::{Value, json};

use crate::model::mesh::{Front, Mesh};
use crate::read::options::LoadOptions;

/// An octahedron, whose vertices are their own normals.
const POINTS: [[f32; 3]; 6] = [
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [-1.0, 0.0, 0.0],
    [0.0, -1.0, 0.0],
    [0.0, 0.0, -1.0],
];

/// Anticlockwise from outside.
const FACES: [[u32; 3]; 8] = [
    [0, 1, 2],
    [1, 3, 2],
    [3, 4, 2],
    [4, 0, 2],
    [1, 0, 5],
    [3, 1, 5],
    [4, 3, 5],
    [0, 4, 5],
];

const SQUARE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";

fn load(bytes: impl AsRef<[u8]>, name: &str) -> Mesh {
    Mesh::from_bytes(bytes.as_ref(), name, &LoadOptions::default()).unwrap()
}

fn reversed(faces: &[[u32; 3]]) -> Vec<[u32; 3]> {
    faces.iter().map(|&[a, b, c]| [a, c, b]).collect()
}

/// Asserts that the normal at every corner points along `expected` of its position.
#[track_caller]
fn assert_normals(mesh: &Mesh, expected: impl Fn(DVec3) -> DVec3) {
    assert!(mesh.has_normals());
    for half_edge in 0..mesh.twins.len() {
        let [vertex, _] = mesh.ends(half_edge);
        let expected = expected(mesh.positions[vertex as usize])
            .normalize()
            .as_vec3();
        let found = mesh.corner_normal(half_edge).unwrap();
        assert!(found.distance(expected) < 1e-3, "{found} for {expected}");
    }
}

/// The octahedron with `faces`, and its normals multiplied by `sign`.
fn obj(faces: &[[u32; 3]], sign: f32) -> String {
    let mut text = String::new();
    for point in POINTS {
        let [x, y, z] = point;
        let [nx, ny, nz] = point.map(|value| sign * value);
        writeln!(text, "v {x} {y} {z}\nvn {nx} {ny} {nz}").unwrap();
    }
    for face in faces {
        let [a, b, c] = face.map(|vertex| vertex + 1);
        writeln!(text, "f {a}//{a} {b}//{b} {c}//{c}").unwrap();
    }
    text
}

/// The octahedron with `faces`. Accessor 0 has the points, and 2 and 3 bind them to joint 0.
fn gltf(faces: &[[u32; 3]]) -> Value {
    let arrays: [&[u8]; 4] = [
        bytemuck::cast_slice(&POINTS),
        bytemuck::cast_slice(faces),
        &[0; 24],
        bytemuck::cast_slice(&[[1.0_f32, 0.0, 0.0, 0.0]; 6]),
    ];
    let buffer = |bytes: &[u8]| {
        let data = base64::engine::general_purpose::STANDARD.encode(bytes);
        json!({"uri": format!("data:;base64,{data}"), "byteLength": bytes.len()})
    };
    let view = |index: usize| json!({"buffer": index, "byteLength": arrays[index].len()});
    json!({
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "NORMAL": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 6, "type": "VEC3"},
            {"bufferView": 1, "componentType": 5125, "count": 3 * faces.len(), "type": "SCALAR"},
            {"bufferView": 2, "componentType": 5121, "count": 6, "type": "VEC4"},
            {"bufferView": 3, "componentType": 5126, "count": 6, "type": "VEC4"},
        ],
        "bufferViews": ([0, 1, 2, 3].map(view)),
        "buffers": arrays.map(buffer),
    })
}

fn open(document: &Value) -> Mesh {
    load(document.to_string(), "a.gltf")
}

fn fronts(mesh: &Mesh) -> Vec<Front> {
    (0..mesh.triangles.len())
        .map(|face| mesh.front(face))
        .collect()
}

#[test]
fn obj_normals_are_read_however_faces_name_them() {
    let plain = obj(&FACES, 1.0);
    for text in [
        plain.clone(),
        plain.replace("//", "/99/"),
        plain.replace("1//1", "-6//-6"),
        plain.replace("vn 1 0 0", "VN 1,0 0 0 # east"),
        plain.clone() + "f 1 2\n",
    ] {
        assert_normals(&load(text, "a.obj"), |position| position);
    }
}

#[test]
fn unusable_obj_normals_are_none() {
    let text = format!("{SQUARE}vn 0 0 1\nvn nan nan nan\nf 1//1 2//2 3//1\nf 1//1 3//1 4//7\n");
    let mesh = load(text, "a.obj");
    let normals: Vec<_> = (0..6).map(|corner| mesh.corner_normal(corner)).collect();
    assert_eq!(
        normals,
        [Some(Vec3::Z), None, Some(Vec3::Z), None, None, None]
    );
    assert!(!load(format!("{SQUARE}f 1 2 3 4"), "a.obj").has_normals());
}

#[test]
fn normals_point_outwards_after_their_faces_are_turned_over() {
    for sign in [1.0, -1.0] {
        let mesh = load(obj(&reversed(&FACES), sign), "a.obj");
        assert_eq!(mesh.info().repairs.flipped_faces, 8);
        assert_normals(&mesh, |position| position);
    }
}

#[test]
fn normals_follow_their_corners_through_cutting_dropping_and_stitching() {
    // A pentagon, a face with no area, a copy, and two quads that make a T-junction at (1, 0).
    let points = [
        [0, 0],
        [2, 0],
        [3, 1],
        [1, 2],
        [-1, 1],
        [0, -1],
        [1, -1],
        [1, 0],
        [2, -1],
    ];
    let normal = |[x, y]: [f64; 2]| DVec3::new(x - 1.0, y, 3.0);
    let mut text = String::new();
    for [x, y] in points {
        let DVec3 {
            x: nx,
            y: ny,
            z: nz,
        } = normal([x.into(), y.into()]);
        writeln!(text, "v {x} {y} 0\nvn {nx} {ny} {nz}").unwrap();
    }
    for face in ["1 8 2", "1 2 3 4 5", "6 7 8 1", "6 7 8 1", "7 9 2 8"] {
        let corners: Vec<_> = face
            .split(' ')
            .map(|index| format!("{index}//{index}"))
            .collect();
        writeln!(text, "f {}", corners.join(" ")).unwrap();
    }
    let mesh = load(text, "a.obj");
    let repairs = mesh.info().repairs;
    assert_eq!(repairs.degenerate_faces, 1);
    assert_eq!(repairs.duplicate_faces, 2);
    assert_eq!(repairs.t_junctions, 1);
    assert_normals(&mesh, |position| normal([position.x, position.y]));
}

#[test]
fn ply_normals_stay_apart_where_their_vertices_are_welded() {
    let vertices: [[f32; 6]; 6] = [
        [0.0, 0.0, 0.0, 0.0, 0.0, 1.0],
        [1.0, 0.0, 0.0, 0.0, 0.0, 1.0],
        [0.0, 1.0, 0.0, 0.0, 0.0, 1.0],
        [0.0, 0.0, 0.0, 1.0, 0.0, 0.0],
        [0.0, 1.0, 0.0, 1.0, 0.0, 0.0],
        [0.0, 0.0, 1.0, 1.0, 0.0, 0.0],
    ];
    let header = |format: &str| {
        let properties =
            ["x", "y", "z", "nx", "ny", "nz"].map(|name| format!("property float {name}\n"));
        format!(
            "ply\nformat {format} 1.0\nelement vertex 6\n{}element face 2\n\
             property list uchar uchar vertex_indices\nend_header\n",
            properties.concat()
        )
    };
    let rows = vertices.map(|vertex| vertex.map(|value| value.to_string()).join(" "));
    let text = format!("{}{}\n3 0 1 2\n3 3 4 5\n", header("ascii"), rows.join("\n"));
    let mut binary = header("binary_big_endian").into_bytes();
    binary.extend(
        vertices
            .as_flattened()
            .iter()
            .flat_map(|value| value.to_be_bytes()),
    );
    binary.extend([3, 0, 1, 2, 3, 3, 4, 5]);
    for bytes in [text.into_bytes(), binary] {
        let mesh = load(bytes, "a.ply");
        assert_eq!(mesh.info().repairs.welded_vertices, 2);
        for corner in 0..3 {
            assert_eq!(mesh.corner_normal(corner), Some(Vec3::Z));
            assert_eq!(mesh.corner_normal(3 + corner), Some(Vec3::X));
        }
    }
}

#[test]
fn gltf_normals_go_through_nodes_and_joints() {
    // The normals of an ellipsoid are its points divided by the squares of its radii.
    let of_ellipsoid = |position: DVec3| position / DVec3::new(4.0, 1.0, 9.0);
    let turned = json!({"rotation": [0.2, 0.4, 0.4, 0.8]});
    let stretched = json!({"scale": [-2, 1, 3], "children": [1]});

    let mut rigid = gltf(&FACES);
    rigid["nodes"] = json!([stretched, turned]);
    rigid["nodes"][1]["mesh"] = json!(0);
    assert_normals(&open(&rigid), of_ellipsoid);

    let mut skinned = gltf(&FACES);
    skinned["nodes"] = json!([stretched, turned, {"mesh": 0, "skin": 0, "scale": [1, 5, 1]}]);
    skinned["skins"] = json!([{"joints": [1]}]);
    let attributes = &mut skinned["meshes"][0]["primitives"][0]["attributes"];
    attributes["JOINTS_0"] = json!(2);
    attributes["WEIGHTS_0"] = json!(3);
    assert_normals(&open(&skinned), of_ellipsoid);
}

#[test]
fn gltf_normals_take_the_default_weights_of_morph_targets() {
    let mut document = gltf(&FACES);
    document["meshes"][0]["weights"] = json!([-2]);
    document["meshes"][0]["primitives"][0]["targets"] = json!([{"NORMAL": 0}]);
    assert_normals(&open(&document), |position| -position);
}

#[test]
fn unreadable_gltf_normals_stop_nothing() {
    for accessor in [1, 99] {
        let mut document = gltf(&FACES);
        document["meshes"][0]["primitives"][0]["attributes"]["NORMAL"] = json!(accessor);
        assert!(!open(&document).has_normals());
    }
}

#[test]
fn the_front_of_a_single_sided_face_outlives_the_clean_up() {
    assert_eq!(fronts(&open(&gltf(&FACES))), [Front::Outside; 8]);
    assert_eq!(fronts(&open(&gltf(&reversed(&FACES)))), [Front::Inside; 8]);
    assert_eq!(
        fronts(&load(obj(&reversed(&FACES), 1.0), "a.obj")),
        [Front::Both; 8]
    );

    let twice = [FACES, FACES].concat();
    assert_eq!(fronts(&open(&gltf(&twice))), [Front::Outside; 8]);
    let both_ways = [reversed(&FACES), FACES.to_vec()].concat();
    assert_eq!(fronts(&open(&gltf(&both_ways))), [Front::Both; 8]);
}

#[test]
fn smoothing_groups_are_off_until_set_and_none_if_never_set() {
    let mut text = obj(&[], 1.0);
    let statements = ["", "s 2", "", "s off", "s on", "s 0", "S 7 # top", "s what"];
    for (statement, face) in statements.iter().zip(FACES) {
        let [a, b, c] = face.map(|vertex| vertex + 1);
        writeln!(text, "{statement}\nf {a} {b} {c}").unwrap();
    }
    let mesh = load(text, "a.obj");
    let groups: Vec<_> = (0..8).map(|face| mesh.smoothing_group(face)).collect();
    assert_eq!(groups, [0, 2, 2, 0, 1, 0, 7, 0].map(Some));
    assert_eq!(load(obj(&FACES, 1.0), "a.obj").smoothing_group(0), None);
}

#[test]
fn selection_keeps_normals_and_subdivision_drops_them() {
    let text = obj(&FACES, 1.0).replace("f 2//2 1//1", "g lower\ns 3\nf 2//2 1//1");
    let mesh = load(text, "a.obj");
    let lower = mesh.select_parts(&[1]).unwrap();
    assert_normals(&lower, |position| position);
    assert_eq!(lower.subdivision_levels, 0);

    let finer = mesh
        .subdivided(2, 180.0)
        .unwrap()
        .select_parts(&[1])
        .unwrap();
    assert!(!finer.has_normals());
    assert_eq!(finer.subdivision_levels, 2);
    assert_eq!(finer.smoothing_group(63), Some(3));
}

#[test]
fn the_materials_of_one_object_share_its_number() {
    let objects = |statements: [&str; 4]| {
        let mut text = obj(&[], 1.0);
        for (statement, [a, b, c]) in statements.iter().zip(FACES) {
            writeln!(text, "{statement}\nf {} {} {}", a + 1, b + 1, c + 1).unwrap();
        }
        let scene = Mesh::combine(vec![load(text, "a.obj"), open(&gltf(&FACES))]);
        let stated: Vec<_> = scene
            .parts()
            .iter()
            .map(|part| part.states_sidedness)
            .collect();
        assert_eq!(stated, [false, false, false, false, true]);
        assert_normals_only_from(&scene, 4);
        scene
            .parts()
            .iter()
            .map(|part| part.object)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        objects(["o a", "usemtl m", "g top", "o a"]),
        [0, 0, 0, 1, 2]
    );
    assert_eq!(
        objects(["g a", "usemtl m", "g b", "usemtl n"]),
        [0, 0, 1, 1, 2]
    );
}

#[track_caller]
fn assert_normals_only_from(mesh: &Mesh, first_face: usize) {
    for half_edge in 0..mesh.twins.len() {
        assert_eq!(
            mesh.corner_normal(half_edge).is_some(),
            half_edge >= 3 * first_face
        );
    }
}
