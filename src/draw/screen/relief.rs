//! Lays normal maps over the pixels that the surface has drawn.

use std::sync::Arc;

use super::ScreenTargets;
use crate::base::error::Result;
use crate::base::lazy::Lazy;
use crate::device::{Attribute, Draw, GlBuffer, Primitive, Texture, Uniform, Vertices};
use crate::draw::Pass;
use crate::draw::programs::Shader;
use crate::model::unit_space::UnitSpace;
use crate::read::{NormalMaps, ReliefCorner};

pub(crate) struct Relief {
    maps: Arc<NormalMaps>,
    pub curvature_range: f64,
    /// The corners of each patch, and the images.
    uploaded: Lazy<(Vec<GlBuffer>, Vec<Texture>)>,
}

impl From<Arc<NormalMaps>> for Relief {
    fn from(maps: Arc<NormalMaps>) -> Self {
        Self {
            curvature_range: maps.curvature_range(),
            maps,
            uploaded: Lazy::default(),
        }
    }
}

impl Pass<'_> {
    pub(super) fn draw_relief(
        &self,
        Relief { maps, uploaded, .. }: &Relief,
        targets: &ScreenTargets,
        space: &UnitSpace,
    ) -> Result<()> {
        let gl = self.gl;
        let (buffers, textures) = uploaded.get(|| {
            let buffers = maps
                .patches
                .iter()
                .map(|patch| gl.buffer_from(&patch.corners))
                .collect::<Result<_>>()?;
            let textures = maps
                .images
                .iter()
                .map(|image| gl.texture_from(image.size, &image.texels, [image.repeats; 2]));
            Ok((buffers, textures.collect::<Result<_>>()?))
        })?;
        let program = self.painter.programs.get(gl, Shader::Relief, &[])?;
        for (patch, buffer) in maps.patches.iter().zip(buffers) {
            let attribute = |(components, offset)| Attribute {
                stride: size_of::<ReliefCorner>(),
                offset,
                ..Attribute::floats(buffer, components)
            };
            let to_unit = space
                .to_unit(patch.space.centre)
                .extend(patch.space.radius / space.radius);
            gl.draw(&Draw {
                target: &targets.normals_target,
                program: &program,
                block: &self.block,
                uniforms: &[
                    ("to_unit", Uniform::Vec4(to_unit.as_vec4().into())),
                    ("places", Uniform::Texture(&targets.pixels[0])),
                    ("map", Uniform::Texture(&textures[patch.image])),
                    ("strength", Uniform::Float(patch.strength)),
                ],
                attributes: &[(3, 0), (3, 12), (4, 24), (2, 40)].map(attribute),
                primitive: Primitive::Triangles,
                vertices: Vertices::Sequential(3 * patch.corners.len()),
            })?;
        }
        Ok(())
    }
}
