//! Writes a page as SVG, with Inkscape's layers. The file holds paths and text, and nothing else.

use std::fmt::Display;
use std::io::{self, Write};

use glam::DVec2;
use quick_xml::escape::escape;

use super::curves::Step;
use super::lettering::writable;
use super::page::{Layer, Mark, Page, Paint, Subpath, rounded, rounded_pair};
use super::sheet::Text;
use crate::settings::Color;

const SVG_NAMESPACE: &str = "http://www.w3.org/2000/svg";
const INKSCAPE_NAMESPACE: &str = "http://www.inkscape.org/namespaces/inkscape";

/// The built-in face, which the layout goes by, and then some of about its width.
const FONT_FAMILIES: &str = "Ubuntu, Arial, Helvetica, 'Liberation Sans', sans-serif";

/// The decimals of the page's size and of widths, and those of dashes.
const SIZE_DECIMALS: i32 = 4;
const DASH_DECIMALS: i32 = 3;

pub(super) fn write_page(out: &mut dyn Write, page: &Page) -> io::Result<()> {
    let mut writer = SvgWriter { out, page };
    writer.begin_page()?;
    for layer in &page.layers {
        writer.write_layer(layer)?;
    }
    writeln!(out, "</svg>")
}

struct SvgWriter<'a> {
    out: &'a mut dyn Write,
    page: &'a Page,
}

impl SvgWriter<'_> {
    /// Opens the root element, and gives it its title and paper.
    fn begin_page(&mut self) -> io::Result<()> {
        let page = self.page;
        let [width, height] = rounded_pair(page.size, SIZE_DECIMALS);
        let stated = rounded_pair(page.paper.unwrap_or(page.size), SIZE_DECIMALS);
        let unit = if page.paper.is_some() { "mm" } else { "" };
        writeln!(self.out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        write!(self.out, "<svg")?;
        self.attribute("xmlns", SVG_NAMESPACE)?;
        self.attribute("xmlns:inkscape", INKSCAPE_NAMESPACE)?;
        self.attribute("width", format!("{}{unit}", stated[0]))?;
        self.attribute("height", format!("{}{unit}", stated[1]))?;
        self.attribute("viewBox", format!("0 0 {width} {height}"))?;
        if page.background == Some(Color::WHITE) {
            // A plotter would draw a rectangle of paper.
            self.attribute("style", "background-color:white")?;
        }
        self.end_tag()?;
        if let Some(title) = &page.title {
            writeln!(self.out, "<title>{}</title>", escaped(title))?;
        }
        if let Some(color) = page.background
            && color != Color::WHITE
        {
            self.begin_layer("paper")?;
            self.attribute("fill", color)?;
            self.end_tag()?;
            writeln!(self.out, r#"<path d="M0 0H{width}V{height}H0Z"/>"#)?;
            writeln!(self.out, "</g>")?;
        }
        Ok(())
    }

    fn write_layer(&mut self, layer: &Layer) -> io::Result<()> {
        self.begin_layer(&layer.name)?;
        if layer.opacity < 1.0 {
            self.attribute("opacity", layer.opacity)?;
        }
        self.paint_attributes(layer)?;
        self.end_tag()?;
        for (index, mark) in layer.marks.iter().enumerate() {
            match mark {
                Mark::Path(subpaths) => {
                    let data = self.path_data(subpaths);
                    writeln!(self.out, r#"<path d="{data}"/>"#)?;
                }
                Mark::Region {
                    name,
                    outlines,
                    color,
                } => {
                    write!(self.out, "<path")?;
                    if let Some(name) = name {
                        self.attribute("id", identifier(name, index))?;
                        self.attribute("inkscape:label", escaped(name))?;
                    }
                    self.attribute("fill", color)?;
                    self.attribute("fill-rule", "evenodd")?;
                    self.attribute("stroke", "none")?;
                    self.attribute("d", self.path_data(outlines))?;
                    writeln!(self.out, "/>")?;
                }
                Mark::Text(text) => self.write_text(text, layer.color)?,
            }
        }
        writeln!(self.out, "</g>")
    }

    fn paint_attributes(&mut self, layer: &Layer) -> io::Result<()> {
        let Paint::Stroke { width, dashes } = layer.paint else {
            self.attribute("fill", layer.color)?;
            if layer.paint == Paint::FillEvenOdd {
                self.attribute("fill-rule", "evenodd")?;
            }
            return Ok(());
        };
        self.attribute("fill", "none")?;
        self.attribute("stroke", layer.color)?;
        self.attribute("stroke-width", rounded(width, SIZE_DECIMALS))?;
        self.attribute("stroke-linecap", "round")?;
        self.attribute("stroke-linejoin", "round")?;
        if let Some(dashes) = dashes {
            let [dash, gap] = rounded_pair(dashes.into(), DASH_DECIMALS);
            self.attribute("stroke-dasharray", format!("{dash} {gap}"))?;
        }
        Ok(())
    }

    fn write_text(&mut self, text: &Text, color: Color) -> io::Result<()> {
        let mut transform = format!("translate({})", self.point(text.at.into()));
        if text.angle != 0.0 {
            transform += &format!(" rotate({})", -text.angle);
        }
        write!(self.out, "<text")?;
        self.attribute("transform", transform)?;
        self.attribute("font-family", FONT_FAMILIES)?;
        self.attribute("font-size", rounded(text.font_size(), SIZE_DECIMALS))?;
        if text.centred {
            self.attribute("text-anchor", "middle")?;
        }
        self.attribute("fill", color)?;
        self.attribute("stroke", "none")?;
        writeln!(self.out, ">{}</text>", escaped(&text.text))
    }

    fn path_data(&self, subpaths: &[Subpath]) -> String {
        let mut data = String::new();
        for subpath in subpaths {
            data += &format!("M{}", self.point(subpath.start));
            for &step in &subpath.steps {
                data += &match step {
                    Step::Line(end) => format!("L{}", self.point(end)),
                    Step::Cubic(points) => {
                        format!("C{}", points.map(|point| self.point(point)).join(" "))
                    }
                };
            }
            if subpath.closed {
                data.push('Z');
            }
        }
        data
    }

    fn point(&self, point: DVec2) -> String {
        let [x, y] = rounded_pair(point + self.page.origin, self.page.decimals);
        format!("{x} {y}")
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
}

/// An id is unique, begins with a letter or an underscore, and has no spaces or markup.
fn identifier(name: &str, index: usize) -> String {
    let name = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
    let prefix = if name.starts_with(char::is_alphabetic) {
        ""
    } else {
        "_"
    };
    format!("{prefix}{name}-{index}")
}

fn escaped(text: &str) -> String {
    escape(writable(text).collect::<String>()).into_owned()
}
