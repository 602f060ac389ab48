//! OFF as text.
//!
//! The format is a stream of numbers, but for a face's colour, which ends with its line. Nearly all
//! files have a record to a line, and some add values that their keyword does not declare. So that
//! layout is tried first, and then the others, which must use up the file exactly.

use glam::DVec3;

use super::keyword::Keyword;
use super::{Counts, add_face, check_dimension, vertex_number};
use crate::model::fault::Fault;
use crate::model::mesh::Soup;
use crate::read::text::{self, Flow, Tokens, quote};

#[derive(Clone, Copy)]
struct Layout {
    /// Of the counts and the vertices.
    flow: Flow,
    /// The numbers in a vertex's colour.
    channels: usize,
    /// Whether the rest of the line on which a face ends is its colour.
    has_face_colors: bool,
}

pub(super) fn read(text: &str) -> Result<Soup, Fault> {
    let by_lines = Layout {
        flow: Flow::ByLines,
        channels: 0,
        has_face_colors: true,
    };
    let usual = read_as(text, by_lines);
    if usual.as_ref().is_ok_and(|soup| soup.warnings.is_empty()) {
        return usual;
    }
    for has_face_colors in [false, true] {
        for channels in [4, 3] {
            let layout = Layout {
                flow: Flow::Free,
                channels,
                has_face_colors,
            };
            if let Ok(soup) = read_as(text, layout)
                && soup.warnings.is_empty()
            {
                return Ok(soup);
            }
        }
    }
    usual
}

fn read_as(text: &str, layout: Layout) -> Result<Soup, Fault> {
    let mut tokens = Tokens::new(text, layout.flow);
    let (keyword, counts) = header(&mut tokens, layout.flow)?;
    let Counts { vertices, faces } = counts.check()?;

    let mut soup = Soup::default();
    for found in 0..vertices {
        let line = tokens
            .start_record()
            .ok_or_else(|| Fault::cut_short(vertices, found, "vertices"))?;
        let position = vertex(&mut tokens, keyword, found).map_err(|fault| fault.at(line))?;
        soup.positions.push(position);
        for _ in 0..keyword.extras(layout.channels) {
            tokens.next();
        }
    }
    let mut corners = Vec::new();
    for found in 0..faces {
        let line = tokens
            .start_record()
            .ok_or_else(|| Fault::cut_short(faces, found, "faces"))?;
        face(&mut tokens, found, &soup, &mut corners).map_err(|fault| fault.at(line))?;
        if layout.has_face_colors {
            tokens.skip_line();
        }
        add_face(&corners, &mut soup)?;
    }
    if let Some(line) = tokens.start_record() {
        soup.warnings.push(format!(
            "ignored line {line} and on: the header counts only {faces} faces"
        ));
    }
    Ok(soup)
}

/// The keyword is optional, and may share the line of the counts.
fn header(tokens: &mut Tokens, flow: Flow) -> Result<(Keyword, Counts), Fault> {
    let ended = || Fault::new("ends before the counts of vertices and faces");
    let mut keyword = Keyword::default();
    let mut first = tokens.next_on_any_line().ok_or_else(ended)?;
    if let Some((parsed, count)) = Keyword::parse(first) {
        keyword = parsed;
        first = match count {
            "" => tokens.next_on_any_line().ok_or_else(ended)?,
            _ => count,
        };
    }
    if keyword.states_dimension {
        check_dimension(text::count(Some(first), "dimensions")?)?;
        first = tokens.next_on_any_line().ok_or_else(ended)?;
    }
    let line = tokens.line();
    let count = |word, what| text::count(word, what).map_err(|fault| fault.at(line));
    let counts = Counts {
        vertices: count(Some(first), "vertices")?,
        faces: count(tokens.next(), "faces")?,
    };
    if flow == Flow::Free {
        count(tokens.next(), "edges")?;
    }
    Ok((keyword, counts))
}

fn vertex(tokens: &mut Tokens, keyword: Keyword, number: u64) -> Result<DVec3, Fault> {
    let mut position = text::position(tokens)?;
    if keyword.is_homogeneous {
        position /= text::coordinate(tokens.next().unwrap_or_default())?;
        Soup::check_position(number as usize, position)?;
    }
    Ok(position)
}

/// Fills `corners`.
fn face(
    tokens: &mut Tokens,
    number: u64,
    soup: &Soup,
    corners: &mut Vec<u32>,
) -> Result<(), Fault> {
    let count = text::count(tokens.next(), "corners")?;
    corners.clear();
    for found in 0..count {
        let word = tokens
            .next()
            .ok_or_else(|| Fault::new(format!("a face of {count} corners lists only {found}")))?;
        let index = text::integer(word)
            .ok_or_else(|| Fault::new(format!("{} is not a vertex number", quote(word))))?;
        corners.push(vertex_number(index, number, soup)?);
    }
    Ok(())
}
