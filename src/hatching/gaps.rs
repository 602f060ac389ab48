//! Measures how far strokes really lie from their neighbours.
//!
//! The gaps of a level run from 0.6 to 1.5 spacings, and neighbouring ones tend to be alike. Strokes
//! of one width would show that as bands of light and dark, so each is as much wider as its gap.

use glam::Vec3;

use super::kernels::{GAP_LEVELS, USUAL_GAP};
use super::marks::{Mark, Marks};
use super::tracing::{MARK_STEP, Point, Strokes, Task};

/// In spacings: how far to the side a neighbour is looked for, and the way between measurements.
const REACH: f32 = 1.7;
const STEP: f32 = 2.5;

/// In spacings. Nearer marks are the stroke's own.
const NEAREST: f32 = 0.3;

/// The gap at one point, among the strokes of the level that measured it.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    /// By how many levels the point is older.
    pub age: u8,
    /// [`USUAL_GAP`] is one spacing.
    pub size: u8,
    /// Among all points of its own strokes.
    pub point: u32,
}

/// `levels` ends with the task's own strokes, and `marks` are of all of them.
pub(super) fn measure(task: Task, marks: &Marks, levels: &[&Strokes]) -> Vec<Gap> {
    let mut gaps = Vec::new();
    for (age, strokes) in (0..GAP_LEVELS as u8).zip(levels.iter().rev()) {
        let mut first_point = 0;
        for line in &strokes.lines {
            for (index, size) in along_line(task, marks, line) {
                gaps.push(Gap {
                    age,
                    size: (size * USUAL_GAP).round() as u8,
                    point: (first_point + index) as u32,
                });
            }
            first_point += line.len();
        }
    }
    gaps
}

/// The index of each point that is within the bounds, and its gap in spacings.
fn along_line(task: Task, marks: &Marks, line: &[Point]) -> Vec<(usize, f32)> {
    let position = |index: usize| task.sheet.position(line[index].place);
    let mut sizes: Vec<(usize, f32)> = Vec::new();
    let mut measured = None;
    for index in 0..line.len() {
        let here = position(index);
        if !task.bounds.contains(here) {
            measured = None;
            continue;
        }
        let is_last = index + 1 == line.len() || !task.bounds.contains(position(index + 1));
        if let Some((before, _)) = measured
            && !is_last
            && here.distance(position(before)) < STEP * task.spacing
        {
            continue;
        }
        let size = gap_at(task, marks, line[index], here);
        if let Some((before, size_before)) = measured {
            for between in before + 1..index {
                let share = (between - before) as f32 / (index - before) as f32;
                sizes.push((between, size_before + share * (size - size_before)));
            }
        }
        sizes.push((index, size));
        measured = Some((index, size));
    }
    sizes
}

/// The mean of the gaps on those sides that have a neighbour.
fn gap_at(task: Task, marks: &Marks, point: Point, position: Vec3) -> f32 {
    let across = task
        .field
        .direction(point.place, !task.crosswise, Vec3::ZERO);
    let along = task.sheet.face(point.place.face).normal.cross(across);
    let from = Mark {
        position,
        face: point.place.face,
    };
    let mut sides = [None::<f32>; 2];
    marks.any_near(task.sheet, from, REACH * task.spacing, |offset| {
        let aside = offset.dot(across) / task.spacing;
        let ahead = offset.dot(along) / task.spacing;
        if ahead.abs() < MARK_STEP && aside.abs() > NEAREST {
            let side = &mut sides[usize::from(aside > 0.0)];
            *side = Some(aside.abs().min(side.unwrap_or(REACH)));
        }
        false
    });
    match sides {
        [Some(left), Some(right)] => 0.5 * (left + right),
        [Some(only), None] | [None, Some(only)] => 0.5 * (only + 1.0),
        [None, None] => 1.0,
    }
}
