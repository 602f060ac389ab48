//! Writes what a [`Renderer`](crate::Renderer) computes. Every file appears whole or not at all.

use std::io;
use std::path::Path;
use std::sync::mpsc;

use super::extension::choose_format;
use super::page::{Page, Widths};
pub use super::sheet::{Annotation, PlotReport, Sheet, Text};
use super::{csv, dxf, gif, json, npy, obj, pdf, ply, png, svg};
use crate::base::error::{Error, Result};
use crate::base::whole_file::write_whole;
use crate::chains::{Brush, Chain, Drawing};
use crate::curvature::VertexCurvature;
use crate::draw::Picture;
use crate::lines::Segment;
use crate::model::mesh::Mesh;
use crate::settings::Style;
use crate::settings::viewport::Viewport;

#[derive(Clone, Copy)]
enum LineFormat {
    Json,
    Obj,
}

#[derive(Clone, Copy)]
enum CurvatureFormat {
    Csv,
    Ply,
}

#[derive(Clone, Copy, PartialEq)]
enum MovieFormat {
    Gif,
    Apng,
}

#[derive(Clone, Copy, PartialEq)]
enum VectorFormat {
    Svg,
    Pdf,
    Dxf,
}

const VECTOR_FORMATS: &[(&str, VectorFormat)] = &[
    ("svg", VectorFormat::Svg),
    ("pdf", VectorFormat::Pdf),
    ("dxf", VectorFormat::Dxf),
];
const LINE_FORMATS: &[(&str, LineFormat)] = &[("json", LineFormat::Json), ("obj", LineFormat::Obj)];
const CURVATURE_FORMATS: &[(&str, CurvatureFormat)] =
    &[("csv", CurvatureFormat::Csv), ("ply", CurvatureFormat::Ply)];
const MOVIE_FORMATS: &[(&str, MovieFormat)] =
    &[("gif", MovieFormat::Gif), ("apng", MovieFormat::Apng)];

/// Writes any text.
///
/// # Errors
/// [`Error::Io`] if the file cannot be written.
pub fn text(path: impl AsRef<Path>, text: &str) -> Result<()> {
    write_whole(path.as_ref(), |out| out.write_all(text.as_bytes()))
}

/// Writes segments as `.json`, or as `.obj` with a group for each kind.
///
/// # Errors
/// [`Error::Settings`] for any other extension, and [`Error::Io`] if the file cannot be written.
pub fn segments(path: impl AsRef<Path>, segments: &[Segment]) -> Result<()> {
    let path = path.as_ref();
    let format = choose_format(path, "this", LINE_FORMATS)?;
    write_whole(path, |out| match format {
        LineFormat::Json => json::write_segments(out, segments),
        LineFormat::Obj => obj::write_segments(out, segments),
    })
}

/// Writes chains as polylines in 3D: as `.json`, or as `.obj` with a group for each.
///
/// # Errors
/// [`Error::Settings`] for any other extension, and [`Error::Io`] if the file cannot be written.
pub fn chains(path: impl AsRef<Path>, chains: &[Chain]) -> Result<()> {
    let path = path.as_ref();
    let format = choose_format(path, "this", LINE_FORMATS)?;
    write_whole(path, |out| match format {
        LineFormat::Json => json::write_chains(out, chains),
        LineFormat::Obj => obj::write_chains(out, chains),
    })
}

/// Writes a drawing as SVG, in the style that it was made with. With a `page`, whose size is in
/// millimetres, the drawing is centred on it at 96 pixels to the inch.
///
/// # Errors
/// [`Error::Io`] if the file cannot be written, and [`Error::Io`] or [`Error::Input`] if the
/// texture cannot be read.
pub fn svg(
    path: impl AsRef<Path>,
    drawing: &Drawing,
    style: &Style,
    page: Option<[f64; 2]>,
) -> Result<()> {
    let sheet = Sheet {
        paper: page,
        ..Sheet::default()
    };
    write_vector(path.as_ref(), VectorFormat::Svg, drawing, style, &sheet)?;
    Ok(())
}

/// Writes a drawing as `.svg`, `.pdf` or `.dxf`, in the style that it was made with. There is a
/// report if the sheet is a plot.
///
/// DXF has true arcs and circles where a chain's points lie on one. For that, make the drawing with
/// [`Style::fair`] off and a [`Style::tolerance`] of 0.01.
///
/// # Errors
/// As for [`svg()`], and [`Error::Settings`] for any other extension or an unsound sheet.
pub fn vector(
    path: impl AsRef<Path>,
    drawing: &Drawing,
    style: &Style,
    sheet: &Sheet,
) -> Result<Option<PlotReport>> {
    let path = path.as_ref();
    let format = choose_format(path, "a drawing", VECTOR_FORMATS)?;
    Viewport::from(drawing.size).check()?;
    style.check()?;
    if let Some(camera) = sheet.camera {
        camera.check()?;
    }
    match sheet.fault() {
        Some(fault) => Err(Error::Settings(fault)),
        None => write_vector(path, format, drawing, style, sheet),
    }
}

fn write_vector(
    path: &Path,
    format: VectorFormat,
    drawing: &Drawing,
    style: &Style,
    sheet: &Sheet,
) -> Result<Option<PlotReport>> {
    let brush = match &style.texture {
        Some(name) => Some(Brush::load(name)?),
        None => None,
    };
    let widths = if sheet.plot || format == VectorFormat::Dxf {
        Widths::Ignored
    } else {
        Widths::Outlined(brush.as_ref())
    };
    let mut page = Page::of(drawing, style, sheet, widths);
    if format == VectorFormat::Dxf {
        dxf::drop_doubles(&mut page);
    }
    let report = sheet.plot.then(|| page.reduce_to_plot());
    if format != VectorFormat::Dxf {
        page.fit_curves(style.tolerance);
    }
    write_whole(path, |out| match format {
        VectorFormat::Svg => svg::write_page(out, &page),
        VectorFormat::Pdf => pdf::write_page(out, &page),
        VectorFormat::Dxf => dxf::write_page(out, &page, sheet, drawing.size),
    })?;
    Ok(report)
}

/// Writes `count` pictures of one `size` as a looping `.gif` or `.apng`. `draw` gives each by its
/// number from 0, while another thread encodes the one before.
///
/// # Errors
/// Whatever `draw` gives, [`Error::Settings`] for any other extension or a picture of another size,
/// [`Error::Limit`] for a GIF that is too large, and [`Error::Io`] if the file cannot be written.
pub fn movie(
    path: impl AsRef<Path>,
    size: [u32; 2],
    fps: f64,
    count: u32,
    mut draw: impl FnMut(u32) -> Result<Picture>,
) -> Result<()> {
    let path = path.as_ref();
    let format = choose_format(path, "this", MOVIE_FORMATS)?;
    if format == MovieFormat::Gif {
        gif::check_size(size)?;
    }
    // An encoder fails with an `io::Error`, so a frame's own error travels through it inside one.
    let mut frame = |number| match draw(number) {
        Ok(picture) if picture.size() == size => Ok(picture),
        Ok(_) => Err(io::Error::other(Error::Settings(
            "the frames of a movie must have one size".into(),
        ))),
        Err(error) => Err(io::Error::other(error)),
    };
    let (drawn, waiting) = mpsc::sync_channel(0);
    let encode = move || {
        let mut next = |_| waiting.recv().map_err(io::Error::other)?;
        write_whole(path, |out| match format {
            MovieFormat::Gif => gif::write_movie(out, size, fps, count, &mut next),
            MovieFormat::Apng => png::write_movie(out, size, fps, count, &mut next),
        })
    };
    let written = std::thread::scope(|scope| {
        let encoder = scope.spawn(encode);
        // Owned here, so that the encoder is not left waiting if `draw` panics.
        let drawn = drawn;
        for number in 0..count {
            let picture = frame(number);
            let has_failed = picture.is_err();
            if drawn.send(picture).is_err() || has_failed {
                break;
            }
        }
        encoder
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    match written {
        Err(Error::Io { path, source }) => match source.downcast::<Error>() {
            Ok(frame_error) => Err(frame_error),
            Err(source) => Err(Error::Io { path, source }),
        },
        other => other,
    }
}

/// Writes the curvature of `mesh` as `.csv`, or as binary `.ply` with the faces. There `quality`
/// repeats the mean, since that is the property that MeshLab colours by.
///
/// # Errors
/// [`Error::Settings`] for any other extension, and [`Error::Io`] if the file cannot be written.
pub fn curvature(path: impl AsRef<Path>, mesh: &Mesh, vertices: &[VertexCurvature]) -> Result<()> {
    let path = path.as_ref();
    let format = choose_format(path, "this", CURVATURE_FORMATS)?;
    write_whole(path, |out| match format {
        CurvatureFormat::Csv => csv::write_curvature(out, vertices),
        CurvatureFormat::Ply => ply::write_curvature(out, mesh, vertices),
    })
}

/// Writes the values of a picture of `size` as NumPy's `.npy`: single precision, height by width
/// by 4.
///
/// # Errors
/// [`Error::Io`] if the file cannot be written.
pub fn screen_curvature(path: impl AsRef<Path>, size: [u32; 2], values: &[[f32; 4]]) -> Result<()> {
    write_whole(path.as_ref(), |out| npy::write_pixels(out, size, values))
}
