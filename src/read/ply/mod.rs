//! Stanford PLY, text and binary.

mod body;
mod header;

use glam::DVec3;
use rayon::prelude::*;

use self::body::Body;
use self::header::{Element, Encoding, Scalar};
use super::text::{self, Lines};
use crate::base::limits;
use crate::model::mesh::{Fault, Label, Soup};

const INDEX_LISTS: &[&str] = &[
    "vertex_indices",
    "vertex_index",
    "vertex_ids",
    "vertices",
    "indices",
];

/// Records that one task decodes at least.
const GRAIN: usize = 1 << 13;

pub(super) fn read(bytes: &[u8]) -> Result<Soup, Fault> {
    if text::wide_encoding(bytes).is_some() {
        return read_narrow(text::decode(bytes).as_bytes());
    }
    read_narrow(bytes)
}

fn read_narrow(bytes: &[u8]) -> Result<Soup, Fault> {
    let (header, bytes) = header::split(bytes)?;
    let text = if header.encoding == Encoding::Text {
        text::decode(bytes)
    } else {
        "".into()
    };
    let mut body = match header.encoding {
        Encoding::Text => Body::Text {
            lines: Lines::new(&text),
            skipped: header.lines,
        },
        encoding => Body::Binary { bytes, encoding },
    };
    let vertices = header
        .elements
        .iter()
        .position(|element| element.name == "vertex");
    let vertices = vertices.ok_or_else(|| Fault::new("the PLY header has no `vertex` element"))?;

    // Polygons are cut by their positions, so elements that come before the vertices are read a
    // second time.
    let mut soup = Soup::default();
    let mut start = body.clone();
    for element in &header.elements[..vertices] {
        body.each(element, |_, _| Ok(()))?;
    }
    read_vertices(&header.elements[vertices], &mut body, &mut soup)?;
    for (index, element) in header
        .elements
        .iter()
        .enumerate()
        .filter(|(index, _)| *index != vertices)
    {
        let body = if index < vertices {
            &mut start
        } else {
            &mut body
        };
        match element.name.as_str() {
            _ if element.count == 0 => {}
            "face" | "polygon" => read_faces(element, body, &mut soup)?,
            "tristrips" => read_strips(element, body, &mut soup)?,
            "edge" => read_edges(element, body, &mut soup)?,
            _ => body.each(element, |_, _| Ok(()))?,
        }
    }
    if body.has_more() {
        soup.warnings
            .push("ignored what follows the records that the header counts".to_owned());
    }
    Ok(soup)
}

/// The bytes of the binary records of `element`, if each is `stride` long, and what follows them.
fn split_records<'a>(
    bytes: &'a [u8],
    element: &Element,
    stride: usize,
) -> Option<(&'a [u8], &'a [u8])> {
    bytes.split_at_checked(usize::try_from(element.count).ok()?.checked_mul(stride)?)
}

fn read_vertices(element: &Element, body: &mut Body, soup: &mut Soup) -> Result<(), Fault> {
    let [Some(x), Some(y), Some(z)] = ["x", "y", "z"].map(|name| element.find(&[name], false))
    else {
        return Err(Fault::new(
            "the `vertex` element lacks one of the properties x, y and z",
        ));
    };
    Fault::check_limit(element.count, limits::VERTICES, "vertices")?;
    let offsets = element.offsets(0);
    let stride = offsets[element.properties.len()];
    let axes = [x, y, z].map(|property| (offsets[property], element.properties[property].value));
    if matches!(body, Body::Binary { .. }) && axes.iter().any(|axis| axis.1 == Scalar::F32) {
        soup.single_precision_range = f64::INFINITY;
    }

    if let Body::Binary { bytes, encoding } = body
        && element
            .properties
            .iter()
            .all(|property| property.length.is_none())
        && let Some((records, rest)) = split_records(bytes, element, stride)
    {
        let decode = |record: &[u8]| {
            DVec3::from(axes.map(|(at, scalar)| scalar.decode(&record[at..], *encoding)))
        };
        soup.positions = records
            .par_chunks_exact(stride)
            .with_min_len(GRAIN)
            .map(decode)
            .collect();
        *bytes = rest;
        return soup.check_positions();
    }
    body.each(element, |vertex, record| {
        let position = DVec3::from([x, y, z].map(|property| record.scalar(property)));
        soup.positions.push(position);
        Soup::check_position(vertex, position)
    })
}

fn index_list(element: &Element) -> Result<usize, Fault> {
    let list = element.find(INDEX_LISTS, true);
    list.ok_or_else(|| {
        Fault::new(format!(
            "the `{}` element has no list `vertex_indices`",
            element.name
        ))
    })
}

fn vertex_index(value: f64, face: usize, soup: &Soup) -> Result<u32, Fault> {
    if value.fract() != 0.0 {
        Err(Fault::new(format!("{value} is not a vertex number")))
    } else if value < 0.0 || value >= soup.positions.len() as f64 {
        Err(Fault::missing_vertex(
            face,
            value as i64,
            soup.positions.len(),
        ))
    } else {
        Ok(value as u32)
    }
}

fn read_faces(element: &Element, body: &mut Body, soup: &mut Soup) -> Result<(), Fault> {
    let list = index_list(element)?;
    let material = element.find(&["material_index"], false);
    Fault::check_limit(element.count, limits::TRIANGLES, "faces")?;
    if let Body::Binary { bytes, encoding } = body
        && material.is_none()
        && soup.faces.triangles.is_empty()
        && let Some(triangles) = only_triangles(element, list, bytes, *encoding)
    {
        soup.faces.triangles = triangles;
        return soup.check_triangles();
    }
    let mut corners = Vec::new();
    body.each(element, |face, record| {
        corners.clear();
        for &value in record.list(list) {
            corners.push(vertex_index(value, face, soup)?);
        }
        let material = material.map_or(0, |property| record.scalar(property) as i32 as u32);
        soup.add_polygon(
            &corners,
            Label {
                object: 0,
                material,
            },
        )
    })
}

/// Takes the faces from `bytes` on all threads, if they are triangles with 32-bit indices, as
/// nearly all are.
fn only_triangles(
    element: &Element,
    list: usize,
    bytes: &mut &[u8],
    encoding: Encoding,
) -> Option<Vec<[u32; 3]>> {
    let lists = element
        .properties
        .iter()
        .filter(|property| property.length.is_some())
        .count();
    let property = &element.properties[list];
    if lists > 1
        || property.length?.size() != 1
        || !matches!(property.value, Scalar::I32 | Scalar::U32)
    {
        return None;
    }
    let offsets = element.offsets(3);
    let (at, stride) = (offsets[list], offsets[element.properties.len()]);
    let (records, rest) = split_records(bytes, element, stride)?;
    let records = records.par_chunks_exact(stride).with_min_len(GRAIN);
    // The first face that is no triangle is still where this stride expects it, so it cannot be
    // missed.
    if records.clone().any(|record| record[at] != 3) {
        return None;
    }
    let decode = |record: &[u8]| {
        let indices = record[at + 1..at + 13].as_chunks().0;
        let from_bytes = |i| {
            if encoding == Encoding::BigEndian {
                u32::from_be_bytes(i)
            } else {
                u32::from_le_bytes(i)
            }
        };
        [indices[0], indices[1], indices[2]].map(from_bytes)
    };
    *bytes = rest;
    Some(records.map(decode).collect())
}

/// Strips of triangles, separated by -1.
fn read_strips(element: &Element, body: &mut Body, soup: &mut Soup) -> Result<(), Fault> {
    let list = index_list(element)?;
    body.each(element, |face, record| {
        for strip in record.list(list).split(|&value| value == -1.0) {
            let strip: Vec<_> = strip
                .iter()
                .map(|&value| vertex_index(value, face, soup))
                .collect::<Result<_, _>>()?;
            for triangle in Soup::strip_triangles(&strip) {
                soup.add_polygon(&triangle, Label::default())?;
            }
        }
        Ok(())
    })
}

fn read_edges(element: &Element, body: &mut Body, soup: &mut Soup) -> Result<(), Fault> {
    let ends = element
        .find(&["vertex1"], false)
        .zip(element.find(&["vertex2"], false));
    body.each(element, |edge, record| {
        if let Some((start, end)) = ends {
            let line = [
                vertex_index(record.scalar(start), edge, soup)?,
                vertex_index(record.scalar(end), edge, soup)?,
            ];
            soup.lines.push(line);
        }
        Ok(())
    })
}
