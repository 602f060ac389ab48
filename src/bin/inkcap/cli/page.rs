//! The arguments that lay a drawing out on paper: its size, its scale, and several views on one sheet.

use glam::{DVec2, DVec3};
use inkcap::{Camera, Error, Result, Viewport};

use super::camera::NamedView;

const PIXELS_A_MILLIMETRE: f64 = 96.0 / 25.4;

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Page")]
pub struct PageArgs {
    /// Paper: a0 to a6, letter, legal, tabloid, or a size such as 200x150mm or 8x10in; a pixel is 1/96 inch
    #[arg(long, value_name = "SIZE", value_parser = paper, conflicts_with = "size")]
    page: Option<[f64; 2]>,
    /// Turn the paper on its side
    #[arg(long, requires = "page")]
    landscape: bool,
    /// Clear paper on each side, such as 15mm or 0.5in [default: 10mm]
    #[arg(long, value_name = "LENGTH", value_parser = length, requires = "page")]
    margin: Option<f64>,
    /// Draw orthographically at a true scale, such as 1:2 or 10:1
    #[arg(long, value_name = "A:B", value_parser = ratio)]
    scale: Option<f64>,
    /// What 1 is in the model's file, for --scale [default: mm]
    #[arg(long, value_name = "mm|cm|m|in|ft", value_parser = unit, requires = "scale")]
    unit: Option<f64>,
    /// Several orthographic views at one scale, in third-angle projection
    #[arg(long, value_name = "VIEWS", value_delimiter = ',', conflicts_with_all = ["view", "eye", "target", "camera"])]
    views: Vec<NamedView>,
}

/// A camera for the whole picture, and the part of the picture in which it sees the model.
#[derive(Clone, Copy)]
pub struct Cell {
    pub camera: Camera,
    pub corner: [u32; 2],
    pub extent: [u32; 2],
}

impl PageArgs {
    /// In millimetres.
    pub fn paper(&self) -> Option<[f64; 2]> {
        self.page.map(|[a, b]| {
            if self.landscape {
                [a.max(b), a.min(b)]
            } else {
                [a, b]
            }
        })
    }

    /// The pixels inside the margins, if there is a page, and those of the whole page.
    pub fn sizes(&self) -> Result<Option<[[u32; 2]; 2]>> {
        let Some(paper) = self.paper() else {
            return Ok(None);
        };
        let pixels =
            |margin: f64| paper.map(|side| ((side - 2.0 * margin) * PIXELS_A_MILLIMETRE) as u32);
        let inner = pixels(self.margin.unwrap_or(10.0));
        if inner.contains(&0) {
            return Err(Error::Settings(
                "the margins leave no room on this page; use a smaller --margin".into(),
            ));
        }
        Viewport::from(pixels(0.0))
            .check()
            .map(|()| Some([inner, pixels(0.0)]))
    }

    /// `camera` is the one view if no others are asked for. `points` are what must fit.
    pub fn cells(&self, camera: Camera, points: &[[f64; 3]], size: [u32; 2]) -> Vec<Cell> {
        let true_scale = self
            .scale
            .map(|scale| scale * self.unit.unwrap_or(1.0) * PIXELS_A_MILLIMETRE);
        if self.views.is_empty() {
            let camera =
                true_scale.map_or(camera, |scale| parallel(camera, f64::from(size[1]) / scale));
            return vec![Cell {
                camera,
                corner: [0, 0],
                extent: size,
            }];
        }
        let mut views = self.views.clone();
        views.sort_by_key(|&view| view as u8);
        views.dedup();
        let sketches: Vec<_> = views
            .iter()
            .map(|&view| Sketch::new(view, &views, camera, points))
            .collect();
        // The widths of the columns, and the heights of the rows. Those with no view have none.
        let spans = [0, 1].map(|axis| {
            let span = |line| {
                sketches
                    .iter()
                    .filter(|it| it.place[axis] == line)
                    .map(|it| it.extent[axis])
                    .reduce(f64::max)
            };
            (0..5).map(span).collect::<Vec<_>>()
        });
        let gap = 0.16
            * sketches
                .iter()
                .map(|it| it.extent.max_element())
                .fold(0.0, f64::max);
        let before = |axis: usize, line: usize| {
            spans[axis][..line]
                .iter()
                .flatten()
                .map(|span| span + gap)
                .sum::<f64>()
        };
        let (whole, pixels) = (
            DVec2::new(before(0, 5), before(1, 5)),
            DVec2::from(size.map(f64::from)),
        );
        let scale = true_scale.unwrap_or((pixels / whole).min_element());
        let cell = |sketch: &Sketch| {
            let bound = |step: usize| {
                DVec2::from([0, 1].map(|axis| before(axis, sketch.place[axis] + step)))
                    - 0.5 * whole
            };
            let (middle, [right, up]) = (
                bound(0).midpoint(bound(1)),
                sketch.camera.right_and_up().map(DVec3::from),
            );
            let mut camera = parallel(sketch.camera, pixels.y / scale);
            [camera.eye, camera.target] = [camera.eye, camera.target]
                .map(|at| (DVec3::from(at) - right * middle.x + up * middle.y).into());
            let [low, high] = [0, 1].map(|step| {
                (0.5 * pixels + scale * bound(step))
                    .clamp(DVec2::ZERO, pixels)
                    .as_uvec2()
            });
            Cell {
                camera,
                corner: low.into(),
                extent: (high - low).into(),
            }
        };
        sketches
            .iter()
            .map(cell)
            .filter(|cell| !cell.extent.contains(&0))
            .collect()
    }
}

/// `camera` with parallel rays that cover `height`.
fn parallel(mut camera: Camera, height: f64) -> Camera {
    (camera.ortho, camera.fov) = (
        true,
        2.0 * (0.5 * height).atan2(camera.distance()).to_degrees(),
    );
    camera
}

/// One view of a sheet, centred on the model.
struct Sketch {
    camera: Camera,
    /// The model's width and height in it.
    extent: DVec2,
    /// Its column and row.
    place: [usize; 2],
}

impl Sketch {
    fn new(view: NamedView, all: &[NamedView], camera: Camera, points: &[[f64; 3]]) -> Self {
        let camera = parallel(camera, camera.distance() / 2.0)
            .orbited_to(view.angles())
            .fitted(points, [1, 1]);
        let reach = |axis: [f64; 3]| {
            points
                .iter()
                .map(|&point| {
                    (DVec3::from(point) - DVec3::from(camera.target))
                        .dot(axis.into())
                        .abs()
                })
                .fold(0.0, f64::max)
        };
        let free_row = if all.contains(&NamedView::Top) {
            Some(0)
        } else {
            all.contains(&NamedView::Bottom).then_some(2)
        };
        let place = match view {
            NamedView::Left => [0, 1],
            NamedView::Front => [1, 1],
            NamedView::Right => [2, 1],
            NamedView::Back => [3, 1],
            NamedView::Top => [1, 0],
            NamedView::Bottom => [1, 2],
            NamedView::Iso => free_row.map_or([4, 1], |row| [2, row]),
        };
        Self {
            camera,
            extent: 2.0 * DVec2::from(camera.right_and_up().map(reach)),
            place,
        }
    }
}

fn positive(text: &str) -> Option<f64> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| *number > 0.0 && number.is_finite())
}

/// In millimetres.
fn unit(name: &str) -> Result<f64, &'static str> {
    let units = [
        ("mm", 1.0),
        ("cm", 10.0),
        ("m", 1000.0),
        ("in", 25.4),
        ("ft", 304.8),
    ];
    units
        .into_iter()
        .find(|(own, _)| own.eq_ignore_ascii_case(name))
        .map(|(_, size)| size)
        .ok_or("the units are mm, cm, m, in and ft")
}

/// The number and its unit, which is the millimetre if none is named.
fn with_unit(text: &str) -> Option<(&str, f64)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    Some((
        number,
        if number == text {
            1.0
        } else {
            unit(&text[number.len()..]).ok()?
        },
    ))
}

fn length(text: &str) -> Result<f64, &'static str> {
    let size = |(number, unit): (&str, f64)| {
        Some(
            unit * if number.trim() == "0" {
                0.0
            } else {
                positive(number)?
            },
        )
    };
    with_unit(text)
        .and_then(size)
        .ok_or("write a length such as 15mm or 0.5in")
}

fn paper(text: &str) -> Result<[f64; 2], &'static str> {
    const A_SERIES: [f64; 8] = [1189.0, 841.0, 594.0, 420.0, 297.0, 210.0, 148.0, 105.0];
    let measured = || {
        let (width, height) = text.split_once(['x', 'X'])?;
        let ((height, unit), (number, own_unit)) = (with_unit(height)?, with_unit(width)?);
        Some([
            positive(number)? * if number == width { unit } else { own_unit },
            positive(height)? * unit,
        ])
    };
    match text.to_ascii_lowercase().as_bytes() {
        b"letter" => Ok([215.9, 279.4]),
        b"legal" => Ok([215.9, 355.6]),
        b"tabloid" => Ok([279.4, 431.8]),
        &[b'a', digit @ b'0'..=b'6'] => {
            Ok([1, 0].map(|step| A_SERIES[usize::from(digit - b'0') + step]))
        }
        _ => {
            measured().ok_or("write a0 to a6, letter, legal, tabloid, or a size such as 200x150mm")
        }
    }
}

fn ratio(text: &str) -> Result<f64, &'static str> {
    let (paper, model) = text.split_once(':').unwrap_or((text, "1"));
    positive(paper)
        .zip(positive(model))
        .map(|(paper, model)| paper / model)
        .ok_or("write a ratio such as 1:2 or 10:1")
}
