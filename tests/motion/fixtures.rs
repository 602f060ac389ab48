//! Small animated models, written as files.

use std::f64::consts::TAU;
use std::path::PathBuf;
use std::sync::Arc;

use base64::Engine;
use glam::{DMat4, DQuat};
use serde_json::{Value, json};

use crate::support::*;

pub struct Gltf {
    pub json: Value,
    bytes: Vec<u8>,
}

impl Gltf {
    pub fn new() -> Self {
        let json = json!({"asset": {"version": "2.0"}, "accessors": [], "bufferViews": [], "meshes": [], "animations": []});
        Self {
            json,
            bytes: Vec::new(),
        }
    }

    pub fn push(&mut self, list: &str, entry: Value) -> usize {
        let list = self.json[list].as_array_mut().unwrap();
        list.push(entry);
        list.len() - 1
    }

    fn accessor(&mut self, width: usize, component: u32, count: usize, bytes: Vec<u8>) -> usize {
        let view = self.push(
            "bufferViews",
            json!({"buffer": 0, "byteOffset": self.bytes.len(), "byteLength": bytes.len()}),
        );
        self.bytes.extend(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        let shape = match width {
            1 => "SCALAR".into(),
            16 => "MAT4".into(),
            _ => format!("VEC{width}"),
        };
        self.push(
            "accessors",
            json!({"bufferView": view, "componentType": component, "count": count, "type": shape}),
        )
    }

    pub fn floats<const N: usize>(&mut self, values: impl IntoIterator<Item = [f64; N]>) -> usize {
        let bytes: Vec<u8> = values
            .into_iter()
            .flatten()
            .flat_map(|value| (value as f32).to_le_bytes())
            .collect();
        self.accessor(N, 5126, bytes.len() / (4 * N), bytes)
    }

    pub fn shorts(&mut self, width: usize, values: &[u32]) -> usize {
        self.accessor(
            width,
            5123,
            values.len() / width,
            values
                .iter()
                .flat_map(|&v| (v as u16).to_le_bytes())
                .collect(),
        )
    }

    /// Adds a mesh of one primitive, and returns that.
    pub fn mesh(&mut self, points: &[[f64; 3]], triangles: &[[u32; 3]]) -> &mut Value {
        let (points, indices) = (
            self.floats(points.iter().copied()),
            self.shorts(1, triangles.as_flattened()),
        );
        let mesh = self.push(
            "meshes",
            json!({"primitives": [{"attributes": {"POSITION": points}, "indices": indices}]}),
        );
        &mut self.json["meshes"][mesh]["primitives"][0]
    }

    /// Each channel is a node, a path and the accessor of its values.
    pub fn clip(&mut self, interpolation: &str, times: &[f64], channels: &[(usize, &str, usize)]) {
        let input = self.floats(times.iter().map(|&time| [time]));
        let sampler = |&(_, _, output): &_| json!({"input": input, "output": output, "interpolation": interpolation});
        let channel = |(sampler, &(node, path, _)): (usize, &_)| json!({"sampler": sampler, "target": {"node": node, "path": path}});
        let samplers: Vec<_> = channels.iter().map(sampler).collect();
        let channels: Vec<_> = channels.iter().enumerate().map(channel).collect();
        self.push(
            "animations",
            json!({"name": interpolation, "samplers": samplers, "channels": channels}),
        );
    }

    pub fn save(mut self, shell: &Shell, name: &str) -> PathBuf {
        let uri = format!(
            "data:application/octet-stream;base64,{}",
            base64::prelude::BASE64_STANDARD.encode(&self.bytes)
        );
        self.json["buffers"] = json!([{"uri": uri, "byteLength": self.bytes.len()}]);
        shell.write(name, self.json.to_string());
        shell.path(name)
    }
}

pub fn load(inputs: &[PathBuf]) -> Arc<Animation> {
    Animation::load(inputs, &LoadOptions::default())
        .unwrap()
        .into()
}

pub fn playing(animation: &Arc<Animation>, clip: usize) -> Bench {
    let mut bench = Bench::of(Mesh::clone(animation.rest()));
    bench.set_animation(Arc::clone(animation), clip);
    bench
}

/// Rows of `columns` vertices. With `closed` the last column is joined to the first.
pub fn grid(columns: u32, rows: u32, closed: bool) -> Vec<[u32; 3]> {
    let cells = (0..rows - 1)
        .flat_map(|row| (0..columns - u32::from(!closed)).map(move |column| (row, column)));
    let corners = |(row, column)| {
        [(0, 0), (0, 1), (1, 1), (1, 0)]
            .map(|(up, on)| (row + up) * columns + (column + on) % columns)
    };
    cells
        .map(corners)
        .flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]])
        .collect()
}

/// An open, lumpy tube along z, from 0 to 6.
fn tube() -> (Vec<[f64; 3]>, Vec<[u32; 3]>) {
    let point = |index: u32| {
        let (angle, z) = (
            TAU * f64::from(index % 20) / 20.0,
            0.15 * f64::from(index / 20),
        );
        let radius = 0.8 + 0.1 * (3.0 * z).sin() + 0.05 * (2.0 * angle + z).cos();
        [radius * angle.cos(), radius * angle.sin(), z]
    };
    ((0..20 * 41).map(point).collect(), grid(20, 41, true))
}

fn add_bulges(gltf: &mut Gltf, points: &[[f64; 3]]) {
    let bulge = |at: f64| {
        points
            .iter()
            .map(move |&[x, y, z]| [x, y, 0.0].map(|v| 0.5 * v * (-(z - at).powi(2)).exp()))
    };
    let targets = [2.0, 3.5].map(|at| json!({"POSITION": gltf.floats(bulge(at))}));
    gltf.json["meshes"][0]["primitives"][0]["targets"] = json!(targets);
}

/// The tube on a chain of `joints`, each of which has a hold on every vertex. The mesh is the node after them.
fn skinned_tube(joints: usize) -> Gltf {
    let (mut gltf, (points, triangles), step) = (Gltf::new(), tube(), 6.0 / joints as f64);
    gltf.mesh(&points, &triangles);
    for set in 0..joints.div_ceil(4) {
        let own = [0, 1, 2, 3].map(|joint| 4 * set + joint);
        let pull = |z: f64, joint: usize| {
            if joint < joints {
                (-(z / step - 0.5 - joint as f64).powi(2) * 1.5).exp()
            } else {
                0.0
            }
        };
        let weights = |&[_, _, z]: &[f64; 3]| {
            own.map(|joint| pull(z, joint) / (0..joints).map(|j| pull(z, j)).sum::<f64>())
        };
        let indices = own
            .map(|joint| joint.min(joints - 1) as u32)
            .repeat(points.len());
        for (name, accessor) in [
            ("JOINTS", gltf.shorts(4, &indices)),
            ("WEIGHTS", gltf.floats(points.iter().map(weights))),
        ] {
            gltf.json["meshes"][0]["primitives"][0]["attributes"][format!("{name}_{set}")] =
                accessor.into();
        }
    }
    let binds = gltf.floats(
        (0..joints)
            .map(|joint| DMat4::from_translation(-DVec3::Z * step * joint as f64).to_cols_array()),
    );
    let node = |joint: usize| {
        let children: Vec<_> = (joint + 1..joints).take(1).collect();
        json!({"translation": [0.0, 0.0, if joint == 0 { 0.0 } else { step }], "children": children})
    };
    gltf.json["nodes"] = (0..joints)
        .map(node)
        .chain([json!({"mesh": 0, "skin": 0, "translation": [9, 9, 9]})])
        .collect();
    gltf.json["skins"] =
        json!([{"joints": (0..joints).collect::<Vec<_>>(), "inverseBindMatrices": binds}]);
    gltf
}

/// Seven influences a vertex, morph targets under the skin, and a clip for each interpolation.
pub fn everything(shell: &Shell) -> PathBuf {
    let (mut gltf, random) = (skinned_tube(7), random(3));
    add_bulges(&mut gltf, &tube().0);
    gltf.json["meshes"][0]["weights"] = json!([0.3, 0.0]);
    for (interpolation, rows) in [("STEP", 4), ("LINEAR", 4), ("CUBICSPLINE", 12)] {
        // A rotation and its negative are the same, and the short way between keys is meant.
        let turn = |row: usize| {
            let turn = DQuat::from_scaled_axis(0.25 * DVec3::new(random(), random(), random()));
            (if row == 2 && rows == 4 { -turn } else { turn }).to_array()
        };
        let mut channels: Vec<_> = (0..6)
            .map(|joint| (joint, "rotation", gltf.floats((0..rows).map(turn))))
            .collect();
        channels.push((
            0,
            "translation",
            gltf.floats((0..rows).map(|_| [3.0 * random(), random(), random()])),
        ));
        channels.push((
            3,
            "scale",
            gltf.floats((0..rows).map(|_| [0; 3].map(|_| 1.0 + 0.1 * random()))),
        ));
        channels.push((
            7,
            "weights",
            gltf.floats((0..2 * rows).map(|_| [random().max(0.0)])),
        ));
        gltf.clip(interpolation, &[0.25, 0.5, 1.25, 2.0], &channels);
    }
    gltf.save(shell, "everything.gltf")
}

/// Frames `wave_000.obj` and so on of a sheet of quads, which is flat in the first.
pub fn wave(shell: &Shell, frames: usize) -> PathBuf {
    for frame in 0..frames {
        let mut text = String::new();
        (0..30 * 30)
            .map(|vertex| wave_point(frame, vertex))
            .for_each(|p| text += &format!("v {} {} {}\n", p.x, p.y, p.z));
        for [[a, b, c], [.., d]] in grid(30, 30, false).as_chunks().0 {
            text += &format!("f {} {} {} {}\n", a + 1, b + 1, c + 1, d + 1);
        }
        shell.write(&format!("wave_{frame:03}.obj"), text);
    }
    shell.path("wave_%03d.obj")
}

pub fn wave_point(frame: usize, vertex: usize) -> DVec3 {
    let (x, y, t) = (
        (vertex % 30) as f64 / 10.0,
        (vertex / 30) as f64 / 10.0,
        frame as f64,
    );
    let height =
        0.12 * (4.0 * x + y - 0.37 * t).sin() + 0.06 * (5.0 * y - 2.0 * x + 0.23 * t).sin();
    DVec3::new(x + 5e5, y, height * t.min(1.0))
}

/// The tube on three joints. Clip 0 sways it, clip 1 sways it in another rhythm, and clip 2 bends it much further.
pub fn arm(shell: &Shell) -> PathBuf {
    let mut gltf = skinned_tube(3);
    let times: Vec<f64> = (0..=40).map(|key| f64::from(key) / 20.0).collect();
    for (reach, rate) in [(0.5, 3.0), (0.4, 4.7), (2.0, 0.8)] {
        let turn = |joint: usize, time: f64| {
            let phase = rate * time * (0.6 + 0.4 * joint as f64);
            DQuat::from_scaled_axis(reach * DVec3::new(phase.sin(), 0.5 * (1.7 * phase).sin(), 0.0))
                .to_array()
        };
        let channels = [0, 1, 2].map(|joint| {
            (
                joint,
                "rotation",
                gltf.floats(times.iter().map(|&t| turn(joint, t))),
            )
        });
        gltf.clip("LINEAR", &times, &channels);
    }
    gltf.save(shell, "arm.gltf")
}

/// The tube with two morph targets, and a second clip that only turns it.
pub fn bulges(shell: &Shell) -> PathBuf {
    let (mut gltf, (points, triangles)) = (Gltf::new(), tube());
    gltf.mesh(&points, &triangles);
    add_bulges(&mut gltf, &points);
    gltf.json["nodes"] = json!([{"mesh": 0}]);
    let weights = gltf.floats([0.0, 0.0, 1.5, 0.0, 1.5, 1.5, -0.5, 1.0].map(|weight| [weight]));
    gltf.clip("LINEAR", &[0.0, 0.5, 1.0, 1.5], &[(0, "weights", weights)]);
    let turns = gltf.floats([0.0, 2.0].map(|angle| DQuat::from_rotation_x(angle).to_array()));
    gltf.clip("LINEAR", &[0.0, 1.0], &[(0, "rotation", turns)]);
    gltf.save(shell, "bulges.gltf")
}
