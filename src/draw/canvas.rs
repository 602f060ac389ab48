//! The textures that a tile of a picture is drawn into.

use super::screen::ScreenTargets;
use crate::base::error::Result;
use crate::device::{Area, Format, Framebuffer, Graphics, Texture};
use crate::settings::Plan;

pub(crate) struct Canvas {
    pub(super) surface_target: Framebuffer,
    /// Holds the picture, with premultiplied alpha.
    pub(super) stroke_target: Framebuffer,
    /// The depth and slopes of the surface at each pixel.
    pub(super) planes: Texture,
    /// The shaded surface without lines.
    pub(super) under: Option<Texture>,
    pub screen: Option<ScreenTargets>,
    _attached: [Texture; 2],
}

fn is_shaded(plan: &Plan) -> bool {
    plan.style.surface_drawn().is_some() || plan.is_on_screen()
}

impl Canvas {
    pub fn new(gl: &Graphics, size: [u32; 2], plan: &Plan) -> Result<Self> {
        let texture = |format| gl.texture(format, size);
        let (planes, picture, depth) = (
            texture(Format::Uint2)?,
            texture(Format::Color)?,
            texture(Format::Depth)?,
        );
        let under = is_shaded(plan)
            .then(|| texture(Format::Color))
            .transpose()?;
        let screen = under
            .as_ref()
            .filter(|_| plan.is_on_screen())
            .map(|under| ScreenTargets::new(gl, size, [&picture, under]))
            .transpose()?;
        let outputs = match (&screen, &under) {
            (Some(screen), _) => screen.pixels.iter().collect(),
            (None, Some(under)) => vec![&picture, under],
            (None, None) => Vec::new(),
        };
        let surface_target = gl.framebuffer(size, &[&[&planes, &depth], &outputs[..]].concat())?;
        let stroke_target = gl.framebuffer(size, &[&picture, &depth])?;
        Ok(Self {
            surface_target,
            stroke_target,
            planes,
            under,
            screen,
            _attached: [picture, depth],
        })
    }

    pub fn suits(&self, size: [u32; 2], plan: &Plan) -> bool {
        self.stroke_target.size == size
            && self.under.is_some() == is_shaded(plan)
            && self.screen.is_some() == plan.is_on_screen()
    }

    /// The pixels of `area`, bottom row first, each the mean of `samples` by `samples`.
    pub fn read(&self, gl: &Graphics, area: Area, samples: u32) -> Result<Vec<[u8; 4]>> {
        if samples == 1 {
            return Ok(gl.read(&self.stroke_target, area));
        }
        let size = [area[2] / samples, area[3] / samples];
        let (texture, whole) = (gl.texture(Format::Color, size)?, [0, 0, size[0], size[1]]);
        let resolved = gl.framebuffer(size, &[&texture])?;
        gl.blit(&self.stroke_target, area, Some(resolved.handle()), whole);
        Ok(gl.read(&resolved, whole))
    }

    pub fn present(
        &self,
        gl: &Graphics,
        area: Area,
        target: Option<glow::Framebuffer>,
        place: Area,
    ) {
        gl.blit(&self.stroke_target, area, target, place);
    }
}
