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
    for name in TEXT_SAMPLES {
        let (plain, changed) = (
            load(sample(name), name),
            load(change(&sample_text(name)), name),
        );
        assert_eq!(
            (changed.positions(), changed.triangles()),
            (plain.positions(), plain.triangles()),
            "{name}"
        );
    }
}

#[test]
fn byte_order_marks_and_wide_encodings() {
    assert_harmless(|text| format!("\u{feff}{text}"));
    for mark in ["\u{feff}", ""] {
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_harmless(|text| {
                format!("{mark}{text}")
                    .encode_utf16()
                    .flat_map(to_bytes)
                    .collect::<Vec<_>>()
            });
        }
    }
    assert_harmless(|text| {
        format!("\u{feff}{text}")
            .chars()
            .flat_map(|c| u32::from(c).to_le_bytes())
            .collect::<Vec<_>>()
    });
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
    let (most, last) = text.split_at(text.rfind('f').unwrap());
    let mesh = load(
        [
            b"usemtl gr\xfcn\n",
            most.as_bytes(),
            b"usemtl gr\xf6n\n",
            last.as_bytes(),
        ]
        .concat(),
        "cube.obj",
    );
    assert_cube(&mesh);
    assert_eq!(mesh.info().material_edges, 4);
}

#[test]
fn gltf_json_may_be_marked_or_wide() {
    let text = format!("\u{feff}{}", sample_text("gltf/cube.gltf"));
    assert_cube(&load(&text, "cube.gltf"));
    assert_cube(&load(
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
        "cube.gltf",
    ));
}
