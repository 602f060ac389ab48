//! The commands that write geometry or counts: `lines`, `curvature`, `mesh` and `info`.

use std::path::PathBuf;

use inkcap::{DeviceOptions, Drivers, Estimator, Mesh, Result, Style, export};
use serde_json::json;

use super::against::{self, AgainstArgs};
use super::camera::CameraArgs;
use super::input::{self, InputArgs};
use super::model::{Content, Model};
use super::output;
use super::style::StyleArgs;

#[derive(clap::Args)]
pub struct LinesArgs {
    /// The file to write: .json or .obj
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write the visible chains as polylines, and with --hidden the others too
    #[arg(long, alias = "visible")]
    chains: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    camera: CameraArgs,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    device: DeviceOptions,
}

pub fn lines(args: &LinesArgs) -> Result<()> {
    output::check(&args.output, &["json", "obj"])?;
    output::check_not_input(&args.output, &args.input.inputs)?;
    args.camera.check()?;
    let mut style = args.style.resolve()?;
    style.despeckle = style.despeckle.or((!args.chains).then_some(false));
    let (model, mut renderer) = args.input.load_into(&style, false, || {
        input::open(&args.device, input::for_geometry(&args.device))
    })?;
    let camera = args.camera.resolve(&model, args.camera.size())?;
    let written = match args.chains {
        true => export::chains(
            &args.output,
            &renderer
                .drawing(&camera, &style, args.camera.size())?
                .chains,
        ),
        false => export::segments(&args.output, &renderer.segments(&camera, &style)?),
    };
    output::warn_of(&mut renderer);
    written
}

#[derive(clap::Args)]
#[command(mut_arg("smooth", |arg| arg.help("Steps of curvature smoothing [default: 0, the raw estimate]")))]
#[command(mut_arg("crease_angle", |arg| arg.help("Estimate each side of a crease apart [default: creases are ignored]")))]
pub struct CurvatureArgs {
    /// The file to write: .csv or .ply; .npy for --estimator screen; or .png for the difference that --against finds
    #[arg(short, long, value_name = "FILE", required_unless_present = "against")]
    output: Option<PathBuf>,
    #[command(flatten)]
    against: AgainstArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    camera: CameraArgs,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    device: DeviceOptions,
}

pub fn curvature(args: &CurvatureArgs) -> Result<()> {
    let mut style = args.style.resolve()?;
    let extensions: &[_] = match (style.estimator, &args.against.against) {
        (Estimator::Screen, None) => &["npy"],
        (_, None) => &["csv", "ply"],
        (_, Some(_)) => &["csv", "ply", "png"],
    };
    let extension = args
        .output
        .as_ref()
        .map(|path| output::check(path, extensions))
        .transpose()?;
    let read = [&args.input.inputs[..], args.against.against.as_slice()].concat();
    args.output
        .iter()
        .try_for_each(|path| output::check_not_input(path, &read))?;
    args.camera.check()?;
    let as_given = style.clone();
    if !args.style.has("crease_angle") {
        style.crease_angle = 180.0;
    }
    let drivers = if matches!(extension, Some("png" | "npy")) {
        Drivers::Both
    } else {
        input::for_geometry(&args.device)
    };
    let (model, mut renderer) = args
        .input
        .load_into(&as_given, false, || input::open(&args.device, drivers))?;
    style.smooth = style.smooth.or(Some(
        model
            .learned
            .as_ref()
            .map_or(0, |learned| learned.smoothing()),
    ));
    if let (Some(path), Some("npy")) = (&args.output, extension) {
        let size = args.camera.size();
        return export::screen_curvature(
            path,
            size,
            &renderer.screen_curvature(&args.camera.resolve(&model, size)?, &style, size)?,
        );
    }
    let mesh = model.mesh(&mut renderer)?;
    let vertices = renderer.curvature(&style)?;
    output::warn_of(&mut renderer);
    let difference = args
        .against
        .compare(&mut renderer, &mesh, &style, &vertices)?;
    match (&args.output, difference) {
        (Some(path), Some(difference)) if extension == Some("png") => {
            let camera = args.camera.resolve(&model, args.camera.size())?;
            against::draw(
                &mut renderer,
                &camera,
                &style,
                args.camera.size(),
                &difference,
            )?
            .save(path)
        }
        (Some(path), _) => export::curvature(path, &mesh, &vertices),
        (None, _) => Ok(()),
    }
}

#[derive(clap::Args)]
struct Surface {
    #[command(flatten)]
    input: InputArgs,
    /// Least angle between the normals of a crease's faces, which subdivision keeps sharp
    #[arg(long, value_name = "DEG", default_value_t = Style::default().crease_angle)]
    crease_angle: f64,
    #[command(flatten)]
    device: DeviceOptions,
}

impl Surface {
    fn load(&self, plays: bool) -> Result<Model> {
        let mut style = Style::default();
        style.crease_angle = self.crease_angle;
        style.check()?;
        self.input.load(&style, plays)
    }
}

#[derive(clap::Args)]
pub struct MeshArgs {
    /// The file to write: .ply, .obj or .stl
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    surface: Surface,
}

pub fn mesh(args: &MeshArgs) -> Result<()> {
    output::check(&args.output, Mesh::SAVE_EXTENSIONS)?;
    output::check_not_input(&args.output, &args.surface.input.inputs)?;
    input::surface_of(&args.surface.load(false)?, &args.surface.device)?.save(&args.output)
}

#[derive(clap::Args)]
pub struct InfoArgs {
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    surface: Surface,
}

pub fn info(args: &InfoArgs) -> Result<()> {
    let (model, options) = (args.surface.load(true)?, &args.surface.input.options);
    let stored = model
        .rest()
        .filter(|_| options.time.is_none() && options.clip.is_none());
    let info = stored
        .cloned()
        .map_or_else(|| input::surface_of(&model, &args.surface.device), Ok)?
        .info();
    let (mut fields, mut text) = (json!(info), info.to_string());
    text += if text.ends_with('\n') { "" } else { "\n" };
    match &model.content {
        Content::Still(_) => {}
        Content::Clip(animation, _) => {
            let clips = animation.clips().iter();
            fields["clips"] = clips
                .clone()
                .map(|clip| json!({"name": clip.name, "duration": clip.duration}))
                .collect();
            text.extend(clips.map(|clip| format!("clip {}: {:.3} s\n", clip.name, clip.duration)));
        }
        Content::Volume(volume) => {
            let ([x, y, z], [low, high]) = (volume.sizes(), volume.range());
            fields["volume"] =
                json!({"sizes": [x, y, z], "range": [low, high], "iso": model.moment});
            text += &format!(
                "volume of {x}x{y}x{z} samples from {low} to {high}, at the level {}",
                model.moment
            );
        }
    }
    if args.json {
        output::print_json(&fields)
    } else {
        output::print(text.trim_end())
    }
}
