//! Many frames from one command.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::Cursor;
use std::time::Duration;

use crate::support::*;

/// A shell with `in_%d.ply`, a knot that stretches over nine frames.
fn shell_with_frames() -> Shell {
    let shell = Shell::new();
    let knot = shape("knot:8");
    for frame in 0..9 {
        let stretch = DVec3::new(1.0 + 0.1 * f64::from(frame), 1.0, 1.0);
        let path = shell.path(&format!("in_{frame}.ply"));
        moved(&knot, |at| at * stretch).save(path).unwrap();
    }
    shell
}

/// Renders into `folder`, and gives the bytes of each file that is then there, by its name.
fn render_into(shell: &Shell, folder: &str, names: &str, flags: &str) -> BTreeMap<String, Vec<u8>> {
    fs::create_dir_all(shell.path(folder)).unwrap();
    shell.run(&format!(
        "render in_%d.ply --size 200x150 {flags} -o {folder}/{names}"
    ));
    let mut files = BTreeMap::new();
    for path in files_in(&shell.path(folder)) {
        let name = path.file_name().unwrap().to_str().unwrap();
        files.insert(name.to_owned(), fs::read(&path).unwrap());
    }
    files
}

#[test]
fn disjoint_ranges_give_the_files_of_one_run_and_a_run_resumes() {
    for (names, flags) in [("%03d.png", ""), ("f.svg", "--turntable 9 --fps 24")] {
        let shell = shell_with_frames();
        let render = |folder, more| render_into(&shell, folder, names, &format!("{flags} {more}"));
        let whole = render("whole", "");
        assert_eq!(whole.len(), 9, "{:?}", whole.keys());
        let distinct: BTreeSet<_> = whole.values().collect();
        assert_eq!(distinct.len(), 9);

        render("pieces", "--frames 5..8");
        assert!(render("pieces", "--frames 0..4") == whole);

        let mut written = whole.keys();
        let kept = written.next().unwrap();
        let lost = written.next().unwrap();
        shell.write(&format!("pieces/{kept}"), "kept");
        fs::remove_file(shell.path(&format!("pieces/{lost}"))).unwrap();
        let resumed = render("pieces", "--skip-existing");
        assert!(resumed[kept] == b"kept");
        assert!(resumed[lost] == whole[lost]);
    }
}

#[test]
fn a_frame_is_the_picture_of_its_time() {
    let shell = shell_with_frames();
    let frames = render_into(&shell, "frames", "%03d.png", "");
    let still = shell.output("render in_%d.ply --size 200x150 --time 0.25", "still.png");
    assert!(still == frames["006.png"]);
}

#[test]
fn sequences_without_meaning_are_refused() {
    let shell = shell_with_frames();
    for (line, words) in [
        ("shape:cube --frames 0..3", "--turntable"),
        ("in_%d.ply --frames 3..1", "first and a last"),
        ("in_%d.ply --clip walk", "no clip `walk`"),
    ] {
        shell.refuses(&format!("render {line} -o a.png"), 2, words);
    }
}

#[test]
fn a_turntable_keeps_the_model_in_the_picture_and_movies_hold_its_frames() {
    let shell = Shell::new();
    for name in ["f.png", "a.gif", "a.apng"] {
        shell.run(&format!(
            "render shape:mushroom --size 160x120 --turntable 4 --fps 10 -o {name}"
        ));
    }
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let gif_file = File::open(shell.path("a.gif")).unwrap();
    let mut gif = options.read_info(gif_file).unwrap();
    let apng_file = Cursor::new(shell.read_bytes("a.apng"));
    let mut apng = png::Decoder::new(apng_file).read_info().unwrap();

    for frame in 0..4 {
        let still = read_png(shell.path(&format!("f_{frame:04}.png")));
        assert!(ink(&still) > 300.0);
        for [_, row] in places_where(&still, |pixel| pixel != [255; 4]) {
            assert!(row != 0 && row != 119, "frame {frame} is cut off");
        }
        let expected = still.pixels().as_flattened();

        let mut from_apng = vec![0; expected.len()];
        apng.next_frame(&mut from_apng).unwrap();
        assert!(from_apng == expected);

        let from_gif = gif.read_next_frame().unwrap().unwrap();
        assert!(*from_gif.buffer == *expected);
        assert_eq!(from_gif.delay, 10);
    }
    assert!(gif.read_next_frame().unwrap().is_none());
}

#[test]
fn a_run_that_is_killed_leaves_only_whole_frames() {
    let shell = Shell::new();
    let line = "render shape:knot --turntable 9999 --shading normals --size 900x900 -o %d.png";
    let mut run = shell.command(line).spawn().unwrap();
    while !shell.path("3.png").exists() {
        assert!(run.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(17));
    }
    run.kill().unwrap();
    run.wait().unwrap();
    for path in files_in(shell.folder.path()) {
        assert_eq!(read_png(path).size(), [900, 900]);
    }
}
