//! OpenGL's passes: the surface, then the lines.

mod canvas;
mod colormap;
mod picture;
mod programs;
mod ribbons;
mod screen;
mod shader_edges;
mod strokes;
mod surface;

pub(crate) use self::canvas::Canvas;
pub use self::colormap::Legend;
pub(crate) use self::colormap::scale_of;
pub use self::picture::Picture;
use self::programs::Programs;
pub(crate) use self::ribbons::Ribbons;
pub(crate) use self::screen::{Relief, SCREEN_MARGIN};
pub(crate) use self::shader_edges::ShaderEdges;
pub(crate) use self::surface::Shape;
use crate::base::error::Result;
use crate::base::lazy::Lazy;
use crate::device::{GlBuffer, Graphics};
use crate::settings::Plan;
use crate::settings::view::Sight;

/// What outlasts models and pictures.
#[derive(Default)]
pub(crate) struct Painter {
    pub relief: Option<Relief>,
    programs: Programs,
    /// The indices that make groups of four vertices into two triangles, and into one line.
    patterns: [Lazy<GlBuffer>; 2],
}

/// The drawing of one tile.
pub(crate) struct Pass<'a> {
    gl: &'a Graphics<'a>,
    painter: &'a Painter,
    canvas: &'a Canvas,
    plan: &'a Plan<'a>,
    sight: &'a Sight,
    block: GlBuffer,
}

impl Painter {
    pub fn begin<'a>(
        &'a self,
        gl: &'a Graphics,
        canvas: &'a Canvas,
        plan: &'a Plan,
        sight: &'a Sight,
    ) -> Result<Pass<'a>> {
        Ok(Pass {
            gl,
            painter: self,
            canvas,
            plan,
            sight,
            block: gl.buffer_from(&[sight.view])?,
        })
    }
}

impl Pass<'_> {
    fn paper(&self) -> [f32; 4] {
        if self.plan.style.transparent {
            [0.0; 4]
        } else {
            self.plan.style.background.rgba()
        }
    }
}
