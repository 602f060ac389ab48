//! Fixtures, and measures of a mesh that do not rely on the library's own topology.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use glam::DVec3;
use inkcap::{LoadOptions, Mesh};

/// The side of the cube that most fixtures hold.
pub const SIDE: f64 = 1.5;

/// Its faces, anticlockwise from outside. Bits 0, 1 and 2 of a vertex's number are its x, y and z.
pub const QUADS: [[usize; 4]; 6] = [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
];

/// Polygons to be damaged and then written as OBJ.
#[derive(Clone, Default)]
pub struct Model {
    pub points: Vec<DVec3>,
    pub faces: Vec<Vec<usize>>,
}

impl Model {
    pub fn cube() -> Self {
        let corner =
            |vertex: u32| SIDE * DVec3::from([0, 1, 2].map(|axis| f64::from(vertex >> axis & 1)));
        Self {
            points: (0..8).map(corner).collect(),
            faces: QUADS.map(Vec::from).into(),
        }
    }

    pub fn of(mesh: &Mesh) -> Self {
        let faces = mesh
            .triangles()
            .iter()
            .map(|triangle| triangle.map(|vertex| vertex as usize).into());
        Self {
            points: mesh.positions().iter().copied().map(DVec3::from).collect(),
            faces: faces.collect(),
        }
    }

    pub fn moved(mut self, transform: impl FnMut(DVec3) -> DVec3) -> Self {
        self.points = self.points.into_iter().map(transform).collect();
        self
    }

    /// Gives every face its own vertices.
    pub fn split(mut self) -> Self {
        let mut points = Vec::new();
        for vertex in self.faces.iter_mut().flatten() {
            points.push(self.points[*vertex]);
            *vertex = points.len() - 1;
        }
        Self { points, ..self }
    }

    pub fn and(mut self, other: Self) -> Self {
        let first = self.points.len();
        self.points.extend(other.points);
        self.faces.extend(
            other
                .faces
                .iter()
                .map(|face| face.iter().map(|vertex| first + vertex).collect()),
        );
        self
    }

    pub fn obj(&self) -> String {
        let points = self
            .points
            .iter()
            .map(|point| format!("v {:?} {:?} {:?}\n", point.x, point.y, point.z));
        let corners = |face: &[usize]| {
            face.iter()
                .map(|vertex| format!(" {}", vertex + 1))
                .collect::<String>()
        };
        points
            .chain(
                self.faces
                    .iter()
                    .map(|face| format!("f{}\n", corners(face))),
            )
            .collect()
    }

    #[track_caller]
    pub fn load(&self) -> Mesh {
        load(self.obj(), "model.obj")
    }
}

#[track_caller]
pub fn load(bytes: impl AsRef<[u8]>, name: &str) -> Mesh {
    Mesh::from_bytes(bytes.as_ref(), name, &LoadOptions::default()).unwrap()
}

/// Asserts that the input is refused with a message that starts with its name and holds `words`.
#[track_caller]
pub fn assert_refused(bytes: impl AsRef<[u8]>, name: &str, words: &str) -> inkcap::Error {
    let error = Mesh::from_bytes(bytes.as_ref(), name, &LoadOptions::default()).expect_err(words);
    let message = error.to_string();
    assert!(
        message.starts_with(name) && message.contains(words),
        "`{words}` is not in: {message}"
    );
    error
}

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    files.sort();
    assert!(!files.is_empty(), "{} is empty", folder.display());
    files
}

/// The samples of the formats named, which all hold the cube or all hold one hill.
pub fn samples(formats: &[&str]) -> Vec<PathBuf> {
    formats
        .iter()
        .flat_map(|format| files_in(&in_project("tests/input/samples").join(format)))
        .collect()
}

pub fn sample(name: &str) -> Vec<u8> {
    fs::read(in_project("tests/input/samples").join(name)).unwrap()
}

pub fn sample_text(name: &str) -> String {
    String::from_utf8(sample(name)).unwrap()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[derive(Debug, Default)]
pub struct Measures {
    /// The length of edges whose faces differ by more than 40 degrees, or that have more than two.
    pub crease: f64,
    pub boundary: f64,
    pub area: f64,
    /// Positive if a closed surface faces outwards.
    pub volume: f64,
}

pub fn measure(mesh: &Mesh) -> Measures {
    let position = |vertex: u32| {
        DVec3::from(mesh.positions()[vertex as usize]) - DVec3::from(mesh.positions()[0])
    };
    let mut measures = Measures::default();
    let mut normals: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for &[a, b, c] in mesh.triangles() {
        let normal = (position(b) - position(a)).cross(position(c) - position(a));
        measures.area += normal.length() / 2.0;
        measures.volume += normal.dot(position(a)) / 6.0;
        for (start, end) in [(a, b), (b, c), (c, a)] {
            normals
                .entry((start.min(end), start.max(end)))
                .or_default()
                .push(normal.normalize());
        }
    }
    for ((start, end), normals) in normals {
        let length = position(start).distance(position(end));
        match normals[..] {
            [_] => measures.boundary += length,
            [first, second] if first.dot(second) >= 40f64.to_radians().cos() => {}
            _ => measures.crease += length,
        }
    }
    measures
}

pub fn is_close(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= 2e-4 * expected.abs()
}

#[track_caller]
pub fn assert_lines(mesh: &Mesh, crease: f64, boundary: f64) {
    let found = measure(mesh);
    assert!(
        is_close(found.crease, crease) && is_close(found.boundary, boundary),
        "{found:?}"
    );
}

/// Asserts that the mesh is the closed cube, facing outwards, wherever it is.
#[track_caller]
pub fn assert_cube(mesh: &Mesh) {
    assert_lines(mesh, 12.0 * SIDE, 0.0);
    assert!(
        is_close(measure(mesh).volume, SIDE.powi(3)),
        "{:?}",
        measure(mesh)
    );
}

/// SplitMix64, so that a seed gives the same case everywhere.
pub struct Random(pub u64);

impl Random {
    /// A number from 0 up to 1.
    pub fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }

    /// A point of the cube from -1 to 1.
    pub fn vector(&mut self) -> DVec3 {
        DVec3::from([(); 3].map(|()| 2.0 * self.unit() - 1.0))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
    }
}
