//! What a cut adds to a surface: the pieces of split faces, the cut faces, and their outline.

use std::ops::Range;

use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::crossings::Corner;
use super::faces::CutFace;
use super::plane::Plane;
use super::polygons::sides_of;
use crate::device::kernels::NONE;
use crate::lines::{DeviceSegment, End};
use crate::settings::LineKind;
use crate::surface::Record;
use crate::surface::layout::EdgeRecord;

/// How far towards the eye the visibility of a cut's lines is judged. It clears the slivers that a
/// plane leaves, whose own planes rounding tilts.
const LIFT: f32 = 2e-4;

/// An edge of a cut face has as its third corner a point this far into the face, and this far
/// behind it. The latter says where the solid lies when the face is seen edge-on.
const INSET: f64 = 0.01;
const DEPTH: f64 = 1e-4;

/// Indices count on from those of the surface that is cut.
#[derive(Default)]
pub(super) struct Additions {
    first_vertex: usize,
    first_edge: usize,
    pub positions: Vec<Record>,
    /// The pieces, and then the cut faces.
    pub triangles: Vec<[u32; 3]>,
    /// Which of those are each cut face's.
    pub face_triangles: Vec<Range<usize>>,
    /// One for each segment of the outline.
    pub edges: Vec<EdgeRecord>,
    pub outline: Vec<DeviceSegment>,
    /// The joint of the outline at each place, by the number of its loop and the place's bits.
    joints: FxHashMap<[u32; 4], [u32; 2]>,
    loops: u32,
}

/// A segment that lies in a plane and joins no other. `vertex` is one of the part that is cut.
pub(super) fn segment(
    kind: LineKind,
    ends: [DVec3; 2],
    normal: DVec3,
    vertex: u32,
) -> DeviceSegment {
    let end = |position: DVec3| End {
        position: position.as_vec3().into(),
        strength: 1.0,
        normal: normal.as_vec3().into(),
        lift: LIFT,
        joint: [NONE, vertex],
    };
    DeviceSegment {
        ends: ends.map(end),
        kind: kind as u32,
        source: 0,
    }
}

impl Additions {
    pub fn after(first_vertex: usize, first_edge: usize) -> Self {
        Self {
            first_vertex,
            first_edge,
            ..Self::default()
        }
    }

    pub fn position(&self, vertex: u32) -> Record {
        self.positions[vertex as usize - self.first_vertex]
    }

    /// How many of the triangles are pieces.
    pub fn piece_triangles(&self) -> usize {
        match self.face_triangles.first() {
            Some(first) => first.start,
            None => self.triangles.len(),
        }
    }

    /// With no `joint` it is its own.
    fn add_vertex(&mut self, position: DVec3, joint: Option<u32>) -> u32 {
        let vertex = (self.first_vertex + self.positions.len()) as u32;
        let joint = f32::from_bits(joint.unwrap_or(vertex));
        self.positions.push(position.as_vec3().extend(joint).into());
        vertex
    }

    /// Adds a convex polygon. All must come before the first cut face.
    pub fn add_piece(&mut self, corners: &[Corner]) {
        let vertices: Vec<u32> = corners
            .iter()
            .map(|corner| self.add_vertex(corner.position, Some(corner.joint)))
            .collect();
        for pair in vertices.windows(2).skip(1) {
            self.triangles.push([vertices[0], pair[0], pair[1]]);
        }
    }

    /// Adds the line along which an open surface is cut. `kept` is a point of the face.
    pub fn add_cut_line(&mut self, ends: [Corner; 2], kept: DVec3) {
        self.add_edge(ends.map(|end| end.position), kept, 0, ends[0].joint);
    }

    pub fn add_face(&mut self, face: &CutFace, plane: &Plane) {
        let corners = face.shape.loops.iter().flatten();
        let vertices: Vec<u32> = corners
            .map(|&corner| self.add_vertex(plane.point(corner), None))
            .collect();
        let first = self.triangles.len();
        let indices = face.shape.triangles();
        let (triangles, _) = indices.as_chunks::<3>();
        for triangle in triangles {
            self.triangles
                .push(triangle.map(|index| vertices[index as usize]));
        }
        self.face_triangles.push(first..self.triangles.len());

        for corners in &face.shape.loops {
            self.loops += 1;
            for [from, to] in sides_of(corners) {
                let inside = from + INSET * (to - from).perp().normalize_or_zero();
                let third_corner = plane.point(inside) - DEPTH * plane.normal;
                let ends = [from, to].map(|end| plane.point(end));
                self.add_edge(ends, third_corner, self.loops, face.vertex);
            }
        }
    }

    /// Ends meet where they have the same place and the same `owner`.
    fn add_edge(&mut self, ends: [DVec3; 2], third_corner: DVec3, owner: u32, of_part: u32) {
        let along = (ends[1] - ends[0]).normalize_or_zero();
        let outwards = (ends[0] - third_corner).reject_from_normalized(along);
        let mut segment = segment(
            LineKind::Section,
            ends,
            outwards.normalize_or_zero(),
            of_part,
        );
        let mut vertices = [0; 2];
        for (end, vertex) in segment.ends.iter_mut().zip(&mut vertices) {
            *vertex = self.add_vertex(Vec3::from(end.position).as_dvec3(), None);
            let [x, y, z] = end.position.map(f32::to_bits);
            end.joint = *self
                .joints
                .entry([owner, x, y, z])
                .or_insert([*vertex, of_part]);
        }
        segment.source = (self.first_edge + self.edges.len()) as u32;
        let [start, end] = vertices;
        let third = self.add_vertex(third_corner, None);
        self.edges.push([start, end, third, start]);
        self.outline.push(segment);
    }
}
