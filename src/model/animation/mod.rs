//! A model with the clips that move it.
//!
//! In: a mesh at rest, and the [`Moves`] that a reader made of its skins, morph targets or frames.
//! Out: the [`Pose`] at any time of a clip, and the vertices in that pose.
//!
//! Every kind of animation becomes the same sum of matrices times terms, so one kernel poses them
//! all, and subdivision needs to know none of them.
//!
//! | word | meaning |
//! | --- | --- |
//! | node | a joint, or anything else with a transform that a clip can drive |
//! | weight | how much of a morph target, or of a frame of a sequence, a pose has |
//! | handle | a matrix that moves vertices: a node's, times a weight if it has one |
//! | term | what a vertex multiplies by one handle |

mod clip;
mod drifts;
mod extent;
mod moves;
mod rig;
mod track;

use std::sync::{Arc, OnceLock};

use glam::{DMat4, DVec3};

pub use self::clip::Clip;
pub(crate) use self::moves::Moves;
pub(crate) use self::rig::{Handle, Local, Node, Pose, Rig, unit_rotation};
pub(crate) use self::track::{Interpolation, Target, Track};
use crate::base::error::{Error, Result};
use crate::model::mesh::{Mesh, Term, Terms};

/// A mesh and its clips. A model that does not move has none.
#[derive(Clone, Debug)]
pub struct Animation {
    rest: Arc<Mesh>,
    /// With the terms of the mesh as it was read, or as its parts were selected. A subdivided
    /// surface stays within that mesh's hull.
    pub(crate) moves: Arc<Moves>,
    subdivided_terms: Option<Arc<Terms>>,
    pub(crate) subdivision: Subdivision,
    /// For each clip, once it has been asked for.
    extents: Arc<[OnceLock<Vec<[f64; 3]>>]>,
}

/// How a mesh has been subdivided since it was read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Subdivision {
    pub levels: u32,
    /// That of the last level, in degrees.
    pub crease_angle: f32,
}

impl From<Mesh> for Animation {
    /// A model with no clips.
    fn from(mesh: Mesh) -> Self {
        Self::new(mesh, Moves::default())
    }
}

impl Animation {
    pub(crate) fn new(rest: Mesh, moves: Moves) -> Self {
        let extents = moves.clips.iter().map(|_| OnceLock::new()).collect();
        Self {
            rest: rest.into(),
            moves: moves.into(),
            subdivided_terms: None,
            subdivision: Subdivision::default(),
            extents,
        }
    }

    /// The clips of every input, in order.
    pub fn clips(&self) -> &[Clip] {
        &self.moves.clips
    }

    /// The mesh as it is stored: a glTF file's default pose, or the first frame of a sequence.
    pub fn rest(&self) -> &Arc<Mesh> {
        &self.rest
    }

    /// Like [`Mesh::subdivided`], with weights, morph targets and frames carried along. Every pose
    /// of the result is the subdivided pose of the original, with the edges that are sharp at rest
    /// kept sharp.
    ///
    /// # Errors
    /// As for [`Mesh::subdivided`].
    pub fn subdivided(&self, levels: u32, crease_angle_degrees: f32) -> Result<Animation> {
        if levels == 0 {
            return Ok(self.clone());
        }
        let terms = (!self.clips().is_empty()).then(|| self.terms());
        let (rest, terms) = self
            .rest
            .subdivided_with(levels, crease_angle_degrees, terms)?;
        Ok(Self {
            rest: rest.into(),
            subdivided_terms: terms.map(Arc::new),
            subdivision: Subdivision {
                levels: self.subdivision.levels + levels,
                crease_angle: crease_angle_degrees,
            },
            ..self.clone()
        })
    }

    /// Like [`Mesh::select`], with the clips carried along.
    ///
    /// # Errors
    /// As for [`Mesh::select`].
    pub fn select(&self, only: &[String], hide: &[String]) -> Result<Animation> {
        self.select_parts(&self.rest.find_parts(only, hide)?)
    }

    /// Like [`Mesh::select_parts`], with the clips carried along.
    ///
    /// # Errors
    /// As for [`Mesh::select_parts`].
    pub fn select_parts(&self, indices: &[usize]) -> Result<Animation> {
        let subset = self.rest.subset(indices)?;
        if subset.mesh.parts().len() == self.rest.parts().len() {
            return Ok(self.clone());
        }
        let mut moves = Moves::default();
        if !self.clips().is_empty() {
            moves.rig = self.moves.rig.clone();
            moves.clips = self.moves.clips.clone();
            moves.terms = self.terms().of_vertices(&subset.old_vertices);
        }
        Ok(Self {
            subdivision: self.subdivision,
            ..Self::new(subset.mesh, moves)
        })
    }

    /// Like [`Mesh::exploded`], with the clips carried along. Each piece keeps the shift that it
    /// has at rest.
    ///
    /// # Errors
    /// As for [`Mesh::exploded`].
    pub fn exploded(&self, factor: f64) -> Result<Animation> {
        let explosion = self.rest.explosion(factor)?;
        let mut moves = Moves::default();
        if !self.clips().is_empty() {
            moves.rig = self.moves.rig.clone();
            moves.clips = self.moves.clips.clone();
            let handle = moves.rig.handles.len();
            moves.rig.handles.push(Handle::fixed(DMat4::IDENTITY));
            for (&old, shift) in explosion.apart.old_vertices.iter().zip(&explosion.shifts) {
                let terms = self.terms().of(old as usize).iter().copied();
                moves
                    .terms
                    .push(terms.chain([Term::new(handle, shift.extend(0.0))]));
            }
        }
        Ok(Self {
            subdivision: self.subdivision,
            ..Self::new(explosion.apart.mesh, moves)
        })
    }

    /// A few thousand points whose hull holds the model all through a clip, or at rest if there is
    /// no such clip.
    pub fn extent(&self, clip: usize) -> Vec<[f64; 3]> {
        match self.extents.get(clip) {
            Some(extent) => extent
                .get_or_init(|| extent::of_clip(&self.moves, clip))
                .clone(),
            None => extent::of_still(&self.rest.positions),
        }
    }

    pub(crate) fn clip(&self, clip: usize) -> Result<&Clip> {
        self.clips().get(clip).ok_or_else(|| {
            let count = self.clips().len();
            Error::Settings(format!(
                "there is no clip {clip}; the model has {count}, counted from 0"
            ))
        })
    }

    /// The terms of the vertices of [`Self::rest`].
    pub(crate) fn terms(&self) -> &Terms {
        self.subdivided_terms
            .as_deref()
            .unwrap_or(&self.moves.terms)
    }

    /// A pose computed on the host, for preparing a clip and for drawing without OpenCL.
    pub(crate) fn positions(&self, pose: &Pose) -> Vec<DVec3> {
        self.terms().positions(&self.moves.rig.placements(pose))
    }
}
