//! Parts: how each format names them, their materials, and choosing among them.

use std::fmt::Write;
use std::fs;

use serde_json::{Value, json};

use crate::gltf::cube_document;
use crate::support::*;

/// Each part as `info` prints it.
fn listed(mesh: &Mesh) -> Vec<String> {
    mesh.parts().iter().map(Part::to_string).collect()
}

fn names(mesh: &Mesh) -> Vec<&str> {
    mesh.parts().iter().map(|part| part.name.as_str()).collect()
}

fn patterns(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.to_owned()).collect()
}

/// The cube as OBJ, with a statement before each of its first faces. Face 1 is its lid, at +Z.
fn cube_with(statements: &[&str]) -> String {
    let mut statements = statements.iter();
    let mut text = String::new();
    for line in Model::cube().obj().lines() {
        if line.starts_with('f')
            && let Some(statement) = statements.next()
        {
            writeln!(text, "{statement}").unwrap();
        }
        writeln!(text, "{line}").unwrap();
    }
    text
}

/// The cube with a face of each of `materials`, loaded beside its library.
fn with_library(library: impl AsRef<[u8]>, materials: &[&str]) -> Mesh {
    let folder = tempfile::tempdir().unwrap();
    let statements: Vec<_> = materials
        .iter()
        .map(|name| format!("usemtl {name}"))
        .collect();
    let statements: Vec<_> = statements.iter().map(String::as_str).collect();
    let text = format!("mtllib a.mtl\n{}", cube_with(&statements));
    fs::write(folder.path().join("a.obj"), text).unwrap();
    fs::write(folder.path().join("a.mtl"), library).unwrap();
    Mesh::load(folder.path().join("a.obj")).unwrap()
}

/// The glTF cube with one material. Texture 0 is a PNG and texture 1 a JPEG, and both are missing.
fn with_material(material: Value) -> Mesh {
    let mut document = cube_document();
    document["meshes"][0]["primitives"][0]["material"] = json!(0);
    document["materials"] = json!([material]);
    document["textures"] = json!([{"source": 0}, {"source": 1}]);
    document["images"] = json!([{"uri": "leaf.png"}, {"uri": "bark.JPG"}]);
    load(document.to_string(), "a.gltf")
}

/// A cube whose lid is an object of its own, with a marked edge and a loose line.
fn lidded_box() -> Mesh {
    let faces = cube_with(&[
        "o box\nusemtl oak",
        "o lid\nusemtl glass",
        "o box sides\nusemtl oak",
    ]);
    load(faces + "o wire\nusemtl\nv 9 9 9\nl 8 9\nl 1 2\n", "box.obj")
}

#[test]
fn an_input_that_names_nothing_is_one_part_named_after_it() {
    let samples = [
        "ply/text.ply",
        "off/cube.off",
        "stl/binary.stl",
        "esri/hill.asc",
        "png/hill.png",
    ];
    let mut inputs = samples
        .map(|name| in_project("tests/input/samples").join(name))
        .to_vec();
    inputs.push("shape:cone:8".into());
    let scene = Mesh::load_scene(&inputs, &LoadOptions::default()).unwrap();
    assert_eq!(
        names(&scene),
        [
            "text.ply",
            "cube.off",
            "binary.stl",
            "hill.asc",
            "hill.png",
            "shape:cone:8"
        ]
    );
    for (part, input) in scene.parts().iter().zip(&inputs) {
        assert_eq!(part.triangles, Mesh::load(input).unwrap().triangles().len());
        assert_eq!((&part.material, part.color), (&None, None));
        assert_eq!((part.opacity, part.double_sided), (1.0, true));
    }
}

#[test]
fn obj_parts_are_its_objects_and_groups_by_material() {
    let statements = [
        "",
        "g left arm",
        "o Body #2\nusemtl Material #25",
        "g top",
        "usemtl red",
        "g default\nusemtl Material #25",
    ];
    assert_eq!(
        listed(&load(cube_with(&statements), "a.obj")),
        [
            "a.obj: 2 triangles",
            "left arm: 2 triangles",
            "Body #2: 4 triangles, material Material #25",
            "Body #2/top: 2 triangles, material Material #25",
            "Body #2/top: 2 triangles, material red",
        ]
    );
}

#[test]
fn obj_groups_make_parts_but_no_borders() {
    let info = load(cube_with(&["g a", "g b", "g c"]), "a.obj").info();
    assert_eq!((info.parts.len(), info.material_edges), (3, 0));
}

#[test]
fn obj_parts_and_errors_hold_through_a_file_that_threads_share() {
    let mut text = String::new();
    for (index, line) in Model::of(&shape("plane:70")).obj().lines().enumerate() {
        if index == 7000 {
            text += "o far\nusemtl red\n";
        }
        writeln!(text, "{line}").unwrap();
    }
    // The 5041 vertices come first.
    let expected = ["a.obj: 1959 triangles", "far: 7841 triangles, material red"];
    assert_eq!(listed(&load(&text, "a.obj")), expected);
    assert_refused(
        text + "f 1 2 6000\n",
        "a.obj",
        "line 14844: names vertex 6000 of 5041",
    );
}

#[test]
fn obj_positions_keep_double_precision_beside_colours_and_odd_spellings() {
    let text = "v 612345.123456789 0 1e40 1 0 0\nv 1,1 1e40 0\nv 1e40 0 0\nf 1 2 3\n";
    let expected = [
        [612_345.123_456_789, 0.0, 1e40],
        [1.1, 1e40, 0.0],
        [1e40, 0.0, 0.0],
    ];
    assert_eq!(load(text, "a.obj").positions(), expected);
}

#[test]
fn mtl_gives_colour_and_opacity_however_it_is_saved() {
    let text = sample_text("mtl/cube.mtl");
    for library in [
        text.clone().into_bytes(),
        text.replace("\nKd", "\n\tkd")
            .replace('\n', "\r")
            .into_bytes(),
        text.replace("0.", "0,").into_bytes(),
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
    ] {
        let mesh = with_library(library, &["paint", "Clear glass #2", "leaf", "unknown"]);
        let looks: Vec<_> = mesh
            .parts()
            .iter()
            .map(|part| (part.color, part.opacity))
            .collect();
        let expected = [
            (Some([204, 102, 51]), 1.0),
            (Some([153, 204, 255]), 0.25),
            (None, 1.0),
            (None, 1.0),
        ];
        assert_eq!(looks, expected);
        assert_eq!(mesh.warnings().len(), 1);
        assert!(mesh.warnings()[0].ends_with("whole cards: `leaf`"));
    }
}

#[test]
fn mtl_opacity_allows_for_exporters_that_reverse_it() {
    for (first, second, expected) in [
        ("d 0.5", "Tr 0.25", [0.5, 0.75]),
        ("d 1\nTr 1", "Tr 1\nd -halo 0.5", [1.0, 0.5]),
        ("Tr 1", "Tr 1", [1.0, 1.0]),
        ("d 0", "d 0", [1.0, 1.0]),
        ("Tr 1", "Tr 0.25", [1.0, 0.25]),
        ("d 0", "d 1", [0.0, 1.0]),
        ("Tr 1", "", [0.0, 1.0]),
        ("d 0\nmap_d leaf.png", "d 1", [1.0, 1.0]),
        ("d nan", "d 7", [1.0, 1.0]),
    ] {
        let mesh = with_library(
            format!("newmtl a\n{first}\nnewmtl b\n{second}"),
            &["a", "b"],
        );
        let opacities: Vec<_> = mesh.parts().iter().map(|part| part.opacity).collect();
        assert_eq!(opacities, expected, "{first:?} and {second:?}");
    }
}

#[test]
fn mtl_files_are_found_as_exporters_name_them_and_may_be_missing() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("looks")).unwrap();
    for name in ["my paints.mtl", "looks/b.mtl"] {
        fs::write(folder.path().join(name), "newmtl red\nKd 1 0 0").unwrap();
    }
    let path = folder.path().join("a.obj");
    for (statement, is_found) in [
        ("my paints.mtl", true),
        ("\"my paints.mtl\" # ours", true),
        ("C:\\models\\my paints.mtl", true),
        ("gone.mtl looks\\b.mtl", true),
        ("gone.mtl", false),
        ("looks", false),
        ("a.obj", false),
        ("", false),
    ] {
        fs::write(
            &path,
            format!("{}mtllib {statement}", cube_with(&["usemtl red"])),
        )
        .unwrap();
        let mesh = Mesh::load(&path).unwrap();
        assert_eq!(
            mesh.parts()[0].color,
            is_found.then_some([255, 0, 0]),
            "{statement}"
        );
        assert_eq!(mesh.parts()[0].material.as_deref(), Some("red"));
        assert_eq!(mesh.warnings(), [""; 0]);
    }
}

#[test]
fn truncated_or_damaged_mtl_stops_nothing() {
    let bytes = sample("mtl/cube.mtl");
    let mut random = Random(3);
    for length in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[length] = random.below(256) as u8;
        for library in [&bytes[..length], &damaged] {
            assert_cube(&with_library(library, &["paint", "leaf"]));
        }
    }
}

#[test]
fn stl_solids_and_ply_material_indices_are_parts() {
    let facet = |z: u32| {
        format!(
            "facet normal 0 0 1 outer loop vertex 0 0 {z} vertex 1 0 {z} \
             vertex 0 1 {z} endloop endfacet"
        )
    };
    let text = format!(
        "solid left vertex\n{}\nendsolid other\nsolid empty\nendsolid\nsolid\n{}\nendsolid\n",
        facet(0),
        facet(1)
    );
    assert_eq!(names(&load(text, "a.stl")), ["left vertex", "a.stl"]);

    let text = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\n\
                property float z\nelement face 2\nproperty list uchar int vertex_indices\n\
                property int material_index\nend_header\n\
                0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2 4\n3 0 2 3 0\n";
    assert_eq!(
        listed(&load(text, "a.ply")),
        [
            "a.ply: 1 triangle, material material4",
            "a.ply: 1 triangle, material material0"
        ]
    );
}

#[test]
fn gltf_parts_are_its_nodes_and_instances_by_material() {
    let mut document = cube_document();
    let half = |offset: usize| {
        json!({
            "bufferView": 1, "byteOffset": offset, "componentType": 5123, "count": 18,
            "type": "SCALAR",
        })
    };
    document["accessors"] = json!([
        document["accessors"][0], document["accessors"][1], half(0), half(36),
        {"bufferView": 0, "componentType": 5126, "count": 2, "type": "VEC3"},
    ]);
    let primitive = |indices: usize, material: usize| {
        let attributes = json!({"POSITION": 0});
        json!({"attributes": attributes, "indices": indices, "material": material})
    };
    document["materials"] = json!([{"name": "oak"}, {}]);
    document["meshes"] = json!([
        {"name": "crate", "primitives": [primitive(2, 0), primitive(3, 1)]},
        {"name": 7, "primitives": [primitive(2, 0), primitive(3, 0)]},
    ]);
    let twice = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 4}}});
    document["nodes"] = json!([
        {"mesh": 0, "translation": [0, 2, 0]},
        {"mesh": 1, "translation": [0, 4, 0], "name": "pair", "extensions": twice},
        {"name": "holder", "children": [3]},
        {"mesh": 1, "translation": [0, 6, 0]},
        {"mesh": 1, "translation": [0, 8, 0]},
    ]);
    document["scenes"][0]["nodes"] = json!([0, 1, 2, 4]);
    assert_eq!(
        listed(&load(document.to_string(), "a.gltf")),
        [
            "crate: 6 triangles, material oak",
            "crate: 6 triangles, material material1",
            "pair: 12 triangles, material oak",
            "pair: 12 triangles, material oak",
            "holder: 12 triangles, material oak",
            "node4: 12 triangles, material oak",
        ]
    );
}

#[test]
fn gltf_opacity_comes_from_factors_and_never_from_textures() {
    let alpha = |mode: &str, alpha: f64| {
        let base = json!({"baseColorFactor": [1, 1, 1, alpha]});
        json!({"alphaMode": mode, "pbrMetallicRoughness": base})
    };
    let textured = |mut material: Value| {
        material["pbrMetallicRoughness"]["baseColorTexture"] = json!({"index": 0});
        material
    };
    let transmitting = |mut material: Value, transmission: Value| {
        material["extensions"]["KHR_materials_transmission"] = transmission;
        material
    };
    let clear = json!({"transmissionFactor": 1});
    let patchy = json!({"transmissionFactor": 1, "transmissionTexture": {"index": 0}});
    let metal = json!({"pbrMetallicRoughness": {"metallicFactor": 1}});
    let glossy = json!({"KHR_materials_pbrSpecularGlossiness": {"diffuseFactor": [1, 1, 1, 0.5]}});
    for (material, expected) in [
        (alpha("OPAQUE", 0.1), 1.0),
        (alpha("BLEND", 0.1), 0.1),
        (alpha("BLEND", 0.0), 0.0),
        (alpha("MASK", 0.4), 0.0),
        (alpha("MASK", 0.5), 1.0),
        (textured(alpha("BLEND", 1.0)), 1.0),
        (textured(alpha("BLEND", 0.4)), 0.4),
        (transmitting(json!({}), clear.clone()), 0.25),
        (transmitting(alpha("BLEND", 0.25), clear.clone()), 0.25),
        (transmitting(json!({}), patchy), 1.0),
        (transmitting(metal, clear), 1.0),
        (json!({"alphaMode": "BLEND", "extensions": glossy}), 0.5),
        (
            json!({"alphaMode": "BLEND", "pbrMetallicRoughness": "damaged"}),
            1.0,
        ),
    ] {
        assert_eq!(
            with_material(material.clone()).parts()[0].opacity,
            expected,
            "{material}"
        );
    }
}

#[test]
fn gltf_colour_is_srgb_and_faces_are_single_sided_unless_it_says_otherwise() {
    let base = json!({"baseColorFactor": [1, 0.216, 0, 1]});
    let mesh = with_material(json!({"doubleSided": true, "pbrMetallicRoughness": base}));
    assert_eq!(mesh.parts()[0].color, Some([255, 128, 0]));
    assert!(mesh.parts()[0].double_sided);

    let base = json!({"baseColorFactor": [1, 1, 1, 1], "baseColorTexture": {"index": 0}});
    let mesh = with_material(json!({"pbrMetallicRoughness": base}));
    assert_eq!(mesh.parts()[0].color, None);
    assert!(!mesh.parts()[0].double_sided);
}

#[test]
fn masks_give_one_warning_unless_they_are_hidden() {
    for (mode, texture, warnings) in [
        ("MASK", 0, 1),
        ("BLEND", 0, 1),
        ("OPAQUE", 0, 0),
        ("MASK", 1, 0),
    ] {
        let base = json!({"baseColorTexture": {"index": texture}});
        let mesh = with_material(json!({"alphaMode": mode, "pbrMetallicRoughness": base}));
        assert_eq!(mesh.warnings().len(), warnings, "{mode}, texture {texture}");
    }

    let folder = tempfile::tempdir().unwrap();
    let inputs = [folder.path().join("a.obj")];
    fs::write(
        folder.path().join("a.mtl"),
        "newmtl fern\nmap_d a.png\nnewmtl ivy\nmap_d b.png",
    )
    .unwrap();
    fs::write(
        &inputs[0],
        cube_with(&["mtllib a.mtl", "usemtl fern", "usemtl ivy"]),
    )
    .unwrap();
    let mut options = LoadOptions::default();
    let mesh = Mesh::load_scene(&inputs, &options).unwrap();
    assert_eq!(mesh.warnings().len(), 1);
    assert!(mesh.warnings()[0].ends_with("`fern`, `ivy`"));
    options.hide = patterns(&["fern", "ivy"]);
    assert_eq!(
        Mesh::load_scene(&inputs, &options).unwrap().warnings(),
        [""; 0]
    );
}

#[test]
fn parts_keep_their_faces_through_repairs_and_subdivision() {
    // Unwelded and inside out. One object has no area, one is a copy, and the lid is in halves.
    let mut model = Model::cube();
    model
        .points
        .extend([0.0, SIDE].map(|y| DVec3::new(0.5, y, SIDE)));
    model.faces.remove(1);
    model.faces.insert(0, vec![0, 1, 1]);
    model.faces.extend([vec![4, 8, 9, 6], vec![8, 5, 7, 9]]);
    for face in &mut model.faces {
        face.reverse();
    }
    model = model.split();
    model.faces.push(model.faces[1].clone());
    let mut text = String::new();
    let mut objects = ["flat", "box", "", "", "", "", "lid", "", "copy"].into_iter();
    for line in model.obj().lines() {
        if line.starts_with('f')
            && let Some(name) = objects.next().filter(|name| !name.is_empty())
        {
            writeln!(text, "o {name}").unwrap();
        }
        writeln!(text, "{line}").unwrap();
    }
    let mesh = load(text, "a.obj");
    assert_cube(&mesh);
    assert_eq!(listed(&mesh), ["box: 12 triangles", "lid: 4 triangles"]);
    let finer = mesh.subdivided(2, 40.0).unwrap();
    assert_eq!(listed(&finer), ["box: 192 triangles", "lid: 64 triangles"]);
    for mesh in [mesh, finer] {
        let lid = mesh.select_parts(&[1]).unwrap();
        assert_eq!(lid.bounds(), ([0.0, 0.0, SIDE], [SIDE; 3]));
        assert_lines(&lid, 0.0, 4.0 * SIDE);
    }
}

#[test]
fn patterns_match_whole_names_materials_and_inputs() {
    let mesh = lidded_box();
    assert_eq!(names(&mesh), ["box", "lid", "box sides", "wire"]);
    let cases: [(&[&str], &[&str], &[usize]); 8] = [
        (&[], &[], &[0, 1, 2, 3]),
        (&["box"], &[], &[0]),
        (&["box*"], &[], &[0, 2]),
        (&["*i*e*"], &[], &[2, 3]),
        (&["glass", "wire"], &[], &[1, 3]),
        (&[], &["oak"], &[1, 3]),
        (&["oak"], &["*sides"], &[0]),
        (&["box.obj"], &["lid"], &[0, 2, 3]),
    ];
    for (only, hide, expected) in cases {
        let found = mesh.find_parts(&patterns(only), &patterns(hide)).unwrap();
        assert_eq!(found, expected, "only {only:?}, hide {hide:?}");
    }
}

#[test]
fn a_selection_that_matches_or_leaves_nothing_is_refused_with_the_nearest_names() {
    let mesh = lidded_box();
    let refusal = |only: &[&str], hide: &[&str]| match mesh.select(&patterns(only), &patterns(hide))
    {
        Err(Error::Settings(message)) => message,
        other => panic!("{other:?}"),
    };
    assert!(refusal(&["glas"], &[]).contains("matches `glas`; the nearest names are `glass`, "));
    assert!(
        refusal(&[], &["lid", "Wire"]).contains("matches `Wire`; the nearest names are `wire`, ")
    );
    assert!(refusal(&["li*id"], &[]).contains("matches `li*id`"));
    assert!(refusal(&["lid"], &["glass"]).contains("leaves no part to draw; the nearest names"));
    assert!(mesh.select_parts(&[]).is_err());
    assert!(
        mesh.select_parts(&[0, 4])
            .unwrap_err()
            .to_string()
            .contains("no part 4")
    );
}

#[test]
fn a_border_with_a_hidden_part_becomes_a_boundary() {
    let mesh = lidded_box();
    let open = mesh.select(&[], &patterns(&["lid"])).unwrap();
    assert_lines(&open, 8.0 * SIDE, 4.0 * SIDE);
    let info = open.info();
    assert_eq!(
        (info.material_edges, info.marked_edges, info.loose_lines),
        (4, 1, 1)
    );

    let wire = mesh.select(&patterns(&["wire"]), &[]).unwrap();
    assert_eq!(listed(&wire), ["wire: lines"]);
    assert_eq!(wire.positions(), [[SIDE; 3], [9.0; 3]]);
    assert_eq!(
        [0, 1].map(|vertex| wire.source_vertex(vertex)),
        [Some(7), Some(8)]
    );
}

#[test]
fn hiding_a_fin_makes_its_junction_an_ordinary_edge() {
    let mesh = load(cube_with(&[]) + "o fin\nv 0 -1 -1\nf 1 2 9\n", "a.obj");
    assert_eq!(mesh.info().junction_edges, 1);
    let cube = mesh.select_parts(&[0]).unwrap();
    assert_cube(&cube);
    let info = cube.info();
    assert_eq!(
        (
            info.junction_edges,
            info.material_edges,
            info.boundary_edges
        ),
        (0, 0, 0)
    );
}

#[test]
fn selected_parts_of_a_clip_move_as_they_did() {
    // The lid rises, and the base stays.
    let folder = tempfile::tempdir().unwrap();
    for frame in 0..2 {
        let z = 1 + 4 * frame;
        let text = format!(
            "o base\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n\
             o lid\nv 0 0 {z}\nv 1 0 {z}\nv 0 1 {z}\nf 4 5 6\n"
        );
        fs::write(folder.path().join(format!("box{frame}.obj")), text).unwrap();
    }
    let inputs = ["shape:cube".into(), folder.path().join("box%d.obj")];
    let whole = Animation::load(&inputs, &LoadOptions::default()).unwrap();
    assert_eq!(names(whole.rest()), ["shape:cube", "base", "lid"]);
    let mut options = LoadOptions::default();
    options.only = patterns(&["lid"]);
    for lid in [
        Animation::load(&inputs, &options).unwrap(),
        whole
            .subdivided(1, 40.0)
            .unwrap()
            .select_parts(&[2])
            .unwrap(),
        whole
            .select(&options.only, &[])
            .unwrap()
            .subdivided(1, 40.0)
            .unwrap(),
    ] {
        assert_eq!(names(lid.rest()), ["lid"]);
        let heights = || lid.extent(0).into_iter().map(|[_, _, z]| z);
        assert_near(heights().fold(f64::MAX, f64::min), 1.0, 0.05, "lowest");
        assert_near(heights().fold(f64::MIN, f64::max), 5.0, 0.05, "highest");
    }
}

#[test]
fn info_lists_parts_with_printable_names_and_json_keeps_them_whole() {
    let name = "red\u{1b}[31m\u{202e}";
    let base = json!({"baseColorFactor": [1, 0, 0, 0.1]});
    let mesh =
        with_material(json!({"name": name, "alphaMode": "BLEND", "pbrMetallicRoughness": base}));
    assert_eq!(
        listed(&mesh),
        ["node0: 12 triangles, material red?[31m?, opacity 0.10"]
    );
    let expected = json!([{
        "name": "node0", "material": name, "color": [255, 0, 0], "opacity": 0.1,
        "double_sided": false, "triangles": 12,
    }]);
    assert_eq!(json!(mesh.info())["parts"], expected);
    let text = lidded_box().info().to_string();
    assert!(
        text.contains("\nparts             4\n  box: 2 triangles, material oak\n"),
        "{text}"
    );
}
