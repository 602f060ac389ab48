//! Puts a drawing and its annotations on a page, as polylines and polygons.

use glam::DVec2;

use super::{Layer, MILLIMETRES_IN_INCH, Mark, PIXELS_IN_INCH, Page, Paint, Polyline, Subpath};
use crate::chains::{Brush, Chain, ChainPoint, ColorRegion, Drawing};
use crate::section::Fill;
use crate::settings::{Color, Hidden, Style};
use crate::write::layers::{self, layers};
use crate::write::sheet::{Annotation, Sheet};
use crate::write::stroke_outline::stroke_outline;

/// Coordinates have this many decimals more than the style's tolerance needs, within these bounds.
const SPARE_DECIMALS: f64 = 1.3;
const FEWEST_DECIMALS: f64 = 2.0;
const MOST_DECIMALS: f64 = 6.0;

/// What becomes of a line whose width varies. A stroke has only one.
#[derive(Clone, Copy)]
pub(in crate::write) enum Widths<'a> {
    /// A filled outline, of this texture.
    Outlined(Option<&'a Brush>),
    /// Its centre line.
    Ignored,
}

impl Page {
    pub fn of(drawing: &Drawing, style: &Style, sheet: &Sheet, widths: Widths) -> Self {
        let drawing_size = DVec2::from(drawing.size.map(f64::from));
        let paper = sheet.paper.map(DVec2::from);
        let size = match paper {
            Some(millimetres) => millimetres * PIXELS_IN_INCH / MILLIMETRES_IN_INCH,
            None => drawing_size,
        };
        let decimals = (SPARE_DECIMALS - style.tolerance.log10()).ceil();
        let mut page = Self {
            size,
            paper,
            origin: 0.5 * (size - drawing_size),
            background: (!style.transparent).then_some(style.background),
            title: sheet.title.clone(),
            decimals: decimals.clamp(FEWEST_DECIMALS, MOST_DECIMALS) as i32,
            layers: Vec::new(),
        };
        if let Some(color) = style.surface_drawn()
            && !drawing.regions.is_empty()
        {
            page.layers.push(surface(&drawing.regions, color));
        }
        if !drawing.color_regions.is_empty() {
            page.layers.push(colors(&drawing.color_regions));
        }
        if !drawing.fills.is_empty() {
            page.layers.push(cut_faces(&drawing.fills));
        }
        for chains in layers(&drawing.chains) {
            page.layers.push(lines(&chains, style, widths));
        }
        page.layers.extend(sheet.annotations.iter().map(annotated));
        page
    }
}

fn polygons(outlines: &[Vec<[f64; 2]>]) -> Vec<Subpath> {
    let polygon = |corners: &Vec<[f64; 2]>| Subpath::polygon(corners.iter().copied());
    outlines.iter().map(polygon).collect()
}

fn surface(regions: &[Vec<[f64; 2]>], color: Color) -> Layer {
    let mut layer = Layer::new("surface", color, Paint::FillEvenOdd);
    layer.marks.push(Mark::Path(polygons(regions)));
    layer
}

/// There must be a fill.
fn cut_faces(fills: &[Fill]) -> Layer {
    let mut layer = Layer::new("section-fill", fills[0].color, Paint::FillEvenOdd);
    layer.marks.extend(fills.iter().map(|fill| Mark::Region {
        name: None,
        outlines: polygons(&fill.outlines),
        color: fill.color,
    }));
    layer
}

fn colors(regions: &[ColorRegion]) -> Layer {
    let mut layer = Layer::new("surface", regions[0].color, Paint::FillEvenOdd);
    for region in regions {
        layer.marks.push(Mark::Region {
            name: Some(region.name.clone()),
            outlines: polygons(&region.outlines),
            color: region.color,
        });
    }
    layer
}

fn lines(of_kind: &layers::Layer, style: &Style, widths: Widths) -> Layer {
    let first = &of_kind.chains[0];
    let stroke = Paint::Stroke {
        width: first.pen_width(style),
        dashes: style.chain_dashes(of_kind.kind, of_kind.visible),
    };
    let mut layer = Layer::new(&of_kind.name, first.color(style), stroke);
    if !of_kind.visible && style.hidden == Hidden::Faint {
        layer.opacity = Hidden::Faint.opacity();
    }
    let chains = of_kind.chains.iter();
    match widths {
        Widths::Outlined(brush) if style.varies_width_of(of_kind.kind) => {
            layer.paint = Paint::FillNonZero;
            layer.marks = chains.map(|it| outlines(it, style, brush)).collect();
        }
        _ => {
            layer.is_smooth = style.is_faired();
            layer.marks = chains.map(centre_line).collect();
        }
    }
    layer
}

/// Round each dash of `chain`, or round all of it.
fn outlines(chain: &Chain, style: &Style, brush: Option<&Brush>) -> Mark {
    let width = style.chain_width(chain.kind, chain.visible);
    let mut subpaths = Vec::new();
    for stretch in chain.inked(style) {
        subpaths.push(Subpath::polygon(stroke_outline(&stretch, brush, width)));
    }
    Mark::Path(subpaths)
}

fn centre_line(chain: &Chain) -> Mark {
    let line = Polyline {
        points: chain.points.iter().map(ChainPoint::at).collect(),
        closed: chain.closed,
    };
    Mark::Path(vec![Subpath::straight(&line)])
}

fn annotated(annotation: &Annotation) -> Layer {
    let stroke = Paint::Stroke {
        width: annotation.width,
        dashes: None,
    };
    let mut layer = Layer::new(&annotation.name, annotation.color, stroke);
    for points in annotation.lines.iter().filter(|points| points.len() > 1) {
        let line = Subpath::straight(&Polyline::through(points));
        layer.marks.push(Mark::Path(vec![line]));
    }
    for corners in annotation.solids.iter().filter(|corners| corners.len() > 2) {
        layer.marks.push(Mark::Region {
            name: None,
            outlines: vec![Subpath::polygon(corners.iter().copied())],
            color: annotation.color,
        });
    }
    let texts = annotation.texts.iter().cloned();
    layer.marks.extend(texts.map(Mark::Text));
    layer
}
