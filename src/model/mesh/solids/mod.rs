//! The solids of a mesh.
//!
//! A shell is a set of faces that hang together by their edges. A solid is a closed shell with the
//! shells that are cavities in it. The clean-up winds every shell outwards, so only its place shows
//! that one is a cavity.

mod nesting;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::Mesh;
use super::edges::{NO_TWIN, edge_flags, edge_key};
use crate::base::disjoint_sets::DisjointSets;

/// A shell is closed if its holes come to at most this share of its area, as those of a scan do.
const MOST_HOLES: f64 = 0.03;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shell {
    /// Its own number, or that of the shell in which it is a cavity.
    pub solid: u32,
    /// That of its first face.
    pub object: u32,
    pub is_closed: bool,
    /// Whether its solid lies in front of its faces.
    pub is_reversed: bool,
}

impl Shell {
    /// That of a model which is one solid.
    pub const SOLID: Self = Self {
        solid: 0,
        object: 0,
        is_closed: true,
        is_reversed: false,
    };
}

pub(crate) struct Solids {
    /// The number of each face's shell.
    face_shells: Vec<u32>,
    shells: Vec<Shell>,
}

/// Of one shell.
#[derive(Clone, Copy)]
struct Measures {
    object: u32,
    /// One of its vertices, from which the volume is taken.
    origin: DVec3,
    low: DVec3,
    high: DVec3,
    area: f64,
    hole_area: f64,
    /// Negative if it is wound inwards.
    volume: f64,
}

impl Solids {
    pub fn of(mesh: &Mesh) -> Self {
        let face_shells = number_shells(mesh);
        let mut measures = measure(mesh, &face_shells);
        measure_holes(mesh, &face_shells, &mut measures);
        let hosts = nesting::hosts_of_cavities(mesh, &face_shells, &measures);
        let shell = |(number, (own, host)): (u32, (&Measures, Option<u32>))| Shell {
            solid: host.unwrap_or(number),
            object: own.object,
            is_closed: own.is_closed(),
            is_reversed: (own.volume < 0.0) != host.is_some(),
        };
        let shells = (0..).zip(measures.iter().zip(hosts)).map(shell).collect();
        Self {
            face_shells,
            shells,
        }
    }

    pub fn shell_of(&self, face: usize) -> Shell {
        self.shells[self.face_shells[face] as usize]
    }

    pub fn shell_count(&self) -> usize {
        self.shells.len()
    }
}

impl Measures {
    fn is_closed(&self) -> bool {
        self.hole_area <= MOST_HOLES * self.area
    }
}

impl Mesh {
    fn corners(&self, face: usize) -> [DVec3; 3] {
        self.triangles[face].map(|vertex| self.positions[vertex as usize])
    }

    pub(super) fn face_object(&self, face: usize) -> u32 {
        self.parts[self.face_part(face)].object
    }
}

/// Shells are numbered in the order of their first faces.
fn number_shells(mesh: &Mesh) -> Vec<u32> {
    let mut sets = DisjointSets::new(mesh.triangles.len());
    // The faces of one object that meet at a junction hang together too.
    let mut at_junctions = FxHashMap::default();
    for (half_edge, &twin) in mesh.twins.iter().enumerate() {
        let face = half_edge / 3;
        if twin != NO_TWIN {
            sets.join(face, twin as usize / 3);
        } else if mesh.flags[half_edge] & edge_flags::JUNCTION != 0 {
            let key = (edge_key(mesh.ends(half_edge)), mesh.face_object(face));
            sets.join(face, *at_junctions.entry(key).or_insert(face));
        }
    }
    let mut shells = Vec::with_capacity(mesh.triangles.len());
    let mut count = 0;
    for face in 0..mesh.triangles.len() {
        let first = sets.root(face);
        if first == face {
            shells.push(count);
            count += 1;
        } else {
            shells.push(shells[first]);
        }
    }
    shells
}

fn measure(mesh: &Mesh, face_shells: &[u32]) -> Vec<Measures> {
    let mut measures = Vec::new();
    for (face, &shell) in face_shells.iter().enumerate() {
        let [a, b, c] = mesh.corners(face);
        if shell as usize == measures.len() {
            measures.push(Measures {
                object: mesh.face_object(face),
                origin: a,
                low: a,
                high: a,
                area: 0.0,
                hole_area: 0.0,
                volume: 0.0,
            });
        }
        let own: &mut Measures = &mut measures[shell as usize];
        let doubled_area = (b - a).cross(c - a);
        own.low = own.low.min(a).min(b.min(c));
        own.high = own.high.max(a).max(b.max(c));
        own.area += 0.5 * doubled_area.length();
        own.volume += doubled_area.dot(a - own.origin) / 6.0;
    }
    measures
}

/// A hole's area is that of its rim as seen from the side that shows most of it.
fn measure_holes(mesh: &Mesh, face_shells: &[u32], measures: &mut [Measures]) {
    let is_rim = |&half_edge: &usize| {
        mesh.twins[half_edge] == NO_TWIN
            && mesh.flags[half_edge] & (edge_flags::JUNCTION | edge_flags::TWISTED) == 0
    };
    let rims: Vec<usize> = (0..mesh.twins.len()).filter(is_rim).collect();
    if rims.is_empty() {
        return;
    }
    let mut holes = DisjointSets::new(mesh.positions.len());
    for &half_edge in &rims {
        let [start, end] = mesh.ends(half_edge);
        holes.join(start as usize, end as usize);
    }
    let mut areas: FxHashMap<[usize; 2], DVec3> = FxHashMap::default();
    for half_edge in rims {
        let ends = mesh.ends(half_edge).map(|vertex| vertex as usize);
        let hole = holes.root(ends[0]);
        let [start, end] = ends.map(|vertex| mesh.positions[vertex] - mesh.positions[hole]);
        let shell = face_shells[half_edge / 3] as usize;
        *areas.entry([shell, hole]).or_default() += 0.5 * start.cross(end);
    }
    for ([shell, _], area) in areas {
        measures[shell].hole_area += area.length();
    }
}
