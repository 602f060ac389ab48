//! Every constant. A limit may rise and a list may grow.

use inkcap::{Mesh, limits};

const SHAPES: &str = "cube cylinder cone uv-sphere ico-sphere torus plane ellipsoid bump \
    sine-sheet knot mushroom";

#[track_caller]
fn assert_at_least<T: PartialOrd>(limit: T, released: T) {
    assert!(limit >= released, "the limit is lower than it was");
}

#[test]
fn no_limit_is_lower() {
    assert_at_least::<usize>(limits::TRIANGLES, 100_000_000);
    assert_at_least::<usize>(limits::VERTICES, 300_000_000);
    assert_at_least::<u32>(limits::SUBDIVISION_LEVELS, 13);
    assert_at_least::<usize>(limits::CONCAVE_CORNERS, 100_000);
    assert_at_least::<f64>(limits::COORDINATE, 1e50);
    assert_at_least::<u64>(limits::FILE_BYTES, 17_179_869_184);
    assert_at_least::<u64>(limits::UNPACKED_BYTES, 4_294_967_296);
    assert_at_least::<u64>(limits::COMPRESSION_RATIO, 200);
    assert_at_least::<u64>(limits::ANY_RATIO_BYTES, 268_435_456);
    assert_at_least::<usize>(limits::NODE_DEPTH, 10_000);
    assert_at_least::<usize>(limits::INSTANCES, 10_000_000);
    assert_at_least::<usize>(limits::MOTION_TERMS, 200_000_000);
    assert_at_least::<usize>(limits::HANDLES, 1_000_000);
    assert_at_least::<usize>(limits::KEY_NUMBERS, 100_000_000);
    assert_at_least::<usize>(limits::TRAINING_FRAMES, 4_000);
    assert_at_least::<u64>(limits::TRAINING_BYTES, 8_589_934_592);
    assert_at_least::<usize>(limits::TRAINING_INPUTS, 400);
    assert_at_least::<u32>(limits::PICTURE_SIDE, 65_536);
    assert_at_least::<u64>(limits::PICTURE_PIXELS, 536_870_912);
    assert_at_least::<u32>(limits::TEXTURE_SIDE, 4_096);
    assert_at_least::<usize>(limits::VOLUME_SAMPLES, 1_073_741_824);
    assert_at_least::<usize>(limits::NORMAL_MAP_SIDE, 8_192);
}

#[test]
fn every_shape_and_extension_is_still_listed() {
    let shapes: &'static [&'static str] = Mesh::SHAPES;
    for shape in SHAPES.split_whitespace() {
        assert!(shapes.contains(&shape), "{shape}");
        Mesh::load(format!("shape:{shape}")).unwrap();
    }
    let extensions: &'static [&'static str] = Mesh::SAVE_EXTENSIONS;
    for extension in ["obj", "ply", "stl"] {
        assert!(extensions.contains(&extension), "{extension}");
    }
}
