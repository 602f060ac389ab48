//! The pieces into which its lines cut a machined shell, and which of them have a shape left to show.

use rustc_hash::FxHashMap;

use super::Finish;
use super::faces::{Face, Faces};
use super::kinds::{EdgeKind, EdgeKinds};
use super::shell::{Shell, sides_of};

const NO_PATCH: u32 = u32::MAX;

/// A patch is plain if this share of it is one plane, cylinder or cone.
const PLAIN_SHARE: f64 = 0.8;

/// Curvature needs vertices away from the border. With fewer triangles than this to an edge of the
/// border there are hardly any.
const LEAST_FACES_TO_BORDER: f64 = 1.5;

/// A fillet has tangent edges along this share of its border, and is narrower than this share of
/// the shell's radius.
const FILLET_TANGENTS: f64 = 0.3;
const WIDEST_FILLET: f64 = 0.25;

#[derive(Clone, Copy, Default)]
pub(super) struct Patch {
    pub area: f64,
    pub perimeter: f64,
    tangent_length: f64,
    faces: usize,
    border_edges: usize,
}

impl Patch {
    /// As if it were a long strip.
    pub fn width(&self) -> f64 {
        2.0 * self.area / self.perimeter
    }
}

pub(super) struct Patches<'a> {
    shell: &'a Shell<'a>,
    pub all: Vec<Patch>,
    /// For each place of the shell.
    patch_at: Vec<u32>,
}

impl<'a> Patches<'a> {
    pub fn of(shell: &'a Shell<'a>, kinds: &EdgeKinds) -> Self {
        let mut patches = Self {
            shell,
            all: Vec::new(),
            patch_at: vec![NO_PATCH; shell.faces.len()],
        };
        for (place, &face) in shell.faces.iter().enumerate() {
            if patches.patch_at[place] == NO_PATCH {
                patches.flood(kinds, face);
            }
        }
        patches
    }

    fn flood(&mut self, kinds: &EdgeKinds, first: u32) {
        let shell = self.shell;
        let index = self.all.len() as u32;
        let mut patch = Patch::default();
        let mut waiting = vec![first];
        self.patch_at[shell.place(first)] = index;
        while let Some(face) = waiting.pop() {
            patch.area += shell.area(face);
            patch.faces += 1;
            for side in sides_of(face) {
                if kinds.is_border(side) {
                    patch.perimeter += shell.length(side);
                    patch.border_edges += 1;
                    if kinds.get(side) == EdgeKind::Tangent {
                        patch.tangent_length += shell.length(side);
                    }
                } else if let Some(twin) = shell.twin(side)
                    && self.patch_at[shell.place(twin / 3)] == NO_PATCH
                {
                    self.patch_at[shell.place(twin / 3)] = index;
                    waiting.push(twin / 3);
                }
            }
        }
        self.all.push(patch);
    }

    /// That of a half-edge's triangle.
    pub fn at(&self, half_edge: u32) -> usize {
        self.patch_at[self.shell.place(half_edge / 3)] as usize
    }

    /// For each place of the shell.
    pub fn finishes(&self, faces: &Faces) -> Vec<Finish> {
        let shell = self.shell;
        let mut plain_areas: FxHashMap<(usize, Face), f64> = FxHashMap::default();
        for &face in shell.faces {
            if faces.is_plain_at(3 * face) {
                let key = (self.at(3 * face), faces.at(3 * face));
                *plain_areas.entry(key).or_default() += shell.area(face);
            }
        }
        let mut finishes: Vec<Finish> = self.all.iter().map(|patch| self.finish(patch)).collect();
        for ((patch, _), area) in plain_areas {
            if area > PLAIN_SHARE * self.all[patch].area {
                finishes[patch] = Finish::Plain;
            }
        }
        let of_place = |&patch: &u32| finishes[patch as usize];
        self.patch_at.iter().map(of_place).collect()
    }

    fn finish(&self, patch: &Patch) -> Finish {
        let is_fillet = patch.tangent_length > FILLET_TANGENTS * patch.perimeter
            && patch.width() < WIDEST_FILLET * self.shell.radius;
        if (patch.faces as f64) < LEAST_FACES_TO_BORDER * patch.border_edges as f64 {
            Finish::Plain
        } else if is_fillet {
            Finish::Rounding
        } else {
            Finish::Shaped
        }
    }
}
