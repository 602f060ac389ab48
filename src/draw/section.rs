//! Draws a surface that is cut, and its cut faces.
//!
//! Shading needs the values at the whole surface's vertices, so that surface is drawn, less the
//! fragments that are cut away. On bare paper, what the kernels left of it serves.

use std::mem::offset_of;

use super::programs::{Shader, Variant};
use super::{ShadingSources, TilePainter};
use crate::base::error::Result;
use crate::device::{Attribute, Draw, Format, Primitive, SharedBuffer, Texture, Uniform, Vertices};
use crate::section::{CutView, PaintedCorner};
use crate::settings::{Color, MOST_SECTIONS};
use crate::surface::{Record, Surface};

/// What `shaders/cut_away.glsl` reads.
pub(super) struct CutAway {
    fates: Texture,
    planes: Vec<Record>,
}

impl CutAway {
    pub fn uniforms(&self) -> [(&'static str, Uniform<'_>); 2] {
        [
            ("fates", Uniform::Texture(&self.fates)),
            ("section_planes", Uniform::Vec4Array(&self.planes)),
        ]
    }
}

impl TilePainter<'_> {
    pub(super) fn cut_away(
        &self,
        whole: &Surface,
        sources: ShadingSources,
    ) -> Result<Option<CutAway>> {
        let Some(CutView { cut, .. }) = sources.section else {
            return Ok(None);
        };
        let fates = cut.fates.for_drawing(self.gl, whole.counts.triangles)?;
        let mut planes = cut.equations();
        planes.resize(MOST_SECTIONS, [0.0; 4]);
        Ok(Some(CutAway {
            fates: self.gl.data_texture(Format::Uint, fates)?,
            planes,
        }))
    }

    pub(super) fn draw_section(
        &self,
        whole: &Surface,
        faces: &SharedBuffer<[u32; 3]>,
        sources: ShadingSources,
        section: CutView,
    ) -> Result<()> {
        let color = self.plan.style.surface_drawn();
        if color.is_some() {
            self.draw_triangles(whole, faces, sources)?;
        } else if section.cut.may_cover_faces() || !self.plan.settles_visibility() {
            self.draw_remainder(section)?;
        }
        self.draw_cut_faces(section, color.map_or(self.paper(), Color::rgba))
    }

    fn draw_remainder(&self, CutView { cut, .. }: CutView) -> Result<()> {
        let surface = &cut.surface;
        let count = cut.uncut_triangles();
        let positions = surface
            .positions
            .for_drawing(self.gl, surface.counts.vertices)?;
        let indices = surface.triangles.for_drawing(self.gl, count)?;
        self.draw_flat(
            &[Attribute::floats(positions, 4)],
            Vertices::Indexed(indices, 3 * count),
        )
    }

    fn draw_cut_faces(&self, section: CutView, plain: [f32; 4]) -> Result<()> {
        let corners = section.cut.painted_corners(&section.hatching, plain);
        if corners.is_empty() {
            return Ok(());
        }
        let buffer = self.gl.buffer_from(&corners)?;
        let attribute = |offset| Attribute {
            stride: size_of::<PaintedCorner>(),
            offset,
            ..Attribute::floats(&buffer, 4)
        };
        let attributes = [
            attribute(offset_of!(PaintedCorner, position)),
            attribute(offset_of!(PaintedCorner, color)),
        ];
        self.draw_flat(&attributes, Vertices::Sequential(corners.len()))
    }

    /// With no second attribute for their colours, the triangles have the paper's.
    fn draw_flat(&self, attributes: &[Attribute], vertices: Vertices) -> Result<()> {
        let variant = Variant::default()
            .with("SHADED", self.canvas.backdrop.texture().is_some())
            .with("PAINTED", attributes.len() > 1);
        let program = self
            .painter
            .programs
            .get(self.gl, Shader::CutFace, variant)?;
        self.gl.draw(&Draw {
            target: &self.canvas.surface_target,
            program: &program,
            block: &self.block,
            uniforms: &[("paint", Uniform::Vec4(self.paper()))],
            attributes,
            primitive: Primitive::Triangles,
            vertices,
        })
    }
}
