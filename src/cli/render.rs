//! `inkcap render`.

use std::path::{Path, PathBuf};

use inkcap::{
    Backend, Camera, Caps, DeviceOptions, Drivers, Error, Interop, Layout, Picture, Renderer, Result, Shading, Style,
};

use super::camera::CameraArgs;
use super::input::{self, InputArgs};
use super::output;
use super::style::StyleArgs;
use crate::sheet;

#[derive(clap::Args)]
pub struct Args {
    /// The picture to write: .png
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    camera: CameraArgs,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    device: DeviceOptions,
}

pub fn run(args: &Args) -> Result<()> {
    output::check(&args.output, STILL_EXTENSIONS)?;
    output::check_not_input(&args.output, &args.input.inputs)?;
    args.camera.check()?;
    let mut style = args.style.resolve()?;
    let insists = args.style.has("backend");
    let (mesh, mut renderer) = args.input.load_beside(style.crease_angle, || {
        open_for(&mut style, insists, &args.device, |drivers| input::open(&args.device, drivers))
    })?;
    let size = args.camera.size();
    let camera = args.camera.resolve(&mesh, size)?;
    renderer.set_mesh(mesh);
    save(&mut renderer, &camera, &style, size, &args.output)
}

pub const STILL_EXTENSIONS: &[&str] = &["png"];

pub fn save(renderer: &mut Renderer, camera: &Camera, style: &Style, size: [u32; 2], path: &Path) -> Result<()> {
    picture(renderer, camera, style, size)?.save(path)
}

/// The picture with its legend, if it has one.
pub fn picture(renderer: &mut Renderer, camera: &Camera, style: &Style, size: [u32; 2]) -> Result<Picture> {
    let mut picture = renderer.render(camera, style, size)?;
    if let Some(legend) = &renderer.frame().legend {
        sheet::legend(&mut picture, legend, style);
    }
    Ok(picture)
}

/// Opens the drivers that `style` needs. Without OpenCL it cuts the style down to what the shader back end can draw,
/// unless the user `insists` on the back end or has asked for a device or route.
pub fn open_for(
    style: &mut Style,
    insists: bool,
    device: &DeviceOptions,
    open: impl Fn(Drivers) -> Result<Renderer>,
) -> Result<Renderer> {
    if style.backend == Backend::Shader {
        return open(Drivers::OpenGl);
    }
    let missing = match open(Drivers::Both) {
        Err(missing @ Error::NoOpenCl(_)) => missing,
        opened => return opened,
    };
    let wanted = style.lines_drawn();
    let mut lost: Vec<_> = wanted.iter().filter(|kind| !kind.is_edge()).map(|kind| format!("{kind} lines")).collect();
    let nothing_left = !lost.is_empty() && !wanted.iter().any(|kind| kind.is_edge());
    if insists || nothing_left || device.interop != Interop::Auto || device.device.is_some() {
        return Err(missing);
    }
    (style.backend, style.layout) = (Backend::Shader, Layout::Compact);
    style.lines = Some(wanted.iter().filter(|kind| kind.is_edge()).collect());
    if let Some(caps @ (Caps::Ring | Caps::Round)) = style.caps {
        lost.push(format!("{caps} caps"));
        style.caps = Some(Caps::Adjacency);
    }
    if std::mem::take(&mut style.occlusion) > 0.0 {
        lost.push("ambient occlusion".into());
    }
    if style.check().is_err() {
        lost.push(format!("{} shading", std::mem::replace(&mut style.shading, Shading::Lambert)));
    }
    let renderer = open(Drivers::OpenGl)?;
    let without = if lost.is_empty() { String::new() } else { format!(", without {}", lost.join(", ")) };
    output::warn(format_args!("drawing with the shader back end{without}, because there is {missing}"));
    Ok(renderer)
}
