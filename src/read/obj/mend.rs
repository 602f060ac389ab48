//! The pass before obj-rs, which turns an OBJ file into text that it can take.
//!
//! The data of vertices is gathered in one script and the elements in others, so that elements can
//! be parsed in parallel and may name vertices that come after them.

use std::fmt::Write as _;

use glam::DVec3;

use super::elements::{self, Counts, Form, Rewriter};
use super::names::Names;
use super::script::Script;
use super::statements::{Keyword, Statement, statements};
use crate::base::limits;
use crate::model::fault::Fault;
use crate::read::text::{self, Words, quote};

/// The elements of one script. A thread takes a whole number of scripts.
const ELEMENTS_PER_SCRIPT: usize = 1 << 11;

/// The kinds of skipped statement that a warning lists.
const MOST_SKIPPED: usize = 8;

/// How closely statements are looked at.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Care {
    /// Faces and normals that look plain are left for obj-rs to read, or to refuse.
    Light,
    /// Every index is checked, so obj-rs finds nothing to refuse.
    Thorough,
    /// The same, and texture coordinates are kept.
    WithTextures,
}

/// What obj-rs cannot carry.
pub(super) struct Mended {
    pub positions: Vec<DVec3>,
    /// These two are filled only [with textures](Care::WithTextures).
    pub normals: Vec<DVec3>,
    pub texture_vertices: Vec<[f64; 2]>,
    pub names: Names,
    /// What follows each `mtllib`.
    pub libraries: Vec<String>,
    pub has_smoothing_groups: bool,
    /// The first of each kind.
    pub skipped: Vec<Skipped>,
}

pub(super) struct Skipped {
    pub what: String,
    pub line: usize,
}

/// What obj-rs is given.
pub(super) struct Input<'a> {
    /// The `v`, `vn` and `vt` statements.
    pub vertex_data: Script<'a>,
    /// The rest. Each script starts by setting its group, material and smoothing group.
    pub elements: Vec<Script<'a>>,
}

pub(super) fn mend(text: &str, care: Care) -> Result<(Mended, Input<'_>), Fault> {
    let mut mender = Mender::new(text, care);
    for statement in statements(text) {
        mender
            .statement(&statement)
            .map_err(|fault| fault.at(statement.line))?;
    }
    mender.finish()
}

/// What the next element belongs to, as the numbers that obj-rs is given.
#[derive(Clone, Copy, Default, PartialEq)]
struct State {
    group: u32,
    material: u32,
    smoothing_group: u32,
}

struct Mender<'a> {
    text: &'a str,
    care: Care,
    mended: Mended,
    input: Input<'a>,
    rewriter: Rewriter,
    /// So far.
    counts: Counts,
    faces: usize,
    elements: usize,
    state: State,
    /// The state that the last script ends in, once it has set one.
    written_state: Option<State>,
}

impl<'a> Mender<'a> {
    fn new(text: &'a str, care: Care) -> Self {
        Self {
            text,
            care,
            mended: Mended {
                positions: Vec::new(),
                normals: Vec::new(),
                texture_vertices: Vec::new(),
                names: Names::new(),
                libraries: Vec::new(),
                has_smoothing_groups: false,
                skipped: Vec::new(),
            },
            input: Input {
                vertex_data: Script::new(text),
                elements: Vec::new(),
            },
            rewriter: Rewriter::new(index_limits(text, care)),
            counts: Counts::default(),
            faces: 0,
            elements: 0,
            state: State::default(),
            written_state: None,
        }
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Fault> {
        let mut words = Words::before_comment(&statement.text);
        let Some(word) = words.next() else {
            return Ok(());
        };
        let names = &mut self.mended.names;
        match Keyword::of(word) {
            Keyword::Vertex => self.vertex(statement, words)?,
            Keyword::Normal => self.normal(statement, words),
            Keyword::TextureVertex => self.texture_vertex(words),
            Keyword::Face => self.face(statement, words)?,
            Keyword::Line => self.line(statement, words)?,
            Keyword::Object => self.state.group = names.object(&statement.name()),
            Keyword::Group => self.state.group = names.group(&statement.name()),
            Keyword::Material => self.state.material = names.material(statement.name()),
            Keyword::Smoothing => {
                self.state.smoothing_group = smoothing_group(words.next().unwrap_or_default());
                self.mended.has_smoothing_groups = true;
            }
            Keyword::Library => self.mended.libraries.push(statement.name()),
            Keyword::Ignored => {}
            Keyword::Unknown => self.skip(quote(word), statement.line),
        }
        Ok(())
    }

    fn skip(&mut self, what: String, line: usize) {
        let skipped = &mut self.mended.skipped;
        if skipped.len() < MOST_SKIPPED && skipped.iter().all(|earlier| earlier.what != what) {
            skipped.push(Skipped { what, line });
        }
    }

    fn vertex(&mut self, statement: &Statement, numbers: Words) -> Result<(), Fault> {
        let mut after = numbers.clone();
        let position = text::position(&mut after)?;
        self.mended.positions.push(position);
        self.counts.vertices += 1;

        // A colour may follow the coordinates.
        let coordinates = &numbers.rest()[..numbers.rest().len() - after.rest().len()];
        let script = &mut self.input.vertex_data;
        if !are_plain_numbers(coordinates) {
            write_vector("v", position, script.end());
        } else if let Some(range) = statement.range_if_just("v", coordinates) {
            script.keep(range);
        } else {
            script.end().extend(["v", coordinates, "\n"]);
        }
        Ok(())
    }

    /// One that cannot be read keeps its place, and has no direction.
    fn normal(&mut self, statement: &Statement, mut numbers: Words) {
        self.counts.normals += 1;
        let script = &mut self.input.vertex_data;
        if self.care == Care::Light
            && are_plain_numbers(numbers.rest())
            && let Some(range) = statement.range_if_just("vn", numbers.rest())
        {
            script.keep(range);
            return;
        }
        let normal = text::position(&mut numbers).unwrap_or(DVec3::ZERO);
        write_vector("vn", normal, script.end());
        if self.care == Care::WithTextures {
            self.mended.normals.push(normal);
        }
    }

    fn texture_vertex(&mut self, mut numbers: Words) {
        self.counts.texture_vertices += 1;
        if self.care == Care::WithTextures {
            let [u, v] = [(); 2].map(|()| numbers.next().and_then(text::number).unwrap_or(0.0));
            self.mended.texture_vertices.push([u, v]);
            write_vector("vt", DVec3::new(u, v, 0.0), self.input.vertex_data.end());
        }
    }

    fn face(&mut self, statement: &Statement, corners: Words) -> Result<(), Fault> {
        let form = match self.care {
            Care::Light => elements::form(corners.rest()),
            _ => Form::Odd,
        };
        if form == Form::Odd {
            if self.rewriter.read(corners, self.counts, statement.line)? < 3 {
                self.skip("`f` with too few vertices".to_owned(), statement.line);
                return Ok(());
            }
            let script = self.start_element();
            self.rewriter.write_face(self.input.elements[script].end());
        } else {
            let script = self.start_element();
            let script = &mut self.input.elements[script];
            match statement.range_if_just("f", corners.rest()) {
                Some(range) if form == Form::Plain => script.keep(range),
                _ => elements::write_untextured(corners, script.end()),
            }
        }
        self.faces += 1;
        Ok(())
    }

    fn line(&mut self, statement: &Statement, corners: Words) -> Result<(), Fault> {
        if self.rewriter.read(corners, self.counts, statement.line)? < 2 {
            self.skip("`l` with too few vertices".to_owned(), statement.line);
            return Ok(());
        }
        let script = self.start_element();
        self.rewriter.write_line(self.input.elements[script].end());
        Ok(())
    }

    /// The index of the script for the next element, which is brought to the present state.
    #[inline]
    fn start_element(&mut self) -> usize {
        let index = self.elements / ELEMENTS_PER_SCRIPT;
        self.elements += 1;
        if index == self.input.elements.len() {
            self.input.elements.push(Script::new(self.text));
            self.written_state = None;
        }
        if self.written_state != Some(self.state) {
            self.state
                .write(self.written_state, self.input.elements[index].end());
            self.written_state = Some(self.state);
        }
        index
    }

    fn finish(self) -> Result<(Mended, Input<'a>), Fault> {
        self.rewriter
            .check_forward_references(self.counts.vertices)?;
        Fault::check_limit(self.counts.vertices as u64, limits::VERTICES, "vertices")?;
        Fault::check_limit(self.counts.normals as u64, limits::VERTICES, "normals")?;
        Fault::check_limit(self.faces as u64, limits::TRIANGLES, "faces")?;
        Ok((self.mended, self.input))
    }
}

impl State {
    /// Writes the statements that lead to this state from `last`.
    fn write(self, last: Option<Self>, out: &mut String) {
        // Writing to a string cannot fail.
        if last.is_none_or(|last| last.group != self.group) {
            let _ = writeln!(out, "g {}", self.group);
        }
        if last.is_none_or(|last| last.material != self.material) {
            let _ = writeln!(out, "usemtl {}", self.material);
        }
        if last.is_none_or(|last| last.smoothing_group != self.smoothing_group) {
            let _ = writeln!(out, "s {}", self.smoothing_group);
        }
    }
}

/// The texture and normal indices past which a corner's are dropped.
fn index_limits(text: &str, care: Care) -> Counts {
    let mut limits = Counts::default();
    if care == Care::Light {
        limits.normals = usize::MAX;
        return limits;
    }
    for statement in statements(text) {
        match Words::before_comment(&statement.text)
            .next()
            .map(Keyword::of)
        {
            Some(Keyword::Normal) => limits.normals += 1,
            Some(Keyword::TextureVertex) if care == Care::WithTextures => {
                limits.texture_vertices += 1
            }
            _ => {}
        }
    }
    limits
}

/// 0 for `off`, and for anything that cannot be read.
fn smoothing_group(word: &str) -> u32 {
    match text::integer(word) {
        Some(number) => u32::try_from(number).unwrap_or(u32::MAX),
        None => u32::from(word.eq_ignore_ascii_case("on")),
    }
}

/// Whether the text holds nothing that only our own reading of numbers and spaces would accept.
#[inline]
fn are_plain_numbers(text: &str) -> bool {
    let is_plain = |byte| {
        matches!(
            byte,
            b'0'..=b'9' | b'.' | b'-' | b'+' | b'e' | b'E' | b' ' | b'\t'
        )
    };
    text.bytes().all(is_plain)
}

fn write_vector(keyword: &str, vector: DVec3, out: &mut String) {
    let [x, y, z] = vector.as_vec3().to_array();
    // Writing to a string cannot fail.
    let _ = writeln!(out, "{keyword} {x:e} {y:e} {z:e}");
}
