//! Geometry as a file gives it: unwelded, unchecked and wound any way.

use glam::DVec3;

use super::{Fault, FileCamera, Mesh, Repairs, polygon};
use crate::base::limits;

/// The object and material of a face. Only equality matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Part {
    pub object: u32,
    pub material: u32,
}

/// Triangles with their optional attributes, which stay empty while they say nothing.
#[derive(Debug, Default)]
pub(crate) struct Faces {
    pub triangles: Vec<[u32; 3]>,
    /// Bit `c` is set where the edge from corner `c` lies inside a polygon. Missing entries are zero.
    diagonals: Vec<u8>,
    /// Missing entries are the default part.
    parts: Vec<Part>,
}

impl Faces {
    pub fn from_triangles(triangles: Vec<[u32; 3]>) -> Self {
        Self {
            triangles,
            ..Self::default()
        }
    }

    pub fn len(&self) -> usize {
        self.triangles.len()
    }

    pub fn push(&mut self, triangle: [u32; 3], diagonals: u8, part: Part) {
        if diagonals != 0 {
            self.diagonals.resize(self.len(), 0);
            self.diagonals.push(diagonals);
        }
        if part != Part::default() {
            self.parts.resize(self.len(), Part::default());
            self.parts.push(part);
        }
        self.triangles.push(triangle);
    }

    pub fn diagonals(&self, face: usize) -> u8 {
        self.diagonals.get(face).copied().unwrap_or(0)
    }

    pub fn part(&self, face: usize) -> Part {
        self.parts.get(face).copied().unwrap_or_default()
    }

    /// Whether no face has a diagonal or a part of its own.
    pub fn is_plain(&self) -> bool {
        self.diagonals.is_empty() && self.parts.is_empty()
    }

    pub fn has_several_objects(&self) -> bool {
        let first = self.part(0).object;
        !self.parts.is_empty() && (0..self.len()).any(|face| self.part(face).object != first)
    }

    /// The vertices at the start and end of a half-edge.
    pub fn ends(&self, half_edge: u32) -> [u32; 2] {
        let (triangle, corner) = (
            self.triangles[half_edge as usize / 3],
            half_edge as usize % 3,
        );
        [triangle[corner], triangle[(corner + 1) % 3]]
    }

    /// Reverses a face, which exchanges its half-edges 0 and 2.
    pub fn flip(&mut self, face: usize) {
        self.triangles[face].swap(1, 2);
        if let Some(bits) = self.diagonals.get_mut(face) {
            *bits = polygon::mirror_diagonals(*bits);
        }
    }

    /// Drops the faces named in `doomed`, which is in rising order.
    pub fn remove(&mut self, doomed: &[u32]) {
        fn remove_from<T>(items: &mut Vec<T>, doomed: &[u32]) {
            let mut doomed = doomed.iter().peekable();
            let mut index = 0;
            items.retain(|_| {
                index += 1;
                doomed.next_if(|&&face| face == index - 1).is_none()
            });
        }
        remove_from(&mut self.triangles, doomed);
        remove_from(&mut self.diagonals, doomed);
        remove_from(&mut self.parts, doomed);
    }
}

/// What a reader hands to the clean-up. Readers check that indices are in range and coordinates usable.
#[derive(Debug, Default)]
pub(crate) struct Soup {
    pub positions: Vec<DVec3>,
    pub faces: Faces,
    pub lines: Vec<[u32; 2]>,
    /// The greatest magnitude that a coordinate can have had while stored as `f32`, which is coarse far from zero.
    pub single_precision_range: f64,
    /// How far apart lossy compression can have put two copies of a vertex.
    pub quantisation: f64,
    /// Empty unless the vertices move. Those that move together have the same drifts.
    pub drifts: Vec<[DVec3; 2]>,
    /// The faces were generated with the right side out.
    pub trusted_winding: bool,
    pub z_is_up: bool,
    /// What reading has already changed.
    pub repairs: Repairs,
    pub cameras: Vec<FileCamera>,
    pub warnings: Vec<String>,
}

impl Soup {
    /// Adds a face of three or more corners, whose positions must be present already.
    pub fn add_polygon(&mut self, corners: &[u32], part: Part) -> Result<(), Fault> {
        Fault::check_limit(
            (self.faces.len() + corners.len()).saturating_sub(2) as u64,
            limits::TRIANGLES,
            "triangles",
        )?;
        match *corners {
            [] | [_] | [_, _] => {}
            [a, b, c] => self.faces.push([a, b, c], 0, part),
            _ => {
                self.repairs.triangulated_polygons += 1;
                let faces = &mut self.faces;
                polygon::triangulate(&self.positions, corners, |triangle, bits| {
                    faces.push(triangle, bits, part)
                })?;
            }
        }
        Ok(())
    }

    /// Adds the segments of a polyline.
    pub fn add_polyline(&mut self, vertices: &[u32]) {
        self.lines
            .extend(vertices.windows(2).map(|pair| [pair[0], pair[1]]));
    }

    /// Cleans the soup, and refuses it if nothing is left to draw.
    pub fn into_mesh(self) -> Result<Mesh, Fault> {
        Fault::check_limit(self.lines.len() as u64, limits::TRIANGLES, "lines")?;
        let cause = match (
            self.positions.len(),
            self.faces.len() + self.repairs.triangulated_polygons,
        ) {
            (0, _) => "holds no vertices and no faces".to_owned(),
            (points, 0) => {
                format!(
                    "holds {points} points but no faces; make a surface of them first, in MeshLab for one"
                )
            }
            _ => "none of its faces has any area".to_owned(),
        };
        let mesh = self.clean();
        if mesh.positions.is_empty() {
            Err(Fault::new(cause))
        } else {
            Ok(mesh)
        }
    }

    /// Refuses the first triangle that names a vertex that is not there.
    pub fn check_triangles(&self) -> Result<(), Fault> {
        let (corners, count) = (self.faces.triangles.as_flattened(), self.positions.len());
        match corners.iter().position(|&vertex| vertex as usize >= count) {
            None => Ok(()),
            Some(at) => Err(Fault::missing_vertex(at / 3, corners[at].into(), count)),
        }
    }

    /// Refuses the first vertex with an unusable coordinate. Text readers check as they go, to name the line.
    pub fn check_positions(&self) -> Result<(), Fault> {
        self.positions
            .iter()
            .enumerate()
            .try_for_each(|(vertex, &position)| Self::check_position(vertex, position))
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

    /// The triangles of a strip, all wound like the first, without the empty ones that join strips together.
    pub fn strip_triangles(strip: &[u32]) -> impl Iterator<Item = [u32; 3]> {
        let triangles = strip
            .windows(3)
            .enumerate()
            .map(|(i, at)| [at[i % 2], at[1 - i % 2], at[2]]);
        triangles.filter(|[a, b, c]| a != b && b != c && c != a)
    }
}
