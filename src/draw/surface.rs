//! Draws the surface: its planes for the lines' depth test, and its shading or what the
//! screen-space estimator needs.

use super::canvas::Backdrop;
use super::programs::Shader;
use super::shading::Values;
use super::{ShadingSources, TilePainter};
use crate::base::error::Result;
use crate::device::{Attribute, Draw, Format, Primitive, SharedBuffer, Uniform, Vertices};
use crate::settings::Shading;
use crate::surface::Surface;
use crate::surface::layout::PackedMesh;

/// By default the screen-space estimator's samples are this far apart at least, as a share of the
/// model's radius.
const USUAL_REACH: f32 = 0.026;

/// They are never nearer than this share of an edge, since samples within one face would show its
/// facet.
const LEAST_REACH: f32 = 0.75;

/// The plane of a pixel that shows no surface: the farthest depth, and no slope.
const NO_PLANE: [f32; 4] = [1.0, 0.0, 0.0, 0.0];

impl TilePainter<'_> {
    /// `faces` are the surface's triangles, with any that are not drawn made degenerate.
    pub fn draw_surface(
        &self,
        surface: &Surface,
        faces: &SharedBuffer<[u32; 3]>,
        sources: ShadingSources,
    ) -> Result<()> {
        let paper = self.paper();
        let is_bare = matches!(self.canvas.backdrop, Backdrop::Paper);
        if is_bare && self.plan.settles_visibility() {
            return self.gl.timed("draw_surface", || {
                self.gl.clear(&self.canvas.stroke_target, &[paper]);
                Ok(())
            });
        }
        let (surface_clears, stroke_clears) = match self.canvas.backdrop {
            Backdrop::Paper => (vec![NO_PLANE], vec![paper]),
            Backdrop::Shaded(_) => (vec![NO_PLANE, paper, paper], Vec::new()),
            Backdrop::Deferred(..) => (vec![NO_PLANE, [0.0; 4]], Vec::new()),
        };
        self.gl.timed("draw_surface", || {
            self.gl.clear(&self.canvas.surface_target, &surface_clears);
            match sources.section {
                Some(section) => self.draw_section(surface, faces, sources, section)?,
                None => self.draw_triangles(surface, faces, sources)?,
            }
            if let Backdrop::Shaded(_) = self.canvas.backdrop {
                self.draw_ground()?;
            }
            self.gl.clear(&self.canvas.stroke_target, &stroke_clears);
            Ok(())
        })?;
        match &self.canvas.backdrop {
            Backdrop::Deferred(_, targets) => self.estimate_on_screen(targets, surface, sources),
            Backdrop::Paper | Backdrop::Shaded(_) => Ok(()),
        }
    }

    pub(super) fn draw_triangles(
        &self,
        surface: &Surface,
        faces: &SharedBuffer<[u32; 3]>,
        sources: ShadingSources,
    ) -> Result<()> {
        let gl = self.gl;
        let counts = surface.counts;
        let values = sources.values(self.plan);
        let is_colored = self.plan.style.shading == Shading::Material && surface.packed().is_ok();
        let variant = self
            .shading_variant()
            .with("SHADED", self.canvas.backdrop.texture().is_some())
            .with(
                "DEFERRED",
                matches!(self.canvas.backdrop, Backdrop::Deferred(..)),
            )
            .with("CUT", sources.section.is_some())
            .with("COLORED", is_colored)
            .with("CURVED", matches!(values, Values::AtVertices(_)))
            .with("FACETED", matches!(values, Values::AtFaces(_)));
        let program = self.painter.programs.get(gl, Shader::Surface, variant)?;

        let palette = self.palette();
        let face_values;
        let cut_away = self.cut_away(surface, sources)?;
        let face_colors;
        let mut uniforms = self.shading_uniforms(sources, &palette);
        uniforms.push((
            "sample_spacing",
            Uniform::Float(self.sample_spacing(surface)),
        ));
        if let Some(cut_away) = &cut_away {
            uniforms.extend(cut_away.uniforms());
        }
        if is_colored {
            let upload = || gl.buffer_from(&part_colors(surface.packed()?));
            face_colors =
                gl.data_texture(Format::Color, sources.computed.face_colors.get(upload)?)?;
            uniforms.push(("face_colors", Uniform::Texture(&face_colors)));
        }
        let mut buffers = vec![surface.positions.for_drawing(gl, counts.vertices)?];
        buffers.extend(sources.normals);
        match values {
            Values::Unused => {}
            Values::AtVertices(values) => buffers.push(values.for_drawing(gl, counts.vertices)?),
            Values::AtFaces(values) => {
                face_values =
                    gl.data_texture(Format::Float4, values.for_drawing(gl, counts.triangles)?)?;
                uniforms.push(("face_values", Uniform::Texture(&face_values)));
            }
        }
        let attributes: Vec<_> = buffers
            .into_iter()
            .map(|buffer| Attribute::floats(buffer, 4))
            .collect();
        let indices = faces.for_drawing(gl, counts.triangles)?;
        gl.draw(&Draw {
            target: &self.canvas.surface_target,
            program: &program,
            block: &self.block,
            uniforms: &uniforms,
            attributes: &attributes,
            primitive: Primitive::Triangles,
            vertices: Vertices::Indexed(indices, 3 * counts.triangles),
        })
    }

    fn sample_spacing(&self, surface: &Surface) -> f32 {
        let reach = match self.plan.style.smooth {
            // Smoothing spreads as the root of its steps.
            Some(steps) => surface.spacing * (steps as f32).sqrt(),
            None => USUAL_REACH,
        };
        reach.max(LEAST_REACH * surface.spacing)
    }
}

fn part_colors(packed: &PackedMesh) -> Vec<[u8; 4]> {
    let table = &packed.parts;
    let color = |face: usize| match table.parts[table.part_of(face)].color {
        Some([red, green, blue]) => [red, green, blue, u8::MAX],
        None => [0; 4],
    };
    (0..packed.counts.triangles).map(color).collect()
}
