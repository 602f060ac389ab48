//! The glTF specification's formulas in double precision, written apart from the product's.

use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use glam::{DMat4, DQuat, DVec3, DVec4};
use serde_json::Value;

const UNSIGNED_BYTE: usize = 5121;
const UNSIGNED_SHORT: usize = 5123;
const FLOAT: usize = 5126;

/// The bytes of a GLB file's header, and of the header of each chunk.
const GLB_HEADER: usize = 12;
const CHUNK_HEADER: usize = 8;

pub struct Oracle {
    json: Value,
    buffers: Vec<Vec<u8>>,
}

impl Oracle {
    /// A GLB file, or a JSON file whose buffers are data URIs.
    pub fn open(path: &Path) -> Self {
        let bytes = std::fs::read(path).unwrap();
        if bytes.starts_with(b"glTF") {
            let chunks = &bytes[GLB_HEADER..];
            let json_length = u32::from_le_bytes(*chunks.first_chunk().unwrap());
            let (json, binary_chunk) = chunks[CHUNK_HEADER..].split_at(json_length as usize);
            return Self {
                json: serde_json::from_slice(json).unwrap(),
                buffers: vec![binary_chunk[CHUNK_HEADER..].into()],
            };
        }
        let json: Value = serde_json::from_slice(&bytes).unwrap();
        let buffers = list(&json["buffers"]).iter().map(decode_uri).collect();
        Self { json, buffers }
    }

    /// Node by node, then primitive by primitive.
    pub fn positions(&self, clip: usize, time: f64) -> Vec<DVec3> {
        let nodes = self.nodes_at(clip, time);
        let mut positions = Vec::new();
        for (at, node) in nodes.iter().enumerate() {
            if node["mesh"].is_null() {
                continue;
            }
            let mesh = &self.json["meshes"][index(&node["mesh"])];
            let weights = numbers(&node["weights"]).or(numbers(&mesh["weights"]));
            let weights = weights.unwrap_or_default();
            for primitive in list(&mesh["primitives"]) {
                let points = self.morphed(primitive, &weights);
                if node["skin"].is_null() {
                    let world = world_matrix(&nodes, at);
                    positions.extend(points.iter().map(|&point| world.transform_point3(point)));
                } else {
                    let skin = &self.json["skins"][index(&node["skin"])];
                    let matrices = self.joint_matrices(&nodes, skin);
                    positions.extend(self.skinned(&points, &primitive["attributes"], &matrices));
                }
            }
        }
        positions
    }

    /// The file's nodes, with the values that the clip gives them.
    fn nodes_at(&self, clip: usize, time: f64) -> Vec<Value> {
        let mut nodes = list(&self.json["nodes"]).to_vec();
        let animation = &self.json["animations"][clip];
        for channel in list(&animation["channels"]) {
            let path = channel["target"]["path"].as_str().unwrap();
            let sampler = &animation["samplers"][index(&channel["sampler"])];
            let node = &mut nodes[index(&channel["target"]["node"])];
            node[path] = self.sample(sampler, path, time).into();
        }
        nodes
    }

    fn sample(&self, sampler: &Value, path: &str, time: f64) -> Vec<f64> {
        let times = self.read(&sampler["input"]).concat();
        let outputs = self.read(&sampler["output"]).concat();
        let is_cubic = sampler["interpolation"] == "CUBICSPLINE";
        let keys: Vec<Key> = outputs
            .chunks(outputs.len() / times.len())
            .map(|numbers| Key::new(numbers, is_cubic))
            .collect();

        let Some(before) = times.iter().rposition(|&key_time| key_time <= time) else {
            return keys[0].value.into();
        };
        let from = &keys[before];
        if before + 1 == keys.len() || sampler["interpolation"] == "STEP" {
            return from.value.into();
        }
        let to = &keys[before + 1];
        let interval = times[before + 1] - times[before];
        let share = (time - times[before]) / interval;
        if is_cubic {
            hermite(from, to, interval, share)
        } else if path == "rotation" {
            slerp(from.value, to.value, share)
        } else {
            weighted_sum(&[(1.0 - share, from.value), (share, to.value)])
        }
    }

    fn morphed(&self, primitive: &Value, weights: &[f64]) -> Vec<DVec3> {
        let mut points = self.read_points(&primitive["attributes"]["POSITION"]);
        for (target, &weight) in list(&primitive["targets"]).iter().zip(weights) {
            for (point, offset) in points.iter_mut().zip(self.read_points(&target["POSITION"])) {
                *point += weight * offset;
            }
        }
        points
    }

    fn joint_matrices(&self, nodes: &[Value], skin: &Value) -> Vec<DMat4> {
        let inverse_binds = self.read(&skin["inverseBindMatrices"]);
        list(&skin["joints"])
            .iter()
            .zip(inverse_binds)
            .map(|(joint, bind)| world_matrix(nodes, index(joint)) * DMat4::from_cols_slice(&bind))
            .collect()
    }

    fn skinned(&self, points: &[DVec3], attributes: &Value, matrices: &[DMat4]) -> Vec<DVec3> {
        let mut sums = vec![DVec4::ZERO; points.len()];
        for set in 0.. {
            let Some(joints) = attributes.get(format!("JOINTS_{set}")) else {
                break;
            };
            let joints = self.read(joints);
            let weights = self.read(&attributes[format!("WEIGHTS_{set}")]);
            for (vertex, sum) in sums.iter_mut().enumerate() {
                for (&joint, &weight) in joints[vertex].iter().zip(&weights[vertex]) {
                    *sum += weight * (matrices[joint as usize] * points[vertex].extend(1.0));
                }
            }
        }
        // Weights need not add up to one.
        sums.into_iter().map(|sum| sum.truncate() / sum.w).collect()
    }

    fn read_points(&self, accessor: &Value) -> Vec<DVec3> {
        let elements = self.read(accessor);
        elements.iter().map(|xyz| DVec3::from_slice(xyz)).collect()
    }

    /// The components of each element of the accessor that has this index.
    fn read(&self, accessor: &Value) -> Vec<Vec<f64>> {
        let accessor = &self.json["accessors"][index(accessor)];
        let view = &self.json["bufferViews"][index(&accessor["bufferView"])];
        let start = index(&view["byteOffset"]) + index(&accessor["byteOffset"]);
        let bytes = &self.buffers[index(&view["buffer"])][start..];
        let components = match accessor["type"].as_str().unwrap() {
            "SCALAR" => 1,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            other => panic!("the oracle reads no {other}"),
        };
        let component_size = match index(&accessor["componentType"]) {
            UNSIGNED_BYTE => 1,
            UNSIGNED_SHORT => 2,
            FLOAT => 4,
            other => panic!("the oracle reads no component of type {other}"),
        };
        let element_size = components * component_size;
        let stride = index(&view["byteStride"]).max(element_size);
        (0..index(&accessor["count"]))
            .map(|element| &bytes[element * stride..][..element_size])
            .map(|element| element.chunks(component_size).map(component).collect())
            .collect()
    }
}

/// One key of a sampler. Only a cubic one has tangents.
struct Key<'a> {
    in_tangent: &'a [f64],
    value: &'a [f64],
    out_tangent: &'a [f64],
}

impl<'a> Key<'a> {
    fn new(numbers: &'a [f64], is_cubic: bool) -> Self {
        let tangent_width = if is_cubic { numbers.len() / 3 } else { 0 };
        let (in_tangent, rest) = numbers.split_at(tangent_width);
        let (value, out_tangent) = rest.split_at(rest.len() - tangent_width);
        Self {
            in_tangent,
            value,
            out_tangent,
        }
    }
}

fn hermite(from: &Key, to: &Key, interval: f64, t: f64) -> Vec<f64> {
    let t2 = t * t;
    let t3 = t2 * t;
    weighted_sum(&[
        (2.0 * t3 - 3.0 * t2 + 1.0, from.value),
        (interval * (t3 - 2.0 * t2 + t), from.out_tangent),
        (3.0 * t2 - 2.0 * t3, to.value),
        (interval * (t3 - t2), to.in_tangent),
    ])
}

fn slerp(from: &[f64], to: &[f64], t: f64) -> Vec<f64> {
    let unit = |quaternion| DVec4::from_slice(quaternion).normalize();
    let cosine = unit(from).dot(unit(to));
    let angle = cosine.abs().min(1.0).acos().max(1e-9);
    weighted_sum(&[
        ((angle * (1.0 - t)).sin() / angle.sin(), from),
        (cosine.signum() * (angle * t).sin() / angle.sin(), to),
    ])
}

fn weighted_sum(terms: &[(f64, &[f64])]) -> Vec<f64> {
    let (_, first) = terms[0];
    (0..first.len())
        .map(|at| terms.iter().map(|(weight, row)| weight * row[at]).sum())
        .collect()
}

fn world_matrix(nodes: &[Value], at: usize) -> DMat4 {
    let own = local_matrix(&nodes[at]);
    let is_parent = |node: &Value| list(&node["children"]).contains(&at.into());
    match nodes.iter().position(is_parent) {
        Some(parent) => world_matrix(nodes, parent) * own,
        None => own,
    }
}

fn local_matrix(node: &Value) -> DMat4 {
    if let Some(matrix) = numbers(&node["matrix"]) {
        return DMat4::from_cols_slice(&matrix);
    }
    let scale = numbers(&node["scale"]).unwrap_or(vec![1.0; 3]);
    let rotation = numbers(&node["rotation"]).unwrap_or(vec![0.0, 0.0, 0.0, 1.0]);
    let translation = numbers(&node["translation"]).unwrap_or(vec![0.0; 3]);
    DMat4::from_scale_rotation_translation(
        DVec3::from_slice(&scale),
        DQuat::from_slice(&rotation).normalize(),
        DVec3::from_slice(&translation),
    )
}

/// An unsigned byte, an unsigned short or a float, by the number of its bytes.
fn component(bytes: &[u8]) -> f64 {
    match *bytes {
        [byte] => byte.into(),
        [low, high] => u16::from_le_bytes([low, high]).into(),
        _ => f32::from_le_bytes(bytes.try_into().unwrap()).into(),
    }
}

fn decode_uri(buffer: &Value) -> Vec<u8> {
    let (_, data) = buffer["uri"].as_str().unwrap().split_once(',').unwrap();
    BASE64_STANDARD.decode(data).unwrap()
}

/// Empty if it is absent.
fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// Zero if it is absent.
fn index(value: &Value) -> usize {
    value.as_u64().unwrap_or(0) as usize
}

fn numbers(value: &Value) -> Option<Vec<f64>> {
    let items = value.as_array()?.iter();
    Some(items.map(|number| number.as_f64().unwrap()).collect())
}
