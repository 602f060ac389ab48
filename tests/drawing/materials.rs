//! Shading by material, and its filled regions in vector files.

use crate::support::*;

const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];

/// Two boxes that touch, in colours that have no green.
fn shell_with_boxes() -> Shell {
    let shell = Shell::new();
    shell.write("a.mtl", "newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n");
    let mut text = String::from("mtllib a.mtl\n");
    let boxes = [
        (
            "<lid>&\"",
            "red",
            Model::block([-1.0, 0.0, -0.6], [0.4, 1.0, 0.6]),
        ),
        (
            "base",
            "blue",
            Model::block([-2.0, -1.0, -1.0], [2.0, 0.0, 1.0]),
        ),
    ];
    for (first, (name, material, model)) in [1, 9].into_iter().zip(boxes) {
        text += &format!("o {name}\nusemtl {material}\n");
        let mesh = model.load();
        for [x, y, z] in mesh.positions() {
            text += &format!("v {x} {y} {z}\n");
        }
        for [a, b, c] in mesh.triangles() {
            text += &format!("f {} {} {}\n", a + first, b + first, c + first);
        }
    }
    shell.write("a.obj", text);
    shell
}

#[test]
fn each_part_is_a_region_of_its_colour_and_name_with_no_gap_between() {
    let shell = shell_with_boxes();
    let line = "a.obj --shading material --lines none --size 400x300";
    let svg = shell.svg(line);
    assert!(svg.contains(r#"label="base""#) && svg.contains("&lt;lid&gt;&amp;&quot;"));
    let picture = shell.render(line);
    let vector = shell.rasterised_svg(line);
    assert_alike(&picture, &vector, 0.02, "regions");
    for color in [RED, BLUE] {
        assert!(places_where(&picture, |pixel| pixel[..3] == color).len() > 3000);
    }
    // Any green in the model's midst is paper that shows through.
    let is_covered = |x: u32, y: u32| pixel(&picture, [x.into(), y.into()])[1] == 0;
    for [x, y] in places_where(&vector, |[_, green, ..]| green > 24) {
        let around = [[x + 2, y], [x, y + 2], [x.max(2) - 2, y], [x, y.max(2) - 2]];
        let is_inside = x < 398 && y < 298 && around.iter().all(|&[x, y]| is_covered(x, y));
        assert!(!is_inside, "a gap at {x}, {y}");
    }
}

#[test]
fn tones_and_shadows_are_regions_too_even_where_the_picture_cuts_them() {
    let shell = shell_with_boxes();
    let line = "a.obj --style comic --light -70,25 --fov 15 --eye 4,5,9 --size 400x300";
    assert!(shell.svg(line).contains("base shade 2"));
    assert_alike(
        &shell.render(line),
        &shell.rasterised_svg(line),
        0.02,
        "tones",
    );
}
