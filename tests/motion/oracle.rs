//! The glTF specification's formulas in double precision, written apart from the product's.

use std::path::Path;

use base64::Engine;
use glam::{DMat4, DQuat, DVec3, DVec4};
use serde_json::Value;

pub struct Oracle {
    json: Value,
    buffers: Vec<Vec<u8>>,
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn index(value: &Value) -> usize {
    value.as_u64().unwrap_or(0) as usize
}

fn numbers(value: &Value) -> Option<Vec<f64>> {
    Some(
        value
            .as_array()?
            .iter()
            .map(|number| number.as_f64().unwrap())
            .collect(),
    )
}

impl Oracle {
    pub fn open(path: &Path) -> Self {
        let bytes = std::fs::read(path).unwrap();
        if bytes.starts_with(b"glTF") {
            let end = 20 + u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
            return Self {
                json: serde_json::from_slice(&bytes[20..end]).unwrap(),
                buffers: vec![bytes[end + 8..].into()],
            };
        }
        let json: Value = serde_json::from_slice(&bytes).unwrap();
        let decode = |buffer: &Value| {
            base64::prelude::BASE64_STANDARD
                .decode(buffer["uri"].as_str().unwrap().split_once(',').unwrap().1)
                .unwrap()
        };
        Self {
            buffers: list(&json["buffers"]).iter().map(decode).collect(),
            json,
        }
    }

    fn read(&self, accessor: &Value) -> Vec<Vec<f64>> {
        let accessor = &self.json["accessors"][index(accessor)];
        let view = &self.json["bufferViews"][index(&accessor["bufferView"])];
        let bytes = &self.buffers[index(&view["buffer"])]
            [index(&view["byteOffset"]) + index(&accessor["byteOffset"])..];
        let shapes = [("SCALAR", 1), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];
        let width = shapes
            .into_iter()
            .find(|(name, _)| accessor["type"] == *name)
            .unwrap()
            .1;
        let (size, decode): (usize, fn(&[u8]) -> f64) = match index(&accessor["componentType"]) {
            5121 => (1, |bytes| bytes[0].into()),
            5123 => (2, |bytes| u16::from_le_bytes([bytes[0], bytes[1]]).into()),
            _ => (4, |bytes| {
                f32::from_le_bytes(bytes[..4].try_into().unwrap()).into()
            }),
        };
        let stride = index(&view["byteStride"]).max(width * size);
        let element = |i: usize| {
            (0..width)
                .map(|c| decode(&bytes[i * stride + c * size..]))
                .collect()
        };
        (0..index(&accessor["count"])).map(element).collect()
    }

    fn sample(&self, sampler: &Value, is_rotation: bool, time: f64) -> Vec<f64> {
        let (times, values) = (
            self.read(&sampler["input"]).concat(),
            self.read(&sampler["output"]).concat(),
        );
        let cubic = sampler["interpolation"] == "CUBICSPLINE";
        let rows: Vec<_> = values
            .chunks(values.len() / times.len() / if cubic { 3 } else { 1 })
            .collect();
        let value = |key: usize| rows[if cubic { 3 * key + 1 } else { key }];
        let Some(k) = times.iter().rposition(|&key| key <= time) else {
            return value(0).into();
        };
        if k + 1 == times.len() || sampler["interpolation"] == "STEP" {
            return value(k).into();
        }
        let d = times[k + 1] - times[k];
        let t = (time - times[k]) / d;
        let (t2, t3) = (t * t, t * t * t);
        let parts = if cubic {
            vec![
                (2.0 * t3 - 3.0 * t2 + 1.0, value(k)),
                (d * (t3 - 2.0 * t2 + t), rows[3 * k + 2]),
                (3.0 * t2 - 2.0 * t3, value(k + 1)),
                (d * (t3 - t2), rows[3 * k + 3]),
            ]
        } else if is_rotation {
            let dot = DVec4::from_slice(value(k))
                .normalize()
                .dot(DVec4::from_slice(value(k + 1)).normalize());
            let a = dot.abs().min(1.0).acos().max(1e-9);
            vec![
                ((a * (1.0 - t)).sin() / a.sin(), value(k)),
                (dot.signum() * (a * t).sin() / a.sin(), value(k + 1)),
            ]
        } else {
            vec![(1.0 - t, value(k)), (t, value(k + 1))]
        };
        (0..rows[0].len())
            .map(|c| parts.iter().map(|(share, row)| share * row[c]).sum())
            .collect()
    }

    fn world(nodes: &[Value], at: usize) -> DMat4 {
        let node = &nodes[at];
        let vector =
            |name: &str, usual| numbers(&node[name]).map_or(usual, |v| DVec3::from_slice(&v));
        let turn = numbers(&node["rotation"])
            .map_or(DQuat::IDENTITY, |q| DQuat::from_slice(&q).normalize());
        let composed = DMat4::from_scale_rotation_translation(
            vector("scale", DVec3::ONE),
            turn,
            vector("translation", DVec3::ZERO),
        );
        let own =
            numbers(&node["matrix"]).map_or(composed, |matrix| DMat4::from_cols_slice(&matrix));
        let parent = nodes.iter().position(|node| {
            list(&node["children"])
                .iter()
                .any(|child| index(child) == at)
        });
        parent.map_or(own, |parent| Self::world(nodes, parent) * own)
    }

    /// Node by node, then primitive by primitive.
    pub fn positions(&self, clip: usize, time: f64) -> Vec<DVec3> {
        let (mut nodes, animation) = (
            list(&self.json["nodes"]).to_vec(),
            &self.json["animations"][clip],
        );
        for channel in list(&animation["channels"]) {
            let path = channel["target"]["path"].as_str().unwrap();
            let value = self.sample(
                &animation["samplers"][index(&channel["sampler"])],
                path == "rotation",
                time,
            );
            nodes[index(&channel["target"]["node"])][path] = value.into();
        }
        let mut all = Vec::new();
        for (at, node) in nodes
            .iter()
            .enumerate()
            .filter(|(_, node)| !node["mesh"].is_null())
        {
            let mesh = &self.json["meshes"][index(&node["mesh"])];
            let weights = numbers(&node["weights"])
                .or(numbers(&mesh["weights"]))
                .unwrap_or_default();
            for primitive in list(&mesh["primitives"]) {
                let points = |accessor| {
                    self.read(accessor)
                        .into_iter()
                        .map(|point| DVec3::from_slice(&point))
                };
                let mut own: Vec<DVec3> = points(&primitive["attributes"]["POSITION"]).collect();
                for (target, weight) in list(&primitive["targets"]).iter().zip(&weights) {
                    own.iter_mut()
                        .zip(points(&target["POSITION"]))
                        .for_each(|(point, offset)| *point += *weight * offset);
                }
                if node["skin"].is_null() {
                    let world = Self::world(&nodes, at);
                    all.extend(own.iter().map(|&point| world.transform_point3(point)));
                } else {
                    all.extend(self.skinned(
                        &nodes,
                        &self.json["skins"][index(&node["skin"])],
                        &primitive["attributes"],
                        &own,
                    ));
                }
            }
        }
        all
    }

    fn skinned(
        &self,
        nodes: &[Value],
        skin: &Value,
        attributes: &Value,
        points: &[DVec3],
    ) -> Vec<DVec3> {
        let joints = list(&skin["joints"])
            .iter()
            .zip(self.read(&skin["inverseBindMatrices"]));
        let matrices: Vec<_> = joints
            .map(|(joint, bind)| Self::world(nodes, index(joint)) * DMat4::from_cols_slice(&bind))
            .collect();
        let mut sums = vec![DVec4::ZERO; points.len()];
        for set in (0..).take_while(|set| !attributes[format!("JOINTS_{set}")].is_null()) {
            let [joints, weights] =
                ["JOINTS", "WEIGHTS"].map(|name| self.read(&attributes[format!("{name}_{set}")]));
            for (vertex, sum) in sums.iter_mut().enumerate() {
                for (&joint, &weight) in joints[vertex].iter().zip(&weights[vertex]) {
                    *sum += weight * (matrices[joint as usize] * points[vertex].extend(1.0));
                }
            }
        }
        sums.into_iter().map(|sum| sum.truncate() / sum.w).collect()
    }
}
