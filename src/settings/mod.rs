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

/// Displays an enum as the word that the command line takes for it.
macro_rules! display_as_value {
    ($($name:ident),*) => {$(
        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                clap::ValueEnum::to_possible_value(self).map_or(Ok(()), |value| out.pad(value.get_name()))
            }
        }
    )*};
}
pub(crate) use display_as_value;

/// The one of `known` that `word` is most like.
fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> &'a str {
    let likeness = |name: &&str| strsim::jaro_winkler(&word.to_lowercase(), name);
    known
        .into_iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .unwrap_or_default()
}
