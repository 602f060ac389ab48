//! All that moves a mesh: a rig, the vertices' terms, and clips.

use glam::{DMat4, DVec3};

use super::Clip;
use super::rig::{Handle, Pose, Rig};
use crate::base::limits;
use crate::base::random::Random;
use crate::model::mesh::{Fault, Mesh, Placement, Term, Terms};
use crate::model::unit_space::UnitSpace;

#[derive(Clone, Debug, Default)]
pub(crate) struct Moves {
    pub rig: Rig,
    pub terms: Terms,
    pub clips: Vec<Clip>,
}

/// From coordinates that suit single precision to those of `space`'s file.
pub(crate) fn from_unit(space: UnitSpace) -> DMat4 {
    DMat4::from_translation(space.centre) * DMat4::from_scale(DVec3::splat(space.radius))
}

impl Moves {
    fn standing(mesh: &Mesh) -> Self {
        let (space, mut moves) = (UnitSpace::round(mesh.bounds()), Self::default());
        moves.rig.handles.push(Handle::fixed(from_unit(space)));
        mesh.positions.iter().for_each(|&point| {
            moves
                .terms
                .push([Term::new(0, space.to_unit(point).extend(1.0))])
        });
        moves
    }

    pub fn pose(&self, clip: usize, time: f64) -> Pose {
        self.clips[clip].pose(&self.rig.rest, time)
    }

    /// For each vertex, two random mixtures of its displacements through all clips, each about as long as a typical
    /// one. Vertices that part at any time differ in them.
    pub fn drifts(&self) -> Result<Vec<[DVec3; 2]>, Fault> {
        let rest = self.rig.placements(&self.rig.rest);
        let mut mixtures = [0; 2].map(|_| {
            vec![
                Placement {
                    matrix: DMat4::ZERO,
                    skip: 0
                };
                rest.len()
            ]
        });
        let (mut random, mut poses) = (Random(1), 0.0_f64);
        let each = (self.rig.nodes.len() + rest.len() + self.rig.rest.dials.len())
            .saturating_mul(self.clips.len());
        Fault::check_limit(
            each as u64,
            limits::MOTION_TERMS,
            "pairs of a clip and a node, joint or morph target",
        )?;
        for clip in &self.clips {
            for time in clip.telling_times((4_000_000 / each.max(1)).clamp(2, 1000)) {
                let placements = self.rig.placements(&clip.pose(&self.rig.rest, time));
                for mixture in &mut mixtures {
                    let share = random.signed();
                    for ((sum, now), rest) in mixture.iter_mut().zip(&placements).zip(&rest) {
                        sum.matrix += (now.matrix - rest.matrix) * share;
                    }
                }
                poses += 1.0;
            }
        }
        let [first, second] = mixtures.map(|mixture| self.terms.positions(&mixture));
        let scale = (3.0 / poses.max(1.0)).sqrt();
        let drifts: Vec<_> = first
            .into_iter()
            .zip(second)
            .map(|(a, b)| [scale * a, scale * b])
            .collect();
        if drifts
            .as_flattened()
            .iter()
            .all(|drift| drift.abs().cmple(DVec3::splat(limits::COORDINATE)).all())
        {
            return Ok(drifts);
        }
        Err(Fault::new(
            "it takes a vertex past the limit for a coordinate",
        ))
    }

    /// Keeps the terms of the vertices that the clean-up kept.
    pub fn for_cleaned(mut self, mesh: &Mesh) -> Self {
        let mut terms = Terms::default();
        for source in (0..mesh.positions.len()).filter_map(|vertex| mesh.source_vertex(vertex)) {
            terms.push(self.terms.of(source).iter().copied());
        }
        self.terms = terms;
        self
    }

    /// The moves of the scene that [`Mesh::combine`] makes of `meshes`, if any of them has some.
    pub fn combine(meshes: &[Mesh], mut each: Vec<Option<Self>>) -> Option<Self> {
        if each.len() == 1 || each.iter().all(Option::is_none) {
            return each.pop().flatten();
        }
        let (mut scene, mut parts) = (Self::default(), Vec::new());
        for (mesh, moves) in meshes.iter().zip(each) {
            let Self {
                rig,
                terms,
                mut clips,
            } = moves.unwrap_or_else(|| Self::standing(mesh));
            clips
                .iter_mut()
                .for_each(|clip| clip.shift(scene.rig.nodes.len(), scene.rig.rest.dials.len()));
            parts.push((mesh.face_vertices, scene.rig.handles.len() as u32, terms));
            scene.clips.extend(clips);
            scene.rig.append(rig);
        }
        for loose in [false, true] {
            for &(own, first, ref terms) in &parts {
                for vertex in if loose { own..terms.vertices() } else { 0..own } {
                    scene.terms.push(terms.of(vertex).iter().map(|&term| Term {
                        handle: first + term.handle,
                        ..term
                    }));
                }
            }
        }
        Some(scene)
    }
}
