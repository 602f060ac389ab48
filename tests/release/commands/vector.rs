//! `render` to SVG: layers and pages.

use super::flags::KINDS;
use super::forms::{assert_layer, svg_tag};
use crate::support::*;

/// A flat sheet with a marked line and two materials.
const SHEET: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0\nv 2 1 0\n\
    usemtl a\nf 1 2 3\nf 1 3 4\nusemtl b\nf 2 5 6 3\nl 1 3\n";

/// Inputs and a view with long lines of `kind`, which no clean-up of a drawing would drop.
fn scene_with(kind: &str) -> &'static str {
    match kind {
        "marked" | "boundary" | "material" => "sheet.obj",
        "crease" => "shape:cube",
        "intersection" => "shape:cube shape:cone",
        "suggestive" => "shape:sine-sheet:40 --ortho --eye 5,5,0",
        "suggestive-highlight" => "shape:sine-sheet:40 --ortho --eye 5,2,0",
        "principal-highlight" | "ridge" | "valley" | "apparent-ridge" => {
            "shape:sine-sheet:40 --ortho --eye 1,5,0"
        }
        "parabolic" | "zero-mean" => "shape:bump:40",
        _ => "shape:torus:24",
    }
}

#[test]
fn each_kind_of_line_has_a_layer_of_its_name() {
    let shell = Shell::new();
    shell.write("sheet.obj", SHEET);
    for kind in KINDS.split(' ') {
        let scene = scene_with(kind);
        assert_layer(&shell.svg(&format!("{scene} --lines {kind}")), kind);
    }
}

#[test]
fn paper_surface_and_hidden_lines_have_layers() {
    let shell = Shell::new();
    shell.run(
        "render shape:cube --lines crease --hidden dashed --background ivory --surface red \
         --size 400x300 -o a.svg",
    );
    let svg = shell.read("a.svg");
    assert!(svg_tag(&svg).contains(r#"width="400" height="300" viewBox="0 0 400 300""#));
    for name in ["paper", "surface", "crease", "hidden-crease"] {
        assert_layer(&svg, name);
    }
}

#[test]
fn each_page_has_its_size_in_millimetres() {
    let shell = Shell::new();
    for (flags, width, height) in [
        ("a0 --scale 1:2 --unit m", 841.0, 1189.0),
        ("a1 --scale 1:1 --unit ft", 594.0, 841.0),
        ("a2 --scale 4:1 --unit in", 420.0, 594.0),
        ("a3 --scale 10:1 --unit cm", 297.0, 420.0),
        ("a4 --scale 50:1 --unit mm", 210.0, 297.0),
        ("a5 --landscape --margin 15mm", 210.0, 148.0),
        ("a6 --margin 0.5in", 105.0, 148.0),
        (
            "letter --views front,back,left,right,top,bottom,iso",
            215.9,
            279.4,
        ),
        ("legal", 215.9, 355.6),
        ("tabloid", 279.4, 431.8),
        ("200x150mm", 200.0, 150.0),
        ("8x10in", 203.2, 254.0),
    ] {
        let svg = shell.svg(&format!("shape:cube --lines crease --page {flags}"));
        let size = format!(r#"width="{width}mm" height="{height}mm""#);
        assert!(svg_tag(&svg).contains(&size), "{flags}");
        assert_layer(&svg, "crease");
    }
}
