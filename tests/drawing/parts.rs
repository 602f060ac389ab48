//! What parts change in a drawing: glass, backdrops, pens of their own, and where they meet.

use crate::support::*;

fn cube(half: f64) -> Model {
    Model::block([-half; 3], [half; 3])
}

/// A cube in a case of this opacity, as `case.obj`.
fn write_case(shell: &Shell, opacity: f64) {
    shell.write("case.mtl", format!("newmtl glass\nd {opacity}\n"));
    shell.write(
        "case.obj",
        format!("mtllib case.mtl\nusemtl glass\n{}", cube(2.0).obj()),
    );
    shell.write("cube.obj", cube(1.0).obj());
}

const CAMERA: &str = "--eye 9,7,11 --target 0,0,0 --size 480x360";

fn layer<'a>(svg: &'a str, name: &str) -> Option<&'a str> {
    let start = svg.find(&format!("id=\"{name}\""))?;
    svg[start..].split("</g>").next()
}

fn drawn(bench: &mut Bench, camera: &Camera, kind: LineKind) -> f64 {
    let mut chains = bench.strokes(camera, "", SIZE);
    chains.retain(|chain| chain.kind == kind);
    chain_length(&chains)
}

#[test]
fn glass_hides_nothing_and_has_a_lighter_pen() {
    let shell = Shell::new();
    write_case(&shell, 0.1);
    let both = shell.svg(&format!("case.obj cube.obj {CAMERA}"));
    let alone = shell.svg(&format!("cube.obj {CAMERA}"));
    assert!(layer(&alone, "crease").is_some());
    assert_eq!(
        layer(&both, "crease").unwrap().matches('L').count(),
        layer(&alone, "crease").unwrap().matches('L').count()
    );
    assert!(
        layer(&both, "crease-light")
            .unwrap()
            .contains("stroke-width=\"1\"")
    );

    let cube = shell.render(&format!("cube.obj {CAMERA}"));
    let is_black = |pixel: [u8; 4]| pixel[0] < 10;
    let shown_of_cube = |flags: &str| {
        let picture = shell.render(&format!("case.obj cube.obj {CAMERA} {flags}"));
        let black = places_where(&cube, is_black);
        let is_shown = |at: &&[u32; 2]| pixel(&picture, at.map(f64::from))[0] < 100;
        black.iter().filter(is_shown).count() as f64 / black.len() as f64
    };
    assert!(shown_of_cube("") > 0.99);
    assert!(shown_of_cube("--shading lambert") > 0.99);
    assert!(shown_of_cube("--see-through off") < 0.2);
    assert!(shown_of_cube("--style classic") < 0.2);
}

#[test]
fn an_invisible_part_is_left_out() {
    let shell = Shell::new();
    write_case(&shell, 0.01);
    let alone = shell.render(&format!("cube.obj {CAMERA}"));
    let encased = shell.render(&format!("case.obj cube.obj {CAMERA}"));
    assert_alike(&alone, &encased, 0.001, "a cube in an invisible case");
}

/// A glTF file of one single-sided mesh, in which `model` keeps its winding.
fn write_single_sided(shell: &Shell, name: &str, model: &Model) {
    let mut corners = Vec::new();
    for face in &model.faces {
        for step in 1..face.len() - 1 {
            for vertex in [face[0], face[step], face[step + 1]] {
                corners.extend(model.points[vertex].as_vec3().to_array());
            }
        }
    }
    shell.write("corners.bin", bytemuck::cast_slice::<f32, u8>(&corners));
    let document = serde_json::json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": corners.len() / 3}],
        "bufferViews": [{"buffer": 0, "byteLength": 4 * corners.len()}],
        "buffers": [{"uri": "corners.bin", "byteLength": 4 * corners.len()}],
    });
    shell.write(name, document.to_string());
}

#[test]
fn a_room_seen_from_outside_shows_its_far_walls_and_what_stands_in_it() {
    let shell = Shell::new();
    let camera = Camera::new([9.0, 7.0, 11.0], [0.0; 3]);
    let is_inked = |picture: &Picture, point: [f64; 3]| pixel_at(picture, &camera, point)[0] < 128;
    write_single_sided(&shell, "room.gltf", &cube(2.0).reversed().and(cube(0.5)));
    let room = shell.render(&format!("room.gltf {CAMERA}"));
    assert!(is_inked(&room, [0.5, 0.0, 0.5]), "the cube's near edge");
    assert!(is_inked(&room, [-2.0, 1.5, -2.0]), "the far corner");
    assert!(!is_inked(&room, [2.0, -1.5, 2.0]), "the near corner");

    write_single_sided(&shell, "box.gltf", &cube(2.0).and(cube(0.5)));
    let closed = shell.render(&format!("box.gltf {CAMERA}"));
    assert!(!is_inked(&closed, [-2.0, 1.5, -2.0]) && is_inked(&closed, [2.0, -1.5, 2.0]));
}

#[test]
fn a_part_has_its_own_pen_in_pictures_and_svg() {
    let shell = Shell::new();
    shell.write(
        "a,b.obj",
        cube(1.0).moved(|point| point + 1.5 * DVec3::X).obj(),
    );
    shell.write(
        "c.obj",
        cube(1.0).moved(|point| point - 1.5 * DVec3::X).obj(),
    );
    shell.write(
        "own.toml",
        "version = 2\n[parts.'a,*']\ncolor = 'red'\nwidth = 2\n",
    );
    let line = format!("a,b.obj c.obj {CAMERA}");
    let camera = Camera::new([9.0, 7.0, 11.0], [0.0; 3]);
    for flags in [
        "--style own.toml",
        "--part-pen a,*,color=red,width=2 --hidden dashed",
    ] {
        let picture = shell.render(&format!("{line} {flags}"));
        assert_color(
            pixel_at(&picture, &camera, [2.5, 0.0, 1.0]),
            [255, 0, 0],
            5,
            flags,
        );
        assert_color(
            pixel_at(&picture, &camera, [-1.5, 1.0, 1.0]),
            [0; 3],
            90,
            flags,
        );
        let svg = shell.svg(&format!("{line} {flags}"));
        let own = layer(&svg, "crease-part1").unwrap();
        assert!(
            own.contains("#ff0000") && own.contains("stroke-width=\"4\""),
            "{own}"
        );
        assert!(
            layer(&svg, "crease")
                .unwrap()
                .contains("stroke-width=\"2\"")
        );
    }
    shell.refuses(
        "render c.obj -o a.png --part-pen c*,threshold=2",
        2,
        "threshold",
    );
    shell.refuses("render c.obj -o a.png --part-pen c*", 2, "color=COLOR");
}

#[test]
fn a_drawing_shows_where_one_solid_enters_another() {
    let bar = Model::block([-0.25, -0.25, -2.0], [0.25, 0.25, 2.0]);
    let mut bench = Bench::of(cube(1.0).and(bar).load());
    let camera = ortho([4.0, 3.0, 9.0]).fitted(bench.mesh.positions(), SIZE);
    let place = |point: [f64; 3]| DVec2::from_slice(&camera.project(point, SIZE));
    let corner = place([0.25, 0.25, 1.0]);
    let seen =
        corner.distance(place([-0.25, 0.25, 1.0])) + corner.distance(place([0.25, -0.25, 1.0]));
    let length = drawn(&mut bench, &camera, LineKind::Intersection);
    assert_near(length, seen, 0.1 * seen, "the two sides that face the eye");
}

#[test]
fn a_file_of_lines_alone_is_drawn() {
    let shell = Shell::new();
    shell.write(
        "curve.obj",
        "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 1 1 1\nl 1 2 3 4\n",
    );
    assert!(ink(&shell.render("curve.obj")) > 300.0);
    assert_eq!(
        layer(&shell.svg("curve.obj"), "marked")
            .unwrap()
            .matches("<path")
            .count(),
        1
    );
}

#[test]
fn a_blank_picture_says_why() {
    let shell = Shell::new();
    write_case(&shell, 0.01);
    for (line, reason) in [
        ("case.obj -o a.png", "transparent"),
        (
            "cube.obj -o a.svg --eye 0,0,9 --target 0,0,20",
            "behind the eye",
        ),
        (
            "cube.obj -o a.png --eye 0,0,9 --target 20,0,0",
            "outside the picture",
        ),
        (
            "cube.obj -o a.svg --lines boundary",
            "no line of these kinds: boundary",
        ),
    ] {
        let said = shell.stderr(&format!("render {line} --size 160x120"));
        assert!(
            said.contains("is blank") && said.contains(reason),
            "{line}: {said}"
        );
    }
    assert_eq!(shell.stderr("render cube.obj -o a.png --size 160x120"), "");
}
