//! Walks over a shell away from an edge, along the cut of a plane at right angles to it.
//!
//! The cut is the profile that a draughtsman would judge the edge by, and it is much the same however
//! the faces are divided into triangles.

use glam::DVec3;

use super::shell::{Shell, next, previous, turn_about};
use super::stated::SQUARE_COSINE;

/// How far along the edge the cut is. In its very middle it would run through the vertices of a
/// symmetric mesh.
const CUT_AT: f64 = 0.47;

/// A profile is taken over at most this many faces, and has at most this many pieces.
const MOST_FACES: usize = 24;
const MOST_PIECES: usize = 3;

/// A share of an edge's own bend.
const NEGLIGIBLE_TURN: f64 = 0.05;

/// Where the cut leaves a face.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    /// Of that face.
    pub half_edge: u32,
    pub point: DVec3,
    /// The length of the cut in that face.
    pub width: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Section<'a> {
    shell: &'a Shell<'a>,
    /// Where the walk is, and the half-edge by which it enters the next face.
    pub point: DVec3,
    entry: Option<u32>,
    /// Along the first edge.
    pub axis: DVec3,
}

impl<'a> Section<'a> {
    /// Into the face of `half_edge`.
    pub fn from(shell: &'a Shell<'a>, half_edge: u32) -> Self {
        let along = shell.along(half_edge);
        Self {
            shell,
            point: shell.point(shell.start(half_edge)) + CUT_AT * along,
            entry: Some(half_edge),
            axis: along.normalize_or_zero(),
        }
    }

    /// The point that is `distance` further along the cut, or its end.
    pub fn point_after(self, mut distance: f64) -> DVec3 {
        let mut point = self.point;
        for crossing in self.take(self.shell.faces.len()) {
            if crossing.width > distance {
                return point.lerp(crossing.point, distance / crossing.width);
            }
            distance -= crossing.width;
            point = crossing.point;
        }
        point
    }

    /// How far the cut turns at a half-edge that it crosses. It is positive where it is convex.
    pub fn turn(&self, half_edge: u32) -> f64 {
        match self.shell.twin(half_edge) {
            Some(twin) => turn_about(
                self.axis,
                self.shell.normal(twin / 3),
                self.shell.normal(half_edge / 3),
            ),
            None => 0.0,
        }
    }
}

impl Iterator for Section<'_> {
    type Item = Crossing;

    fn next(&mut self) -> Option<Crossing> {
        let shell = self.shell;
        let entry = self.entry?;
        // The entry starts behind the plane and ends in front of it.
        let place = |half_edge: u32| shell.point(shell.start(half_edge));
        let apex = place(previous(entry));
        let apex_height = (apex - self.point).dot(self.axis);
        let (half_edge, other) = if apex_height < 0.0 {
            (next(entry), place(next(entry)))
        } else {
            (previous(entry), place(entry))
        };
        let other_height = (other - self.point).dot(self.axis);
        let share = apex_height / (apex_height - other_height);
        let point = apex.lerp(other, if share > 0.0 { share.min(1.0) } else { 0.0 });
        let width = point.distance(self.point);
        self.point = point;
        self.entry = shell.twin(half_edge);
        Some(Crossing {
            half_edge,
            point,
            width,
        })
    }
}

/// A straight stretch of a cut.
#[derive(Clone, Copy, Default)]
pub(super) struct Piece {
    pub width: f64,
    /// At its far end; 0 if the profile stops there.
    pub turn: f64,
}

/// What a cut does at an edge.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passage {
    /// It runs on in the same piece.
    Straight,
    /// It begins a new piece, if it turns enough.
    Bend,
    Stop,
}

/// The first few pieces on one side of an edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Profile {
    /// Those past the end have no width.
    pub pieces: [Piece; MOST_PIECES],
    pub end: DVec3,
}

impl Profile {
    /// Turns below `least_turn` do not part pieces.
    pub fn of(mut section: Section, least_turn: f64, passage: impl Fn(u32) -> Passage) -> Self {
        let mut pieces = [Piece::default(); MOST_PIECES];
        let mut index = 0;
        for _ in 0..MOST_FACES {
            let Some(crossing) = section.next() else {
                break;
            };
            pieces[index].width += crossing.width;
            match passage(crossing.half_edge) {
                Passage::Straight => continue,
                Passage::Stop => break,
                Passage::Bend => {}
            }
            let turn = section.turn(crossing.half_edge);
            if turn.abs() >= least_turn {
                pieces[index].turn = turn;
                index += 1;
            }
            if index == MOST_PIECES {
                break;
            }
        }
        Self {
            pieces,
            end: section.point,
        }
    }

    pub fn first(&self) -> Piece {
        self.pieces[0]
    }

    pub fn width(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.width).sum()
    }

    pub fn curvature(&self) -> f64 {
        self.total_turn() / self.width()
    }

    pub fn total_turn(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.turn).sum()
    }
}

/// The larger of the next two bends on each side of an edge, short of any that is square.
pub(super) fn bends_beside(shell: &Shell, half_edge: u32) -> [f64; 2] {
    let least_turn = NEGLIGIBLE_TURN * shell.bend(half_edge).abs();
    let passage = |crossed: u32| {
        if shell.bend_cosine(crossed) < SQUARE_COSINE {
            Passage::Stop
        } else {
            Passage::Bend
        }
    };
    let twin = shell.twin(half_edge).unwrap_or(half_edge);
    [half_edge, twin].map(|side| {
        let profile = Profile::of(Section::from(shell, side), least_turn, passage);
        let [first, second, _] = profile.pieces;
        first.turn.abs().max(second.turn.abs())
    })
}
