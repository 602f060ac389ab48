//! Writes drawings as SVG, with an Inkscape layer for each kind of line. The file holds paths and
//! nothing else.

use std::fmt::Display;
use std::io::{self, Write};

use glam::DVec2;

use super::curves::{Step, fitted};
use super::layers::{Layer, layers};
use super::stroke_outline::stroke_outline;
use crate::chains::{Brush, Chain, ChainPoint, Drawing};
use crate::settings::{Color, Hidden, Style};

const SVG_NAMESPACE: &str = "http://www.w3.org/2000/svg";
const INKSCAPE_NAMESPACE: &str = "http://www.inkscape.org/namespaces/inkscape";

const PIXELS_IN_INCH: f64 = 96.0;
const MILLIMETRES_IN_INCH: f64 = 25.4;

/// Coordinates have this many decimals more than the style's tolerance needs, within these bounds.
const SPARE_DECIMALS: f64 = 1.3;
const FEWEST_DECIMALS: f64 = 2.0;
const MOST_DECIMALS: f64 = 6.0;

/// The decimals of the page's size and of widths, and those of dashes.
const SIZE_DECIMALS: i32 = 4;
const DASH_DECIMALS: i32 = 3;

/// `page` is in millimetres. The drawing is centred on it.
pub(super) fn write_drawing(
    out: &mut dyn Write,
    drawing: &Drawing,
    style: &Style,
    brush: Option<&Brush>,
    page: Option<[f64; 2]>,
) -> io::Result<()> {
    let size = DVec2::from(drawing.size.map(f64::from));
    let page = Page::new(size, page);
    let decimals = (SPARE_DECIMALS - style.tolerance.log10()).ceil();
    let mut writer = SvgWriter {
        out,
        style,
        brush,
        shift: 0.5 * (page.pixels - size),
        decimals: decimals.clamp(FEWEST_DECIMALS, MOST_DECIMALS) as i32,
    };
    writer.begin_page(&page)?;
    if let Some(color) = style.surface_drawn()
        && !drawing.regions.is_empty()
    {
        writer.write_surface(&drawing.regions, color)?;
    }
    for layer in layers(&drawing.chains) {
        writer.write_lines(&layer)?;
    }
    writeln!(out, "</svg>")
}

struct Page {
    pixels: DVec2,
    /// Its size as the file states it, in `unit`.
    stated: DVec2,
    unit: &'static str,
}

impl Page {
    fn new(drawing_size: DVec2, millimetres: Option<[f64; 2]>) -> Self {
        match millimetres {
            Some(millimetres) => Self {
                pixels: DVec2::from(millimetres) * PIXELS_IN_INCH / MILLIMETRES_IN_INCH,
                stated: millimetres.into(),
                unit: "mm",
            },
            None => Self {
                pixels: drawing_size,
                stated: drawing_size,
                unit: "",
            },
        }
    }
}

struct SvgWriter<'a> {
    out: &'a mut dyn Write,
    style: &'a Style,
    brush: Option<&'a Brush>,
    /// From the drawing's corner to the page's.
    shift: DVec2,
    decimals: i32,
}

impl SvgWriter<'_> {
    /// Opens the root element, and gives it its paper.
    fn begin_page(&mut self, page: &Page) -> io::Result<()> {
        let [width, height] = rounded_pair(page.pixels, SIZE_DECIMALS);
        let [stated_width, stated_height] = rounded_pair(page.stated, SIZE_DECIMALS);
        writeln!(self.out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        write!(self.out, "<svg")?;
        self.attribute("xmlns", SVG_NAMESPACE)?;
        self.attribute("xmlns:inkscape", INKSCAPE_NAMESPACE)?;
        self.attribute("width", format!("{stated_width}{}", page.unit))?;
        self.attribute("height", format!("{stated_height}{}", page.unit))?;
        self.attribute("viewBox", format!("0 0 {width} {height}"))?;
        if self.style.transparent {
            return self.end_tag();
        }
        if self.style.background == Color::WHITE {
            // A plotter would draw a rectangle of paper.
            self.attribute("style", "background-color:white")?;
            return self.end_tag();
        }
        self.end_tag()?;

        self.begin_layer("paper")?;
        self.attribute("fill", self.style.background)?;
        self.end_tag()?;
        self.write_path(&format!("M0 0H{width}V{height}H0Z"))?;
        self.end_layer()
    }

    fn write_surface(&mut self, regions: &[Vec<[f64; 2]>], color: Color) -> io::Result<()> {
        self.begin_layer("surface")?;
        self.attribute("fill", color)?;
        self.attribute("fill-rule", "evenodd")?;
        self.end_tag()?;
        let mut data = String::new();
        for region in regions {
            data += &self.polygon(region.iter().copied().map(DVec2::from));
        }
        self.write_path(&data)?;
        self.end_layer()
    }

    /// A stroke of SVG has one width, so lines whose width varies are filled outlines.
    fn write_lines(&mut self, layer: &Layer) -> io::Result<()> {
        let style = self.style;
        self.begin_layer(&layer.name)?;
        if !layer.visible && style.hidden == Hidden::Faint {
            self.attribute("opacity", Hidden::Faint.opacity())?;
        }
        if style.varies_width() {
            self.attribute("fill", layer.chains[0].color(style))?;
        } else {
            self.stroke_attributes(layer)?;
        }
        self.end_tag()?;
        for chain in &layer.chains {
            let data = if style.varies_width() {
                self.outlines(chain)
            } else {
                self.centre_line(chain)
            };
            self.write_path(&data)?;
        }
        self.end_layer()
    }

    fn stroke_attributes(&mut self, layer: &Layer) -> io::Result<()> {
        let width = layer.chains[0].pen_width(self.style);
        self.attribute("fill", "none")?;
        self.attribute("stroke", layer.chains[0].color(self.style))?;
        self.attribute("stroke-width", rounded(width, SIZE_DECIMALS))?;
        self.attribute("stroke-linecap", "round")?;
        self.attribute("stroke-linejoin", "round")?;
        if let Some(dashes) = self.style.chain_dashes(layer.kind, layer.visible) {
            let [dash, gap] = rounded_pair(dashes.into(), DASH_DECIMALS);
            self.attribute("stroke-dasharray", format!("{dash} {gap}"))?;
        }
        Ok(())
    }

    /// Path data round each dash of `chain`, or round all of it.
    fn outlines(&self, chain: &Chain) -> String {
        let width = self.style.chain_width(chain.kind, chain.visible);
        let mut data = String::new();
        for stretch in chain.inked(self.style) {
            data += &self.polygon(stroke_outline(&stretch, self.brush, width));
        }
        data
    }

    fn centre_line(&self, chain: &Chain) -> String {
        let points = chain.points.iter().map(ChainPoint::at);
        if self.style.is_faired() {
            self.curve(&points.collect::<Vec<_>>(), chain.closed)
        } else if chain.closed {
            // The last point repeats the first.
            self.polygon(points.take(chain.points.len() - 1))
        } else {
            self.polyline(points)
        }
    }

    fn curve(&self, points: &[DVec2], closed: bool) -> String {
        let mut steps = fitted(points, closed, self.style.tolerance);
        if closed && let [_, .., Step::Line(_)] = steps[..] {
            steps.pop();
        }
        let mut data = format!("M{}", self.point(points[0]));
        for step in steps {
            data += &match step {
                Step::Line(end) => format!("L{}", self.point(end)),
                Step::Cubic(points) => {
                    format!("C{}", points.map(|point| self.point(point)).join(" "))
                }
            };
        }
        if closed {
            data.push('Z');
        }
        data
    }

    fn point(&self, point: DVec2) -> String {
        let [x, y] = rounded_pair(point + self.shift, self.decimals);
        format!("{x} {y}")
    }

    fn polygon(&self, points: impl IntoIterator<Item = DVec2>) -> String {
        self.polyline(points) + "Z"
    }

    fn polyline(&self, points: impl IntoIterator<Item = DVec2>) -> String {
        let mut data = String::new();
        let mut command = 'M';
        for point in points {
            data += &format!("{command}{}", self.point(point));
            command = 'L';
        }
        data
    }

    /// Leaves the tag open for more attributes.
    fn begin_layer(&mut self, name: &str) -> io::Result<()> {
        write!(self.out, "<g")?;
        self.attribute("id", name)?;
        self.attribute("inkscape:groupmode", "layer")?;
        self.attribute("inkscape:label", name)
    }

    /// `value` is not escaped, so it must not be a user's text.
    fn attribute(&mut self, name: &str, value: impl Display) -> io::Result<()> {
        write!(self.out, r#" {name}="{value}""#)
    }

    fn end_tag(&mut self) -> io::Result<()> {
        writeln!(self.out, ">")
    }

    fn write_path(&mut self, data: &str) -> io::Result<()> {
        writeln!(self.out, r#"<path d="{data}"/>"#)
    }

    fn end_layer(&mut self) -> io::Result<()> {
        writeln!(self.out, "</g>")
    }
}

fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10.0_f64.powi(decimals);
    // Adding zero turns a negative zero into a plain one.
    (value * scale).round() / scale + 0.0
}

fn rounded_pair(pair: DVec2, decimals: i32) -> [f64; 2] {
    pair.to_array().map(|value| rounded(value, decimals))
}
