//! A camera, a style and a part of a picture, as kernels and shaders take them.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, DVec3, DVec4, Vec3};

use crate::base::error::{Error, Result};
use crate::base::limits;
use crate::device::Area;
use crate::model::unit_space::UnitSpace;
use crate::settings::camera::{Axes, Camera};
use crate::settings::{LightFrame, Plan};

/// The size of a picture in pixels, and the part of it to draw. `[width, height].into()` is all of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Viewport {
    pub(crate) size: [u32; 2],
    /// From the top left of the picture.
    pub(crate) corner: [u32; 2],
    pub(crate) extent: [u32; 2],
}

impl From<[u32; 2]> for Viewport {
    fn from(size: [u32; 2]) -> Self {
        Self {
            size,
            corner: [0, 0],
            extent: size,
        }
    }
}

impl Viewport {
    /// The part of a picture of `size` that has its top left `corner` and its `extent` as given.
    pub fn part(size: [u32; 2], corner: [u32; 2], extent: [u32; 2]) -> Self {
        Self {
            size,
            corner,
            extent,
        }
    }

    /// Checks that there is something to draw, and not too much. Drawing makes the same check.
    ///
    /// # Errors
    /// [`Error::Settings`] for an empty part or one outside the picture, and [`Error::Limit`] past the [`limits`].
    pub fn check(&self) -> Result<()> {
        let ([width, height], [across, down]) = (self.size, self.extent);
        let (side, pixels) = (limits::PICTURE_SIDE, limits::PICTURE_PIXELS);
        if width.max(height) > side || u64::from(across) * u64::from(down) > pixels {
            return Err(Error::Limit(format!(
                "a picture of {width}x{height} is past the limit of {side} pixels a side and {pixels} in all"
            )));
        }
        if (0..2).any(|axis| {
            self.extent[axis] == 0
                || self.corner[axis].saturating_add(self.extent[axis]) > self.size[axis]
        }) {
            return Err(Error::Settings(format!(
                "{across}x{down} pixels are no part of a picture; use at least 1x1"
            )));
        }
        Ok(())
    }

    pub(crate) fn scaled(self, factor: u32) -> Self {
        let [size, corner, extent] =
            [self.size, self.corner, self.extent].map(|pair| pair.map(|n| n * factor));
        Self {
            size,
            corner,
            extent,
        }
    }

    /// Parts of at most `side` pixels a side that make up this one.
    pub(crate) fn tiles(self, side: u32) -> impl Iterator<Item = Self> {
        let spans = move |axis: usize| {
            let end = self.corner[axis] + self.extent[axis];
            (self.corner[axis]..end)
                .step_by(side as usize)
                .map(move |start| (start, side.min(end - start)))
        };
        spans(1).flat_map(move |(top, down)| {
            spans(0).map(move |(left, across)| Self::part(self.size, [left, top], [across, down]))
        })
    }

    /// Where `inner` lies in this part, from the bottom left as OpenGL counts.
    pub(crate) fn area_of(self, inner: Self) -> Area {
        let bottom = self.corner[1] + self.extent[1] - inner.corner[1] - inner.extent[1];
        [
            inner.corner[0] - self.corner[0],
            bottom,
            inner.extent[0],
            inner.extent[1],
        ]
    }

    /// With `margin` more pixels on each side, as far as the picture goes.
    pub(crate) fn widened(self, margin: u32) -> Self {
        let corner = self.corner.map(|start| start.saturating_sub(margin));
        let extent = [0, 1].map(|axis| {
            (self.corner[axis] + self.extent[axis] + margin).min(self.size[axis]) - corner[axis]
        });
        Self {
            corner,
            extent,
            ..self
        }
    }
}

/// Mirrors `View` in kernels/common/view.h, which explains the fields.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct View {
    pub clip: [[f32; 4]; 4],
    pub eye: [f32; 4],
    pub half_size: [f32; 2],
    pub tile_centre: [f32; 2],
    pub tile_half_size: [f32; 2],
    pub guard: [f32; 2],
    pub target_depth: f32,
    pub thinnest: f32,
    pub crease_cosine: f32,
    pub edge_kinds: u32,
    pub edge_shape: u32,
    pub caps: u32,
    pub pixel_depth: [f32; 2],
}

/// A sphere of this radius holds the model in unit space, with room for lines that are lifted off it.
const REACH: f64 = 1.1;

impl View {
    /// Where a point falls in pixels from the picture's middle, with y upwards, and its w in clip space.
    pub fn project(&self, point: Vec3) -> (DVec2, f64) {
        let [x, y, _, w] = self
            .clip
            .map(|row| DVec4::from(row.map(f64::from)).dot(point.as_dvec3().extend(1.0)));
        (
            DVec2::new(x, y) / w * DVec2::from(self.half_size.map(f64::from)),
            w,
        )
    }

    /// `tile` is in samples.
    fn new(camera: &Camera, plan: &Plan, space: &UnitSpace, tile: Viewport) -> Self {
        let (Axes { right, up, back }, eye) = (camera.axes(), space.to_unit(camera.eye.into()));
        let (distance, tangent) = (camera.distance() / space.radius, camera.half_tangent());
        let half_size = 0.5 * DVec2::from(tile.size.map(f64::from));
        let row = |axis: DVec3| axis.extend(-axis.dot(eye));
        let depth = row(-back);

        // Depth is most precise when the two planes are as close to the model as they can be.
        let nearest = if camera.ortho {
            0.0
        } else {
            (0.02 * distance).clamp(1e-6, 0.005)
        };
        let near = (depth.w - REACH).max(nearest);
        let far = (depth.w + REACH).max(near + 0.01);
        let pixel = tangent / half_size.y;
        let (scale, z, w, pixel_depth) = if camera.ortho {
            let z = (2.0 * depth - (far + near) * DVec4::W) / (far - near);
            (
                1.0 / (tangent * distance),
                z,
                DVec4::W,
                [pixel * distance / (far - near), 0.0],
            )
        } else {
            let z = ((far + near) * depth - 2.0 * far * near * DVec4::W) / (far - near);
            (
                1.0 / tangent,
                z,
                depth,
                [pixel * far / (far - near), -pixel],
            )
        };
        let clip = [
            row(right) * scale * half_size.y / half_size.x,
            row(up) * scale,
            z,
            w,
        ];

        let tile_half_size = 0.5 * DVec2::from(tile.extent.map(f64::from));
        let centre = DVec2::from(tile.corner.map(f64::from)) + tile_half_size - half_size;
        Self {
            clip: clip.map(|row| row.as_vec4().into()),
            eye: if camera.ortho {
                back.extend(0.0)
            } else {
                eye.extend(1.0)
            }
            .as_vec4()
            .into(),
            half_size: half_size.as_vec2().into(),
            tile_centre: [centre.x as f32, -centre.y as f32],
            tile_half_size: tile_half_size.as_vec2().into(),
            guard: (1.0 + f64::from(stroke_margin(camera, plan)) / half_size)
                .as_vec2()
                .into(),
            target_depth: if scales_width(camera, plan) {
                distance as f32
            } else {
                0.0
            },
            thinnest: plan.samples() as f32,
            crease_cosine: plan.crease_cosine(),
            edge_kinds: plan.lines.edge_bits(),
            edge_shape: plan.style.edge_shape as u32,
            caps: plan.caps as u32,
            pixel_depth: pixel_depth.map(|step| step as f32),
        }
    }
}

fn scales_width(camera: &Camera, plan: &Plan) -> bool {
    plan.style.depth_scale && !camera.ortho
}

/// How many samples from its centre line a stroke can reach.
pub(crate) fn stroke_margin(camera: &Camera, plan: &Plan) -> u32 {
    let widest = plan.widths().into_iter().fold(0.0, f32::max);
    (widest * if scales_width(camera, plan) { 2.0 } else { 0.5 }).ceil() as u32 + 4
}

/// A [`View`] with the directions that only some stages want.
pub(crate) struct Sight {
    pub view: View,
    pub axes: Axes,
    /// Unit vectors towards the light, and along the model's height.
    pub light: Vec3,
    pub up: Vec3,
}

impl Sight {
    pub fn new(camera: &Camera, plan: &Plan, space: &UnitSpace, tile: Viewport) -> Self {
        let (axes, model) = (camera.axes(), Axes::upright(camera.up.into()));
        let (angles, frame) = plan.style.light_drawn();
        let light = if frame == LightFrame::Camera {
            axes
        } else {
            model
        }
        .direction(angles)
        .as_vec3();
        Self {
            view: View::new(camera, plan, space, tile),
            axes,
            light,
            up: model.up.as_vec3(),
        }
    }
}
