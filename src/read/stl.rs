//! STL, text and binary.

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::text::{self, Lines, Words, quote};
use crate::base::limits;
use crate::model::mesh::{Fault, Label, Soup};

/// The bytes of a binary file before its count of triangles.
const TITLE: usize = 80;

/// The bytes of one triangle of a binary file: a normal, three corners and two spare bytes.
const RECORD: usize = 50;

/// The count in the header of a binary file, and the bytes after it.
fn split_header(bytes: &[u8]) -> Option<(u64, &[u8])> {
    let (count, body) = bytes.get(TITLE..)?.split_first_chunk()?;
    Some((u32::from_le_bytes(*count).into(), body))
}

/// Whether the length is what a binary header promises. Many binary files start with `solid`, like
/// text ones.
pub(super) fn has_binary_length(bytes: &[u8]) -> bool {
    split_header(bytes).is_some_and(|(count, body)| count * RECORD as u64 == body.len() as u64)
}

fn empty_soup() -> Soup {
    Soup {
        z_is_up: true,
        ..Soup::default()
    }
}

pub(super) fn read_binary(bytes: &[u8]) -> Result<Soup, Fault> {
    let (promised, body) =
        split_header(bytes).ok_or_else(|| Fault::new("is cut short inside its STL header"))?;
    let (mut records, spare) = body.as_chunks::<RECORD>();
    let found = records.len() as u64;
    let mut soup = Soup {
        single_precision_range: f64::INFINITY,
        ..empty_soup()
    };
    if promised > found {
        return Err(Fault::cut_short(promised, found, "triangles"));
    } else if promised < found && spare.is_empty() {
        // Programs that stream their output cannot go back to fill in the count.
        soup.warnings.push(format!(
            "the header counts {promised} triangles, but the file holds {found}; all were read"
        ));
    } else if promised < found {
        soup.warnings.push(format!(
            "ignored what follows the {promised} triangles that the header counts"
        ));
        records = &records[..promised as usize];
    }
    Fault::check_limit(records.len() as u64, limits::TRIANGLES, "triangles")?;

    // Every vertex comes about six times. Merging copies as they arrive spares the clean-up most of
    // its memory.
    let mut numbers = FxHashMap::with_capacity_and_hasher(records.len() / 2, Default::default());
    soup.faces.triangles.reserve(records.len());
    for record in records {
        let vectors = record.as_chunks::<12>().0;
        let triangle = [1, 2, 3].map(|corner| {
            *numbers.entry(vectors[corner]).or_insert_with(|| {
                let values = vectors[corner].as_chunks::<4>().0;
                soup.positions.push(
                    Vec3::from([0, 1, 2].map(|axis| f32::from_le_bytes(values[axis]))).as_dvec3(),
                );
                soup.positions.len() as u32 - 1
            })
        });
        soup.faces.triangles.push(triangle);
    }
    soup.repairs.welded_vertices = 3 * records.len() - soup.positions.len();
    soup.check_positions()?;
    Ok(soup)
}

/// Reads word by word, since some programs break lines in odd places. Each `solid` is an object.
pub(super) fn read_text(text: &str) -> Result<Soup, Fault> {
    let mut soup = empty_soup();
    let mut part = Label::default();
    let mut corners = Vec::new();
    let (mut in_facet, mut in_solid) = (false, false);
    let mut words = Lines::new(text)
        .flat_map(|(number, line)| Words::new(line).map(move |word| (number, word)));
    let (mut last_line, mut line_of_name) = (0, 0);
    while let Some((line, word)) = words.next() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        last_line = line;
        if is("facet") || in_facet && is("loop") || line != line_of_name && is("outer") {
            in_facet = true;
        } else if line == line_of_name && !in_facet {
            // Part of the name of a solid, which may be any word.
        } else if is("vertex") {
            corners.push(soup.positions.len() as u32);
            let position = text::position(&mut words.by_ref().map(|(_, word)| word));
            soup.positions
                .push(position.map_err(|fault| fault.at(line))?);
        } else if is("endloop") || is("endfacet") {
            if matches!(corners.len(), 1 | 2) {
                return Err(Fault::new(format!(
                    "a facet needs 3 vertices, but has {}",
                    corners.len()
                ))
                .at(line));
            }
            soup.add_polygon(&corners, part)?;
            corners.clear();
            in_facet = false;
        } else if is("solid") || is("endsolid") {
            part.object += u32::from(is("solid") && !soup.positions.is_empty());
            (in_solid, in_facet, line_of_name) = (is("solid"), false, line);
        } else if is("end") {
            // `end solid`, in two words.
            (in_solid, line_of_name) = (false, line);
        } else if !corners.is_empty() {
            return Err(Fault::new(format!(
                "found {} where `vertex` or `endloop` belongs",
                quote(word)
            ))
            .at(line));
        }
    }
    if in_facet || !corners.is_empty() {
        return Err(Fault::new(
            "the file ends inside a facet; it is cut short, so copy or export it again",
        )
        .at(last_line));
    }
    if in_solid {
        soup.warnings
            .push("there is no `endsolid`, so the file may be cut short".to_owned());
    }
    Ok(soup)
}
