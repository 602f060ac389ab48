//! What makes strokes clean.

use glam::DVec2;
use inkcap::{Chain, Picture};

use super::measures::steps;

/// In pixels.
pub fn chain_length(chains: &[Chain]) -> f64 {
    steps(chains)
        .map(|[from, to]| DVec2::from(from.pixel).distance(to.pixel.into()))
        .sum()
}

/// The chains that are shorter than so many pixels.
pub fn count_shorter(chains: &[Chain], pixels: f64) -> usize {
    let lengths = chains.chunks(1).map(chain_length);
    lengths.filter(|&length| length < pixels).count()
}

/// How many pixels of `solid` a flood from the corner of `lines` reaches, which only ink stops.
/// `solid` shows the model black, and only its pixels that lie `margin` inside it count.
pub fn leaked_pixels(lines: &Picture, solid: &Picture, margin: usize) -> usize {
    let [width, height] = lines.size().map(|side| side as usize);
    let is_paper = |picture: &Picture, at: usize| picture.pixels()[at][0] > 200;
    let mut is_flooded = vec![false; width * height];
    let mut waiting = vec![0];
    while let Some(at) = waiting.pop() {
        if is_flooded[at] || !is_paper(lines, at) {
            continue;
        }
        is_flooded[at] = true;
        let column = at % width;
        waiting.extend((column > 0).then(|| at - 1));
        waiting.extend((column + 1 < width).then(|| at + 1));
        waiting.extend(at.checked_sub(width));
        waiting.extend(Some(at + width).filter(|&below| below < width * height));
    }
    let is_deep_inside = |at: usize| {
        let first = at - margin * (width + 1);
        let mut square = (0..=2 * margin)
            .flat_map(|row| (0..=2 * margin).map(move |column| first + row * width + column));
        square.all(|near| !is_paper(solid, near))
    };
    let border = margin * (width + 1);
    (border..width * height - border)
        .filter(|&at| is_flooded[at] && is_deep_inside(at))
        .count()
}
