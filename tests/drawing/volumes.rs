//! The files that volumes come in.

use std::f64::consts::PI;

use crate::support::*;

pub const BALL_CENTRE: DVec3 = DVec3::new(8.0, 7.5, 5.5);

const LITTLE_RAW: &str = "endian: little\nencoding: raw";

/// With x changing fastest.
pub fn sampled(sizes: [usize; 3], spacing: [f64; 3], field: impl Fn(DVec3) -> f64) -> Vec<f32> {
    let mut samples = Vec::new();
    for z in 0..sizes[2] {
        for y in 0..sizes[1] {
            for x in 0..sizes[0] {
                let place = DVec3::new(x as f64, y as f64, z as f64) * DVec3::from(spacing);
                samples.push(field(place) as f32);
            }
        }
    }
    samples
}

/// Samples that fall from 1000 at the centre by 200 a step, down to 0.
fn ball() -> Vec<i16> {
    let field = |at: DVec3| (1000.0 - 200.0 * at.distance(BALL_CENTRE)).max(0.0);
    let samples = sampled([20, 16, 12], [1.0; 3], field);
    samples.into_iter().map(|sample| sample as i16).collect()
}

fn little_endian_ball() -> Vec<u8> {
    ball().into_iter().flat_map(i16::to_le_bytes).collect()
}

/// A NRRD file of the ball's type and size, with more `fields`.
fn nrrd(fields: &str, data: &[u8]) -> Vec<u8> {
    let header = format!(
        "NRRD0004\n# a comment\ntype: short\ndimension: 3\nsizes: 20 16 12\nnote:=one: two\n\
         {fields}\n\n"
    );
    [header.as_bytes(), data].concat()
}

pub fn write_ball(shell: &Shell, name: &str) {
    shell.write(name, nrrd(LITTLE_RAW, &little_endian_ball()));
}

/// The OBJ file of the ball's surface, whose radius is 3.5 samples.
fn surface(shell: &Shell, input: &str) -> Vec<u8> {
    shell.output(&format!("mesh {input} --iso 300"), "out.obj")
}

#[test]
fn every_form_of_a_volume_gives_the_same_surface() {
    let shell = Shell::new();
    let big: Vec<u8> = ball().into_iter().flat_map(i16::to_be_bytes).collect();
    let text: String = ball().iter().map(|sample| format!("{sample} ")).collect();
    write_ball(&shell, "plain.nrrd");
    write_ball(&shell, "misnamed.dat");
    shell.write(
        "gzip.nrrd",
        nrrd("endian: big\nencoding: gzip", &gzip(&big)),
    );
    shell.write("text.nrrd", nrrd("encoding: ASCII", text.as_bytes()));
    shell.write("little.raw", little_endian_ball());
    shell.write("big.raw", &big);

    shell.write("skipped.raw", [b"a line\nxyz", &big[..]].concat());
    let by_lines = "endian: big\r\nencoding: raw\r\nline skip: 1\r\nbyte skip: 3\r\n\
        data file: skipped.raw";
    shell.write("lines.nhdr", nrrd(by_lines, b""));
    let from_end = "endian: big\nencoding: raw\nbyteskip: -1\ndatafile: ./skipped.raw";
    shell.write("tail.nhdr", nrrd(from_end, b""));
    let marked = format!("\u{feff}{}", shell.read("tail.nhdr"));
    shell.write("wide.nhdr", utf16(&marked, u16::to_le_bytes));

    let expected = surface(&shell, "plain.nrrd");
    assert!(load(&expected, "ball.obj").triangles().len() > 100);
    for input in [
        "misnamed.dat",
        "gzip.nrrd",
        "text.nrrd",
        "lines.nhdr",
        "tail.nhdr",
        "wide.nhdr",
        "little.raw --dims 20x16x12",
        "big.raw --dims 20,16,12 --sample-type i16 --big-endian",
    ] {
        assert!(surface(&shell, input) == expected, "{input}");
    }
}

#[test]
fn mirrored_axes_and_an_origin_place_the_surface_and_keep_it_facing_out() {
    let shell = Shell::new();
    let fields = format!(
        "{LITTLE_RAW}\nspace directions: (0,-2,0) (-1,0,0) (0, 0, 3)\nspace origin: (100,0,0)"
    );
    shell.write("turned.nrrd", nrrd(&fields, &little_endian_ball()));
    let mesh = load(surface(&shell, "turned.nrrd"), "turned.obj");

    let (low, high) = mesh.bounds();
    let middle = DVec3::from(low).midpoint(high.into());
    assert!(
        middle.distance(DVec3::new(92.5, -16.0, 16.5)) < 0.01,
        "{middle}"
    );
    assert_eq!(mesh.info().repairs.flipped_faces, 0);
    let voxel_volume = 2.0 * 1.0 * 3.0;
    let expected = voxel_volume * 4.0 / 3.0 * PI * 3.5_f64.powi(3);
    assert_near(measure(&mesh).volume / expected, 1.0, 0.06, "volume");
}

#[test]
fn empty_truncated_and_degenerate_volumes_are_refused_with_the_cause() {
    let shell = Shell::new();
    write_ball(&shell, "ball.nrrd");
    let words = "ball.nrrd: the level 5000 meets nothing; the samples run from 0 to 858";
    shell.refuses("render ball.nrrd --iso 5000 -o a.png", 1, words);

    let ball = little_endian_ball();
    shell.write("a.raw", &ball);
    shell.refuses("render a.raw -o a.png", 2, "--dims");
    shell.refuses("render a.raw --dims 20x16x13 -o a.png", 1, "has 7680 bytes");

    let gzipped = "endian: little\nencoding: gzip";
    let flattened = format!("{LITTLE_RAW}\nspacings: 1 0 1");
    let detached = "endian: big\nencoding: raw\ndata file: gone.raw";
    let huge = b"NRRD0004\ntype: float\nsizes: 99999 99999 99999\n\n";
    for (contents, words) in [
        (Vec::new(), "empty"),
        (nrrd(LITTLE_RAW, &[0; 100]), "3840"),
        (nrrd(gzipped, &[0; 100]), "gzip data is damaged"),
        (nrrd(LITTLE_RAW, &[0; 7680]), "run from 0 to 0"),
        (nrrd(&flattened, &ball), "span no space"),
        (nrrd("encoding: raw", b""), "no `endian`"),
        (
            nrrd("encoding: bzip2", b""),
            "line 7: `encoding` is `bzip2`",
        ),
        (nrrd(detached, b""), "`gone.raw` is missing"),
        (huge.to_vec(), "limit"),
    ] {
        shell.write("bad.nrrd", contents);
        shell.refuses("info bad.nrrd", 1, words);
    }
}
