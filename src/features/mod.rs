//! Finds the edges of the shape among those of its triangles.
//!
//! In: a mesh, once, on the host. Out: which edges are sharp or tangent, which lines are drawn beside
//! their vertices, which faces have a shape for curvature lines to show, and the size of each shell.
//!
//! Each shell is judged alone, by the best evidence that it has: a CAD model's faces
//! (`true_faces`), then the file's normals (`stated`), then fitted primitives (`machined`), then
//! how far a bend stands out from its neighbours (`freeform`).
//! The rounded edges of a scan lie among its triangles, and become lines of their own (`scan`).

mod bands;
pub(crate) mod cells;
mod character;
mod faces;
mod facets;
mod freeform;
mod kinds;
mod least_squares;
mod machined;
mod moving;
mod networks;
mod patches;
mod primitive;
mod regions;
mod scan;
mod section;
mod shell;
mod shells;
mod shift;
mod stated;
mod true_faces;

use glam::Vec3;
use rayon::prelude::*;

use self::character::Character;
use self::faces::Faces;
pub(crate) use self::kinds::EdgeKind;
use self::kinds::EdgeKinds;
use self::machined::Machined;
pub(crate) use self::moving::Posed;
use self::patches::Patches;
use self::scan::{Scan, Survey};
use self::shell::Shell;
pub(crate) use self::shells::{Shells, radius_in_clip};
pub(crate) use self::shift::{Role, Shift};
use self::stated::Stated;
use crate::model::mesh::Mesh;

/// What curvature lines have to add on a face.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Finish {
    #[default]
    Shaped,
    /// A fillet or a rounded edge, which its own lines show.
    Rounding,
    /// A plane, cylinder or cone, on which they could only be noise.
    Plain,
}

pub(crate) struct Features {
    /// For each half-edge. Twins agree.
    pub kinds: Vec<EdgeKind>,
    /// For each face.
    pub finishes: Vec<Finish>,
    /// Rails come first.
    pub shifts: Vec<Shift>,
    /// For each shell, whether noise has scattered specks of crease over it.
    pub is_rough: Vec<bool>,
}

/// Those of one shell.
#[derive(Default)]
struct Found {
    lines: Vec<(u32, EdgeKind)>,
    /// For each place of the shell; empty if all are shaped.
    finishes: Vec<Finish>,
    shifts: Vec<Shift>,
    is_rough: bool,
}

impl Features {
    /// `normals` are those of the mesh's faces.
    pub fn find(mesh: &Mesh, normals: &[Vec3], shells: &Shells) -> Self {
        Self::gather(mesh, shells, |shell| {
            Found::on(&Shell::new(shells, shell, mesh, normals))
        })
    }

    fn gather(mesh: &Mesh, shells: &Shells, of_shell: impl Fn(usize) -> Found + Sync) -> Self {
        let each = (0..shells.len()).into_par_iter().with_max_len(1);
        let all: Vec<Found> = each.map(&of_shell).collect();
        let mut features = Self {
            kinds: vec![EdgeKind::Smooth; mesh.twins.len()],
            finishes: vec![Finish::Shaped; mesh.triangles.len()],
            shifts: Vec::new(),
            is_rough: Vec::new(),
        };
        for (shell, found) in all.into_iter().enumerate() {
            for (half_edge, kind) in found.lines {
                features.kinds[half_edge as usize] = kind;
                features.kinds[mesh.twins[half_edge as usize] as usize] = kind;
            }
            for (&face, finish) in shells.faces(shell).iter().zip(found.finishes) {
                features.finishes[face as usize] = finish;
            }
            features.shifts.extend(found.shifts);
            features.is_rough.push(found.is_rough);
        }
        features
            .shifts
            .sort_by_key(|shift| shift.role != Role::Rail);
        features
    }
}

impl Found {
    fn on(shell: &Shell) -> Self {
        let stated = Stated::of(shell);
        match Character::of(shell) {
            Character::Machined => Self::on_machined(shell, &stated),
            character => Self::on_freeform(shell, character, &stated),
        }
    }

    fn on_machined(shell: &Shell, stated: &Stated) -> Self {
        let faces = Faces::of(shell);
        let machined = Machined {
            shell,
            stated,
            faces: &faces,
        };
        let mut kinds = EdgeKinds::new(shell);
        if true_faces::are_known(shell) {
            true_faces::find_edges(shell, &mut kinds);
        } else {
            machined.find_edges(&mut kinds);
        }
        let patches = Patches::of(shell, &kinds);
        let mut finishes = patches.finishes(&faces);
        if true_faces::are_known(shell) {
            true_faces::mark_plain(shell, &mut finishes);
        }
        Self {
            lines: kinds.lines_with_kinds(),
            finishes,
            shifts: bands::find(shell, &kinds, &patches),
            is_rough: false,
        }
    }

    fn on_freeform(shell: &Shell, character: Character, stated: &Stated) -> Self {
        let mut kinds = EdgeKinds::new(shell);
        let is_rough = freeform::find_edges(shell, character, stated, &mut kinds);
        let Some(survey) = Survey::of_made_thing(shell) else {
            return Self {
                lines: kinds.lines_with_kinds(),
                is_rough,
                ..Self::default()
            };
        };
        // What passes for a crease on a rough scan is a ragged piece of a crest.
        let is_ragged = is_rough && !stated.is_believed();
        let clean_lines = if is_ragged { Vec::new() } else { kinds.lines() };
        let scan = Scan::of(shell, &survey, &clean_lines);
        if is_ragged {
            for half_edge in kinds.lines() {
                if scan.finishes[shell.place(half_edge / 3)] != Finish::Shaped {
                    kinds.set(half_edge, EdgeKind::Smooth);
                }
            }
            freeform::drop_specks_of_scan(shell, &mut kinds);
        }
        Self {
            lines: kinds.lines_with_kinds(),
            finishes: scan.finishes,
            shifts: scan.crests,
            is_rough,
        }
    }
}
