//! Tells the subject of a scene from the floor that it stands on.

use glam::{DMat3, DVec3};

use crate::features::Shells;
use crate::model::bounds::bounds_of;
use crate::model::mesh::Mesh;
use crate::settings::camera::Axes;

/// A shell is a slab if it is less than this share as high as it is wide.
const FLATNESS: f64 = 0.05;

/// A floor's top is in this lowest share of the subject's height, and the floor is this many times
/// as wide as the subject is long from corner to corner.
const FOOT: f64 = 0.25;
const LEAST_FLOOR: f64 = 1.5;

pub(super) struct Subject {
    pub faces: Vec<u32>,
    pub has_floor: bool,
    /// For each vertex. Those of loose lines are the subject's too.
    owns: Vec<bool>,
}

/// A box in a model's upright axes, so y is up.
#[derive(Clone, Copy)]
struct Extent {
    low: DVec3,
    high: DVec3,
}

impl Extent {
    fn of(points: impl Iterator<Item = DVec3>) -> Self {
        let (low, high) = bounds_of(points);
        Self { low, high }
    }

    fn round(all: &[Self], chosen: &[usize]) -> Self {
        let corners = |&index: &usize| [all[index].low, all[index].high];
        Self::of(chosen.iter().flat_map(corners))
    }

    fn height(self) -> f64 {
        self.high.y - self.low.y
    }

    /// The lesser of its level sides, so that a rail or a wire is no slab.
    fn width(self) -> f64 {
        let size = self.high - self.low;
        size.x.min(size.z)
    }

    fn is_slab(self) -> bool {
        self.height() < FLATNESS * self.width()
    }
}

impl Subject {
    pub fn of(mesh: &Mesh, axes: Axes) -> Self {
        let shells = Shells::of(mesh);
        let into_axes = DMat3::from_cols(axes.right, axes.up, axes.back).transpose();
        let vertices_of = |shell: usize| {
            let faces = shells.faces(shell).iter();
            faces.flat_map(|&face| mesh.triangles[face as usize])
        };
        let extent_of = |shell: usize| {
            let place = |vertex: u32| into_axes * mesh.positions[vertex as usize];
            Extent::of(vertices_of(shell).map(place))
        };
        let floor = match shells.len() {
            0 | 1 => Vec::new(),
            count => floor_among(&(0..count).map(extent_of).collect::<Vec<_>>()),
        };

        let mut subject = Self {
            faces: Vec::new(),
            has_floor: !floor.is_empty(),
            owns: vec![true; mesh.positions.len()],
        };
        for vertex in floor.iter().flat_map(|&shell| vertices_of(shell)) {
            subject.owns[vertex as usize] = false;
        }
        for shell in (0..shells.len()).filter(|shell| floor.binary_search(shell).is_err()) {
            subject.faces.extend(shells.faces(shell));
        }
        // A foot may share a vertex with the floor.
        for &face in &subject.faces {
            for vertex in mesh.triangles[face as usize] {
                subject.owns[vertex as usize] = true;
            }
        }
        subject
    }

    /// Its own among the `positions` of the mesh, in any pose.
    pub fn points<'a>(&'a self, positions: &'a [DVec3]) -> impl Iterator<Item = DVec3> + 'a {
        let all = positions.iter().zip(&self.owns);
        all.filter(|&(_, &is_own)| is_own).map(|(&point, _)| point)
    }
}

/// The shells that make a floor, in order. It may be of many tiles.
fn floor_among(shells: &[Extent]) -> Vec<usize> {
    let (mut slabs, mut others): (Vec<usize>, Vec<usize>) =
        (0..shells.len()).partition(|&shell| shells[shell].is_slab());
    if others.is_empty() {
        // A flat subject can lie on a floor too.
        others = slabs;
        others.sort_by(|&a, &b| shells[a].width().total_cmp(&shells[b].width()));
        slabs = others.split_off(others.len() - 1);
    }
    let subject = Extent::round(shells, &others);
    let foot = subject.low.y + FOOT * subject.height();
    slabs.retain(|&slab| shells[slab].high.y <= foot);
    if Extent::round(shells, &slabs).width() < LEAST_FLOOR * subject.low.distance(subject.high) {
        slabs.clear();
    }
    slabs
}
