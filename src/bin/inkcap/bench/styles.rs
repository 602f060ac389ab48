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
    Style::default().as_measurement()
}

/// The user's flags over [`base`].
pub fn measured(args: &StyleArgs) -> Result<Style> {
    Ok(args.over(base())?.as_measurement())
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

/// The size at which the bare surface takes as many samples as `style` does at `size`.
///
/// The library draws a coloured surface with two samples by two to a pixel, unless an outline hides
/// its jagged rim. Taking the outline away would therefore make four times the work.
pub fn bare_surface_size(style: &Style, size: [u32; 2]) -> [u32; 2] {
    let lines = style.lines_drawn();
    let outlines = [
        LineKind::Contour,
        LineKind::SmoothContour,
        LineKind::Silhouette,
    ];
    let is_outlined = outlines.into_iter().any(|kind| lines.contains(kind));
    if is_outlined && bare_surface(style).surface_drawn().is_some() {
        size.map(|side| side.div_ceil(2))
    } else {
        size
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use inkcap::{Camera, Color, DeviceOptions, Mesh, Renderer};

    use super::*;

    /// Of a black surface on white. One sample to a pixel gives two greys, and four give five.
    fn samples_drawn(renderer: &mut Renderer, style: &Style, size: [u32; 2]) -> u32 {
        let camera = Camera::new([1.0, 2.0, 6.0], [0.0; 3]);
        let picture = renderer.render(&camera, style, size).unwrap();
        let greys: BTreeSet<u8> = picture.pixels().iter().map(|pixel| pixel[0]).collect();
        let quarters: BTreeSet<u16> = greys
            .iter()
            .map(|&grey| (u16::from(grey) + 32) / 64)
            .collect();
        let samples_a_pixel = match quarters.len() {
            2 => 1,
            5 => 4,
            _ => panic!("{greys:?}"),
        };
        samples_a_pixel * size[0] * size[1]
    }

    #[test]
    fn the_bare_surface_takes_as_many_samples_as_the_frame_with_lines() {
        let mut renderer = Renderer::new(&DeviceOptions::default()).unwrap();
        renderer.set_mesh(Mesh::load("shape:ico-sphere").unwrap());
        let size = [128, 96];
        for kind in [LineKind::Contour, LineKind::SmoothContour, LineKind::Crease] {
            let mut style = base();
            style.lines = Some(Lines::from_iter([kind]));
            style.surface = Some(Color([0; 3]));
            // Too thin to leave a grey of their own.
            style.width = 0.01;
            let with_lines = samples_drawn(&mut renderer, &style, size);
            let bare_size = bare_surface_size(&style, size);
            let bare = samples_drawn(&mut renderer, &bare_surface(&style), bare_size);
            assert_eq!(bare, with_lines, "{kind}");
        }
    }
}
