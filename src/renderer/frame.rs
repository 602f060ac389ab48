//! What a frame drew and what it cost.

use crate::device::compaction::{Counter, Totals};
use crate::draw::Legend;

/// How much a [`Renderer`](crate::Renderer) measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Profile {
    /// Only what drawing finds out anyway.
    #[default]
    Off,
    /// Times each stage by the devices' own clocks, without waiting for it, and counts the live
    /// slots.
    Stages,
    /// Also counts the fragments of strokes. Where strokes overlap, the picture is then wrong.
    Fragments,
}

/// Figures about a frame. `None` is a figure that was not measured, or that the back end cannot know.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Frame {
    /// Segments of all kinds, hidden ones too.
    pub segments: Option<usize>,
    /// Those of them that are edges of the mesh.
    pub edges: Option<usize>,
    /// Caps written.
    pub caps: Option<usize>,
    /// Fragments that strokes inked.
    pub fragments: Option<u64>,
    /// Milliseconds for each stage that ran.
    pub stages: Vec<(&'static str, f64)>,
    /// Device memory that is there for the lines' sake: the edge list, work space and out-buffers.
    pub line_bytes: u64,
    /// Device memory for positions, triangles and curvature.
    pub surface_bytes: u64,
    /// What the shading's colours mean, if they are a scale.
    pub legend: Option<Legend>,
}

impl Frame {
    /// From the totals of fairing.
    pub(super) fn note_found(&mut self, totals: Totals) {
        self.edges = Some(totals[Counter::FoundEdges]);
        self.segments = Some(totals[Counter::FoundSegments]);
    }

    pub(super) fn note_totals(&mut self, totals: Totals) {
        self.edges = Some(totals[Counter::Edges]);
        self.segments = Some(totals[Counter::Segments]);
        self.caps = Some(totals[Counter::Caps]);
    }
}
