//! Fillets and bevels that are narrow enough to be drawn as one edge from afar.
//!
//! Such a band lies between two lines, its rails. As it narrows on the screen both move to its
//! middle, and there one gives way to the other. The lines across it and round its corners fade.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::kinds::{EdgeKind, EdgeKinds};
use super::patches::Patches;
use super::section::Section;
use super::shell::Shell;
use super::shift::{Role, Shift, ShiftedEnd};

/// A band is narrower than this share of its shell's radius, and than the faces beside it by this
/// factor.
const WIDEST: f64 = 0.2;
const NARROWER: f64 = 1.5;

/// A walk across a band goes over at most this many faces.
const MOST_FACES: usize = 48;

/// The cosine of the largest angle between the rails.
const PARALLEL: f64 = 0.8;

/// In radians. A bevel bends by less than this at each rail: the side of a plate is no edge.
const LARGEST_RAIL_BEND: f64 = 1.25;

/// A band turns the surface by at least this much. With less it would become a line where the two
/// faces hardly differ.
const LEAST_TURN: f64 = 0.25;

/// Rails make up this share of a band's border, and are together this many times its width.
const RAIL_SHARE: f64 = 0.6;
const LEAST_ELONGATION: f64 = 4.0;

/// The corner where bands meet has an area of at most this many squares of their width.
const CORNER_AREA: f64 = 6.0;

/// A vertex where rails meet at an angle moves at most this many times as far as they do.
const LONGEST_MITRE: f64 = 2.0;

/// The one edge lies this share of the width above the band, so that no facet hides it.
const CLEARANCE: f64 = 0.04;

/// No edge is likely to be at right angles to it.
const ANY_DIRECTION: DVec3 = DVec3::new(0.31, 0.57, 0.76);

/// The way across a patch from one of its edges.
#[derive(Clone, Copy)]
struct Span {
    /// On the other side, of the same patch.
    opposite: u32,
    width: f64,
    to_middle: DVec3,
    turn: f64,
}

/// The moves that the rails at a vertex ask for. Of bands of different widths, the narrowest has
/// its way, since it is the first to be drawn as one edge.
#[derive(Default)]
struct Pull {
    /// The sums of their parts in the plane of the face beyond, and out of it.
    sideways: DVec3,
    inwards: DVec3,
    bows: DVec3,
    squares: f64,
    widths: f64,
    count: f64,
}

impl Pull {
    /// `normal` is that of the face beyond the rail.
    fn add(&mut self, span: &Span, normal: DVec3) {
        if NARROWER * span.width * self.count < self.widths {
            *self = Self::default();
        }
        if span.width * self.count > NARROWER * self.widths {
            return;
        }
        let rise = span.to_middle.dot(normal);
        let sideways = span.to_middle - rise * normal;
        self.sideways += sideways;
        self.inwards += (rise + CLEARANCE * span.width) * normal;
        // The straight way to the middle of a convex fillet is under its surface.
        self.bows += (-rise).max(0.0) * normal;
        self.squares += sideways.length_squared();
        self.widths += span.width;
        self.count += 1.0;
    }

    /// One move that takes each rail as far sideways as it asked.
    fn end(&self) -> ShiftedEnd {
        let stretch = self.squares * self.count / self.sideways.length_squared();
        ShiftedEnd {
            offset: (self.sideways * stretch.min(LONGEST_MITRE) + self.inwards) / self.count,
            bow: self.bows / self.count,
            width: self.widths / self.count,
        }
    }
}

struct Finder<'a> {
    shell: &'a Shell<'a>,
    kinds: &'a EdgeKinds<'a>,
    patches: &'a Patches<'a>,
    /// Both half-edges of each line.
    lines: Vec<[u32; 2]>,
}

pub(super) fn find(shell: &Shell, kinds: &EdgeKinds, patches: &Patches) -> Vec<Shift> {
    let with_twin = |half_edge: u32| Some([half_edge, shell.twin(half_edge)?]);
    let finder = Finder {
        shell,
        kinds,
        patches,
        lines: kinds.lines().into_iter().filter_map(with_twin).collect(),
    };
    let sides = finder.lines.as_flattened().iter();
    let spans: FxHashMap<u32, Span> = sides
        .filter_map(|&side| Some((side, finder.rail_span(side)?)))
        .collect();
    if spans.is_empty() {
        return Vec::new();
    }
    let widths = finder.with_corners(&finder.long_bands(&spans));
    finder.shifts(&spans, &widths)
}

impl Finder<'_> {
    /// Across the patch of a half-edge, if that could be a band with this for a rail.
    fn rail_span(&self, half_edge: u32) -> Option<Span> {
        let shell = self.shell;
        let widest = WIDEST * shell.radius;
        let bend = shell.bend(half_edge);
        let patch = &self.patches.all[self.patches.at(half_edge)];
        if patch.width() > widest || bend.abs() > LARGEST_RAIL_BEND {
            return None;
        }
        let span = self.span(half_edge, widest)?;
        let far_bend = shell.bend(span.opposite);
        let [along, far_along] = [half_edge, span.opposite].map(|side| shell.along(side));
        let turn = bend + span.turn + far_bend;
        // A step turns one way and then back.
        let turns_one_way = [half_edge, span.opposite].iter().all(|&rail| {
            self.kinds.get(rail) == EdgeKind::Tangent || shell.bend(rail) * turn > 0.0
        });
        let is_band = -along.normalize().dot(far_along.normalize()) > PARALLEL
            && far_bend.abs() < LARGEST_RAIL_BEND
            && turn.abs() > LEAST_TURN
            && turns_one_way;
        let is_wider_beyond = |rail: u32| {
            let Some(beyond) = shell.twin(rail) else {
                return false;
            };
            let room = NARROWER * span.width;
            let patch = &self.patches.all[self.patches.at(beyond)];
            patch.width() > room || self.span(beyond, room).is_none()
        };
        (is_band && is_wider_beyond(half_edge) && is_wider_beyond(span.opposite)).then_some(span)
    }

    /// `None` if no border comes within `reach`.
    fn span(&self, half_edge: u32, reach: f64) -> Option<Span> {
        let section = Section::from(self.shell, half_edge);
        let start = section.point;
        let mut length = 0.0;
        let mut turn = 0.0;
        for crossing in section.take(MOST_FACES) {
            length += crossing.width;
            if length > reach {
                return None;
            }
            if self.kinds.is_border(crossing.half_edge) {
                return Some(Span {
                    opposite: crossing.half_edge,
                    width: start.distance(crossing.point),
                    to_middle: section.point_after(0.5 * length) - start,
                    turn,
                });
            }
            turn += section.turn(crossing.half_edge);
        }
        None
    }

    /// For each patch, its width if it is a band.
    fn long_bands(&self, spans: &FxHashMap<u32, Span>) -> Vec<Option<f64>> {
        let mut rail_lengths = vec![0.0; self.patches.all.len()];
        let mut rail_areas = rail_lengths.clone();
        for side in self.lines.as_flattened() {
            if let Some(span) = spans.get(side) {
                let length = self.shell.length(*side);
                rail_lengths[self.patches.at(*side)] += length;
                rail_areas[self.patches.at(*side)] += length * span.width;
            }
        }
        let width_of = |index: usize| {
            let length = rail_lengths[index];
            let width = rail_areas[index] / length;
            let is_long = length > RAIL_SHARE * self.patches.all[index].perimeter
                && length > LEAST_ELONGATION * width;
            is_long.then_some(width)
        };
        (0..rail_lengths.len()).map(width_of).collect()
    }

    /// Adds the small patches at the ends of bands.
    fn with_corners(&self, bands: &[Option<f64>]) -> Vec<Option<f64>> {
        let mut widths = bands.to_vec();
        for &[one, other] in &self.lines {
            for [side, beyond] in [[one, other], [other, one]] {
                let corner = self.patches.at(beyond);
                if let Some(width) = bands[self.patches.at(side)]
                    && widths[corner].is_none()
                    && self.patches.all[corner].area < CORNER_AREA * width * width
                    && self.shell.bend(side).abs() < LARGEST_RAIL_BEND
                {
                    widths[corner] = Some(width);
                }
            }
        }
        widths
    }

    fn shifts(&self, spans: &FxHashMap<u32, Span>, widths: &[Option<f64>]) -> Vec<Shift> {
        let shell = self.shell;
        let mut pulls: FxHashMap<u32, Pull> = FxHashMap::default();
        let mut roles = Vec::with_capacity(self.lines.len());
        for &sides in &self.lines {
            let [own, other] = sides.map(|side| widths[self.patches.at(side)]);
            let rail = match (own, other) {
                (Some(own), other) if other.is_none_or(|other| NARROWER * own < other) => sides[0],
                (own, Some(other)) if own.is_none_or(|own| NARROWER * other < own) => sides[1],
                (Some(own), Some(other)) => {
                    roles.push((Role::Fading, own.max(other)));
                    continue;
                }
                _ => {
                    roles.push((Role::Bystander, 0.0));
                    continue;
                }
            };
            let Some(span) = spans.get(&rail) else {
                roles.push((Role::Bystander, 0.0));
                continue;
            };
            roles.push((self.role_of_rail(rail, span.opposite), span.width));
            let beyond = shell.normal(shell.twin(rail).unwrap_or(rail) / 3);
            for vertex in [shell.start(rail), shell.end(rail)] {
                pulls.entry(vertex).or_default().add(span, beyond);
            }
        }

        let mut shifts = Vec::new();
        for (&[half_edge, _], (role, width)) in self.lines.iter().zip(roles) {
            let pulls = [shell.start(half_edge), shell.end(half_edge)].map(|end| pulls.get(&end));
            if role != Role::Bystander || pulls.iter().any(Option::is_some) {
                let ends = pulls.map(|pull| pull.map(Pull::end).unwrap_or_default());
                shifts.push(Shift::of_edge(shell, half_edge, role, width, ends));
            }
        }
        shifts
    }

    /// The rail of the larger face stays, so that one line runs all round that face.
    fn role_of_rail(&self, rail: u32, opposite: u32) -> Role {
        let beyond = |side: u32| self.patches.at(self.shell.twin(side).unwrap_or(side));
        let [own, other] = [rail, opposite].map(beyond);
        let [own_area, other_area] = [own, other].map(|patch| self.patches.all[patch].area);
        let stays = if own == other {
            // The rails run opposite ways.
            self.shell.along(rail).dot(ANY_DIRECTION) > 0.0
        } else {
            (own_area, own) > (other_area, other)
        };
        if stays { Role::Rail } else { Role::Fading }
    }
}
