//! Decides which faces to turn over, so that each shell is wound consistently and outwards.

use glam::DVec3;
use rayon::prelude::*;

use super::draft::Draft;
use crate::model::mesh::edges::NO_TWIN;

/// A shell has an inside if its openings, seen from the side that shows most of them, are at most
/// this share of its area. A box without a lid has 0.2 and a hemisphere 0.5.
const MOST_OPEN: f64 = 0.35;

/// A shell is flat if its volume is less than this share of the cube on its area.
const LEAST_VOLUME: f64 = 1e-9;

/// Faces whose moments one task adds up. Fixed chunks, added in order, give the same sum however
/// many threads there are.
const CHUNK: usize = 1 << 14;

/// The pieces of a surface that hang together across edges of two faces.
pub(super) struct Shells {
    /// All faces, shell by shell.
    faces: Vec<u32>,
    /// Where each shell starts in `faces`, and where the last ends.
    starts: Vec<usize>,
    /// For each face, 1 if it is wound like the first face of its shell, and -1 if not.
    signs: Vec<i8>,
    /// For each shell, the sign of the faces that point outwards.
    outward: Vec<i8>,
}

impl Shells {
    pub fn new(draft: &Draft) -> Self {
        let Forest {
            parents: mut shell_of,
            mut signs,
        } = Forest::new(draft);
        // A parent comes before its children, so one pass can put the number of its shell in each
        // face's place.
        let mut starts = vec![0, 0];
        for face in 0..shell_of.len() {
            let parent = shell_of[face] as usize;
            if parent == face {
                shell_of[face] = starts.len() as u32 - 2;
                starts.push(0);
            } else {
                shell_of[face] = shell_of[parent];
                signs[face] *= signs[parent];
            }
            starts[shell_of[face] as usize + 2] += 1;
        }
        // Counts sit two places up, so that filling the shells leaves their starts in the right
        // place.
        for shell in 1..starts.len() {
            starts[shell] += starts[shell - 1];
        }
        let mut faces = vec![0; shell_of.len()];
        for (shell, face) in shell_of.into_iter().zip(0..) {
            let next = &mut starts[shell as usize + 1];
            faces[*next] = face;
            *next += 1;
        }
        starts.pop();
        let outward = starts
            .par_windows(2)
            .map(|range| outward_sign(draft, &faces[range[0]..range[1]], &signs))
            .collect();
        Self {
            faces,
            starts,
            signs,
            outward,
        }
    }

    /// The faces of each shell, with the shells in the order of the file.
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.starts
            .windows(2)
            .map(|range| &self.faces[range[0]..range[1]])
    }

    pub fn backward_faces(&self) -> Vec<u32> {
        let mut backward = Vec::new();
        for (shell, &outward) in self.iter().zip(&self.outward) {
            backward.extend(
                shell
                    .iter()
                    .filter(|&&face| self.signs[face as usize] != outward),
            );
        }
        backward
    }
}

/// A union-find of faces. Unlike a walk over the surface it reads them in order, which keeps large
/// meshes fast.
struct Forest {
    /// An earlier face of the same shell, or the face itself if it is the first.
    parents: Vec<u32>,
    /// For each face, 1 if it is wound like its parent, and -1 if not.
    signs: Vec<i8>,
}

impl Forest {
    fn new(draft: &Draft) -> Self {
        let count = draft.faces.len();
        // A bit for each side of each face.
        let mut opposed = vec![0u8; count];
        for &half_edge in &draft.links.opposed {
            opposed[half_edge as usize / 3] |= 1 << (half_edge % 3);
        }
        let mut forest = Self {
            parents: (0..count as u32).collect(),
            signs: vec![1; count],
        };
        for (face, twins) in draft.links.twins.chunks_exact(3).enumerate() {
            for (side, &twin) in twins.iter().enumerate() {
                let neighbour = twin as usize / 3;
                if twin != NO_TWIN && neighbour < face {
                    let is_opposed = opposed[face] >> side & 1 == 1;
                    forest.join(face, neighbour, if is_opposed { -1 } else { 1 });
                }
            }
        }
        forest
    }

    /// `sign` is that of `a` against `b`.
    fn join(&mut self, a: usize, b: usize, sign: i8) {
        let (a_root, a_sign) = self.root(a);
        let (b_root, b_sign) = self.root(b);
        if a_root != b_root {
            let later = a_root.max(b_root);
            self.parents[later] = a_root.min(b_root) as u32;
            self.signs[later] = a_sign * b_sign * sign;
        }
    }

    /// The first face of the shell, and the sign of `face` against it. Halves the path on the way.
    fn root(&mut self, mut face: usize) -> (usize, i8) {
        let mut sign = 1;
        while self.parents[face] as usize != face {
            let parent = self.parents[face] as usize;
            self.parents[face] = self.parents[parent];
            self.signs[face] *= self.signs[parent];
            sign *= self.signs[face];
            face = self.parents[face] as usize;
        }
        (face, sign)
    }
}

/// Sums over faces. Every area is doubled, which no ratio or sign notices.
#[derive(Clone, Copy, Default)]
struct Moments {
    area: f64,
    /// Area that agrees with the first face, less area that does not.
    agreement: f64,
    normal: DVec3,
    centre: DVec3,
    volume: f64,
}

impl Moments {
    fn of_face([a, b, c]: [DVec3; 3], sign: i8) -> Self {
        let sign = f64::from(sign);
        let normal = sign * (b - a).cross(c - a);
        let area = normal.length();
        Self {
            area,
            agreement: sign * area,
            normal,
            centre: (a + b + c) * (area / 3.0),
            volume: normal.dot(a),
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            area: self.area + other.area,
            agreement: self.agreement + other.agreement,
            normal: self.normal + other.normal,
            centre: self.centre + other.centre,
            volume: self.volume + other.volume,
        }
    }
}

/// The side that encloses a positive volume or, for a sheet with no inside, the side that most of
/// the file chose.
fn outward_sign(draft: &Draft, shell: &[u32], signs: &[i8]) -> i8 {
    let [origin, ..] = draft.corners(shell[0] as usize);
    let sum_of = |chunk: &[u32]| {
        let mut sum = Moments::default();
        for &face in chunk {
            let [a, b, c] = draft.corners(face as usize);
            let corners = [a - origin, b - origin, c - origin];
            sum = sum.plus(Moments::of_face(corners, signs[face as usize]));
        }
        sum
    };
    let sums: Vec<_> = shell.par_chunks(CHUNK).map(sum_of).collect();
    let total = sums.into_iter().fold(Moments::default(), Moments::plus);

    // Measured from the shell's centre, so that its openings matter least.
    let volume = total.volume - total.normal.dot(total.centre / total.area);
    let has_inside = total.normal.length() <= MOST_OPEN * total.area
        && volume.abs() > LEAST_VOLUME * total.area.powf(1.5);
    let evidence = if has_inside { volume } else { total.agreement };
    if evidence < 0.0 { -1 } else { 1 }
}
