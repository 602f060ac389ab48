//! Style files and presets.

use crate::support::*;

#[test]
fn a_style_of_version_1_opens_whole_and_saves_again() {
    let mut expected = drawing_style(
        "--lines boundary,crease,contour,valley --width 3.5 --depth-scale off --crease-angle 55 \
         --despeckle off --smooth 7 --levels 9 --hidden faint --caps ring --tint-caps --taper 12 \
         --width-from depth --dashes 8,4 --texture pencil --tolerance 0.5 --fit-edges 2 \
         --screen-lod off --ink #102030 --background ivory --transparent --surface silver \
         --shading gooch --occlusion 0.1 --light 10,20 --light-frame model --estimator meyer \
         --range 2.5 --colormap paper --legend off --snow-backscatter 0.5,0.9,0.3 \
         --snow-ambient 0.5,2 --snow-subsurface 0.2,0.02,10",
    );
    let pen = expected.pens.entry(LineKind::Valley).or_default();
    pen.color = Some(Color([255, 0, 0]));
    pen.width = Some(0.5);
    pen.threshold = Some(2.0);
    let frozen = in_project("tests/drawing/samples/style-1.toml");
    assert_eq!(Style::load(frozen).unwrap(), expected);

    let shell = Shell::new();
    expected.save(shell.path("again.toml")).unwrap();
    assert_eq!(Style::load(shell.path("again.toml")).unwrap(), expected);
}

#[test]
fn the_frozen_style_of_version_2_opens_whole() {
    let mut expected = Style::default();
    expected.lines = Some(Lines::from_iter([
        LineKind::Contour,
        LineKind::Crease,
        LineKind::Tangent,
    ]));
    expected.width = 2.5;
    expected.creases = Some(Creases::Auto);
    expected.fair = Some(true);
    expected.see_through = Some(false);
    expected.contours_first = Some(true);
    expected.pens.entry(LineKind::Tangent).or_default().width = Some(0.4);
    let bolts = expected.parts.entry("bolt*".into()).or_default();
    bolts.color = Some(Color([255, 0, 0]));
    bolts.width = Some(1.5);
    let frozen = in_project("tests/drawing/samples/style-2.toml");
    assert_eq!(Style::load(frozen).unwrap(), expected);

    let shell = Shell::new();
    expected.save(shell.path("again.toml")).unwrap();
    assert_eq!(Style::load(shell.path("again.toml")).unwrap(), expected);
}

#[test]
fn flags_override_the_file_and_leave_the_rest() {
    let shell = Shell::new();
    shell.write(
        "own.toml",
        "\u{feff}version = 1\r\nwidth = 6\r\ntransparent = true\r\n\
         [pens]\r\ncrease = { color = 'red', width = 2 }\r\n",
    );
    let styled = shell.render("shape:cube --width 2 --style own.toml --pen crease,color=blue");
    assert!(styled.pixels().contains(&[0, 0, 255, 255]));
    assert!(
        styled == shell.render("shape:cube --style classic --transparent --width 4 --ink blue")
    );
}

#[test]
fn a_fault_in_a_style_is_named_with_its_line() {
    let shell = Shell::new();
    for (text, words) in [
        (
            "version = 1\n\nwidht = 3\n",
            "own.toml: line 3: unknown key `widht`; did you mean `width`?",
        ),
        ("crease_angle = 3\n", "did you mean `crease-angle`?"),
        (
            "[pens.contour]\ncolour = 'red'\n",
            "line 2: unknown key `colour`; did you mean `color`?",
        ),
        ("[pens.contuor]\n", "did you mean `contour`?"),
        (
            "caps = 'rond'\n",
            "unknown value `rond`; did you mean `round`?",
        ),
        ("ink = 'reddish'\n", "no colour"),
        ("width = -1\n", "width is -1"),
        ("version = 99\nnew-key = 1\n", "update inkcap"),
        ("width = \n", "line 1"),
        ("", "empty"),
    ] {
        shell.write("own.toml", text);
        shell.refuses("render shape:cube --style own.toml -o a.png", 1, words);
    }
    shell.refuses("render shape:cube --style sktch -o a.png", 2, "sketch");
}

#[test]
fn every_preset_draws_a_picture_of_its_own() {
    let mut bench = Bench::new("shape:mushroom");
    let camera = Camera::framing(&bench.mesh, SIZE);
    let mut pictures = Vec::new();
    assert!(Style::presets().count() >= 4);
    for preset in Style::presets() {
        let style = Style::load(preset).unwrap();
        let picture = bench.render(&camera, &style, SIZE).unwrap();
        assert!(bench.frame().segments.unwrap() > 500, "{preset}");
        assert!(!pictures.contains(&picture), "{preset}");
        pictures.push(picture);
    }
}

#[test]
fn whoever_sets_an_angle_gets_the_angle_test_and_old_files_keep_their_drawing() {
    let shell = Shell::new();
    let load = |text: &str| {
        shell.write("own.toml", text);
        Style::load(shell.path("own.toml")).unwrap()
    };
    for (style, creases, is_faired) in [
        (Style::default(), Creases::Auto, true),
        (Style::default().as_measurement(), Creases::Angle, false),
        (Style::load("classic").unwrap(), Creases::Angle, false),
        (drawing_style("--crease-angle 30"), Creases::Angle, true),
        (drawing_style("--layout slots"), Creases::Angle, false),
        (drawing_style("--caps ring"), Creases::Auto, false),
        (load("version = 2\nwidth = 3"), Creases::Auto, true),
        (load("version = 2\ncrease-angle = 40"), Creases::Angle, true),
        (load("version = 1\nwidth = 3"), Creases::Angle, false),
        (load("width = 3"), Creases::Angle, false),
    ] {
        assert_eq!(style.creases_drawn(), creases, "{style:?}");
        assert_eq!(style.is_faired(), is_faired, "{style:?}");
        style.save(shell.path("again.toml")).unwrap();
        assert_eq!(Style::load(shell.path("again.toml")).unwrap(), style);
    }
}
