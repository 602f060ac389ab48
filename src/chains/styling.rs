//! Widths and dashes along a chain.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3};

use super::path::{Path, simplified};
use super::{Chain, ChainPoint, Setting};
use crate::settings::{Hidden, Style, WidthFrom};

/// Pixels between the points at which a varying width is worked out.
const STEP: f64 = 3.0;

pub(super) fn chain(mut path: Path, Setting { plan, sight, space }: Setting) -> Chain {
    let (style, view) = (plan.style, &sight.view);
    let tapers = style.taper > 0.0 && !path.closed;
    if tapers || style.width_from == WidthFrom::Curvature {
        let fine = path.nodes.windows(2).flat_map(|pair| {
            let steps = (pair[0].at.distance(pair[1].at) / STEP).ceil().max(1.0);
            (1..=steps as u32).map(move |step| pair[0].towards(&pair[1], f64::from(step) / steps))
        });
        path.nodes = [path.nodes[0]].into_iter().chain(fine).collect();
    }
    let (distances, nominal) = (
        path.distances(),
        style.chain_width(path.family.kind, !path.family.hidden),
    );
    let total = distances[distances.len() - 1];
    let (back, depth) = (
        sight.axes.back.as_vec3(),
        space
            .half_extent
            .dot(sight.axes.back.abs().as_vec3())
            .max(1e-6),
    );
    let mut factors: Vec<f64> = (path.nodes.iter())
        .map(|node| match style.width_from {
            WidthFrom::Depth => {
                2.4_f64.powf((node.position.dot(back) / depth).clamp(-1.0, 1.0).into())
            }
            // A shadow is as wide as the surface is slow to turn away from the eye.
            WidthFrom::Curvature if path.family.kind.follows_view() => {
                (10.0 / (f64::from(node.radial_curvature.abs()) + 3.0)).clamp(0.3, 2.5)
            }
            _ => 1.0,
        })
        .collect();
    if style.width_from == WidthFrom::Curvature {
        soften(&mut factors, &distances);
    }

    let width = |index: usize| {
        let (node, along) = (&path.nodes[index], distances[index]);
        let scaled = if view.target_depth > 0.0 {
            nominal * f64::from(view.target_depth / node.w)
        } else {
            nominal
        };
        let taper = if tapers {
            (along.min(total - along) / style.taper.min(0.5 * total)).min(1.0)
        } else {
            1.0
        };
        scaled.clamp(nominal.min(1.0), 4.0 * nominal)
            * f64::from(node.strength)
            * factors[index]
            * (FRAC_PI_2 * taper).sin().max(0.05)
    };
    // An error of width counts like one of place, but only where the width is drawn as it is.
    let weight = if style.varies_width() { 2.0 } else { 0.5 };
    let points: Vec<DVec3> = (0..path.nodes.len())
        .map(|index| path.nodes[index].at.extend(weight * width(index)))
        .collect();
    let point = |index: usize| {
        let ([across, up], node) = (view.half_size.map(f64::from), &path.nodes[index]);
        ChainPoint {
            position: space.to_file(node.position.into()).into(),
            pixel: [across + node.at.x, up - node.at.y],
            width: points[index].z / weight,
        }
    };
    let points = simplified(&points, style.tolerance)
        .into_iter()
        .map(point)
        .collect();
    Chain {
        kind: path.family.kind,
        visible: !path.family.hidden,
        closed: path.closed,
        points,
    }
}

/// Smooths values over a dozen pixels each way.
fn soften(values: &mut [f64], distances: &[f64]) {
    let steps = (1..values.len()).map(|at| (at - 1, at));
    for (from, to) in steps
        .clone()
        .chain(steps.rev().map(|(before, at)| (at, before)))
    {
        values[to] +=
            (values[from] - values[to]) * (-(distances[to] - distances[from]).abs() / 12.0).exp();
    }
}

impl Style {
    /// The nominal width of a chain, in pixels.
    pub(crate) fn chain_width(&self, kind: crate::settings::LineKind, visible: bool) -> f64 {
        self.width
            * self.pen_drawn(kind).1
            * if !visible && self.hidden == Hidden::Dashed {
                0.6
            } else {
                1.0
            }
    }

    /// How far a chain's centre line is drawn, and then how far not. Round ends take a width from each gap.
    pub(crate) fn chain_dashes(
        &self,
        kind: crate::settings::LineKind,
        visible: bool,
    ) -> Option<[f64; 2]> {
        let width = self.chain_width(kind, visible);
        let hidden = (!visible && self.hidden == Hidden::Dashed)
            .then_some([4.0 * width + 3.0, 2.0 * width + 2.0]);
        hidden
            .or(self.dashes)
            .map(|[dash, gap]| [(dash - width).max(0.01), gap + width])
    }
}

impl ChainPoint {
    pub(crate) fn at(&self) -> DVec2 {
        self.pixel.into()
    }

    pub(crate) fn towards(&self, other: &Self, share: f64) -> Self {
        let position = DVec3::from(self.position)
            .lerp(other.position.into(), share)
            .into();
        Self {
            position,
            pixel: self.at().lerp(other.at(), share).into(),
            width: self.width + share * (other.width - self.width),
        }
    }
}

impl Chain {
    /// The stretches that are inked, each point with its distance along the chain.
    pub(crate) fn inked(&self, style: &Style) -> Vec<Vec<(ChainPoint, f64)>> {
        let pattern = style
            .chain_dashes(self.kind, self.visible)
            .unwrap_or([f64::INFINITY; 2]);
        let (mut stretches, mut along, mut change, mut drawing) =
            (vec![vec![(self.points[0], 0.0)]], 0.0, pattern[0], true);
        for pair in self.points.windows(2) {
            let length = pair[0].at().distance(pair[1].at());
            loop {
                let ends = change >= along + length;
                let next = if ends {
                    (pair[1], along + length)
                } else {
                    (pair[0].towards(&pair[1], (change - along) / length), change)
                };
                match stretches.last_mut() {
                    Some(stretch) if drawing => stretch.push(next),
                    _ if !ends => stretches.push(vec![next]),
                    _ => {}
                }
                if ends {
                    break;
                }
                (change, drawing) = (change + pattern[usize::from(drawing)], !drawing);
            }
            along += length;
        }
        stretches
    }
}
