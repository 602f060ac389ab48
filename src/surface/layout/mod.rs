//! A mesh laid out for the device: unit-sized, sorted so that neighbours lie together, and padded for wide kernels.

mod creases;
mod duplicated;
mod ends;
mod moving;
mod rings;
mod split;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use self::creases::Creases;
pub(crate) use self::duplicated::DuplicatedVertex;
pub(crate) use self::moving::TermRow;
pub(crate) use self::rings::SLICE;
use crate::model::mesh::{Mesh, NO_TWIN, edge_flags};
use crate::model::unit_space::UnitSpace;

/// Edges and triangles are padded to whole clusters of this many, with ones that draw nothing.
pub(crate) const CLUSTER: usize = 64;

/// The flags on top of an edge's first index; mirrors kernels/common/edge_kind.h.
const FLAG_SHIFT: u32 = 28;
const INDEX_BITS: u32 = (1 << FLAG_SHIFT) - 1;

/// The sine of the angle below which two faces lie in one plane.
const COPLANAR: f32 = 1e-5;

/// How many elements there are, padding apart.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub vertices: usize,
    pub triangles: usize,
    pub edges: usize,
}

/// How creases are treated.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Packing {
    /// Vertices are split at edges whose faces' normals have a cosine below this, specks apart.
    pub split_cosine: Option<f32>,
    /// Whether those specks are no creases at all.
    pub despeckle: bool,
}

#[derive(Default)]
pub(crate) struct PackedMesh {
    pub space: UnitSpace,
    pub counts: Counts,
    /// The mesh's vertices, then a copy for each side of a crease. The bits of w are the joint: the index of the
    /// vertex copied, or its own.
    pub positions: Vec<[f32; 4]>,
    /// These use the copies.
    pub triangles: Vec<[u32; 3]>,
    /// These use the originals, and leave out edges between coplanar faces unless the mesh moves.
    pub edges: Vec<[u32; 4]>,
    /// Where each vertex of the mesh went.
    pub places: Vec<u32>,
    /// Whether it has specks, as a scan does.
    pub rough: bool,
}

impl PackedMesh {
    pub fn new(mesh: &Mesh, packing: Packing) -> Self {
        Self::lay_out(mesh, packing, false, |creases, _, _| creases)
    }

    /// `sift` gets the creases with the cosine and radius that they were found by, and says which count.
    fn lay_out(
        mesh: &Mesh,
        packing: Packing,
        deforms: bool,
        sift: impl FnOnce(Creases, f32, f64) -> Creases,
    ) -> Self {
        let space = UnitSpace::round(mesh.bounds());
        let ((mut positions, places), normals) =
            rayon::join(|| sorted_vertices(mesh, space), || face_normals(mesh));
        let mut corners: Vec<_> = mesh
            .triangles
            .par_iter()
            .map(|face| face.map(|v| places[v as usize]))
            .collect();
        let order = face_order(&corners, positions.len());
        let find = |cosine| {
            sift(
                Creases::find(mesh, &normals, cosine, space.radius),
                cosine,
                space.radius,
            )
        };
        let creases = packing.split_cosine.map(find).unwrap_or_default();
        let specks = if packing.despeckle {
            &creases.specks[..]
        } else {
            &[]
        };
        let (mut edges, ()) = rayon::join(
            || {
                listed_edges(
                    mesh,
                    &order,
                    &places,
                    (!deforms).then_some(&normals),
                    specks,
                )
            },
            || split::at_creases(mesh, &creases.real, &mut corners, &mut positions),
        );
        let mut triangles: Vec<_> = order
            .par_iter()
            .map(|&face| corners[face as usize])
            .collect();

        let counts = Counts {
            vertices: positions.len(),
            triangles: triangles.len(),
            edges: edges.len(),
        };
        let padding = counts.vertices as u32..counts.vertices.next_multiple_of(SLICE) as u32;
        positions.extend(padding.map(|index| [0.0, 0.0, 0.0, f32::from_bits(index)]));
        triangles.resize(counts.triangles.next_multiple_of(CLUSTER), [0; 3]);
        edges.resize(counts.edges.next_multiple_of(CLUSTER), [0; 4]);
        Self {
            space,
            counts,
            positions,
            triangles,
            edges,
            places,
            rough: !creases.specks.is_empty(),
        }
    }

    pub fn joint(&self, vertex: u32) -> u32 {
        self.positions[vertex as usize][3].to_bits()
    }

    fn point(&self, vertex: u32) -> Vec3 {
        Vec3::from_slice(&self.positions[(vertex & INDEX_BITS) as usize])
    }

    fn faces(&self) -> &[[u32; 3]] {
        &self.triangles[..self.counts.triangles]
    }

    /// The length of a typical edge: the median over a sample, weighted by area so that slivers do not decide.
    pub fn typical_edge(&self) -> f32 {
        let sample = self
            .faces()
            .iter()
            .step_by(self.counts.triangles / 4096 + 1);
        let mut areas: Vec<f32> = sample
            .map(|face| face.map(|vertex| self.point(vertex)))
            .map(|[a, b, c]| 0.5 * (b - a).cross(c - a).length())
            .collect();
        areas.sort_unstable_by(f32::total_cmp);
        let mut left = 0.5 * areas.iter().sum::<f32>();
        let median = areas.into_iter().find(|area| {
            left -= area;
            left <= 0.0
        });
        // The side of an equilateral triangle of that area.
        (median.unwrap_or(1.0) * 4.0 / 3.0_f32.sqrt())
            .sqrt()
            .max(1e-6)
    }
}

/// The vertices along a Morton curve, and where each went.
fn sorted_vertices(mesh: &Mesh, space: UnitSpace) -> (Vec<[f32; 4]>, Vec<u32>) {
    let spread = |cell: u32| {
        let steps = [
            (16, 0x0300_00ff),
            (8, 0x0300_f00f),
            (4, 0x030c_30c3),
            (2, 0x0924_9249),
        ];
        steps
            .into_iter()
            .fold(cell.min(1023), |bits, (shift, mask)| {
                (bits | bits << shift) & mask
            })
    };
    let scale = 512.0 / f64::from(space.half_extent.max_element()).max(1e-9);
    let key = |(index, &point): (usize, &DVec3)| {
        let cell = (space.to_unit(point) * scale + 512.0).as_uvec3();
        u64::from(spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2) << 32 | index as u64
    };
    let mut keys: Vec<u64> = mesh.positions.par_iter().enumerate().map(key).collect();
    keys.par_sort_unstable();
    let mut places = vec![0; keys.len()];
    let place = |(&key, place): (&u64, u32)| {
        let vertex = key as u32 as usize;
        places[vertex] = place;
        space
            .to_unit(mesh.positions[vertex])
            .as_vec3()
            .extend(f32::from_bits(place))
            .to_array()
    };
    (keys.iter().zip(0..).map(place).collect(), places)
}

fn face_normals(mesh: &Mesh) -> Vec<Vec3> {
    let normal = |face: &[u32; 3]| {
        let [a, b, c] = face.map(|vertex| mesh.positions[vertex as usize]);
        (b - a).cross(c - a).normalize_or_zero().as_vec3()
    };
    mesh.triangles.par_iter().map(normal).collect()
}

/// The faces by their lowest vertex.
fn face_order(faces: &[[u32; 3]], vertices: usize) -> Vec<u32> {
    let lowest = faces
        .iter()
        .zip(0..)
        .map(|(&[a, b, c], face)| (a.min(b).min(c), face));
    Buckets::new(vertices, lowest).values
}

/// Without `normals`, edges between coplanar faces are kept.
fn listed_edges(
    mesh: &Mesh,
    order: &[u32],
    places: &[u32],
    normals: Option<&[Vec3]>,
    specks: &[u32],
) -> Vec<[u32; 4]> {
    use edge_flags::{DIAGONAL, JUNCTION, MARKED, MATERIAL};
    let pack = |vertices: [u32; 4], flags: u8| {
        let [start, end, left, right] = vertices.map(|vertex| places[vertex as usize]);
        [
            start | u32::from(flags & (MARKED | MATERIAL | DIAGONAL | JUNCTION)) << FLAG_SHIFT,
            end,
            left,
            right,
        ]
    };
    let mut is_speck = vec![false; mesh.twins.len()];
    specks
        .iter()
        .for_each(|&half_edge| is_speck[half_edge as usize] = true);
    let listed = |half_edge: usize| {
        let (edge, twin) = (mesh.listed_edge(half_edge)?, mesh.twins[half_edge]);
        if let Some(normals) =
            normals.filter(|_| twin != NO_TWIN && edge.flags & (MARKED | MATERIAL) == 0)
        {
            let (own, other) = (normals[half_edge / 3], normals[twin as usize / 3]);
            if own.cross(other).length_squared() < COPLANAR * COPLANAR && own.dot(other) > 0.0 {
                return None;
            }
        }
        // Like a diagonal, a speck is never a crease.
        let speck = is_speck[half_edge];
        Some(pack(
            edge.vertices,
            edge.flags | if speck { DIAGONAL } else { 0 },
        ))
    };
    let of_faces = |faces: &[u32]| {
        let mut edges = Vec::with_capacity(2 * faces.len());
        edges.extend(
            faces
                .iter()
                .flat_map(|&face| 3 * face as usize..3 * face as usize + 3)
                .filter_map(listed),
        );
        edges
    };
    let mut parts: Vec<_> = order.par_chunks(1 << 14).map(of_faces).collect();
    parts.push(
        mesh.loose_lines
            .iter()
            .map(|&[start, end]| pack([start, end, start, start], MARKED))
            .collect(),
    );
    let mut edges = Vec::with_capacity(parts.iter().map(Vec::len).sum::<usize>() + CLUSTER);
    parts.into_iter().for_each(|part| edges.extend(part));
    edges
}

/// Values grouped by a small key, each group in the order given.
struct Buckets<T> {
    /// Where each group ends.
    ends: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy + Default> Buckets<T> {
    fn new(keys: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut ends = vec![0; keys];
        entries.clone().for_each(|(key, _)| ends[key as usize] += 1);
        let mut total = 0;
        for count in &mut ends {
            total += std::mem::replace(count, total);
        }
        let mut values = vec![T::default(); total as usize];
        entries.for_each(|(key, value)| {
            values[ends[key as usize] as usize] = value;
            ends[key as usize] += 1;
        });
        Self { ends, values }
    }

    fn get(&self, key: usize) -> &[T] {
        &self.values[key
            .checked_sub(1)
            .map_or(0, |before| self.ends[before] as usize)
            ..self.ends[key] as usize]
    }
}
