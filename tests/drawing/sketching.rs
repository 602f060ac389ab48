//! Overshoot, wander and further passes.

use crate::support::*;

fn farthest_from(lines: &[Chain], strokes: &[Chain]) -> f64 {
    let points = strokes.iter().flat_map(|chain| &chain.points);
    largest(points.map(|point| distance_to_chains(lines, point.pixel.into())))
}

#[test]
fn strokes_stray_by_what_is_asked_and_as_the_seed_says() {
    let mut bench = Bench::new("shape:cube");
    let camera = Camera::framing(&bench.mesh, SIZE);
    let mut strokes = |flags: &str| bench.strokes(&camera, flags, SIZE);
    let plain = strokes("");

    let overshot = strokes("--overshoot 10");
    assert_eq!(overshot.len(), 9, "a stroke for each edge in sight");
    assert!((3.0..=10.0).contains(&farthest_from(&plain, &overshot)));
    assert!(farthest_from(&overshot, &plain) < 0.1);

    let wandering = strokes("--wander 4");
    assert!((1.0..=4.0 * 2.0_f64.sqrt()).contains(&farthest_from(&plain, &wandering)));
    assert_eq!(strokes("--wander 4 --seed 0"), wandering);
    assert!(farthest_from(&wandering, &strokes("--wander 4 --seed 1")) > 1.0);

    let twice = strokes("--wander 4 --passes 2");
    assert_eq!(twice[..wandering.len()], wandering);
    assert_near(
        chain_length(&twice) / chain_length(&plain),
        2.0,
        0.1,
        "length",
    );
    assert!(farthest_from(&wandering, &twice) > 1.0);
}
