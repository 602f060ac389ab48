//! The capping strategies, against each other and against the ideal stroke.

use crate::support::*;

const SHADER: &str = "--backend shader";
const SLOTS: &str = "--layout slots";
const DUPLICATED: &str = "--layout duplicated";

#[test]
fn a_strategy_draws_the_same_in_every_back_end_and_layout() {
    // Each strategy, the edge shapes that it goes with, and the other methods that have it.
    let strategies: [(&str, &[&str], &[&str]); 5] = [
        (
            "mcguire-hughes",
            &["quad", "half-quad"],
            &[SHADER, SLOTS, DUPLICATED],
        ),
        ("adjacency", &["quad", "half-quad"], &[SHADER, SLOTS]),
        ("ring", &["quad", "half-quad"], &[SLOTS]),
        (
            "none",
            &["quad", "half-quad", "line"],
            &[SHADER, SLOTS, DUPLICATED],
        ),
        ("round", &["quad"], &[SLOTS]),
    ];
    let mut bench = Bench::new("shape:cube");
    for name in ["cone:7", "knot:6", "mushroom"] {
        bench.set(shape(name));
        for (caps, edge_shapes, methods) in strategies {
            for &edge_shape in edge_shapes {
                let flags = format!(
                    "--lines contour,crease,boundary --width 9 \
                     --caps {caps} --edge-shape {edge_shape}"
                );
                let expected = bench.framed(&flags);
                // Rounding moves whole pixels of a line that has no anti-aliasing.
                let share = if edge_shape == "line" { 0.004 } else { 0.001 };
                for method in methods {
                    let flags = format!("{flags} {method}");
                    let found = bench.framed(&flags);
                    assert_alike(&expected, &found, share, &format!("{name} {flags}"));
                }
            }
        }
    }
}

#[test]
fn combinations_without_meaning_are_refused_with_the_reason() {
    for (flags, reason) in [
        ("--edge-shape line --caps adjacency", "no gaps"),
        ("--edge-shape line --caps mcguire-hughes", "no gaps"),
        ("--edge-shape line --caps ring", "no gaps"),
        ("--edge-shape line --caps round", "no gaps"),
        ("--edge-shape half-quad --caps round", "would cover"),
        ("--backend shader --caps ring", "need --backend opencl"),
        ("--backend shader --layout slots", "no out-buffers"),
        ("--backend shader --shading mean", "no curvature"),
        ("--layout slots --lines suggestive", "edges only"),
        ("--layout duplicated --caps adjacency", "neighbours"),
    ] {
        match style(flags).check() {
            Err(Error::Settings(text)) => assert!(text.contains(reason), "{flags}: {text}"),
            other => panic!("{flags}: {other:?}"),
        }
    }
}

#[test]
fn awkward_joints_have_no_spikes_or_holes() {
    let joints = [
        ("hairpin", vec![DVec3::X, DVec3::new(1.0, 1e-4, 0.3)]),
        ("folded back", vec![DVec3::X, DVec3::new(0.5, 0.0, 0.3)]),
        ("collinear", vec![DVec3::X, DVec3::NEG_X]),
        ("right angle", vec![DVec3::X, DVec3::Y]),
        ("end-on", vec![DVec3::X, DVec3::Z]),
        ("three", narrow_fan(3)),
        ("crowd", narrow_fan(40)),
    ];
    let camera = ortho([0.0, 0.0, 5.0]);
    let mut bench = Bench::new("shape:cube");
    for (name, spokes) in joints {
        bench.set(joint_of(&spokes));
        for caps in ["adjacency", "adjacency --layout slots", "ring", "round"] {
            let picture = bench.seen(&camera, &format!("--lines marked --width 30 --caps {caps}"));
            assert_joint_is_clean(&picture, &spokes, &format!("{name}, {caps}"));
        }
    }
}

/// Spokes that share half a radian.
fn narrow_fan(count: u32) -> Vec<DVec3> {
    let angles = (0..count).map(|spoke| 0.5 * f64::from(spoke) / f64::from(count));
    angles
        .map(|angle| DVec2::from_angle(angle).extend(0.0))
        .collect()
}

/// Lines from the origin to each of `spokes`, and a triangle out of their way.
fn joint_of(spokes: &[DVec3]) -> Mesh {
    let mut obj = String::from("v -2 -2 -1\nv 2 -2 -1\nv 0 -1.9 -1\nf 1 2 3\nv 0 0 0\n");
    for (vertex, DVec3 { x, y, z }) in (5..).zip(spokes) {
        obj += &format!("v {x} {y} {z}\nl 4 {vertex}\n");
    }
    load(obj, "joint.obj")
}

/// For a joint in the middle of the picture, of lines 30 pixels wide.
fn assert_joint_is_clean(picture: &Picture, spokes: &[DVec3], what: &str) {
    // Half the width, and what anti-aliasing adds.
    const INKED_UP_TO: f64 = 15.75;
    // A cap of two triangles cuts the corner of the disc, by 1 - cos 45 degrees at most.
    const SOLID_UP_TO: f64 = 9.8;

    for column in 160..240 {
        for row in 110..190 {
            let x = f64::from(column) + 0.5;
            let y = f64::from(row) + 0.5;
            let [shade, ..] = pixel(picture, [x, y]);
            let offset = DVec2::new(x - 200.0, 150.0 - y);
            let is_near = |spoke: &DVec3| {
                let along = spoke.truncate().normalize_or_zero();
                offset.distance(along * offset.dot(along).max(0.0)) < INKED_UP_TO
            };
            if !spokes.iter().any(is_near) {
                assert_eq!(shade, 255, "{what}: a spike at {offset}");
            }
            if offset.length() <= SOLID_UP_TO {
                assert_eq!(shade, 0, "{what}: a hole at {offset}");
            }
        }
    }
}

#[test]
fn half_quads_lie_outside_the_surface_and_their_caps_close_the_gaps() {
    let mut bench = Bench::new("shape:ico-sphere:1");
    let camera = ortho([1.0, 2.0, 5.0]);
    let mut draw = |flags| bench.seen(&camera, &format!("--lines contour --width 24 {flags}"));
    let whole = draw("");
    let half = draw("--edge-shape half-quad");
    let bare = draw("--edge-shape half-quad --caps none");
    let surface = draw("--lines none --surface black");

    let mut outer_half = places_where(&whole, |[red, ..]| red == 0);
    outer_half.retain(|place| pixel(&surface, place.map(f64::from))[0] == 255);
    assert!(outer_half.len() > 1000);
    for place in outer_half {
        let [shade, ..] = pixel(&half, place.map(f64::from));
        assert!(shade < 128, "a gap at {place:?}");
    }
    let share = ink(&half) / ink(&whole);
    assert!((0.5..0.56).contains(&share), "{share}");
    assert!(ink(&half) > ink(&bare) + 300.0);
}

#[test]
fn a_cone_of_many_sides_takes_linear_memory_and_slots_refuses_it() {
    const EDGES: u64 = 200_000;
    let mut bench = Bench::new("shape:cone:100000");
    for flags in ["", "--caps ring", "--crease-angle 0"] {
        assert!(ink(&bench.framed(flags)) > 1000.0);
        let bytes = bench.frame().line_bytes;
        assert!((1..600 * EDGES).contains(&bytes), "{flags}: {bytes}");
    }
    let camera = Camera::framing(&bench.mesh, SIZE);
    let refusal = bench.render(&camera, &style(SLOTS), SIZE).unwrap_err();
    let message = refusal.to_string();
    assert!(message.contains("5000250000 possible caps"), "{message}");
    assert!(message.contains("compact"), "{message}");
}
