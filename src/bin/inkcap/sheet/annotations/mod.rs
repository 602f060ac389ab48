//! What makes a page of views a technical drawing: labels, dimensions, a scale, a border and a
//! title block, each a layer. Places are in pixels inside the margins.

mod dimensions;
mod measure;
mod outline;
mod scale_bar;
mod title_block;

use glam::{DVec2, UVec2};
use inkcap::export::{Annotation, Text};
use inkcap::{Color, Error, LineKind, Result, Style};

use self::measure::Scale;
use self::outline::Outline;
use super::page::{PIXELS_A_MILLIMETRE, PageSize, View};
use super::sections;
use crate::args::output;

/// The shorter side of the page is this many capitals high, within these bounds.
const CAPITALS_TO_A_SIDE: f64 = 54.0;
const SMALLEST_CAPITAL_PIXELS: f64 = 7.0;
const LARGEST_CAPITAL_MILLIMETRES: f64 = 3.5;

// The rest are in heights of a capital.
const THIN_LINE: f64 = 0.07;
const BORDER_LINE: f64 = 0.2;
const INSET: f64 = 1.0;
/// Of the strip at the foot of the page, which holds the scale and the title block.
const FOOTER: f64 = 4.0;
/// The gaps between views that these need.
const DIMENSION_GAP: f64 = 7.0;
const LABEL_GAP: f64 = 5.5;
const GAP_FOR_BOTH: f64 = 8.0;
/// From the bottom of a view to the baseline of its label.
const LABEL_DROP: f64 = 2.2;

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum ProjectionAngle {
    /// The top view is below the front, as in Europe
    First,
    /// The top view is above the front, as in North America
    #[default]
    Third,
}

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Sheet")]
pub struct AnnotationArgs {
    /// Write each view's name under it
    #[arg(long)]
    pub labels: bool,
    /// Give the overall width, height and depth
    #[arg(long)]
    pub dimensions: bool,
    /// Draw a graduated bar, with the scale if it is known
    #[arg(long)]
    pub scale_bar: bool,
    /// Draw a border along the margins
    #[arg(long)]
    pub border: bool,
    /// Draw a title block with this text, the scale, the unit and the projection
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub title: Option<String>,
}

/// The room that annotations take from the views, in pixels.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Room {
    /// Between two views. Half of it is left round each.
    pub gap: f64,
    /// Along every side of the page.
    pub inset: f64,
    /// Along its foot, as well.
    pub footer: f64,
}

/// What is annotated.
pub struct Subject<'a> {
    pub views: &'a [View],
    pub size: PageSize,
    pub points: &'a [[f64; 3]],
    /// What 1 is in the model, in millimetres.
    pub unit: Option<f64>,
    /// Whether a pixel will be printed at 1/96 inch.
    pub is_true_size: bool,
    pub angle: ProjectionAngle,
    pub style: &'a Style,
}

/// The sizes and colour that all layers share.
#[derive(Clone, Copy)]
struct Pen {
    /// The height of a capital, in pixels.
    capital: f64,
    ink: Color,
}

impl Pen {
    fn layer(self, name: &str) -> Annotation {
        Annotation::new(name, self.ink, THIN_LINE * self.capital)
    }

    fn centred(self, text: impl Into<String>, at: DVec2) -> Text {
        let mut text = Text::new(text, at.into(), self.capital);
        text.centred = true;
        text
    }
}

fn polyline<const N: usize>(points: [DVec2; N]) -> Vec<[f64; 2]> {
    points.map(Into::into).into()
}

fn rectangle(low: DVec2, high: DVec2) -> Vec<[f64; 2]> {
    polyline([low, low.with_x(high.x), high, low.with_y(high.y), low])
}

fn capital_height(size: PageSize) -> f64 {
    let side = f64::from(size.inner[0].min(size.inner[1]));
    let height = (side / CAPITALS_TO_A_SIDE).max(SMALLEST_CAPITAL_PIXELS);
    match size.paper {
        Some(_) => height.min(LARGEST_CAPITAL_MILLIMETRES * PIXELS_A_MILLIMETRE),
        None => height,
    }
}

impl AnnotationArgs {
    fn has_footer(&self) -> bool {
        self.scale_bar || self.title.is_some()
    }

    pub fn is_wanted(&self) -> bool {
        self.labels || self.dimensions || self.border || self.has_footer()
    }

    pub fn room(&self, size: PageSize) -> Room {
        if !self.is_wanted() {
            return Room::default();
        }
        let capital = capital_height(size);
        let gap = match (self.dimensions, self.labels) {
            (true, true) => GAP_FOR_BOTH,
            (true, false) => DIMENSION_GAP,
            (false, true) => LABEL_GAP,
            (false, false) => 0.0,
        };
        Room {
            gap: gap * capital,
            inset: INSET * capital,
            footer: if self.has_footer() {
                FOOTER * capital
            } else {
                0.0
            },
        }
    }

    pub fn layers(&self, subject: &Subject) -> Result<Vec<Annotation>> {
        let (ink, ..) = subject.style.pen_drawn(LineKind::Contour);
        let pen = Pen {
            capital: capital_height(subject.size),
            ink,
        };
        // The border's ink stays inside the margins.
        let low = DVec2::splat(0.5 * BORDER_LINE * pen.capital);
        let high = UVec2::from(subject.size.inner).as_dvec2() - low;
        let footer = [low.with_y(high.y - FOOTER * pen.capital), high];
        let scale = Scale::of(subject);

        let mut layers = Vec::new();
        if self.labels || self.dimensions {
            let outlines = outlines_on_page(subject);
            if self.labels {
                layers.push(labels(subject, &outlines, pen)?);
            }
            if self.dimensions {
                let names_unit = self.title.is_none();
                layers.push(dimensions::layer(subject, &outlines, names_unit, pen)?);
            }
        }
        if self.scale_bar {
            let Some(scale) = &scale else {
                return Err(Error::Settings(
                    "a view in perspective has no scale; add --ortho for --scale-bar".into(),
                ));
            };
            layers.push(scale_bar::layer(scale, footer, self.title.is_none(), pen));
        }
        if let Some(title) = &self.title {
            let has_projections = subject.views.len() > 1;
            let angle = has_projections.then_some(subject.angle);
            layers.push(title_block::layer(
                title,
                scale.as_ref(),
                angle,
                footer,
                pen,
            ));
        }
        if self.border {
            let mut border = Annotation::new("border", pen.ink, BORDER_LINE * pen.capital);
            border.lines.push(rectangle(low, high));
            layers.push(border);
        }
        Ok(layers)
    }
}

fn outlines_on_page<'a>(subject: &Subject<'a>) -> Vec<Outline<'a>> {
    let size = subject.size.inner;
    let outline = |view| Outline::of(view, subject.points, size);
    let mut outlines: Vec<Outline> = subject.views.iter().map(outline).collect();
    outlines.retain(|outline| outline.fits(size));
    if outlines.len() < subject.views.len() {
        output::warn(
            "a view runs off the page, so it has no label or dimensions; use a larger page or a \
             smaller --scale",
        );
    }
    outlines
}

fn labels(subject: &Subject, outlines: &[Outline], pen: Pen) -> Result<Annotation> {
    if subject.views.iter().any(|view| view.name.is_none()) {
        return Err(Error::Settings(
            "this view has no name for --labels to write; add --view or --views".into(),
        ));
    }
    let mut layer = pen.layer("labels");
    for outline in outlines {
        if let Some(name) = outline.view.name {
            let middle = outline.low.midpoint(outline.high);
            let at = middle.with_y(outline.high.y + LABEL_DROP * pen.capital);
            let mut label = name.name().to_uppercase();
            let style = sections::style_of_view(subject.style, &outline.view.camera);
            if !style.section.is_empty() {
                label += " SECTION";
            }
            layer.texts.push(pen.centred(label, at));
        }
    }
    Ok(layer)
}
