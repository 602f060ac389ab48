//! Finds the shells that lie within another of their object, by the parity of rays from a few of
//! their points. All rays are parallel, so one pass over the faces serves them all.

use glam::{DMat3, DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::Measures;
use crate::model::mesh::Mesh;

/// A shell's outermost vertex each way along each axis, and a point inside it. The last tells a
/// cavity from a pin that fits tightly in a bore.
const PROBES: usize = 7;

/// The rays run along no axis or diagonal, so that they miss the edges of regular shapes.
const SKEW: DVec3 = DVec3::new(0.311_725, 0.517_283, 0.173_519);

struct Probe {
    /// In coordinates in which its ray runs along z.
    point: DVec3,
    shell: u32,
    number: u32,
}

/// For each shell that is a cavity, the shell round it.
pub(super) fn hosts_of_cavities(
    mesh: &Mesh,
    face_shells: &[u32],
    measures: &[Measures],
) -> Vec<Option<u32>> {
    let mut hosts = vec![None; measures.len()];
    if measures.iter().filter(|shell| shell.is_closed()).count() < 2 {
        return hosts;
    }
    let size = |shell: u32| measures[shell as usize].volume.abs();
    let mut parents: Vec<Option<u32>> = vec![None; measures.len()];
    for ([inner, outer], odd_probes) in count_crossings(mesh, face_shells, measures) {
        let parent = &mut parents[inner as usize];
        let is_inside = odd_probes.count_ones() as usize == PROBES;
        if is_inside && parent.is_none_or(|other| size(outer) < size(other)) {
            *parent = Some(outer);
        }
    }
    // What lies in a cavity is a solid again, so the larger shells are settled first.
    let mut order: Vec<u32> = (0..measures.len() as u32).collect();
    order.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
    for shell in order {
        let is_solid = |parent: &u32| hosts[*parent as usize].is_none();
        hosts[shell as usize] = parents[shell as usize].filter(is_solid);
    }
    hosts
}

fn may_hold(outer: &Measures, inner: &Measures) -> bool {
    outer.object == inner.object
        && outer.low.cmplt(inner.low).all()
        && outer.high.cmpgt(inner.high).all()
        && outer.volume.abs() > inner.volume.abs()
}

/// For a shell and one that may hold it, a bit for each probe whose ray leaves that one.
fn count_crossings(
    mesh: &Mesh,
    face_shells: &[u32],
    measures: &[Measures],
) -> FxHashMap<[u32; 2], u32> {
    let turn = DMat3::from_axis_angle(SKEW.normalize(), SKEW.length());
    let mut probes = Vec::new();
    for (shell, points) in (0..).zip(probe_points(mesh, face_shells, measures)) {
        if measures[shell as usize].is_closed() {
            probes.extend((0..).zip(points).map(|(number, point)| Probe {
                point: turn * point,
                shell,
                number,
            }));
        }
    }
    probes.sort_by(|a, b| a.point.x.total_cmp(&b.point.x));

    let mut parities = FxHashMap::default();
    for (face, &outer) in face_shells.iter().enumerate() {
        let own = &measures[outer as usize];
        if !own.is_closed() {
            continue;
        }
        let [a, b, c] = mesh.corners(face).map(|corner| turn * corner);
        let low = a.min(b).min(c);
        let high = a.max(b).max(c);
        let first = probes.partition_point(|probe| probe.point.x < low.x);
        for probe in probes[first..].iter().take_while(|it| it.point.x <= high.x) {
            if (low.y..=high.y).contains(&probe.point.y)
                && may_hold(own, &measures[probe.shell as usize])
                && ray_meets(probe.point, [a, b, c])
            {
                *parities.entry([probe.shell, outer]).or_default() ^= 1 << probe.number;
            }
        }
    }
    parities
}

fn ray_meets(start: DVec3, corners: [DVec3; 3]) -> bool {
    let [a, b, c] = corners.map(|corner| corner - start);
    let turn = |from: DVec3, to: DVec3| DVec2::perp_dot(from.truncate(), to.truncate());
    let weights = DVec3::new(turn(b, c), turn(c, a), turn(a, b));
    let is_within = weights.min_element() > 0.0 || weights.max_element() < 0.0;
    is_within && weights.dot(DVec3::new(a.z, b.z, c.z)) / weights.element_sum() > 0.0
}

fn probe_points(mesh: &Mesh, face_shells: &[u32], measures: &[Measures]) -> Vec<[DVec3; PROBES]> {
    let mut points: Vec<_> = measures.iter().map(|it| [it.origin; PROBES]).collect();
    let mut largest_faces = vec![0.0; measures.len()];
    for (face, &shell) in face_shells.iter().enumerate() {
        let shell = shell as usize;
        let own = &measures[shell];
        let [a, b, c] = mesh.corners(face);
        for corner in [a, b, c] {
            for axis in 0..3 {
                if corner[axis] == own.low[axis] {
                    points[shell][2 * axis] = corner;
                }
                if corner[axis] == own.high[axis] {
                    points[shell][2 * axis + 1] = corner;
                }
            }
        }
        let normal = (b - a).cross(c - a);
        if normal.length_squared() > largest_faces[shell] {
            largest_faces[shell] = normal.length_squared();
            // The volume over the area is half the thickness of a plate, and less of a ball.
            let inwards = -own.volume / own.area * normal.normalize();
            points[shell][PROBES - 1] = (a + b + c) / 3.0 + inwards;
        }
    }
    points
}
