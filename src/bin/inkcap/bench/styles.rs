//! Every style that a measurement draws with. Measurements hold still when the default drawing
//! changes, so all of these start from [`base`].

use inkcap::{Caps, LineKind, Lines, Result, Style};

use super::methods::Method;
use crate::args::drivers::edges_among;
use crate::args::style::StyleArgs;

/// In pixels: wide enough for the joints to show.
const WIDE_STROKE: f64 = 10.0;

/// From the crudest to the most exact.
const STRATEGIES: [Caps; 5] = [
    Caps::None,
    Caps::McguireHughes,
    Caps::Adjacency,
    Caps::Ring,
    Caps::Round,
];

/// What a measurement draws unless it says otherwise: the edge paper's tests and exact segments.
pub fn base() -> Style {
    Style::default()
}

/// The user's flags over [`base`].
pub fn measured(args: &StyleArgs) -> Result<Style> {
    args.over(base())
}

/// The lines that the edge paper draws.
pub fn paper_edges() -> Lines {
    Lines::from_iter([LineKind::Contour, LineKind::Crease, LineKind::Boundary])
}

/// The user's lines and method as wide strokes of one width, in black on white.
pub fn wide_strokes(args: &StyleArgs) -> Result<Style> {
    let given = measured(args)?;
    let mut style = base();
    style.lines = Some(given.lines.unwrap_or_else(paper_edges));
    style.width = if args.has("width") {
        given.width
    } else {
        WIDE_STROKE
    };
    style.depth_scale = false;
    style.crease_angle = given.crease_angle;
    style.smooth = given.smooth;
    style.backend = given.backend;
    style.layout = given.layout;
    style.edge_shape = given.edge_shape;
    for kind in style.lines_drawn().iter() {
        let pen = style.pens.entry(kind).or_default();
        pen.color = None;
        pen.width = Some(1.0);
    }
    Ok(style)
}

/// `style` with each capping strategy that has a meaning in it, from the crudest to the most exact.
pub fn with_each_strategy(style: &Style) -> Vec<Style> {
    let mut styles = Vec::new();
    for caps in STRATEGIES {
        let mut style = style.clone();
        style.caps = Some(caps);
        if style.check().is_ok() {
            styles.push(style);
        }
    }
    styles
}

/// `style` by `method`, with only the lines that every method can draw.
pub fn by_method(style: &Style, method: &Method) -> Style {
    let mut own = style.clone();
    own.lines = Some(edges_among(style.lines_drawn()));
    own.backend = method.backend;
    own.layout = method.layout;
    own.caps = Some(method.caps);
    own
}

/// `style` with every triangle and no line.
pub fn bare_surface(style: &Style) -> Style {
    let mut bare = style.clone();
    bare.lines = Some(Lines::default());
    bare
}
