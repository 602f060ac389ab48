//! The features of a mesh that moves. They are decided once for a clip, so that no line flickers.

use glam::{DVec3, Vec3};

use super::character::Character;
use super::shell::{Shell, previous, sides_of, turn_about};
use super::shells::Shells;
use super::stated::Stated;
use super::{EdgeKind, Features, Found};
use crate::model::mesh::Mesh;

/// A shell deforms if one of its bends changes by this many radians.
const LEAST_CHANGE: f64 = 0.02;

/// A mesh in one pose, with the normals of its faces.
#[derive(Clone, Copy)]
pub(crate) struct Posed<'a> {
    pub mesh: &'a Mesh,
    pub normals: &'a [Vec3],
}

impl Features {
    /// Shells are judged at `rest`, where the file's normals hold. `typical` is a pose of the clip,
    /// and `others` are the positions in some more.
    pub fn of_clip(
        rest: Posed,
        typical: Posed,
        others: impl Iterator<Item = Vec<DVec3>>,
        shells: &Shells,
    ) -> Self {
        let at_rest = |shell: usize| Shell::new(shells, shell, rest.mesh, rest.normals);
        let at_rest: Vec<Shell> = (0..shells.len()).map(at_rest).collect();
        let mut deforms = vec![false; shells.len()];
        for positions in others {
            for (deforms, shell) in deforms.iter_mut().zip(&at_rest) {
                *deforms = *deforms || is_deformed(shell, &positions);
            }
            if !deforms.contains(&false) {
                break;
            }
        }
        Self::gather(rest.mesh, shells, |shell| {
            let mut found = Found::on(&at_rest[shell]);
            if deforms[shell] {
                // A flag is flat at rest.
                found.finishes.clear();
                if !Stated::of(&at_rest[shell]).is_believed() {
                    let posed = Shell::new(shells, shell, typical.mesh, typical.normals);
                    found.lines.extend(folds(&posed));
                }
            }
            found
        })
    }
}

fn is_deformed(shell: &Shell, positions: &[DVec3]) -> bool {
    let bends_differently = |half_edge: u32| {
        let Some(twin) = shell.twin(half_edge) else {
            return false;
        };
        let corners = [half_edge, twin, previous(half_edge), previous(twin)];
        let [start, end, left, right] = corners.map(|side| positions[shell.start(side) as usize]);
        let along = (end - start).normalize_or_zero();
        let own = along.cross(left - start).normalize_or_zero();
        let other = (right - start).cross(along).normalize_or_zero();
        // A mirrored or vanished node is as rigid as any.
        let bend = turn_about(along, own, other).abs();
        own != DVec3::ZERO && (bend - shell.bend(half_edge).abs()).abs() > LEAST_CHANGE
    };
    shell
        .sampled_faces()
        .flat_map(sides_of)
        .any(bends_differently)
}

/// The sharp edges of a shell that is folded like paper.
fn folds(shell: &Shell) -> Vec<(u32, EdgeKind)> {
    if Character::of(shell) != Character::Machined {
        return Vec::new();
    }
    let mut lines = Found::on(shell).lines;
    lines.retain(|&(_, kind)| kind == EdgeKind::Sharp);
    lines
}
