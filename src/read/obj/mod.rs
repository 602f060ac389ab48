//! Wavefront OBJ, read by obj-rs behind a normalising pass.
//!
//! obj-rs refuses or panics on much that real files hold, names no line in its errors and rounds
//! positions to `f32`. So the first pass takes the positions, checks every index, and leaves obj-rs
//! faces and lines in their plainest form.

mod normal_maps;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::Read;

use obj::raw::object::{Line, Polygon, RawObj};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub(super) use self::normal_maps::read_normal_maps;
use super::text::{self, Lines, Words, quote};
use crate::base::limits;
use crate::model::fault::Fault;
use crate::model::mesh::{Label, Soup};

/// Statements that say nothing about the shape.
const IGNORED: &[&str] = &[
    "vt",
    "vn",
    "vp",
    "vc",
    "g",
    "s",
    "mg",
    "p",
    "mtllib",
    "maplib",
    "usemap",
    "shadow_obj",
    "trace_obj",
];

/// Elements are split among threads only above this many bytes each.
const LEAST_BATCH: usize = 1 << 16;

/// Whether a line that starts with `word` belongs in an OBJ file.
pub(super) fn is_statement(word: &str) -> bool {
    ["v", "f", "l", "o", "usemtl"]
        .iter()
        .chain(IGNORED)
        .any(|known| known.eq_ignore_ascii_case(word))
}

pub(super) fn read(text: &str) -> Result<Soup, Fault> {
    let mut file = Normaliser::default();
    let mut lines = Lines::new(text);
    while let Some((number, line)) = lines.next() {
        file.statement(&continued(line, &mut lines), number)
            .map_err(|fault| fault.at(number))?;
    }
    file.finish()
}

/// The line, joined with those that a final backslash continues it on.
fn continued<'a>(line: &'a str, lines: &mut Lines<'a>) -> Cow<'a, str> {
    let head = |line: &'a str| line.trim_ascii_end().strip_suffix('\\');
    // A name or a comment may end in a backslash too: in a Windows path, or as half of a Shift JIS
    // character.
    let has_numbers = || {
        Words::new(line)
            .next()
            .is_some_and(|word| word.len() <= 2 && word.starts_with(['v', 'f', 'l']))
    };
    let Some(first) = head(line).filter(|_| has_numbers() && !line.contains('#')) else {
        return Cow::Borrowed(line);
    };
    let mut joined = first.to_owned();
    for (_, line) in lines {
        joined.extend([" ", head(line).unwrap_or(line)]);
        if head(line).is_none() {
            break;
        }
    }
    Cow::Owned(joined)
}

/// The number before any slash, and its digits if they are all there is to it, as they nearly
/// always are.
fn vertex_number(word: &str) -> Result<(i64, Option<&str>), Fault> {
    let digits = word.bytes().take(18).take_while(u8::is_ascii_digit);
    let (value, length) = digits.fold((0, 0), |(value, length), digit| {
        (10 * value + i64::from(digit - b'0'), length + 1)
    });
    if length > 0 && matches!(word.as_bytes().get(length), None | Some(b'/')) {
        return Ok((value, Some(&word[..length])));
    }
    let number = word.split('/').next().and_then(text::integer);
    Ok((
        number.ok_or_else(|| Fault::new(format!("{} is not a vertex number", quote(word))))?,
        None,
    ))
}

#[derive(Default)]
struct Normaliser {
    soup: Soup,
    /// `f` and `l` statements with positive position indices and nothing else.
    elements: String,
    polygon_count: usize,
    /// Indices past the vertices read so far, each greater than the last, with their lines.
    forward_references: Vec<(i64, usize)>,
    part: Label,
    /// The polygon from which each part holds.
    part_changes: Vec<(usize, Label)>,
    names: FxHashMap<String, u32>,
    /// The first line of each kind of statement that was skipped.
    skipped: BTreeMap<String, usize>,
}

impl Normaliser {
    fn statement(&mut self, line: &str, number: usize) -> Result<(), Fault> {
        let mut words = Words::before_comment(line);
        match words.next() {
            None | Some("vt" | "vn") => {}
            Some("v" | "V") => self.soup.positions.push(text::position(&mut words)?),
            Some("f" | "F" | "fo") => self.element('f', words, number)?,
            Some("l" | "L") => self.element('l', words, number)?,
            Some(word) if word.eq_ignore_ascii_case("o") => {
                // Two objects of one name are still two objects.
                self.part.object = self.part_changes.len() as u32 + 1;
                self.part_changes.push((self.polygon_count, self.part));
            }
            Some(word) if word.eq_ignore_ascii_case("usemtl") => {
                // Names such as `Material #25` are common, so here `#` starts no comment.
                let name = Words::new(line).skip(1).collect::<Vec<_>>().join(" ");
                let next = self.names.len() as u32 + 1;
                self.part.material = *self.names.entry(name).or_insert(next);
                self.part_changes.push((self.polygon_count, self.part));
            }
            Some(word) if is_statement(word) => {}
            Some(word) => self.skip(quote(word), number),
        }
        Ok(())
    }

    fn skip(&mut self, what: String, line: usize) {
        if self.skipped.len() < 8 {
            self.skipped.entry(what).or_insert(line);
        }
    }

    fn element(&mut self, keyword: char, words: Words, line: usize) -> Result<(), Fault> {
        let start = self.elements.len();
        let vertex_count = self.soup.positions.len() as i64;
        self.elements.push(keyword);
        let mut corners = 0;
        for word in words {
            let (index, digits) = vertex_number(word)?;
            if index == 0 {
                return Err(Fault::new("names vertex 0, but OBJ counts vertices from 1"));
            } else if index < -vertex_count {
                return Err(Fault::new(format!(
                    "names vertex {index}, but only {vertex_count} come before it"
                )));
            } else if index > vertex_count
                && self
                    .forward_references
                    .last()
                    .is_none_or(|last| index > last.0)
            {
                self.forward_references.push((index, line));
            }
            self.elements.push(' ');
            if let Some(digits) = digits {
                self.elements.push_str(digits);
            } else {
                let _ = write!(
                    self.elements,
                    "{}",
                    if index < 0 {
                        vertex_count + 1 + index
                    } else {
                        index
                    }
                );
            }
            corners += 1;
        }
        self.elements.push('\n');
        if corners < if keyword == 'f' { 3 } else { 2 } {
            self.elements.truncate(start);
            self.skip(format!("`{keyword}` with too few vertices"), line);
        } else if keyword == 'f' {
            self.polygon_count += 1;
        }
        Ok(())
    }

    fn finish(self) -> Result<Soup, Fault> {
        let mut soup = self.soup;
        let vertex_count = soup.positions.len();
        if let Some((index, line)) = self
            .forward_references
            .iter()
            .find(|(index, _)| *index > vertex_count as i64)
        {
            return Err(Fault::new(format!("names vertex {index} of {vertex_count}")).at(*line));
        }
        Fault::check_limit(vertex_count as u64, limits::VERTICES, "vertices")?;
        Fault::check_limit(self.polygon_count as u64, limits::TRIANGLES, "faces")?;

        let mut changes = self.part_changes.into_iter().peekable();
        let (mut part, mut polygons_done) = (Label::default(), 0);
        soup.faces.triangles.reserve(self.polygon_count);
        for batch in parse_elements(&self.elements, vertex_count)? {
            for corners in batch
                .polygon_starts
                .windows(2)
                .map(|at| &batch.corners[at[0]..at[1]])
            {
                while let Some((_, next)) = changes.next_if(|change| change.0 <= polygons_done) {
                    part = next;
                }
                soup.add_polygon(corners, part)?;
                polygons_done += 1;
            }
            batch
                .polylines
                .iter()
                .for_each(|polyline| soup.add_polyline(polyline));
        }

        let mut skipped: Vec<_> = self.skipped.into_iter().collect();
        skipped.sort_by_key(|(_, line)| *line);
        if !skipped.is_empty() {
            let list: Vec<_> = skipped
                .iter()
                .map(|(what, line)| format!("{what} (line {line})"))
                .collect();
            soup.warnings.push(format!(
                "skipped statements that are not polygons or lines: {}",
                list.join(", ")
            ));
        }
        Ok(soup)
    }
}

/// The elements that obj-rs found, packed so that each thread frees its own many small lists.
struct Batch {
    corners: Vec<u32>,
    /// Where each polygon starts in `corners`, and where the last ends.
    polygon_starts: Vec<usize>,
    polylines: Vec<Vec<u32>>,
}

impl Batch {
    fn new(parsed: RawObj) -> Self {
        let mut batch = Self {
            corners: Vec::new(),
            polygon_starts: vec![0],
            polylines: Vec::new(),
        };
        for polygon in parsed.polygons {
            if let Polygon::P(indices) = polygon {
                batch
                    .corners
                    .extend(indices.iter().map(|&index| index as u32));
                batch.polygon_starts.push(batch.corners.len());
            }
        }
        for line in parsed.lines {
            if let Line::P(indices) = line {
                batch
                    .polylines
                    .push(indices.iter().map(|&index| index as u32).collect());
            }
        }
        batch
    }
}

/// Runs obj-rs on batches of the elements. It checks indices against its own list, so each batch
/// gets stand-ins.
fn parse_elements(mut elements: &str, vertex_count: usize) -> Result<Vec<Batch>, Fault> {
    let stand_ins = "v 0 0 0\n".repeat(vertex_count);
    // Every batch repeats the stand-ins, so more than a few gain nothing.
    let size = (elements.len() / rayon::current_num_threads().min(4)).max(LEAST_BATCH);
    let mut batches = Vec::new();
    while !elements.is_empty() {
        let end = elements
            .get(size..)
            .and_then(|tail| tail.find('\n'))
            .map_or(elements.len(), |at| size + at + 1);
        batches.push(&elements[..end]);
        elements = &elements[end..];
    }
    let parse = |batch: &&str| {
        obj::raw::parse_obj(stand_ins.as_bytes().chain(batch.as_bytes())).map(Batch::new)
    };
    batches
        .par_iter()
        .map(parse)
        .collect::<Result<_, _>>()
        .map_err(|error| Fault::new(error.to_string()))
}
