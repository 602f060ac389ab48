//! Finds the creases, and tells the real ones from the specks that noise scatters over a scan.

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::model::mesh::{Mesh, NO_TWIN, edge_flags};

/// A real crease closes on itself, meets others or runs a long way. A network of creases is ragged if it has less
/// than this length for each loose end, as a share of the model's radius.
const RAGGED: f64 = 0.12;

/// A model has specks only if its creases as a whole are ragged, with at least this many loose ends. That spares the
/// short creases of a machined part.
const LEAST_LOOSE_ENDS: usize = 16;

/// Half-edges, each with its twin.
#[derive(Default)]
pub(super) struct Creases {
    pub real: Vec<u32>,
    pub specks: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Network {
    length: f64,
    loose_ends: usize,
}

impl Creases {
    pub fn find(mesh: &Mesh, normals: &[Vec3], crease_cosine: f32, radius: f64) -> Self {
        let is_sharp = |&half_edge: &u32| match (
            mesh.twins[half_edge as usize],
            mesh.flags[half_edge as usize],
        ) {
            (NO_TWIN, _) => true,
            (twin, flags) => {
                normals[half_edge as usize / 3].dot(normals[twin as usize / 3]) < crease_cosine
                    && flags & edge_flags::DIAGONAL == 0
            }
        };
        let sharp: Vec<u32> = (0..mesh.twins.len() as u32)
            .into_par_iter()
            .filter(is_sharp)
            .collect();
        let (mut real, rims): (Vec<u32>, Vec<u32>) = sharp
            .iter()
            .partition(|&&half_edge| mesh.twins[half_edge as usize] != NO_TWIN);

        // Union-find over the creases' vertices. Each crease leaves each of its ends by one half-edge.
        let mut numbers = FxHashMap::default();
        let mut number = |vertex: u32| {
            let next = numbers.len();
            *numbers.entry(vertex).or_insert(next)
        };
        let ends: Vec<_> = real
            .iter()
            .map(|&half_edge| mesh.ends(half_edge as usize).map(&mut number))
            .collect();
        let (mut parents, mut degrees): (Vec<_>, _) =
            ((0..numbers.len()).collect(), vec![0_u32; numbers.len()]);
        for &[start, end] in &ends {
            degrees[start] += 1;
            let (start, end) = (root(&mut parents, start), root(&mut parents, end));
            parents[start.max(end)] = start.min(end);
        }
        // A crease may well end at a boundary or a junction.
        let on_rims = rims
            .iter()
            .flat_map(|&half_edge| mesh.ends(half_edge as usize));
        on_rims
            .filter_map(|vertex| numbers.get(&vertex))
            .for_each(|&vertex| degrees[vertex] += 1);

        let (mut networks, mut whole) =
            (vec![Network::default(); parents.len()], Network::default());
        for (&half_edge, &[start, _]) in real.iter().zip(&ends) {
            let [a, b] = mesh
                .ends(half_edge as usize)
                .map(|vertex| mesh.positions[vertex as usize]);
            for network in [&mut networks[root(&mut parents, start)], &mut whole] {
                network.length += 0.5 * a.distance(b) / radius;
                network.loose_ends += usize::from(degrees[start] == 1);
            }
        }
        let is_ragged = |network: Network| network.length < RAGGED * network.loose_ends as f64;
        let mut specks = Vec::new();
        if whole.loose_ends >= LEAST_LOOSE_ENDS && is_ragged(whole) {
            let mut ragged = ends
                .iter()
                .map(|&[start, _]| is_ragged(networks[root(&mut parents, start)]));
            (specks, real) = real.iter().partition(|_| ragged.next() == Some(true));
        }
        real.extend(
            rims.iter()
                .filter(|&&half_edge| mesh.flags[half_edge as usize] & edge_flags::JUNCTION != 0),
        );
        Self { real, specks }
    }
}

fn root(parents: &mut [usize], mut member: usize) -> usize {
    while parents[member] != member {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    member
}
