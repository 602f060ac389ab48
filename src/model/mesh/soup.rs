//! Geometry as a file gives it: unwelded, unchecked and wound any way.

use glam::{DMat3, DMat4, DVec3};

use super::attribute::Attribute;
use super::camera::FileCamera;
use super::conventions::Conventions;
use super::faces::{Face, Faces};
use super::facts::Facts;
use super::normal::{PackedNormal, normal_matrix};
use super::part::Part;
use super::polygon;
use super::repairs::Repairs;
use crate::base::limits;
use crate::model::fault::Fault;

/// What a reader hands to the clean-up. Readers check that indices are in range and coordinates
/// usable.
#[derive(Debug, Default)]
pub(crate) struct Soup {
    /// The name of its input, without folders. Parts that have no name get this.
    pub name: String,
    pub positions: Vec<DVec3>,
    /// Of a format that has a normal for each vertex. Missing entries are none.
    pub vertex_normals: Vec<PackedNormal>,
    pub faces: Faces,
    pub lines: Vec<[u32; 2]>,
    /// For each line, its part.
    pub line_parts: Attribute<u32>,
    /// May be left empty if everything is in part 0.
    pub parts: Vec<Part>,
    /// The greatest magnitude that a coordinate can have had while stored as `f32`, which is coarse
    /// far from zero.
    pub single_precision_range: f64,
    /// How far apart lossy compression can have put two copies of a vertex.
    pub quantisation: f64,
    /// For each vertex, two samples of how an animation displaces it. Vertices that move together
    /// have the same. Empty for a still model.
    pub drifts: Vec<[DVec3; 2]>,
    /// The faces were generated, so they have the right side out and no cracks.
    pub is_generated: bool,
    /// No vertex was rounded, so the thinnest face is sound, as those of steep terrain are.
    pub is_exact: bool,
    pub conventions: Conventions,
    /// What reading has already changed.
    pub repairs: Repairs,
    pub cameras: Vec<FileCamera>,
    pub warnings: Vec<String>,
}

impl Soup {
    /// Returns the index of the part.
    pub fn add_part(&mut self, part: Part) -> u32 {
        self.parts.push(part);
        self.parts.len() as u32 - 1
    }

    /// Adds a face of three or more corners, whose positions must be present already.
    pub fn add_polygon(&mut self, vertices: &[u32], part: u32) -> Result<(), Fault> {
        self.add_polygon_with_normals(vertices, &[], Facts::of_part(part))
    }

    /// `normals` has one for each corner, or is empty.
    #[inline]
    pub fn add_polygon_with_normals(
        &mut self,
        vertices: &[u32],
        normals: &[PackedNormal],
        mut facts: Facts,
    ) -> Result<(), Fault> {
        let triangles = (self.faces.len() + vertices.len()).saturating_sub(2);
        Fault::check_limit(triangles as u64, limits::TRIANGLES, "triangles")?;
        if vertices.len() > 3 {
            self.repairs.triangulated_polygons += 1;
        }
        let position = |corner: usize| self.positions[vertices[corner] as usize];
        polygon::triangulate(vertices.len(), position, |[a, b, c], diagonals| {
            if !normals.is_empty() {
                facts.normals = [normals[a], normals[b], normals[c]];
            }
            self.faces.push(Face {
                vertices: [vertices[a], vertices[b], vertices[c]],
                diagonals,
                facts,
            });
        })
    }

    /// Adds the segments of a polyline.
    pub fn add_polyline(&mut self, vertices: &[u32], part: u32) {
        for pair in vertices.windows(2) {
            self.line_parts.push(self.lines.len(), part);
            self.lines.push([pair[0], pair[1]]);
        }
    }

    /// Adds a copy of `shape`, whose parts are this soup's from `first_part` on.
    pub fn add_instance(&mut self, shape: &Soup, transform: DMat4, first_part: u32) {
        let first_vertex = self.positions.len() as u32;
        let placed = shape
            .positions
            .iter()
            .map(|&it| transform.transform_point3(it));
        self.positions.extend(placed);
        let linear = DMat3::from_mat4(transform);
        let for_normals = normal_matrix(linear);
        let turned = |normal: PackedNormal| match normal.get() {
            Some(normal) => PackedNormal::new(for_normals * normal.as_dvec3()),
            None => normal,
        };
        let is_mirrored = linear.determinant() < 0.0;
        for index in 0..shape.faces.len() {
            let mut face = shape.faces.get(index);
            face.vertices = face.vertices.map(|vertex| first_vertex + vertex);
            face.facts.part += first_part;
            face.facts.normals = face.facts.normals.map(turned);
            self.faces.push(face);
            if is_mirrored {
                self.faces.flip(self.faces.len() - 1);
            }
        }
        for (index, line) in shape.lines.iter().enumerate() {
            let part = first_part + shape.line_parts.get(index);
            self.add_polyline(&line.map(|vertex| first_vertex + vertex), part);
        }
        self.repairs.triangulated_polygons += shape.repairs.triangulated_polygons;
    }

    /// Refuses the first triangle that names a vertex that is not there.
    pub fn check_triangles(&self) -> Result<(), Fault> {
        let corners = self.faces.triangles.as_flattened();
        let count = self.positions.len();
        match corners.iter().position(|&vertex| vertex as usize >= count) {
            None => Ok(()),
            Some(at) => Err(Fault::missing_vertex(at / 3, corners[at].into(), count)),
        }
    }

    /// Refuses the first vertex with an unusable coordinate. Text readers check as they go, to name
    /// the line.
    pub fn check_positions(&self) -> Result<(), Fault> {
        for (vertex, &position) in self.positions.iter().enumerate() {
            Self::check_position(vertex, position)?;
        }
        Ok(())
    }

    #[inline]
    pub fn check_position(vertex: usize, position: DVec3) -> Result<(), Fault> {
        if position.abs().cmple(DVec3::splat(limits::COORDINATE)).all() {
            return Ok(());
        }
        let flaw = if position.is_finite() {
            "is past the limit for a coordinate"
        } else {
            "is not a finite number"
        };
        let [x, y, z] = position.to_array();
        Err(Fault::new(format!(
            "vertex {vertex} (counted from 0) is at {x:?}, {y:?}, {z:?}, which {flaw}"
        )))
    }

    /// The triangles of a strip, all wound like the first, without the empty ones that join strips
    /// together.
    pub fn strip_triangles(strip: &[u32]) -> impl Iterator<Item = [u32; 3]> {
        let wind = |(index, three): (usize, &[u32])| {
            if index % 2 == 0 {
                [three[0], three[1], three[2]]
            } else {
                [three[1], three[0], three[2]]
            }
        };
        let triangles = strip.windows(3).enumerate().map(wind);
        triangles.filter(|[a, b, c]| a != b && b != c && c != a)
    }
}
