//! A short summary of each vertex's motion, by which the clean-up knows what it may weld.

use glam::DVec3;

use super::moves::Moves;
use crate::base::limits;
use crate::base::random::Random;
use crate::model::fault::Fault;
use crate::model::mesh::Placement;

/// Nodes, handles and weights that may be posed, which decides how many poses are looked at.
const EFFORT: usize = 4_000_000;

/// The fewest and the most keys of a clip, and as many even times, that are looked at.
const FEWEST_TIMES: usize = 2;
const MOST_TIMES: usize = 1000;

impl Moves {
    /// For each vertex, two random mixtures of its displacements through all clips, each about as
    /// long as a typical one. Vertices that separate at any time differ in them.
    pub fn drifts(&self) -> Result<Vec<[DVec3; 2]>, Fault> {
        let rig = &self.rig;
        let rig_size = rig.nodes.len() + rig.handles.len() + rig.rest.weights.len();
        let effort_per_time = rig_size.saturating_mul(self.clips.len());
        let what = "pairs of a clip and a node, joint or morph target";
        Fault::check_limit(effort_per_time as u64, limits::MOTION_TERMS, what)?;
        let times = (EFFORT / effort_per_time.max(1)).clamp(FEWEST_TIMES, MOST_TIMES);

        let (mixtures, poses) = self.mix_poses(times);
        let [first, second] = mixtures.map(|mixture| self.terms.positions(&mixture));
        // A weight from -1 to 1 has a variance of a third.
        let scale = (3.0 / poses.max(1) as f64).sqrt();
        let pairs = first.into_iter().zip(second);
        let drifts: Vec<_> = pairs.map(|(a, b)| [scale * a, scale * b]).collect();

        let is_in_range = |drift: &DVec3| drift.abs().cmple(DVec3::splat(limits::COORDINATE)).all();
        if !drifts.as_flattened().iter().all(is_in_range) {
            return Err(Fault::new(
                "it takes a vertex past the limit for a coordinate",
            ));
        }
        Ok(drifts)
    }

    /// Two randomly weighted sums of how far the handles are from rest, and the number of poses in
    /// them. Posing is linear, so mixing handles is as good as mixing vertices, and far cheaper.
    fn mix_poses(&self, times: usize) -> ([Vec<Placement>; 2], usize) {
        let at_rest = self.rig.placements(&self.rig.rest);
        let mut mixtures = [(); 2].map(|()| vec![Placement::ZERO; at_rest.len()]);
        let mut random = Random(1);
        let mut poses = 0;
        for clip in &self.clips {
            for time in clip.sample_times(times) {
                let placements = self.rig.placements(&clip.pose(&self.rig.rest, time));
                for mixture in &mut mixtures {
                    let weight = random.signed();
                    for (handle, sum) in mixture.iter_mut().enumerate() {
                        sum.matrix += (placements[handle].matrix - at_rest[handle].matrix) * weight;
                    }
                }
                poses += 1;
            }
        }
        (mixtures, poses)
    }
}
