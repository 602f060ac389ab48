//! The curvature that shading shows, by whichever estimator the style names.

use super::Frame;
use crate::base::error::Result;
use crate::base::lazy::filled;
use crate::curvature::{Curvature, Scales};
use crate::device::{Compute, Graphics, SharedBuffer};
use crate::draw::{Shape, scale_of};
use crate::settings::{Estimator, FitEdges, Need, Plan};
use crate::surface::{Record, Surface};

#[derive(Default)]
pub(super) struct Shapes {
    /// Values that are shown in place of the curvature's.
    pub painted: Option<SharedBuffer<Record>>,
    /// What the normal maps' curvature stays within, in the file's units.
    pub relief_range: f64,
    faces: Option<SharedBuffer<Record>>,
    /// Kept here too, so that estimators which need no tensors compute them only once.
    scales: Option<(Option<u32>, Scales)>,
    range: f32,
}

impl Shapes {
    pub fn update(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        curvature: &mut Curvature,
        plan: &Plan,
        frame: &mut Frame,
    ) -> Result<()> {
        let style = plan.style;
        if !plan.shows_curvature() && !plan.is_on_screen() {
            return Ok(());
        }
        let mut scales = match self.scales {
            Some((smooth, scales)) if smooth == style.smooth => scales,
            _ => curvature
                .update(cl, surface, style, Need::Tensors)
                .and_then(|()| curvature.scales(cl, surface))?,
        };
        self.scales = Some((style.smooth, scales));
        match style.estimator {
            _ if self.painted.is_some() => {}
            Estimator::Screen => {
                let bend = (self.relief_range * surface.space.radius) as f32;
                let least = [bend, bend, 0.7 * bend, 0.5 * bend * bend];
                scales.ranges =
                    std::array::from_fn(|column| scales.ranges[column].max(least[column]));
            }
            Estimator::Triangle => {
                let (count, third) = (
                    surface.counts.triangles,
                    f32::from(style.fit_edges == FitEdges::Three),
                );
                let faces = filled(&mut self.faces, || cl.shared(count))?.written();
                let (triangles, positions) = (&surface.triangles, &surface.positions);
                cl.timed("values", || {
                    cl.launch(
                        "face_values",
                        count,
                        &[
                            &third,
                            triangles,
                            positions,
                            curvature.frame_normals(),
                            &faces,
                        ],
                    )
                })?;
            }
            estimator => drop(curvature.update_values(cl, surface, estimator)?),
        }
        (self.range, frame.legend) = scale_of(style, scales, surface.space.radius);
        Ok(())
    }

    /// All but the normals.
    pub fn for_drawing<'a>(
        &'a self,
        gl: &'a Graphics,
        surface: &Surface,
        curvature: Option<&'a Curvature>,
        plan: &Plan,
    ) -> Result<Shape<'a>> {
        let mut shape = Shape {
            range: self.range,
            feature: self.scales.map_or(1.0, |(_, scales)| scales.feature),
            ..Shape::default()
        };
        let of_vertices = |values: Option<&'a SharedBuffer<Record>>| {
            values
                .map(|values| values.for_drawing(gl, surface.counts.vertices))
                .transpose()
        };
        match plan.style.estimator {
            _ if !plan.shows_curvature() => {}
            _ if self.painted.is_some() => shape.values = of_vertices(self.painted.as_ref())?,
            Estimator::Screen => {}
            Estimator::Triangle => {
                shape.face_values = self
                    .faces
                    .as_ref()
                    .map(|faces| faces.for_drawing(gl, faces.len()))
                    .transpose()?
            }
            _ => shape.values = of_vertices(curvature.and_then(Curvature::values))?,
        }
        Ok(shape)
    }
}
