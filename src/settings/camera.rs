//! Where the model is seen from.

use glam::{DVec2, DVec3};

use crate::base::error::{Error, Result};
use crate::model::mesh::{FileCamera, FileLens, Mesh};

/// A camera, in the coordinates of the model's file.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where it stands. Nothing behind it is drawn.
    pub eye: [f64; 3],
    /// What it looks at. Lines have their nominal width at this distance.
    pub target: [f64; 3],
    /// The direction that is up in the picture.
    pub up: [f64; 3],
    /// The vertical field of view, in degrees.
    pub fov: f64,
    /// Whether rays are parallel. The view is then as high as the field of view is at the target.
    pub ortho: bool,
}

/// Unit vectors to the right, up, and back towards the eye.
#[derive(Clone, Copy)]
pub(crate) struct Axes {
    pub right: DVec3,
    pub up: DVec3,
    pub back: DVec3,
}

impl Axes {
    /// A model's own axes: its front faces +Z if Y is up, and -Y if Z is.
    pub fn upright(up: DVec3) -> Self {
        let up = up.normalize_or(DVec3::Y);
        let front = if up.z.abs() > 0.9 {
            DVec3::NEG_Y
        } else {
            DVec3::Z
        };
        let right = up.cross(front).normalize();
        Self {
            right,
            up,
            back: right.cross(up),
        }
    }

    /// The direction that is `azimuth` degrees to the right of `back`, and `elevation` degrees above it.
    pub fn direction(&self, [azimuth, elevation]: [f64; 2]) -> DVec3 {
        // Quarter turns are exact, so that an axis view sees faces exactly edge-on.
        let sin_cos = |degrees: f64| {
            let pair = DVec2::from(degrees.to_radians().sin_cos());
            if degrees % 90.0 == 0.0 {
                pair.round()
            } else {
                pair
            }
        };
        let round = sin_cos(azimuth);
        let rise = sin_cos(elevation);
        (self.right * round.x + self.back * round.y) * rise.y + self.up * rise.x
    }
}

/// The share of the picture's width or height that a framed model takes.
const FILL: f64 = 0.9;

/// A framing eye stays this share of the model's depth from its middle, and so outside it.
const NEAREST_EYE: f64 = 0.6;

/// The target of a file's camera is at least this share of the model's diagonal away.
const NEAREST_TARGET: f64 = 0.05;

impl Camera {
    /// A perspective camera with +Y up and a field of view of 30 degrees.
    pub fn new(eye: [f64; 3], target: [f64; 3]) -> Self {
        Self {
            eye,
            target,
            up: [0.0, 1.0, 0.0],
            fov: 30.0,
            ortho: false,
        }
    }

    /// A three-quarter view that shows all of `mesh` in a picture of `size`.
    pub fn framing(mesh: &Mesh, size: [u32; 2]) -> Self {
        let camera = Self {
            up: mesh.suggested_up(),
            ..Self::new([0.0, 0.0, 1.0], [0.0; 3])
        };
        camera
            .orbited_to(camera.usual_angles())
            .fitted(mesh.positions(), size)
    }

    /// The azimuth and elevation of [`Camera::framing`]. Parts and terrain, which have Z up, are seen from higher.
    pub fn usual_angles(&self) -> [f64; 2] {
        [
            25.0,
            if self.up[2].abs() > self.up[1].abs() {
                30.0
            } else {
                22.0
            },
        ]
    }

    /// A camera of a file. Its target is as far away as the middle of `mesh`.
    pub fn from_file(camera: &FileCamera, mesh: &Mesh) -> Self {
        let eye = DVec3::from(camera.eye);
        let forward = DVec3::from(camera.forward);
        let (low, high) = mesh.bounds();
        let low = DVec3::from(low);
        let high = DVec3::from(high);
        let distance = (low.midpoint(high) - eye)
            .dot(forward)
            .max(NEAREST_TARGET * low.distance(high));
        let (fov, ortho) = match camera.lens {
            FileLens::Perspective { fov_degrees } => (fov_degrees, false),
            FileLens::Orthographic { half_height } => {
                (2.0 * half_height.atan2(distance).to_degrees(), true)
            }
        };
        Self {
            eye: camera.eye,
            target: (eye + distance * forward).into(),
            up: camera.up,
            fov,
            ortho,
        }
    }

    /// The same camera moved round its target, to an azimuth from the model's front and an elevation, in degrees.
    #[must_use]
    pub fn orbited_to(self, angles: [f64; 2]) -> Self {
        let direction = Axes::upright(self.up.into()).direction(angles);
        Self {
            eye: (DVec3::from(self.target) + self.distance() * direction).into(),
            ..self
        }
    }

    /// The azimuth and elevation that [`Camera::orbited_to`] would take to come here.
    pub fn angles(&self) -> [f64; 2] {
        let model = Axes::upright(self.up.into());
        let own = self.axes();
        let azimuth = (-own.right.dot(model.back)).atan2(own.right.dot(model.right));
        [
            azimuth.to_degrees(),
            own.back.dot(model.up).clamp(-1.0, 1.0).asin().to_degrees(),
        ]
    }

    /// The same camera, moved without turning so that `points` fill a picture of `size`.
    #[must_use]
    pub fn fitted(self, points: &[[f64; 3]], size: [u32; 2]) -> Self {
        let Some(&origin) = points.first() else {
            return self;
        };
        let Axes { right, up, back } = self.axes();
        let origin = DVec3::from(origin);
        let slopes =
            FILL * self.half_tangent() * DVec2::new(f64::from(size[0]) / f64::from(size[1]), 1.0);
        let spread = if self.ortho { DVec2::ZERO } else { slopes };
        // Each side of the view is pushed in until it touches a point.
        let mut low = DVec3::INFINITY;
        let mut high = DVec3::NEG_INFINITY;
        for &point in points {
            let offset = DVec3::from(point) - origin;
            let across = DVec2::new(offset.dot(right), offset.dot(up));
            let depth = offset.dot(back);
            low = low.min((across - spread * depth).extend(depth));
            high = high.max((across + spread * depth).extend(depth));
        }
        let middle = low.midpoint(high);
        let apex = (0.5 * (high - low).truncate() / slopes).max_element();
        let needed = if self.ortho { apex } else { apex - middle.z };
        let distance = needed
            .max(NEAREST_EYE * (high.z - low.z))
            .max(f64::MIN_POSITIVE);
        // A long thin model seen end-on would hold the eye, which therefore steps back and narrows its view.
        let narrowed = self.ortho && needed > 0.0 && distance > needed;
        let fov = if narrowed {
            2.0 * (self.half_tangent() * needed / distance)
                .atan()
                .to_degrees()
        } else {
            self.fov
        };
        let target = origin + right * middle.x + up * middle.y + back * middle.z;
        Self {
            eye: (target + distance * back).into(),
            target: target.into(),
            fov,
            ..self
        }
    }

    /// Where `point` falls in a picture of `size`, in pixels from the top left corner, and how far in front of the eye
    /// it lies.
    pub fn project(&self, point: [f64; 3], size: [u32; 2]) -> [f64; 3] {
        let axes = self.axes();
        let offset = DVec3::from(point) - DVec3::from(self.eye);
        let depth = -offset.dot(axes.back);
        let [width, height] = size.map(f64::from);
        let scale =
            0.5 * height / (self.half_tangent() * if self.ortho { self.distance() } else { depth });
        [
            0.5 * width + scale * offset.dot(axes.right),
            0.5 * height - scale * offset.dot(axes.up),
            depth,
        ]
    }

    /// The unit directions that are to the right and up in the picture.
    pub fn right_and_up(&self) -> [[f64; 3]; 2] {
        [self.axes().right.into(), self.axes().up.into()]
    }

    /// From the eye to the target.
    pub fn distance(&self) -> f64 {
        DVec3::from(self.eye).distance(self.target.into())
    }

    /// Checks that the camera looks somewhere. Drawing makes the same check.
    ///
    /// # Errors
    /// [`Error::Settings`], with the reason.
    pub fn check(&self) -> Result<()> {
        let reason = if ![self.eye, self.target, self.up]
            .as_flattened()
            .iter()
            .all(|number| number.abs() < 1e100)
        {
            "the eye, the target and the up direction must be finite numbers"
        } else if self.distance() == 0.0 {
            "the eye is at the target; move one of them"
        } else if DVec3::from(self.up).length() == 0.0 {
            "the up direction has no length; try 0,1,0"
        } else if !(self.fov > 0.0 && self.fov < 180.0) {
            "the field of view must be above 0 and below 180 degrees"
        } else {
            return Ok(());
        };
        Err(Error::Settings(reason.into()))
    }

    pub(crate) fn half_tangent(&self) -> f64 {
        (0.5 * self.fov).to_radians().tan()
    }

    pub(crate) fn axes(&self) -> Axes {
        let model = Axes::upright(self.up.into());
        let back = (DVec3::from(self.eye) - DVec3::from(self.target)).normalize_or(model.back);
        // Looking straight down or up, the model's right stays on the right.
        let across = model.up.cross(back);
        let right = if across.length() > 1e-9 {
            across.normalize()
        } else {
            model.right
        };
        Axes {
            right,
            up: back.cross(right),
            back,
        }
    }
}
