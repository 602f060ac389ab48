//! Runs obj-rs on the mended text, and packs what it finds.

use std::collections::HashMap;
use std::ops::Range;

use glam::Vec3;
use obj::raw::object::{Group, Line, Polygon, Range as Span, RawObj};
use rayon::prelude::*;

use super::mend::Input;
use super::script::{self, Script};
use crate::model::fault::Fault;
use crate::model::mesh::PackedNormal;

/// Every batch repeats the data of all vertices, so more than a few gain nothing.
const MOST_BATCHES: usize = 4;

/// The index of a corner that has no normal, or no texture vertex.
const NO_INDEX: u32 = u32::MAX;

pub(super) struct Parsed {
    pub normals: Vec<PackedNormal>,
    /// In the order of the file.
    pub batches: Vec<Batch>,
}

pub(super) fn parse(input: &Input) -> Result<Parsed, Fault> {
    let count = rayon::current_num_threads().min(MOST_BATCHES);
    let scripts_per_batch = input.elements.len().div_ceil(count).max(1);
    let parse_batch = |(index, scripts): (usize, &[Script])| {
        let text = script::reader(std::iter::once(&input.vertex_data).chain(scripts));
        let raw = obj::raw::parse_obj(text).map_err(|error| Fault::new(error.to_string()))?;
        // All batches have the same normals.
        let normals = if index == 0 {
            pack_normals(&raw)
        } else {
            Vec::new()
        };
        Ok((normals, Batch::new(raw)))
    };
    let batches = input.elements.par_chunks(scripts_per_batch).enumerate();
    let (normals, batches): (Vec<_>, _) = batches.map(parse_batch).collect::<Result<_, Fault>>()?;
    Ok(Parsed {
        normals: normals.into_iter().next().unwrap_or_default(),
        batches,
    })
}

fn pack_normals(raw: &RawObj) -> Vec<PackedNormal> {
    let pack = |&normal| PackedNormal::new(Vec3::from(normal).as_dvec3());
    raw.normals.iter().map(pack).collect()
}

/// The elements that one thread found, packed so that it frees its own many small lists.
pub(super) struct Batch {
    pub polygons: Elements,
    pub lines: Elements,
}

impl Batch {
    fn new(raw: RawObj) -> Self {
        let mut polygons = Elements::new(&raw, |group| &group.polygons);
        let mut lines = Elements::new(&raw, |group| &group.lines);
        for polygon in raw.polygons {
            polygons.add_polygon(polygon);
        }
        for line in raw.lines {
            match line {
                Line::P(corners) => lines.add(corners.into_iter()),
                Line::PT(corners) => lines.add(corners.into_iter().map(|(vertex, _)| vertex)),
            }
        }
        Self { polygons, lines }
    }
}

/// Polygons, or lines. Indices count from 0.
pub(super) struct Elements {
    /// For each corner.
    vertices: Vec<u32>,
    /// For each corner up to the last that has one.
    normals: Vec<u32>,
    texture_vertices: Vec<u32>,
    /// Where each element's corners end.
    ends: Vec<usize>,
    groups: Runs,
    materials: Runs,
    smoothing_groups: Runs,
}

/// A polygon or a line. Its group and material are the numbers that stand for their names.
pub(super) struct Element<'a> {
    pub vertices: &'a [u32],
    /// One for each corner, or none. The same holds for texture vertices.
    pub normals: &'a [u32],
    pub texture_vertices: &'a [u32],
    pub group: u32,
    pub material: u32,
    pub smoothing_group: u32,
}

impl Elements {
    /// None yet. `spans` picks the ranges of this kind of element from a group.
    fn new(raw: &RawObj, spans: fn(&Group) -> &Vec<Span>) -> Self {
        let named = |name: &String| name.parse().ok();
        let numbered = |&number: &usize| u32::try_from(number).ok();
        Self {
            vertices: Vec::new(),
            normals: Vec::new(),
            texture_vertices: Vec::new(),
            ends: Vec::new(),
            groups: Runs::new(&raw.groups, named, spans),
            materials: Runs::new(&raw.meshes, named, spans),
            smoothing_groups: Runs::new(&raw.smoothing_groups, numbered, spans),
        }
    }

    fn add(&mut self, vertices: impl Iterator<Item = usize>) {
        self.vertices.extend(vertices.map(|vertex| vertex as u32));
        self.ends.push(self.vertices.len());
    }

    fn add_polygon(&mut self, polygon: Polygon) {
        let first = self.vertices.len();
        match polygon {
            Polygon::P(corners) => self.add(corners.into_iter()),
            Polygon::PT(corners) => {
                self.add(corners.iter().map(|&(vertex, _)| vertex));
                let textures = corners.iter().map(|&(_, texture)| texture);
                append_at(&mut self.texture_vertices, first, textures);
            }
            Polygon::PN(corners) => {
                self.add(corners.iter().map(|&(vertex, _)| vertex));
                let normals = corners.iter().map(|&(_, normal)| normal);
                append_at(&mut self.normals, first, normals);
            }
            Polygon::PTN(corners) => {
                self.add(corners.iter().map(|&(vertex, ..)| vertex));
                let textures = corners.iter().map(|&(_, texture, _)| texture);
                append_at(&mut self.texture_vertices, first, textures);
                let normals = corners.iter().map(|&(.., normal)| normal);
                append_at(&mut self.normals, first, normals);
            }
        }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Element<'_>> {
        let mut start = 0;
        self.ends.iter().enumerate().map(move |(index, &end)| {
            let corners = start..end;
            start = end;
            Element {
                vertices: &self.vertices[corners.clone()],
                normals: indices_of(&self.normals, corners.clone()),
                texture_vertices: indices_of(&self.texture_vertices, corners),
                group: self.groups.at(index),
                material: self.materials.at(index),
                smoothing_group: self.smoothing_groups.at(index),
            }
        })
    }
}

/// Adds the indices of the corners from `first` on.
fn append_at(list: &mut Vec<u32>, first: usize, indices: impl Iterator<Item = usize>) {
    list.resize(first, NO_INDEX);
    list.extend(indices.map(|index| index as u32));
}

fn indices_of(list: &[u32], corners: Range<usize>) -> &[u32] {
    match list.get(corners) {
        Some([NO_INDEX, ..]) | None => &[],
        Some(indices) => indices,
    }
}

/// The number that each element has, from obj-rs's ranges of elements for each number.
struct Runs {
    /// In order.
    runs: Vec<Run>,
}

struct Run {
    elements: Span,
    number: u32,
}

impl Runs {
    fn new<Key>(
        groups: &HashMap<Key, Group>,
        number_of: impl Fn(&Key) -> Option<u32>,
        spans: fn(&Group) -> &Vec<Span>,
    ) -> Self {
        let mut runs = Vec::new();
        for (key, group) in groups {
            if let Some(number) = number_of(key) {
                runs.extend(
                    spans(group)
                        .iter()
                        .map(|&elements| Run { elements, number }),
                );
            }
        }
        runs.sort_unstable_by_key(|run| run.elements.start);
        Self { runs }
    }

    /// 0 for an element that is in no range.
    #[inline]
    fn at(&self, element: usize) -> u32 {
        let index = self.runs.partition_point(|run| run.elements.end <= element);
        match self.runs.get(index) {
            Some(run) if run.elements.start <= element => run.number,
            _ => 0,
        }
    }
}
