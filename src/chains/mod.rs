//! Joins the visible stretches of segments into long strokes. Kernels have already settled what is visible; what is
//! left is bookkeeping on a few thousand pieces. Here pixels are counted from the picture's middle, with y upwards.

mod brush;
mod cover;
mod grid;
mod join;
mod outline;
mod path;
mod pieces;
mod styling;

pub(crate) use self::brush::Brush;
use self::path::Path;
use crate::model::unit_space::UnitSpace;
use crate::settings::view::Sight;
use crate::settings::{LineKind, Plan};
use crate::strokes::Sifted;

/// The lines of one view as polylines, clipped to the picture, with none drawn twice.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Drawing {
    /// The picture's width and height, in pixels.
    pub size: [u32; 2],
    /// The strokes.
    pub chains: Vec<Chain>,
    /// If the style gives the surface a colour, the closed outlines of what it covers, holes included.
    pub regions: Vec<Vec<[f64; 2]>>,
}

/// One stroke.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chain {
    /// The kind of line.
    pub kind: LineKind,
    /// Whether it lies in front of the surface. Hidden chains are there only if the style draws them.
    pub visible: bool,
    /// Whether it is a loop. The last point then repeats the first.
    pub closed: bool,
    /// At least two.
    pub points: Vec<ChainPoint>,
}

/// A point of a [`Chain`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChainPoint {
    /// In the coordinates of the model's file.
    pub position: [f64; 3],
    /// In pixels from the picture's top left corner.
    pub pixel: [f64; 2],
    /// The stroke's full width here, in pixels.
    pub width: f64,
}

/// What the steps of chaining share.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub plan: &'a Plan<'a>,
    pub sight: &'a Sight,
    pub space: &'a UnitSpace,
}

impl Drawing {
    /// `outline` holds the contours and boundaries, asked whether they are on the silhouette.
    pub(crate) fn new(lines: &Sifted, outline: Option<&Sifted>, setting: Setting) -> Self {
        let (view, tolerance) = (&setting.sight.view, setting.plan.style.tolerance);
        let mut paths = Vec::new();
        let mut regions = Vec::new();
        if let Some(sifted) = outline {
            let loops = outline::loops(pieces::of_outline(sifted, view), view, tolerance);
            if setting.plan.style.surface_drawn().is_some() {
                regions = outline::regions(&loops, sifted, view, tolerance);
            }
            paths.extend(
                loops
                    .into_iter()
                    .filter(|_| setting.plan.lines.contains(LineKind::Silhouette)),
            );
        }
        let linked = join::by_joints(pieces::of_lines(lines, setting));
        paths.extend(linked.into_iter().flat_map(Path::split_at_corners));
        let mut paths = join::by_nearness(cover::drawn_once(paths, tolerance), tolerance);
        paths.retain(|path| path.length() > tolerance * if path.is_smooth() { 8.0 } else { 1.0 });
        let chains = paths
            .into_iter()
            .map(|path| styling::chain(path, setting))
            .collect();
        Self {
            size: view.half_size.map(|half| (2.0 * half) as u32),
            chains,
            regions,
        }
    }
}
