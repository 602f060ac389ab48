//! Decides which faces to turn over, so that each shell is wound consistently and outwards.

use glam::DVec3;
use rayon::prelude::*;

use super::Surface;
use crate::mesh::NO_TWIN;

/// A shell has an inside if its openings, seen from the side that shows most of them, are at most this share of its
/// area. A box without a lid has 0.2 and a hemisphere 0.5.
const MOST_OPEN: f64 = 0.35;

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
    pub fn new(surface: &Surface) -> Self {
        let face_count = surface.faces.len();
        let mut opposed = vec![0u8; face_count];
        for &half_edge in &surface.links.opposed {
            opposed[half_edge as usize / 3] |= 1 << (half_edge % 3);
        }
        let twins = surface.links.twins.as_chunks::<3>().0;
        let mut signs = vec![0i8; face_count];
        let mut faces = Vec::with_capacity(face_count);
        let mut starts = vec![0];
        for seed in 0..face_count {
            if signs[seed] != 0 {
                continue;
            }
            signs[seed] = 1;
            // Breadth first, so that the processor can wait for the memory of several faces at once.
            let mut done = faces.len();
            faces.push(seed as u32);
            while let Some(face) = faces.get(done).map(|&face| face as usize) {
                done += 1;
                for (corner, twin) in twins[face].into_iter().enumerate() {
                    let next = twin as usize / 3;
                    if twin != NO_TWIN && signs[next] == 0 {
                        signs[next] = if opposed[face] >> corner & 1 == 0 { signs[face] } else { -signs[face] };
                        faces.push(next as u32);
                    }
                }
            }
            starts.push(faces.len());
        }
        sort_within_shells(&mut faces, &starts);
        let outward = starts.par_windows(2).map(|at| outward_sign(surface, &faces[at[0]..at[1]], &signs)).collect();
        Self { faces, starts, signs, outward }
    }

    /// The faces of each shell, with the shells in the order of the file.
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.starts.windows(2).map(|at| &self.faces[at[0]..at[1]])
    }

    pub fn backward_faces(&self) -> Vec<u32> {
        let shells = self.iter().zip(&self.outward);
        shells
            .flat_map(|(shell, &sign)| shell.iter().copied().filter(move |&f| self.signs[f as usize] != sign))
            .collect()
    }
}

/// Puts the faces of each shell in the order of the file, in which they are read several times faster.
fn sort_within_shells(faces: &mut [u32], starts: &[usize]) {
    if starts.len() == 2 {
        return faces.iter_mut().zip(0..).for_each(|(face, number)| *face = number);
    }
    let mut shell_of = vec![0u32; faces.len()];
    for (at, shell) in starts.windows(2).zip(0..) {
        faces[at[0]..at[1]].iter().for_each(|&face| shell_of[face as usize] = shell);
    }
    let mut next = starts.to_vec();
    for (shell, face) in shell_of.into_iter().zip(0..) {
        faces[next[shell as usize]] = face;
        next[shell as usize] += 1;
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

/// The side that encloses a positive volume or, for a sheet with no inside, the side that most of the file chose.
fn outward_sign(surface: &Surface, shell: &[u32], signs: &[i8]) -> i8 {
    let corners = |face: u32| surface.faces.triangles[face as usize].map(|v| surface.positions[v as usize]);
    let origin = corners(shell[0])[0];
    let moments = |&face: &u32| {
        let [a, b, c] = corners(face).map(|corner| corner - origin);
        let sign = f64::from(signs[face as usize]);
        let normal = sign * (b - a).cross(c - a);
        let area = normal.length();
        Moments { area, agreement: sign * area, normal, centre: (a + b + c) * (area / 3.0), volume: normal.dot(a) }
    };
    // Fixed chunks, added in order, give the same sum however many threads there are.
    let sum = |chunk: &[u32]| chunk.iter().map(moments).fold(Moments::default(), Moments::plus);
    let chunks: Vec<_> = shell.par_chunks(1 << 14).map(sum).collect();
    let total = chunks.into_iter().fold(Moments::default(), Moments::plus);

    let volume = total.volume - total.normal.dot(total.centre / total.area);
    let has_inside = total.normal.length() <= MOST_OPEN * total.area && volume.abs() > 1e-9 * total.area.powf(1.5);
    let evidence = if has_inside { volume } else { total.agreement };
    if evidence < 0.0 { -1 } else { 1 }
}
