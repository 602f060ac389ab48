//! Merges the triangles of a shell that lie in one plane.

use std::ops::Range;

use glam::DVec3;

use super::shell::{Shell, sides_of};

const NO_FACET: u32 = u32::MAX;

/// The faces of a facet lean from its first by at most this, in radians, beside what rounding
/// explains. So many small bends do not add up to a large one.
const MOST_LEAN: f64 = 0.005;

/// The cosine of 40 degrees. No program divides a curve more coarsely, so an octagon is a prism.
pub(super) const LEAST_STEP_COSINE: f64 = 0.766;

pub(super) struct Facet {
    pub area: f64,
    /// Its longest edge.
    pub length: f64,
    pub normal: DVec3,
    pub centre: DVec3,
    faces: Range<u32>,
}

pub(super) struct Facets {
    /// Those with the largest triangles come first.
    pub all: Vec<Facet>,
    /// Facet by facet.
    faces: Vec<u32>,
    /// For each place of the shell.
    facet_at: Vec<u32>,
}

impl Facets {
    pub fn of(shell: &Shell) -> Self {
        let areas: Vec<f64> = shell.faces.iter().map(|&face| shell.area(face)).collect();
        // A large triangle has the most exact normal.
        let key = |(place, &area): (usize, &f64)| {
            let share = (area / shell.radius.powi(2)).max(0.0) as f32;
            u64::from(!share.to_bits()) << u32::BITS | place as u64
        };
        let mut by_size: Vec<u64> = areas.iter().enumerate().map(key).collect();
        by_size.sort_unstable();
        let mut facets = Self {
            all: Vec::new(),
            faces: Vec::with_capacity(areas.len()),
            facet_at: vec![NO_FACET; areas.len()],
        };
        for key in by_size {
            let place = key as u32 as usize;
            if facets.facet_at[place] == NO_FACET {
                facets.flood(shell, &areas, shell.faces[place]);
            }
        }
        facets
    }

    fn flood(&mut self, shell: &Shell, areas: &[f64], first: u32) {
        let index = self.all.len() as u32;
        let start = self.faces.len();
        let normal = shell.normal(first);
        let mut area = 0.0;
        let mut squared_length = 0.0_f64;
        let mut moment = DVec3::ZERO;
        self.facet_at[shell.place(first)] = index;
        self.faces.push(first);
        let mut done = start;
        while let Some(&face) = self.faces.get(done) {
            done += 1;
            area += areas[shell.place(face)];
            moment += areas[shell.place(face)] * shell.centre(face);
            for side in sides_of(face) {
                squared_length = squared_length.max(shell.along(side).length_squared());
                let Some(twin) = shell.twin(side) else {
                    continue;
                };
                let place = shell.place(twin / 3);
                if self.facet_at[place] != NO_FACET || !shell.is_flat(side) {
                    continue;
                }
                let lean = normal.cross(shell.normal(twin / 3)).length();
                if (lean - MOST_LEAN) * areas[place] < shell.rounding * shell.length(side) {
                    self.facet_at[place] = index;
                    self.faces.push(twin / 3);
                }
            }
        }
        self.all.push(Facet {
            area,
            length: squared_length.sqrt(),
            normal,
            centre: if area > 0.0 {
                moment / area
            } else {
                shell.centre(first)
            },
            faces: start as u32..done as u32,
        });
    }

    pub fn of_face(&self, shell: &Shell, face: u32) -> usize {
        self.facet_at[shell.place(face)] as usize
    }

    /// Whether two facets could be neighbouring steps of a curve.
    pub fn is_smooth_step(&self, one: usize, other: usize) -> bool {
        self.all[one].normal.dot(self.all[other].normal) > LEAST_STEP_COSINE
    }

    pub fn faces(&self, facet: usize) -> &[u32] {
        let Range { start, end } = self.all[facet].faces;
        &self.faces[start as usize..end as usize]
    }

    /// The vertices of a facet's faces, with repeats.
    pub fn vertices<'a>(&'a self, shell: &'a Shell, facet: usize) -> impl Iterator<Item = u32> {
        let faces = self.faces(facet).iter();
        faces.flat_map(|&face| shell.mesh.triangles[face as usize])
    }

    /// The facets across a facet's edges, with repeats.
    pub fn neighbours<'a>(&'a self, shell: &'a Shell, facet: usize) -> impl Iterator<Item = usize> {
        let sides = self.faces(facet).iter().flat_map(|&face| sides_of(face));
        sides
            .filter_map(|side| shell.twin(side))
            .map(|twin| self.of_face(shell, twin / 3))
            .filter(move |&other| other != facet)
    }
}
