//! Paints an annotation on a picture.

use glam::{DVec2, UVec2};
use inkcap::export::Annotation;
use inkcap::{Color, Picture};

use super::paint::blend;

/// Coverage is exact along a row, and sampled on this many lines across it.
const LINES_TO_A_ROW: u32 = 8;

/// `corner` is where the annotation's places are counted from.
pub fn annotate(picture: &mut Picture, annotation: &Annotation, corner: [u32; 2]) {
    let mut painter = Painter {
        picture,
        corner: UVec2::from(corner).as_dvec2(),
        color: annotation.color,
    };
    for edge in annotation.lines.iter().flat_map(|line| line.windows(2)) {
        painter.fill(&[stroked([edge[0], edge[1]], annotation.width)]);
    }
    for solid in &annotation.solids {
        painter.fill(std::slice::from_ref(solid));
    }
    for text in &annotation.texts {
        painter.fill(&text.outlines());
    }
}

/// With square ends, which fill the corners of a border.
fn stroked(edge: [[f64; 2]; 2], width: f64) -> Vec<[f64; 2]> {
    let [start, end] = edge.map(DVec2::from);
    let along = 0.5 * width * (end - start).normalize_or_zero();
    let across = along.perp();
    vec![
        (start - along - across).into(),
        (end + along - across).into(),
        (end + along + across).into(),
        (start - along + across).into(),
    ]
}

struct Painter<'a> {
    picture: &'a mut Picture,
    corner: DVec2,
    color: Color,
}

impl Painter<'_> {
    /// By the non-zero rule.
    fn fill(&mut self, polygons: &[Vec<[f64; 2]>]) {
        let mut edges = Vec::new();
        let mut low = DVec2::INFINITY;
        let mut high = DVec2::NEG_INFINITY;
        for polygon in polygons {
            for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                let edge = [from, to].map(|point| self.corner + DVec2::from(point));
                low = low.min(edge[0]);
                high = high.max(edge[0]);
                edges.push(edge);
            }
        }
        let size = UVec2::from(self.picture.size());
        let low = low.as_uvec2().min(size);
        let high = high.ceil().as_uvec2().clamp(low, size);
        for y in low.y..high.y {
            let mut coverage = vec![0.0; (high.x - low.x) as usize];
            for line in 0..LINES_TO_A_ROW {
                let height = f64::from(y) + (f64::from(line) + 0.5) / f64::from(LINES_TO_A_ROW);
                for span in spans(&edges, height) {
                    cover(&mut coverage, span.map(|x| x - f64::from(low.x)));
                }
            }
            for (x, covered) in (low.x..).zip(coverage) {
                let opacity = covered / f64::from(LINES_TO_A_ROW);
                blend(
                    self.picture,
                    [x, y].map(i64::from),
                    self.color,
                    opacity as f32,
                );
            }
        }
    }
}

/// Where a level line is inside the polygons of `edges`.
fn spans(edges: &[[DVec2; 2]], height: f64) -> Vec<[f64; 2]> {
    let mut crossings = Vec::new();
    for &[from, to] in edges {
        if (from.y <= height) != (to.y <= height) {
            let x = from.lerp(to, (height - from.y) / (to.y - from.y)).x;
            crossings.push((x, if to.y > from.y { 1 } else { -1 }));
        }
    }
    crossings.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    let mut spans = Vec::new();
    let mut winding = 0;
    let mut start = 0.0;
    for (x, change) in crossings {
        if winding != 0 {
            spans.push([start, x]);
        }
        start = x;
        winding += change;
    }
    spans
}

fn cover(coverage: &mut [f64], [from, to]: [f64; 2]) {
    let touched = coverage.iter_mut().enumerate();
    for (index, covered) in touched.take(to.ceil() as usize).skip(from as usize) {
        let left = index as f64;
        *covered += to.min(left + 1.0) - from.max(left);
    }
}
