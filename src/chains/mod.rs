//! Joins segments into long strokes, for vector files and for strokes with a style.
//!
//! In: segments. Out: a [`Drawing`] of polylines, with hidden lines removed and nothing drawn
//! twice. Kernels settle what is visible. What is left is bookkeeping on a few thousand pieces,
//! which the host does. Here pixels are counted from the picture's middle, with y upwards.

mod borders;
mod brush;
mod colored;
mod cover;
mod drawing;
mod faired;
mod grid;
mod hatched;
mod join;
mod outline;
mod path;
mod pieces;
mod simplify;
mod sketch;
mod widths;

pub(crate) use self::brush::Brush;
pub use self::colored::ColorRegion;
pub(crate) use self::colored::color_regions;
pub(crate) use self::drawing::Station;
pub use self::drawing::{Chain, ChainPoint, Drawing};
pub(crate) use self::hatched::hatched_chains;
use self::path::Path;
use crate::fairing::FairedSegments;
use crate::model::unit_space::UnitSpace;
use crate::settings::view::Viewpoint;
use crate::settings::{Hidden, LineKind, Plan};
use crate::visibility::HiddenLines;

/// In tolerances: the shortest smooth curve, and the shortest run of edges, that is kept.
const SHORTEST_CURVE: f64 = 8.0;
const SHORTEST_EDGE: f64 = 1.0;

/// What the steps of chaining share.
#[derive(Clone, Copy)]
pub(crate) struct ChainContext<'a> {
    pub plan: &'a Plan<'a>,
    pub viewpoint: &'a Viewpoint,
    pub space: &'a UnitSpace,
}

impl Drawing {
    /// `rims` holds the contours and boundaries, tested for what lies outside them.
    pub(crate) fn of_segments(
        lines: &HiddenLines,
        rims: Option<&HiddenLines>,
        context: ChainContext,
    ) -> Self {
        let view = &context.viewpoint.view;
        let style = context.plan.style;
        let tolerance = style.tolerance;
        let mut paths = Vec::new();
        let mut regions = Vec::new();
        if let Some(rims) = rims {
            let loops = outline::loops(pieces::of_outline(rims, view), view, tolerance);
            if style.surface_drawn().is_some() {
                regions = outline::regions(&loops, rims, view, tolerance);
            }
            if context.plan.lines.contains(LineKind::Silhouette) {
                paths = loops;
            }
        }
        let linked = join::by_joints(pieces::of_lines(lines, view, style.hidden != Hidden::Off));
        paths.extend(linked.into_iter().flat_map(Path::split_at_corners));
        let mut paths = join::by_nearness(cover::drawn_once(paths, tolerance), tolerance);
        paths.retain(|path| {
            let shortest = if path.is_smooth() {
                SHORTEST_CURVE
            } else {
                SHORTEST_EDGE
            };
            path.length() > tolerance * shortest
        });
        Self::of_paths(paths, regions, context)
    }

    /// `rims` are wanted only for the regions.
    pub(crate) fn of_faired(
        faired: &FairedSegments,
        rims: Option<&HiddenLines>,
        context: ChainContext,
    ) -> Self {
        let view = &context.viewpoint.view;
        let tolerance = context.plan.style.tolerance;
        let mut regions = Vec::new();
        if let Some(rims) = rims {
            let loops = outline::loops(pieces::of_outline(rims, view), view, tolerance);
            regions = outline::regions(&loops, rims, view, tolerance);
        }
        Self::of_paths(faired::paths(faired, context), regions, context)
    }

    pub(crate) fn with(mut self, chains: Vec<Chain>) -> Self {
        self.chains.extend(chains);
        self
    }

    fn of_paths(paths: Vec<Path>, regions: Vec<Vec<[f64; 2]>>, context: ChainContext) -> Self {
        Self {
            size: context
                .viewpoint
                .view
                .half_size
                .map(|half| (2.0 * half) as u32),
            chains: sketch::sketched(paths, context.plan.style)
                .into_iter()
                .map(|path| widths::chain(path, context))
                .collect(),
            regions,
            fills: Vec::new(),
            color_regions: Vec::new(),
        }
    }
}
