//! The edges of a machined shell.
//!
//! The bend between two facets is partly the curve of the faces that they stand for, and partly a
//! kink between those faces. A fitted primitive says exactly how much is curve. For any other facet,
//! the bends that follow it say how much could be. An edge is sharp if some kink is left, and tangent
//! if there is none and yet the two sides curve differently.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::faces::{Face, Faces};
use super::facets::LEAST_STEP_COSINE;
use super::kinds::{EdgeKind, EdgeKinds};
use super::networks::{close_notches, drop_ragged, drop_spurs, follow_creases};
use super::primitive::Primitive;
use super::section::{Passage, Piece, Profile, Section};
use super::shell::{Shell, next, previous, turn_about};
use super::stated::{Stated, Statement};

/// In radians: the least kink between sides that are known exactly, and between any others.
const LEAST_EXACT_KINK: f64 = 0.03;
const LEAST_KINK: f64 = 0.07;

/// In an irregular mesh, a triangle may lean from its surface by this many times the largest bend
/// near it, and by this many radians more.
const LOOSE_FACTOR: f64 = 1.3;
const LOOSE_LEAN: f64 = 0.1;

/// A turn parts the pieces of a profile if it is this share of the edge's bend, and this many
/// radians.
const TURN_SHARE: f64 = 0.12;
const LEAST_TURN: f64 = 0.004;

/// A facet this many times as wide as those across the edge is no step of their curve. In an
/// irregular mesh it takes more.
const CONTRAST: f64 = 2.5;
const LOOSE_CONTRAST: f64 = 6.0;

/// The next bend of a curve is at most this many times as large.
const LARGEST_NEXT_STEP: f64 = 4.0;

/// In radians: how much more than its neighbours one bend of a free curve may be.
const UNEVEN_STEP: f64 = 0.35;

/// A curve with steps of more than this share of the shell's radius is the shape itself, and no
/// rounding of it.
const WIDEST_ROUNDING_STEP: f64 = 0.1;

/// What meets a flat face turns by at least this many radians in its first steps.
const LEAST_ROUNDING: f64 = 0.1;

/// A facet is tangent to a primitive if its normal differs by less than this share of the tilt.
const TOUCHING: f64 = 0.03;

/// What runs on from a primitive has left it if it is off by this share of the way gone.
const LEAST_DEPARTURE: f64 = 0.015;

/// Fitted faces differ if their curvatures differ by this share of the larger, and by this much
/// over the shell's radius.
const CURVATURE_SHARE: f64 = 0.2;
const LEAST_CURVATURE: f64 = 0.1;

/// No program leaves a curve so coarse that it sags by this share of the shell's radius, unless in a
/// run of steps that are alike within this factor.
const LARGE_SAG: f64 = 0.004;
const ALIKE: f64 = 2.5;

/// The share of a border that decides for all of it.
const QUORUM: f64 = 0.4;

/// The slivers of ripples are narrower than this share of the shell's radius, and bend back by at
/// least this share of their bend.
const RIPPLE_HEIGHT: f64 = 0.03;
const RIPPLE_REVERSAL: f64 = 0.3;

/// The length that a line needs for each loose end, as a share of the shell's radius.
const SHORTEST_TANGENT: f64 = 0.12;
const SHORTEST_CREASE: f64 = 0.02;

/// A tangent edge that ends in the open is dropped if it is shorter than this share of the radius.
const LONGEST_SPUR: f64 = 0.35;

/// A crease is followed until it bends by less than this many radians.
const FAINTEST_CREASE: f64 = 0.02;

/// One side of an edge.
struct Side<'a> {
    primitive: Option<&'a Primitive>,
    /// Whether the primitive is proven across the edge. A cone between two rings of vertices may be
    /// just one step of a turned shape.
    is_exact: bool,
    is_sure: bool,
    /// The largest bend near the edge, if the side is an irregular mesh.
    roughness: Option<f64>,
    /// The part of the edge's bend that is this side's curve, as far as that is known.
    tilt: f64,
    /// Across the edge.
    curvature: f64,
    profile: Profile,
}

/// The lengths of the edges between two faces.
#[derive(Default)]
struct Votes {
    hard: f64,
    sharp: f64,
    tangent: f64,
    smooth: f64,
}

impl Votes {
    /// For the edges that are not hard.
    fn verdict(&self, faces: [Face; 2]) -> EdgeKind {
        // Two faces that meet at an angle do so all the way, even where it fades to nothing.
        let hard = if faces[1].is_known() { self.hard } else { 0.0 };
        if self.sharp + hard > self.tangent + self.smooth {
            EdgeKind::Sharp
        } else if self.sharp + self.tangent > QUORUM * (self.sharp + self.tangent + self.smooth) {
            EdgeKind::Tangent
        } else {
            EdgeKind::Smooth
        }
    }
}

pub(super) struct Machined<'a> {
    pub shell: &'a Shell<'a>,
    pub stated: &'a Stated<'a>,
    pub faces: &'a Faces<'a>,
}

impl Machined<'_> {
    pub fn find_edges(&self, kinds: &mut EdgeKinds) {
        let shell = self.shell;
        self.mark_edges(kinds);
        close_notches(shell, kinds);
        drop_spurs(shell, kinds, EdgeKind::Tangent, LONGEST_SPUR * shell.radius);
        drop_ragged(
            shell,
            kinds,
            EdgeKind::Tangent,
            SHORTEST_TANGENT * shell.radius,
        );
        drop_ragged(
            shell,
            kinds,
            EdgeKind::Sharp,
            SHORTEST_CREASE * shell.radius,
        );
        follow_creases(shell, kinds, FAINTEST_CREASE, |half_edge, twin| {
            self.stated.at(half_edge) != Statement::Smooth
                && !self.faces.are_one(half_edge, twin)
                && !self.is_ripple(half_edge, twin)
        });
    }

    fn mark_edges(&self, kinds: &mut EdgeKinds) {
        let mut borders: FxHashMap<[Face; 2], Votes> = FxHashMap::default();
        let mut on_borders = Vec::new();
        for [half_edge, twin] in self.shell.inner_edges() {
            if self.faces.are_one(half_edge, twin) || self.shell.is_diagonal(half_edge) {
                continue;
            }
            let mut faces = [half_edge, twin].map(|side| self.faces.at(side));
            faces.sort_unstable();
            let is_hard = self.is_hard(half_edge) && !self.is_ripple(half_edge, twin);
            let kind = if is_hard {
                EdgeKind::Sharp
            } else {
                self.judge(half_edge, twin)
            };
            kinds.set(half_edge, kind);
            if !faces[0].is_known() {
                continue;
            }
            let votes = borders.entry(faces).or_default();
            *match kind {
                _ if is_hard => &mut votes.hard,
                EdgeKind::Sharp => &mut votes.sharp,
                EdgeKind::Tangent => &mut votes.tangent,
                EdgeKind::Smooth => &mut votes.smooth,
            } += self.shell.length(half_edge);
            if !is_hard {
                on_borders.push((half_edge, faces));
            }
        }
        for (half_edge, faces) in on_borders {
            kinds.set(half_edge, borders[&faces].verdict(faces));
        }
    }

    /// Whether an edge is sharp whatever lies beside it.
    fn is_hard(&self, half_edge: u32) -> bool {
        let cosine = self.shell.bend_cosine(half_edge);
        match self.stated.at(half_edge) {
            Statement::Sharp => cosine < LEAST_KINK.cos(),
            Statement::Smooth => false,
            Statement::None => cosine < LEAST_STEP_COSINE,
        }
    }

    /// A twisted extrusion is made of warped quads, whose halves fold steeply one way and the other.
    fn is_ripple(&self, half_edge: u32, twin: u32) -> bool {
        let shell = self.shell;
        let folds_back = |side: u32| {
            let height = 2.0 * shell.area(side / 3) / shell.longest_side(side / 3);
            let is_reverse = |edge: u32| -shell.bend(edge) / shell.bend(side) > RIPPLE_REVERSAL;
            height < RIPPLE_HEIGHT * shell.radius
                && (is_reverse(next(side)) || is_reverse(previous(side)))
        };
        let sides = [half_edge, twin];
        sides.iter().all(|&side| self.faces.is_loose_at(side)) && sides.into_iter().all(folds_back)
    }

    fn judge(&self, half_edge: u32, twin: u32) -> EdgeKind {
        let bend = self.shell.bend(half_edge);
        if self.is_plainly_smooth(half_edge, twin, bend) {
            return EdgeKind::Smooth;
        }
        let own = self.side(half_edge, bend);
        let other = self.side(twin, bend);
        if self.stated.at(half_edge) != Statement::Smooth && self.has_kink(bend, &own, &other) {
            EdgeKind::Sharp
        } else if self.curve_differently(bend, &own, &other) {
            EdgeKind::Tangent
        } else {
            EdgeKind::Smooth
        }
    }

    /// Spares most edges of a fine, unfitted face the walks across them.
    fn is_plainly_smooth(&self, half_edge: u32, twin: u32, bend: f64) -> bool {
        let sides = [half_edge, twin];
        if sides.iter().all(|&side| self.faces.is_loose_at(side)) {
            return bend.abs() < LEAST_KINK + 2.0 * LOOSE_LEAN
                || self.stated.at(half_edge) == Statement::Smooth
                || self.is_ripple(half_edge, twin);
        }
        let [own, other] = sides.map(|side| self.faces.facets.all[self.faces.facet_at(side)].area);
        let ratio = (own / other).max(other / own);
        let is_unknown = |&side: &u32| !self.faces.at(side).is_known();
        sides.iter().all(is_unknown) && ratio < 0.5 * CONTRAST && bend.abs() < LEAST_KINK
    }

    fn side(&self, half_edge: u32, bend: f64) -> Side<'_> {
        let shell = self.shell;
        let section = Section::from(shell, half_edge);
        let mut side = Side {
            primitive: self.faces.primitive_at(half_edge),
            is_exact: false,
            is_sure: self.faces.is_sure_at(half_edge),
            roughness: None,
            tilt: 0.0,
            curvature: 0.0,
            profile: Profile::default(),
        };
        if let Some(primitive) = side.primitive {
            let normal = primitive.normal(section.point);
            let across = normal.cross(section.axis);
            side.is_exact =
                self.faces.is_broad_at(half_edge) || runs_round(primitive, across, normal);
            side.tilt = turn_about(section.axis, shell.normal(half_edge / 3), normal);
            side.curvature = primitive.curvature_along(section.point, across);
        }
        let passage = |crossed: u32| match shell.twin(crossed) {
            None => Passage::Stop,
            Some(twin) if !side.is_exact && self.faces.are_one(crossed, twin) => Passage::Straight,
            Some(twin) if self.is_hard(crossed) && !self.is_ripple(crossed, twin) => Passage::Stop,
            Some(_) => Passage::Bend,
        };
        let least_turn = LEAST_TURN.max(TURN_SHARE * bend.abs());
        side.profile = Profile::of(section, least_turn, passage);
        if self.faces.is_loose_at(half_edge) {
            let beside = [next(half_edge), previous(half_edge)].into_iter();
            let soft = beside.filter(|&edge| passage(edge) == Passage::Bend);
            let turns = side.profile.pieces.iter().map(|piece| piece.turn);
            let bends = turns.chain(soft.map(|edge| shell.bend(edge)));
            side.roughness = Some(bends.map(f64::abs).fold(0.0, f64::max));
        }
        side
    }

    fn has_kink(&self, bend: f64, own: &Side, other: &Side) -> bool {
        let kink = (bend - own.tilt - other.tilt).abs();
        let narrower = own.profile.first().width.min(other.profile.first().width);
        let run = steps_like(bend, &own.profile) + steps_like(bend, &other.profile);
        let is_large = narrower * kink / 8.0 > LARGE_SAG * self.shell.radius
            && run < 2
            && own.roughness.or(other.roughness).is_none();
        let least = if own.is_sure || other.is_sure {
            LEAST_EXACT_KINK
        } else {
            LEAST_KINK
        };
        let mut doubt = own.doubt(other, bend) + other.doubt(own, bend);
        let are_steps = own.is_step_beside(other)
            && other.is_step_beside(own)
            && narrower < WIDEST_ROUNDING_STEP * self.shell.radius;
        if are_steps && (own.runs_on() || other.runs_on()) {
            doubt += UNEVEN_STEP;
        }
        kink > least && (is_large || kink > least + doubt)
    }

    fn curve_differently(&self, bend: f64, own: &Side, other: &Side) -> bool {
        let are_fitted = own.primitive.is_some() && other.primitive.is_some();
        let is_smooth = (bend - own.tilt - other.tilt).abs() < LEAST_EXACT_KINK;
        let curve_alike = is_alike(own.profile.curvature(), other.profile.curvature());
        if are_fitted && curve_alike && !(own.is_sure && other.is_sure) {
            return false;
        }
        if are_fitted && is_smooth && (own.is_exact || other.is_exact) {
            let difference = (own.curvature - other.curvature).abs();
            let larger = own.curvature.abs().max(other.curvature.abs());
            return difference > CURVATURE_SHARE * larger
                && difference * self.shell.radius > LEAST_CURVATURE;
        }
        if own.roughness.is_some() && other.roughness.is_some() {
            return false;
        }
        let is_fine = |side: &Side| {
            side.is_exact || side.profile.first().width < WIDEST_ROUNDING_STEP * self.shell.radius
        };
        let is_coarse_mesh = |side: &Side| side.roughness.is_some() && !is_fine(side);
        if (own.is_sure && is_coarse_mesh(other)) || (other.is_sure && is_coarse_mesh(own)) {
            return false;
        }
        (is_fine(own) && own.ends_at(other, bend)) || (is_fine(other) && other.ends_at(own, bend))
    }
}

impl Side<'_> {
    fn is_wide_beside(&self, other: &Self) -> bool {
        let contrast = match self.roughness {
            Some(_) => LOOSE_CONTRAST,
            None => CONTRAST,
        };
        self.profile.first().width > contrast * other.step()
    }

    /// The width of the facets next to the edge. The very first may be an offcut.
    fn step(&self) -> f64 {
        let [first, second, third] = self.profile.pieces.map(|piece| piece.width);
        match self.roughness {
            Some(_) => first.max(second).max(third),
            None => first.max(second),
        }
    }

    fn is_step_beside(&self, other: &Self) -> bool {
        !self.is_exact && !self.is_wide_beside(other) && !self.is_bevel(other)
    }

    /// Whether its profile goes on with another facet of about the same width.
    fn runs_on(&self) -> bool {
        let [first, second, _] = self.profile.pieces;
        is_alike(first.width, second.width)
    }

    /// Whether it is one narrow facet between two wide ones.
    fn is_bevel(&self, other: &Self) -> bool {
        let [first, second, _] = self.profile.pieces;
        let wide = second.width.min(other.profile.first().width);
        self.roughness.is_none() && CONTRAST * first.width < wide
    }

    /// How much of the bend may be this side's curve, beyond its tilt.
    fn doubt(&self, other: &Self, bend: f64) -> f64 {
        if self.is_exact {
            return if self.is_sure { 0.0 } else { self.tilt.abs() };
        }
        if self.is_wide_beside(other) {
            return 0.0;
        }
        if let Some(roughness) = self.roughness {
            return LOOSE_FACTOR * roughness + LOOSE_LEAN;
        }
        let [first, second, third] = self.profile.pieces;
        let is_wide = first.width > CONTRAST * second.width.max(third.width);
        let may_be_step = (0.0..LARGEST_NEXT_STEP).contains(&(first.turn / bend));
        if is_wide || self.is_bevel(other) || !may_be_step {
            0.0
        } else {
            first.turn.abs()
        }
    }

    /// Whether this side is a curve that ends at the edge.
    fn ends_at(&self, other: &Self, bend: f64) -> bool {
        if let Some(primitive) = self.primitive
            && self.is_sure
            && other.roughness.is_some()
        {
            let profile = &other.profile;
            return primitive.distance(profile.end).abs() > LEAST_DEPARTURE * profile.width();
        }
        let as_chord = 0.5 * self.curvature * other.profile.first().width;
        if self.is_exact && is_alike(bend - self.tilt, as_chord) {
            return false;
        }
        // A facet that has the primitive's own normal is its tangent plane, however narrow.
        let is_touched = self.is_exact
            && self.is_sure
            && other.roughness.is_none()
            && self.tilt.abs() > 2.0 * LEAST_TURN
            && (bend - self.tilt - other.tilt).abs() < TOUCHING * self.tilt.abs();
        let turn = bend + self.profile.total_turn();
        let is_rounding = self.is_exact || turn.abs() > LEAST_ROUNDING;
        let is_finer = other.is_wide_beside(self)
            && !is_alike(self.profile.curvature(), other.profile.curvature());
        is_touched || (is_rounding && (is_finer || self.is_bevel(other)))
    }
}

/// Whether a unit tangent runs more round a primitive's axis than along it.
fn runs_round(primitive: &Primitive, tangent: DVec3, normal: DVec3) -> bool {
    let round = primitive.axis.direction.cross(normal).normalize_or_zero();
    tangent.dot(round).abs() > 0.5
}

fn is_alike(a: f64, b: f64) -> bool {
    a * b > 0.0 && (a / b).max(b / a) < ALIKE
}

/// How many bends like this one follow it, at like distances.
fn steps_like(bend: f64, profile: &Profile) -> usize {
    let is_step =
        |piece: &&Piece| is_alike(piece.turn, bend) && is_alike(piece.width, profile.first().width);
    profile.pieces.iter().take_while(is_step).count()
}
