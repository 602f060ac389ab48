//! The arguments that place the camera and size the picture.

use glam::DVec3;
use inkcap::{Camera, Error, Result, Viewport};

use super::model::Model;
use super::parse;

const DEFAULT_SIZE: [u32; 2] = [1600, 1200];

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum NamedView {
    Front,
    Back,
    Left,
    Right,
    Top,
    Bottom,
    Iso,
}

impl NamedView {
    pub fn name(self) -> String {
        match clap::ValueEnum::to_possible_value(&self) {
            Some(value) => value.get_name().to_owned(),
            None => String::new(),
        }
    }

    /// Azimuth and elevation, in degrees.
    pub fn angles(self) -> [f64; 2] {
        match self {
            Self::Front => [0.0, 0.0],
            Self::Back => [180.0, 0.0],
            Self::Left => [-90.0, 0.0],
            Self::Right => [90.0, 0.0],
            Self::Top => [0.0, 90.0],
            Self::Bottom => [0.0, -90.0],
            Self::Iso => [45.0, 0.5_f64.sqrt().atan().to_degrees()],
        }
    }
}

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Camera")]
pub struct CameraArgs {
    /// Where the camera stands, in the file's coordinates [default: where the model fills the
    /// picture]
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::point, allow_hyphen_values = true)]
    pub eye: Option<[f64; 3]>,
    /// What it looks at [default: the middle of the model]
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::point, allow_hyphen_values = true)]
    pub target: Option<[f64; 3]>,
    /// The direction that is up [default: the file's; 0,0,1 for STL, CAD files and terrain]
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::point, allow_hyphen_values = true)]
    pub up: Option<[f64; 3]>,
    /// A standard view
    #[arg(long, conflicts_with = "eye")]
    pub view: Option<NamedView>,
    /// A camera of the file, as `inkcap info` names it
    #[arg(long, value_name = "NAME", conflicts_with_all = ["eye", "view"])]
    pub camera: Option<String>,
    /// Vertical field of view [default: 30]
    #[arg(long, value_name = "DEG")]
    pub fov: Option<f64>,
    /// Parallel rays, over the height that the field of view has at the target
    #[arg(long)]
    pub ortho: bool,
    /// The picture's size in pixels [default: 1600x1200]
    #[arg(long, value_name = "WxH", value_parser = parse::size)]
    pub size: Option<[u32; 2]>,
}

impl CameraArgs {
    pub fn size(&self) -> [u32; 2] {
        self.size.unwrap_or(DEFAULT_SIZE)
    }

    /// Checks what can be checked before the model is there.
    pub fn check(&self) -> Result<()> {
        self.with_lens(unplaced_camera()).check()?;
        Viewport::from(self.size()).check()
    }

    /// The camera of these flags, which by default fits the model into a picture of `size`.
    pub fn resolve(&self, model: &Model, size: [u32; 2]) -> Result<Camera> {
        self.framing(model, &model.points(), size)
    }

    /// Like [`Self::resolve`], but it is `points` that must fit.
    pub fn framing(&self, model: &Model, points: &[[f64; 3]], size: [u32; 2]) -> Result<Camera> {
        let mut camera = match &self.camera {
            Some(name) => self.with_lens(file_camera(name, model)?),
            None => self.standard_view(model).fitted(points, size),
        };
        if let Some(eye) = self.eye {
            camera = self.moved_to(camera, eye, model);
        }
        if let Some(target) = self.target {
            let eye_is_fixed = self.eye.is_some() || self.camera.is_some();
            if !eye_is_fixed {
                let offset = DVec3::from(camera.eye) - DVec3::from(camera.target);
                camera.eye = (offset + DVec3::from(target)).into();
            }
            camera.target = target;
        }
        camera.check()?;
        Ok(camera)
    }

    fn with_lens(&self, mut camera: Camera) -> Camera {
        camera.up = self.up.unwrap_or(camera.up);
        camera.fov = self.fov.unwrap_or(camera.fov);
        camera.ortho |= self.ortho;
        camera
    }

    /// A camera that faces the right way, and has yet to be fitted to the model.
    fn standard_view(&self, model: &Model) -> Camera {
        let mut camera = unplaced_camera();
        camera.up = model.up();
        let camera = self.with_lens(camera);
        let angles = match self.view {
            Some(view) => view.angles(),
            None => camera.usual_angles(),
        };
        camera.orbited_to(angles)
    }

    /// `camera` at `eye`, looking at the middle of the model.
    fn moved_to(&self, mut camera: Camera, eye: [f64; 3], model: &Model) -> Camera {
        let centre = model.bounds().centre();
        let target = if centre == DVec3::from(eye) {
            // From the very middle there is no direction to it, so the camera keeps the one it has.
            centre + DVec3::from(camera.target) - DVec3::from(camera.eye)
        } else {
            centre
        };
        camera.eye = eye;
        camera.target = target.into();
        // Fitting may have narrowed the field of view.
        camera.fov = self.fov.unwrap_or(unplaced_camera().fov);
        camera
    }
}

fn unplaced_camera() -> Camera {
    Camera::new([0.0, 0.0, 1.0], [0.0; 3])
}

fn file_camera(name: &str, model: &Model) -> Result<Camera> {
    let mut names = Vec::new();
    if let Some(mesh) = model.rest() {
        for camera in mesh.cameras() {
            if camera.name == name {
                return Ok(Camera::from_file(camera, mesh));
            }
            names.push(camera.to_string());
        }
    }
    let known = if names.is_empty() {
        "the model has no cameras".to_owned()
    } else {
        format!("the model has: {}", names.join(", "))
    };
    Err(Error::Settings(format!(
        "there is no camera `{name}`; {known}"
    )))
}
