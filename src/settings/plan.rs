//! A style that is known to have a meaning, and what it needs of each stage.

use super::check::{check_numbers, conflict};
use super::choices::{Caps, EdgeShape, Estimator, Shading, WidthFrom};
use super::{LineKind, Lines, PENS, Style};
use crate::base::error::{Error, Result};

/// How far the curvature stage has to go. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum CurvatureOrder {
    Nothing,
    Normals,
    SmoothNormals,
    Tensors,
    Derivatives,
}

/// The kinds that the screen-space estimator draws itself, in the order of its shader.
pub(crate) const PIXEL_KINDS: [LineKind; 3] =
    [LineKind::Suggestive, LineKind::Ridge, LineKind::Valley];

/// Keeps faces at exactly the crease angle from making a crease, however they round.
const CREASE_MARGIN: f64 = 1e-6;

#[derive(Clone, Copy)]
pub(crate) struct Plan<'a> {
    pub style: &'a Style,
    /// The kinds that become segments, and those that are drawn pixel by pixel.
    pub lines: Lines,
    pub pixel_lines: Lines,
    pub caps: Caps,
}

impl<'a> Plan<'a> {
    pub fn new(style: &'a Style) -> Result<Self> {
        check_numbers(style)?;
        let by_pixels = |kind| style.estimator == Estimator::Screen && PIXEL_KINDS.contains(&kind);
        let drawn = style.lines_drawn();
        let is_outlined = style.is_faired() && drawn.contains(LineKind::Silhouette);
        let is_found = |kind| {
            let makes_outline = matches!(
                kind,
                LineKind::Contour | LineKind::Boundary | LineKind::Section
            );
            let shades = kind == LineKind::Hatching && style.hatches();
            (drawn.contains(kind) && !by_pixels(kind)) || (is_outlined && makes_outline) || shades
        };
        let plan = Self {
            style,
            lines: Lines::every_kind().filter(is_found),
            pixel_lines: drawn.filter(by_pixels),
            caps: style.caps_drawn(),
        };
        match conflict(&plan) {
            Some(reason) => Err(Error::Settings(reason)),
            None => Ok(plan),
        }
    }

    pub fn hatches(&self) -> bool {
        self.lines.contains(LineKind::Hatching)
    }

    /// Whether anything is drawn on the ground.
    pub fn has_ground(&self) -> bool {
        self.style.ground && (self.style.shadows || self.lines.contains(LineKind::Shadow))
    }

    pub fn shows_curvature(&self) -> bool {
        self.style.shading.uses_curvature() || self.style.occlusion > 0.0
    }

    /// Whether the screen-space estimator has anything to do.
    pub fn is_on_screen(&self) -> bool {
        let is_bare = matches!(self.style.shading, Shading::None | Shading::Hatching);
        let shaded = !is_bare || self.shows_curvature();
        self.style.estimator == Estimator::Screen && (shaded || !self.pixel_lines.is_empty())
    }

    /// Whether the surface's pixels depend on curvature, by any estimator.
    pub fn shades_by_curvature(&self) -> bool {
        self.shows_curvature() || self.is_on_screen()
    }

    /// Refuses lines that exist only as pixels.
    pub fn in_object_space(self) -> Result<Self> {
        match self.pixel_lines.iter().next() {
            None => Ok(self),
            Some(kind) => Err(Error::Settings(format!(
                "the screen estimator draws {kind} lines as pixels, and SVG, chains and segments \
                 need curves in the model; use --estimator tensor, or leave them out of --lines"
            ))),
        }
    }

    /// Whether hidden lines are removed before OpenGL draws, so that it needs no depth of the surface.
    pub fn settles_visibility(&self) -> bool {
        self.style.is_faired() || self.style.is_chained()
    }

    pub fn strokes_need_normals(&self) -> bool {
        self.caps == Caps::McguireHughes || self.style.edge_shape == EdgeShape::HalfQuad
    }

    /// The kinds that are found on a proxy of the surface, if it can have one.
    pub fn proxied_lines(&self) -> Lines {
        let has_proxy = !self.style.is_classic() && self.style.smooth.is_none();
        self.lines.filter(|kind| has_proxy && kind.is_noisy())
    }

    /// What finding those needs.
    pub fn order_for_proxy(&self) -> CurvatureOrder {
        let fields = self.proxied_lines().iter().filter_map(LineKind::field);
        fields
            .map(|field| field.reads)
            .max()
            .unwrap_or(CurvatureOrder::Nothing)
    }

    /// Whether curvature lines are to show fillets and rounded edges, which ridges and valleys do
    /// unless creases are there for it.
    pub fn shows_roundings(&self) -> bool {
        let is_suggestive =
            |kind| matches!(kind, LineKind::Suggestive | LineKind::SuggestiveHighlight);
        !self.lines.contains(LineKind::Crease) && !self.proxied_lines().iter().all(is_suggestive)
    }

    /// What finding the other lines inside faces needs, and the widths that follow curvature.
    pub fn order_for_curves(&self) -> CurvatureOrder {
        let proxied = self.proxied_lines();
        let order = |kind: LineKind| match kind.field() {
            _ if proxied.contains(kind) => CurvatureOrder::Nothing,
            _ if kind.is_contour() && self.style.width_from == WidthFrom::Curvature => {
                CurvatureOrder::Tensors
            }
            _ if matches!(kind, LineKind::Hatching | LineKind::Shadow) => CurvatureOrder::Normals,
            Some(field) => field.reads,
            None => CurvatureOrder::Nothing,
        };
        self.lines
            .iter()
            .map(order)
            .max()
            .unwrap_or(CurvatureOrder::Nothing)
    }

    /// What finding all lines and making their strokes needs.
    pub fn order_for_lines(&self) -> CurvatureOrder {
        if self.strokes_need_normals() {
            return self.order_for_curves().max(CurvatureOrder::Normals);
        }
        self.order_for_curves()
    }

    /// What colouring the surface needs.
    pub fn order_for_shading(&self) -> CurvatureOrder {
        if self.is_on_screen() {
            CurvatureOrder::Normals
        } else if self.shows_curvature() && self.style.estimator == Estimator::Triangle {
            CurvatureOrder::SmoothNormals
        } else if self.shows_curvature() {
            CurvatureOrder::Tensors
        } else if self.style.surface_drawn().is_some() {
            CurvatureOrder::Normals
        } else {
            CurvatureOrder::Nothing
        }
    }

    /// Samples along a pixel's side. Lines are anti-aliased exactly, and hide the surface's jagged
    /// rim if they run there.
    pub fn samples(&self) -> u32 {
        let is_rim = |kind: LineKind| kind.is_contour() || kind == LineKind::Silhouette;
        if self.lines.iter().any(is_rim) || self.style.surface_drawn().is_none() {
            1
        } else {
            2
        }
    }

    /// The width of each kind, in pixels.
    pub fn pixel_widths(&self) -> [f32; PENS] {
        let mut widths = [0.0; PENS];
        for kind in self.lines.iter() {
            widths[kind as usize] = (self.style.width * self.style.pen(kind).width) as f32;
        }
        widths
    }

    /// The same in samples.
    pub fn widths(&self) -> [f32; PENS] {
        self.pixel_widths()
            .map(|width| width * self.samples() as f32)
    }

    pub fn crease_cosine(&self) -> f32 {
        (self.style.crease_angle.to_radians().cos() - CREASE_MARGIN) as f32
    }
}
