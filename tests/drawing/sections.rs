//! Sections and exploded views, as a user sees them.

mod cuts;
mod explosions;

use std::f64::consts::FRAC_1_SQRT_2;

use crate::support::*;

const SHEET: [u32; 2] = [480, 360];
const WHITE: [u8; 4] = [255; 4];
const RED: [u8; 4] = [255, 0, 0, 255];

/// An orthographic camera that looks along -z at the middle of `mesh`.
fn front_of(mesh: &Mesh) -> Camera {
    let mut camera = Camera::framing(mesh, SHEET).orbited_to([0.0, 0.0]);
    camera.ortho = true;
    camera.fitted(mesh.positions(), SHEET)
}

fn of_kind(chains: &[Chain], kind: LineKind) -> Vec<Chain> {
    let matching = chains.iter().filter(|chain| chain.kind == kind);
    matching.cloned().collect()
}

fn points(chains: &[Chain]) -> impl Iterator<Item = DVec3> {
    let points = chains.iter().flat_map(|chain| &chain.points);
    points.map(|point| point.position.into())
}

fn ball(radius: f64) -> Model {
    Model::of(&shape("uv-sphere:64")).moved(|point| radius * point)
}

/// A mesh with an object for each name.
fn assembly(objects: &[(&str, Model)]) -> Mesh {
    let mut text = String::new();
    let mut first = 1;
    for (name, model) in objects {
        text += &format!("o {name}\n");
        for DVec3 { x, y, z } in &model.points {
            text += &format!("v {x} {y} {z}\n");
        }
        for face in &model.faces {
            let corners: Vec<_> = face.iter().map(|it| (first + it).to_string()).collect();
            text += &format!("f {}\n", corners.join(" "));
        }
        first += model.points.len();
    }
    load(text, "assembly.obj")
}

/// A block 40 long. A slot runs up through it from x = 26 to 34, and another from x = 6 to 14 lies
/// behind the plane z = 20.
fn slotted_block() -> Mesh {
    let across = [0.0, 6.0, 14.0, 26.0, 34.0, 40.0];
    let deep = [0.0, 4.0, 12.0, 16.0, 24.0, 30.0];
    let is_solid = |column: usize, row: usize| {
        column < 5 && row < 5 && ![[1, 1], [3, 3]].contains(&[column, row])
    };
    let mut block = Model::default();
    for column in 0..5 {
        for row in (0..5).filter(|&row| is_solid(column, row)) {
            let low = [across[column], 0.0, deep[row]];
            let mut cell = Model::block(low, [across[column + 1], 20.0, deep[row + 1]]);
            // In the order of the cell's faces.
            let mut is_inner = [
                is_solid(column, row.wrapping_sub(1)),
                is_solid(column, row + 1),
                false,
                false,
                is_solid(column.wrapping_sub(1), row),
                is_solid(column + 1, row),
            ]
            .into_iter();
            cell.faces.retain(|_| is_inner.next() == Some(false));
            block = block.and(cell);
        }
    }
    block.load()
}

#[test]
fn a_hollow_ball_is_two_circles_with_hatching_between() {
    let mut bench = Bench::of(ball(10.0).and(ball(7.0).reversed()).load());
    let camera = front_of(&bench.mesh);
    for fair in ["on", "off"] {
        let chains = bench.strokes(&camera, &format!("--section z=-4 --fair {fair}"), SHEET);
        let radius = |point: DVec3| point.truncate().length();
        let mut circles = of_kind(&chains, LineKind::Section);
        circles.sort_by(|a, b| {
            let radius_of = |chain: &Chain| radius(chain.points[0].position.into());
            radius_of(a).total_cmp(&radius_of(b))
        });
        assert_eq!(circles.len(), 2, "{fair}");
        for (circle, expected) in circles.chunks(1).zip([5.74, 9.17]) {
            assert!(circle[0].closed, "{fair}");
            assert!(largest(points(circle).map(|point| radius(point) - expected)) < 0.05);
        }
        let hatch = of_kind(&chains, LineKind::SectionHatch);
        assert_eq!(hatch.len() + circles.len(), chains.len(), "{fair}");
        assert!(hatch.len() > 40, "{fair}");
        for [from, to] in steps(&hatch) {
            let middle = DVec3::from(from.position).midpoint(to.position.into());
            assert!((5.6..9.3).contains(&radius(middle)), "{fair}: {middle}");
        }
        for line in hatch.iter().filter(|line| !line.closed) {
            let last = line.points[line.points.len() - 1];
            let step = DVec2::from(last.pixel) - DVec2::from(line.points[0].pixel);
            assert_near(step.normalize().x.abs(), FRAC_1_SQRT_2, 0.03, "the slant");
        }
    }
}

#[test]
fn a_cut_face_hides_the_slot_behind_it() {
    let mut bench = Bench::of(slotted_block());
    let camera = front_of(&bench.mesh);
    for fair in ["on", "off"] {
        let flags = format!("--section z=20 --lines contour,crease,section --fair {fair}");
        let chains = bench.strokes(&camera, &flags, SHEET);
        let is_upright = |[from, to]: &[ChainPoint; 2]| (from.pixel[1] - to.pixel[1]).abs() > 1.0;
        let mut places: Vec<i32> = steps(&chains)
            .filter(is_upright)
            .map(|[from, _]| from.position[0].round() as i32)
            .collect();
        places.sort_unstable();
        places.dedup();
        assert_eq!(places, [0, 26, 34, 40], "{fair}");

        let picture = bench.drawn(&camera, &flags, SHEET);
        for x in [0, 6, 14, 26, 34, 40] {
            let is_inked = pixel_at(&picture, &camera, [x.into(), 10.0, 20.0])[0] < 100;
            assert_eq!(is_inked, places.contains(&x), "{fair}: {x}");
        }
    }
}

#[test]
fn neighbours_are_hatched_differently_and_a_thin_part_is_solid() {
    let slab = |left: f64, right: f64| Model::block([left, 0.0, 0.0], [right, 6.0, 2.0]);
    let mut bench = Bench::of(assembly(&[
        ("left", slab(0.0, 4.0)),
        ("right", slab(4.0, 7.0)),
        ("shim", slab(8.0, 8.14)),
    ]));
    let camera = front_of(&bench.mesh);
    let lines = bench.lines_seen(&camera, "--section z --lines section-hatch");
    let slants_between = |left: f64, right: f64| {
        let within = |line: &&Segment| (left..right).contains(&line.a[0].midpoint(line.b[0]));
        let rises = |line: &Segment| (line.b[0] > line.a[0]) == (line.b[1] > line.a[1]);
        let mut slants: Vec<bool> = lines.iter().filter(within).map(rises).collect();
        slants.dedup();
        slants
    };
    let [left, right] = [slants_between(0.0, 4.0), slants_between(4.0, 7.0)];
    assert!(left.len() == 1 && right.len() == 1 && left != right);

    let flags = "--section z --width 1 --section-spacing 12";
    let picture = bench.drawn(&camera, flags, SHEET);
    for step in 1..30 {
        let in_shim = [8.07, 0.2 * f64::from(step), 1.0];
        assert_eq!(pixel_at(&picture, &camera, in_shim), [0, 0, 0, 255]);
    }
    let drawing = bench.drawing(&camera, &drawing_style(flags), SHEET);
    let fills = drawing.unwrap().fills;
    assert_eq!(fills.len(), 1);
    assert_eq!(fills[0].outlines.len(), 1);
}

#[test]
fn hidden_hatching_is_never_drawn() {
    let mut bench = Bench::of(slotted_block());
    let camera = Camera::framing(&bench.mesh, SHEET).orbited_to([65.0, 10.0]);
    for fair in ["on", "off"] {
        let wedge = "--section 10,0,5:-1,0,0.3 --section 0,0,20:0,0,1 --section-spacing 6";
        let chains = bench.strokes(
            &camera,
            &format!("{wedge} --hidden dashed --fair {fair}"),
            SHEET,
        );
        assert!(
            of_kind(&chains, LineKind::Section)
                .iter()
                .any(|it| !it.visible)
        );
        assert!(
            of_kind(&chains, LineKind::SectionHatch)
                .iter()
                .all(|it| it.visible)
        );
        let style = format!("{wedge} --fair {fair} --lines section-hatch --hidden");
        let [faint, off] =
            ["faint", "off"].map(|how| bench.drawn(&camera, &format!("{style} {how}"), SHEET));
        assert!(faint == off, "{fair}");
    }
}

/// A bar that is left whole stands in front of the face of the block that it passes through.
fn block_on_a_bar() -> Mesh {
    assembly(&[
        ("block", Model::block([0.0; 3], [10.0, 6.0, 6.0])),
        ("bar", Model::block([4.0, -2.0, 2.0], [6.0, 8.0, 5.0])),
        ("bar", Model::block([1.0, 1.0, 7.0], [2.0, 2.0, 8.0])),
    ])
}

#[test]
fn a_fill_is_covered_by_a_part_that_is_left_whole_unless_all_of_it_is_cut_away() {
    let mut bench = Bench::of(block_on_a_bar());
    let camera = front_of(&bench.mesh);
    for more in ["", "--fair off", "--surface white", "--transparent"] {
        let flags = format!("--section z=3 --uncut bar --section-fill #f00 {more}");
        let picture = bench.drawn(&camera, &flags, SHEET);
        let seen = |x: f64, y: f64| pixel_at(&picture, &camera, [x, y, 3.0]);
        let paper = if more == "--transparent" {
            [0; 4]
        } else {
            WHITE
        };
        assert_eq!([seen(8.0, 3.0), seen(1.5, 1.5)], [RED; 2], "{more}");
        assert_eq!([seen(5.0, 3.0), seen(8.0, 7.0)], [paper; 2], "{more}");
    }
}

#[test]
fn a_cut_part_keeps_its_pen_and_glass_has_no_cut_face() {
    let shell = Shell::new();
    shell.write("paints.mtl", "newmtl glass\nd 0.2\n");
    let case = Model::block([-2.0; 3], [2.0; 3]).obj();
    shell.write(
        "case.obj",
        format!("mtllib paints.mtl\nusemtl glass\n{case}"),
    );
    let mut bench = Bench::of(
        Mesh::load_scene(
            &[shell.path("case.obj"), "shape:cube".into()],
            &LoadOptions::default(),
        )
        .unwrap(),
    );
    let camera = front_of(&bench.mesh);
    let mut style = drawing_style("--section z=0.1 --lines section,section-hatch");
    style.parts.entry("*cube".into()).or_default().color = Some(Color([255, 0, 0]));
    let chains = bench.drawing(&camera, &style, SHEET).unwrap().chains;
    let reach = |kind| largest(points(&of_kind(&chains, kind)).map(|point| point.x));
    assert_near(reach(LineKind::SectionHatch), 0.5, 0.02, "the hatching");
    assert_near(reach(LineKind::Section), 2.0, 0.02, "the outline");
    let picture = bench.render(&camera, &style, SHEET).unwrap();
    assert_color(
        pixel_at(&picture, &camera, [0.5, 0.0, 0.1]),
        [255, 0, 0],
        60,
        "the cube",
    );

    let aslant = Camera::framing(&bench.mesh, SHEET);
    let filled = drawing_style("--section z=0.1 --surface yellow");
    let regions = bench.drawing(&aslant, &filled, SHEET).unwrap().regions;
    assert_eq!(regions.len(), 1);
}

#[test]
fn a_cutaway_looks_the_same_in_svg() {
    let shell = Shell::new();
    let line = "shape:bearing:24 --section x --section z --uncut steel --section-fill #f00 \
        --width 1";
    let picture = shell.render(line);
    let vector = shell.rasterised_svg(&format!("{line} --size 400x300"));
    assert!(overlap(&picture, &vector) > 0.98);
    let [painted, filled] = [&picture, &vector]
        .map(|it| places_where(it, |pixel| pixel[0] > 200 && pixel[1] < 50).len());
    assert!(painted > 2000, "{painted}");
    assert_near(filled as f64 / painted as f64, 1.0, 0.08, "the red area");
    let svg = shell.read("out.svg");
    assert!(svg.contains(r#"id="section""#) && !svg.contains("section-hatch"));
}

#[test]
fn a_moved_plane_draws_what_a_fresh_one_does_and_finds_no_curvature_again() {
    let mut bench = Bench::new("shape:knot");
    let camera = Camera::framing(&bench.mesh, SIZE);
    bench.set_profile(Profile::Stages);
    let whole = bench.drawn(&camera, "", SIZE);
    assert!(!bench.ran("section"));
    let first = bench.drawn(&camera, "--section z=0.1", SIZE);
    bench.drawn(&camera, "--section x --section y", SIZE);
    assert!(bench.drawn(&camera, "--section z=0.1", SIZE) == first);
    assert!(bench.ran("section") && !bench.ran("curvature") && !bench.ran("intersections"));
    assert!(bench.drawn(&camera, "", SIZE) == whole);
    assert!(first != whole);
    let misses = bench.drawn(&camera, "--section 0,0,9:0,0,1", SIZE);
    assert_alike(&whole, &misses, 0.01, "a plane that misses");
    assert!(ink(&bench.drawn(&camera, "--section 0,0,9:0,0,-1", SIZE)) < 1.0);
}

#[test]
fn on_a_sheet_only_the_views_that_face_the_plane_are_sections() {
    let shell = Shell::new();
    let [whole, cut] = ["", "--section z"].map(|flag| {
        shell.render(&format!(
            "shape:torus:24 --views front,top --style technical {flag}"
        ))
    });
    let is_changed =
        |row: usize| whole.pixels()[400 * row..][..400] != cut.pixels()[400 * row..][..400];
    assert!(!(0..180).any(is_changed));
    assert!(
        ink(&cut) > ink(&whole) + 200.0,
        "the preset's lines gain the hatching"
    );
}

#[test]
fn sections_are_kept_in_style_files_and_bad_ones_are_refused() {
    let shell = Shell::new();
    let style = drawing_style("--section y=-2.5 --section x --section -1,0,0:0,1,1 --uncut a,b");
    style.save(shell.path("cut.toml")).unwrap();
    assert_eq!(Style::load(shell.path("cut.toml")).unwrap(), style);

    let seven = "--section x ".repeat(7);
    for (flags, words) in [
        ("--section w=1", "x=12"),
        ("--section 0,0:1,0,0", "PX,PY,PZ"),
        ("--section x=nan", "finite"),
        ("--section 1,1,1:0,0,0", "normal cannot be"),
        (&seven, "at most 6"),
        ("--section x --section-spacing 0", "section-spacing"),
        ("--section x --layout slots", "cannot cut"),
        ("--section x --caps ring", "ring caps"),
        (
            "--section x --estimator screen --shading mean",
            "screen estimator",
        ),
        ("--section x --uncut cub", "shape:cube"),
        ("--explode -1", "from 0 to 100"),
    ] {
        shell.refuses(&format!("render shape:cube {flags} -o a.png"), 2, words);
    }
}
