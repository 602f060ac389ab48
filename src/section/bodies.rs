//! Which solid each face and vertex of a surface belongs to.

use glam::{DVec3, DVec4};

use super::kernels::{TRAIT_OPEN, TRAIT_REVERSED};
use crate::base::error::{Error, Result};
use crate::device::kernels::NONE;
use crate::device::{Buffer, Compute};
use crate::model::mesh::{Mesh, Part, Shell, Solids};
use crate::model::volume::Volume;
use crate::surface::Surface;

/// What a surface was made from.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    /// At rest, if it moves.
    Mesh(&'a Mesh),
    Volume(&'a Volume),
}

pub(super) enum Bodies {
    Shells {
        solids: Solids,
        /// The face of the mesh that each of the surface's is.
        mesh_faces: Vec<u32>,
    },
    /// One solid, whose surface is open where it meets the box with these equations.
    Level { walls: Vec<DVec4> },
}

/// The solids that are left whole.
pub(super) struct Uncut {
    /// For each record the number of its solid, or `NONE`.
    pub solids: Buffer<u32>,
    /// Every number is less.
    pub count: usize,
}

impl Bodies {
    pub fn new(subject: Subject, surface: &Surface) -> Result<Self> {
        Ok(match subject {
            Subject::Mesh(mesh) => Self::Shells {
                solids: Solids::of(mesh),
                mesh_faces: surface.packed()?.mesh_faces(mesh),
            },
            Subject::Volume(volume) => Self::Level {
                walls: walls_of(volume),
            },
        })
    }

    pub fn shell_of(&self, face: u32) -> Shell {
        match self {
            Self::Shells { solids, mesh_faces } => {
                solids.shell_of(mesh_faces[face as usize] as usize)
            }
            Self::Level { .. } => Shell::SOLID,
        }
    }

    pub fn walls(&self) -> Option<&[DVec4]> {
        match self {
            Self::Shells { .. } => None,
            Self::Level { walls } => Some(walls),
        }
    }

    /// `None` if all vertices are of closed solids that face outwards.
    pub fn traits(
        &self,
        cl: &Compute,
        subject: Subject,
        surface: &Surface,
    ) -> Result<Option<Buffer<u32>>> {
        let (Self::Shells { solids, .. }, Subject::Mesh(mesh)) = (self, subject) else {
            return Ok(None);
        };
        let bit_if = |holds: bool, bit: u32| if holds { bit } else { 0 };
        let mut traits = vec![0; mesh.positions.len()];
        for (face, corners) in mesh.triangles.iter().enumerate() {
            let shell = solids.shell_of(face);
            for &vertex in corners {
                traits[vertex as usize] |= bit_if(!shell.is_closed, TRAIT_OPEN)
                    | bit_if(shell.is_reversed, TRAIT_REVERSED);
            }
        }
        if traits.iter().all(|&bits| bits == 0) {
            return Ok(None);
        }
        Ok(Some(upload(cl, surface, &traits, 0)?))
    }

    /// The solids that have a face in a part which matches one of the `patterns`.
    pub fn uncut(
        &self,
        cl: &Compute,
        subject: Subject,
        surface: &Surface,
        patterns: &[String],
    ) -> Result<Option<Uncut>> {
        if patterns.is_empty() {
            return Ok(None);
        }
        let (Self::Shells { solids, .. }, Subject::Mesh(mesh)) = (self, subject) else {
            let reason = "--uncut names parts, and this volume has none; if it holds labels, \
                give --label-map";
            return Err(Error::Settings(reason.into()));
        };
        for pattern in patterns {
            Part::check_pattern(mesh.parts(), pattern)?;
        }
        let is_named = |part: &Part| patterns.iter().any(|pattern| part.matches(pattern));
        let is_named: Vec<bool> = mesh.parts().iter().map(is_named).collect();
        let numbers = uncut_solids(mesh, solids, &is_named);
        Ok(Some(Uncut {
            solids: upload(cl, surface, &numbers, NONE)?,
            count: solids.shell_count() + mesh.parts().len(),
        }))
    }
}

/// For each vertex the number of its solid if that is left whole, or `NONE`. The loose lines of
/// each part count as a solid, after the shells.
fn uncut_solids(mesh: &Mesh, solids: &Solids, is_named: &[bool]) -> Vec<u32> {
    let mut is_uncut = vec![false; solids.shell_count()];
    for face in 0..mesh.triangles.len() {
        is_uncut[solids.shell_of(face).solid as usize] |= is_named[mesh.face_part(face)];
    }
    let mut numbers = vec![NONE; mesh.positions.len()];
    for (face, corners) in mesh.triangles.iter().enumerate() {
        let solid = solids.shell_of(face).solid;
        if is_uncut[solid as usize] {
            for &vertex in corners {
                numbers[vertex as usize] = solid;
            }
        }
    }
    for (line, ends) in mesh.loose_lines.iter().enumerate() {
        let part = mesh.line_part(line);
        for &vertex in ends {
            if is_named[part] && vertex as usize >= mesh.face_vertices {
                numbers[vertex as usize] = (solids.shell_count() + part) as u32;
            }
        }
    }
    numbers
}

/// Gives each record the value of its vertex of the mesh.
fn upload(cl: &Compute, surface: &Surface, values: &[u32], padding: u32) -> Result<Buffer<u32>> {
    let vertices = surface.packed()?.mesh_vertices();
    let mut of_records: Vec<_> = vertices.iter().map(|&it| values[it as usize]).collect();
    of_records.resize(surface.records(), padding);
    cl.buffer_from(&of_records)
}

/// In unit space, and positive among the samples.
fn walls_of(volume: &Volume) -> Vec<DVec4> {
    let space = volume.space();
    let origin = space.to_unit(volume.origin);
    let to_samples = (volume.steps / space.radius).inverse();
    let mut walls = Vec::new();
    for (axis, &size) in volume.sizes.iter().enumerate() {
        let gradient: DVec3 = to_samples.row(axis);
        let first = gradient.extend(-gradient.dot(origin));
        walls.extend([first, (size - 1) as f64 * DVec4::W - first]);
    }
    walls
}
