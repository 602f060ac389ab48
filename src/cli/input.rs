//! The arguments that say what the model is.

use std::path::PathBuf;

use inkcap::{DeviceOptions, Drivers, LoadOptions, Mesh, Renderer, Result};

use super::output;

#[derive(Clone, clap::Args)]
pub struct InputArgs {
    /// Files of one scene, `-` for standard input, or shape:NAME (cube, cone, torus, knot, mushroom and others)
    #[arg(value_name = "INPUT", required = true)]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub options: ModelArgs,
}

#[derive(Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Model")]
pub struct ModelArgs {
    /// Levels of Loop subdivision, which keeps creases and boundaries
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub subdivide: u32,
    /// Distance between the samples of a height field [default: the file's, or 1]
    #[arg(long, value_name = "SIZE")]
    pub cell_size: Option<f64>,
    /// What the heights of a height field are multiplied by [default: 1]
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
    pub exaggeration: Option<f64>,
}

impl ModelArgs {
    /// The flags that give these options.
    pub fn flags(&self) -> Vec<String> {
        let subdivide = (self.subdivide > 0).then_some(f64::from(self.subdivide));
        let values = [("subdivide", subdivide), ("cell-size", self.cell_size), ("exaggeration", self.exaggeration)];
        values.into_iter().filter_map(|(name, value)| Some(format!("--{name}={}", value?))).collect()
    }

    pub fn load(&self, inputs: &[PathBuf], crease_angle: f64) -> Result<Mesh> {
        let mut options = LoadOptions::default();
        options.cell_size = self.cell_size;
        options.exaggeration = self.exaggeration.unwrap_or(options.exaggeration);
        let mesh = Mesh::load_scene(inputs, &options)?;
        if self.subdivide == 0 { Ok(mesh) } else { mesh.subdivided(self.subdivide, crease_angle as f32) }
    }
}

impl InputArgs {
    pub fn load(&self, crease_angle: f64) -> Result<Mesh> {
        let mesh = self.options.load(&self.inputs, crease_angle)?;
        mesh.warnings().iter().for_each(output::warn);
        Ok(mesh)
    }

    /// Loads the model while `open` starts the drivers. A fault of the model is reported first.
    pub fn load_beside<T>(&self, crease_angle: f64, open: impl FnOnce() -> Result<T>) -> Result<(Mesh, T)> {
        std::thread::scope(|scope| {
            let loading = scope.spawn(|| self.load(crease_angle));
            let opened = open();
            Ok((loading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?, opened?))
        })
    }
}

pub fn open(options: &DeviceOptions, drivers: Drivers) -> Result<Renderer> {
    let mut options = options.clone();
    options.drivers = drivers;
    Renderer::new(&options)
}

/// Geometry needs no OpenGL, but a route asked for by name is used or refused.
pub fn for_geometry(device: &DeviceOptions) -> Drivers {
    if device.interop == inkcap::Interop::Auto { Drivers::OpenCl } else { Drivers::Both }
}
