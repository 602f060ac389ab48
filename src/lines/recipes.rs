//! The table of lines inside faces: for each kind, the field whose zeros it follows and the tests that it must pass.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use crate::settings::{LineKind, Plan};

/// Mirrors `Field` in kernels/fields.cl.
#[derive(Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Field {
    eye: [f32; 4],
    axis: [f32; 4],
    sign: f32,
    threshold: f32,
    fade: f32,
    unused: f32,
}

/// Mirrors `Trace` in kernels/curves.cl.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Trace {
    kind: u32,
    level: f32,
    agreement: f32,
    maxima: u32,
    lift: f32,
    sliver: f32,
}

/// All that finding one kind depends on, the surface and its curvature apart.
#[derive(Clone, PartialEq)]
pub(super) struct Recipe {
    pub kind: LineKind,
    pub kernel: &'static str,
    pub field: Field,
    /// One for each level of the field.
    pub traces: Vec<Trace>,
}

/// What fields are measured against, in unit space.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub eye: [f32; 4],
    pub light: Vec3,
    pub up: Vec3,
    /// How far the model reaches along `up`.
    pub half_height: f32,
    pub feature: f32,
}

impl Recipe {
    pub fn new(kind: LineKind, plan: &Plan, setting: &Setting) -> Option<Self> {
        let (f, strictness) = (setting.feature, plan.style.pen_drawn(kind).2 as f32);
        let tested = |sign, threshold: f32, fade| Field {
            sign,
            threshold: strictness * threshold,
            fade,
            ..Field::default()
        };
        let seen = |field| Field {
            eye: setting.eye,
            ..field
        };
        let along = |axis: Vec3| Field {
            axis: axis.extend(0.0).into(),
            ..Field::default()
        };

        // The flat faces of a machined part are cut into long slivers, across which curvature means nothing.
        let sliver = if kind.is_noisy() && plan.style.despeckles() {
            0.04
        } else {
            0.0
        };
        let zeros = Trace {
            kind: kind as u32,
            level: 0.0,
            agreement: -1.0,
            maxima: 0,
            lift: 0.0,
            sliver,
        };
        let maxima = vec![Trace {
            agreement: 0.0,
            maxima: 1,
            ..zeros
        }];
        let count = plan.style.levels;
        let levels = |low: f32, high: f32| {
            let level = |index| low + (high - low) * (index as f32 + 0.5) / count as f32;
            (0..count)
                .map(|index| Trace {
                    kind: zeros.kind | index << 8,
                    level: level(index),
                    ..zeros
                })
                .collect()
        };

        let (kernel, field, traces) = match kind {
            // The curve wanders to either side of the mesh's own contour, and has to be lifted clear of it.
            LineKind::SmoothContour => (
                "field_facing",
                seen(Field::default()),
                vec![Trace { lift: 1.5, ..zeros }],
            ),
            LineKind::Suggestive => (
                "field_radial_curvature",
                seen(tested(1.0, 0.01 / (f * f), 0.01 / (f * f))),
                vec![zeros],
            ),
            LineKind::SuggestiveHighlight => (
                "field_radial_curvature",
                seen(tested(-1.0, 0.02 / (f * f), 0.01 / (f * f))),
                vec![zeros],
            ),
            LineKind::PrincipalHighlight => {
                let steady = Trace {
                    agreement: std::f32::consts::FRAC_1_SQRT_2,
                    ..zeros
                };
                (
                    "field_principal_view",
                    seen(tested(1.0, 0.04 / (f * f), 0.01 / (f * f))),
                    vec![steady],
                )
            }
            LineKind::Ridge => ("field_ridge", tested(1.0, 0.1 / f, 0.04 / f), maxima),
            LineKind::Valley => ("field_ridge", tested(-1.0, 0.1 / f, 0.04 / f), maxima),
            LineKind::ApparentRidge => (
                "field_apparent_curvature",
                seen(tested(1.0, 0.1 / (f * f), 0.01 / (f * f))),
                maxima,
            ),
            LineKind::Parabolic => ("field_gaussian", tested(1.0, 1.0, 0.25), vec![zeros]),
            LineKind::ZeroMean => ("field_mean", tested(1.0, 1.0, 0.25), vec![zeros]),
            LineKind::Isophote => ("field_lighting", along(setting.light), levels(0.0, 1.0)),
            LineKind::LightContour => ("field_lighting", along(setting.light), vec![zeros]),
            LineKind::Level => (
                "field_height",
                along(setting.up),
                levels(-setting.half_height, setting.half_height),
            ),
            LineKind::FirstDirection => ("field_direction", tested(1.0, 1.0, 0.0), Vec::new()),
            LineKind::SecondDirection => ("field_direction", tested(-1.0, 1.0, 0.0), Vec::new()),
            LineKind::Silhouette | LineKind::Intersection => return None,
            LineKind::Marked
            | LineKind::Boundary
            | LineKind::Material
            | LineKind::Crease
            | LineKind::Contour => {
                return None;
            }
        };
        Some(Self {
            kind,
            kernel,
            field,
            traces,
        })
    }
}
