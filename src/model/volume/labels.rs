//! Tells a label map, whose samples name regions, from a scan, whose samples measure something.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Volume;

/// The most labels of a map that is not stated to be one.
const MOST_LABELS: usize = 4096;

/// A label fills a region if more than this share of its neighbours have it too.
const LEAST_SOLIDITY: f64 = 0.55;

/// So many labels may lie each within the last. More are the steps of a coarsely stored field.
const MOST_NESTED: usize = 4;

/// In such a field, at least this share of all borders lie between one value and the next.
const NESTED_SHARE: f64 = 0.9;

/// What a file says of its labels.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labelling {
    /// Whether it says that it is a label map.
    pub is_stated: bool,
    pub named: Vec<NamedLabel>,
    /// Empty unless there are several, and then the volume itself holds the greatest of them.
    pub layers: Vec<Volume>,
}

#[derive(Clone, Debug)]
pub(crate) struct NamedLabel {
    pub layer: usize,
    pub value: u32,
    pub name: String,
    pub color: Option<[u8; 3]>,
}

/// The neighbours of one value's samples.
#[derive(Default)]
struct Tally {
    all: usize,
    alike: usize,
}

impl Volume {
    /// Whether the samples are two or more labels on a background of 0, by the file's word or
    /// because they are whole numbers that fill regions. See [`Volume::label_surfaces`].
    pub fn is_label_map(&self) -> bool {
        if !self.labelling.layers.is_empty() {
            return true;
        }
        let [low, high] = self.range;
        let could_be = if self.labelling.is_stated {
            low >= 0.0
        } else {
            low == 0.0 && self.values_fill_regions()
        };
        could_be
            && self.holds_whole_numbers()
            && self
                .samples
                .par_iter()
                .any(|&value| value != 0.0 && value != high)
    }

    pub(super) fn holds_whole_numbers(&self) -> bool {
        self.samples
            .par_iter()
            .all(|&value| value as u32 as f32 == value)
    }

    fn values_fill_regions(&self) -> bool {
        let [columns, rows, _] = self.sizes;
        let mut tallies = FxHashMap::<u32, Tally>::default();
        let mut borders = FxHashMap::<[u32; 2], usize>::default();
        for index in self.sampled() {
            let value = self.samples[index];
            if value.fract() != 0.0 || tallies.len() > MOST_LABELS {
                return false;
            }
            let tally = tallies.entry(value as u32).or_default();
            let neighbours =
                [1, columns, columns * rows].map(|step| self.samples.get(index + step));
            for &neighbour in neighbours.into_iter().flatten() {
                tally.all += 1;
                if neighbour == value {
                    tally.alike += 1;
                } else {
                    *borders.entry([value as u32, neighbour as u32]).or_default() += 1;
                }
            }
        }
        let mut values: Vec<u32> = tallies.keys().copied().collect();
        values.sort_unstable();
        tallies.remove(&0);
        let is_solid = |tally: &&Tally| tally.alike as f64 > LEAST_SOLIDITY * tally.all as f64;
        let solid = tallies.values().filter(is_solid).count();
        let is_stepped_field = tallies.len() > MOST_NESTED && are_nested(&values, &borders);
        2 * solid >= tallies.len() && !is_stepped_field
    }
}

/// `values` are in rising order, and `borders` counts the neighbours of each pair of them.
fn are_nested(values: &[u32], borders: &FxHashMap<[u32; 2], usize>) -> bool {
    let count = |pair: [u32; 2]| borders.get(&pair).copied().unwrap_or(0);
    let both_ways = |pair: &[u32]| count([pair[0], pair[1]]) + count([pair[1], pair[0]]);
    let to_next: usize = values.windows(2).map(both_ways).sum();
    to_next as f64 >= NESTED_SHARE * borders.values().sum::<usize>() as f64
}
