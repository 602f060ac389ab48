//! What a mesh holds, and what was repaired to get it.

use std::fmt;

use serde::Serialize;

use super::Mesh;
use super::edges::{NO_TWIN, edge_flags};
use super::part::Part;
use super::repairs::Repairs;
use crate::model::printable::printable;

/// The columns that the labels of the text take.
const LABEL_WIDTH: usize = 18;

/// Counts that describe a [`Mesh`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MeshInfo {
    /// Vertices that faces use, after welding.
    pub vertices: usize,
    /// Triangles.
    pub triangles: usize,
    /// All edges of faces, coplanar ones too.
    pub edges: usize,
    /// Edges of one face.
    pub boundary_edges: usize,
    /// Edges of three or more faces. They are drawn as creases.
    pub junction_edges: usize,
    /// Edges between different materials or objects.
    pub material_edges: usize,
    /// Edges of faces that the file names as lines.
    pub marked_edges: usize,
    /// Lines of the file that are no edge of a face.
    pub loose_lines: usize,
    /// Vertices at which surfaces touch without sharing an edge.
    pub pinched_vertices: usize,
    /// The least and the greatest corner of the bounding box.
    pub bounds: [[f64; 3]; 2],
    /// The length of 1 in millimetres, if the input states it.
    pub unit: Option<f64>,
    /// The names of the file's cameras.
    pub cameras: Vec<String>,
    /// What the clean-up changed.
    pub repairs: Repairs,
    /// As [`Mesh::parts`] gives them.
    pub parts: Vec<Part>,
}

impl Mesh {
    /// Counts what the mesh holds, and reports what was repaired.
    pub fn info(&self) -> MeshInfo {
        let is_boundary = |&half_edge: &usize| {
            self.twins[half_edge] == NO_TWIN && self.partner(half_edge).is_none()
        };
        MeshInfo {
            vertices: self.face_vertices,
            triangles: self.triangles.len(),
            edges: self.edges_with(0).count(),
            boundary_edges: self.edges_with(0).filter(is_boundary).count(),
            junction_edges: self.edges_with(edge_flags::JUNCTION).count(),
            material_edges: self.edges_with(edge_flags::MATERIAL).count(),
            marked_edges: self.edges_with(edge_flags::MARKED).count(),
            loose_lines: self.loose_lines.len(),
            pinched_vertices: self.pinched_vertices().len(),
            bounds: self.bounds().into(),
            unit: self.unit(),
            cameras: self
                .cameras
                .iter()
                .map(|camera| camera.name.clone())
                .collect(),
            repairs: self.repairs,
            parts: self.parts.to_vec(),
        }
    }
}

impl fmt::Display for MeshInfo {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let always = [
            ("vertices", self.vertices),
            ("triangles", self.triangles),
            ("edges", self.edges),
            ("boundary edges", self.boundary_edges),
        ];
        for (label, count) in always {
            writeln!(out, "{label:<LABEL_WIDTH$}{count}")?;
        }
        let if_any = [
            ("junction edges", self.junction_edges),
            ("material edges", self.material_edges),
            ("marked edges", self.marked_edges),
            ("loose lines", self.loose_lines),
            ("pinched vertices", self.pinched_vertices),
        ];
        for (label, count) in if_any {
            if count > 0 {
                writeln!(out, "{label:<LABEL_WIDTH$}{count}")?;
            }
        }
        let [low, high] = self.bounds.map(|corner| corner.map(short_number).join(","));
        writeln!(out, "{:<LABEL_WIDTH$}{low} to {high}", "bounds")?;
        if let Some(unit) = self.unit {
            writeln!(out, "{:<LABEL_WIDTH$}{unit} mm", "unit")?;
        }
        if !self.cameras.is_empty() {
            writeln!(
                out,
                "{:<LABEL_WIDTH$}{}",
                "cameras",
                printable(&self.cameras.join(", "))
            )?;
        }
        write!(out, "{:<LABEL_WIDTH$}{}", "repairs", self.repairs)?;
        if self.parts.len() > 1 {
            write!(out, "\n{:<LABEL_WIDTH$}{}", "parts", self.parts.len())?;
            for part in &self.parts {
                write!(out, "\n  {part}")?;
            }
        }
        Ok(())
    }
}

/// Enough digits to show the model's size, but not the noise of a transform or of an `f32`.
fn short_number(value: f64) -> String {
    let rounded: f64 = format!("{value:.8e}").parse().unwrap_or(value);
    format!("{rounded:?}")
}
