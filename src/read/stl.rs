//! STL, text and binary.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::text::{self, Lines, Words, quote};
use crate::base::limits;
use crate::model::fault::Fault;
use crate::model::mesh::{Conventions, Part, Soup};

/// The bytes of a binary file before its count of triangles.
const TITLE: usize = 80;

/// Those, and the count.
const HEADER: u64 = TITLE as u64 + 4;

/// The bytes of one triangle of a binary file: a normal, three corners and two spare bytes.
const RECORD: usize = 50;

/// The bytes of a normal or a corner.
const VECTOR: usize = 12;

/// The count in the header of a binary file, and the bytes after it.
fn split_header(bytes: &[u8]) -> Option<(u64, &[u8])> {
    let (count, body) = bytes.get(TITLE..)?.split_first_chunk()?;
    Some((u32::from_le_bytes(*count).into(), body))
}

/// Whether the length is what a binary header promises. Many binary files start with `solid`, like
/// text ones.
pub(super) fn has_binary_length(start: &[u8], length: u64) -> bool {
    split_header(start).is_some_and(|(count, _)| HEADER + count * RECORD as u64 == length)
}

/// Refuses a binary file of this length before it is read, if it holds too much.
pub(super) fn check_binary_length(length: u64) -> Result<(), Fault> {
    let records = length.saturating_sub(HEADER) / RECORD as u64;
    Fault::check_limit(records, limits::TRIANGLES, "triangles")
}

fn empty_soup() -> Soup {
    Soup {
        conventions: Conventions::Z_UP,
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
    }
    if promised < found && spare.is_empty() {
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
        let (vectors, _) = record.as_chunks::<VECTOR>();
        let triangle = [1, 2, 3].map(|corner| {
            *numbers.entry(vectors[corner]).or_insert_with(|| {
                soup.positions.push(decode_vector(&vectors[corner]));
                soup.positions.len() as u32 - 1
            })
        });
        soup.faces.triangles.push(triangle);
    }
    soup.repairs.welded_vertices = 3 * records.len() - soup.positions.len();
    soup.check_positions()?;
    Ok(soup)
}

fn decode_vector(bytes: &[u8; VECTOR]) -> DVec3 {
    let (numbers, _) = bytes.as_chunks::<4>();
    DVec3::from([0, 1, 2].map(|axis| f64::from(f32::from_le_bytes(numbers[axis]))))
}

/// Reads word by word, since some programs break lines in odd places. Each `solid` is an object.
pub(super) fn read_text(text: &str) -> Result<Soup, Fault> {
    let mut reader = TextReader {
        soup: empty_soup(),
        ..TextReader::default()
    };
    reader.soup.add_part(Part::named(""));
    let mut words = Lines::new(text)
        .flat_map(|(number, line)| before_comment(line).map(move |word| (number, word)));
    let mut last_line = 0;
    while let Some((line, word)) = words.next() {
        let mut following = words.by_ref().map(|(_, word)| word);
        reader
            .word(word, line, &mut following)
            .map_err(|fault| fault.at(line))?;
        last_line = line;
    }
    reader.finish().map_err(|fault| fault.at(last_line))
}

/// The format has no comments, but people and programs add them. A solid's name may hold anything.
fn before_comment(line: &str) -> impl Iterator<Item = &str> {
    let words = Words::new(line);
    let has_name = words
        .clone()
        .next()
        .is_some_and(|word| word.eq_ignore_ascii_case("solid"));
    let starts_comment =
        |word: &str| word.starts_with(['#', ';', '!', '%']) || word.starts_with("//");
    words.take_while(move |word| has_name || !starts_comment(word))
}

#[derive(Default)]
struct TextReader {
    soup: Soup,
    /// That of the present solid.
    part: u32,
    /// The vertices of the present facet so far.
    corners: Vec<u32>,
    in_solid: bool,
    in_facet: bool,
    /// The line of the last `solid` or `endsolid`, whose other words are a name.
    line_of_name: usize,
    /// The words of the present solid's name, until its first facet starts.
    name: Option<Vec<String>>,
}

impl TextReader {
    fn word<'a>(
        &mut self,
        word: &str,
        line: usize,
        following: &mut impl Iterator<Item = &'a str>,
    ) -> Result<(), Fault> {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        let is_on_line_of_name = line == self.line_of_name;
        if is("facet") || (is("loop") && self.in_facet) || (is("outer") && !is_on_line_of_name) {
            self.end_name();
            self.in_facet = true;
        } else if is_on_line_of_name && !self.in_facet {
            // A name may hold any word.
            if let Some(name) = &mut self.name {
                name.push(word.to_owned());
            }
        } else if is("vertex") {
            self.corners.push(self.soup.positions.len() as u32);
            self.soup.positions.push(text::position(following)?);
        } else if is("endloop") || is("endfacet") {
            self.end_facet()?;
        } else if is("solid") {
            self.start_solid(line);
        } else if is("endsolid") {
            self.in_facet = false;
            self.end_solid(line);
        } else if is("end") {
            // `end solid`, in two words.
            self.end_solid(line);
        } else if !self.corners.is_empty() {
            let word = quote(word);
            return Err(Fault::new(format!(
                "found {word} where `vertex` or `endloop` belongs"
            )));
        }
        Ok(())
    }

    fn start_solid(&mut self, line: usize) {
        if !self.soup.positions.is_empty() {
            let mut part = Part::named("");
            part.object = self.part + 1;
            part.region.object = part.object;
            self.part = self.soup.add_part(part);
        }
        self.name = Some(Vec::new());
        self.in_solid = true;
        self.in_facet = false;
        self.line_of_name = line;
    }

    fn end_name(&mut self) {
        if let Some(words) = self.name.take() {
            self.soup.parts[self.part as usize].name = Part::shorten(&words.join(" ")).to_owned();
        }
    }

    fn end_solid(&mut self, line: usize) {
        self.end_name();
        self.in_solid = false;
        self.line_of_name = line;
    }

    fn end_facet(&mut self) -> Result<(), Fault> {
        if let count @ (1 | 2) = self.corners.len() {
            return Err(Fault::new(format!(
                "a facet needs 3 vertices, but has {count}"
            )));
        }
        self.soup.add_polygon(&self.corners, self.part)?;
        self.corners.clear();
        self.in_facet = false;
        Ok(())
    }

    fn finish(mut self) -> Result<Soup, Fault> {
        if self.in_facet || !self.corners.is_empty() {
            return Err(Fault::new(
                "the file ends inside a facet; it is cut short, so copy or export it again",
            ));
        }
        if self.in_solid {
            let warning = "there is no `endsolid`, so the file may be cut short";
            self.soup.warnings.push(warning.to_owned());
        }
        Ok(self.soup)
    }
}
