//! Many frames from one command.

use std::collections::BTreeMap;

use crate::support::*;

/// A shell with a knot that stretches over nine frames.
fn animated() -> Shell {
    let (shell, knot) = (Shell::new(), Mesh::load("shape:knot:8").unwrap());
    for frame in 0..9 {
        moved(&knot, |at| {
            at * DVec3::new(1.0 + 0.1 * f64::from(frame), 1.0, 1.0)
        })
        .save(shell.path(&format!("in_{frame}.ply")))
        .unwrap();
    }
    shell
}

fn files(shell: &Shell, folder: &str) -> BTreeMap<String, Vec<u8>> {
    let entries = std::fs::read_dir(shell.path(folder))
        .unwrap()
        .map(|entry| entry.unwrap());
    entries
        .map(|entry| {
            (
                entry.file_name().into_string().unwrap(),
                std::fs::read(entry.path()).unwrap(),
            )
        })
        .collect()
}

#[test]
fn disjoint_ranges_give_the_files_of_one_run_and_a_run_resumes() {
    let shell = animated();
    for (folder, flags) in [
        ("a", "-o FOLDER/%03d.png"),
        ("b", "--turntable 9 --fps 24 -o FOLDER/f.svg"),
    ] {
        let run = |part: &str, more: &str| {
            std::fs::create_dir_all(shell.path(&format!("{folder}{part}"))).unwrap();
            shell.run(&format!(
                "render in_%d.ply --size 200x150 {more} {}",
                flags.replace("FOLDER", &format!("{folder}{part}"))
            ));
            files(&shell, &format!("{folder}{part}"))
        };
        let whole = run("whole", "");
        run("parts", "--frames 5..8");
        assert!(
            whole.len() == 9 && run("parts", "--frames 0..4") == whole,
            "{:?}",
            whole.keys()
        );
        assert_eq!(
            whole
                .values()
                .collect::<std::collections::BTreeSet<_>>()
                .len(),
            9
        );

        let mut names = whole.keys();
        let (kept, lost) = (names.next().unwrap(), names.next().unwrap());
        shell.write(&format!("{folder}parts/{kept}"), "kept");
        std::fs::remove_file(shell.path(&format!("{folder}parts/{lost}"))).unwrap();
        let resumed = run("parts", "--skip-existing");
        assert!(resumed[kept] == b"kept" && resumed[lost] == whole[lost]);
    }
    assert!(
        shell.render("in_%d.ply --time 0.25 --size 200x150")
            == read_png(shell.path("awhole/006.png"))
    );
    shell.refuses("render shape:cube --frames 0..3 -o a.png", 2, "--turntable");
    shell.refuses(
        "render in_%d.ply --frames 3..1 -o a.png",
        2,
        "first and a last",
    );
    shell.refuses("render in_%d.ply --clip walk -o a.png", 2, "no clip `walk`");
}

#[test]
fn a_turntable_keeps_the_model_in_the_picture_and_movies_hold_its_frames() {
    let shell = Shell::new();
    let line = "render shape:mushroom --size 160x120 --turntable 4 --fps 10";
    ["f.png", "a.gif", "a.apng"]
        .into_iter()
        .for_each(|name| drop(shell.run(&format!("{line} -o {name}"))));
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut gif = options
        .read_info(std::fs::File::open(shell.path("a.gif")).unwrap())
        .unwrap();
    let mut apng = png::Decoder::new(std::io::Cursor::new(
        std::fs::read(shell.path("a.apng")).unwrap(),
    ))
    .read_info()
    .unwrap();
    for frame in 0..4 {
        let (expected, mut pixels) = (
            read_png(shell.path(&format!("f_{frame:04}.png"))),
            vec![0; 160 * 120 * 4],
        );
        assert!(
            ink(&expected) > 300.0
                && (0..160).all(|x| [0.0, 119.0]
                    .iter()
                    .all(|&y| pixel(&expected, [x.into(), y]) == [255; 4]))
        );
        apng.next_frame(&mut pixels).unwrap();
        let from_gif = gif.read_next_frame().unwrap().unwrap();
        assert!(
            pixels == expected.pixels().as_flattened()
                && *from_gif.buffer == pixels
                && from_gif.delay == 10
        );
    }
    assert!(gif.read_next_frame().unwrap().is_none());
}

#[test]
fn a_run_that_is_killed_leaves_only_whole_frames() {
    let shell = Shell::new();
    let mut run = shell
        .command("render shape:knot --turntable 9999 --shading normals --size 900x900 -o %d.png")
        .spawn()
        .unwrap();
    while !shell.path("3.png").exists() {
        assert!(run.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(17));
    }
    run.kill().and_then(|()| run.wait()).unwrap();
    assert!(
        files(&shell, "")
            .keys()
            .all(|name| read_png(shell.path(name)).size() == [900, 900])
    );
}

#[test]
fn a_learned_model_is_used_by_every_command_and_only_for_its_own_mesh() {
    let (shell, sheet) = (Shell::new(), Mesh::load("shape:bump:20").unwrap());
    for frame in 0..30 {
        let bent = moved(&sheet, |at| {
            at + DVec3::Y * 0.1 * (3.0 * at.x + 0.2 * f64::from(frame)).sin()
        });
        bent.save(shell.path(&format!("in_{frame}.ply"))).unwrap();
    }
    shell.run("learn in_%d.ply --smooth 2 -o sheet.inkcap");
    let (direct, learned) = (
        "in_%d.ply --time 0.4 --smooth 2",
        "in_%d.ply --time 0.4 --smooth 2 --learned sheet.inkcap",
    );
    let [expected, predicted] = [direct, learned]
        .map(|input| shell.render(&format!("{input} --shading mean --lines boundary")));
    assert!(expected != predicted);
    assert_alike(&expected, &predicted, 0.01, "learned");
    for command in ["curvature -o a.csv", "lines --lines ridge -o a.json"] {
        let [first, second] = [direct, learned].map(|input| {
            shell.run(&format!("{command} {input}"));
            shell.read(command.rsplit(' ').next().unwrap())
        });
        assert!(first != second && second.len() > 500, "{command}");
    }
    shell.refuses(
        "render in_%d.ply --subdivide 1 --learned sheet.inkcap -o a.png",
        1,
        "--subdivide",
    );
    shell.refuses(
        "render shape:cube --learned sheet.inkcap -o a.png",
        1,
        "animation",
    );
}
