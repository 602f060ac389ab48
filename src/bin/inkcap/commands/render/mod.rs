//! `inkcap render`.

mod blank;
mod file_names;
mod page;
mod projection;
mod saver;
mod sequence;
mod units;

use std::path::PathBuf;

use inkcap::export::{self, Sheet};
use inkcap::{DeviceOptions, Error, Renderer, Result, Shading, Style};

use self::page::PageArgs;
use self::saver::Saver;
use self::sequence::{Sequence, SequenceArgs};
use crate::args::camera::{Aim, CameraArgs};
use crate::args::drivers::{self, Fallback};
use crate::args::input::{InputArgs, ModelArgs};
use crate::args::load::{Purpose, Request};
use crate::args::model::{Content, Model, set_moment};
use crate::args::output;
use crate::args::parse::has_extension;
use crate::args::style::StyleArgs;
use crate::sheet;
use crate::sheet::annotations::{AnnotationArgs, Subject};
use crate::sheet::page::{Inked, Page, PageSize};

// The flags of pages and sequences stand among those of `DrawingArgs` in the help.
#[derive(clap::Args)]
pub struct Args {
    /// The picture to write: .png, .svg, .pdf or .dxf, numbered as in frame_%04d.png for a
    /// sequence; or a movie: .gif or .apng
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    camera: CameraArgs,
    #[command(flatten)]
    page: PageArgs,
    #[command(flatten)]
    annotations: AnnotationArgs,
    #[command(flatten)]
    sequence: SequenceArgs,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    device: DeviceOptions,
}

/// What the command writes.
#[derive(Clone, Copy, PartialEq)]
enum Product {
    Picture,
    NumberedPictures,
    Movie,
}

pub fn run(args: &Args) -> Result<()> {
    let extensions = [sheet::page::EXTENSIONS, file_names::MOVIE_EXTENSIONS].concat();
    output::check(&args.output, &extensions, &args.input.paths)?;
    args.camera.check()?;
    args.check_sheet()?;
    let size = args.page.size(args.camera.size())?;
    let mut style = args.style.resolve()?;
    let has_vector_form = matches!(
        style.shading,
        Shading::None | Shading::Hatching | Shading::Material
    );
    if args.is_vector() && (!has_vector_form || style.occlusion > 0.0) {
        output::warn(
            "a vector file holds lines and flat fills, so the surface is not shaded; use PNG for \
             that",
        );
    }
    let product = args.product();
    let is_one_file = product != Product::NumberedPictures;
    if args.sequence.skip_existing && is_one_file && args.output.exists() {
        return Ok(());
    }
    let request = Request {
        inputs: &args.input.paths,
        options: &args.model,
        style: &style.clone(),
        motion: args.sequence.motion(&args.output),
        purpose: Purpose::Drawing,
    };
    let (model, mut renderer) = request.load_into(|| args.open_drivers(&mut style))?;

    let mut aim = args.camera.aim(&model);
    if product == Product::Picture {
        let mut page = args.lay_out(&model, &aim, size)?;
        let _waiting = output::waiting(output::DRAWING);
        // The points of a clip or a volume only bound it.
        if args.annotations.dimensions && !matches!(model.content, Content::Still(_)) {
            let surface = model.surface_in(&mut renderer)?;
            args.annotate(&mut page, surface.positions(), &style)?;
        } else {
            args.annotate(&mut page, &aim.points, &style)?;
        }
        if page.save(&mut renderer, &style, &args.output)? == Inked::Nowhere {
            let reason = blank::reason(&model, &page, &style, renderer.frame());
            output::warn(format!("the picture is blank: {reason}"));
        }
        return Ok(());
    }
    let sequence = args.sequence.resolve(&model, &aim.points, &args.output)?;
    let up = args.camera.up.unwrap_or(model.up());
    aim.points = sequence.swept(&aim.points, up).into();
    let mut page = args.lay_out(&model, &aim, size)?;
    args.annotate(&mut page, &aim.points, &style)?;
    if product == Product::Movie {
        args.write_movie(&mut renderer, &style, &page, &sequence)
    } else {
        args.write_numbered(&mut renderer, &style, &page, &sequence)
    }
}

impl Args {
    fn is_vector(&self) -> bool {
        has_extension(&self.output, sheet::page::VECTOR_EXTENSIONS)
    }

    fn check_sheet(&self) -> Result<()> {
        let fault = if self.page.plot && !self.is_vector() {
            "--plot writes paths; name a .svg, .pdf or .dxf file"
        } else if self.annotations.dimensions && self.product() != Product::Picture {
            "--dimensions would not follow the frames of a sequence; draw one picture"
        } else {
            return Ok(());
        };
        Err(Error::Settings(fault.into()))
    }

    fn product(&self) -> Product {
        if file_names::is_movie(&self.output) {
            Product::Movie
        } else if self.sequence.is_wanted(&self.output) {
            Product::NumberedPictures
        } else {
            Product::Picture
        }
    }

    /// Without OpenCL, `style` may be cut down.
    fn open_drivers(&self, style: &mut Style) -> Result<Renderer> {
        if self.is_vector() {
            return drivers::open_for_geometry(&self.device);
        }
        let fallback = if self.style.has("backend") {
            Fallback::Refused
        } else {
            Fallback::for_device(&self.device)
        };
        drivers::open_for_style(style, fallback, |wanted| {
            drivers::open(&self.device, wanted)
        })
    }

    fn lay_out(&self, model: &Model, aim: &Aim, size: PageSize) -> Result<Page> {
        let room = self.annotations.room(size);
        let clear_size = self.page.clear_size(size.inner, room)?;
        let camera = self.camera.framing(model, aim, clear_size)?;
        let mut views = self
            .page
            .views(camera, &aim.points, model.unit(), size.inner, room)?;
        if let [view] = &mut views[..] {
            view.name = view.name.or(self.camera.named_view());
        }
        let mut sheet = Sheet::default();
        sheet.plot = self.page.plot;
        sheet.title = self.annotations.title.clone();
        sheet.unit = self.page.unit(model.unit());
        Ok(Page { views, size, sheet })
    }

    fn annotate(&self, page: &mut Page, points: &[[f64; 3]], style: &Style) -> Result<()> {
        page.sheet.annotations = self.annotations.layers(&Subject {
            views: &page.views,
            size: page.size,
            points,
            unit: page.sheet.unit,
            is_true_size: self.page.is_true_size(),
            angle: self.page.projection,
            style,
        })?;
        Ok(())
    }

    fn write_movie(
        &self,
        renderer: &mut Renderer,
        style: &Style,
        page: &Page,
        sequence: &Sequence,
    ) -> Result<()> {
        let count = sequence.frames.clone().count();
        let progress = output::progress(count);
        let draw = |index| {
            progress.inc(1);
            let frame = sequence.frames.start() + index;
            set_moment(renderer, sequence.moment(frame));
            sequence.turned(page, frame).picture(renderer, style)
        };
        export::movie(
            &self.output,
            page.size.outer,
            sequence.fps,
            count as u32,
            draw,
        )
    }

    fn write_numbered(
        &self,
        renderer: &mut Renderer,
        style: &Style,
        page: &Page,
        sequence: &Sequence,
    ) -> Result<()> {
        let progress = output::progress(sequence.frames.clone().count());
        let mut saver = Saver::default();
        for frame in sequence.frames.clone() {
            progress.inc(1);
            let path = file_names::numbered(&self.output, frame);
            if self.sequence.skip_existing && path.exists() {
                continue;
            }
            set_moment(renderer, sequence.moment(frame));
            let turned = sequence.turned(page, frame);
            if self.is_vector() {
                turned.save(renderer, style, &path)?;
            } else {
                saver.save(turned.picture(renderer, style)?, path)?;
            }
        }
        saver.finish()
    }
}
