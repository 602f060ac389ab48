//! Geomview's Object File Format, text and binary.
//!
//! In: the bytes of a file. Out: a soup of its faces, and of those of two corners as lines.

mod binary;
mod keyword;
mod plain;

use self::keyword::Keyword;
use super::text;
use crate::base::limits;
use crate::model::fault::Fault;
use crate::model::mesh::Soup;

pub(super) fn is_keyword(word: &str) -> bool {
    Keyword::parse(word).is_some()
}

pub(super) fn read(bytes: &[u8]) -> Result<Soup, Fault> {
    match binary::split_header(bytes) {
        Some((keyword, body)) => binary::read(keyword, body),
        None => plain::read(&text::decode(bytes)),
    }
}

#[derive(Clone, Copy)]
struct Counts {
    vertices: u64,
    faces: u64,
}

impl Counts {
    fn check(self) -> Result<Self, Fault> {
        Fault::check_limit(self.vertices, limits::VERTICES, "vertices")?;
        Fault::check_limit(self.faces, limits::TRIANGLES, "faces")?;
        Ok(self)
    }
}

fn check_dimension(dimension: u64) -> Result<(), Fault> {
    if dimension == 3 {
        return Ok(());
    }
    Err(Fault::new(format!(
        "its space has {dimension} dimensions, and only 3 can be drawn"
    )))
}

fn vertex_number(index: i64, face: u64, soup: &Soup) -> Result<u32, Fault> {
    let count = soup.positions.len();
    if !(0..count as i64).contains(&index) {
        return Err(Fault::missing_vertex(face as usize, index, count));
    }
    Ok(index as u32)
}

fn add_face(corners: &[u32], soup: &mut Soup) -> Result<(), Fault> {
    if corners.len() == 2 {
        soup.add_polyline(corners, 0);
        return Ok(());
    }
    soup.add_polygon(corners, 0)
}
