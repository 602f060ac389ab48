//! What the trait implementations read and write: flags, keys and words.

use clap::{Args, Command, FromArgMatches};
use inkcap::*;
use serde_json::json;

use crate::json::assert_form;

/// `settings` with the flags of `line` over it, as a user's own command line would lay them.
fn with_flags<T: Args + FromArgMatches>(mut settings: T, line: &str) -> T {
    let command = T::augment_args_for_update(Command::new("own")).no_binary_name(true);
    let matches = command.try_get_matches_from(line.split_whitespace());
    settings.update_from_arg_matches(&matches.unwrap()).unwrap();
    settings
}

#[test]
fn each_field_of_a_style_has_its_flag_and_its_key() {
    let line = "--lines crease,contour --width 3.5 --depth-scale off --crease-angle 55 \
        --despeckle on --smooth 7 --levels 9 --hidden faint --caps ring --edge-shape half-quad \
        --layout slots --backend shader --tint-caps --taper 12 --width-from depth --dashes 8,4 \
        --texture pencil --tolerance 0.5 --ink #102030 --background ivory --transparent \
        --surface silver --shading gooch --occlusion 0.1 --light -10,20 --light-frame model \
        --estimator meyer --fit-edges 2 --screen-lod off --range 2.5 --colormap paper \
        --legend off --snow-backscatter 0.5,0.9,0.3 --snow-ambient 0.5,2 \
        --snow-subsurface 0.2,0.02,10";
    let stored = r##"{
        "lines": ["crease", "contour"], "width": 3.5, "depth-scale": false, "crease-angle": 55.0,
        "despeckle": true, "smooth": 7, "levels": 9, "hidden": "faint", "caps": "ring",
        "edge-shape": "half-quad", "layout": "slots", "backend": "shader", "tint-caps": true,
        "taper": 12.0, "width-from": "depth", "dashes": [8.0, 4.0], "texture": "pencil",
        "tolerance": 0.5, "ink": "#102030", "background": "#fffff0", "transparent": true,
        "surface": "#c0c0c0", "shading": "gooch", "occlusion": 0.1, "light": [-10.0, 20.0],
        "light-frame": "model", "estimator": "meyer", "fit-edges": "two", "screen-lod": false,
        "range": 2.5, "colormap": "paper", "legend": false, "snow-backscatter": [0.5, 0.9, 0.3],
        "snow-ambient": [0.5, 2.0], "snow-subsurface": [0.2, 0.02, 10.0],
        "pens": {"valley": {"color": "#ff0000", "width": 0.5, "threshold": 2.0}}
    }"##;
    let mut style = with_flags(Style::default(), line);
    let pen = style.pens.entry(LineKind::Valley).or_default();
    pen.color = Some(Color([255, 0, 0]));
    pen.width = Some(0.5);
    pen.threshold = Some(2.0);

    assert_eq!(serde_json::from_str::<Style>(stored).unwrap(), style);
    assert_form(&json!(style), &serde_json::from_str(stored).unwrap());
}

#[test]
fn device_and_learning_options_have_their_flags() {
    let line = "--interop copy --device 3 --lanes 4";
    let device = with_flags(DeviceOptions::default(), line);
    assert_eq!(device.interop, Interop::Copy);
    assert_eq!(device.device, Some(3));
    assert_eq!(device.lanes, Some(4));

    let line = "--frames 50 --variance 90 --basis pca --form principal --blend paper --seed 7";
    let learning = with_flags(LearnOptions::default(), line);
    assert_eq!(learning.frames, Some(50));
    assert_eq!(learning.variance, 90.0);
    assert_eq!(learning.basis, Basis::Pca);
    assert_eq!(learning.form, Form::Principal);
    assert_eq!(learning.blend, Blend::Paper);
    assert_eq!(learning.seed, 7);
}

/// The commands print every other type that can be serialised.
#[test]
fn a_device_report_has_its_keys() {
    let example = json!({
        "compute": null, "lanes": null, "gl_renderer": null, "gl_version": null, "route": null,
        "passed_over": [],
    });
    assert_form(&json!(DeviceReport::default()), &example);
}

#[test]
fn colours_keep_their_names() {
    for (name, code) in [
        ("black", "#000000"),
        ("white", "#ffffff"),
        ("grey", "#808080"),
        ("gray", "#808080"),
        ("silver", "#c0c0c0"),
        ("ivory", "#fffff0"),
        ("red", "#ff0000"),
        ("green", "#008000"),
        ("blue", "#0000ff"),
        ("navy", "#000080"),
        ("cyan", "#00ffff"),
        ("magenta", "#ff00ff"),
        ("yellow", "#ffff00"),
        ("orange", "#ffa500"),
        ("brown", "#a52a2a"),
        ("purple", "#800080"),
        ("#1a2", "#11aa22"),
    ] {
        assert_eq!(name.parse::<Color>().unwrap().to_string(), code);
    }
}

#[test]
fn sets_of_lines_are_written_with_commas() {
    let lines: Lines = "contour,crease".parse().unwrap();
    assert_eq!(Vec::from(lines), [LineKind::Crease, LineKind::Contour]);
    assert_eq!(lines.to_string(), "crease,contour");
    assert_eq!("none".parse(), Ok(Lines::default()));
    assert_eq!(Lines::default().to_string(), "none");
}
