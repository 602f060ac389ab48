//! The arguments that say what the model is.

use std::path::PathBuf;
use std::sync::Arc;

use inkcap::{
    Animation, DeviceOptions, Drivers, Error, Estimator, Learned, LoadOptions, NormalMaps,
    RawLayout, Renderer, Result, SampleType, Style, Volume,
};

use super::model::{Content, Model};
use super::output;

#[derive(Clone, clap::Args)]
pub struct InputArgs {
    /// Files of one scene, a pattern such as flag_%04d.obj, `-` for standard input, or shape:NAME (cube, knot and others)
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
    /// The clip of an animation, by its name or its number from 0 [default: the first]
    #[arg(long, value_name = "NAME|N")]
    pub clip: Option<String>,
    /// The moment of the clip, in seconds [default: the model as it is stored]
    #[arg(long, value_name = "S", value_parser = finite, allow_negative_numbers = true)]
    pub time: Option<f64>,
    /// Predict curvature with a model that `inkcap learn` wrote for this input
    #[arg(long, value_name = "FILE")]
    pub learned: Option<PathBuf>,
    /// The level of a volume [default: the one that best parts its samples]
    #[arg(long, value_name = "V", value_parser = finite, allow_hyphen_values = true)]
    pub iso: Option<f64>,
    /// A tangent-space normal map for every face with texture coordinates, seen by --estimator screen
    #[arg(long, value_name = "FILE")]
    pub normal_map: Option<PathBuf>,
    /// Read a raw volume of this many samples along x, y and z
    #[arg(long, value_name = "XxYxZ", value_parser = three::<usize>)]
    pub dims: Option<[usize; 3]>,
    /// What a raw volume's samples are [default: u8, u16, f32 or f64, by the file's length]
    #[arg(long, value_name = "TYPE", requires = "dims", hide_short_help = true)]
    pub sample_type: Option<SampleType>,
    /// A raw volume's samples have their most significant byte first
    #[arg(long, requires = "dims", hide_short_help = true)]
    pub big_endian: bool,
    /// Distances between a raw volume's samples [default: 1,1,1]
    #[arg(long, value_name = "X,Y,Z", value_parser = three::<f64>, requires = "dims", hide_short_help = true)]
    pub spacing: Option<[f64; 3]>,
    /// Distance between the samples of a height field [default: the file's, or 1]
    #[arg(long, value_name = "SIZE")]
    pub cell_size: Option<f64>,
    /// What the heights of a height field are multiplied by [default: 1]
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
    pub exaggeration: Option<f64>,
}

fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or("write a finite number")
}

fn three<T: std::str::FromStr>(text: &str) -> Result<[T; 3], &'static str> {
    let numbers: Option<Vec<T>> = text
        .split([',', 'x', 'X'])
        .map(|word| word.trim().parse().ok())
        .collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or("write three numbers, such as 64x64x30 or 1,1,2.5")
}

impl ModelArgs {
    /// The flags that give these options.
    pub fn flags(&self) -> Vec<String> {
        let text = |number: Option<f64>| number.map(|number| number.to_string());
        let path = |path: &PathBuf| {
            std::path::absolute(path)
                .unwrap_or(path.clone())
                .display()
                .to_string()
        };
        let values = [
            ("learned", self.learned.as_ref().map(path)),
            (
                "subdivide",
                (self.subdivide > 0).then(|| self.subdivide.to_string()),
            ),
            ("clip", self.clip.clone()),
            ("time", text(self.time)),
            ("iso", text(self.iso)),
            ("normal-map", self.normal_map.as_ref().map(path)),
            ("dims", self.dims.map(|[x, y, z]| format!("{x}x{y}x{z}"))),
            ("sample-type", self.sample_type.map(|kind| kind.to_string())),
            (
                "spacing",
                self.spacing.map(|[x, y, z]| format!("{x},{y},{z}")),
            ),
            ("cell-size", text(self.cell_size)),
            ("exaggeration", text(self.exaggeration)),
        ];
        let flags = values
            .into_iter()
            .filter_map(|(name, value)| Some(format!("--{name}={}", value?)));
        flags
            .chain(self.big_endian.then(|| "--big-endian".into()))
            .collect()
    }

    /// An animated model stands as it is stored, unless a clip or time is asked for or it `plays`.
    pub fn load(&self, inputs: &[PathBuf], style: &Style, plays: bool) -> Result<Model> {
        let has_extension = |path: &PathBuf, wanted: &[&str]| {
            wanted.iter().any(|it| {
                path.extension()
                    .is_some_and(|own| own.eq_ignore_ascii_case(it))
            })
        };
        if self.dims.is_some()
            || inputs
                .iter()
                .any(|path| has_extension(path, &["nrrd", "nhdr", "raw"]) || Volume::is_nrrd(path))
        {
            return match inputs {
                [input] if self.dims.is_none() && has_extension(input, &["raw"]) && !Volume::is_nrrd(input) => {
                    Err(Error::Settings(format!(
                        "{}: a raw volume does not say its size; give --dims, such as 64x64x30",
                        input.display()
                    )))
                }
                [input] => self.load_volume(input),
                _ => Err(Error::Settings(
                    "a volume is drawn alone; save its surface with `inkcap mesh` to put it in a scene".into(),
                )),
            };
        }
        if self.iso.is_some() {
            return Err(Error::Settings(
                "--iso is the level of a volume, and this is a mesh".into(),
            ));
        }
        let mut options = LoadOptions::default();
        options.cell_size = self.cell_size;
        options.exaggeration = self.exaggeration.unwrap_or(options.exaggeration);
        let animation = Animation::load(inputs, &options)?
            .subdivided(self.subdivide, style.crease_angle as f32)?;
        let (mut warnings, clip) = (
            animation.rest().warnings().to_vec(),
            self.chosen_clip(&animation)?,
        );
        match (self.time, animation.clips().get(clip)) {
            (Some(_), None) => {
                warnings.push("the model has no animation, so --time changes nothing".into())
            }
            (Some(time), Some(clip)) if time < 0.0 || time > clip.duration * (1.0 + 1e-6) => {
                warnings.push(format!(
                    "the clip runs from 0 to {:.4} s, so --time {time} shows its nearer end",
                    clip.duration
                ));
            }
            _ => {}
        }
        let learned = self
            .learned
            .as_ref()
            .map(Learned::load)
            .transpose()?
            .map(Arc::new);
        let moves = (plays || learned.is_some() || self.clip.is_some() || self.time.is_some())
            && !animation.clips().is_empty();
        let content = if moves {
            Content::Clip(animation.into(), clip)
        } else {
            Content::Still(Arc::clone(animation.rest()))
        };
        let maps = (style.estimator == Estimator::Screen)
            .then(|| NormalMaps::load(inputs, self.normal_map.as_deref()))
            .transpose()?;
        warnings.extend(maps.iter().flat_map(|maps| maps.warnings()).cloned());
        let normal_maps = match maps.filter(|maps| !maps.is_empty()) {
            None if self.normal_map.is_some() => {
                return Err(Error::Settings(
                    "only --estimator screen sees a normal map; add that".into(),
                ));
            }
            Some(_) if moves || self.subdivide > 0 => {
                warnings.push(
                    "normal maps lie on the model as it is stored, so a posed or subdivided one is drawn without them"
                        .into(),
                );
                None
            }
            maps => maps.map(Arc::new),
        };
        Ok(Model {
            content,
            moment: self.time.unwrap_or(0.0),
            normal_maps,
            learned,
            warnings,
        })
    }

    fn chosen_clip(&self, animation: &Animation) -> Result<usize> {
        let (Some(wanted), clips) = (&self.clip, animation.clips()) else {
            return Ok(0);
        };
        let named = clips
            .iter()
            .position(|clip| clip.name == *wanted)
            .or_else(|| {
                clips
                    .iter()
                    .position(|clip| clip.name.eq_ignore_ascii_case(wanted))
            });
        named
            .or(wanted.parse().ok().filter(|&number| number < clips.len()))
            .ok_or_else(|| {
                let names: Vec<_> = clips.iter().map(|clip| clip.name.as_str()).collect();
                Error::Settings(format!(
                    "there is no clip `{wanted}`; the model has: {}",
                    if names.is_empty() {
                        "none".into()
                    } else {
                        names.join(", ")
                    }
                ))
            })
    }

    fn load_volume(&self, input: &PathBuf) -> Result<Model> {
        if self.learned.is_some() || self.normal_map.is_some() || self.clip.is_some() {
            return Err(Error::Settings(
                "--learned, --normal-map and --clip are for meshes, and this is a volume".into(),
            ));
        }
        let raw = |sizes| {
            let mut layout = RawLayout::new(sizes);
            (layout.sample_type, layout.big_endian, layout.spacing) = (
                self.sample_type,
                self.big_endian,
                self.spacing.unwrap_or(layout.spacing),
            );
            Volume::load_raw(input, &layout)
        };
        let volume = self.dims.map_or_else(|| Volume::load(input), raw)?;
        let moment = self.iso.unwrap_or_else(|| volume.usual_level());
        volume.check_level(moment).map_err(|error| match error {
            Error::Input { line, cause, .. } => Error::Input {
                name: input.display().to_string(),
                line,
                cause,
            },
            other => other,
        })?;
        let mut model = Model {
            content: Content::Volume(volume.into()),
            moment,
            normal_maps: None,
            learned: None,
            warnings: Vec::new(),
        };
        if self.subdivide > 0 {
            // The corners of cubes are no creases to keep.
            model.content = Content::Still(
                surface_of(&model, &DeviceOptions::default())?
                    .subdivided(self.subdivide, 180.0)?
                    .into(),
            );
        }
        Ok(model)
    }
}

/// The surface at the model's moment. A driver is opened only if it has to be computed.
pub fn surface_of(model: &Model, device: &DeviceOptions) -> Result<Arc<inkcap::Mesh>> {
    if let Content::Still(mesh) = &model.content {
        return Ok(Arc::clone(mesh));
    }
    let mut renderer = open(device, for_geometry(device))?;
    model.give_to(&mut renderer)?;
    model.mesh(&mut renderer)
}

impl InputArgs {
    pub fn load(&self, style: &Style, plays: bool) -> Result<Model> {
        let model = self.options.load(&self.inputs, style, plays)?;
        model.warnings.iter().for_each(output::warn);
        Ok(model)
    }

    /// Loads the model while `open` starts the drivers, and gives it to them. A fault of the model is reported first.
    pub fn load_into(
        &self,
        style: &Style,
        plays: bool,
        open: impl FnOnce() -> Result<Renderer>,
    ) -> Result<(Model, Renderer)> {
        std::thread::scope(|scope| {
            let loading = scope.spawn(|| self.load(style, plays));
            let opened = open();
            let (model, mut renderer) = (
                loading
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
                opened?,
            );
            model.give_to(&mut renderer).map(|()| (model, renderer))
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
    if device.interop == inkcap::Interop::Auto {
        Drivers::OpenCl
    } else {
        Drivers::Both
    }
}
