//! One shell of a mesh, with the measures of its faces and edges.

use glam::{DVec3, Vec3};

use super::shells::Shells;
use crate::model::mesh::{Mesh, NO_TWIN, edge_flags};

/// A shell's statistics are taken from about this many faces, which are drawn by area from at most
/// about so many.
const SAMPLED_FACES: usize = 512;
const WEIGHED_FACES: usize = 1 << 18;

/// Those of its edges are taken from about this many faces.
const COUNTED_FACES: usize = 256;

/// How far rounding may have moved a vertex: a share of the shell's radius for text, and a share of
/// the largest coordinate for single precision.
const TEXT_ROUNDING: f64 = 5e-6;
const FLOAT_ROUNDING: f64 = 2e-7;

/// Faces, half-edges and vertices have the mesh's numbers, and lengths its units.
pub(super) struct Shell<'a> {
    pub mesh: &'a Mesh,
    pub faces: &'a [u32],
    /// Half the diagonal of its bounding box.
    pub radius: f64,
    /// How far a vertex may be from where its maker meant it.
    pub rounding: f64,
    pub area: f64,
    /// The length of a typical edge. It is that of the median face by area, so that slivers do not
    /// decide.
    pub spacing: f64,
    /// Spread evenly over the area.
    pub samples: Vec<Sample>,
    normals: &'a [Vec3],
    places: &'a [u32],
}

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub face: u32,
    /// The share of the shell's area that it stands for.
    pub share: f64,
}

/// The half-edges of a face.
pub(super) fn sides_of(face: u32) -> [u32; 3] {
    [3 * face, 3 * face + 1, 3 * face + 2]
}

/// The half-edge that follows in the same face.
pub(super) fn next(half_edge: u32) -> u32 {
    half_edge - half_edge % 3 + (half_edge + 1) % 3
}

pub(super) fn previous(half_edge: u32) -> u32 {
    half_edge - half_edge % 3 + (half_edge + 2) % 3
}

impl<'a> Shell<'a> {
    /// `mesh` may be in any pose, and `normals` are its faces'.
    pub fn new(shells: &'a Shells, shell: usize, mesh: &'a Mesh, normals: &'a [Vec3]) -> Self {
        let [low, high] = shells.bounds(shell);
        let radius = 0.5 * low.distance(high);
        let largest_coordinate = low.abs().max(high.abs()).max_element();
        let mut shell = Self {
            mesh,
            normals,
            faces: shells.faces(shell),
            places: shells.places(),
            radius,
            rounding: TEXT_ROUNDING * radius + FLOAT_ROUNDING * largest_coordinate,
            area: 0.0,
            spacing: 0.0,
            samples: Vec::new(),
        };
        shell.take_samples();
        shell
    }

    /// A face's index in `faces`.
    pub fn place(&self, face: u32) -> usize {
        self.places[face as usize] as usize
    }

    /// Numbers the shell's half-edges from 0.
    pub fn slot(&self, half_edge: u32) -> usize {
        3 * self.place(half_edge / 3) + half_edge as usize % 3
    }

    /// Spread evenly over the faces, whatever their sizes.
    pub fn sampled_faces(&self) -> impl Iterator<Item = u32> + Clone {
        // An even step would meet only one of the two triangles of each quad.
        let step = (self.faces.len() / COUNTED_FACES) | 1;
        self.faces.iter().copied().step_by(step)
    }

    fn take_samples(&mut self) {
        let step = (self.faces.len() / WEIGHED_FACES) | 1;
        let weigh = |&face: &u32| (face, self.area(face));
        let weighed: Vec<(u32, f64)> = self.faces.iter().step_by(step).map(weigh).collect();
        let total: f64 = weighed.iter().map(|(_, area)| area).sum();
        self.area = total * step as f64;
        let per_sample = total / SAMPLED_FACES as f64;
        let mut owed = 0.5 * per_sample;
        let mut by_size = Vec::new();
        for (face, area) in weighed {
            owed += area;
            if owed >= per_sample && per_sample > 0.0 {
                let draws = (owed / per_sample).floor();
                let share = draws / SAMPLED_FACES as f64;
                owed -= draws * per_sample;
                self.samples.push(Sample { face, share });
                by_size.push((area, share));
            }
        }
        by_size.sort_unstable_by(|(a, _), (b, _)| a.total_cmp(b));
        let mut below = 0.0;
        for (area, share) in by_size {
            below += share;
            if below >= 0.5 {
                // The side of an equilateral triangle of that area.
                self.spacing = (area.max(0.0) * 4.0 / 3.0_f64.sqrt()).sqrt();
                return;
            }
        }
    }

    /// The two half-edges of each edge that has two faces.
    pub fn inner_edges(&self) -> impl Iterator<Item = [u32; 2]> {
        let half_edges = self.faces.iter().flat_map(|&face| sides_of(face));
        half_edges
            .filter_map(|half_edge| Some([half_edge, self.twin(half_edge)?]))
            .filter(|[half_edge, twin]| half_edge < twin)
    }

    pub fn twin(&self, half_edge: u32) -> Option<u32> {
        Some(self.mesh.twins[half_edge as usize]).filter(|&twin| twin != NO_TWIN)
    }

    pub fn is_diagonal(&self, half_edge: u32) -> bool {
        self.mesh.flags[half_edge as usize] & edge_flags::DIAGONAL != 0
    }

    pub fn is_listed(&self, half_edge: u32) -> bool {
        self.mesh.flags[half_edge as usize] & edge_flags::LISTED != 0
    }

    /// The vertex that a half-edge leaves.
    pub fn start(&self, half_edge: u32) -> u32 {
        self.mesh.triangles.as_flattened()[half_edge as usize]
    }

    pub fn end(&self, half_edge: u32) -> u32 {
        self.start(next(half_edge))
    }

    pub fn point(&self, vertex: u32) -> DVec3 {
        self.mesh.positions[vertex as usize]
    }

    pub fn corners(&self, face: u32) -> [DVec3; 3] {
        self.mesh.triangles[face as usize].map(|vertex| self.point(vertex))
    }

    pub fn centre(&self, face: u32) -> DVec3 {
        let [a, b, c] = self.corners(face);
        (a + b + c) / 3.0
    }

    pub fn normal(&self, face: u32) -> DVec3 {
        self.normals[face as usize].as_dvec3()
    }

    pub fn area(&self, face: u32) -> f64 {
        let [a, b, c] = self.corners(face);
        0.5 * (b - a).cross(c - a).dot(self.normal(face))
    }

    /// From the start of a half-edge to its end.
    pub fn along(&self, half_edge: u32) -> DVec3 {
        self.point(self.end(half_edge)) - self.point(self.start(half_edge))
    }

    pub fn length(&self, half_edge: u32) -> f64 {
        self.along(half_edge).length()
    }

    pub fn longest_side(&self, face: u32) -> f64 {
        let [a, b, c] = sides_of(face).map(|side| self.along(side).length_squared());
        a.max(b).max(c).sqrt()
    }

    /// The cosine of the angle between the normals of an edge's faces; 1 if it has only one.
    pub fn bend_cosine(&self, half_edge: u32) -> f64 {
        match self.twin(half_edge) {
            Some(twin) => self.normals[half_edge as usize / 3]
                .dot(self.normals[twin as usize / 3])
                .into(),
            None => 1.0,
        }
    }

    /// That angle, which is positive where the edge is convex.
    pub fn bend(&self, half_edge: u32) -> f64 {
        let Some(twin) = self.twin(half_edge) else {
            return 0.0;
        };
        let axis = self.along(half_edge).normalize_or_zero();
        turn_about(axis, self.normal(half_edge / 3), self.normal(twin / 3))
    }

    /// Whether the two faces of an edge lie in one plane, but for rounding.
    pub fn is_flat(&self, half_edge: u32) -> bool {
        let Some(twin) = self.twin(half_edge) else {
            return false;
        };
        let start = self.point(self.start(half_edge));
        let rise = |side: u32, other: u32| {
            let apex = self.point(self.start(previous(side)));
            (apex - start).dot(self.normal(other / 3)).abs()
        };
        let least_rise = rise(half_edge, twin).min(rise(twin, half_edge));
        least_rise < 2.0 * self.rounding && self.bend_cosine(half_edge) > 0.0
    }

    /// The half-edges that leave the start of `first`, itself included, as far as faces are joined
    /// round that vertex.
    pub fn fan(&self, first: u32) -> impl Iterator<Item = u32> {
        let mut is_going_back = false;
        let step = move |&half_edge: &u32| {
            let mut from = half_edge;
            if !is_going_back {
                if let Some(ahead) = self.twin(previous(half_edge)) {
                    return (ahead != first).then_some(ahead);
                }
                is_going_back = true;
                from = first;
            }
            self.twin(from).map(next)
        };
        std::iter::successors(Some(first), step)
    }
}

/// The angle from one direction to another, as seen along a unit `axis`.
pub(super) fn turn_about(axis: DVec3, from: DVec3, to: DVec3) -> f64 {
    let sine = from.cross(to).dot(axis);
    let cosine = from.dot(to) - from.dot(axis) * to.dot(axis);
    f64::from((sine as f32).atan2(cosine as f32))
}
