//! The net of the borders between labels (Frisken, "SurfaceNets for multi-label segmentations with
//! preservation of sharp boundaries", 2022).
//!
//! A cell lies between eight samples, and has a node if they differ. All labels share the nodes, so
//! they still fit together when the net has been smoothed. Corners are numbered as in `cubes.rs`.

use glam::{DVec3, IVec3, UVec3, Vec3};
use rayon::prelude::*;

use super::Volume;
use crate::base::limits;
use crate::model::fault::Fault;

/// Steps of plain smoothing. They shrink a ball of radius r by about 2 / r samples, but leave no
/// ripple beside an edge, which would draw as suggestive contours.
const PLAIN_STEPS: [f32; 8] = [0.5; 8];

/// Rounds of Taubin's smoothing follow, each a step in and a step out. They shrink nothing.
const TAUBIN_ROUNDS: usize = 16;
const TAUBIN_STEPS: [f32; 2] = [0.65, -0.66];

/// How far a node may move from the middle of its cell along each axis, in samples.
const REACH: f32 = 1.0;

/// The same beside a feature less than three samples thick, which must keep some thickness.
const REACH_BESIDE_THIN: f32 = 0.3;

const NO_NODE: u32 = u32::MAX;

pub(super) struct Node {
    /// That of the cell's last corner. Cells also lie outside the border, where all is background.
    pub place: [u32; 3],
    pub labels: [u32; 8],
}

impl Node {
    /// How many different labels are at the corners that `is_counted`.
    fn variety(&self, is_counted: impl Fn(usize) -> bool) -> usize {
        let counted = (0..8).filter(|&corner| is_counted(corner));
        let is_first = |&corner: &usize| {
            let mut earlier = (0..corner).filter(|&other| is_counted(other));
            earlier.all(|other| self.labels[other] != self.labels[corner])
        };
        counted.filter(is_first).count()
    }

    /// The labels on the face at `side` 0 or 1 of an axis.
    pub fn variety_of_face(&self, axis: usize, side: usize) -> usize {
        self.variety(|corner| corner >> axis & 1 == side)
    }
}

pub(super) struct Net {
    /// In the order of the samples.
    pub nodes: Vec<Node>,
    /// For each node, the one across each face that has a border, at `2 * axis + side`.
    neighbours: Vec<[u32; 6]>,
}

impl Net {
    pub fn new(volume: &Volume) -> Result<Self, Fault> {
        let slices = || (0..=volume.sizes[2]).into_par_iter();
        let count: usize = slices().map(|z| nodes_of_slice(volume, z).len()).sum();
        // A border has two triangles for each node, on one side or both.
        Fault::check_limit(2 * count as u64, limits::TRIANGLES, "triangles")?;
        let nodes: Vec<Node> = slices()
            .flat_map_iter(|z| nodes_of_slice(volume, z))
            .collect();
        let neighbours = nodes
            .par_iter()
            .map(|node| neighbours_of(node, &nodes))
            .collect();
        Ok(Self { nodes, neighbours })
    }

    /// The node beyond the upper face along `axis`, which must have a border.
    pub fn next(&self, node: usize, axis: usize) -> usize {
        self.neighbours[node][2 * axis + 1] as usize
    }

    /// The place of each node in the grid of samples, after smoothing.
    pub fn smoothed(&self, volume: &Volume) -> Vec<DVec3> {
        let indices = || (0..self.nodes.len()).into_par_iter();
        let links: Vec<[u32; 6]> = indices().map(|node| self.links(node)).collect();
        let reaches: Vec<f32> = self
            .nodes
            .par_iter()
            .map(|node| reach(node, volume))
            .collect();
        let mut offsets = vec![Vec3::ZERO; self.nodes.len()];
        let taubin = std::iter::repeat_n(TAUBIN_STEPS, TAUBIN_ROUNDS).flatten();
        for step in PLAIN_STEPS.into_iter().chain(taubin) {
            let moved = |node: usize| {
                let own = offsets[node];
                let pulled = own + step * (mean_of_links(links[node], &offsets) - own);
                pulled.clamp(Vec3::splat(-reaches[node]), Vec3::splat(reaches[node]))
            };
            offsets = indices().map(moved).collect();
        }
        let place = |(node, offset): (&Node, Vec3)| {
            DVec3::from(node.place.map(f64::from)) - 0.5 + offset.as_dvec3()
        };
        self.nodes.iter().zip(offsets).map(place).collect()
    }

    /// The neighbours that pull a node. On a line where three labels meet, only those along it do,
    /// which keeps that line sharp.
    fn links(&self, node: usize) -> [u32; 6] {
        let all = self.neighbours[node];
        let mut along_line = all;
        for (face, link) in along_line.iter_mut().enumerate() {
            if self.nodes[node].variety_of_face(face / 2, face % 2) < 3 {
                *link = NO_NODE;
            }
        }
        let count = along_line.iter().filter(|&&link| link != NO_NODE).count();
        if count >= 2 { along_line } else { all }
    }
}

/// From the middle of the node's cell. Each of `offsets` is from the middle of its own.
fn mean_of_links(links: [u32; 6], offsets: &[Vec3]) -> Vec3 {
    const TO_NEIGHBOUR: [Vec3; 6] = [
        Vec3::NEG_X,
        Vec3::X,
        Vec3::NEG_Y,
        Vec3::Y,
        Vec3::NEG_Z,
        Vec3::Z,
    ];
    let mut sum = Vec3::ZERO;
    let mut count = 0.0;
    for (link, to_neighbour) in links.into_iter().zip(TO_NEIGHBOUR) {
        if link != NO_NODE {
            sum += to_neighbour + offsets[link as usize];
            count += 1.0;
        }
    }
    sum / count
}

/// The background outside the volume too.
fn label_at(volume: &Volume, place: IVec3) -> u32 {
    let [columns, rows, slices] = volume.sizes;
    // A negative place wraps round to a large one.
    let [x, y, z] = place.to_array().map(|it| it as usize);
    if x >= columns || y >= rows || z >= slices {
        return 0;
    }
    volume.samples[(z * rows + y) * columns + x] as u32
}

/// Whether the sample and the six beside it all have `label`.
fn is_deep(volume: &Volume, place: IVec3, label: u32) -> bool {
    let has_label = |place: IVec3| label_at(volume, place) == label;
    has_label(place)
        && IVec3::AXES
            .into_iter()
            .all(|step| has_label(place - step) && has_label(place + step))
}

/// A label is thin at a node if it is deep at none of the 64 samples round it.
fn reach(node: &Node, volume: &Volume) -> f32 {
    let first = UVec3::from(node.place).as_ivec3() - 2;
    let near = (0..64).map(|index| first + IVec3::new(index & 3, index >> 2 & 3, index >> 4));
    for (corner, &label) in node.labels.iter().enumerate() {
        let is_new = !node.labels[..corner].contains(&label);
        if is_new && !near.clone().any(|place| is_deep(volume, place, label)) {
            return REACH_BESIDE_THIN;
        }
    }
    REACH
}

fn nodes_of_slice(volume: &Volume, z: usize) -> Vec<Node> {
    let [columns, rows, slices] = volume.sizes;
    // Counted from 1, so that the row before the first has a number.
    let row = |y: usize, z: usize| match (1..=rows).contains(&y) && (1..=slices).contains(&z) {
        true => &volume.samples[((z - 1) * rows + y - 1) * columns..][..columns],
        false => &[],
    };
    let mut nodes = Vec::new();
    for y in 0..=rows {
        let four_rows = [row(y, z), row(y + 1, z), row(y, z + 1), row(y + 1, z + 1)];
        let mut lower = [0; 4];
        for x in 0..=columns {
            let upper = four_rows.map(|row| row.get(x).map_or(0, |&value| value as u32));
            if upper != lower || upper != [upper[0]; 4] {
                nodes.push(Node {
                    place: [x as u32, y as u32, z as u32],
                    labels: std::array::from_fn(|corner| [lower, upper][corner & 1][corner >> 1]),
                });
            }
            lower = upper;
        }
    }
    nodes
}

fn neighbours_of(node: &Node, nodes: &[Node]) -> [u32; 6] {
    let key = |[x, y, z]: [u32; 3]| [z, y, x];
    std::array::from_fn(|face| {
        let axis = face / 2;
        let side = face % 2;
        if node.variety_of_face(axis, side) < 2 {
            return NO_NODE;
        }
        let mut place = node.place;
        place[axis] = place[axis] + 2 * side as u32 - 1;
        nodes.partition_point(|other| key(other.place) < key(place)) as u32
    })
}
