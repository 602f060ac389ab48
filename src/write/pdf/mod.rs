//! Writes a page as PDF, with an optional content group for each layer. The file has no date, so
//! the same drawing gives the same bytes.

mod font;
mod paths;

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use glam::DVec2;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, TextStr};

use self::font::Fonts;
use self::paths::add_path;
use super::lettering::writable;
use super::page::{Layer, Mark, PIXELS_IN_INCH, Page, Paint};
use crate::settings::Color;

const POINTS_A_PIXEL: f64 = 72.0 / PIXELS_IN_INCH;

/// Readers allow a page so many units a side. A larger one gets a larger unit than the point.
const LARGEST_SIDE: f64 = 14_400.0;

pub(super) fn write_page(out: &mut dyn Write, page: &Page) -> io::Result<()> {
    let mut pdf = Pdf::new();
    let mut ids = Ref::new(1);
    let [catalog, tree, leaf, contents, info] = std::array::from_fn(|_| ids.bump());
    let groups: Vec<Ref> = page.layers.iter().map(|_| ids.bump()).collect();
    write_catalog(&mut pdf, catalog, tree, &groups);
    for (layer, &id) in page.layers.iter().zip(&groups) {
        let mut group = pdf.indirect(id).dict();
        group.pair(Name(b"Type"), Name(b"OCG"));
        group.pair(Name(b"Name"), TextStr(&layer.name));
    }
    let fonts = Fonts::of(page);
    let font_ids = fonts.write(&mut pdf, &mut ids);
    pdf.pages(tree).kids([leaf]).count(1);

    let user_unit = (POINTS_A_PIXEL * page.size.max_element() / LARGEST_SIDE).ceil();
    let scale = POINTS_A_PIXEL / user_unit;
    let size = (scale * page.size).as_vec2();
    let mut leaf = pdf.page(leaf);
    leaf.parent(tree).contents(contents);
    leaf.media_box(Rect::new(0.0, 0.0, size.x, size.y));
    if user_unit > 1.0 {
        leaf.user_unit(user_unit as f32);
    }
    write_resources(leaf.resources(), page, &groups, &font_ids);
    leaf.finish();

    let mut packer = ZlibEncoder::new(Vec::new(), Compression::default());
    packer.write_all(&painted(page, scale, &fonts).finish())?;
    let packed = packer.finish()?;
    pdf.stream(contents, &packed).filter(Filter::FlateDecode);

    let mut info = pdf.document_info(info);
    info.producer(TextStr("inkcap"));
    if let Some(title) = &page.title {
        info.title(TextStr(&writable(title).collect::<String>()));
    }
    info.finish();
    out.write_all(&pdf.finish())
}

fn write_catalog(pdf: &mut Pdf, id: Ref, tree: Ref, groups: &[Ref]) {
    let mut catalog = pdf.catalog(id);
    catalog.pages(tree);
    if groups.is_empty() {
        return;
    }
    let groups = || groups.iter().copied();
    let mut properties = catalog.insert(Name(b"OCProperties")).dict();
    properties.insert(Name(b"OCGs")).array().items(groups());
    let mut shown = properties.insert(Name(b"D")).dict();
    shown.insert(Name(b"Order")).array().items(groups().rev());
}

/// Of a layer's group and of its graphics state.
fn layer_key(index: usize) -> String {
    format!("L{index}")
}

fn write_resources(
    mut resources: pdf_writer::writers::Resources,
    page: &Page,
    groups: &[Ref],
    fonts: &[Ref],
) {
    let mut properties = resources.insert(Name(b"Properties")).dict();
    for (index, &id) in groups.iter().enumerate() {
        properties.pair(Name(layer_key(index).as_bytes()), id);
    }
    properties.finish();

    let mut states = resources.insert(Name(b"ExtGState")).dict();
    for (index, layer) in page.layers.iter().enumerate() {
        if layer.opacity < 1.0 {
            let mut state = states.insert(Name(layer_key(index).as_bytes())).dict();
            state.pair(Name(b"CA"), layer.opacity);
            state.pair(Name(b"ca"), layer.opacity);
        }
    }
    states.finish();

    let mut by_key = resources.fonts();
    for (index, &id) in fonts.iter().enumerate() {
        by_key.pair(Name(font::key(index).as_bytes()), id);
    }
}

/// `scale` is the page's units to a pixel.
fn painted(page: &Page, scale: f64, fonts: &Fonts) -> Content {
    let mut content = Content::new();
    // White paper is left bare, so that a figure takes on the page that it is set in.
    if let Some(color) = page.background
        && color != Color::WHITE
    {
        let size = (scale * page.size).as_vec2();
        set_fill(&mut content, color);
        content.rect(0.0, 0.0, size.x, size.y).fill_nonzero();
    }
    let corner = scale * DVec2::new(page.origin.x, page.size.y - page.origin.y);
    content.transform([scale, 0.0, 0.0, -scale, corner.x, corner.y].map(|it| it as f32));
    content.set_line_cap(LineCapStyle::RoundCap);
    content.set_line_join(LineJoinStyle::RoundJoin);
    for (index, layer) in page.layers.iter().enumerate() {
        let key = layer_key(index);
        content
            .begin_marked_content_with_properties(Name(b"OC"))
            .properties_named(Name(key.as_bytes()));
        content.save_state();
        if layer.opacity < 1.0 {
            content.set_parameters(Name(key.as_bytes()));
        }
        paint_layer(&mut content, layer, page.decimals, fonts);
        content.restore_state().end_marked_content();
    }
    content
}

fn paint_layer(content: &mut Content, layer: &Layer, decimals: i32, fonts: &Fonts) {
    set_fill(content, layer.color);
    if let Paint::Stroke { width, dashes } = layer.paint {
        let [red, green, blue] = layer.color.rgb();
        content.set_stroke_rgb(red, green, blue);
        content.set_line_width(width as f32);
        if let Some(dashes) = dashes {
            content.set_dash_pattern(dashes.map(|length| length as f32), 0.0);
        }
    }
    for mark in &layer.marks {
        match mark {
            Mark::Path(subpaths) => {
                add_path(content, subpaths, decimals);
                match layer.paint {
                    Paint::Stroke { .. } => content.stroke(),
                    Paint::FillNonZero => content.fill_nonzero(),
                    Paint::FillEvenOdd => content.fill_even_odd(),
                };
            }
            Mark::Region {
                outlines, color, ..
            } => {
                set_fill(content.save_state(), *color);
                add_path(content, outlines, decimals);
                content.fill_even_odd().restore_state();
            }
            Mark::Text(text) => fonts.show(content, text),
        }
    }
}

fn set_fill(content: &mut Content, color: Color) {
    let [red, green, blue] = color.rgb();
    content.set_fill_rgb(red, green, blue);
}
