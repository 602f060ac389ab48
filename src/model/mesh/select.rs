//! Some of the parts of a mesh, as a mesh of their own.
//!
//! Nothing is repaired again, so the faces that stay are exactly as they were. Only their edges
//! are matched afresh: a border with a hidden part becomes a boundary.

use super::Mesh;
use super::edges::edge_flags::{DIAGONAL, MARKED};
use super::faces::{Diagonals, Face};
use super::patterns;
use super::soup::Soup;
use crate::base::error::{Error, Result};

/// A mesh made of parts of another.
pub(crate) struct Subset {
    pub mesh: Mesh,
    /// For each of its vertices, the index in the other.
    pub old_vertices: Vec<u32>,
}

impl Mesh {
    /// The indices in [`Mesh::parts`] of the parts that match one of `only`, or of all if it is
    /// empty, less those that match one of `hide`.
    ///
    /// A pattern matches the whole of a part's name or of its material's, with `*` for any
    /// characters. The exact name of an input, without its folder, matches all of its parts.
    ///
    /// # Errors
    /// [`Error::Settings`], with the nearest names, if a pattern matches nothing or no part is
    /// left.
    pub fn find_parts(&self, only: &[String], hide: &[String]) -> Result<Vec<usize>> {
        patterns::select(&self.parts, only, hide)
    }

    /// The mesh with just the parts that [`Mesh::find_parts`] gives.
    ///
    /// ```
    /// let inputs = ["shape:cube".into(), "shape:plane".into()];
    /// let scene = inkcap::Mesh::load_scene(&inputs, &Default::default())?;
    /// let cube = scene.select(&[], &["*plane".into()])?;
    /// assert_eq!(cube.triangles().len(), 12);
    /// # Ok::<(), inkcap::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Mesh::find_parts`].
    pub fn select(&self, only: &[String], hide: &[String]) -> Result<Mesh> {
        self.select_parts(&self.find_parts(only, hide)?)
    }

    /// The mesh with just the parts at these indices of [`Mesh::parts`]. Parts, triangles and the
    /// vertices of faces keep their order, and are numbered afresh.
    ///
    /// # Errors
    /// [`Error::Settings`] if there is no index, or one is out of range.
    pub fn select_parts(&self, indices: &[usize]) -> Result<Mesh> {
        Ok(self.subset(indices)?.mesh)
    }

    pub(crate) fn subset(&self, indices: &[usize]) -> Result<Subset> {
        let is_kept = self.flag_parts(indices)?;
        if !is_kept.contains(&false) {
            return Ok(self.whole_subset());
        }
        let mut mesh = self.soup_of(&is_kept).connect_as_it_is();
        let old_vertices = std::mem::take(&mut mesh.sources);
        Ok(self.as_subset(mesh, old_vertices))
    }

    pub(super) fn whole_subset(&self) -> Subset {
        Subset {
            mesh: self.clone(),
            old_vertices: (0..self.positions.len() as u32).collect(),
        }
    }

    /// Gives a `mesh` that was made from this one's faces the rest of its history.
    pub(super) fn as_subset(&self, mut mesh: Mesh, old_vertices: Vec<u32>) -> Subset {
        // Subdivision leaves a source to the first vertices only.
        let source = |&old: &u32| self.sources.get(old as usize).copied();
        mesh.sources = old_vertices.iter().map_while(source).collect();
        mesh.repairs = self.repairs;
        mesh.subdivision_levels = self.subdivision_levels;
        Subset { mesh, old_vertices }
    }

    /// For each part, whether it is among `indices`.
    fn flag_parts(&self, indices: &[usize]) -> Result<Vec<bool>> {
        if indices.is_empty() {
            return Err(Error::Settings(
                "no part is chosen, so there is nothing to draw".into(),
            ));
        }
        let count = self.parts.len();
        let mut is_listed = vec![false; count];
        for &part in indices {
            if part >= count {
                return Err(Error::Settings(format!(
                    "there is no part {part}; the model has {count}, counted from 0"
                )));
            }
            is_listed[part] = true;
        }
        Ok(is_listed)
    }

    /// All vertices, and the faces and lines of the parts that are kept.
    pub(super) fn soup_of(&self, is_kept: &[bool]) -> Soup {
        let mut soup = Soup {
            positions: self.positions.clone(),
            parts: self.parts.to_vec(),
            cameras: self.cameras.clone(),
            warnings: self.warnings.clone(),
            conventions: self.conventions,
            ..Soup::default()
        };
        for (face, &vertices) in self.triangles.iter().enumerate() {
            let part = self.face_part(face);
            if !is_kept[part] {
                continue;
            }
            let half_edges = [3 * face, 3 * face + 1, 3 * face + 2];
            let has = |half_edge: usize, flag: u8| self.flags[half_edge] & flag != 0;
            soup.faces.push(Face {
                vertices,
                diagonals: Diagonals::new(half_edges.map(|half_edge| has(half_edge, DIAGONAL))),
                facts: self.facts.get(face),
            });
            for half_edge in half_edges {
                if has(half_edge, MARKED) {
                    soup.add_polyline(&self.ends(half_edge), part as u32);
                }
            }
        }
        for (line, ends) in self.loose_lines.iter().enumerate() {
            let part = self.line_part(line);
            if is_kept[part] {
                soup.add_polyline(ends, part as u32);
            }
        }
        soup
    }
}
