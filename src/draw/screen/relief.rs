//! Lays normal maps over the pixels that the surface has drawn.

use std::sync::Arc;

use super::ScreenTargets;
use crate::base::cache::Lazy;
use crate::base::error::Result;
use crate::device::{Attribute, Draw, GlBuffer, Graphics, Primitive, Texture, Uniform, Vertices};
use crate::draw::TilePainter;
use crate::draw::programs::{Shader, Variant};
use crate::model::unit_space::UnitSpace;
use crate::read::{MappedCorner, NormalMaps};

/// The floats of a corner's position, normal, tangent and texture coordinates.
const CORNER_COMPONENTS: [usize; 4] = [3, 3, 4, 2];

/// What mean and Gaussian curvature usually stay within, for principal curvatures within 1.
const MEAN_SHARE: f32 = 0.7;
const GAUSSIAN_SHARE: f32 = 0.5;

pub(crate) struct Relief {
    maps: Arc<NormalMaps>,
    /// What the maps' curvature stays within, in the file's units.
    curvature_range: f64,
    uploaded: Lazy<Uploaded>,
}

struct Uploaded {
    /// For each patch.
    corners: Vec<GlBuffer>,
    images: Vec<Texture>,
}

impl Relief {
    pub fn new(maps: Arc<NormalMaps>) -> Self {
        Self {
            curvature_range: maps.curvature_range(),
            maps,
            uploaded: Lazy::default(),
        }
    }

    /// What its k1, k2, mean and Gaussian curvature stay within, in a unit space of `radius`.
    pub(in crate::draw) fn ranges(&self, radius: f64) -> [f32; 4] {
        let range = (self.curvature_range * radius) as f32;
        [
            range,
            range,
            MEAN_SHARE * range,
            GAUSSIAN_SHARE * range * range,
        ]
    }

    fn upload(&self, gl: &Graphics) -> Result<Uploaded> {
        let corners = self
            .maps
            .patches
            .iter()
            .map(|patch| gl.buffer_from(&patch.corners));
        let images = self
            .maps
            .images
            .iter()
            .map(|image| gl.texture_from(image.size, &image.texels, [image.repeats; 2]));
        Ok(Uploaded {
            corners: corners.collect::<Result<_>>()?,
            images: images.collect::<Result<_>>()?,
        })
    }
}

fn corner_attributes(buffer: &GlBuffer) -> Vec<Attribute<'_>> {
    let mut attributes = Vec::new();
    let mut offset = 0;
    for components in CORNER_COMPONENTS {
        attributes.push(Attribute {
            stride: size_of::<MappedCorner>(),
            offset,
            ..Attribute::floats(buffer, components)
        });
        offset += components * size_of::<f32>();
    }
    attributes
}

impl TilePainter<'_> {
    pub(super) fn draw_relief(
        &self,
        relief: &Relief,
        targets: &ScreenTargets,
        space: &UnitSpace,
    ) -> Result<()> {
        let uploaded = relief.uploaded.get(|| relief.upload(self.gl))?;
        let program = self
            .painter
            .programs
            .get(self.gl, Shader::Relief, Variant::default())?;
        for (patch, corners) in relief.maps.patches.iter().zip(&uploaded.corners) {
            let to_unit = space
                .to_unit(patch.space.centre)
                .extend(patch.space.radius / space.radius);
            self.gl.draw(&Draw {
                target: &targets.normals_target,
                program: &program,
                block: &self.block,
                uniforms: &[
                    ("to_unit", Uniform::Vec4(to_unit.as_vec4().into())),
                    ("places", Uniform::Texture(&targets.places)),
                    ("map", Uniform::Texture(&uploaded.images[patch.image])),
                    ("strength", Uniform::Float(patch.strength)),
                ],
                attributes: &corner_attributes(corners),
                primitive: Primitive::Triangles,
                vertices: Vertices::Sequential(3 * patch.corners.len()),
            })?;
        }
        Ok(())
    }
}
