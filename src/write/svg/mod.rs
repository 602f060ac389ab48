//! Writes drawings as SVG, with an Inkscape layer for each kind of line. It holds paths and nothing else.

mod order;
mod outline;

use std::io::{self, Write};

use glam::DVec2;

use crate::chains::{Brush, Chain, Drawing};
use crate::settings::{Hidden, Style};

/// `page` is in millimetres. The drawing is centred on it, at 96 pixels to the inch.
pub(super) fn write(
    out: &mut dyn Write,
    drawing: &Drawing,
    style: &Style,
    brush: Option<&Brush>,
    page: Option<[f64; 2]>,
) -> io::Result<()> {
    let size = DVec2::from(drawing.size.map(f64::from));
    let (extent, stated, unit) = page
        .map(DVec2::from)
        .map_or((size, size, ""), |page| (page * 96.0 / 25.4, page, "mm"));
    let pen = Pen {
        shift: 0.5 * (extent - size),
        decimals: (1.3 - style.tolerance.log10()).ceil().clamp(2.0, 6.0) as usize,
    };
    let [width, height] = extent.to_array().map(|side| number(side, 4));
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape""#
    )?;
    write!(
        out,
        r#" width="{}{unit}" height="{}{unit}" viewBox="0 0 {width} {height}""#,
        number(stated.x, 4),
        number(stated.y, 4)
    )?;
    let layer = |name: &str| {
        format!(r#"<g id="{name}" inkscape:groupmode="layer" inkscape:label="{name}""#)
    };
    if style.transparent {
        writeln!(out, ">")?;
    } else if style.background == crate::settings::Color::WHITE {
        // A plotter would draw a rectangle of paper.
        writeln!(out, r#" style="background-color:white">"#)?;
    } else {
        let (start, color) = (layer("paper"), style.background);
        writeln!(
            out,
            ">\n{start} fill=\"{color}\">\n<path d=\"M0 0H{width}V{height}H0Z\"/>\n</g>"
        )?;
    }
    if let Some(color) = style
        .surface_drawn()
        .filter(|_| !drawing.regions.is_empty())
    {
        let loops: String = drawing
            .regions
            .iter()
            .map(|region| pen.path(region.iter().map(|&at| at.into()), true))
            .collect();
        writeln!(
            out,
            "{} fill=\"{color}\" fill-rule=\"evenodd\">\n<path d=\"{loops}\"/>\n</g>",
            layer("surface")
        )?;
    }

    let mut chains = drawing.chains.clone();
    // The kinds that come first lie on top, as they do in a picture.
    chains.sort_by_key(|chain| (chain.visible, std::cmp::Reverse(chain.kind)));
    for chains in chains.chunk_by(|a, b| (a.kind, a.visible) == (b.kind, b.visible)) {
        let Chain { kind, visible, .. } = chains[0];
        let color = style.pen_drawn(kind).0;
        write!(
            out,
            "{}",
            layer(&format!("{}{kind}", if visible { "" } else { "hidden-" }))
        )?;
        if !visible && style.hidden == Hidden::Faint {
            write!(out, r#" opacity="{}""#, Hidden::Faint.opacity())?;
        }
        if style.varies_width() {
            write!(out, r#" fill="{color}""#)?;
        } else {
            let width = number(style.chain_width(kind, visible), 4);
            write!(
                out,
                r#" fill="none" stroke="{color}" stroke-width="{width}" stroke-linecap="round" stroke-linejoin="round""#
            )?;
            if let Some([dash, gap]) = style.chain_dashes(kind, visible) {
                write!(
                    out,
                    r#" stroke-dasharray="{} {}""#,
                    number(dash, 3),
                    number(gap, 3)
                )?;
            }
        }
        writeln!(out, ">")?;
        for chain in order::for_little_travel(chains) {
            let data = if style.varies_width() {
                let width = style.chain_width(kind, visible);
                chain
                    .inked(style)
                    .iter()
                    .map(|stretch| {
                        pen.path(outline::round(stretch, brush, width).into_iter(), true)
                    })
                    .collect()
            } else {
                pen.path(
                    chain
                        .points
                        .iter()
                        .map(|point| point.at())
                        .take(chain.points.len() - usize::from(chain.closed)),
                    chain.closed,
                )
            };
            writeln!(out, r#"<path d="{data}"/>"#)?;
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}

struct Pen {
    shift: DVec2,
    decimals: usize,
}

impl Pen {
    fn path(&self, points: impl Iterator<Item = DVec2>, closed: bool) -> String {
        let step = |(index, at): (usize, DVec2)| {
            let [x, y] = (at + self.shift)
                .to_array()
                .map(|value| number(value, self.decimals));
            format!("{}{x} {y}", if index == 0 { 'M' } else { 'L' })
        };
        points
            .enumerate()
            .map(step)
            .chain(closed.then(|| "Z".into()))
            .collect()
    }
}

fn number(value: f64, decimals: usize) -> String {
    let scale = 10.0_f64.powi(decimals as i32);
    // Adding zero turns a negative zero into a plain one.
    ((value * scale).round() / scale + 0.0).to_string()
}
