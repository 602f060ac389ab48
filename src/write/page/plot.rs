//! Reduces a page to what a pen or a cutter can follow.

use super::joining::{Loops, joined};
use super::{Layer, MILLIMETRES_A_PIXEL, Mark, Page, Paint, Polyline, Subpath};
use crate::write::sheet::PlotReport;
use crate::write::travel::order_for_little_travel;

/// Ends touch if they are this many pixels apart, which is 0.06 mm.
const TOUCHING: f64 = 0.22;

impl Page {
    /// Leaves only opaque, unbroken strokes, in the order in which to draw them.
    pub fn reduce_to_plot(&mut self) -> PlotReport {
        self.background = None;
        let mut report = PlotReport::default();
        for mut layer in std::mem::take(&mut self.layers) {
            let Paint::Stroke { width, dashes } = layer.paint else {
                continue;
            };
            let strokes = joined(strokes_of(&layer, dashes), TOUCHING, Loops::Kept);
            // A loop now starts wherever the pen was nearest, which may be where it was.
            let strokes = joined(order_for_little_travel(&strokes), TOUCHING, Loops::Joined);
            report.add(&strokes);
            layer.opacity = 1.0;
            layer.paint = Paint::Stroke {
                width,
                dashes: None,
            };
            layer.marks.clear();
            layer.add_strokes(&strokes);
            self.layers.push(layer);
        }
        report
    }
}

/// Letters and solids are gone round.
fn strokes_of(layer: &Layer, dashes: Option<[f64; 2]>) -> Vec<Polyline> {
    let mut strokes = Vec::new();
    for mark in &layer.marks {
        match mark {
            Mark::Path(subpaths) => {
                for line in subpaths.iter().map(Subpath::flattened) {
                    match dashes {
                        Some(dashes) => strokes.extend(line.dashed(dashes)),
                        None => strokes.push(line),
                    }
                }
            }
            Mark::Region { outlines, .. } => {
                strokes.extend(outlines.iter().map(Subpath::flattened));
            }
            Mark::Text(text) => {
                strokes.extend(text.outlines().iter().map(|it| Polyline::through(it)));
            }
        }
    }
    strokes
}

impl PlotReport {
    fn add(&mut self, strokes: &[Polyline]) {
        self.lifts += strokes.len();
        self.drawn += MILLIMETRES_A_PIXEL * strokes.iter().map(Polyline::length).sum::<f64>();
        for pair in strokes.windows(2) {
            let [_, lifted] = pair[0].ends();
            let [lowered, _] = pair[1].ends();
            self.travel += MILLIMETRES_A_PIXEL * lifted.distance(lowered);
        }
    }
}
