//! What every kind of line becomes.

use bytemuck::{Pod, Zeroable};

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

/// Mirrors `End` in kernels/segment.cl, which explains the fields.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct End {
    pub position: [f32; 3],
    pub strength: f32,
    pub normal: [f32; 3],
    pub lift: f32,
    pub joint: [u32; 2],
}

/// Mirrors `Segment` in kernels/segment.cl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct DeviceSegment {
    pub ends: [End; 2],
    pub kind: u32,
    pub source: u32,
}

impl DeviceSegment {
    pub fn line_kind(&self) -> LineKind {
        LineKind::all()[self.kind as usize & 255]
    }
}
