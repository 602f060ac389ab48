//! FBX, in its text form.

use crate::support::*;

/// FBX's units of time.
const SECOND: i64 = 46_186_158_000;

fn array(name: &str, values: impl IntoIterator<Item = impl ToString>) -> String {
    let words: Vec<String> = values.into_iter().map(|it| it.to_string()).collect();
    format!("{name}: *{} {{\na: {}\n}}\n", words.len(), words.join(","))
}

/// Each of `vectors` is a name and three numbers.
fn properties(vectors: &[(&str, &str)]) -> String {
    let line =
        |(name, value): &(&str, &str)| format!("P: \"{name}\", \"{name}\", \"\", \"A\",{value}\n");
    format!(
        "Properties70: {{\n{}}}\n",
        vectors.iter().map(line).collect::<String>()
    )
}

#[derive(Default)]
struct Fbx {
    objects: String,
    connections: String,
    count: usize,
}

impl Fbx {
    /// Returns the object's number. The scene's root is 0.
    fn add(&mut self, [kind, name, class]: [&str; 3], body: &str, parent: usize) -> usize {
        self.count += 1;
        self.objects += &format!(
            "{kind}: {}, \"{kind}::{name}\", \"{class}\" {{\n{body}}}\n",
            self.count
        );
        self.connect(self.count, parent);
        self.count
    }

    fn connect(&mut self, child: usize, parent: usize) {
        self.connections += &format!("C: \"OO\",{child},{parent}\n");
    }

    /// Returns the node and the geometry.
    fn add_cube(&mut self, name: &str, vectors: &[(&str, &str)], parent: usize) -> (usize, usize) {
        let node = self.add(["Model", name, "Mesh"], &properties(vectors), parent);
        let points = Model::cube().points;
        let ends_negative = |[a, b, c, d]: [usize; 4]| [a as i64, b as i64, c as i64, !(d as i64)];
        let body = array("Vertices", points.iter().flat_map(DVec3::to_array))
            + &array(
                "PolygonVertexIndex",
                QUADS.into_iter().flat_map(ends_negative),
            );
        (node, self.add(["Geometry", name, "Mesh"], &body, node))
    }

    /// Returns the layer of a clip that runs from 1 s to 3 s.
    fn add_clip(&mut self, name: &str) -> usize {
        let times = [SECOND.to_string(), (3 * SECOND).to_string()];
        let body = properties(&[("LocalStart", &times[0]), ("LocalStop", &times[1])]);
        let stack = self.add(["AnimationStack", name, ""], &body, 0);
        self.add(["AnimationLayer", "base", ""], "", stack)
    }

    /// Drives one `channel` of an object's `property` steadily from 0 to `end`.
    fn drive(&mut self, layer: usize, object: usize, [property, channel]: [&str; 2], end: f64) {
        const LINEAR: u32 = 4;
        let node = self.add(["AnimationCurveNode", "", ""], "", layer);
        let body = array("KeyTime", [SECOND, 3 * SECOND])
            + &array("KeyValueFloat", [0.0, end])
            + &array("KeyAttrFlags", [LINEAR])
            + &array("KeyAttrDataFloat", [0; 4])
            + &array("KeyAttrRefCount", [2]);
        let curve = self.add(["AnimationCurve", "", ""], &body, 0);
        self.connections += &format!("C: \"OP\",{node},{object}, \"{property}\"\n");
        self.connections += &format!("C: \"OP\",{curve},{node}, \"d|{channel}\"\n");
    }

    /// In metres, with Z up.
    fn text(&self) -> String {
        let settings = properties(&[
            ("UpAxis", "2"),
            ("FrontAxis", "1"),
            ("FrontAxisSign", "-1"),
            ("UnitScaleFactor", "100"),
        ]);
        format!(
            "; FBX 7.4.0 project file\nFBXHeaderExtension: {{\nFBXVersion: 7400\n}}\n\
             GlobalSettings: {{\n{settings}}}\nObjects: {{\n{}}}\nConnections: {{\n{}}}\n",
            self.objects, self.connections
        )
    }
}

#[test]
fn nodes_place_their_meshes_and_cameras_and_name_their_parts() {
    let mut fbx = Fbx::default();
    let (parent, _) = fbx.add_cube("mirrored", &[("Lcl Scaling", "-2,1,1")], 0);
    let child = [
        ("Lcl Translation", "0,0,5"),
        ("GeometricTranslation", "0,3,0"),
    ];
    fbx.add_cube("child", &child, parent);
    let (hidden, _) = fbx.add_cube(
        "hidden",
        &[("Visibility", "0"), ("Lcl Translation", "9,9,9")],
        0,
    );
    fbx.add_cube("under hidden", &[], hidden);
    let glass = properties(&[("DiffuseColor", "1,0.2,0"), ("Opacity", "0.25")]);
    fbx.add(["Material", "glass", ""], &glass, parent);
    let camera = fbx.add(
        ["Model", "main", "Camera"],
        &properties(&[("Lcl Translation", "-9,0,0")]),
        0,
    );
    fbx.add(
        ["NodeAttribute", "", "Camera"],
        &properties(&[("FieldOfView", "40"), ("ApertureMode", "2")]),
        camera,
    );

    let mesh = load(fbx.text(), "download");
    let names: Vec<&str> = mesh.parts().iter().map(|part| &*part.name).collect();
    assert_eq!(names, ["mirrored", "child"]);
    assert_eq!(mesh.bounds(), ([-3.0, 0.0, 0.0], [0.0, 4.5, 6.5]));
    assert_eq!(mesh.info().repairs.flipped_faces, 0);
    let part = &mesh.parts()[0];
    assert_eq!(
        (part.material.as_deref(), part.color, part.opacity),
        (Some("glass"), Some([255, 51, 0]), 0.25)
    );
    assert_eq!(mesh.unit(), Some(1000.0));
    assert_eq!(mesh.suggested_up(), [0.0, 0.0, 1.0]);
    let camera = &mesh.cameras()[0];
    assert_eq!(
        (&*camera.name, camera.forward, camera.up),
        ("main", [1.0, 0.0, 0.0], [0.0, 1.0, 0.0])
    );
}

/// A cube whose top follows a bone, and whose last corner has a blend shape.
fn rigged() -> String {
    let mut fbx = Fbx::default();
    let (_, geometry) = fbx.add_cube("body", &[], 0);
    let bone = fbx.add(
        ["Model", "bone", "LimbNode"],
        &properties(&[("Lcl Translation", "0,0,1.5")]),
        0,
    );
    let skin = fbx.add(["Deformer", "", "Skin"], "", geometry);
    let raised = |z: f64| glam::DMat4::from_translation(z * DVec3::Z).to_cols_array();
    let body = array("Indexes", 4..8)
        + &array("Weights", [1; 4])
        + &array("Transform", raised(-1.5))
        + &array("TransformLink", raised(1.5));
    let cluster = fbx.add(["Deformer", "", "Cluster"], &body, skin);
    fbx.connect(bone, cluster);

    let blend = fbx.add(["Deformer", "", "BlendShape"], "", geometry);
    let channel = fbx.add(
        ["Deformer", "peak", "BlendShapeChannel"],
        &array("FullWeights", [100]),
        blend,
    );
    fbx.add(
        ["Geometry", "peak", "Shape"],
        &(array("Indexes", [7]) + &array("Vertices", [0, 0, 2])),
        channel,
    );

    let twist = fbx.add_clip("twist");
    fbx.drive(twist, bone, ["Lcl Rotation", "Z"], 60.0);
    let peak = fbx.add_clip("peak");
    fbx.drive(peak, channel, ["DeformPercent", "DeformPercent"], 100.0);
    fbx.text()
}

#[test]
fn each_stack_is_a_clip_that_starts_at_zero() {
    assert_sample("fbx/rigged.fbx", rigged().as_bytes());
    let animation = load_animation(&samples(&["fbx"]));
    assert_cube(animation.rest());
    let clips: Vec<_> = animation
        .clips()
        .iter()
        .map(|it| (&*it.name, it.duration))
        .collect();
    assert_eq!(clips, [("twist", 2.0), ("peak", 2.0)]);
}

#[test]
fn damaged_files_are_refused() {
    let text = rigged();
    assert_refused(&text[..text.len() / 2], "a.fbx", "cut short");
    assert_refused(
        b"Kaydara FBX Binary  \0\x1a\0\xe8\x1c\0\0\xff",
        "a.fbx",
        "cut short",
    );
    assert_refused(
        text.replacen("a: 0,2,3,", "a: 0,2,99,", 1),
        "a.fbx",
        "damaged",
    );
    assert_refused(Fbx::default().text(), "a.fbx", "no faces");
}
