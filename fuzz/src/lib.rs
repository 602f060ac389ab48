//! What every fuzz target checks: an input is refused with a message, or gives a mesh that later
//! stages can trust.
//!
//! Formats are recognised by content, so it is a target's seeds that aim it at one parser.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use inkcap::{Animation, Learned, LoadOptions, Mesh, NormalMaps, Style, Volume};
use tempfile::TempDir;

/// Larger meshes are not subdivided, to keep runs short.
const MOST_SUBDIVIDED: usize = 200;

/// The parts of a mesh that are each selected alone.
const MOST_SELECTED: usize = 4;

/// Three triangles, with the materials of the seeds.
const PAINTED: &str = "mtllib input.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n\
                       usemtl paint\nf 1 3 2\nusemtl Clear glass #2\nf 1 2 4\n\
                       usemtl leaf\nf 1 4 3\n";

/// A triangle with texture coordinates.
const MAPPED: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n";

/// Larger volumes get no surfaces, to keep runs short.
const MOST_LABELLED: usize = 1000;

/// Loads `bytes` as the file `name`, and panics if the outcome is unsound.
pub fn load(bytes: &[u8], name: &str) {
    let mesh = match Mesh::from_bytes(bytes, name, &LoadOptions::default()) {
        Ok(mesh) => mesh,
        Err(error) => {
            assert!(
                error.to_string().starts_with(name),
                "the message names no input: {error}"
            );
            return;
        }
    };
    check(&mesh);
    check_selections(&mesh);
    if mesh.triangles().len() <= MOST_SUBDIVIDED {
        let finer = mesh
            .subdivided(1, 40.0)
            .expect("a small mesh is within the limits");
        check(&finer);
        check_selections(&finer);
    }
}

/// Loads an OBJ file whose library is `bytes`, which must never stop it.
pub fn load_materials(bytes: &[u8]) {
    let folder = Folder::new();
    let model = folder.write("input.obj", PAINTED.as_bytes());
    folder.write("input.mtl", bytes);
    let mesh = Mesh::load(model).expect("a fault in a library is harmless");
    assert_eq!(mesh.parts().len(), 3);
    check(&mesh);
}

/// Loads `bytes` with their clips, and poses the model all through each.
pub fn load_animation(bytes: &[u8], name: &str) {
    let folder = Folder::new();
    let inputs = [folder.write(name, bytes)];
    let Ok(animation) = Animation::load(&inputs, &LoadOptions::default()) else {
        return;
    };
    check(animation.rest());
    for (index, clip) in animation.clips().iter().enumerate() {
        assert!(clip.duration.is_finite() && clip.duration >= 0.0);
        assert_finite(&animation.extent(index));
    }
    if animation.rest().triangles().len() <= MOST_SUBDIVIDED {
        let finer = animation
            .subdivided(1, 40.0)
            .expect("it is within the limits");
        check(finer.select_parts(&[0]).expect("there is a part").rest());
    }
}

pub fn load_volume(bytes: &[u8], name: &str) {
    let Ok(volume) = Volume::from_bytes(bytes, name) else {
        return;
    };
    let level = volume.usual_level();
    assert!(level.is_finite());
    assert_finite(&volume.extent(level));
    if volume.sizes().iter().product::<usize>() <= MOST_LABELLED
        && let Ok(mesh) = volume.label_surfaces()
    {
        check(&mesh);
    }
}

/// Takes `bytes` as a model that names maps, and then as the picture of one.
pub fn load_normal_maps(bytes: &[u8]) {
    let folder = Folder::new();
    let input = [folder.write("input", bytes)];
    NormalMaps::load(&input, None).expect("a fault in a model's own map is harmless");
    let model = [folder.write("mapped.obj", MAPPED.as_bytes())];
    if let Ok(maps) = NormalMaps::load(&model, Some(&input[0])) {
        assert!(!maps.is_empty());
    }
}

/// A style that loads must come back the same once it is saved.
pub fn load_style(bytes: &[u8]) {
    let folder = Folder::new();
    let path = folder.write("input.toml", bytes);
    let Ok(style) = Style::load(&path) else {
        return;
    };
    if style.check().is_ok() {
        style.save(&path).expect("the folder is writable");
        assert_eq!(Style::load(&path).expect("it was saved"), style);
    }
}

/// Packs `body` under a right checksum, which would otherwise stop every input.
pub fn load_learned(body: &[u8]) {
    const START: &[u8] = b"inkcap curvature\x02\0\0\0";
    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::none());
    encoder.write_all(body).expect("it is in memory");
    let packed = encoder.finish().expect("it is in memory");
    let mut checksum = flate2::Crc::new();
    checksum.update(&packed);
    let folder = Folder::new();
    let path = folder.write(
        "input.inkcap",
        &[START, &checksum.sum().to_le_bytes(), &packed].concat(),
    );
    if let Ok(model) = Learned::load(&path) {
        model.save(&path).expect("the folder is writable");
        Learned::load(&path).expect("it was saved");
    }
}

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().expect("there is a temporary folder"))
    }

    fn write(&self, name: &str, bytes: &[u8]) -> PathBuf {
        let Self(folder) = self;
        let path = folder.path().join(name);
        fs::write(&path, bytes).expect("the folder is writable");
        path
    }
}

fn assert_finite(points: &[[f64; 3]]) {
    assert!(points.as_flattened().iter().all(|value| value.is_finite()));
}

fn check(mesh: &Mesh) {
    let info = mesh.info();
    assert!(
        info.triangles + info.loose_lines > 0,
        "there is nothing to draw"
    );
    assert_finite(mesh.positions());
    for &[a, b, c] in mesh.triangles() {
        assert!(a != b && b != c && c != a, "a triangle repeats a vertex");
        assert!((a.max(b).max(c) as usize) < info.vertices);
    }
    if info.junction_edges == 0 {
        let half_edges = 2 * info.edges - info.boundary_edges;
        assert_eq!(half_edges, 3 * info.triangles, "edges and faces disagree");
    }
    let in_parts: usize = mesh.parts().iter().map(|part| part.triangles).sum();
    assert_eq!(in_parts, info.triangles, "parts and faces disagree");
    for part in mesh.parts() {
        assert!(!part.name.is_empty(), "a part has no name");
        assert!((0.0..=1.0).contains(&part.opacity));
    }
}

fn check_selections(mesh: &Mesh) {
    for (index, part) in mesh.parts().iter().enumerate().take(MOST_SELECTED) {
        let alone = mesh.select_parts(&[index]).expect("the part exists");
        check(&alone);
        assert_eq!(alone.parts().len(), 1);
        assert_eq!(alone.triangles().len(), part.triangles);
    }
}
