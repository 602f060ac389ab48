//! What the table of `kinds.rs` says of a kind of line.

use super::plan::CurvatureOrder;

/// The usual width of a line that is one of many side by side, as a multiple of the style's.
const THIN: f64 = 0.5;

pub(crate) struct Row {
    pub source: Source,
    /// Its usual width, as a multiple of the style's.
    pub width: f64,
    /// Whether it marks where the surface turns away from the eye.
    pub is_contour: bool,
    /// Whether it is white, and so needs a surface with a tone.
    pub is_highlight: bool,
    /// Whether it shows the shape well enough for ragged creases to be left out.
    pub shows_shape: bool,
}

/// What finds a kind's segments.
pub(crate) enum Source {
    /// The edge tests of `kernels/common/edge_kind.h`.
    Edge,
    Field(FieldLine),
    Silhouette,
    Intersection,
    Section,
    Hatching,
    Shadow,
}

/// A line inside faces, which follows a field that is sampled at the vertices.
pub(crate) struct FieldLine {
    /// Its function in `kernels/lines/fields.cl`.
    pub function: &'static str,
    /// What has to be estimated first. The function takes `NormalInputs`, `TensorInputs` or
    /// `DerivativeInputs` to match.
    pub reads: CurvatureOrder,
    /// The function gets these three in its `Field`.
    pub reference: Reference,
    pub sign: f32,
    pub test: Option<Test>,
    pub tracing: Tracing,
    /// How far towards the eye its visibility is judged, in lengths of the edge that it crosses.
    pub lift: f32,
}

/// The point or direction that a field is measured against.
#[derive(Clone, Copy)]
pub(crate) enum Reference {
    Nothing,
    Eye,
    Light,
    Up,
}

/// How a field becomes segments.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tracing {
    Zeros,
    /// The zeros of a `DirectedSample`, where its direction holds steady across a face.
    DirectedZeros,
    /// The zeros of a `DirectedSample`, where the value falls along the direction.
    Maxima,
    /// The same, for a field that gives a quantity whose slope has yet to be taken.
    SlopeMaxima,
    /// The style's number of levels, evenly from 0 to 1.
    UnitLevels,
    /// The same, from the model's bottom to its top.
    HeightLevels,
    /// A short stroke along a direction, at some of the vertices.
    Ticks,
}

/// A line is kept where its test is above `threshold`, and has half its strength `fade` above that.
#[derive(Clone, Copy)]
pub(crate) struct Test {
    threshold: f32,
    fade: f32,
    /// Both are in units of one over the feature size to this power.
    power: i32,
}

impl Row {
    pub const EDGE: Self = Self::found_by(Source::Edge);

    pub const fn found_by(source: Source) -> Self {
        Self {
            source,
            width: 1.0,
            is_contour: false,
            is_highlight: false,
            shows_shape: false,
        }
    }

    pub const fn field(field: FieldLine) -> Self {
        Self::found_by(Source::Field(field))
    }

    pub const fn thin(self) -> Self {
        Self {
            width: THIN,
            ..self
        }
    }

    pub const fn contour(self) -> Self {
        Self {
            is_contour: true,
            ..self
        }
    }

    pub const fn highlight(self) -> Self {
        Self {
            is_highlight: true,
            ..self
        }
    }

    pub const fn showing_shape(self) -> Self {
        Self {
            shows_shape: true,
            ..self
        }
    }
}

impl FieldLine {
    /// Every zero of `function`.
    pub const fn zeros(function: &'static str, reads: CurvatureOrder) -> Self {
        Self {
            function,
            reads,
            reference: Reference::Nothing,
            sign: 1.0,
            test: None,
            tracing: Tracing::Zeros,
            lift: 0.0,
        }
    }
}

impl Tracing {
    /// Whether the field gives a `DirectedSample`.
    pub fn is_directed(self) -> bool {
        match self {
            Self::DirectedZeros | Self::Maxima | Self::SlopeMaxima => true,
            Self::Zeros | Self::UnitLevels | Self::HeightLevels | Self::Ticks => false,
        }
    }
}

impl Test {
    pub const fn of_ratio(threshold: f32, fade: f32) -> Self {
        Self {
            threshold,
            fade,
            power: 0,
        }
    }

    pub const fn of_curvature(threshold: f32, fade: f32) -> Self {
        Self {
            threshold,
            fade,
            power: 1,
        }
    }

    pub const fn of_squared_curvature(threshold: f32, fade: f32) -> Self {
        Self {
            threshold,
            fade,
            power: 2,
        }
    }

    pub fn power(self) -> u32 {
        self.power as u32
    }

    /// The threshold and the fade in unit space. `strictness` is the pen's.
    pub fn in_unit_space(self, feature_size: f32, strictness: f64) -> [f32; 2] {
        let unit = feature_size.powi(self.power);
        [
            strictness as f32 * (self.threshold / unit),
            self.fade / unit,
        ]
    }
}
