//! The arguments that place the camera and size the picture.

use glam::DVec3;
use inkcap::{Camera, Error, Result, Viewport};

use super::model::Model;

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
        clap::ValueEnum::to_possible_value(&self)
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default()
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
    /// Where the camera stands, in the file's coordinates [default: where the model fills the picture]
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    pub eye: Option<[f64; 3]>,
    /// What it looks at [default: the middle of the model]
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    pub target: Option<[f64; 3]>,
    /// The direction that is up [default: 0,1,0, or 0,0,1 for STL and height fields]
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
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
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<[u32; 2]>,
}

impl CameraArgs {
    pub fn size(&self) -> [u32; 2] {
        self.size.unwrap_or([1600, 1200])
    }

    /// What can be checked before the model is there.
    pub fn check(&self) -> Result<()> {
        self.with_lens(Camera::new([0.0, 0.0, 1.0], [0.0; 3]))
            .check()?;
        Viewport::from(self.size()).check()
    }

    fn with_lens(&self, mut camera: Camera) -> Camera {
        camera.up = self.up.unwrap_or(camera.up);
        camera.fov = self.fov.unwrap_or(camera.fov);
        camera.ortho |= self.ortho;
        camera
    }

    pub fn resolve(&self, model: &Model, size: [u32; 2]) -> Result<Camera> {
        self.framing(model, &model.points(), size)
    }

    /// The default camera fits `points` into the picture.
    pub fn framing(&self, model: &Model, points: &[[f64; 3]], size: [u32; 2]) -> Result<Camera> {
        let mut camera = match &self.camera {
            Some(name) => self.with_lens(named_camera(name, model)?),
            None => {
                let mut camera = Camera::new([0.0, 0.0, 1.0], [0.0; 3]);
                camera.up = model.up();
                let camera = self.with_lens(camera);
                let angles = self.view.map_or(camera.usual_angles(), NamedView::angles);
                camera.orbited_to(angles).fitted(points, size)
            }
        };
        if let Some(eye) = self.eye {
            let (low, high) = model.bounds();
            let middle = low.midpoint(high);
            // From the very middle there is no direction to it, so the camera keeps the usual one.
            let ahead = middle + DVec3::from(camera.target) - DVec3::from(camera.eye);
            (camera.eye, camera.target) = (
                eye,
                if middle == eye.into() { ahead } else { middle }.into(),
            );
            camera.fov = self.with_lens(Camera::new(eye, eye)).fov;
        }
        if let Some(target) = self.target {
            if self.eye.is_none() && self.camera.is_none() {
                camera.eye = (DVec3::from(camera.eye) - DVec3::from(camera.target)
                    + DVec3::from(target))
                .into();
            }
            camera.target = target;
        }
        camera.check().map(|()| camera)
    }
}

fn named_camera(name: &str, model: &Model) -> Result<Camera> {
    let cameras = || {
        model
            .rest()
            .into_iter()
            .flat_map(|mesh| mesh.cameras().iter().map(move |camera| (camera, mesh)))
    };
    let names: Vec<_> = cameras().map(|(camera, _)| camera.name.as_str()).collect();
    match cameras().find(|(camera, _)| camera.name == name) {
        Some((camera, mesh)) => Ok(Camera::from_file(camera, mesh)),
        None if names.is_empty() => Err(Error::Settings(format!(
            "there is no camera `{name}`; the model has no cameras"
        ))),
        None => Err(Error::Settings(format!(
            "there is no camera `{name}`; the model has: {}",
            names.join(", ")
        ))),
    }
}

fn point(text: &str) -> Result<[f64; 3], &'static str> {
    let number = |word: &str| {
        word.trim()
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
    };
    let numbers: Option<Vec<f64>> = text.split(',').map(number).collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or("write three finite numbers, such as 1,-2,0.5")
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let side = |word: &str| {
        word.trim()
            .parse::<u64>()
            .ok()
            .filter(|&side| side > 0)
            .map(|side| side.min(u32::MAX.into()) as u32)
    };
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or("write a width and a height of at least 1, such as 1920x1080")
}
