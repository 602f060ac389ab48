//! Segments and curvature, read back in the coordinates of the model's file.

use glam::Vec3;

use super::{Renderer, begun};
use crate::base::error::{Error, Result};
use crate::base::lazy::filled;
use crate::chains::ChainPoint;
use crate::curvature::{Curvature, VertexCurvature};
use crate::lines::{DeviceSegment, LineFinder, Segment};
use crate::settings::camera::Camera;
use crate::settings::view::Sight;
use crate::settings::{Estimator, LineKind, Need, Plan, Style};

impl Renderer {
    /// Every segment of the style's lines, hidden ones too. This needs OpenCL, but no OpenGL.
    ///
    /// # Errors
    /// As for [`Renderer::render`].
    pub fn segments(&mut self, camera: &Camera, style: &Style) -> Result<Vec<Segment>> {
        let found = self.find_segments(camera, &Plan::new(style)?.in_object_space()?)?;
        let space = begun(&mut self.scene).surface.space;
        let convert = |segment: &DeviceSegment| {
            let [a, b] = segment.ends.map(|end| space.to_file(end.position).into());
            Segment {
                kind: segment.line_kind(),
                a,
                b,
                strength: segment.ends.map(|end| end.strength),
            }
        };
        let mut segments: Vec<_> = found.iter().map(convert).collect();
        if style.lines_drawn().contains(LineKind::Silhouette) {
            // Chains end at the picture's edge, so this one is made to hold the whole model.
            let (aside, away) = (
                space.centre.distance(camera.target.into()),
                space.centre.distance(camera.eye.into()),
            );
            let half = if camera.ortho {
                (aside + space.radius).atan2(camera.distance())
            } else {
                ((aside + space.radius) / away).min(0.95).asin()
            };
            let camera = Camera {
                fov: 2.1 * half.to_degrees().min(85.0),
                ..*camera
            };
            let outline = Style {
                lines: Some([LineKind::Silhouette].into_iter().collect()),
                tolerance: 0.02,
                ..style.clone()
            };
            for chain in self.drawing(&camera, &outline, [2048; 2])?.chains {
                let segment = |pair: &[ChainPoint]| Segment {
                    kind: chain.kind,
                    a: pair[0].position,
                    b: pair[1].position,
                    strength: [1.0; 2],
                };
                segments.extend(chain.points.windows(2).map(segment));
            }
        }
        Ok(segments)
    }

    pub(super) fn find_segments(
        &mut self,
        camera: &Camera,
        plan: &Plan,
    ) -> Result<Vec<DeviceSegment>> {
        camera.check()?;
        self.begin(plan, plan.curves_need())?;
        let scene = begun(&mut self.scene);
        let surface = &scene.surface;
        let sight = Sight::new(camera, plan, &surface.space, [1, 1].into());
        let found = self.device.compute(|cl| {
            let curvature = Curvature::updated(
                &mut scene.curvature,
                cl,
                surface,
                plan.style,
                plan.lines_need(),
            )?;
            let lines = filled(&mut scene.lines, || LineFinder::new(cl, surface))?;
            let [_, count] = lines.find_all(cl, surface, curvature, plan, &sight)?;
            cl.read(&lines.segments, count)
        });
        self.frame.stages = self.device.stopwatch.times();
        found
    }

    /// The curvature at each vertex of a face, in the order of [`Mesh::positions`](crate::Mesh::positions), by the
    /// style's estimator, smoothing and crease angle. A vertex on a crease gets the values of one side.
    ///
    /// # Errors
    /// As for [`Renderer::render`].
    pub fn curvature(&mut self, style: &Style) -> Result<Vec<VertexCurvature>> {
        style.check()?;
        let Style {
            crease_angle,
            smooth,
            estimator,
            fit_edges,
            ..
        } = *style;
        if estimator == Estimator::Screen {
            return Err(Error::Settings(
                "the screen estimator has values at pixels and none at vertices; write them to .npy".into(),
            ));
        }
        let style = &Style {
            crease_angle,
            smooth,
            estimator,
            ..Style::default()
        };
        self.begin(&Plan::new(style)?, Need::Derivatives)?;
        let moves = self.levels.is_some() || self.playback.is_some();
        let posed = moves
            .then(|| {
                begun(&mut self.scene)
                    .surface
                    .read_positions(&mut self.device)
            })
            .transpose()?;
        let scene = begun(&mut self.scene);
        let surface = &scene.surface;
        let (values, [normals, directions, derivatives]) = self.device.compute(|cl| {
            let curvature =
                Curvature::updated(&mut scene.curvature, cl, surface, style, Need::Derivatives)?;
            let values = curvature.read_values(cl, surface, estimator, fit_edges)?;
            Ok((values, curvature.read_frames(cl, surface)?))
        })?;
        self.frame.stages = self.device.stopwatch.times();

        let (packed, radius) = (&surface.packed, surface.space.radius);
        let mut side: Vec<u32> = (0..packed.places.len() as u32).collect();
        for copy in (side.len() as u32..packed.counts.vertices as u32).rev() {
            side[packed.joint(copy) as usize] = copy;
        }
        let convert = |(vertex, position): (usize, &glam::DVec3)| {
            let at = side
                .get(surface.place(vertex))
                .map_or(vertex, |&copy| copy as usize);
            let (normal, e1) = (
                Vec3::from_slice(&normals[at]).as_dvec3(),
                Vec3::from_slice(&directions[at]).as_dvec3(),
            );
            let [k1, k2, mean, gaussian] = values[at].map(|value| f64::from(value) / radius);
            let derivative = derivatives[at].map(|value| f64::from(value) / (radius * radius));
            let [position, normal, e1, e2] =
                [*position, normal, e1, normal.cross(e1)].map(Into::into);
            VertexCurvature {
                position,
                normal,
                k1,
                k2,
                e1,
                e2,
                derivative,
                mean,
                gaussian: gaussian / radius,
            }
        };
        let vertices = posed
            .as_ref()
            .or(self.mesh.as_ref().map(|mesh| &mesh.positions))
            .into_iter()
            .flatten();
        let count = self
            .mesh
            .as_ref()
            .map_or(usize::MAX, |mesh| mesh.face_vertices);
        Ok(vertices.take(count).enumerate().map(convert).collect())
    }
}
