//! Which joints and morph targets can change the curvature at each vertex. Both are called drivers: first come the
//! nodes of the rig, then its dials.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::model::{NODE_READINGS, Range};
use crate::model::animation::Animation;

/// Stands for the scene among the nodes that hold a vertex.
const SCENE: u32 = u32::MAX;

/// A reading that varies less than this is constant.
const STEADY: f32 = 2e-3;

/// How far a reading may always leave its range. For a joint that is 17 degrees.
const LEAST_SLACK: f32 = 0.15;

/// Numbers sorted sets, so that the many vertices with the same one share it.
#[derive(Default)]
struct Sets {
    sets: Vec<Vec<u32>>,
    numbers: FxHashMap<Vec<u32>, u32>,
    unions: FxHashMap<[u32; 2], u32>,
}

impl Sets {
    fn number(&mut self, mut set: Vec<u32>) -> u32 {
        set.sort_unstable();
        set.dedup();
        *self.numbers.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() as u32 - 1
        })
    }

    fn union(&mut self, a: u32, b: u32) -> u32 {
        if let Some(known) = (a == b)
            .then_some(a)
            .or_else(|| self.unions.get(&[a, b]).copied())
        {
            return known;
        }
        let union = self.number([a, b].map(|set| &self.sets[set as usize][..]).concat());
        self.unions.insert([a, b], union);
        union
    }
}

pub(super) struct Reach {
    /// For each vertex, its list of `candidates`.
    pub lists: Vec<u32>,
    /// Drivers that move in training.
    pub candidates: Vec<Vec<u32>>,
    /// For each driver, those of its readings that vary and matter.
    pub inputs: Vec<Vec<u32>>,
    pub nodes: usize,
}

impl Reach {
    /// Also gives a slack to the `ranges` of the readings that matter. `steps` is the smoothing.
    pub fn new(animation: &Animation, steps: u32, ranges: &mut [Range]) -> Self {
        let (rig, mesh) = (&animation.moves.rig, animation.rest());
        let (nodes, mut sets) = (rig.nodes.len(), Sets::default());
        let holders = |vertex: usize| {
            let handles = animation
                .terms()
                .of(vertex)
                .iter()
                .map(|term| &rig.handles[term.handle as usize]);
            let each = handles.flat_map(|handle| {
                [
                    Some(handle.node.map_or(SCENE, |node| node as u32)),
                    handle.dial.map(|dial| (nodes + dial) as u32),
                ]
            });
            sets.number(each.flatten().collect())
        };
        let mut lists: Vec<u32> = (0..mesh.positions.len()).map(holders).collect();
        // The derivative sees three rings, and smoothing spreads as the root of its steps.
        for _ in 0..3 + steps.isqrt() {
            let before = lists.clone();
            for face in &mesh.triangles {
                let [a, b, c] = face.map(|vertex| before[vertex as usize]);
                let ab = sets.union(a, b);
                let all = sets.union(ab, c);
                face.iter().for_each(|&vertex| {
                    lists[vertex as usize] = sets.union(lists[vertex as usize], all)
                });
            }
        }

        let mut matters = vec![false; ranges.len()];
        let readings = |driver: usize| match driver.checked_sub(nodes) {
            None => NODE_READINGS * driver..NODE_READINGS * (driver + 1),
            Some(dial) => NODE_READINGS * nodes + dial..NODE_READINGS * nodes + dial + 1,
        };
        let mut used = vec![false; sets.sets.len()];
        lists.iter().for_each(|&list| used[list as usize] = true);
        let candidates =
            |(set, used): (&Vec<u32>, bool)| {
                let (mut below, mut held, mut drivers) = (BTreeMap::new(), 0, Vec::new());
                for &member in set.iter().filter(|_| used) {
                    if member != SCENE && member as usize >= nodes {
                        drivers.push((member as usize, 0));
                        continue;
                    }
                    held += 1;
                    let first = (member != SCENE).then_some(member as usize);
                    std::iter::successors(first, |&node| rig.nodes[node].parent)
                        .for_each(|node| *below.entry(node).or_insert(0) += 1);
                }
                // A node that carries all of a neighbourhood changes its curvature only by growing.
                drivers.extend(below.into_iter().map(|(node, count)| {
                    (node, if count == held { NODE_READINGS - 3 } else { 0 })
                }));
                drivers.retain(|&(driver, skipped)| {
                    readings(driver)
                        .skip(skipped)
                        .for_each(|reading| matters[reading] = true);
                    readings(driver)
                        .skip(skipped)
                        .any(|reading| ranges[reading].width() > STEADY)
                });
                drivers.sort_unstable();
                drivers
                    .into_iter()
                    .map(|(driver, _)| driver as u32)
                    .collect()
            };
        let candidates = sets.sets.iter().zip(used).map(candidates).collect();

        for (range, &matters) in ranges.iter_mut().zip(&matters) {
            range.slack = if matters {
                (0.5 * range.width()).max(LEAST_SLACK)
            } else {
                f32::INFINITY
            };
        }
        let inputs = |driver| {
            let varying = readings(driver)
                .filter(|&reading| matters[reading] && ranges[reading].width() > STEADY);
            varying.map(|reading| reading as u32).collect()
        };
        Self {
            lists,
            candidates,
            inputs: (0..nodes + rig.rest.dials.len()).map(inputs).collect(),
            nodes,
        }
    }

    /// Those that are a candidate anywhere, in order.
    pub fn drivers(&self) -> Vec<u32> {
        let mut all = self.candidates.concat();
        all.sort_unstable();
        all.dedup();
        all
    }
}
