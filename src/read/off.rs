//! Geomview's Object File Format, as text.

use super::text::{self, Words, quote};
use crate::base::limits;
use crate::model::fault::Fault;
use crate::model::mesh::Soup;

/// What follows the keyword, if `word` starts with one. The ModelNet files have no space before
/// their first count.
fn after_keyword(word: &str) -> Option<&str> {
    // The prefixes say that vertices have texture coordinates, colours or normals.
    let rest = word.trim_start_matches(['S', 'T', 'C', 'N', 's', 't', 'c', 'n']);
    let (keyword, rest) = rest.split_at_checked(3)?;
    let is_count = rest.bytes().all(|byte| byte.is_ascii_digit());
    (keyword.eq_ignore_ascii_case("off") && is_count).then_some(rest)
}

pub(super) fn is_keyword(word: &str) -> bool {
    after_keyword(word).is_some()
}

pub(super) fn read(text: &str) -> Result<Soup, Fault> {
    let mut records = text::records(text);
    let [vertex_count, face_count] = header(&mut records)?;
    Fault::check_limit(vertex_count, limits::VERTICES, "vertices")?;

    let mut soup = Soup::default();
    for found in 0..vertex_count {
        let (line, mut words) = records
            .next()
            .ok_or_else(|| Fault::cut_short(vertex_count, found, "vertices"))?;
        let position = text::position(&mut words).map_err(|fault| fault.at(line))?;
        soup.positions.push(position);
    }
    let mut corners = Vec::new();
    for found in 0..face_count {
        let (line, words) = records
            .next()
            .ok_or_else(|| Fault::cut_short(face_count, found, "faces"))?;
        face(words, found as usize, soup.positions.len(), &mut corners)
            .map_err(|fault| fault.at(line))?;
        if corners.len() == 2 {
            soup.add_polyline(&corners, 0);
        } else {
            soup.add_polygon(&corners, 0)?;
        }
    }
    if let Some((line, _)) = records.next() {
        soup.warnings.push(format!(
            "ignored line {line} and on: the header counts only {face_count} faces"
        ));
    }
    Ok(soup)
}

/// The counts of vertices and faces. The keyword is optional, and may share their line.
fn header<'a>(records: &mut impl Iterator<Item = (usize, Words<'a>)>) -> Result<[u64; 2], Fault> {
    for (line, words) in records {
        let mut words = words
            .map(|word| after_keyword(word).unwrap_or(word))
            .filter(|word| !word.is_empty());
        let Some(first) = words.next() else { continue };
        if first.eq_ignore_ascii_case("binary") {
            return Err(Fault::new(
                "is binary OFF, which inkcap does not read; save it as text OFF or as PLY",
            ));
        }
        let vertices = text::count(Some(first), "vertices").map_err(|fault| fault.at(line))?;
        let faces = text::count(words.next(), "faces").map_err(|fault| fault.at(line))?;
        return Ok([vertices, faces]);
    }
    Err(Fault::new("ends before the counts of vertices and faces"))
}

/// Fills `corners` from the line of a face. A colour may follow them.
fn face(
    mut words: Words,
    number: usize,
    vertex_count: usize,
    corners: &mut Vec<u32>,
) -> Result<(), Fault> {
    let count = text::count(words.next(), "corners")?;
    corners.clear();
    for found in 0..count {
        let word = words
            .next()
            .ok_or_else(|| Fault::new(format!("a face of {count} corners lists only {found}")))?;
        let index = text::integer(word)
            .ok_or_else(|| Fault::new(format!("{} is not a vertex number", quote(word))))?;
        if !(0..vertex_count as i64).contains(&index) {
            return Err(Fault::missing_vertex(number, index, vertex_count));
        }
        corners.push(index as u32);
    }
    Ok(())
}
