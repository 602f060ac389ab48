//! A camera, a style and a part of a picture, as kernels and shaders take them.

use std::f64::consts::SQRT_2;

use glam::{DVec2, DVec3, DVec4, Vec3};

use super::camera::{Axes, Camera};
use super::viewport::Viewport;
use super::{Caps, EdgeShape, LightFrame, LineKind, Lines, MOST_PART_PENS, PENS, Plan};
use crate::base::declarations::{Declarations, constants, shared_struct};
use crate::model::unit_space::UnitSpace;

/// A near line grows to at most this many times its width, or it would flood the picture.
pub(crate) const MOST_DEPTH_SCALE: f32 = 4.0;

/// A sphere of this radius holds the model in unit space, with room for lines lifted off it.
const MODEL_REACH: f64 = 1.1;

/// Shadows on the ground end this far from the model's middle, along each of its axes.
pub(crate) const GROUND_RADIUS: f32 = 3.0;

/// With the eye inside that sphere, the near plane is at this share of the target's distance, kept
/// within these bounds.
const NEAR_SHARE: f64 = 0.02;
const NEAREST_PLANE: f64 = 1e-6;
const FARTHEST_NEAR_PLANE: f64 = 0.005;
const LEAST_DEPTH_RANGE: f64 = 0.01;

/// Samples round a stroke that anti-aliasing and the test of its visibility may touch.
const STROKE_FRINGE: u32 = 4;

/// What kernels and shaders know of the settings.
pub(crate) fn declarations() -> Declarations {
    let mut declarations = Declarations::default();
    constants!(declarations, PENS, MOST_PART_PENS, MOST_DEPTH_SCALE);
    declarations.variants::<LineKind>("KIND");
    declarations.variants::<Caps>("CAPS");
    declarations.variants::<EdgeShape>("SHAPE");
    declarations.constant(
        "EDGE_KINDS",
        Lines::every_kind().filter(LineKind::is_edge).bits(),
    );
    declarations.constant(
        "CONTOUR_KINDS",
        Lines::every_kind().filter(LineKind::is_contour).bits(),
    );
    declarations.structure::<View>();
    declarations
}

shared_struct! {
    /// Pixels are counted from the middle of the whole picture, with y upwards.
    pub(crate) struct View {
        /// The rows of the matrix from unit space to the whole picture's clip space.
        pub clip_x: [f32; 4],
        pub clip_y: [f32; 4],
        pub clip_z: [f32; 4],
        pub clip_w: [f32; 4],
        /// A point (w = 1) or, if orthographic, the direction towards it (w = 0).
        pub eye: [f32; 4],
        /// The unit vector along the line of sight.
        pub forward: [f32; 4],
        /// Of the whole picture, in pixels.
        pub half_size: [f32; 2],
        /// The part being drawn, in pixels.
        pub tile_centre: [f32; 2],
        pub tile_half_size: [f32; 2],
        /// Strokes are clipped at this multiple of the picture's size.
        pub guard: [f32; 2],
        /// Where a line has its nominal width; 0 for everywhere.
        pub target_depth: f32,
        /// Distance makes no line thinner than this many samples.
        pub thinnest: f32,
        pub crease_cosine: f32,
        /// A bit for each kind of edge wanted.
        pub edge_kinds: u32,
        pub edge_shape: u32,
        pub caps: u32,
        /// A pixel's side as a step of window depth z, which is x + y z.
        pub pixel_depth: [f32; 2],
    }
}

/// The part of the projection that differs between perspective and orthographic views.
struct Lens {
    /// From distance above the axis to clip space.
    scale: f64,
    clip_z: DVec4,
    clip_w: DVec4,
    pixel_depth: DVec2,
}

impl Lens {
    /// `depth` is the plane whose value is the distance in front of the eye. All that is drawn lies
    /// within `reach` of the origin.
    fn new(camera: &Camera, distance: f64, depth: DVec4, half_height: f64, reach: f64) -> Self {
        // Depth is most precise when the two planes are as close to the model as they can be.
        let nearest = if camera.ortho {
            0.0
        } else {
            (NEAR_SHARE * distance).clamp(NEAREST_PLANE, FARTHEST_NEAR_PLANE)
        };
        let near = (depth.w - reach).max(nearest);
        let far = (depth.w + reach).max(near + LEAST_DEPTH_RANGE);
        let tangent = camera.half_tangent();
        let pixel = tangent / half_height;
        if camera.ortho {
            return Self {
                scale: 1.0 / (tangent * distance),
                clip_z: (2.0 * depth - (far + near) * DVec4::W) / (far - near),
                clip_w: DVec4::W,
                pixel_depth: DVec2::new(pixel * distance / (far - near), 0.0),
            };
        }
        Self {
            scale: 1.0 / tangent,
            clip_z: ((far + near) * depth - 2.0 * far * near * DVec4::W) / (far - near),
            clip_w: depth,
            pixel_depth: DVec2::new(pixel * far / (far - near), -pixel),
        }
    }
}

impl View {
    /// Where a point falls in pixels, and its w in clip space.
    pub fn project(&self, point: Vec3) -> (DVec2, f64) {
        let point = point.as_dvec3().extend(1.0);
        let along = |row: [f32; 4]| DVec4::from(row.map(f64::from)).dot(point);
        let w = along(self.clip_w);
        let clip = DVec2::new(along(self.clip_x), along(self.clip_y));
        (clip / w * self.half_size(), w)
    }

    pub fn half_size(&self) -> DVec2 {
        self.half_size.map(f64::from).into()
    }

    /// `tile` is in samples.
    fn new(camera: &Camera, plan: &Plan, space: &UnitSpace, tile: Viewport) -> Self {
        let Axes { right, up, back } = camera.axes();
        let eye = space.to_unit(camera.eye.into());
        let distance = camera.distance() / space.radius;
        let half_size = 0.5 * DVec2::from(tile.size.map(f64::from));
        let through_eye = |axis: DVec3| axis.extend(-axis.dot(eye));
        let reach = if plan.has_ground() {
            MODEL_REACH + SQRT_2 * f64::from(GROUND_RADIUS)
        } else {
            MODEL_REACH
        };
        let lens = Lens::new(camera, distance, through_eye(-back), half_size.y, reach);
        let clip_x = through_eye(right) * lens.scale * half_size.y / half_size.x;
        let clip_y = through_eye(up) * lens.scale;
        let homogeneous_eye = if camera.ortho {
            back.extend(0.0)
        } else {
            eye.extend(1.0)
        };

        let tile_half_size = 0.5 * DVec2::from(tile.extent.map(f64::from));
        let centre = DVec2::from(tile.corner.map(f64::from)) + tile_half_size - half_size;
        let guard = 1.0 + f64::from(stroke_margin(camera, plan)) / half_size;
        Self {
            clip_x: clip_x.as_vec4().into(),
            clip_y: clip_y.as_vec4().into(),
            clip_z: lens.clip_z.as_vec4().into(),
            clip_w: lens.clip_w.as_vec4().into(),
            eye: homogeneous_eye.as_vec4().into(),
            forward: (-back).extend(0.0).as_vec4().into(),
            half_size: half_size.as_vec2().into(),
            tile_centre: [centre.x as f32, -centre.y as f32],
            tile_half_size: tile_half_size.as_vec2().into(),
            guard: guard.as_vec2().into(),
            target_depth: if scales_width(camera, plan) {
                distance as f32
            } else {
                0.0
            },
            thinnest: plan.samples() as f32,
            crease_cosine: plan.crease_cosine(),
            edge_kinds: plan.lines.filter(LineKind::is_edge).bits(),
            edge_shape: plan.style.edge_shape as u32,
            caps: plan.caps as u32,
            pixel_depth: lens.pixel_depth.as_vec2().into(),
        }
    }
}

fn scales_width(camera: &Camera, plan: &Plan) -> bool {
    plan.style.depth_scale && !camera.ortho
}

/// How many samples from its centre line a stroke can reach.
pub(crate) fn stroke_margin(camera: &Camera, plan: &Plan) -> u32 {
    let widest = plan.widths().into_iter().fold(0.0, f32::max);
    let growth = if scales_width(camera, plan) {
        MOST_DEPTH_SCALE
    } else {
        1.0
    };
    (0.5 * widest * growth).ceil() as u32 + STROKE_FRINGE
}

/// A [`View`] with the directions that only some stages want.
pub(crate) struct Viewpoint {
    pub view: View,
    pub axes: Axes,
    /// Unit vectors towards the light, and along the model's height.
    pub light: Vec3,
    pub up: Vec3,
    pub has_ground: bool,
    /// Whether there is a picture, whose pixels may be too coarse for a line.
    pub has_pixels: bool,
    /// The side of a sample at the target's distance, in unit space.
    pub pixel: f64,
}

impl Viewpoint {
    pub fn new(camera: &Camera, plan: &Plan, space: &UnitSpace, tile: Viewport) -> Self {
        let axes = camera.axes();
        let model_axes = Axes::upright(camera.up.into());
        let (angles, frame) = plan.style.light_drawn();
        let light = match frame {
            LightFrame::Camera => axes.direction(angles),
            LightFrame::Model => model_axes.direction(angles),
        };
        Self {
            view: View::new(camera, plan, space, tile),
            has_pixels: true,
            axes,
            light: light.as_vec3(),
            up: model_axes.up.as_vec3(),
            has_ground: plan.has_ground(),
            pixel: 2.0 * camera.half_tangent() * camera.distance()
                / space.radius
                / f64::from(tile.size[1]),
        }
    }
}
