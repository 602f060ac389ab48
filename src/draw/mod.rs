//! OpenGL's passes.
//!
//! In: the surface with what shades it, and strokes. Out: a tile of the picture on a canvas. The
//! surface is drawn first, and leaves its depth and slopes at each pixel. Strokes are then tested
//! against those at their centre lines, so that a thick line is not cut by the faces beside it.

mod canvas;
mod colormap;
mod picture;
mod programs;
mod ribbons;
mod screen;
mod section;
mod shader_edges;
mod shading;
mod shadows;
mod strokes;
mod surface;

pub(crate) use self::canvas::{Canvas, CanvasLayout};
pub use self::colormap::Legend;
pub use self::picture::Picture;
use self::programs::Programs;
pub(crate) use self::ribbons::Ribbons;
pub(crate) use self::screen::{Relief, SCREEN_MARGIN};
pub(crate) use self::shader_edges::ShaderEdges;
pub(crate) use self::shading::{ShadingSources, ShadingValues};
pub(crate) use self::shadows::ShadowMap;
use crate::base::cache::Lazy;
use crate::base::error::Result;
use crate::device::{GlBuffer, Graphics};
use crate::settings::Plan;
use crate::settings::view::Viewpoint;

/// What outlasts models and pictures.
#[derive(Default)]
pub(crate) struct Painter {
    pub relief: Option<Relief>,
    programs: Programs,
    /// The indices that make groups of four vertices into two triangles, and into one line.
    quad_pattern: Lazy<GlBuffer>,
    hairline_pattern: Lazy<GlBuffer>,
}

/// The drawing of one tile.
pub(crate) struct TilePainter<'a> {
    gl: &'a Graphics<'a>,
    painter: &'a Painter,
    canvas: &'a Canvas,
    plan: &'a Plan<'a>,
    viewpoint: &'a Viewpoint,
    /// Holds the `View`.
    block: GlBuffer,
    shadows: Option<ShadowMap<'a>>,
}

impl Painter {
    pub fn tile<'a>(
        &'a self,
        gl: &'a Graphics,
        canvas: &'a Canvas,
        plan: &'a Plan,
        viewpoint: &'a Viewpoint,
    ) -> Result<TilePainter<'a>> {
        Ok(TilePainter {
            gl,
            painter: self,
            canvas,
            plan,
            viewpoint,
            block: gl.buffer_from(&[viewpoint.view])?,
            shadows: None,
        })
    }
}

impl TilePainter<'_> {
    fn paper(&self) -> [f32; 4] {
        let style = self.plan.style;
        if style.transparent {
            [0.0; 4]
        } else {
            style.background.rgba()
        }
    }
}
