//! Loop subdivision with sharp features (Hoppe et al., "Piecewise smooth surface reconstruction",
//! 1994).
//!
//! In: a mesh, and the terms of its vertices if it moves.
//! Out: the same with four triangles for each one, at every level.
//!
//! Creases are found once, on the original mesh. Later levels inherit them, since the angles of a
//! finer mesh no longer show where they were.

mod creases;
mod topology;
mod vertices;

use self::creases::{Creases, SHARP};
use super::Mesh;
use super::part::Part;
use super::terms::Terms;
use crate::base::error::{Error, Result};
use crate::base::limits;

/// Items that one task takes at least.
const GRAIN: usize = 1 << 12;

/// One level of subdivision, about to be made.
struct Level<'a> {
    /// Its flags include [`SHARP`].
    mesh: &'a Mesh,
    /// The listed half-edge of each edge. Each gets a new vertex, in this order.
    edges: Vec<u32>,
    /// For each vertex of the original mesh, whether a crease turns a corner there.
    pinned: &'a [bool],
}

impl Mesh {
    /// The mesh after `levels` of Loop subdivision, each of which makes four triangles of one.
    ///
    /// Boundaries, and edges whose faces differ by more than `crease_angle_degrees`, stay sharp. A
    /// vertex stays where it is if three of those meet at it, or two that turn by more than the
    /// same angle. Parts, marked edges and material borders follow the surface. The vertices of
    /// faces keep their indices.
    ///
    /// # Errors
    /// [`Error::Limit`] if the result would have too many triangles.
    pub fn subdivided(&self, levels: u32, crease_angle_degrees: f32) -> Result<Mesh> {
        let (mesh, _) = self.subdivided_with(levels, crease_angle_degrees, None)?;
        Ok(mesh)
    }

    /// Also subdivides the `terms` of the vertices, if there is any level.
    pub(crate) fn subdivided_with(
        &self,
        levels: u32,
        crease_angle_degrees: f32,
        terms: Option<&Terms>,
    ) -> Result<(Mesh, Option<Terms>)> {
        if !(0.0..=180.0).contains(&crease_angle_degrees) {
            return Err(Error::Settings(format!(
                "the crease angle is {crease_angle_degrees}; give 0 to 180 degrees"
            )));
        }
        check_levels(self.triangles.len(), levels)?;
        let mut mesh = self.clone();
        if levels == 0 {
            return Ok((mesh, None));
        }
        let creases = Creases::find(self, crease_angle_degrees);
        mesh.flags = creases.flags;
        let mut new_terms = None;
        for levels_left in (1..=levels).rev() {
            let level = Level {
                mesh: &mesh,
                edges: mesh
                    .edges_with(0)
                    .map(|half_edge| half_edge as u32)
                    .collect(),
                pinned: &creases.pinned,
            };
            if let Some(terms) = new_terms.as_ref().or(terms) {
                let expected = (terms.all().len() as u64) << (2 * levels_left);
                Terms::check_count(expected)
                    .map_err(|fault| fault.of("the subdivided animation"))?;
                new_terms = Some(level.terms(terms));
            }
            mesh = level.mesh();
        }
        for flags in &mut mesh.flags {
            *flags &= !SHARP;
        }
        Ok((mesh, new_terms))
    }
}

fn check_levels(triangles: usize, levels: u32) -> Result<()> {
    let fits = |&level: &u32| (triangles as u64) << (2 * level) <= limits::TRIANGLES as u64;
    let most = (0..=limits::SUBDIVISION_LEVELS).rfind(fits).unwrap_or(0);
    if levels > most {
        return Err(Error::Limit(format!(
            "subdividing {triangles} triangles {levels} times is past the limit of {} triangles; \
             use at most {most} levels",
            limits::TRIANGLES
        )));
    }
    Ok(())
}

impl Level<'_> {
    /// The finer mesh.
    fn mesh(&self) -> Mesh {
        let old = self.mesh;
        let (positions, topology) = rayon::join(|| self.positions(), || self.topology());
        // The new vertices go in front of those that only loose lines use.
        let new_vertex = |vertex: u32| {
            if (vertex as usize) < old.face_vertices {
                vertex
            } else {
                vertex + self.edges.len() as u32
            }
        };
        let kept_sources = old.sources.len().min(old.face_vertices);
        let mut mesh = Mesh {
            positions,
            face_vertices: old.face_vertices + self.edges.len(),
            triangles: topology.triangles,
            twins: topology.twins,
            flags: topology.flags,
            loose_lines: old
                .loose_lines
                .iter()
                .map(|line| line.map(new_vertex))
                .collect(),
            partners: Vec::new(),
            sources: old.sources[..kept_sources].to_vec(),
            parts: old
                .parts
                .iter()
                .map(with_four_times_the_triangles)
                .collect(),
            facts: old.facts.subdivided(),
            line_parts: old.line_parts.clone(),
            subdivision_levels: old.subdivision_levels + 1,
            cameras: old.cameras.clone(),
            conventions: old.conventions,
            repairs: old.repairs,
            warnings: old.warnings.clone(),
        };
        if !old.partners.is_empty() {
            mesh.list_irregular_edges();
        }
        mesh
    }
}

fn with_four_times_the_triangles(part: &Part) -> Part {
    Part {
        triangles: 4 * part.triangles,
        ..part.clone()
    }
}
