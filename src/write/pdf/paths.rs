//! The operators that make a path.

use glam::DVec2;
use pdf_writer::Content;

use crate::write::curves::Step;
use crate::write::page::{Subpath, rounded_pair};

pub(super) fn add_path(content: &mut Content, subpaths: &[Subpath], decimals: i32) {
    let place = |point: DVec2| rounded_pair(point, decimals).map(|value| value as f32);
    for subpath in subpaths {
        let [x, y] = place(subpath.start);
        content.move_to(x, y);
        for &step in &subpath.steps {
            match step {
                Step::Line(end) => {
                    let [x, y] = place(end);
                    content.line_to(x, y);
                }
                Step::Cubic(points) => {
                    let [near, far, end] = points.map(place);
                    content.cubic_to(near[0], near[1], far[0], far[1], end[0], end[1]);
                }
            }
        }
        if subpath.closed {
            content.close_path();
        }
    }
}
