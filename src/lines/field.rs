//! A row of the table of kinds, turned into the numbers that kernels take for one frame.

use std::f32::consts::FRAC_1_SQRT_2;

use super::segment::LEVEL_SHIFT;
use crate::base::declarations::shared_struct;
use crate::curvature::CurvatureFields;
use crate::settings::kind_row::{FieldLine, Reference, Test, Tracing};
use crate::settings::view::Viewpoint;
use crate::settings::{LineKind, Style};
use crate::surface::Surface;

/// The flat faces of a machined part are cut into long slivers, across which curvature means
/// nothing. Despeckling passes over thin faces that are longer than this share of the radius.
const LONGEST_SLIVER: f32 = 0.04;

/// The `agreement` of a field that has no direction.
const UNDIRECTED: f32 = -1.0;

shared_struct! {
    /// What a field's function is told.
    pub(crate) struct FieldSettings {
        /// The eye as a `View` has it, or a unit vector.
        reference: [f32; 4],
        /// Picks one of a pair of kinds.
        sign: f32,
        threshold: f32,
        fade: f32,
        /// Those two go as one over the feature size to this power.
        power: u32,
    }
}

shared_struct! {
    /// One level of a field to be traced.
    pub(crate) struct Trace {
        /// For its segments.
        kind: u32,
        level: f32,
        /// The least cosine between the corners' directions; below 0 if the field has none.
        agreement: f32,
        /// 1 to keep only where the value falls along the direction.
        maxima: u32,
        /// In lengths of the edge crossed.
        lift: f32,
        /// Thin faces longer than this are passed over; 0 for none.
        sliver: f32,
    }
}

/// All that finding one kind depends on, the surface and its curvature apart.
#[derive(Clone, PartialEq)]
pub(super) struct FieldSearch {
    pub kind: LineKind,
    pub settings: FieldSettings,
    pub is_proxied: bool,
    pub traces: Vec<Trace>,
}

impl FieldSearch {
    /// `None` for a kind that is found in another way.
    pub fn new(
        kind: LineKind,
        style: &Style,
        viewpoint: &Viewpoint,
        surface: &Surface,
        curvature: CurvatureFields,
    ) -> Option<Self> {
        let row = kind.field()?;
        let reference = match row.reference {
            Reference::Nothing => [0.0; 4],
            Reference::Eye => viewpoint.view.eye,
            Reference::Light => viewpoint.light.extend(0.0).into(),
            Reference::Up => viewpoint.up.extend(0.0).into(),
        };
        let is_proxied = curvature.proxied.contains(kind);
        // Each vertex of a proxy has its own.
        let feature_size = if is_proxied {
            1.0
        } else {
            curvature.scales.feature_size
        };
        let [threshold, fade] = match row.test {
            Some(test) => test.in_unit_space(feature_size, style.pen(kind).strictness),
            None => [0.0; 2],
        };
        let half_height = surface.space.half_extent.dot(viewpoint.up.abs());
        Some(Self {
            kind,
            is_proxied,
            settings: FieldSettings {
                reference,
                sign: row.sign,
                threshold,
                fade,
                power: row.test.map_or(0, Test::power),
            },
            traces: traces(kind, row, style, half_height),
        })
    }
}

fn traces(kind: LineKind, row: &FieldLine, style: &Style, half_height: f32) -> Vec<Trace> {
    let zeros = Trace {
        kind: kind as u32,
        level: 0.0,
        agreement: UNDIRECTED,
        maxima: 0,
        lift: row.lift,
        sliver: if kind.is_noisy() && style.despeckles() {
            LONGEST_SLIVER
        } else {
            0.0
        },
    };
    let levels = |low: f32, high: f32| {
        let trace = |index: u32| Trace {
            kind: zeros.kind | index << LEVEL_SHIFT,
            level: low + (high - low) * (index as f32 + 0.5) / style.levels as f32,
            ..zeros
        };
        (0..style.levels).map(trace).collect()
    };
    match row.tracing {
        Tracing::Zeros => vec![zeros],
        Tracing::DirectedZeros => vec![Trace {
            agreement: FRAC_1_SQRT_2,
            ..zeros
        }],
        Tracing::Maxima | Tracing::SlopeMaxima => vec![Trace {
            agreement: 0.0,
            maxima: 1,
            ..zeros
        }],
        Tracing::UnitLevels => levels(0.0, 1.0),
        Tracing::HeightLevels => levels(-half_height, half_height),
        Tracing::Ticks => Vec::new(),
    }
}
