//! The capping strategies, against each other and against the ideal stroke.

use crate::support::*;

const EDGES: &str = "--lines contour,crease,boundary --width 9";

#[test]
fn the_papers_memory_table_follows_from_the_topology() {
    let table = Shell::new().json(
        "bench memory shape:cone shape:uv-sphere shape:ico-sphere --json --frames 1 --size 64x64",
    );
    let expected = [
        [64, 592, 184320, 106496, 381952],
        [2016, 6944, 5806080, 3354624, 5289984],
        [1920, 9570, 5529600, 3194880, 6741120],
    ];
    assert_eq!(table["rows"].as_array().unwrap().len(), 3);
    for (row, expected) in table["rows"].as_array().unwrap().iter().zip(expected) {
        let columns = [
            "edges",
            "caps",
            "bits_shader",
            "bits_mcguire_hughes",
            "bits_adjacency",
        ];
        assert_eq!(
            columns.map(|column| row[column].as_u64().unwrap()),
            expected
        );
        assert_eq!(row["bytes_shader"], expected[0] * 4 * 76);
        assert!(row["bytes_slots_adjacency"].as_u64().unwrap() >= expected[4] / 8);
    }
}

#[test]
fn a_strategy_draws_the_same_in_every_back_end_and_layout() {
    let mut bench = Bench::new("shape:cube");
    let methods: [(&str, &[&str]); 5] = [
        (
            "mcguire-hughes",
            &["--backend shader", "--layout slots", "--layout duplicated"],
        ),
        ("adjacency", &["--backend shader", "--layout slots"]),
        ("ring", &["--layout slots"]),
        (
            "none",
            &["--backend shader", "--layout slots", "--layout duplicated"],
        ),
        ("round", &["--layout slots"]),
    ];
    for shape in ["shape:cone:7", "shape:knot:6", "shape:mushroom"] {
        bench.load(shape);
        for ((caps, others), form) in methods
            .into_iter()
            .flat_map(|method| ["quad", "half-quad", "line"].map(|form| (method, form)))
        {
            let flags = format!("{EDGES} --caps {caps} --edge-shape {form}");
            if style(&flags).check().is_ok() {
                let expected = bench.framed(&flags);
                // Rounding moves whole pixels of a line that has no anti-aliasing.
                let share = if form == "line" { 0.004 } else { 0.001 };
                for other in others {
                    assert_alike(
                        &expected,
                        &bench.framed(&format!("{flags} {other}")),
                        share,
                        &format!("{shape} {flags} {other}"),
                    );
                }
            }
        }
    }
}

#[test]
fn each_strategy_fills_more_of_the_ideal_stroke_and_none_spills() {
    let table =
        Shell::new().json("bench caps shape:knot:5 --json --frames 3 --size 400x300 --width 14");
    let figure = |caps: &str, column: &str| {
        table["rows"]
            .as_array()
            .unwrap()
            .iter()
            .find(|row| row["caps"] == caps)
            .unwrap()[column]
            .as_f64()
            .unwrap()
    };
    let missed =
        ["none", "mcguire-hughes", "adjacency", "round"].map(|caps| figure(caps, "missed_percent"));
    assert!(
        missed.is_sorted_by(|a, b| a > b) && missed[3] < 0.05,
        "{missed:?}"
    );
    assert!(figure("ring", "missed_percent") < missed[1]);
    assert!(
        ["none", "mcguire-hughes", "adjacency", "ring", "round"]
            .iter()
            .all(|caps| figure(caps, "spilt_percent") < 0.05)
    );
}

#[test]
fn awkward_joints_have_no_spikes_or_holes() {
    let star = |count: u32| {
        (0..count)
            .map(|i| DVec2::from_angle(0.5 * f64::from(i) / f64::from(count)).extend(0.0))
            .collect()
    };
    let joints: [(&str, Vec<DVec3>); 7] = [
        ("hairpin", vec![DVec3::X, DVec3::new(1.0, 1e-4, 0.3)]),
        ("folded back", vec![DVec3::X, DVec3::new(0.5, 0.0, 0.3)]),
        ("collinear", vec![DVec3::X, DVec3::NEG_X]),
        ("right angle", vec![DVec3::X, DVec3::Y]),
        ("end-on", vec![DVec3::X, DVec3::Z]),
        ("three", star(3)),
        ("crowd", star(40)),
    ];
    let (shell, camera) = (Shell::new(), ortho([0.0, 0.0, 5.0]));
    let mut bench = Bench::new("shape:cube");
    for (name, spokes) in joints {
        let lines: String = (5..)
            .zip(&spokes)
            .map(|(at, end)| format!("v {} {} {}\nl 4 {at}\n", end.x, end.y, end.z))
            .collect();
        shell.write(
            "joint.obj",
            format!("v -2 -2 -1\nv 2 -2 -1\nv 0 -1.9 -1\nf 1 2 3\nv 0 0 0\n{lines}"),
        );
        bench.load(shell.path("joint.obj"));
        for method in [
            "--caps adjacency",
            "--caps adjacency --layout slots",
            "--caps ring",
            "--caps round",
        ] {
            let picture = bench.seen(&camera, &format!("--lines marked --width 30 {method}"));
            for (x, y) in (160..240)
                .flat_map(|x| (110..190).map(move |y| (f64::from(x) + 0.5, f64::from(y) + 0.5)))
            {
                let offset = DVec2::new(x - 200.0, 150.0 - y);
                let from_spoke = |end: &DVec3| {
                    let along = end.truncate().normalize_or_zero();
                    offset.distance(along * offset.dot(along).max(0.0))
                };
                let (distance, shade) = (
                    spokes.iter().map(from_spoke).fold(f64::MAX, f64::min),
                    pixel(&picture, [x, y])[0],
                );
                assert!(
                    distance < 15.75 || shade == 255,
                    "{name}, {method}: a spike at {offset}"
                );
                // A cap of two triangles cuts the corner of the disc, by 1 - cos 45 degrees at most.
                assert!(
                    offset.length() > 9.8 || shade == 0,
                    "{name}, {method}: a hole at {offset}"
                );
            }
        }
    }
}

#[test]
fn half_quads_lie_outside_the_surface_and_their_caps_close_the_gaps() {
    let (mut bench, camera) = (Bench::new("shape:ico-sphere:1"), ortho([1.0, 2.0, 5.0]));
    let mut draw =
        |flags: &str| bench.seen(&camera, &format!("--lines contour --width 24 {flags}"));
    let (whole, half, bare) = (
        draw(""),
        draw("--edge-shape half-quad"),
        draw("--edge-shape half-quad --caps none"),
    );
    let surface = draw("--lines none --surface black");
    for ((whole, half), surface) in whole
        .pixels()
        .iter()
        .zip(half.pixels())
        .zip(surface.pixels())
    {
        assert!(surface[0] != 255 || whole[0] > 0 || half[0] < 128);
    }
    assert!((0.5..0.56).contains(&(ink(&half) / ink(&whole))) && ink(&half) > ink(&bare) + 300.0);
}

#[test]
fn a_cone_of_many_sides_takes_linear_memory_and_slots_refuses_it() {
    let mut bench = Bench::new("shape:cone:100000");
    for flags in ["", "--caps ring", "--crease-angle 0"] {
        assert!(ink(&bench.framed(flags)) > 1000.0);
        assert!(
            bench.frame().line_bytes < 600 * 200_000,
            "{flags}: {}",
            bench.frame().line_bytes
        );
    }
    let camera = Camera::framing(&bench.mesh, SIZE);
    let refusal = bench
        .render(&camera, &style("--layout slots"), SIZE)
        .unwrap_err()
        .to_string();
    assert!(
        refusal.contains("5000250000 possible caps") && refusal.contains("compact"),
        "{refusal}"
    );
}

#[test]
fn combinations_without_meaning_are_refused_with_the_reason() {
    for (flags, reason) in [
        ("--edge-shape line --caps round", "no gaps"),
        ("--edge-shape half-quad --caps round", "would cover"),
        ("--backend shader --caps ring", "need --backend opencl"),
        ("--backend shader --layout slots", "no out-buffers"),
        ("--backend shader --shading mean", "no curvature"),
        ("--layout slots --lines suggestive", "edges only"),
        ("--layout duplicated --caps adjacency", "neighbours"),
    ] {
        assert!(
            matches!(style(flags).check(), Err(Error::Settings(text)) if text.contains(reason)),
            "{flags}"
        );
    }
}

#[test]
fn the_comparison_sheet_shows_caps_and_gaps() {
    let shell = Shell::new();
    shell.run("compare shape:cone:5 --size 200x200 -o sheet.png");
    let sheet = read_png(shell.path("sheet.png"));
    let count = |column: usize, wanted: fn(&[u8; 4]) -> bool| {
        let width = sheet.size()[0] as usize;
        sheet
            .pixels()
            .chunks(width)
            .flat_map(|row| &row[column * width / 5..(column + 1) * width / 5])
            .filter(|it| wanted(it))
            .count()
    };
    let caps = [0, 2, 4].map(|column| count(column, |pixel| pixel[0] > 200 && pixel[2] < 60));
    let gaps = [0, 2, 4].map(|column| count(column, |pixel| pixel[0] < 60 && pixel[2] > 200));
    assert!(
        caps[0] == 0 && caps[1] > 100 && gaps[0] > 2 * gaps[1] && gaps[2] == 0,
        "{caps:?} {gaps:?}"
    );
}
