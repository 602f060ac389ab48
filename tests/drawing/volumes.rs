//! The files that volumes come in.

use std::f64::consts::PI;

use crate::support::*;

pub const BALL_CENTRE: DVec3 = DVec3::new(8.0, 7.5, 5.5);

const LITTLE_RAW: &str = "endian: little\nencoding: raw";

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

#[test]
fn a_volume_may_come_through_a_pipe() {
    let shell = Shell::new();
    shell.write("packed", gzip(&nrrd(LITTLE_RAW, &little_endian_ball())));
    let mut command = shell.command("info --json -");
    let piped = command.stdin(std::fs::File::open(shell.path("packed")).unwrap());
    let info: serde_json::Value = serde_json::from_slice(&piped.output().unwrap().stdout).unwrap();
    assert_eq!(info["volume"]["sizes"], serde_json::json!([20, 16, 12]));
}

#[test]
fn a_label_map_draws_every_label_unless_a_level_is_given() {
    let shell = Shell::new();
    let label = |at: DVec3| {
        let is_near = |x: &f64| at.distance(DVec3::new(*x, 7.0, 6.0)) < 2.9;
        [(3.0, 1.0), (9.5, 2.0), (16.0, 9.0)]
            .into_iter()
            .find(|(x, _)| is_near(x))
            .map_or(0.0, |(_, label)| label)
    };
    let samples = sampled([20, 16, 12], [1.0; 3], label);
    let bytes: Vec<u8> = samples
        .iter()
        .flat_map(|&it| (it as i16).to_le_bytes())
        .collect();
    shell.write("balls.nrrd", nrrd(LITTLE_RAW, &bytes));

    let info = shell.json("info --json balls.nrrd");
    assert_eq!(info["parts"][2]["name"], "label9");
    assert_eq!(info["volume"]["label_map"], true);
    let all = "balls.nrrd --eye 9.5,-40,6 --target 9.5,7,6 --ortho --size 400x300";
    let two = format!("{all} --hide label2");
    let in_png = ink(&shell.render(&two)) / ink(&shell.render(all));
    let in_svg = ink(&shell.rasterised_svg(&two)) / ink(&shell.rasterised_svg(all));
    for share in [in_png, in_svg] {
        assert_near(share, 2.0 / 3.0, 0.05, "the ink of two balls of three");
    }
    assert_eq!(
        shell.json("info --json balls.nrrd --iso 5")["volume"]["label_map"],
        false
    );
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_an_error() {
    let shell = Shell::new();
    let header = "NRRD0004\ntype: uchar\nsizes: 1000 1000 1000\nencoding: raw\n\n";
    shell.write("large.nrrd", header);
    let file = std::fs::File::options()
        .write(true)
        .open(shell.path("large.nrrd"));
    file.unwrap()
        .set_len(header.len() as u64 + 1_000_000_000)
        .unwrap();
    for input in ["large.nrrd", "shape:torus:6000"] {
        let output = std::process::Command::new("sh")
            .args(["-c", r#"ulimit -v 600000; exec "$0" info "$1""#])
            .args([env!("CARGO_BIN_EXE_inkcap"), input])
            .env("RAYON_NUM_THREADS", "2")
            .current_dir(shell.folder.path())
            .output()
            .unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{message}");
        assert!(message.contains("out of memory"), "{message}");
    }
}
