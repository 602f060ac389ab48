//! The arguments that place the camera and size the picture.

use std::borrow::Cow;

use clap::ValueEnum;
use clap::builder::PossibleValue;
use glam::DVec3;
use inkcap::{Camera, Error, Result, Viewport};

use super::model::Model;
use super::parse;

const DEFAULT_SIZE: [u32; 2] = [1600, 1200];

#[derive(Clone, Copy, PartialEq, ValueEnum)]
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
        ViewChoice::Named(self).name()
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

/// What `--view` takes.
#[derive(Clone, Copy, PartialEq)]
pub enum ViewChoice {
    Named(NamedView),
    Best,
}

impl ValueEnum for ViewChoice {
    fn value_variants<'a>() -> &'a [Self] {
        &[
            Self::Named(NamedView::Front),
            Self::Named(NamedView::Back),
            Self::Named(NamedView::Left),
            Self::Named(NamedView::Right),
            Self::Named(NamedView::Top),
            Self::Named(NamedView::Bottom),
            Self::Named(NamedView::Iso),
            Self::Best,
        ]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Named(view) => view.to_possible_value(),
            Self::Best => Some(PossibleValue::new("best")),
        }
    }
}

impl ViewChoice {
    pub fn name(self) -> String {
        match self.to_possible_value() {
            Some(value) => value.get_name().to_owned(),
            None => String::new(),
        }
    }

    pub fn aim(self, model: &Model, up: [f64; 3]) -> Aim<'_> {
        match self {
            Self::Named(view) => Aim {
                angles: view.angles(),
                points: model.points(),
            },
            Self::Best => match model.best_view(up) {
                Some(best) => Aim {
                    angles: best.angles,
                    points: best.points.into(),
                },
                None => Aim::usual(model, up),
            },
        }
    }
}

/// Where a camera looks from, and what must fit into its picture.
pub struct Aim<'a> {
    pub angles: [f64; 2],
    pub points: Cow<'a, [[f64; 3]]>,
}

impl<'a> Aim<'a> {
    fn usual(model: &'a Model, up: [f64; 3]) -> Self {
        let mut camera = unplaced_camera();
        camera.up = up;
        Self {
            angles: camera.usual_angles(),
            points: model.points(),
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
    /// A standard view, or the three-quarter view that shows the most
    #[arg(long, conflicts_with = "eye")]
    pub view: Option<ViewChoice>,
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
        self.framing(model, &self.aim(model), size)
    }

    pub fn named_view(&self) -> Option<NamedView> {
        match self.view? {
            ViewChoice::Named(view) => Some(view),
            ViewChoice::Best => None,
        }
    }

    pub fn aim<'a>(&self, model: &'a Model) -> Aim<'a> {
        let up = self.up.unwrap_or(model.up());
        match self.view {
            Some(view) => view.aim(model, up),
            None => Aim::usual(model, up),
        }
    }

    /// The same flags with `--view best`, unless they say where to look from.
    pub fn or_best(mut self) -> Self {
        if self.eye.is_none() && self.camera.is_none() {
            self.view.get_or_insert(ViewChoice::Best);
        }
        self
    }

    /// Like [`Self::resolve`], with an `aim` that is already known.
    pub fn framing(&self, model: &Model, aim: &Aim, size: [u32; 2]) -> Result<Camera> {
        let mut camera = match &self.camera {
            Some(name) => self.with_lens(file_camera(name, model)?),
            None => self
                .upright(model)
                .orbited_to(aim.angles)
                .fitted(&aim.points, size),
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

    /// A camera that has yet to be turned and fitted to the model.
    fn upright(&self, model: &Model) -> Camera {
        let mut camera = unplaced_camera();
        camera.up = model.up();
        self.with_lens(camera)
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
