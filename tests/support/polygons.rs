//! Polygons that a test can damage and then write as OBJ.

use glam::DVec3;
use inkcap::Mesh;

use super::reading::load;

/// The side of the cube that most fixtures hold.
pub const SIDE: f64 = 1.5;

/// Its faces, anticlockwise from outside. Bits 0, 1 and 2 of a vertex's number are its x, y and z.
pub const QUADS: [[usize; 4]; 6] = [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
];

#[derive(Clone, Default)]
pub struct Model {
    pub points: Vec<DVec3>,
    pub faces: Vec<Vec<usize>>,
}

impl Model {
    pub fn cube() -> Self {
        let corner = |vertex: u32| {
            let bits = [0, 1, 2].map(|axis| f64::from(vertex >> axis & 1));
            SIDE * DVec3::from(bits)
        };
        Self {
            points: (0..8).map(corner).collect(),
            faces: QUADS.map(Vec::from).into(),
        }
    }

    pub fn of(mesh: &Mesh) -> Self {
        let face = |triangle: &[u32; 3]| triangle.map(|vertex| vertex as usize).into();
        Self {
            points: mesh.positions().iter().copied().map(DVec3::from).collect(),
            faces: mesh.triangles().iter().map(face).collect(),
        }
    }

    pub fn moved(mut self, transform: impl FnMut(DVec3) -> DVec3) -> Self {
        self.points = self.points.into_iter().map(transform).collect();
        self
    }

    /// Gives every face its own vertices.
    pub fn split(mut self) -> Self {
        let mut points = Vec::new();
        for vertex in self.faces.iter_mut().flatten() {
            points.push(self.points[*vertex]);
            *vertex = points.len() - 1;
        }
        Self { points, ..self }
    }

    pub fn and(mut self, other: Self) -> Self {
        let offset = self.points.len();
        self.points.extend(other.points);
        for face in other.faces {
            let renumbered = face.iter().map(|vertex| offset + vertex);
            self.faces.push(renumbered.collect());
        }
        self
    }

    pub fn obj(&self) -> String {
        let mut text = String::new();
        for DVec3 { x, y, z } in &self.points {
            text += &format!("v {x:?} {y:?} {z:?}\n");
        }
        for face in &self.faces {
            text += "f";
            for vertex in face {
                text += &format!(" {}", vertex + 1);
            }
            text += "\n";
        }
        text
    }

    #[track_caller]
    pub fn load(&self) -> Mesh {
        load(self.obj(), "model.obj")
    }
}
