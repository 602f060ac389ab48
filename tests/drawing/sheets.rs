//! Projection, labels, dimensions, the scale, the border and the title block.

use crate::dxf::{entities, read_dxf};
use crate::support::*;
use crate::svg::paths;

const PIXELS_A_MILLIMETRE: f64 = 96.0 / 25.4;

/// It is 80 wide, 30.25 high and 50 deep.
fn shell_with_block() -> Shell {
    let shell = Shell::new();
    shell.write(
        "block.obj",
        Model::block([0.0; 3], [80.0, 30.25, 50.0]).obj(),
    );
    shell
}

#[track_caller]
fn layer<'a>(svg: &'a str, name: &str) -> &'a str {
    let (_, rest) = svg.split_once(&format!("<g id=\"{name}\"")).expect(name);
    rest.split("</g>").next().unwrap()
}

/// Each with its place.
fn texts(layer: &str) -> Vec<(&str, DVec2)> {
    let mut texts = Vec::new();
    for line in layer.lines().filter(|line| line.starts_with("<text")) {
        let place = line.split(['(', ')']).nth(1).unwrap();
        let numbers: Vec<f64> = place.split(' ').map(|it| it.parse().unwrap()).collect();
        texts.push((
            line.split(['>', '<']).nth(2).unwrap(),
            DVec2::from_slice(&numbers),
        ));
    }
    texts
}

fn words(layer: &str) -> Vec<&str> {
    texts(layer).into_iter().map(|(text, _)| text).collect()
}

fn bounds(layer: &str) -> [DVec2; 2] {
    let points = paths(layer).concat().into_iter();
    [
        points.clone().fold(DVec2::INFINITY, DVec2::min),
        points.fold(DVec2::NEG_INFINITY, DVec2::max),
    ]
}

#[test]
fn first_angle_puts_each_view_on_the_other_side() {
    let shell = shell_with_block();
    for (angle, sense) in [("third", 1.0), ("first", -1.0)] {
        let svg = shell.svg(&format!(
            "block.obj --views front,top,right --labels --projection {angle}"
        ));
        let [("FRONT", front), ("RIGHT", right), ("TOP", top)] = texts(layer(&svg, "labels"))[..]
        else {
            panic!("{svg}")
        };
        assert!(
            sense * (right.x - front.x) > 100.0 && right.y == front.y,
            "{angle}"
        );
        assert!(
            sense * (front.y - top.y) > 100.0 && top.x == front.x,
            "{angle}"
        );
        assert_eq!(svg.matches("<g ").count(), 2, "only what is asked for");
    }
}

#[test]
fn a_sheet_states_true_sizes_and_keeps_its_parts_apart() {
    let svg = shell_with_block().svg(
        "block.obj --views front,top,right,iso --page a5 --landscape --scale auto --labels \
         --dimensions --scale-bar --border --title Block",
    );
    assert_eq!(words(layer(&svg, "dimensions")), ["80", "30.25", "50"]);
    assert_eq!(
        words(layer(&svg, "title")),
        ["UNIT", "mm", "SCALE", "1:2", "TITLE", "Block"]
    );
    assert_eq!(words(layer(&svg, "scale")), ["0", "50 mm"]);

    let [bar_low, bar_high] = bounds(layer(&svg, "scale"));
    assert_near(
        bar_high.x - bar_low.x,
        25.0 * PIXELS_A_MILLIMETRE,
        0.02,
        "the bar",
    );
    let lines = paths(layer(&svg, "dimensions"));
    assert_near(
        lines[2][0].distance(lines[2][1]),
        40.0 * PIXELS_A_MILLIMETRE,
        0.02,
        "the width",
    );

    let [title_low, _] = bounds(layer(&svg, "title"));
    let [low, high] = bounds(layer(&svg, "border"));
    assert!(low.abs_diff_eq(DVec2::splat(10.0 * PIXELS_A_MILLIMETRE), 2.0));
    assert!(bar_high.x < title_low.x);
    for name in ["crease", "dimensions"] {
        let [own_low, own_high] = bounds(layer(&svg, name));
        assert!(
            own_low.cmpgt(low).all() && own_high.cmplt(high.with_y(title_low.y)).all(),
            "{name}"
        );
    }
}

#[test]
fn a_section_is_labelled_as_one_and_a_title_may_be_empty() {
    let svg = shell_with_block().svg("block.obj --views front,top --section z --labels --title=");
    assert_eq!(words(layer(&svg, "labels")), ["FRONT SECTION", "TOP"]);
    assert_eq!(words(layer(&svg, "title")), ["TITLE", ""]);
}

#[test]
fn one_view_makes_room_and_names_its_unit() {
    let svg = shell_with_block()
        .svg("block.obj --view top --ortho --size 500x200 --dimensions --unit cm");
    let dimensions = layer(&svg, "dimensions");
    assert_eq!(words(dimensions), ["80 cm", "50 cm"]);
    assert!(
        texts(dimensions)
            .iter()
            .all(|(_, at)| at.min_element() > 7.0)
    );
}

#[test]
fn a_title_stays_text_in_every_format() {
    let shell = Shell::new();
    let title = "</text>&\"(Ж)\\U+0041 %%c ^J\n0\nEOF";
    for name in ["a.svg", "a.pdf", "a.dxf"] {
        let mut command = shell.command(&format!("render shape:cube -o {name} --title"));
        assert!(command.arg(title).status().unwrap().success());
    }
    let on_one_line = title.replace('\n', " ");
    shell.tool("rsvg-convert", &["a.svg", "-o", "a.png"]);
    let escaped = "&lt;/text&gt;&amp;&quot;(Ж)\\U+0041 %%c ^J 0 EOF";
    assert_eq!(
        words(layer(&shell.read("a.svg"), "title")),
        ["TITLE", escaped]
    );
    assert!(
        shell
            .tool("pdftotext", &["a.pdf", "-"])
            .contains(&on_one_line)
    );
    assert!(shell.tool("pdfinfo", &["a.pdf"]).contains(&on_one_line));
    let file = read_dxf(&shell, "a.dxf");
    let coded = on_one_line.replace('%', "%%%").replace('^', "^ ");
    assert_eq!(entities(&file, "TEXT")[1]["text"], coded);
}

#[test]
fn what_cannot_be_annotated_is_refused() {
    let shell = Shell::new();
    for (flags, words) in [
        ("--dimensions --ortho", "along an axis"),
        ("--scale-bar", "add --ortho"),
        ("--labels", "add --view"),
        ("--dimensions --turntable 3", "one picture"),
        ("--views front,top --dimensions --size 60x60", "no room"),
    ] {
        shell.refuses(&format!("render shape:cube -o a.svg {flags}"), 2, words);
    }
    let mut drawing = Drawing::default();
    drawing.size = [10, 10];
    for (name, width) in [("a\"b", 1.0), ("notes", f64::NAN)] {
        let mut sheet = export::Sheet::default();
        sheet
            .annotations
            .push(export::Annotation::new(name, Color([0; 3]), width));
        let written = export::vector(shell.path("a.svg"), &drawing, &Style::default(), &sheet);
        assert!(matches!(written, Err(Error::Settings(_))), "{name}");
    }
}
