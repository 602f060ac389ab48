//! `--plot`: files for a pen or a cutter.

use crate::support::*;
use crate::svg::paths;

const MILLIMETRES_A_PIXEL: f64 = 25.4 / 96.0;

fn length_of(path: &[DVec2]) -> f64 {
    path.windows(2).map(|it| it[0].distance(it[1])).sum()
}

fn layers(svg: &str) -> impl Iterator<Item = &str> {
    svg.split("<g id=\"").skip(1)
}

/// A turned part with a stepped bore.
fn shell_with_bush() -> Shell {
    let shell = Shell::new();
    let profile = [
        [4.0, 0.0],
        [15.0, 0.0],
        [15.0, 10.0],
        [10.0, 10.0],
        [10.0, 30.0],
        [6.0, 30.0],
        [6.0, 20.0],
        [4.0, 20.0],
        [4.0, 0.0],
    ];
    shell.write("bush.obj", Model::turned(&profile, 48).obj());
    shell
}

#[test]
fn each_dash_is_a_path_where_the_attribute_drew_it() {
    let shell = shell_with_bush();
    let line = "bush.obj --view front --ortho --hidden dashed --size 480x360";
    let by_attribute = shell.rasterised_svg(line);
    assert!(shell.read("out.svg").contains("dasharray"));
    let by_paths = shell.rasterised_svg(&format!("{line} --plot"));
    assert!(overlap(&by_attribute, &by_paths) > 0.995);
    assert_near(ink(&by_paths) / ink(&by_attribute), 1.0, 0.01, "the ink");

    let svg = shell.read("out.svg");
    assert!(!svg.contains("dasharray"));
    let hidden = layers(&svg).filter(|layer| layer.starts_with("hidden-"));
    let dashes: Vec<f64> = hidden.flat_map(paths).map(|it| length_of(&it)).collect();
    assert!(
        dashes.len() > 40 && largest(dashes.clone()) < 25.0,
        "{dashes:?}"
    );
}

#[test]
fn nothing_is_filled_or_left_to_join_and_the_report_is_true() {
    let shell = shell_with_bush();
    let report = shell.stderr(
        "render bush.obj --views front,top,iso --page a5 --plot --hidden faint --fair off \
         --surface grey --background ivory --taper 20 --dimensions --title Bush -o a.svg",
    );
    let svg = shell.read("a.svg");
    for word in [
        "fill=\"#",
        "opacity",
        "<text",
        "background",
        "stroke=\"none",
    ] {
        assert!(!svg.contains(word), "{word}");
    }
    let mut drawn = 0.0;
    let mut travel = 0.0;
    for layer in layers(&svg) {
        let paths = paths(layer);
        let ends = |path: &[DVec2]| [path[0], path[path.len() - 1]];
        for (index, path) in paths.iter().enumerate() {
            drawn += MILLIMETRES_A_PIXEL * length_of(path);
            if let Some(next) = paths.get(index + 1) {
                travel += MILLIMETRES_A_PIXEL * ends(path)[1].distance(next[0]);
            }
            for other in paths[..index].iter().flat_map(|other| ends(other)) {
                let gaps = ends(path).map(|end| MILLIMETRES_A_PIXEL * end.distance(other));
                assert!(gaps[0].min(gaps[1]) > 0.05, "{other} in {layer:.20}");
            }
        }
    }
    let numbers: Vec<f64> = report.split(' ').filter_map(|it| it.parse().ok()).collect();
    assert_near(numbers[0], drawn, 1.0, "the length drawn");
    assert_near(numbers[1], travel, 1.0, "the travel");
    assert_eq!(numbers[2], svg.matches("<path").count() as f64);
    shell.refuses("render bush.obj --plot -o a.png", 2, "--plot writes paths");
}
