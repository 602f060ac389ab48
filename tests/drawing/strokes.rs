//! Styled strokes: tapers, varying widths, dashes and textures.

use crate::support::*;

fn widths(chain: &Chain) -> Vec<f64> {
    chain.points.iter().map(|point| point.width).collect()
}

#[test]
fn a_tapered_stroke_is_thin_at_its_ends_and_full_between() {
    let chains = Bench::new("shape:cube").chains(&ortho([2.0, 3.0, 4.0]), "--width 6 --taper 40");
    assert!(!chains.is_empty());
    for widths in chains.iter().map(widths) {
        assert!(
            widths[0] < 0.5 && widths[widths.len() - 1] < 0.5,
            "{widths:?}"
        );
        assert!(largest(widths) > 5.9);
    }
}

#[test]
fn width_follows_depth() {
    let flags = "--width 6 --width-from depth";
    let chains = Bench::new("shape:cube").chains(&ortho([3.0, 3.0, 3.0]), flags);
    assert!(!chains.is_empty());
    for point in chains.iter().flat_map(|chain| &chain.points) {
        let is_in_front = point.position.iter().sum::<f64>() > 0.0;
        assert_eq!(point.width > 6.0, is_in_front, "{point:?}");
    }
}

#[test]
fn width_follows_curvature() {
    let flags = "--lines contour --width 6 --width-from curvature";
    let chains = Bench::new("shape:ellipsoid").chains(&ortho([0.0, 5.0, 0.0]), flags);
    let points = chains[0].points.iter();
    let widest = points.max_by(|a, b| a.width.total_cmp(&b.width)).unwrap();
    let least_width = quantile(widths(&chains[0]), 0.0);
    // From above, an ellipsoid turns away most slowly at the ends of its shortest axis.
    assert!(widest.position[0].abs() < 0.3, "{widest:?}");
    assert!(widest.width > 1.15 * least_width, "{widest:?}");
}

#[test]
fn tapers_dashes_and_textures_leave_out_some_of_the_ink() {
    let shell = Shell::new();
    let mut dashed = Picture::filled([8, 2], [0, 0, 0, 255]);
    for pixel in dashed.pixels_mut().iter_mut().step_by(4) {
        *pixel = [255; 4];
    }
    dashed.save(shell.path("own.png")).unwrap();

    let plain = ink(&shell.render("shape:cube --width 8"));
    for flags in [
        "--taper 150",
        "--dashes 20,20",
        "--texture pencil",
        "--texture brush",
        "--texture own.png",
    ] {
        let share = ink(&shell.render(&format!("shape:cube --width 8 {flags}"))) / plain;
        assert!((0.25..0.85).contains(&share), "{flags}: {share}");
    }
}
