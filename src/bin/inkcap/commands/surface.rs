//! The arguments of `mesh` and `info`, which need a surface and no camera or style.

use inkcap::{DeviceOptions, Result, Style};

use crate::args::input::{InputArgs, ModelArgs};
use crate::args::load::{Motion, Purpose, Request};
use crate::args::model::Model;

#[derive(clap::Args)]
pub struct SurfaceArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub model: ModelArgs,
    /// Least angle between the normals of a crease's faces, which subdivision keeps sharp
    #[arg(long, value_name = "DEG", default_value_t = Style::default().crease_angle)]
    crease_angle: f64,
    #[command(flatten)]
    pub device: DeviceOptions,
}

impl SurfaceArgs {
    pub fn load(&self, motion: Motion) -> Result<Model> {
        let mut style = Style::default();
        style.crease_angle = self.crease_angle;
        style.check()?;
        let request = Request {
            inputs: &self.input.paths,
            options: &self.model,
            style: &style,
            motion,
            purpose: Purpose::Measuring,
        };
        request.load()
    }
}
