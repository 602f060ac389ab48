//! Checks a style, fills in its defaults, and works out which stages it needs.

use std::ops::RangeInclusive;

use super::{
    Backend, Caps, Color, Colormap, EdgeShape, Estimator, Hidden, Layout, LightFrame, LineKind,
    Lines, Pen, Shading, Style, WidthFrom,
};
use crate::base::error::{Error, Result};

/// How far the curvature stage has to go. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Need {
    Nothing,
    Normals,
    SmoothNormals,
    Tensors,
    Derivatives,
}

/// The kinds that the screen-space estimator draws itself.
pub(crate) const PIXEL_KINDS: [LineKind; 3] =
    [LineKind::Suggestive, LineKind::Ridge, LineKind::Valley];

/// A style that is known to have a meaning.
#[derive(Clone, Copy)]
pub(crate) struct Plan<'a> {
    pub style: &'a Style,
    /// The kinds that become segments, and those that are drawn pixel by pixel.
    pub lines: Lines,
    pub pixel_lines: Lines,
    pub caps: Caps,
}

impl Style {
    /// Checks that the settings have a meaning together. Drawing makes the same check.
    ///
    /// # Errors
    /// [`Error::Settings`], with the reason.
    pub fn check(&self) -> Result<()> {
        Plan::new(self).map(drop)
    }

    /// The kinds of line that this style draws.
    pub fn lines_drawn(&self) -> Lines {
        let usual = [
            LineKind::Contour,
            LineKind::Crease,
            LineKind::Boundary,
            LineKind::Suggestive,
        ];
        self.lines.unwrap_or_else(|| {
            usual
                .into_iter()
                .filter(|kind| kind.is_edge() || !self.edges_only())
                .collect()
        })
    }

    /// The caps that this style draws.
    pub fn caps_drawn(&self) -> Caps {
        self.caps
            .unwrap_or(match (self.edge_shape, self.backend, self.layout) {
                (EdgeShape::Line, ..) => Caps::None,
                (_, Backend::Shader, _) | (.., Layout::Duplicated) => Caps::McguireHughes,
                _ => Caps::Adjacency,
            })
    }

    /// Whether ragged creases and flecks of line are left out. By default they are if curvature lines are there to show the shape.
    pub fn despeckles(&self) -> bool {
        use LineKind::{ApparentRidge, Ridge, Suggestive, Valley};
        let lines = self.lines_drawn();
        self.despeckle.unwrap_or_else(|| {
            [Suggestive, Ridge, Valley, ApparentRidge]
                .into_iter()
                .any(|kind| lines.contains(kind))
        })
    }

    /// The colour, the width as a multiple of [`Style::width`], and the threshold that `kind` is drawn with.
    pub fn pen_drawn(&self, kind: LineKind) -> (Color, f64, f64) {
        use LineKind::{FirstDirection, Isophote, Level, SecondDirection};
        let Pen {
            color,
            width,
            threshold,
        } = self.pens.get(&kind).copied().unwrap_or_default();
        let on_dark = self.background.is_dark() && self.surface_drawn().is_none_or(Color::is_dark);
        let ink = self
            .ink
            .unwrap_or(if on_dark { Color::WHITE } else { Color::BLACK });
        let usual_width = if matches!(kind, Isophote | Level | FirstDirection | SecondDirection) {
            0.5
        } else {
            1.0
        };
        let usual_color = if kind.is_highlight() {
            Color::WHITE
        } else {
            ink
        };
        (
            color.unwrap_or(usual_color),
            width.unwrap_or(usual_width),
            threshold.unwrap_or(1.0),
        )
    }

    /// The colour of the surface, or `None` if it is bare paper.
    pub fn surface_drawn(&self) -> Option<Color> {
        let usual = if self.lines_drawn().iter().any(LineKind::is_highlight) {
            Some(Color::hex(0xa9a297))
        } else if self.shading.is_snow() || (self.shading == Shading::None && self.occlusion > 0.0)
        {
            Some(Color::WHITE)
        } else {
            (self.shading != Shading::None).then_some(Color::hex(0xf4f1ea))
        };
        self.surface.or(usual)
    }

    /// The light's azimuth and elevation, and what they are measured from.
    pub fn light_drawn(&self) -> ([f64; 2], LightFrame) {
        let (angles, frame) = if self.shading.is_snow() {
            ([115.0, 20.0], LightFrame::Model)
        } else {
            ([-35.0, 35.0], LightFrame::Camera)
        };
        (
            self.light.unwrap_or(angles),
            self.light_frame.unwrap_or(frame),
        )
    }

    /// The colours that stand for curvature in this style.
    pub fn colormap_drawn(&self) -> Colormap {
        self.colormap
            .unwrap_or(if self.shading == Shading::Curvature {
                Colormap::Paper
            } else {
                Colormap::Safe
            })
    }

    /// Whether pictures are drawn from chains, with exact visibility and round joins, and not from quads and caps.
    pub fn is_chained(&self) -> bool {
        let dashed = self.dashes.is_some() || self.hidden == Hidden::Dashed;
        self.varies_width() || dashed || self.lines_drawn().contains(LineKind::Silhouette)
    }

    /// Whether SVG needs outlines in place of strokes.
    pub(crate) fn varies_width(&self) -> bool {
        self.taper > 0.0 || self.width_from != WidthFrom::None || self.texture.is_some()
    }

    fn edges_only(&self) -> bool {
        self.backend == Backend::Shader || self.layout != Layout::Compact
    }
}

impl<'a> Plan<'a> {
    pub fn new(style: &'a Style) -> Result<Self> {
        let by_pixels = |wanted: bool| {
            let kinds = style.lines_drawn().iter();
            kinds
                .filter(|kind| {
                    (style.estimator == Estimator::Screen && PIXEL_KINDS.contains(kind)) == wanted
                })
                .collect()
        };
        let plan = Self {
            style,
            lines: by_pixels(false),
            pixel_lines: by_pixels(true),
            caps: style.caps_drawn(),
        };
        check_numbers(style)?;
        plan.conflict()
            .map_or(Ok(plan), |reason| Err(Error::Settings(reason)))
    }

    fn conflict(&self) -> Option<String> {
        let Self { style, caps, .. } = *self;
        let shader = style.backend == Backend::Shader;
        let method = if shader {
            "the shader back end".into()
        } else {
            format!("the {} layout", style.layout)
        };
        if let Some(kind) = style
            .lines_drawn()
            .iter()
            .find(|kind| !kind.is_edge() && style.edges_only())
        {
            return Some(format!(
                "{method} draws mesh edges only, and `{kind}` lines are not edges; \
                 use --backend opencl --layout compact, or leave them out of --lines"
            ));
        }
        Some(match (style.edge_shape, caps) {
            _ if style.is_chained() && style.edges_only() => {
                format!("dashes, tapers, textures and varying widths follow chains, and {method} has none")
            }
            (EdgeShape::HalfQuad | EdgeShape::Line, _) if style.is_chained() => {
                "dashes, tapers, textures, varying widths and the silhouette are drawn as whole strokes; leave out --edge-shape".into()
            }
            _ if shader && style.layout != Layout::Compact => {
                format!("the shader back end has no out-buffers, so --layout {} has no meaning there", style.layout)
            }
            _ if shader && (self.shows_curvature() || self.is_on_screen()) => {
                "the shader back end has no curvature, which this shading needs; use --backend opencl".into()
            }
            (EdgeShape::Line, caps) if caps != Caps::None => {
                format!("a line one pixel wide has no gaps for {caps} caps to fill; leave out --caps, or use quads")
            }
            (EdgeShape::HalfQuad, Caps::Round) => {
                "a round cap would cover the half that a half-quad leaves out; use --caps adjacency, or whole quads"
                    .into()
            }
            (_, Caps::Ring | Caps::Round) if shader => {
                format!("the shader back end has mcguire-hughes and adjacency caps; {caps} caps need --backend opencl")
            }
            (_, Caps::Adjacency | Caps::Ring) if style.layout == Layout::Duplicated => {
                format!("a duplicated edge does not know its neighbours, which {caps} caps need; use --layout slots")
            }
            _ => return None,
        })
    }

    pub fn shows_curvature(&self) -> bool {
        self.style.shading.uses_curvature() || self.style.occlusion > 0.0
    }

    /// Whether the screen-space estimator has anything to do.
    pub fn is_on_screen(&self) -> bool {
        let shaded = self.style.shading != Shading::None || self.shows_curvature();
        self.style.estimator == Estimator::Screen
            && (shaded || self.pixel_lines != Lines::default())
    }

    /// Refuses lines that exist only as pixels.
    pub fn in_object_space(self) -> Result<Self> {
        let Some(kind) = self.pixel_lines.iter().next() else {
            return Ok(self);
        };
        Err(Error::Settings(format!(
            "the screen estimator draws {kind} lines as pixels, and SVG, chains and segments need curves in the model; \
             use --estimator tensor, or leave them out of --lines"
        )))
    }

    pub fn strokes_need_normals(&self) -> bool {
        self.caps == Caps::McguireHughes || self.style.edge_shape == EdgeShape::HalfQuad
    }

    /// What finding the lines inside faces needs.
    pub fn curves_need(&self) -> Need {
        let need = |kind| match kind {
            LineKind::SmoothContour if self.style.width_from == WidthFrom::Curvature => {
                Need::Tensors
            }
            LineKind::SmoothContour | LineKind::Level => Need::Normals,
            LineKind::Isophote | LineKind::LightContour => Need::SmoothNormals,
            LineKind::PrincipalHighlight | LineKind::ApparentRidge => Need::Tensors,
            LineKind::FirstDirection | LineKind::SecondDirection => Need::Tensors,
            LineKind::Contour if self.style.width_from == WidthFrom::Curvature => Need::Tensors,
            LineKind::Silhouette | LineKind::Intersection => Need::Nothing,
            _ if kind.is_edge() => Need::Nothing,
            _ => Need::Derivatives,
        };
        self.lines.iter().map(need).max().unwrap_or(Need::Nothing)
    }

    /// What finding all lines and making their strokes needs.
    pub fn lines_need(&self) -> Need {
        self.curves_need().max(if self.strokes_need_normals() {
            Need::Normals
        } else {
            Need::Nothing
        })
    }

    /// What colouring the surface needs.
    pub fn shading_needs(&self) -> Need {
        match self.style.surface_drawn() {
            _ if self.is_on_screen() => Need::Normals,
            _ if self.shows_curvature() && self.style.estimator == Estimator::Triangle => {
                Need::SmoothNormals
            }
            _ if self.shows_curvature() => Need::Tensors,
            Some(_) => Need::Normals,
            None => Need::Nothing,
        }
    }

    /// Samples along a pixel's side. Lines are anti-aliased exactly, and hide the surface's jagged rim if they run there.
    pub fn samples(&self) -> u32 {
        let rims = [
            LineKind::Contour,
            LineKind::SmoothContour,
            LineKind::Silhouette,
        ];
        let rimmed = rims.into_iter().any(|kind| self.lines.contains(kind));
        if rimmed || self.style.surface_drawn().is_none() {
            1
        } else {
            2
        }
    }

    /// The width of each kind, in samples.
    pub fn widths(&self) -> [f32; 32] {
        let mut widths = [0.0; 32];
        for kind in self.lines.iter() {
            widths[kind as usize] =
                (self.style.width * self.style.pen_drawn(kind).1) as f32 * self.samples() as f32;
        }
        widths
    }

    /// A little under the cosine, so that faces at exactly the crease angle make no crease however they round.
    pub fn crease_cosine(&self) -> f32 {
        (self.style.crease_angle.to_radians().cos() - 1e-6) as f32
    }
}

pub(super) fn check_numbers(style: &Style) -> Result<()> {
    let within = |name: &str, value: f64, range: RangeInclusive<f64>| {
        let (low, high) = (range.start(), range.end());
        let refusal = || {
            Error::Settings(format!(
                "{name} is {value}, and must be from {low} to {high}"
            ))
        };
        range.contains(&value).then_some(()).ok_or_else(refusal)
    };
    within("width", style.width, 0.01..=500.0)?;
    within("crease-angle", style.crease_angle, 0.0..=180.0)?;
    within("smooth", style.smooth.unwrap_or(0).into(), 0.0..=10_000.0)?;
    within("levels", style.levels.into(), 1.0..=1000.0)?;
    within("taper", style.taper, 0.0..=100_000.0)?;
    within("tolerance", style.tolerance, 0.001..=10.0)?;
    style
        .dashes
        .into_iter()
        .flatten()
        .try_for_each(|length| within("a length of dashes", length, 0.5..=100_000.0))?;
    within("occlusion", style.occlusion, 0.0..=100.0)?;
    if style
        .range
        .is_some_and(|range| !(range > 0.0 && range.is_finite()))
    {
        return Err(Error::Settings("range must be a number above 0".into()));
    }
    for angle in style.light.unwrap_or_default() {
        within("an angle of light", angle, -360.0..=360.0)?;
    }
    let ([amplitude, pitch, width], [scale, exponent]) =
        (style.snow_backscatter, style.snow_ambient);
    let [inner_pitch, inner_width, sharpness] = style.snow_subsurface;
    within("snow-backscatter's amplitude", amplitude, 0.0..=100.0)?;
    within("snow-ambient's scale", scale, 0.0..=1.0)?;
    [pitch, inner_pitch]
        .into_iter()
        .try_for_each(|pitch| within("a pitch of snow", pitch, -1.0..=1.0))?;
    let positive = [width, exponent, inner_width, sharpness];
    positive
        .into_iter()
        .try_for_each(|value| within("a width or exponent of snow", value, 0.0001..=1000.0))?;
    for (kind, pen) in &style.pens {
        within(
            &format!("the width of the {kind} pen"),
            pen.width.unwrap_or(1.0),
            0.01..=10.0,
        )?;
        within(
            &format!("the threshold of the {kind} pen"),
            pen.threshold.unwrap_or(1.0),
            0.0..=10_000.0,
        )?;
    }
    Ok(())
}
