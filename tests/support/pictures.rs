//! Reading, measuring and comparing pictures.

use std::io::Cursor;
use std::path::Path;

use inkcap::{Camera, Picture};

/// Pixels differ if a channel does by more than this.
const CHANNEL_TOLERANCE: u8 = 48;

/// With fewer inked pixels a picture is as good as blank, and two of them are alike for no reason.
const LEAST_INKED: usize = 50;

pub fn read_png(path: impl AsRef<Path>) -> Picture {
    let mut decoder = png::Decoder::new(Cursor::new(std::fs::read(path).unwrap()));
    decoder.set_transformations(png::Transformations::ALPHA);
    let mut reader = decoder.read_info().unwrap();
    let mut picture = Picture::filled([reader.info().width, reader.info().height], [0; 4]);
    let bytes = picture.pixels_mut().as_flattened_mut();
    reader.next_frame(bytes).unwrap();
    picture
}

pub fn pixel(picture: &Picture, [x, y]: [f64; 2]) -> [u8; 4] {
    let [width, _] = picture.size();
    picture.pixels()[y as usize * width as usize + x as usize]
}

/// The pixel in which `camera` sees a point of the model.
pub fn pixel_at(picture: &Picture, camera: &Camera, point: impl Into<[f64; 3]>) -> [u8; 4] {
    let [x, y, _] = camera.project(point.into(), picture.size());
    pixel(picture, [x, y])
}

/// The area of black on white, in pixels.
pub fn ink(picture: &Picture) -> f64 {
    let darkness = |&[_, green, _, _]: &[u8; 4]| 1.0 - f64::from(green) / 255.0;
    picture.pixels().iter().map(darkness).sum()
}

/// The column and row of each pixel that is `wanted`.
pub fn places_where(picture: &Picture, wanted: impl Fn([u8; 4]) -> bool) -> Vec<[u32; 2]> {
    let [width, _] = picture.size();
    let mut places = Vec::new();
    for (at, &pixel) in (0..).zip(picture.pixels()) {
        if wanted(pixel) {
            places.push([at % width, at / width]);
        }
    }
    places
}

/// The share of each picture's dark pixels that lie within a pixel of the other's ink, whichever is
/// less.
#[track_caller]
pub fn overlap(first: &Picture, second: &Picture) -> f64 {
    assert_eq!(first.size(), second.size());
    share_near_ink(first, second).min(share_near_ink(second, first))
}

#[track_caller]
fn share_near_ink(own: &Picture, other: &Picture) -> f64 {
    let dark = places_where(own, |[_, green, _, _]| green < 100);
    assert!(!dark.is_empty(), "a picture has no dark pixel");
    let near = dark.iter().filter(|&&place| has_ink_around(other, place));
    near.count() as f64 / dark.len() as f64
}

fn has_ink_around(picture: &Picture, [x, y]: [u32; 2]) -> bool {
    let [width, height] = picture.size();
    for row in y.saturating_sub(1)..height.min(y + 2) {
        for column in x.saturating_sub(1)..width.min(x + 2) {
            let [_, green, _, _] = pixel(picture, [column.into(), row.into()]);
            if green < 200 {
                return true;
            }
        }
    }
    false
}

/// Holds red, green and blue each to differing from `expected` by less than `tolerance`.
#[track_caller]
pub fn assert_color(found: [u8; 4], expected: [u8; 3], tolerance: u8, what: &str) {
    assert!(
        (0..3).all(|channel| found[channel].abs_diff(expected[channel]) < tolerance),
        "{what}: {found:?} for {expected:?}"
    );
}

/// Holds two pictures to differing in at most `share` of the inked pixels, and keeps both and their
/// difference if not.
#[track_caller]
pub fn assert_alike(expected: &Picture, actual: &Picture, share: f64, what: &str) {
    assert_eq!(expected.size(), actual.size(), "{what}");
    let paper = expected.pixels()[0];
    let mut difference = Picture::filled(expected.size(), [255; 4]);
    let mut inked = 0;
    let mut differing = 0;
    for (at, &wanted) in expected.pixels().iter().enumerate() {
        let found = actual.pixels()[at];
        if wanted != paper {
            inked += 1;
        }
        if (0..4).any(|channel| wanted[channel].abs_diff(found[channel]) > CHANNEL_TOLERANCE) {
            differing += 1;
            difference.pixels_mut()[at] = [255, 0, 0, 255];
        }
    }
    if inked >= LEAST_INKED && differing as f64 <= share * inked as f64 {
        return;
    }

    let name = what.replace(|letter: char| !letter.is_alphanumeric(), "-");
    let stem = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    expected.save(format!("{stem}-expected.png")).unwrap();
    actual.save(format!("{stem}-actual.png")).unwrap();
    difference.save(format!("{stem}-difference.png")).unwrap();
    panic!("{what}: {differing} of {inked} inked pixels differ; see {stem}-difference.png");
}
