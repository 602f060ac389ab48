//! Hatching: its tone, its directions, its spacing, and that it stays on the surface.

use crate::support::*;

const SPACING: f64 = 5.0;
const HATCHED: &str = "--shading hatching --lines none";
const SQUARE: [u32; 2] = [500, 500];

/// The darkness of each pixel, averaged over a square three spacings wide.
fn blurred(picture: &Picture, [x, y]: [u32; 2]) -> f64 {
    let reach = (1.5 * SPACING) as u32;
    let mut darkness = Vec::new();
    for row in y - reach..=y + reach {
        for column in x - reach..=x + reach {
            let [_, green, ..] = pixel(picture, [column.into(), row.into()]);
            darkness.push(1.0 - f64::from(green) / 255.0);
        }
    }
    darkness.iter().sum::<f64>() / darkness.len() as f64
}

fn correlation(pairs: &[DVec2]) -> f64 {
    let mean = pairs.iter().sum::<DVec2>() / pairs.len() as f64;
    let offsets = pairs.iter().map(|pair| *pair - mean);
    let squares: DVec2 = offsets.clone().map(|offset| offset * offset).sum();
    offsets.map(DVec2::element_product).sum::<f64>() / squares.element_product().sqrt()
}

fn middle_and_course([a, b]: [ChainPoint; 2]) -> (DVec3, DVec3) {
    let [a, b] = [a, b].map(|point| DVec3::from(point.position));
    (a.midpoint(b), (b - a).normalize())
}

fn distance_in_model(chains: &[Chain], point: DVec3) -> f64 {
    let distance = |ends: [ChainPoint; 2]| {
        let [a, b] = ends.map(|end| DVec3::from(end.position));
        let share = ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0);
        point.distance(a.lerp(b, share))
    };
    steps(chains).map(distance).fold(f64::MAX, f64::min)
}

#[test]
fn ink_follows_darkness_in_long_strokes() {
    let mut bench = Bench::new("shape:cube");
    for name in ["ico-sphere:4", "torus"] {
        bench.set(shape(name));
        let camera = Camera::framing(&bench.mesh, SQUARE);
        let hatched = bench.drawn(&camera, HATCHED, SQUARE);
        let lit = bench.drawn(
            &camera,
            "--shading lambert --surface white --lines none",
            SQUARE,
        );
        let solid = bench.drawn(&camera, "--surface black --lines none", SQUARE);
        let mut places = places_where(&solid, |[_, green, ..]| green == 0);
        places.retain(|&[x, y]| x % 5 == 0 && y % 5 == 0 && blurred(&solid, [x, y]) == 1.0);
        let tones = |&place: &[u32; 2]| DVec2::new(blurred(&hatched, place), blurred(&lit, place));
        let pairs: Vec<DVec2> = places.iter().map(tones).collect();
        let chains = bench.strokes(&camera, HATCHED, SQUARE);
        let median = quantile(chains.chunks(1).map(chain_length), 0.5) / SPACING;
        println!(
            "{name}: correlation {:.3}, median {median:.1}",
            correlation(&pairs)
        );
        assert!(correlation(&pairs) >= 0.9, "{name}");
        assert!(median >= 8.0, "{name}");
        assert!(
            pairs.iter().any(|pair| pair.x == 0.0),
            "{name} has no highlight"
        );
    }
}

#[test]
fn strokes_on_a_torus_follow_both_principal_directions() {
    let mut bench = Bench::new("shape:torus");
    let chains = bench.strokes(&Camera::framing(&bench.mesh, SQUARE), HATCHED, SQUARE);
    let off_parallel = |step| {
        let (middle, course) = middle_and_course(step);
        let parallel = DVec3::Y.cross(middle).normalize();
        course.dot(parallel).abs().min(1.0).acos().to_degrees()
    };
    let angles: Vec<f64> = steps(&chains).map(off_parallel).collect();
    let worst = largest(angles.iter().map(|angle| angle.min(90.0 - angle)));
    println!("at most {worst:.1} degrees off");
    assert!(worst < 10.0);
    assert!(angles.iter().any(|&it| it < 10.0) && angles.iter().any(|&it| it > 80.0));
}

#[test]
fn a_cylinder_gets_rings_and_rulings_and_its_flat_end_straight_lines() {
    let mut bench = Bench::new("shape:cylinder");
    let camera = Camera::framing(&bench.mesh, SQUARE);
    let (_, [_, top, _]) = bench.mesh.bounds();
    let chains = bench.strokes(&camera, &format!("{HATCHED} --light 80,-30"), SQUARE);
    let is_on_top = |chain: &Chain| chain.points.iter().all(|it| it.position[1] > top - 1e-5);
    let (on_top, on_wall): (Vec<_>, Vec<_>) = chains.into_iter().partition(is_on_top);
    assert!(on_top.len() > 20 && on_wall.len() > 20);
    for step in steps(&on_wall) {
        let rise = middle_and_course(step).1.y.abs();
        assert!(!(0.02..0.999).contains(&rise), "{step:?}");
    }
    let first = steps(&on_top).next().map(middle_and_course).unwrap().1;
    for step in steps(&on_top) {
        let cosine = middle_and_course(step).1.dot(first).abs();
        assert!(!(0.02..0.999).contains(&cosine), "{step:?}");
    }
}

#[test]
fn spacing_and_tone_hold_at_any_zoom() {
    let mut bench = Bench::new("shape:cube");
    // One family of strokes, on a face that fills the picture.
    let flags = format!("{HATCHED} --light 58,0");
    let mut coverages = Vec::new();
    for (fov, spacing) in [(9.0, 5.0), (3.7, 8.0), (0.06, 6.0)] {
        let mut camera = ortho([0.0, 0.0, 5.0]);
        camera.fov = fov;
        let flags = format!(
            "{flags} --hatch-spacing {spacing} --width {}",
            0.4 * spacing
        );
        let area = f64::from(SIZE[0] * SIZE[1]);
        let found = area / chain_length(&bench.strokes(&camera, &flags, SIZE));
        assert!((0.66..1.5).contains(&(found / spacing)), "{found} at {fov}");
        coverages.push(ink(&bench.drawn(&camera, &flags, SIZE)) / area);
    }
    for coverage in &coverages {
        assert_near(*coverage, coverages[0], 0.15 * coverages[0], "coverage");
    }
}

#[test]
fn strokes_stay_on_the_surface_and_a_view_does_not_depend_on_those_before() {
    let mut bench = Bench::new("shape:ellipsoid");
    let flags = format!("{HATCHED} --light-frame model --light 80,0");
    let first = Camera::framing(&bench.mesh, SIZE);
    let alone = bench.drawn(&first, &flags, SIZE);
    let before = bench.strokes(&first, &flags, SIZE);
    let [azimuth, elevation] = first.angles();
    let mut turned = first.orbited_to([azimuth + 4.0, elevation]);
    turned.fov *= 0.97;
    let after = bench.strokes(&turned, &flags, SIZE);
    let pixel = diagonal(&bench.mesh) / f64::from(SIZE[1]);
    let moves = steps(&before).map(|step| distance_in_model(&after, middle_and_course(step).0));
    assert!(quantile(moves.step_by(5), 0.85) < 0.5 * pixel);

    turned.fov *= 0.05;
    let close = bench.drawn(&turned, &flags, SIZE);
    assert!(bench.drawn(&first, &flags, SIZE) == alone);
    bench.load("shape:ellipsoid");
    assert!(ink(&close) > 100.0 && bench.drawn(&turned, &flags, SIZE) == close);
}

#[test]
fn nothing_is_hatched_through_what_lies_in_front() {
    let wall = Model::block([-2.0, -2.0, -1.2], [2.0, 2.0, -1.0]);
    let mut bench = Bench::of(wall.and(Model::block([-1.0; 3], [1.0; 3])).load());
    let mut camera = ortho([0.0, 0.0, 9.0]);
    camera.fov = 30.0;
    let chains = bench.strokes(&camera, &format!("{HATCHED} --light 80,0"), SIZE);
    let points = chains.iter().flat_map(|chain| &chain.points);
    let on_wall = points.map(|it| it.position).filter(|[.., z]| *z < 0.99);
    let reaches: Vec<f64> = on_wall.map(|[x, y, _]| x.abs().max(y.abs())).collect();
    assert!(reaches.iter().all(|&reach| reach > 0.999));
    assert!(reaches.iter().filter(|&&reach| reach < 1.01).count() > 100);
}

#[test]
fn what_a_section_cuts_away_has_no_strokes_and_casts_no_shadow() {
    let mut bench = Bench::new("shape:ico-sphere:3");
    let camera = Camera::new([2.0, 8.0, 3.0], [0.0; 3]);
    let flags = "--shading hatching --lines shadow --ground on --light-frame model --light 0,89";
    let chains = bench.strokes(&camera, &format!("{flags} --section x=0"), SIZE);
    for kind in [LineKind::Hatching, LineKind::Shadow] {
        let of_kind = chains.iter().filter(|chain| chain.kind == kind);
        let rightmost = of_kind
            .flat_map(|chain| &chain.points)
            .map(|it| it.position[0]);
        assert_near(rightmost.fold(f64::MIN, f64::max), 0.0, 0.06, "the cut");
    }
}

#[test]
fn svg_shows_the_hatching_of_the_picture() {
    let shell = Shell::new();
    let line = "shape:torus:48 --style engraving --background white --hatch-spacing 2mm \
        --width 3 --size 400x300";
    assert!(shell.svg(line).contains(r#"id="hatching""#));
    assert!(overlap(&shell.render(line), &shell.rasterised_svg(line)) > 0.98);
    for (flags, words) in [
        ("--hatch-spacing 0", "hatch-spacing is 0"),
        ("--hatch-spacing wide", "1.2mm"),
        ("--shading hatching --layout slots", "no hatching"),
    ] {
        shell.refuses(&format!("render shape:cube {flags} -o a.png"), 2, words);
    }
}
