//! Text as it is really saved.

use crate::support::*;

const TEXT_SAMPLES: &[&str] = &[
    "obj/cube.obj",
    "stl/text.stl",
    "ply/text.ply",
    "off/cube.off",
    "esri/hill.asc",
    "table/grid.txt",
];

/// Asserts that `change` makes no difference to any text format.
#[track_caller]
fn assert_harmless<T: AsRef<[u8]>>(change: impl Fn(&str) -> T) {
    let mut changed_samples = 0;
    for name in TEXT_SAMPLES {
        let text = sample_text(name);
        let bytes = change(&text);
        changed_samples += usize::from(bytes.as_ref() != text.as_bytes());
        let plain = load(text, name);
        let changed = load(bytes, name);
        assert_eq!(changed.positions(), plain.positions(), "{name}");
        assert_eq!(changed.triangles(), plain.triangles(), "{name}");
    }
    assert!(changed_samples > 0, "no sample has what was to be changed");
}

#[test]
fn byte_order_marks_and_wide_encodings() {
    assert_harmless(|text| format!("\u{feff}{text}"));
    for mark in ["\u{feff}", ""] {
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_harmless(|text| utf16(&format!("{mark}{text}"), to_bytes));
        }
    }
    assert_harmless(|text| utf32(&format!("\u{feff}{text}")));
}

fn utf32(text: &str) -> Vec<u8> {
    let code_points = text.chars().map(u32::from);
    code_points.flat_map(u32::to_le_bytes).collect()
}

#[test]
fn any_line_end() {
    for ending in ["\r\n", "\r", "\r\r\n", "\n\n", " \t\n"] {
        assert_harmless(|text| text.replace('\n', ending));
    }
    assert_harmless(|text| text.trim_end().to_owned());
    assert_harmless(|text| format!("\n{text}\u{1a}"));
}

#[test]
fn odd_spacing() {
    for space in ["\t", "   ", "\u{a0}"] {
        assert_harmless(|text| text.replace(' ', space));
    }
    assert_harmless(|text| text.replace('\n', "\n  "));
}

#[test]
fn spellings_of_numbers() {
    for spelling in ["1,5", "+1.50", "15E-1", ".15e+001", "1.5D0", "1.5f"] {
        assert_harmless(|text| text.replace("1.5", spelling));
    }
    assert_harmless(|text| text.replace('-', "\u{2212}"));
}

#[test]
fn names_in_a_legacy_code_page_stay_distinct() {
    let text = Model::cube().obj();
    let (most, last_face) = text.split_at(text.rfind('f').unwrap());
    let pieces = [
        b"usemtl gr\xfcn\n",
        most.as_bytes(),
        b"usemtl gr\xf6n\n",
        last_face.as_bytes(),
    ];
    let mesh = load(pieces.concat(), "cube.obj");
    assert_cube(&mesh);
    assert_eq!(mesh.info().material_edges, 4);
}

#[test]
fn gltf_json_may_be_marked_or_wide() {
    let text = format!("\u{feff}{}", sample_text("gltf/cube.gltf"));
    assert_cube(&load(&text, "cube.gltf"));
    assert_cube(&load(utf16(&text, u16::to_le_bytes), "cube.gltf"));
}
