//! Work past a limit is refused before it starts, and no count in a header is trusted.

use serde_json::json;

use crate::gltf::cube_document;
use crate::support::*;

#[track_caller]
fn assert_past_limit(bytes: impl AsRef<[u8]>, name: &str, words: &str) {
    let error = assert_refused(bytes, name, words);
    assert!(matches!(error, Error::Limit(_)), "{error:?}");
}

#[test]
fn counts_past_a_limit_are_refused() {
    assert_past_limit("OFF\n9000000000 1 0\n", "a.off", "vertices");
    let ply = sample_text("ply/text.ply").replace("face 6", "face 9000000000");
    assert_past_limit(ply, "a.ply", "faces");
    let grid = "ncols 4000000000\nnrows 4000000000\n1 2\n";
    assert_past_limit(grid, "a.asc", "triangles");
}

#[test]
fn counts_within_the_limits_must_be_backed_by_data() {
    assert_refused("OFF\n200000000 1 0\n0 0 0\n", "a.off", "holds only 1");
    assert_refused("ncols 7000\nnrows 7000\n1 2\n", "a.asc", "holds only 2");
    let mut stl = sample("stl/binary.stl");
    stl[80..84].fill(0xff);
    assert_refused(stl, "a.stl", "holds only 12");
    let mut document = cube_document();
    document["accessors"][0]["count"] = json!(200_000_000);
    assert_refused(document.to_string(), "a.gltf", "holds only 8");
}

#[test]
fn instancing_counts_towards_the_triangles() {
    let mut document = cube_document();
    document["accessors"][0]["count"] = json!(9_000_000);
    document["nodes"][0]["extensions"] =
        json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0}}});
    assert_past_limit(document.to_string(), "a.gltf", "108000000 triangles");
}

#[test]
fn node_depth_is_limited() {
    let chain = |depth: usize| {
        let mut document = cube_document();
        let parents = (1..depth).map(|child| json!({"children": [child]}));
        document["nodes"] = parents.chain([json!({"mesh": 0})]).collect();
        document.to_string()
    };
    assert_cube(&load(chain(limits::NODE_DEPTH), "a.gltf"));
    assert_past_limit(chain(limits::NODE_DEPTH + 1), "a.gltf", "node depth");
}

#[test]
fn unpacked_size_is_limited() {
    const MEBIBYTE: usize = 1 << 20;
    let member = gzip(&vec![b' '; MEBIBYTE]);
    let members = limits::ANY_RATIO_BYTES as usize / MEBIBYTE + 1;
    assert_past_limit(member.repeat(members), "a.obj.gz", "unpacks past the limit");
}

#[test]
fn coordinates_are_limited() {
    assert_refused("v 0 0 1e60\n", "a.obj", "limit");
    let within_limit = Model::cube().moved(|point| 1e49 * point);
    assert_lines(&within_limit.load(), 1e49 * 12.0 * SIDE, 0.0);
}

#[test]
fn subdivision_and_resolution_are_limited() {
    let error = shape("cube").subdivided(u32::MAX, 40.0).unwrap_err();
    assert!(matches!(error, Error::Limit(_)), "{error:?}");
    assert!(error.to_string().contains("at most 11 levels"), "{error}");
    for name in Mesh::SHAPES {
        let error = Mesh::load(format!("shape:{name}:99999999999")).unwrap_err();
        assert!(matches!(error, Error::Limit(_)), "{error:?}");
    }
}

/// Such a file takes no room on the disk, but reading it would take all of the memory.
#[cfg(target_os = "linux")]
#[test]
fn a_long_file_is_refused_from_its_header() {
    const LENGTH: u64 = 84 + 50 * 300_000_000;
    let mut stl = vec![b' '; 80];
    stl.extend(300_000_000_u32.to_le_bytes());
    let ply = "ply\nformat binary_little_endian 1.0\nelement vertex 8\nproperty float x\n\
               element face 900000000\nend_header\n";
    let nrrd = "NRRD0004\ntype: uchar\nsizes: 2000 2000 2000\nencoding: raw\n\n";
    let grid = format!("ncols 90000\nnrows 90000\n{}", "1 ".repeat(40_000));
    let folder = tempfile::tempdir().unwrap();
    for (start, words) in [
        (&stl[..], "300000000 triangles"),
        (ply.as_bytes(), "900000000 faces"),
        (b"OFF\n900000000 1 0\n", "900000000 vertices"),
        (grid.as_bytes(), "triangles are past"),
        (nrrd.as_bytes(), "8000000000 samples"),
        (b"LASF", "LAS point cloud"),
    ] {
        let path = folder.path().join("long");
        std::fs::write(&path, start).unwrap();
        let file = std::fs::File::options().write(true).open(&path).unwrap();
        file.set_len(LENGTH).unwrap();
        let before = bytes_read_by_this_thread();
        let error = Input::load(&[path], &LoadOptions::default()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
        assert!(bytes_read_by_this_thread() - before < 8 << 20, "{words}");
    }
}

#[cfg(target_os = "linux")]
fn bytes_read_by_this_thread() -> u64 {
    let counters = std::fs::read_to_string("/proc/thread-self/io").unwrap();
    counters.split_whitespace().nth(1).unwrap().parse().unwrap()
}
