//! The triangle and screen-space estimators, and normal maps.

use base64::Engine;

use crate::chains::overlap;
use crate::support::*;

const RAW: &str = "--smooth 0 --crease-angle 180";

/// Each pixel of the surface, as its offset from the picture's middle with y upwards, and its values.
fn on_surface(values: &[[f32; 4]]) -> impl Iterator<Item = (DVec2, [f64; 4])> {
    let place = |at: usize| DVec2::new((at % 400) as f64 - 199.5, 149.5 - (at / 400) as f64);
    values
        .iter()
        .enumerate()
        .filter(|(_, values)| !values[0].is_nan())
        .map(move |(at, values)| (place(at), values.map(f64::from)))
}

#[test]
fn a_sphere_of_radius_six_has_its_curvature_at_any_distance() {
    let mut bench = Bench::of(moved(&Mesh::load("shape:ico-sphere:4").unwrap(), |point| {
        6.0 * point
    }));
    for flags in [
        "--estimator tensor",
        "--estimator triangle",
        "--estimator triangle --fit-edges 2",
    ] {
        let vertices = bench.curvature(&style(&format!("{RAW} {flags}"))).unwrap();
        assert!(
            vertices
                .iter()
                .all(|at| (6.0 * at.mean - 1.0).abs() < 2e-4
                    && (36.0 * at.gaussian - 1.0).abs() < 4e-4),
            "{flags}"
        );
    }
    for camera in [7.0, 25.0, 120.0].into_iter().flat_map(|distance| {
        [
            Camera::new([0.0, 0.6 * distance, 0.8 * distance], [0.0; 3]),
            ortho([0.0, 0.0, distance]),
        ]
    }) {
        for flags in ["", "--fit-edges 2", "--screen-lod off"] {
            let values = bench
                .screen_curvature(&camera, &style(&format!("{RAW} {flags}")), SIZE)
                .unwrap();
            let rim = quantile(on_surface(&values).map(|(at, _)| at.length()), 1.0);
            let inner = || {
                on_surface(&values)
                    .filter(|(at, _)| at.length() < 0.9 * rim)
                    .map(|(_, values)| values)
            };
            let errors = [
                quantile(inner().map(|it| 6.0 * it[2] - 1.0), 1.0),
                quantile(inner().map(|it| 36.0 * it[3] - 1.0), 1.0),
            ];
            assert!(
                errors[0] < 0.02 && errors[1] < 0.02,
                "{flags} from {:?}: {errors:?}",
                camera.eye
            );
            assert_eq!(values[0][0].is_nan(), camera.distance() > 10.0);
        }
    }
}

#[test]
fn level_of_detail_hides_the_facets_of_a_near_surface() {
    let (mut bench, camera) = (Bench::new("shape:bump:40"), ortho([0.0, 1.5, 0.0]));
    let [with, without] = ["on", "off"].map(|lod| {
        let values = bench
            .screen_curvature(&camera, &style(&format!("{RAW} --screen-lod {lod}")), SIZE)
            .unwrap();
        let steps = values
            .chunks(400)
            .skip(50)
            .take(200)
            .flat_map(|row| row[50..350].windows(2));
        quantile(steps.map(|pair| f64::from(pair[1][2] - pair[0][2])), 0.99)
    });
    assert!(with < 0.25 * without, "{with} {without}");
}

#[test]
fn nothing_bleeds_between_a_near_and_a_far_object_or_across_a_crease() {
    let (ball, cube) = (
        Mesh::load("shape:ico-sphere:4").unwrap(),
        Mesh::load("shape:cube").unwrap(),
    );
    let shell = Shell::new();
    moved(&ball, |point| 0.2 * point + DVec3::new(0.0, 0.0, 0.9))
        .save(shell.path("ball.ply"))
        .unwrap();
    cube.save(shell.path("cube.ply")).unwrap();
    shell.run("curvature ball.ply cube.ply --estimator screen --crease-angle 40 --smooth 9 --eye 1,1,4 --size 400x300 -o a.npy");
    let bytes = std::fs::read(shell.path("a.npy")).unwrap();
    assert!(
        String::from_utf8_lossy(&bytes[10..128]).contains("'shape': (300, 400, 4)")
            && bytes.len() == 128 + 400 * 300 * 16
    );
    let means: Vec<f32> = bytes[128..]
        .chunks(16)
        .map(|pixel| f32::from_le_bytes(pixel[8..12].try_into().unwrap()))
        .collect();
    let count = |wanted: &dyn Fn(f32) -> bool| means.iter().filter(|&&mean| wanted(mean)).count();
    let (flat, round) = (
        count(&|mean| mean.abs() < 0.01),
        count(&|mean| (mean - 5.0).abs() < 0.25),
    );
    assert!(
        flat > 10_000 && round > 2000 && count(&|mean| !mean.is_nan()) - flat - round < 20,
        "{flat} {round}"
    );
    shell.refuses(
        "render cube.ply --estimator screen -o a.svg",
        2,
        "need curves in the model",
    );
    shell.refuses("curvature cube.ply --estimator screen -o a.csv", 2, ".npy");
}

#[test]
fn estimators_shade_alike_and_pixel_lines_lie_on_the_curves() {
    let mut bench = Bench::new("shape:torus:200");
    for shading in [
        "--shading mean",
        "--shading curvature",
        "--shading snow",
        "--occlusion 0.3",
    ] {
        let expected = bench.framed(&format!("--lines contour {shading}"));
        for estimator in ["triangle", "screen"] {
            assert_alike(
                &expected,
                &bench.framed(&format!(
                    "--lines contour {shading} --estimator {estimator}"
                )),
                0.005,
                estimator,
            );
        }
    }
    bench.load("shape:sine-sheet:200");
    for kind in ["ridge", "valley", "suggestive"] {
        let mut draw = |estimator| {
            bench.seen(
                &Camera::new([3.0, 4.0, 1.0], [0.0; 3]),
                &format!("--lines {kind} --width 3 --depth-scale off --estimator {estimator}"),
            )
        };
        let (curves, pixels) = (draw("tensor"), draw("screen"));
        assert!(
            overlap(&curves, &pixels) > 0.9,
            "{kind}: {}",
            overlap(&curves, &pixels)
        );
    }
}

/// The slopes of a bump in the image's upper half and a dent in its lower, over a square of side 1.
fn slopes(at: DVec2) -> DVec2 {
    let bump =
        |centre: DVec2| -0.01 * (at - centre) / 0.01 * (-at.distance_squared(centre) / 0.02).exp();
    bump(DVec2::new(0.4, 0.75)) - bump(DVec2::new(0.6, 0.25))
}

fn normal_map() -> Vec<u8> {
    let normal = |at: u32| {
        (-slopes(DVec2::new(f64::from(at % 256) + 0.5, 255.5 - f64::from(at / 256)) / 256.0))
            .extend(1.0)
            .normalize()
    };
    let texels: Vec<u8> = (0..256 * 256)
        .flat_map(|at| normal(at).to_array())
        .flat_map(|value| ((32767.5 * (value + 1.0)) as u16).to_be_bytes())
        .collect();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 256, 256);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_depth(png::BitDepth::Sixteen);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&texels)
        .unwrap();
    bytes
}

/// A unit square whose u runs from `left` to 1 - `left`, perhaps with its tangents.
fn gltf_square(left: f32, tangents: bool) -> String {
    let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0_f32]];
    let (sign, encode) = (1.0 - 2.0 * left, |bytes: &[u8]| {
        base64::engine::general_purpose::STANDARD.encode(bytes)
    });
    let vertex = |[x, y]: [f32; 2]| {
        [
            x,
            y,
            0.0,
            0.0,
            0.0,
            1.0,
            left + sign * x,
            1.0 - y,
            sign,
            0.0,
            0.0,
            sign,
        ]
    };
    let data: Vec<u8> = corners
        .into_iter()
        .flat_map(vertex)
        .flat_map(f32::to_le_bytes)
        .collect();
    let accessor = |(offset, shape)| serde_json::json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": 4, "type": shape});
    let mut attributes = serde_json::json!({"POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2});
    attributes[if tangents { "TANGENT" } else { "_UNUSED" }] = 3.into();
    let accessors = [(0, "VEC3"), (12, "VEC3"), (24, "VEC2"), (32, "VEC4")].map(accessor);
    serde_json::json!({
        "asset": {"version": "2.0"}, "nodes": [{"mesh": 0}], "accessors": accessors,
        "meshes": [{"primitives": [{"attributes": attributes, "mode": 5, "material": 0}]}],
        "materials": [{"normalTexture": {"index": 0}}], "textures": [{"source": 0}],
        "images": [{"uri": format!("data:image/png;base64,{}", encode(&normal_map()))}],
        "bufferViews": [{"buffer": 0, "byteLength": 192, "byteStride": 48}],
        "buffers": [{"byteLength": 192, "uri": format!("data:;base64,{}", encode(&data))}],
    })
    .to_string()
}

#[test]
fn a_flat_square_shows_the_curvature_of_its_normal_map_mirrored_or_not() {
    let shell = Shell::new();
    shell.write("bumps map.png", normal_map());
    shell.write(
        "own.mtl",
        "newmtl paint\nmap_Bump -bm 1.0 -s 1 1 1 C:\\maps\\bumps map.png\n",
    );
    let mut bench = Bench::new("shape:cube");
    for left in [0.0_f32, 1.0] {
        let square = format!(
            "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt {left} 0\nvt {0} 0\nvt {0} 1\nvt {left} 1\nf 1/1 2/2 3/3 4/4\n",
            1.0 - left
        );
        shell.write("bare.obj", &square);
        shell.write(
            "painted.obj",
            format!("mtllib own.mtl\nusemtl paint\n{square}"),
        );
        shell.write("with.gltf", gltf_square(left, true));
        shell.write("without.gltf", gltf_square(left, false));
        for name in ["bare.obj", "painted.obj", "with.gltf", "without.gltf"] {
            let image = (name == "bare.obj").then(|| shell.path("bumps map.png"));
            bench.load(shell.path(name));
            bench.set_normal_maps(Some(
                NormalMaps::load(&[shell.path(name)], image.as_deref())
                    .unwrap()
                    .into(),
            ));
            let camera = Camera::new([0.8, 0.3, 2.2], [0.5, 0.5, 0.0]);
            let values = bench.screen_curvature(&camera, &style(RAW), SIZE).unwrap();
            for (u, v, expected) in [(0.4, 0.75, 1.0), (0.6, 0.25, -1.0), (0.9, 0.8, 0.0)] {
                let [x, y, _] =
                    camera.project([if left == 0.0 { u } else { 1.0 - u }, v, 0.0], SIZE);
                let [k1, k2, ..] = values[y as usize * 400 + x as usize];
                assert!(
                    (k1 - expected).abs() < 0.03 && (k2 - expected).abs() < 0.03,
                    "{name}, {left}: {k1} {k2} for {expected}"
                );
            }
        }
    }
    let flags = "--estimator screen --shading mean --legend off --view front";
    assert!(
        shell
            .render(&format!("painted.obj {flags}"))
            .pixels()
            .iter()
            .any(|pixel| pixel[2] > pixel[0].saturating_add(80))
    );
    std::fs::rename(shell.path("bumps map.png"), shell.path("map.png")).unwrap();
    assert!(
        shell
            .run(&format!("render painted.obj {flags} -o out.png"))
            .1
            .contains("a normal map was skipped")
    );
    shell.refuses(
        &format!("render shape:cube {flags} --normal-map map.png -o a.png"),
        1,
        "no texture coordinates",
    );
    shell.refuses(
        &format!("render bare.obj {flags} --normal-map own.mtl -o a.png"),
        1,
        "neither PNG nor JPEG",
    );
    shell.refuses(
        "render bare.obj --normal-map map.png -o a.png",
        2,
        "--estimator screen",
    );
}
