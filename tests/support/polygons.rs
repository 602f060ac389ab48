//! Polygons that a test can damage and then write as OBJ.

use std::f64::consts::TAU;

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

    pub fn block(low: [f64; 3], high: [f64; 3]) -> Self {
        let size = DVec3::from(high) - DVec3::from(low);
        Self::cube().moved(|point| DVec3::from(low) + size * point / SIDE)
    }

    /// Turns a profile of radii and heights round the y axis. A solid's profile has the solid on
    /// its left, and either begins and ends on the axis or ends where it began.
    pub fn turned(profile: &[[f64; 2]], sides: usize) -> Self {
        let mut model = Self::default();
        for &[radius, height] in profile {
            for side in 0..sides {
                let (sine, cosine) = (TAU * side as f64 / sides as f64).sin_cos();
                model
                    .points
                    .push(DVec3::new(radius * sine, height, radius * cosine));
            }
        }
        for ring in 1..profile.len() {
            for side in 0..sides {
                let [below, above] = [ring - 1, ring].map(|ring| ring * sides);
                let next = (side + 1) % sides;
                let mut face = vec![below + side, below + next, above + next, above + side];
                face.dedup_by_key(|vertex| model.points[*vertex]);
                model.faces.push(face);
            }
        }
        model
    }

    /// Turns it inside out.
    pub fn reversed(mut self) -> Self {
        for face in &mut self.faces {
            face.reverse();
        }
        self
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
