//! Follows the borders between the labels of a lattice.
//!
//! A border passes from cell to cell, through the edges whose ends differ. It ends in a cell where
//! three or four borders meet, or else is a loop. Each is simplified once, for both of its sides.

use glam::{DVec2, DVec3};

use super::simplify::simplified;
use crate::regions::Labels;

pub(super) struct Border {
    pub points: Vec<DVec2>,
    /// The cells at its ends, which are the same for a loop.
    pub ends: [usize; 2],
    /// The label on the side that `perp` of its course points to, and the other one.
    pub sides: [u32; 2],
}

/// A way out of a cell. A cell is known by its top left point.
#[derive(Clone, Copy)]
struct Exit {
    crossing: usize,
    next_cell: usize,
    sides: [u32; 2],
}

fn exits(labels: &Labels, cell: usize) -> Vec<Exit> {
    let columns = labels.counts.x as usize;
    let [top_left, top_right] = [cell, cell + 1];
    let [bottom_left, bottom_right] = [cell + columns, cell + columns + 1];
    let ways = [
        (2 * top_right + 1, cell + 1, [bottom_right, top_right]),
        (2 * bottom_left, cell + columns, [bottom_left, bottom_right]),
        (
            2 * top_left + 1,
            cell.wrapping_sub(1),
            [top_left, bottom_left],
        ),
        (
            2 * top_left,
            cell.wrapping_sub(columns),
            [top_right, top_left],
        ),
    ];
    let mut exits = Vec::new();
    for (edge, next_cell, points) in ways {
        if let Ok(crossing) = labels.crossings.binary_search_by_key(&edge, |it| it.edge) {
            exits.push(Exit {
                crossing,
                next_cell,
                sides: points.map(|point| labels.labels[point]),
            });
        }
    }
    exits
}

fn junction(labels: &Labels, exits: &[Exit]) -> Option<DVec2> {
    let places = exits.iter().map(|it| labels.crossings[it.crossing].place);
    (exits.len() > 2).then(|| places.sum::<DVec2>() / exits.len() as f64)
}

pub(super) fn borders(labels: &Labels, tolerance: f64) -> Vec<Border> {
    let mut is_used = vec![false; labels.crossings.len()];
    let mut borders = Vec::new();
    // What is left after the junctions is loops. A junction has a crossing on its top or left.
    for wants_junction in [true, false] {
        for crossing in &labels.crossings {
            let cell = crossing.edge / 2;
            let exits = exits(labels, cell);
            if wants_junction && exits.len() <= 2 {
                continue;
            }
            for &exit in &exits {
                if !is_used[exit.crossing] {
                    let mut border = follow(labels, cell, exit, &mut is_used);
                    let shape: Vec<DVec3> = border.points.iter().map(|it| it.extend(0.0)).collect();
                    let kept = simplified(&shape, tolerance).into_iter();
                    border.points = kept.map(|index| border.points[index]).collect();
                    borders.push(border);
                }
            }
        }
    }
    borders
}

fn follow(labels: &Labels, start: usize, first: Exit, is_used: &mut [bool]) -> Border {
    let mut points = Vec::from_iter(junction(labels, &exits(labels, start)));
    let mut exit = first;
    loop {
        is_used[exit.crossing] = true;
        points.push(labels.crossings[exit.crossing].place);
        let onward = exits(labels, exit.next_cell);
        let end = junction(labels, &onward);
        match onward.iter().find(|it| !is_used[it.crossing]) {
            Some(&next) if end.is_none() => exit = next,
            _ => {
                points.push(end.unwrap_or(points[0]));
                return Border {
                    points,
                    ends: [start, exit.next_cell],
                    sides: first.sides,
                };
            }
        }
    }
}
