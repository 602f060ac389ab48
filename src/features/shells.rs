//! The separate shells of a mesh: sets of faces that are joined by their edges. Each is judged by
//! its own size, so nothing in a scene changes the lines of anything else.

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use crate::model::mesh::{Mesh, NO_TWIN};

const UNVISITED: u32 = u32::MAX;

/// The faces that a thread takes at a time.
const TASK_FACES: usize = 1 << 14;

/// How many times its size in a clip a thing may be at rest, for that size to be used.
const NEAR_REST_SIZE: Range<f64> = 0.5..2.0;

pub(crate) struct Shells {
    /// Shell by shell, each in the mesh's order.
    faces: Vec<u32>,
    /// Where each shell's faces end.
    ends: Vec<usize>,
    /// For each face, its place among those of its shell.
    places: Vec<u32>,
    bounds: Vec<[DVec3; 2]>,
}

impl Shells {
    pub fn of(mesh: &Mesh) -> Self {
        let (mut places, sizes) = number_shells(mesh);
        let mut starts = Vec::with_capacity(sizes.len());
        let mut total = 0;
        for size in sizes {
            starts.push(total);
            total += size;
        }
        let mut ends = starts.clone();
        let mut faces = vec![0; total];
        for (face, place) in (0..).zip(&mut places) {
            let shell = *place as usize;
            faces[ends[shell]] = face;
            *place = (ends[shell] - starts[shell]) as u32;
            ends[shell] += 1;
        }
        let mut shells = Self {
            faces,
            ends,
            places,
            bounds: Vec::new(),
        };
        shells.bounds = shells.bounds_in(mesh);
        shells
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn faces(&self, shell: usize) -> &[u32] {
        let start = if shell == 0 { 0 } else { self.ends[shell - 1] };
        &self.faces[start..self.ends[shell]]
    }

    pub(super) fn places(&self) -> &[u32] {
        &self.places
    }

    /// The least and greatest corner of a shell's box, in the pose that the shells were found in.
    pub(super) fn bounds(&self, shell: usize) -> [DVec3; 2] {
        self.bounds[shell]
    }

    /// Half the diagonal of each shell's box.
    pub fn radii(&self) -> Vec<f64> {
        self.bounds
            .iter()
            .map(|&bounds| radius_of(bounds))
            .collect()
    }

    /// The same in a clip that has a `typical` pose.
    pub fn radii_in_clip(&self, typical: &Mesh) -> Vec<f64> {
        let choose = |(&at_rest, posed)| radius_in_clip(radius_of(at_rest), radius_of(posed));
        self.bounds
            .iter()
            .zip(self.bounds_in(typical))
            .map(choose)
            .collect()
    }

    fn bounds_in(&self, mesh: &Mesh) -> Vec<[DVec3; 2]> {
        let nothing = || [DVec3::INFINITY, DVec3::NEG_INFINITY];
        let of_face = |&face: &u32| {
            let [a, b, c] =
                mesh.triangles[face as usize].map(|vertex| mesh.positions[vertex as usize]);
            [a.min(b).min(c), a.max(b).max(c)]
        };
        let both = |a: [DVec3; 2], b: [DVec3; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        let of_shell = |shell: usize| {
            let faces = self.faces(shell).par_iter().with_min_len(TASK_FACES);
            faces.map(of_face).reduce(nothing, both)
        };
        (0..self.len()).into_par_iter().map(of_shell).collect()
    }
}

fn radius_of([low, high]: [DVec3; 2]) -> f64 {
    0.5 * low.distance(high)
}

/// The size at rest gives every clip the same smoothing, unless the clip changes it a great deal.
pub(crate) fn radius_in_clip(at_rest: f64, posed: f64) -> f64 {
    if NEAR_REST_SIZE.contains(&(at_rest / posed)) {
        at_rest
    } else {
        posed
    }
}

/// The shell of each face, and the size of each shell.
fn number_shells(mesh: &Mesh) -> (Vec<u32>, Vec<usize>) {
    let mut shells = vec![UNVISITED; mesh.triangles.len()];
    let mut sizes = Vec::new();
    let mut waiting = Vec::new();
    for first in 0..shells.len() {
        if shells[first] != UNVISITED {
            continue;
        }
        let shell = sizes.len() as u32;
        let mut size = 0;
        shells[first] = shell;
        waiting.push(first as u32);
        while let Some(face) = waiting.pop() {
            size += 1;
            for &twin in &mesh.twins[3 * face as usize..][..3] {
                if twin != NO_TWIN && shells[twin as usize / 3] == UNVISITED {
                    shells[twin as usize / 3] = shell;
                    waiting.push(twin / 3);
                }
            }
        }
        sizes.push(size);
    }
    (shells, sizes)
}
