//! `inkcap render`.

use std::path::{Path, PathBuf};

use inkcap::{
    Backend, Camera, Caps, DeviceOptions, Drivers, Error, Interop, Layout, Picture, Renderer,
    Result, Shading, Style, Viewport, export,
};

use super::camera::CameraArgs;
use super::input::{self, InputArgs};
use super::model::Model;
use super::output;
use super::page::{Cell, PageArgs};
use super::sequence::{SequenceArgs, is_movie, numbered};
use super::style::StyleArgs;
use crate::sheet;

#[derive(clap::Args)]
pub struct Args {
    /// The picture to write: .png or .svg, numbered as in frame_%04d.png for a sequence; or a movie: .gif or .apng
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    camera: CameraArgs,
    #[command(flatten)]
    page: PageArgs,
    #[command(flatten)]
    sequence: SequenceArgs,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    device: DeviceOptions,
}

pub const STILL_EXTENSIONS: &[&str] = &["png", "svg"];

pub fn run(args: &Args) -> Result<()> {
    let vector =
        output::check(&args.output, &[STILL_EXTENSIONS, &["gif", "apng"]].concat())? == "svg";
    output::check_not_input(&args.output, &args.input.inputs)?;
    args.camera.check()?;
    let [size, outer] = args.page.sizes()?.unwrap_or([args.camera.size(); 2]);
    let mut style = args.style.resolve()?;
    if vector && (style.shading != Shading::None || style.occlusion > 0.0) {
        output::warn(
            "SVG holds lines and one flat fill, so the surface is not shaded; use PNG for that",
        );
    }
    let numbers_files = args.sequence.is_wanted(&args.output) && !is_movie(&args.output);
    if args.sequence.skip_existing && !numbers_files && args.output.exists() {
        return Ok(());
    }
    let (model, mut renderer) = args.input.load_into(
        &style.clone(),
        args.sequence.plays(&args.output),
        || match vector {
            true => input::open(&args.device, input::for_geometry(&args.device)),
            false => open_for(
                &mut style,
                args.style.has("backend"),
                &args.device,
                |drivers| input::open(&args.device, drivers),
            ),
        },
    )?;
    let sequence = args
        .sequence
        .is_wanted(&args.output)
        .then(|| args.sequence.resolve(&model, &args.output))
        .transpose()?;
    let mut points = model.points();
    if let Some(sequence) = &sequence {
        points = sequence
            .swept(&points, args.camera.up.unwrap_or(model.up()))
            .into();
    }
    let cells = args
        .page
        .cells(args.camera.framing(&model, &points, size)?, &points, size);
    let sheet = Sheet {
        cells,
        size,
        outer,
        paper: args.page.paper(),
    };
    let Some(sequence) = sequence else {
        return sheet.save(&mut renderer, &style, &args.output);
    };

    let count = sequence.frames.clone().count();
    let progress = output::progress(count);
    let turn_to = |renderer: &mut Renderer, frame: u32| {
        progress.inc(1);
        Model::set_moment(renderer, sequence.moment(frame));
        let cells = sheet.cells.iter().map(|&cell| Cell {
            camera: sequence.turned(cell.camera, frame),
            ..cell
        });
        Sheet {
            cells: cells.collect(),
            ..sheet
        }
    };
    if !numbers_files {
        let draw = |index| {
            turn_to(&mut renderer, sequence.frames.start() + index).picture(&mut renderer, &style)
        };
        return export::movie(&args.output, outer, sequence.fps, count as u32, draw);
    }
    sequence.frames.clone().try_for_each(|frame| {
        let (sheet, path) = (turn_to(&mut renderer, frame), numbered(&args.output, frame));
        if args.sequence.skip_existing && path.exists() {
            Ok(())
        } else {
            sheet.save(&mut renderer, &style, &path)
        }
    })
}

/// The views of one file.
pub struct Sheet {
    cells: Vec<Cell>,
    /// In pixels, without the margins and with them.
    size: [u32; 2],
    outer: [u32; 2],
    /// In millimetres.
    paper: Option<[f64; 2]>,
}

impl Sheet {
    pub fn plain(camera: Camera, size: [u32; 2]) -> Self {
        Self {
            cells: vec![Cell {
                camera,
                corner: [0, 0],
                extent: size,
            }],
            size,
            outer: size,
            paper: None,
        }
    }

    pub fn save(&self, renderer: &mut Renderer, style: &Style, path: &Path) -> Result<()> {
        if !path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("svg"))
        {
            return self.picture(renderer, style)?.save(path);
        }
        let mut whole = inkcap::Drawing::default();
        whole.size = self.size;
        for cell in &self.cells {
            let drawing = renderer.drawing(&cell.camera, style, self.size)?;
            output::warn_of(renderer);
            whole.chains.extend(drawing.chains);
            whole.regions.extend(drawing.regions);
        }
        export::svg(path, &whole, style, self.paper)
    }

    /// With its legend, if it has one.
    fn picture(&self, renderer: &mut Renderer, style: &Style) -> Result<Picture> {
        let mut draw = |cell: &Cell| {
            renderer.render(
                &cell.camera,
                style,
                Viewport::part(self.size, cell.corner, cell.extent),
            )
        };
        let mut picture = match &self.cells[..] {
            [cell] if cell.extent == self.outer => draw(cell)?,
            cells => {
                let [red, green, blue] = style.background.0;
                let mut page = Picture::filled(
                    self.outer,
                    if style.transparent {
                        [0; 4]
                    } else {
                        [red, green, blue, 255]
                    },
                );
                for cell in cells {
                    let corner = [0, 1].map(|axis| {
                        i64::from(cell.corner[axis] + (self.outer[axis] - self.size[axis]) / 2)
                    });
                    sheet::paste(&mut page, corner, &draw(cell)?);
                }
                page
            }
        };
        output::warn_of(renderer);
        if let Some(legend) = &renderer.frame().legend {
            sheet::legend(&mut picture, legend, style);
        }
        Ok(picture)
    }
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
    let mut lost: Vec<_> = wanted
        .iter()
        .filter(|kind| !kind.is_edge())
        .map(|kind| format!("{kind} lines"))
        .collect();
    let nothing_left = !lost.is_empty() && !wanted.iter().any(|kind| kind.is_edge());
    if insists || nothing_left || device.interop != Interop::Auto || device.device.is_some() {
        return Err(missing);
    }
    (style.backend, style.layout) = (Backend::Shader, Layout::Compact);
    style.lines = Some(wanted.iter().filter(|kind| kind.is_edge()).collect());
    if style.is_chained() {
        lost.push("styled strokes".into());
        (style.taper, style.width_from, style.dashes, style.texture) = Default::default();
        style.hidden = if style.hidden == inkcap::Hidden::Dashed {
            inkcap::Hidden::Faint
        } else {
            style.hidden
        };
    }
    if let Some(caps @ (Caps::Ring | Caps::Round)) = style.caps {
        lost.push(format!("{caps} caps"));
        style.caps = Some(Caps::Adjacency);
    }
    if std::mem::take(&mut style.occlusion) > 0.0 {
        lost.push("ambient occlusion".into());
    }
    if style.check().is_err() {
        lost.push(format!(
            "{} shading",
            std::mem::replace(&mut style.shading, Shading::Lambert)
        ));
    }
    let renderer = open(Drivers::OpenGl)?;
    let without = if lost.is_empty() {
        String::new()
    } else {
        format!(", without {}", lost.join(", "))
    };
    output::warn(format_args!(
        "drawing with the shader back end{without}, because there is {missing}"
    ));
    Ok(renderer)
}
