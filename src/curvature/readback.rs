//! Reads the curvature back, in the units of the model's file.

use glam::{DVec3, Vec3};

use super::kernels::PrincipalFrames;
use super::{Estimate, vertex_values};
use crate::base::error::Result;
use crate::device::Compute;
use crate::settings::Style;
use crate::surface::Surface;

/// The curvature at a vertex, in the units of the model's file. It is positive where the surface is convex.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct VertexCurvature {
    /// Where the vertex is.
    pub position: [f64; 3],
    /// The unit outward normal.
    pub normal: [f64; 3],
    /// The principal curvature of larger size.
    pub k1: f64,
    /// The principal curvature of smaller size.
    pub k2: f64,
    /// The unit direction of `k1`.
    pub e1: [f64; 3],
    /// The unit direction of `k2`, which is `normal` times `e1`.
    pub e2: [f64; 3],
    /// The derivative of curvature in the frame of `e1` and `e2`.
    pub derivative: [f64; 4],
    /// Mean curvature.
    pub mean: f64,
    /// Gaussian curvature.
    pub gaussian: f64,
}

impl Estimate {
    /// For the first vertices of the model, which are at `positions`. A vertex on a crease gets the
    /// values of one side.
    pub fn read(
        &self,
        cl: &Compute,
        surface: &Surface,
        style: &Style,
        positions: &[DVec3],
    ) -> Result<Vec<VertexCurvature>> {
        let records = surface.records();
        let values = cl.buffer(records)?;
        vertex_values(cl, surface, self, style, &values)?;
        let directions = cl.buffer(records)?;
        let derivatives = cl.buffer(records)?;
        let launch = PrincipalFrames {
            normals: self.frame_normals()?,
            tensors: self.tensors()?,
            derivatives: self.derivatives()?,
            directions: &directions,
            turned: &derivatives,
        };
        cl.launch(records, launch)?;
        let values = cl.read(&values, records)?;
        let normals = cl.read(self.frame_normals()?, records)?;
        let directions = cl.read(&directions, records)?;
        let derivatives = cl.read(&derivatives, records)?;

        let mut first_side: Vec<usize> = (0..records).collect();
        for (copy, original) in surface.crease_copies().into_iter().rev() {
            first_side[original] = copy;
        }
        let radius = surface.space.radius;
        let convert = |(position, record): (&DVec3, u32)| {
            let record = first_side[record as usize];
            let normal = Vec3::from_slice(&normals[record]).as_dvec3();
            let e1 = Vec3::from_slice(&directions[record]).as_dvec3();
            let [k1, k2, mean, gaussian] = values[record].map(|value| f64::from(value) / radius);
            VertexCurvature {
                position: position.to_array(),
                normal: normal.into(),
                k1,
                k2,
                e1: e1.into(),
                e2: normal.cross(e1).into(),
                derivative: derivatives[record].map(|value| f64::from(value) / (radius * radius)),
                mean,
                gaussian: gaussian / radius,
            }
        };
        Ok(positions
            .iter()
            .zip(surface.vertex_records())
            .map(convert)
            .collect())
    }
}
