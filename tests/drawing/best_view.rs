//! Which view shows the most, and what it frames.

use inkcap::BestView;

use crate::support::*;

const Y_UP: [f64; 3] = [0.0, 1.0, 0.0];

fn block(size: [f64; 3], centre: [f64; 3]) -> Mesh {
    moved(&shape("cube"), |point| {
        point * DVec3::from(size) + DVec3::from(centre)
    })
}

/// A panel with studs on the side that faces `way` along z.
fn studded_panel(way: f64) -> Mesh {
    let mut panel = block([4.0, 3.0, 0.4], [0.0; 3]);
    for x in [-1.5, -0.5, 0.5, 1.5] {
        for y in [-1.0, 0.0, 1.0] {
            panel = joined(&panel, &block([0.5, 0.5, 0.3], [x, y, 0.3 * way]));
        }
    }
    panel
}

fn floor(width: f64, [x, z]: [f64; 2]) -> Mesh {
    block([width, 0.01, width], [x, -1.51, z])
}

fn best(mesh: &Mesh) -> BestView {
    BestView::of(mesh, Y_UP)
}

#[test]
fn a_long_thing_is_seen_from_its_side_a_flat_one_from_above_and_a_ball_from_the_front() {
    let [azimuth, _] = best(&block([1.0, 1.0, 8.0], [0.0; 3])).angles;
    assert_eq!(azimuth.abs(), 55.0);
    let [azimuth, _] = best(&block([8.0, 1.0, 1.0], [0.0; 3])).angles;
    assert_eq!(azimuth.abs(), 30.0);
    let [_, elevation] = best(&block([8.0, 0.1, 8.0], [0.0; 3])).angles;
    assert!(elevation >= 35.0);
    assert_eq!(best(&shape("ico-sphere:4")).angles, [30.0, 20.0]);
}

#[test]
fn the_side_with_detail_is_shown_at_any_scale_and_with_any_up() {
    assert!(best(&studded_panel(1.0)).angles[0].abs() < 90.0);
    let backwards = studded_panel(-1.0);
    let expected = best(&backwards).angles;
    assert!(expected[0].abs() > 90.0);

    let elsewhere = moved(&backwards, |point| 1e-6 * point + 1e3);
    assert_eq!(best(&elsewhere).angles, expected);
    let z_up = moved(&backwards, |point| DVec3::new(point.x, -point.z, point.y));
    assert_eq!(BestView::of(&z_up, [0.0, 0.0, 2.0]).angles, expected);
}

#[test]
fn a_floor_is_left_out_and_a_plinth_or_a_roof_is_not() {
    let panel = studded_panel(-1.0);
    let tiles = joined(&floor(9.0, [-4.6, 0.0]), &floor(9.0, [4.6, 0.0]));
    for ground in [floor(400.0, [50.0, 0.0]), tiles] {
        assert_eq!(best(&joined(&panel, &ground)), best(&panel));
    }
    let coin = block([1.0, 0.02, 1.0], [0.0, -1.49, 0.0]);
    assert_eq!(best(&joined(&coin, &floor(9.0, [0.0; 2]))), best(&coin));

    let roof = block([20.0, 0.1, 20.0], [0.0, 1.6, 0.0]);
    for part in [floor(5.0, [0.0; 2]), roof] {
        let whole = joined(&panel, &part);
        assert_eq!(best(&whole).points, whole.positions());
    }
}

#[test]
fn what_is_in_a_glass_case_decides() {
    let shell = Shell::new();
    let panel = studded_panel(-1.0);
    let mut text = String::from("mtllib case.mtl\n");
    for (material, mesh) in [("wood", panel), ("case", block([4.4, 3.4, 2.0], [0.0; 3]))] {
        text += &format!("usemtl {material}\n");
        for face in corners(&mesh) {
            for DVec3 { x, y, z } in face {
                text += &format!("v {x} {y} {z}\n");
            }
            text += "f -3 -2 -1\n";
        }
    }
    shell.write("case.obj", text);
    for (opacity, is_from_behind) in [(1.0, false), (0.2, true)] {
        shell.write(
            "case.mtl",
            format!("newmtl wood\nnewmtl case\nd {opacity}\n"),
        );
        let [azimuth, _] = best(&Mesh::load(shell.path("case.obj")).unwrap()).angles;
        assert_eq!(azimuth.abs() > 90.0, is_from_behind, "{opacity}");
    }
}

#[test]
fn degenerate_models_have_a_best_view() {
    for text in [
        "v 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3\n",
        "v 0 0 0\nv 1 2 3\nl 1 2\n",
    ] {
        let mesh = Mesh::from_bytes(text.as_bytes(), "a.obj", &LoadOptions::default()).unwrap();
        let view = best(&mesh);
        assert_eq!(view.points, mesh.positions());
        assert!((20.0..=50.0).contains(&view.angles[1]));
    }
}

#[test]
fn the_flag_frames_the_subject_through_a_whole_turn_and_the_default_camera_frames_all() {
    let shell = Shell::new();
    let panel = studded_panel(-1.0);
    panel.save(shell.path("panel.ply")).unwrap();
    let ground = floor(4000.0, [500.0, 0.0]);
    ground.save(shell.path("floor.ply")).unwrap();

    let alone = shell.render("panel.ply --ortho --view best");
    assert!(ink(&alone) > 1.5 * ink(&shell.render("panel.ply --ortho")));
    let flags = "--ortho --lines crease --view best";
    for turn in ["", "--turntable 8 --frames 0..0"] {
        let picture = |inputs: &str| {
            let name = if turn.is_empty() { "a0.png" } else { "a%d.png" };
            shell.run(&format!(
                "render {inputs} {flags} {turn} --size 200x150 -o {name}"
            ));
            read_png(shell.path("a0.png"))
        };
        let on_floor = picture("panel.ply floor.ply");
        assert_alike(&picture("panel.ply"), &on_floor, 0.1, "on the floor");
    }
    shell.refuses("render panel.ply --views front,best -o a.svg", 2, "best");
}
