//! Writes what a [`Renderer`](crate::Renderer) computes. Every file appears whole or not at all.

use std::io::{self, Write};
use std::path::Path;

use super::rows::write_rows;
use super::{movie, svg};
use crate::base::error::{Error, Result};
use crate::base::whole_file::write_whole;
use crate::chains::{Brush, Chain, Drawing};
use crate::curvature::VertexCurvature;
use crate::draw::Picture;
use crate::lines::Segment;
use crate::model::mesh::Mesh;
use crate::settings::Style;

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
    if is_first_of(path, ["json", "obj"])? {
        return write_whole(path, |out| json_list(out, "segments", segments));
    }
    let mut sorted: Vec<_> = segments.iter().collect();
    sorted.sort_by_key(|segment| segment.kind);
    write_whole(path, |out| {
        write_rows(out, &sorted, |row, segment| {
            [segment.a, segment.b]
                .iter()
                .try_for_each(|end| obj_vertex(row, end))
        })?;
        for (index, segment) in sorted.iter().enumerate() {
            if index == 0 || sorted[index - 1].kind != segment.kind {
                writeln!(out, "g {}", segment.kind)?;
            }
            writeln!(out, "l {} {}", 2 * index + 1, 2 * index + 2)?;
        }
        Ok(())
    })
}

/// Writes chains as polylines in 3D: as `.json`, or as `.obj` with a group for each.
///
/// # Errors
/// [`Error::Settings`] for any other extension, and [`Error::Io`] if the file cannot be written.
pub fn chains(path: impl AsRef<Path>, chains: &[Chain]) -> Result<()> {
    let path = path.as_ref();
    if is_first_of(path, ["json", "obj"])? {
        let describe = |Chain {
                            kind,
                            visible,
                            closed,
                            points,
                        }: &Chain| {
            let (places, pixels): (Vec<_>, Vec<_>) = points
                .iter()
                .map(|point| (point.position, point.pixel))
                .unzip();
            serde_json::json!({"kind": kind, "visible": visible, "closed": closed, "points": places, "pixels": pixels})
        };
        return write_whole(path, |out| {
            json_list(
                out,
                "chains",
                &chains.iter().map(describe).collect::<Vec<_>>(),
            )
        });
    }
    write_whole(path, |mut out| {
        let mut written = 0;
        for Chain {
            kind,
            visible,
            points,
            ..
        } in chains
        {
            points
                .iter()
                .try_for_each(|point| obj_vertex(&mut out, &point.position))?;
            let indices: String = (1..=points.len())
                .map(|index| format!(" {}", written + index))
                .collect();
            writeln!(
                out,
                "g {}{kind}\nl{indices}",
                if *visible { "" } else { "hidden-" }
            )?;
            written += points.len();
        }
        Ok(())
    })
}

/// Writes a drawing as SVG, in the style that it was made with. With a `page`, whose size is in millimetres, the drawing
/// is centred on it at 96 pixels to the inch.
///
/// # Errors
/// [`Error::Io`] if the file cannot be written, and [`Error::Io`] or [`Error::Input`] if the texture cannot be read.
pub fn svg(
    path: impl AsRef<Path>,
    drawing: &Drawing,
    style: &Style,
    page: Option<[f64; 2]>,
) -> Result<()> {
    let brush = style.texture.as_deref().map(Brush::load).transpose()?;
    write_whole(path.as_ref(), |out| {
        svg::write(out, drawing, style, brush.as_ref(), page)
    })
}

/// Writes `count` pictures of one `size` as a looping `.gif` or `.apng`. `draw` gives each by its number from 0.
///
/// # Errors
/// Whatever `draw` gives, [`Error::Settings`] for any other extension or a picture of another size, [`Error::Limit`]
/// for a GIF that is too large, and [`Error::Io`] if the file cannot be written.
pub fn movie(
    path: impl AsRef<Path>,
    size: [u32; 2],
    fps: f64,
    count: u32,
    mut draw: impl FnMut(u32) -> Result<Picture>,
) -> Result<()> {
    let (path, mut failure) = (path.as_ref(), None);
    let too_large = |_| Error::Limit("a GIF is at most 65535 pixels a side".into());
    let gif = is_first_of(path, ["gif", "apng"])?
        .then(|| {
            Ok::<_, Error>([
                size[0].try_into().map_err(too_large)?,
                size[1].try_into().map_err(too_large)?,
            ])
        })
        .transpose()?;
    let written = write_whole(path, |out| {
        let alike = |picture: Picture| {
            (picture.size() == size)
                .then_some(picture)
                .ok_or_else(|| Error::Settings("the frames of a movie must have one size".into()))
        };
        let frames = &mut (0..count).map(|frame| {
            draw(frame)
                .and_then(alike)
                .map_err(|error| io::Error::other(failure.insert(error).to_string()))
        });
        match gif {
            Some(size) => movie::write_gif(out, size, fps, frames),
            None => movie::write_apng(out, size, fps, count, frames),
        }
    });
    failure.map_or(written, Err)
}

const COLUMNS: [&str; 20] = [
    "x", "y", "z", "nx", "ny", "nz", "k1", "k2", "e1x", "e1y", "e1z", "e2x", "e2y", "e2z", "c0",
    "c1", "c2", "c3", "mean", "gaussian",
];

/// Writes the curvature of `mesh` as `.csv`, or as binary `.ply` with the faces. There `quality` repeats the mean,
/// since that is the property that MeshLab colours by.
///
/// # Errors
/// [`Error::Settings`] for any other extension, and [`Error::Io`] if the file cannot be written.
pub fn curvature(path: impl AsRef<Path>, mesh: &Mesh, vertices: &[VertexCurvature]) -> Result<()> {
    let path = path.as_ref();
    let estimates = |at: &VertexCurvature| {
        [
            &at.normal[..],
            &[at.k1, at.k2],
            &at.e1,
            &at.e2,
            &at.derivative,
            &[at.mean, at.gaussian],
        ]
        .concat()
    };
    if is_first_of(path, ["csv", "ply"])? {
        return write_whole(path, |out| {
            writeln!(out, "{}", COLUMNS.join(","))?;
            write_rows(out, vertices, |row, vertex| {
                let [x, y, z] = vertex.position;
                write!(row, "{x:?},{y:?},{z:?}")?;
                estimates(vertex)
                    .iter()
                    .try_for_each(|value| write!(row, ",{value:.7e}"))?;
                writeln!(row)
            })
        });
    }
    write_whole(path, |out| {
        writeln!(
            out,
            "ply\nformat binary_little_endian 1.0\nelement vertex {}",
            vertices.len()
        )?;
        for (index, name) in COLUMNS.iter().chain(&["quality"]).enumerate() {
            writeln!(
                out,
                "property {} {name}",
                if index < 3 { "double" } else { "float" }
            )?;
        }
        writeln!(
            out,
            "element face {}\nproperty list uchar int vertex_indices\nend_header",
            mesh.triangles.len()
        )?;
        write_rows(out, vertices, |row, vertex| {
            row.extend(vertex.position.iter().flat_map(|value| value.to_le_bytes()));
            row.extend(
                estimates(vertex)
                    .iter()
                    .chain([&vertex.mean])
                    .flat_map(|&value| (value as f32).to_le_bytes()),
            );
            Ok(())
        })?;
        write_rows(out, &mesh.triangles, |row, triangle| {
            row.push(3);
            row.write_all(triangle.map(u32::to_le_bytes).as_flattened())
        })
    })
}

/// Writes the values of a picture of `size` as NumPy's `.npy`: single precision, height by width by 4.
///
/// # Errors
/// [`Error::Io`] if the file cannot be written.
pub fn screen_curvature(
    path: impl AsRef<Path>,
    [width, height]: [u32; 2],
    values: &[[f32; 4]],
) -> Result<()> {
    // The header is padded so that the numbers start at byte 128.
    let header =
        format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({height}, {width}, 4), }}");
    write_whole(path.as_ref(), |out| {
        out.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
        writeln!(out, "{header:117}")?;
        write_rows(out, values, |row, pixel| {
            row.write_all(pixel.map(f32::to_le_bytes).as_flattened())
        })
    })
}

/// Whether `path` has the first of two extensions, and not the second.
fn is_first_of(path: &Path, [first, second]: [&str; 2]) -> Result<bool> {
    match path.extension().unwrap_or_default().to_ascii_lowercase() {
        extension if extension == first || extension == second => Ok(extension == first),
        _ => Err(Error::Settings(format!(
            "{}: this is saved as .{first} or .{second}; use one of those",
            path.display()
        ))),
    }
}

/// An object with one list, an item to a line.
fn json_list<T: serde::Serialize>(out: &mut dyn Write, key: &str, items: &[T]) -> io::Result<()> {
    write!(out, "{{\"{key}\": [")?;
    for (index, item) in items.iter().enumerate() {
        write!(
            out,
            "{}\n  {}",
            if index == 0 { "" } else { "," },
            serde_json::to_string(item)?
        )?;
    }
    writeln!(out, "\n]}}")
}

fn obj_vertex(out: &mut impl Write, [x, y, z]: &[f64; 3]) -> io::Result<()> {
    writeln!(out, "v {x:?} {y:?} {z:?}")
}
