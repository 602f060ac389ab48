//! Lines that are drawn a little to one side of the vertices that carry them.
//!
//! Offsets are kept in the frame of a triangle, so they follow it through every pose.

use glam::{DMat3, DVec3, Vec3};

use super::shell::{Shell, previous};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// The side of a narrow band that becomes its one edge.
    Rail,
    /// Any other line of the band, which then gives way.
    Fading,
    /// A line that ends on a rail, and follows it.
    Bystander,
    /// A piece of the line along a rounded edge of a scan. It is no edge of the mesh.
    Crest,
}

/// In the mesh's coordinates.
#[derive(Clone, Copy, Default)]
pub(super) struct ShiftedEnd {
    pub offset: DVec3,
    /// How its way there bulges.
    pub bow: DVec3,
    /// Of the band whose middle it moves to; 0 if it stays.
    pub width: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shift {
    pub role: Role,
    /// The start, the end, and a third vertex to the left of those.
    pub vertices: [u32; 3],
    /// The edge that it moves, unless it is a crest.
    pub half_edge: Option<u32>,
    /// At each end: along the edge, to its left and along the normal, in lengths of the edge.
    pub offsets: [Vec3; 2],
    pub bows: [Vec3; 2],
    /// The normals on the two sides of a crest, in that frame.
    pub sides: [Vec3; 2],
    /// In lengths of the edge: of the band that moves each end, and of its own band or rounding.
    pub end_widths: [f32; 2],
    pub width: f32,
}

impl Shift {
    pub(super) fn of_edge(
        shell: &Shell,
        half_edge: u32,
        role: Role,
        width: f64,
        ends: [ShiftedEnd; 2],
    ) -> Self {
        // The frame is that of the record which the layout will list.
        let (listed, ends) = match shell.twin(half_edge) {
            Some(twin) if shell.is_listed(twin) => (twin, [ends[1], ends[0]]),
            _ => (half_edge, ends),
        };
        let vertices = [
            shell.start(listed),
            shell.end(listed),
            shell.start(previous(listed)),
        ];
        Self {
            half_edge: Some(listed),
            ..Self::new(shell, vertices, role, width, ends)
        }
    }

    /// `sides` are the normals of the faces that it lies between.
    pub(super) fn of_crest(
        shell: &Shell,
        vertices: [u32; 3],
        ends: [ShiftedEnd; 2],
        sides: [Vec3; 2],
    ) -> Self {
        let (into_frame, _) = frame_of(shell, vertices);
        Self {
            sides: sides.map(|side| (into_frame * side.as_dvec3()).as_vec3()),
            ..Self::new(shell, vertices, Role::Crest, ends[0].width, ends)
        }
    }

    fn new(
        shell: &Shell,
        vertices: [u32; 3],
        role: Role,
        width: f64,
        ends: [ShiftedEnd; 2],
    ) -> Self {
        let (into_frame, length) = frame_of(shell, vertices);
        Self {
            role,
            vertices,
            half_edge: None,
            offsets: ends.map(|end| (into_frame * end.offset / length).as_vec3()),
            bows: ends.map(|end| (into_frame * end.bow / length).as_vec3()),
            sides: [Vec3::ZERO; 2],
            end_widths: ends.map(|end| (end.width / length) as f32),
            width: (width / length) as f32,
        }
    }
}

/// The turn into a triangle's frame, and the length of its first edge.
fn frame_of(shell: &Shell, vertices: [u32; 3]) -> (DMat3, f64) {
    let [start, end, third] = vertices.map(|vertex| shell.point(vertex));
    let (along, length) = (end - start).normalize_and_length();
    let normal = along.cross(third - start).normalize_or_zero();
    (
        DMat3::from_cols(along, normal.cross(along), normal).transpose(),
        length,
    )
}
