//! What the compact layout holds for small models.

use crate::support::*;

const EDGES: &str = "--lines contour,crease,boundary --caps mcguire-hughes";

/// The most bytes that lines take during an orbit.
fn peak_bytes(bench: &mut Bench, description: &str, flags: &str) -> u64 {
    bench.set(shape(description));
    let camera = Camera::framing(&bench.mesh, SIZE);
    let mut peak = 0;
    for azimuth in [0.0, 50.0, 100.0, 150.0] {
        bench.seen(&camera.orbited_to([azimuth, 20.0]), flags);
        peak = bench.frame().line_bytes.max(peak);
    }
    assert!(peak > 0, "{description} {flags}");
    peak
}

#[test]
fn the_compact_layout_holds_less_than_the_shader_where_few_edges_are_drawn() {
    let mut bench = Bench::new("shape:cube");
    for description in ["ico-sphere", "uv-sphere", "torus"] {
        let compact = peak_bytes(&mut bench, description, EDGES);
        let shader = peak_bytes(
            &mut bench,
            description,
            &format!("{EDGES} --backend shader"),
        );
        assert!(
            compact < shader,
            "{description}: {compact} against {shader}"
        );
    }
}

/// Most of these edges are creases, so compaction saves nothing. But no buffer has a large floor.
#[test]
fn the_compact_layout_of_a_tiny_model_is_in_proportion_to_its_edges() {
    const MOST_BYTES_AN_EDGE: u64 = 1024;
    let mut bench = Bench::new("shape:cube");
    for description in ["cube", "cone", "cylinder"] {
        let compact = peak_bytes(&mut bench, description, EDGES);
        let (edges, _) = bench.mesh.possible_edges_and_caps();
        assert!(
            compact < MOST_BYTES_AN_EDGE * edges,
            "{description}: {compact}"
        );
    }
}
