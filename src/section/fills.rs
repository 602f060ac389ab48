//! The colours of cut faces: as triangles for OpenGL, and as outlines for vector files.

use glam::{DVec2, DVec3, DVec4, Vec3};

use super::border::{Border, Gaps};
use super::cut::Cut;
use super::hatching::Hatching;
use super::plane::{IN_SECTION, Plane, clipped, frustum};
use super::polygons::{Loop, OverlayRule, area_of, combined, loops_of};
use crate::base::error::Result;
use crate::device::Compute;
use crate::settings::Color;
use crate::settings::view::View;
use crate::surface::Record;

/// What a cut face shows of one colour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fill {
    /// Its colour.
    pub color: Color,
    /// The closed outlines of what is seen of it, holes included, in pixels from the picture's top
    /// left corner.
    pub outlines: Vec<Vec<[f64; 2]>>,
}

/// A corner of a triangle of a cut face.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct PaintedCorner {
    pub position: Record,
    pub color: [f32; 4],
}

impl Cut {
    /// Whether any face that the eye may see has a colour of its own.
    pub fn has_fills(&self, hatching: &Hatching) -> bool {
        self.faces.iter().any(|face| {
            self.planes[face.plane].faces_eye(&hatching.view) && hatching.color_of(face).is_some()
        })
    }

    /// The triangles of all faces. Those with no colour of their own are `plain`.
    pub fn painted_corners(&self, hatching: &Hatching, plain: [f32; 4]) -> Vec<PaintedCorner> {
        let mut corners = Vec::new();
        for (face, triangles) in self.faces.iter().zip(&self.additions.face_triangles) {
            let color = match hatching.color_of(face) {
                Some(color) if self.planes[face.plane].faces_eye(&hatching.view) => color.rgba(),
                _ => plain,
            };
            for &vertex in self.additions.triangles[triangles.clone()].as_flattened() {
                corners.push(PaintedCorner {
                    position: self.additions.position(vertex),
                    color,
                });
            }
        }
        corners
    }

    /// What is seen of the faces that have colours. This reads the whole surface back.
    pub fn fills(&self, cl: &Compute, hatching: &Hatching) -> Result<Vec<Fill>> {
        if !self.has_fills(hatching) {
            return Ok(Vec::new());
        }
        let view = &hatching.view;
        let counts = self.surface.counts;
        let positions = cl.read(&self.surface.positions, counts.vertices)?;
        let triangles = cl.read(&self.surface.triangles, counts.triangles)?;
        let mut fills = Vec::new();
        for (number, plane) in self.planes.iter().enumerate() {
            let colored = self.colored_loops(number, hatching);
            if colored.is_empty() || !plane.faces_eye(view) {
                continue;
            }
            let cover = cover_of(plane, &positions, &triangles, view);
            for (color, loops) in colored {
                let seen = loops_of(combined(&loops, OverlayRule::Difference, &cover));
                if !seen.is_empty() {
                    let outlines = seen.iter().map(|it| in_pixels(it, view)).collect();
                    fills.push(Fill { color, outlines });
                }
            }
        }
        Ok(fills)
    }

    /// The loops of each colour in one plane, on the screen.
    fn colored_loops(&self, number: usize, hatching: &Hatching) -> Vec<(Color, Vec<Loop>)> {
        let plane = &self.planes[number];
        let view = &hatching.view;
        let project = |corners: &Loop| {
            let polygon = corners.iter().map(|&flat| plane.point(flat)).collect();
            on_screen(polygon, &frustum(view), view)
        };
        let mut colored: Vec<(Color, Vec<Loop>)> = Vec::new();
        for face in self.faces.iter().filter(|face| face.plane == number) {
            let Some(color) = hatching.color_of(face) else {
                continue;
            };
            let loops = face.shape.loops.iter().map(project);
            match colored.iter_mut().find(|(known, _)| *known == color) {
                Some((_, known_loops)) => known_loops.extend(loops),
                None => colored.push((color, loops.collect())),
            }
        }
        colored
    }
}

/// The loops on the screen round all that lies in front of a plane. The sides between triangles
/// cancel, which leaves little more than their contours.
fn cover_of(plane: &Plane, positions: &[Record], triangles: &[[u32; 3]], view: &View) -> Vec<Loop> {
    let in_front = plane.equation() - 2.0 * f64::from(IN_SECTION) * DVec4::W;
    let equations = [&[in_front], &frustum(view)[..]].concat();
    let mut border = Border::default();
    for triangle in triangles.iter().filter(|[a, b, _]| a != b) {
        let corners = triangle.map(|it| Vec3::from_slice(&positions[it as usize]).as_dvec3());
        if corners.iter().all(|it| in_front.dot(it.extend(1.0)) <= 0.0) {
            continue;
        }
        let mut polygon = on_screen(corners.into(), &equations, view);
        if area_of(std::slice::from_ref(&polygon)) < 0.0 {
            polygon.reverse();
        }
        border.add_loop(&polygon);
    }
    border.into_loops(Gaps::Bridged)
}

/// Clips a polygon, and gives its corners from -1 to 1 across the picture.
fn on_screen(polygon: Vec<DVec3>, equations: &[DVec4], view: &View) -> Loop {
    let project = |corner: DVec3| {
        let (pixel, _) = view.project(corner.as_vec3());
        (pixel / view.half_size()).clamp(DVec2::NEG_ONE, DVec2::ONE)
    };
    clipped(polygon, equations)
        .into_iter()
        .map(project)
        .collect()
}

fn in_pixels(corners: &[DVec2], view: &View) -> Vec<[f64; 2]> {
    let pixel = |at: &DVec2| (DVec2::new(1.0 + at.x, 1.0 - at.y) * view.half_size()).into();
    corners.iter().map(pixel).collect()
}
