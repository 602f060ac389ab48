//! The edges of a shell that came from a CAD model, whose triangles know their true face.
//!
//! Only a border between two faces can be an edge. Their exact normals say whether it is sharp, and
//! how those normals turn says whether the faces are tangent or two pieces of one surface.

use std::num::NonZeroU32;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::Finish;
use super::kinds::{EdgeKind, EdgeKinds};
use super::shell::{Shell, next, previous};

/// The cosine of the least kink, which is 1 degree.
const SHARP_COSINE: f64 = 0.999_85;

/// Two surfaces differ if their curvatures across the border differ by this share of the larger,
/// and by this much over the shell's radius.
const CURVATURE_SHARE: f64 = 0.12;
const LEAST_CURVATURE: f64 = 0.02;

/// In radians, how far a stored normal can be from the exact one.
const NORMAL_ERROR: f64 = 2e-4;

/// The share of a border's length that must differ for it to be tangent.
const QUORUM: f64 = 0.4;

/// How far from one plane the unit normals of a plain face may lie.
const PLAIN_NORMALS: f64 = 2e-3;

/// The edges between two faces that are not sharp at both ends.
#[derive(Default)]
struct Border {
    edges: Vec<u32>,
    length: f64,
    tangent_length: f64,
    /// Whether others are, so that these are where its kink fades out.
    is_sharp: bool,
}

pub(super) fn are_known(shell: &Shell) -> bool {
    let first = shell.faces.first();
    first.is_some_and(|&face| shell.mesh.true_face(face as usize).is_some())
}

pub(super) fn find_edges(shell: &Shell, kinds: &mut EdgeKinds) {
    let mut borders: FxHashMap<[Option<NonZeroU32>; 2], Border> = FxHashMap::default();
    for [half_edge, twin] in shell.inner_edges() {
        let mut faces = [half_edge, twin].map(|side| shell.mesh.true_face(side as usize / 3));
        if faces[0] == faces[1] {
            continue;
        }
        faces.sort_unstable();
        let border = borders.entry(faces).or_default();
        if sharp_ends(shell, half_edge, twin) == 2 {
            kinds.set(half_edge, EdgeKind::Sharp);
            border.is_sharp = true;
            continue;
        }
        border.edges.push(half_edge);
        border.length += shell.length(half_edge);
        if curve_differently(shell, half_edge, twin) {
            border.tangent_length += shell.length(half_edge);
        }
    }
    for border in borders.values() {
        for &half_edge in &border.edges {
            let twin = shell.twin(half_edge).unwrap_or(half_edge);
            if border.is_sharp && sharp_ends(shell, half_edge, twin) > 0 {
                kinds.set(half_edge, EdgeKind::Sharp);
            } else if border.tangent_length > QUORUM * border.length {
                kinds.set(half_edge, EdgeKind::Tangent);
            }
        }
    }
}

/// Marks the planes, cylinders and cones, however irregular their triangles. `finishes` has one for
/// each place of the shell.
pub(super) fn mark_plain(shell: &Shell, finishes: &mut [Finish]) {
    let mut by_true_face: FxHashMap<Option<NonZeroU32>, Vec<u32>> = FxHashMap::default();
    for &face in shell.faces {
        let true_face = shell.mesh.true_face(face as usize);
        by_true_face.entry(true_face).or_default().push(face);
    }
    for faces in by_true_face.values() {
        let corners = faces.iter().flat_map(|face| 3 * face..3 * face + 3);
        let normals: Vec<DVec3> = corners.map(|corner| normal_at(shell, corner)).collect();
        if lie_in_one_plane(&normals) {
            for &face in faces {
                finishes[shell.place(face)] = Finish::Plain;
            }
        }
    }
}

fn lie_in_one_plane(points: &[DVec3]) -> bool {
    let offsets = || points.iter().map(|&point| point - points[0]);
    let by_length = |a: &DVec3, b: &DVec3| a.length_squared().total_cmp(&b.length_squared());
    let longest = offsets().max_by(by_length).unwrap_or_default();
    let widest = offsets().map(|it| it.cross(longest)).max_by(by_length);
    let across = widest.unwrap_or_default().normalize_or_zero();
    offsets().all(|offset| offset.dot(across).abs() < PLAIN_NORMALS)
}

/// At the corner where a half-edge starts.
fn normal_at(shell: &Shell, half_edge: u32) -> DVec3 {
    match shell.mesh.corner_normal(half_edge as usize) {
        Some(normal) => normal.as_dvec3(),
        None => shell.normal(half_edge / 3),
    }
}

/// At how many of an edge's ends its faces have different normals.
fn sharp_ends(shell: &Shell, half_edge: u32, twin: u32) -> usize {
    let corners = [[half_edge, next(twin)], [next(half_edge), twin]];
    let differ = |&[own, other]: &[u32; 2]| {
        normal_at(shell, own).dot(normal_at(shell, other)) < SHARP_COSINE
    };
    corners.into_iter().filter(differ).count()
}

fn curve_differently(shell: &Shell, half_edge: u32, twin: u32) -> bool {
    let own = Curvature::across(shell, half_edge);
    let other = Curvature::across(shell, twin);
    let least = CURVATURE_SHARE * own.value.abs().max(other.value.abs());
    (own.value - other.value).abs()
        > least.max(LEAST_CURVATURE / shell.radius) + own.error + other.error
}

struct Curvature {
    value: f64,
    error: f64,
}

impl Curvature {
    /// From the turn of the normal between a half-edge and the far corner of its triangle. That is
    /// exact on a plane, a cylinder and a sphere.
    fn across(shell: &Shell, half_edge: u32) -> Self {
        let corners = [half_edge, next(half_edge), previous(half_edge)];
        let [start, end, apex] = corners.map(|corner| shell.point(shell.start(corner)));
        let [at_start, at_end, at_apex] = corners.map(|corner| normal_at(shell, corner));
        let along = (apex - start).dot(end - start) / start.distance_squared(end);
        let across = apex - start.lerp(end, along);
        let turn = at_apex - at_start.lerp(at_end, along);
        Self {
            value: turn.dot(across) / across.length_squared(),
            error: NORMAL_ERROR * (1.0 + along.abs()) / across.length(),
        }
    }
}
