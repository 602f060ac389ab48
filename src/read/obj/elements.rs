//! Mends the `f` and `l` statements that obj-rs cannot take as they are.

use std::fmt::Write as _;

use crate::model::fault::Fault;
use crate::read::text::{self, Words, quote};

/// How many `v`, `vt` and `vn` statements there are.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub vertices: usize,
    pub texture_vertices: usize,
    pub normals: usize,
}

/// How the corners of a face are written.
#[derive(PartialEq)]
pub(super) enum Form {
    /// As `1` or `1//2`.
    Plain,
    /// As `1/2` or `1/2/3`.
    Textured,
    /// With anything but digits and slashes.
    Odd,
}

/// `corners` is what follows the keyword.
#[inline]
pub(super) fn form(corners: &str) -> Form {
    let bytes = corners.as_bytes();
    if !bytes
        .iter()
        .all(|byte| matches!(byte, b'/'..=b'9' | b' ' | b'\t'))
    {
        return Form::Odd;
    }
    match memchr::memchr(b'/', bytes) {
        Some(slash) if bytes.get(slash + 1) != Some(&b'/') => Form::Textured,
        _ => Form::Plain,
    }
}

/// Writes a face without its texture indices, which a mesh does not need and which often dangle.
pub(super) fn write_untextured(corners: Words, out: &mut String) {
    out.push('f');
    for corner in corners {
        let mut indices = corner.as_bytes().split(|&byte| byte == b'/');
        let vertex = indices.next().unwrap_or_default();
        out.push(' ');
        // A corner that starts with a slash must stay wrong.
        out.push_str(&corner[..vertex.len().max(1)]);
        if let Some(texture) = indices.next()
            && let Some(normal) = corner.get(vertex.len() + texture.len() + 2..)
            && !normal.is_empty()
        {
            out.push_str("//");
            out.push_str(normal);
        }
    }
    out.push('\n');
}

/// The indices of a corner, counted from 1 at the start of the file.
#[derive(Clone, Copy)]
struct Corner {
    vertex: i64,
    texture_vertex: Option<i64>,
    normal: Option<i64>,
}

/// An index past the vertices that come before it.
struct ForwardReference {
    index: i64,
    line: usize,
}

/// Checks every index of an element, and writes it in its plainest form.
pub(super) struct Rewriter {
    /// Texture and normal indices past these are dropped.
    limits: Counts,
    /// Of the present element.
    corners: Vec<Corner>,
    /// Each is greater than the last.
    forward_references: Vec<ForwardReference>,
}

impl Rewriter {
    pub fn new(limits: Counts) -> Self {
        Self {
            limits,
            corners: Vec::new(),
            forward_references: Vec::new(),
        }
    }

    /// Reads an element that follows the data counted in `before`, and returns its corners' count.
    pub fn read(&mut self, words: Words, before: Counts, line: usize) -> Result<usize, Fault> {
        self.corners.clear();
        for word in words {
            let mut indices = word.split('/').map(text::integer);
            let Some(vertex) = indices.next().flatten() else {
                return Err(Fault::new(format!(
                    "{} is not a vertex number",
                    quote(word)
                )));
            };
            let vertex = self.vertex_index(vertex, before.vertices, line)?;
            let mut optional = |before, limit| absolute(indices.next()??, before, limit);
            self.corners.push(Corner {
                vertex,
                texture_vertex: optional(before.texture_vertices, self.limits.texture_vertices),
                normal: optional(before.normals, self.limits.normals),
            });
        }
        Ok(self.corners.len())
    }

    fn vertex_index(&mut self, index: i64, before: usize, line: usize) -> Result<i64, Fault> {
        let before = before as i64;
        if index == 0 {
            return Err(Fault::new("names vertex 0, but OBJ counts vertices from 1"));
        }
        if index < -before {
            return Err(Fault::new(format!(
                "names vertex {index}, but only {before} come before it"
            )));
        }
        let farthest = self.forward_references.last().map_or(0, |last| last.index);
        if index > before.max(farthest) {
            self.forward_references
                .push(ForwardReference { index, line });
        }
        Ok(if index < 0 { before + 1 + index } else { index })
    }

    /// Writes what was read as a face. obj-rs wants the same indices at every corner.
    pub fn write_face(&self, out: &mut String) {
        let has_textures = self
            .corners
            .iter()
            .all(|corner| corner.texture_vertex.is_some());
        let has_normals = self.corners.iter().all(|corner| corner.normal.is_some());
        out.push('f');
        for corner in &self.corners {
            let vertex = corner.vertex;
            let texture = corner.texture_vertex.unwrap_or_default();
            let normal = corner.normal.unwrap_or_default();
            // Writing to a string cannot fail.
            let _ = match (has_textures, has_normals) {
                (false, false) => write!(out, " {vertex}"),
                (false, true) => write!(out, " {vertex}//{normal}"),
                (true, false) => write!(out, " {vertex}/{texture}"),
                (true, true) => write!(out, " {vertex}/{texture}/{normal}"),
            };
        }
        out.push('\n');
    }

    /// Writes what was read as a line.
    pub fn write_line(&self, out: &mut String) {
        out.push('l');
        for corner in &self.corners {
            let _ = write!(out, " {}", corner.vertex);
        }
        out.push('\n');
    }

    /// Refuses the first element that names a vertex past the file's last.
    pub fn check_forward_references(&self, vertices: usize) -> Result<(), Fault> {
        for ForwardReference { index, line } in &self.forward_references {
            if *index > vertices as i64 {
                return Err(Fault::new(format!("names vertex {index} of {vertices}")).at(*line));
            }
        }
        Ok(())
    }
}

/// A texture or normal index counted from the start, unless it dangles.
fn absolute(index: i64, before: usize, limit: usize) -> Option<i64> {
    let index = if index < 0 {
        before as i64 + 1 + index
    } else {
        index
    };
    (index >= 1 && index as u64 <= limit as u64).then_some(index)
}
