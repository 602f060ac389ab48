//! Makes paths look drawn by a quick hand: they run past their ends, wander, and are gone over
//! again.
//!
//! All of that follows smooth waves over the picture, and not the order of the paths. So it changes
//! little from one frame to the next, and strokes that met still meet.

use std::f64::consts::TAU;

use glam::DVec2;

use super::path::{Node, Path, is_corner_in_model};
use super::widths::subdivided;
use crate::base::random::Random;
use crate::settings::Style;

/// Of the waves, in pixels at the usual pen width, and the share of the wander that each has.
const WAVELENGTHS: [f64; 4] = [340.0, 190.0, 110.0, 47.0];
const AMPLITUDES: [f64; 4] = [0.4, 0.3, 0.2, 0.1];
const USUAL_WIDTH: f64 = 2.0;

/// A stroke runs on by at least this share of the overshoot, and at most this share of its length.
const LEAST_OVERSHOOT: f64 = 0.3;
const MOST_OVERSHOOT: f64 = 0.2;

/// The cosine of the sharpest turn that is drawn without lifting the pen.
const SHARPEST_CURVE: f64 = 0.8;

/// In pixels. A shorter piece is only the joint between two strokes at a corner.
const SHORTEST_PIECE: f64 = 1.5;

/// A further pass has this share of the width, and leaves out strokes of fewer widths than this.
const RETRACED_WIDTH: f32 = 0.55;
const SHORTEST_RETRACED: f64 = 14.0;

struct Wave {
    /// In radians for each pixel.
    frequency: DVec2,
    phase: f64,
    amplitude: f64,
}

/// A smooth value from -1 to 1.
struct Waves(Vec<Wave>);

impl Waves {
    fn new(random: &mut Random, scale: f64) -> Self {
        let wave = |(length, amplitude): (f64, f64)| Wave {
            frequency: DVec2::from_angle(TAU * random.share()) * TAU / (scale * length),
            phase: TAU * random.share(),
            amplitude,
        };
        Self(WAVELENGTHS.into_iter().zip(AMPLITUDES).map(wave).collect())
    }

    fn at(&self, place: DVec2) -> f64 {
        let height = |wave: &Wave| wave.amplitude * (wave.frequency.dot(place) + wave.phase).sin();
        self.0.iter().map(height).sum()
    }
}

/// How one pass strays.
struct Hand {
    x: Waves,
    y: Waves,
    haste: Waves,
}

pub(super) fn sketched(paths: Vec<Path>, style: &Style) -> Vec<Path> {
    if !style.is_sketched() {
        return paths;
    }
    let paths: Vec<Path> = if style.overshoot > 0.0 {
        paths.into_iter().flat_map(cut_at_corners).collect()
    } else {
        paths
    };
    let mut random = Random(style.seed.into());
    let scale = (style.width / USUAL_WIDTH).max(1.0);
    let mut strokes = Vec::new();
    for pass in 0..style.passes {
        let hand = Hand {
            x: Waves::new(&mut random, scale),
            y: Waves::new(&mut random, scale),
            haste: Waves::new(&mut random, scale),
        };
        for path in &paths {
            let is_retraced =
                !path.family.hidden && path.length() > SHORTEST_RETRACED * style.width;
            if pass == 0 {
                strokes.push(hand.draw(path, style, 1.0));
            } else if is_retraced {
                strokes.push(hand.draw(path, style, RETRACED_WIDTH));
            }
        }
    }
    strokes
}

/// A hand lifts the pen at a corner. A loop with none is left whole.
fn cut_at_corners(path: Path) -> Vec<Path> {
    let nodes = &path.nodes;
    let heading = |from: usize| (nodes[from + 1].at - nodes[from].at).try_normalize();
    let mut cuts = vec![0];
    for index in 1..nodes.len() - 1 {
        let turns = match (heading(index - 1), heading(index)) {
            (Some(into), Some(onward)) => into.dot(onward) < SHARPEST_CURVE,
            _ => false,
        };
        let around = [&nodes[index - 1], &nodes[index], &nodes[index + 1]];
        if turns || (!path.is_smooth() && is_corner_in_model(around)) {
            cuts.push(index);
        }
    }
    cuts.push(nodes.len() - 1);
    let piece = |cut: &[usize]| Path {
        closed: path.closed && cuts.len() == 2,
        nodes: nodes[cut[0]..=cut[1]].into(),
        ..path
    };
    let mut pieces: Vec<Path> = cuts.windows(2).map(piece).collect();
    pieces.retain(|piece| piece.length() > SHORTEST_PIECE);
    pieces
}

impl Hand {
    fn draw(&self, path: &Path, style: &Style, strength: f32) -> Path {
        let mut stroke = path.clone();
        if style.overshoot > 0.0 && !path.family.hidden {
            stroke.closed = false;
            stroke.nodes.insert(0, self.past_end(path, 0, style));
            stroke.nodes.push(self.past_end(path, 1, style));
        }
        if style.wander > 0.0 {
            stroke.nodes = subdivided(&stroke.nodes);
        }
        for node in &mut stroke.nodes {
            node.at += style.wander * DVec2::new(self.x.at(node.at), self.y.at(node.at));
            node.strength *= strength;
        }
        stroke
    }

    /// Where the pen comes to rest. A line that has faded runs on less.
    fn past_end(&self, path: &Path, which: usize, style: &Style) -> Node {
        let end = *path.node_from(which, 0);
        let share = LEAST_OVERSHOOT + (1.0 - LEAST_OVERSHOOT) * (0.5 + 0.5 * self.haste.at(end.at));
        let length = (share * style.overshoot).min(MOST_OVERSHOOT * path.length());
        Node {
            at: end.at - length * f64::from(end.strength) * path.inward(which, style.width),
            ..end
        }
    }
}
