//! Segments, chains and curvature, read back in the coordinates of the model's file.

use super::model::Model;
use super::{Renderer, Session};
use crate::base::error::{Error, Result};
use crate::chains::Drawing;
use crate::curvature::VertexCurvature;
use crate::lines::{DeviceSegment, Segment};
use crate::model::unit_space::UnitSpace;
use crate::settings::camera::Camera;
use crate::settings::view::Viewpoint;
use crate::settings::viewport::Viewport;
use crate::settings::{Caps, CurvatureOrder, Estimator, LineKind, Lines, Plan, Shading, Style};

/// The segments of the silhouette and of hatching come from their chains in a picture of this size
/// and tolerance.
const SILHOUETTE_SIZE: [u32; 2] = [2048; 2];
const SILHOUETTE_TOLERANCE: f64 = 0.02;

/// That picture's field of view is this many times the half angle that the model takes, which is
/// held below the other two.
const SILHOUETTE_FIELD: f64 = 2.1;
const LARGEST_SINE: f64 = 0.95;
const LARGEST_HALF_ANGLE: f64 = 85.0;

impl Renderer {
    /// Every segment of the style's lines, hidden ones too. This needs OpenCL, but no OpenGL.
    ///
    /// The style is taken [as a measurement](Style::as_measurement).
    ///
    /// # Errors
    /// As for [`Renderer::render`].
    pub fn segments(&mut self, camera: &Camera, style: &Style) -> Result<Vec<Segment>> {
        let style = &style.as_measurement();
        let (found, space) = self.find_segments(camera, &Plan::new(style)?.in_object_space()?)?;
        let mut segments: Vec<_> = found
            .iter()
            .filter(|segment| !segment.is_blank())
            .map(|segment| segment.in_file(&space))
            .collect();
        for kind in [LineKind::Silhouette, LineKind::Hatching] {
            if style.lines_drawn().contains(kind) {
                segments.extend(self.chained_segments(kind, camera, style, &space)?);
            }
        }
        Ok(segments)
    }

    pub(super) fn find_segments(
        &mut self,
        camera: &Camera,
        plan: &Plan,
    ) -> Result<(Vec<DeviceSegment>, UnitSpace)> {
        camera.check()?;
        let Session {
            device,
            mut pipeline,
            ..
        } = self.begin(plan, self.scene_inputs(plan, plan.order_for_curves())?)?;
        let space = pipeline.scene.surface.space;
        let viewpoint = Viewpoint {
            has_pixels: false,
            ..Viewpoint::new(camera, plan, &space, [1, 1].into())
        };
        let segments = device.compute(|cl| pipeline.compute_segments(cl, &viewpoint))?;
        Ok((segments, space))
    }

    /// Those of a kind that exists only in a picture.
    fn chained_segments(
        &mut self,
        kind: LineKind,
        camera: &Camera,
        style: &Style,
        space: &UnitSpace,
    ) -> Result<Vec<Segment>> {
        // Chains end at the picture's edge, so this one is made to hold the whole model.
        let reach = space.centre.distance(camera.target.into()) + space.radius;
        let half_angle = if camera.ortho {
            reach.atan2(camera.distance())
        } else {
            (reach / space.centre.distance(camera.eye.into()))
                .min(LARGEST_SINE)
                .asin()
        };
        let camera = Camera {
            fov: SILHOUETTE_FIELD * half_angle.to_degrees().min(LARGEST_HALF_ANGLE),
            ..*camera
        };
        let style = Style {
            lines: Some(Lines::from_iter([kind])),
            shading: Shading::None,
            tolerance: SILHOUETTE_TOLERANCE,
            ..style.clone()
        };
        let mut segments = Vec::new();
        for chain in self.drawing(&camera, &style, SILHOUETTE_SIZE)?.chains {
            segments.extend(chain.points.windows(2).map(|pair| Segment {
                kind: chain.kind,
                a: pair[0].position,
                b: pair[1].position,
                strength: [1.0; 2],
            }));
        }
        Ok(segments)
    }

    /// The style's lines as polylines, with visibility from the geometry. This needs OpenCL, but no
    /// OpenGL.
    ///
    /// # Errors
    /// As for [`Renderer::render`].
    pub fn drawing(&mut self, camera: &Camera, style: &Style, size: [u32; 2]) -> Result<Drawing> {
        let plan = Plan::new(style)?.in_object_space()?;
        camera.check()?;
        Viewport::part(size, [0, 0], [1, 1]).check()?;
        if style.shading == Shading::Material && !style.section.is_empty() {
            let reason = "the faces that a section leaves do not know their parts, which filled \
                regions need; write a PNG, or use another --shading";
            return Err(Error::Settings(reason.into()));
        }
        let is_colored = style.has_color_regions();
        let mut order = plan.order_for_curves();
        if is_colored {
            order = order.max(CurvatureOrder::Normals);
        }
        let mut session = self.begin(&plan, self.scene_inputs(&plan, order)?)?;
        let is_filled = style.surface_drawn().is_some() && !is_colored;
        let mut drawing = session.chains(camera, size, is_filled)?;
        if is_colored {
            let Session {
                device, pipeline, ..
            } = &mut session;
            let viewpoint =
                Viewpoint::new(camera, &plan, &pipeline.scene.surface.space, size.into());
            drawing.color_regions =
                device.compute(|cl| pipeline.compute_regions(cl, &viewpoint))?;
        }
        if !style.section.is_empty() {
            let pipeline = &session.pipeline;
            drawing.fills = session.device.compute(|cl| pipeline.compute_fills(cl))?;
            // The cut surface may lack glass, whose rims then close nothing. Without fairing it has
            // every face.
            if is_filled && pipeline.scene.parts.solid_faces_revision().is_some() {
                let opaque = Style {
                    fair: Some(false),
                    creases: Some(style.creases_drawn()),
                    lines: Some(Lines::from_iter([LineKind::Section])),
                    surface: style.surface_drawn(),
                    ..style.clone()
                };
                drawing.regions = self.drawing(camera, &opaque, size)?.regions;
            }
        }
        Ok(drawing)
    }

    /// The curvature at each vertex of a face, in the order of
    /// [`Mesh::positions`](crate::Mesh::positions), by the style's estimator, smoothing and crease
    /// angle. A vertex on a crease gets the values of one side.
    ///
    /// # Errors
    /// As for [`Renderer::render`].
    pub fn curvature(&mut self, style: &Style) -> Result<Vec<VertexCurvature>> {
        style.check()?;
        if style.estimator == Estimator::Screen {
            let reason = "the screen estimator has values at pixels and none at vertices; \
                write them to .npy";
            return Err(Error::Settings(reason.into()));
        }
        let style = style.for_curvature_alone();
        let plan = Plan::new(&style)?;
        let still_mesh = match &self.model {
            Model::Still(mesh) => Some(mesh.clone()),
            _ => None,
        };
        let face_vertices = self
            .model
            .mesh()
            .map_or(usize::MAX, |mesh| mesh.face_vertices);
        let Session {
            device,
            mut pipeline,
            ..
        } = self.begin(
            &plan,
            self.scene_inputs(&plan, CurvatureOrder::Derivatives)?,
        )?;
        device.compute(|cl| {
            let (surface, curvature) = pipeline.compute_curvature(cl)?;
            let mut positions = match still_mesh {
                Some(mesh) => mesh.positions.clone(),
                None => surface.read_positions(cl)?,
            };
            positions.truncate(face_vertices);
            curvature.estimate.read(cl, surface, &style, &positions)
        })
    }
}

impl Style {
    /// With only the settings that curvature depends on.
    pub(super) fn for_curvature_alone(&self) -> Self {
        let Self {
            crease_angle,
            smooth,
            estimator,
            fit_edges,
            screen_lod,
            ..
        } = self.as_measurement();
        Self {
            crease_angle,
            smooth,
            estimator,
            fit_edges,
            screen_lod,
            ..Self::default().as_measurement()
        }
    }
}

impl Session<'_> {
    /// The regions that the surface covers are found only if they are `filled`.
    pub(super) fn chains(
        &mut self,
        camera: &Camera,
        size: [u32; 2],
        filled: bool,
    ) -> Result<Drawing> {
        let plan = self.pipeline.plan;
        let space = self.pipeline.scene.surface.space;
        let viewpoint = Viewpoint::new(camera, plan, &space, size.into());
        // Fairing finds the silhouette by itself.
        let is_outlined = plan.lines.contains(LineKind::Silhouette) && !plan.style.is_faired();
        if !filled && !is_outlined {
            return self
                .device
                .compute(|cl| self.pipeline.compute_chains(cl, &viewpoint, None));
        }
        let rim_style = Style {
            lines: Some(Lines::from_iter([
                LineKind::Contour,
                LineKind::Boundary,
                LineKind::Section,
            ])),
            caps: Some(Caps::None),
            ..Style::default().as_measurement()
        };
        let rim_plan = Plan::new(&rim_style)?;
        let rim_viewpoint = Viewpoint::new(camera, &rim_plan, &space, size.into());
        let rims = Some((&rim_plan, &rim_viewpoint));
        self.device
            .compute(|cl| self.pipeline.compute_chains(cl, &viewpoint, rims))
    }
}
