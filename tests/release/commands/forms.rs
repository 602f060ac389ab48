//! Checks that a file is of its kind.

use crate::support::*;

/// Holds a PNG file to its size, and to showing something.
#[track_caller]
pub fn assert_png(shell: &Shell, name: &str, size: [u32; 2]) {
    let picture = read_png(shell.path(name));
    assert_eq!(picture.size(), size, "{name}");
    let corner = picture.pixels()[0];
    let is_blank = picture.pixels().iter().all(|&pixel| pixel == corner);
    assert!(!is_blank, "{name} is blank");
}

/// The opening tag of an SVG file.
#[track_caller]
pub fn svg_tag(svg: &str) -> &str {
    assert!(svg.trim_end().ends_with("</svg>"), "{svg}");
    let start = svg.find("<svg ").unwrap();
    let (tag, _) = svg[start..].split_once('>').unwrap();
    assert!(tag.contains(r#"xmlns="http://www.w3.org/2000/svg""#));
    tag
}

/// Holds an SVG file to having an Inkscape layer of this name, with a path in it.
#[track_caller]
pub fn assert_layer(svg: &str, name: &str) {
    let label = format!(r#"inkscape:label="{name}""#);
    let layer = svg.split("<g ").find(|group| group.contains(&label));
    let layer = layer.unwrap_or_else(|| panic!("there is no layer `{name}`"));
    assert!(layer.contains(&format!(r#"id="{name}""#)), "{name}");
    assert!(layer.contains(r#"inkscape:groupmode="layer""#), "{name}");
    assert!(layer.contains("<path "), "{name}");
}

/// Holds a CSV file to starting with the released columns, in their order, and to having rows.
#[track_caller]
pub fn assert_csv(csv: &str, released_header: &str) {
    let header: Vec<_> = csv.lines().next().unwrap().split(',').collect();
    let released: Vec<_> = released_header.split(',').collect();
    assert!(header.starts_with(&released), "{header:?}");
    assert!(csv.lines().count() > 1);
}

/// The header of a binary PLY file.
#[track_caller]
pub fn ply_header(shell: &Shell, name: &str) -> String {
    let bytes = shell.read_bytes(name);
    let text = String::from_utf8_lossy(&bytes);
    let (header, _) = text.split_once("end_header\n").unwrap();
    assert!(header.starts_with("ply\nformat binary_little_endian 1.0\n"));
    header.to_owned()
}
