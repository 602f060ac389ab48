//! What a vector file holds besides the drawing, and what it is for.

use crate::settings::Color;
use crate::settings::camera::Camera;

/// The options of [`export::vector`](super::export::vector).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sheet {
    /// The paper's size in millimetres. The drawing is centred on it at 96 pixels to the inch.
    pub paper: Option<[f64; 2]>,
    /// Whether it is for a pen or a cutter: every dash is a path, nothing is filled, and paths that
    /// touch are one.
    pub plot: bool,
    /// The document's name.
    pub title: Option<String>,
    /// Layers over the drawing, from the bottom up.
    pub annotations: Vec<Annotation>,
    /// The drawing's camera. If it is orthographic, DXF has the model's own size and origin.
    pub camera: Option<Camera>,
    /// What 1 is in the model, in millimetres.
    pub unit: Option<f64>,
}

/// A layer of lines and lettering. Places are in pixels from the drawing's top left corner.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Annotation {
    /// The layer's name: letters, digits and hyphens of ASCII.
    pub name: String,
    /// Of everything in it.
    pub color: Color,
    /// Of its lines, in pixels.
    pub width: f64,
    /// Polylines. One that ends where it began is closed.
    pub lines: Vec<Vec<[f64; 2]>>,
    /// Filled polygons, such as arrowheads.
    pub solids: Vec<Vec<[f64; 2]>>,
    /// Lettering.
    pub texts: Vec<Text>,
}

impl Annotation {
    /// An empty layer.
    pub fn new(name: impl Into<String>, color: Color, width: f64) -> Self {
        Self {
            name: name.into(),
            color,
            width,
            lines: Vec::new(),
            solids: Vec::new(),
            texts: Vec::new(),
        }
    }
}

/// One line of lettering. Control characters are written as spaces.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Text {
    /// What it says.
    pub text: String,
    /// A point of its baseline, in pixels.
    pub at: [f64; 2],
    /// Of a capital, in pixels.
    pub height: f64,
    /// Whether `at` is its middle, and not its start.
    pub centred: bool,
    /// In degrees, anticlockwise.
    pub angle: f64,
}

impl Text {
    /// Level text that starts `at`.
    pub fn new(text: impl Into<String>, at: [f64; 2], height: f64) -> Self {
        Self {
            text: text.into(),
            at,
            height,
            centred: false,
            angle: 0.0,
        }
    }
}

/// What a plotter does with a file. Lengths are in millimetres of paper.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PlotReport {
    /// With the pen down.
    pub drawn: f64,
    /// With the pen up, between the paths of each layer.
    pub travel: f64,
    /// One after each path.
    pub lifts: usize,
}

impl Sheet {
    /// Why no file could hold it.
    pub(super) fn fault(&self) -> Option<String> {
        let mut lengths = Vec::new();
        lengths.extend(self.paper.iter().flatten());
        lengths.extend(self.unit);
        let mut numbers: Vec<f64> = Vec::new();
        for layer in &self.annotations {
            let is_plain = |letter: char| letter.is_ascii_alphanumeric() || letter == '-';
            if layer.name.is_empty() || !layer.name.chars().all(is_plain) {
                return Some(format!(
                    "{:?} cannot name a layer; use letters, digits and hyphens",
                    layer.name
                ));
            }
            lengths.push(layer.width);
            numbers.extend(layer.lines.iter().chain(&layer.solids).flatten().flatten());
            for text in &layer.texts {
                lengths.push(text.height);
                numbers.extend([text.at[0], text.at[1], text.angle]);
            }
        }
        let is_sound = lengths.iter().all(|&length: &f64| length > 0.0)
            && lengths.iter().chain(&numbers).all(|it| it.is_finite());
        (!is_sound).then(|| "a sheet's numbers must be finite, and its sizes above 0".into())
    }
}
