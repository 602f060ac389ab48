//! `inkcap compare`: the capping strategies side by side.

use std::path::PathBuf;

use inkcap::{
    Camera, Caps, Color, DeviceOptions, Drivers, Error, Picture, Renderer, Result, Style, Viewport,
};

use super::camera::CameraArgs;
use super::input::{self, InputArgs};
use super::output;
use super::style::StyleArgs;
use crate::bench::caps::{Score, Trial, plain, strategies};
use crate::sheet::{self, Align};

const INK: Color = Color([0x22, 0x22, 0x22]);
const FRAME: Color = Color([0xb8, 0xb8, 0xb8]);
const GAP: Color = Color([0x00, 0x9d, 0xff]);
const MARK: Color = Color([0x1a, 0x9c, 0x4a]);
const JOINTS: usize = 4;

#[derive(clap::Args)]
#[command(mut_arg("size", |arg| arg.help("The size of each strategy's picture [default: 480x480]")))]
#[command(mut_arg("width", |arg| arg.help("Full width of a line in pixels [default: 10]")))]
pub struct Args {
    /// The sheet to write: .png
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

/// What all columns of the sheet share.
struct Study {
    renderer: Renderer,
    camera: Camera,
    size: [u32; 2],
    /// Exact round joins, by which gaps are found.
    ideal: Style,
    /// The top left corners of the squares that are magnified.
    joints: Vec<[u32; 2]>,
    square: u32,
    zoom: u32,
}

pub fn run(args: &Args) -> Result<()> {
    output::check(&args.output, &["png"])?;
    output::check_not_input(&args.output, &args.input.inputs)?;
    args.camera.check()?;
    let size = args.camera.size.unwrap_or([480, 480]);
    if size.iter().any(|side| !(64..=2048).contains(side)) {
        return Err(Error::Settings(
            "--size is that of each strategy's picture here, and must be from 64 to 2048 a side"
                .into(),
        ));
    }
    let style = plain(&args.style)?;
    let (model, renderer) = args
        .input
        .load_into(&style, false, || input::open(&args.device, Drivers::Both))?;
    let camera = args.camera.resolve(&model, size)?;

    let columns = strategies(&style);
    let mut ideal = columns.last().cloned().unwrap_or_else(|| style.clone());
    ideal.ink = Some(INK);
    let square = ((3.0 * style.width) as u32).clamp(8, size[0].min(size[1]) / 4);
    let zoom = (size[0] / 2 / square)
        .min((500.0 / style.width) as u32)
        .max(1);
    let mut study = Study {
        renderer,
        camera,
        size,
        ideal,
        joints: Vec::new(),
        square,
        zoom,
    };
    study.find_worst_joints(&columns)?;

    let [width, height] = size.map(i64::from);
    let (text, near) = ((width / 24).max(11), i64::from(square * zoom));
    let pitch = width + text;
    let sheet_size = [
        columns.len() as i64 * pitch + text,
        height + 2 * near + 15 * text,
    ];
    let mut sheet = Picture::filled(sheet_size.map(|side| side as u32), [255; 4]);
    let trial = Trial::new(&mut study.renderer, camera, &style, size)?;
    for (index, style) in (0..).zip(&columns) {
        let score = trial.score(&mut study.renderer, style)?;
        study.draw_column(&mut sheet, text + index * pitch, text, style, &score)?;
    }
    let key = format!(
        "Caps are red and gaps are blue. Lines are {} pixels wide, and the numbered joints are magnified {zoom} times. \
         Figures count hidden lines too.",
        style.width
    );
    sheet::write(
        &mut sheet,
        [text, sheet_size[1] - text],
        Align::Left,
        text as f32,
        INK,
        &key,
    );
    output::warn_of(&mut study.renderer);
    sheet.save(&args.output)
}

fn gaps(ideal: &Picture, drawn: &Picture) -> Vec<f32> {
    let lighter =
        |(ideal, drawn): (&[u8; 4], &[u8; 4])| f32::from(drawn[1].saturating_sub(ideal[1])) / 221.0;
    ideal
        .pixels()
        .iter()
        .zip(drawn.pixels())
        .map(lighter)
        .map(|gap| if gap > 0.3 { gap } else { 0.0 })
        .collect()
}

impl Study {
    /// The squares in which the strategies miss the most. What all but round caps miss is a line's end, and counts less.
    fn find_worst_joints(&mut self, columns: &[Style]) -> Result<()> {
        let ([width, height], square) = (self.size, self.square);
        let ideal = self.renderer.render(&self.camera, &self.ideal, self.size)?;
        let mut missed = vec![0.0; ideal.pixels().len()];
        for style in columns {
            let weight = if style.caps_drawn() == Caps::Adjacency {
                3.0 - columns.len() as f32 - 0.9
            } else {
                1.0
            };
            let drawn = self.renderer.render(&self.camera, style, self.size)?;
            missed
                .iter_mut()
                .zip(gaps(&ideal, &drawn))
                .for_each(|(total, gap)| *total += weight * gap);
        }
        let mut centres: Vec<(f32, [u32; 2])> = Vec::new();
        let reach = (square / 6).min(6);
        for (x, y) in (0..height)
            .flat_map(|y| (0..width).map(move |x| (x, y)))
            .filter(|(x, y)| missed[(y * width + x) as usize] > 0.0)
        {
            let near = |at: u32, side: u32| at.saturating_sub(reach)..(at + reach + 1).min(side);
            let sum = near(y, height)
                .flat_map(|y| near(x, width).map(move |x| y * width + x))
                .map(|at| missed[at as usize])
                .sum();
            centres.push((sum, [x, y]));
        }
        centres.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, centre) in centres {
            let corner = [0, 1].map(|axis| {
                centre[axis]
                    .saturating_sub(square / 2)
                    .min(self.size[axis] - square)
            });
            let apart =
                |other: &[u32; 2]| (0..2).any(|axis| other[axis].abs_diff(corner[axis]) >= square);
            if self.joints.len() < JOINTS && self.joints.iter().all(apart) {
                self.joints.push(corner);
            }
        }
        Ok(())
    }

    /// A picture in `style` with its caps tinted and its gaps marked.
    fn marked(&mut self, style: &Style, zoom: u32, viewport: Viewport) -> Result<Picture> {
        let mut draw = |style: &Style, tinted| {
            let mut style = style.clone();
            (style.width, style.tint_caps, style.ink) =
                (style.width * f64::from(zoom), tinted, Some(INK));
            self.renderer.render(&self.camera, &style, viewport)
        };
        let (gaps, mut picture) = (
            gaps(&draw(&self.ideal, false)?, &draw(style, false)?),
            draw(style, true)?,
        );
        let width = i64::from(picture.size()[0]);
        (0..)
            .zip(gaps)
            .for_each(|(at, gap)| sheet::blend(&mut picture, [at % width, at / width], GAP, gap));
        Ok(picture)
    }

    fn draw_column(
        &mut self,
        sheet: &mut Picture,
        left: i64,
        text: i64,
        style: &Style,
        score: &Score,
    ) -> Result<()> {
        let ([width, height], square, near) = (
            self.size.map(i64::from),
            i64::from(self.square),
            i64::from(self.square * self.zoom),
        );
        let (top, size) = (3 * text, text as f32);
        let title = if style.caps_drawn() == Caps::McguireHughes {
            "McGuire-Hughes".into()
        } else {
            style.caps_drawn().to_string()
        };
        sheet::write(
            sheet,
            [left + width / 2, 2 * text],
            Align::Centre,
            1.5 * size,
            INK,
            &title,
        );
        sheet::paste(
            sheet,
            [left, top],
            &self.marked(style, 1, self.size.into())?,
        );
        for (index, corner) in (0..).zip(self.joints.clone()) {
            let [x, y] = [left + i64::from(corner[0]), top + i64::from(corner[1])];
            let number = (index + 1).to_string();
            sheet::outline(sheet, [x, y, square, square], MARK);
            sheet::write(
                sheet,
                [x + square + 2, y + text / 2],
                Align::Left,
                size,
                MARK,
                &number,
            );

            let zoomed = |pair: [u32; 2]| pair.map(|n| n * self.zoom);
            let part = Viewport::part(zoomed(self.size), zoomed(corner), [near as u32; 2]);
            let [x, y] = [
                left + width / 2 + (index % 2 - 1) * near,
                top + height + text / 2 + index / 2 * near,
            ];
            sheet::paste(sheet, [x, y], &self.marked(style, self.zoom, part)?);
            sheet::outline(sheet, [x, y, near, near], FRAME);
            sheet::fill(sheet, [x + 1, y + 1, text, text + 2], Color([255; 3]));
            sheet::write(
                sheet,
                [x + text / 2, y + text - 2],
                Align::Centre,
                size,
                MARK,
                &number,
            );
        }
        let figures = [
            ("pixels missed", format!("{:.2}%", score.missed_percent())),
            ("pixels spilt", format!("{:.2}%", score.spilt_percent())),
            ("overdraw", format!("{:.2}", score.overdraw())),
            ("caps", score.caps.to_string()),
            ("memory", format!("{} KiB", score.bytes >> 10)),
        ];
        for (line, (name, value)) in (0..).zip(figures) {
            let y = top + height + 2 * near + 5 * text / 2 + line * 7 * text / 5;
            sheet::write(sheet, [left + width / 5, y], Align::Left, size, INK, name);
            sheet::write(
                sheet,
                [left + 4 * width / 5, y],
                Align::Right,
                size,
                INK,
                &value,
            );
        }
        Ok(())
    }
}
