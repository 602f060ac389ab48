//! What to draw and how: one settings type for the command line, style files and the viewer.

pub(crate) mod camera;
mod choices;
mod color;
mod file;
mod kinds;
mod plan;
mod style;
pub(crate) mod view;

pub use choices::{
    Backend, Caps, Colormap, EdgeShape, Estimator, FitEdges, Hidden, Layout, LightFrame, Shading,
    WidthFrom,
};
pub use color::Color;
pub use kinds::{LineKind, Lines};
pub(crate) use plan::{Need, PIXEL_KINDS, Plan};
pub use style::{Pen, Style};
