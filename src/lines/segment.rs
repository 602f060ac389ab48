//! What every kind of line becomes.

use crate::base::declarations::shared_struct;
use crate::model::unit_space::UnitSpace;
use crate::settings::LineKind;

/// A straight piece of a line, in the coordinates of the model's file.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Segment {
    /// The kind of line.
    pub kind: LineKind,
    /// One end.
    pub a: [f64; 3],
    /// The other end.
    pub b: [f64; 3],
    /// What scales the width at each end, from 0 to 1. It falls where a line fades out.
    #[serde(skip)]
    pub strength: [f32; 2],
}

/// The bits of a device segment's `kind` that hold its [`LineKind`].
pub(crate) const KIND_BITS: u32 = (1 << LEVEL_SHIFT) - 1;
pub(crate) const LEVEL_SHIFT: u32 = 8;

shared_struct! {
    pub(crate) struct End {
        pub position: [f32; 3],
        /// From 0 to 1. It falls where a line fades out.
        pub strength: f32,
        pub normal: [f32; 3],
        /// How far towards the eye its visibility is judged.
        pub lift: f32,
        /// A mesh vertex twice, one and `MOVED`, the two of the mesh edge crossed, or `NONE`.
        /// On the lines of a section, the second is a vertex of the part that is cut.
        pub joint: [u32; 2],
    }
}

shared_struct! {
    /// In unit space.
    pub(crate) struct DeviceSegment as Segment {
        pub ends: [End; 2],
        /// The kind, and above it which of the kind's levels.
        pub kind: u32,
        /// The edge, face or vertex that it came from.
        pub source: u32,
    }
}

impl DeviceSegment {
    pub fn line_kind(&self) -> LineKind {
        LineKind::all()[(self.kind & KIND_BITS) as usize]
    }

    /// Whether it is an edge that was marked, and then turned out to be no line.
    pub fn is_blank(&self) -> bool {
        self.line_kind().is_edge() && self.ends.iter().all(|end| end.strength == 0.0)
    }

    pub fn level(&self) -> u32 {
        self.kind >> LEVEL_SHIFT
    }

    pub fn in_file(&self, space: &UnitSpace) -> Segment {
        let [a, b] = self.ends.map(|end| space.to_file(end.position).into());
        Segment {
            kind: self.line_kind(),
            a,
            b,
            strength: self.ends.map(|end| end.strength),
        }
    }
}
