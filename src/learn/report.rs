//! What training reports, and how a model is judged.

use crate::settings::LineKind;

/// What training did.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct LearnReport {
    /// `skeleton`, `cloth` or `blend shapes`.
    pub method: &'static str,
    /// Training frames that came from the clips.
    pub clip_frames: usize,
    /// Training frames that were sampled within the clips' range.
    pub sampled_frames: usize,
    /// Vertices of faces, with one for each side of a crease.
    pub vertices: usize,
    /// Those of them whose curvature is taken to be constant.
    pub rigid_vertices: usize,
    /// The numbers of the pose that the model reads.
    pub inputs: usize,
    /// Components over all attributes and regions of the mesh.
    pub components: usize,
    /// How it does on frames of the training clips that it has not seen, if any could be
    /// spared.
    pub held_out: Option<Assessment>,
}

/// A model's errors and speed on some frames. The direct estimate never stands in for it here.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Assessment {
    /// The frames that were compared.
    pub frames: usize,
    /// For each kind of line that curvature decides.
    pub misclassified: Vec<Misclassified>,
    /// The median milliseconds of a prediction, with the normals that it needs.
    pub learned_ms: f64,
    /// The same for the direct estimate with the same smoothing.
    pub direct_ms: f64,
    /// The same for the direct estimate without its smoothing.
    pub unsmoothed_ms: f64,
    /// The median milliseconds for posing the mesh.
    pub pose_ms: f64,
}

/// Shares of the faces that have a line by the direct estimate and none by a prediction, or the
/// other way round.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Misclassified {
    /// The kind of line.
    pub kind: LineKind,
    /// By the model.
    pub learned: f64,
    /// By the mean of the training frames, in each vertex's local frame.
    pub mean: f64,
}
