//! Learned curvature: its accuracy on unseen frames, its file, and what it refuses.

use std::sync::Arc;

use crate::fixtures::*;
use crate::support::*;

const FLAGS: &str = "--smooth 3 --crease-angle 180";

fn options(clips: &[usize], frames: usize, variance: f64) -> LearnOptions {
    let mut options = LearnOptions::default();
    (options.clips, options.frames, options.variance) = (clips.into(), Some(frames), variance);
    options
}

fn train(
    bench: &mut Bench,
    animation: &Arc<Animation>,
    options: &LearnOptions,
) -> Result<(Arc<Learned>, LearnReport)> {
    Learned::train(bench, animation, &style(FLAGS), options, |_, done, all| {
        assert!(done < all)
    })
}

/// The share of the mean's misclassified faces that the model has, over all kinds.
fn against_the_mean(test: &Assessment) -> f64 {
    let sum = |of: fn(&Misclassified) -> f64| test.misclassified.iter().map(of).sum::<f64>();
    sum(|row| row.learned) / sum(|row| row.mean)
}

/// Holds the prediction at `time` to the direct estimate, within `share` of a large value.
#[track_caller]
fn assert_predicts(bench: &mut Bench, learned: &Arc<Learned>, time: f64, share: f64) {
    bench.set_time(time);
    let [predicted, direct] = [Some(Arc::clone(learned)), None].map(|source| {
        bench.set_learned(source).unwrap();
        bench.curvature(&style(FLAGS)).unwrap()
    });
    assert!(predicted != direct && bench.take_warnings().is_empty());
    let values: [fn(&VertexCurvature) -> f64; 4] = [
        |at| at.mean,
        |at| at.normal[0],
        |at| at.k1 * at.e1[1].powi(2) + at.k2 * at.e2[1].powi(2),
        |at| {
            (at.derivative[0] + at.derivative[2]) * at.e1[0]
                + (at.derivative[1] + at.derivative[3]) * at.e2[0]
        },
    ];
    for (index, value) in values.into_iter().enumerate() {
        let error = quantile(
            predicted
                .iter()
                .zip(&direct)
                .map(|(a, b)| value(a) - value(b)),
            0.9,
        );
        assert!(
            error < share * quantile(direct.iter().map(value), 0.9),
            "value {index} is off by {error}"
        );
    }
}

#[test]
fn a_skeleton_is_predicted_in_a_clip_that_training_never_saw() {
    let animation = load(&[arm(&Shell::new())]);
    let mut bench = playing(&animation, 0);
    let unseen = [0.3, 0.7, 1.1, 1.5, 1.9].map(|time| (1, time));
    let mut error = |basis, blend| {
        let mut options = options(&[0], 150, 99.9);
        (options.basis, options.blend) = (basis, blend);
        let (learned, report) = train(&mut bench, &animation, &options).unwrap();
        assert_eq!(
            (report.method, report.clip_frames + report.sampled_frames),
            ("skeleton", 150)
        );
        // The root joint carries everything, and is left out. The others have three sines and two cosines that vary.
        assert_eq!(report.inputs, if blend == Blend::Together { 6 } else { 10 });
        (
            against_the_mean(
                &learned
                    .assess(&mut bench, &animation, &unseen, &style(FLAGS))
                    .unwrap(),
            ),
            learned,
        )
    };
    let ((ica, learned), (pca, _)) = (
        error(Basis::Ica, Blend::Together),
        error(Basis::Pca, Blend::Together),
    );
    let [refit, paper] = [Blend::Refit, Blend::Paper].map(|blend| error(Basis::Ica, blend).0);
    assert!(
        ica < 0.2 && pca < 0.2 && ica < refit && refit < paper && paper < 0.9,
        "{ica}, {pca}, {refit}, {paper}"
    );
    assert_predicts(&mut bench, &learned, 0.9, 0.05);
}

#[test]
fn blend_shapes_are_predicted() {
    let animation = load(&[bulges(&Shell::new())]);
    let mut bench = playing(&animation, 0);
    let (learned, report) = train(&mut bench, &animation, &options(&[], 90, 99.0)).unwrap();
    assert_eq!((report.method, report.inputs), ("blend shapes", 2));
    assert!(against_the_mean(&report.held_out.unwrap()) < 0.4);
    assert_predicts(&mut bench, &learned, 0.77, 0.1);

    let mut options = options(&[], 90, 99.0);
    options.form = Form::Principal;
    let (learned, _) = train(&mut bench, &animation, &options).unwrap();
    assert_predicts(&mut bench, &learned, 0.77, 0.1);
}

#[test]
fn cloth_is_predicted_past_the_end_of_its_training() {
    let shell = Shell::new();
    let (short, long) = (load(&[wave(&shell, 60)]), load(&[wave(&shell, 80)]));
    let mut bench = playing(&short, 0);
    let (learned, report) = train(&mut bench, &short, &options(&[], 60, 99.9)).unwrap();
    assert_eq!(
        (report.method, report.clip_frames, report.sampled_frames),
        ("cloth", 54, 0)
    );
    let unseen = [65.0, 70.0, 75.0].map(|frame| (0, frame / 24.0));
    assert!(
        against_the_mean(
            &learned
                .assess(&mut bench, &long, &unseen, &style(FLAGS))
                .unwrap()
        ) < 0.3
    );
    assert_predicts(&mut bench, &learned, 3.0, 0.05);

    // A crumpled frame has angles far outside those of training.
    let (flat, random) = (shell.read("wave_070.obj"), random(1));
    let crumple = |line: &str| match line.rsplit_once(' ').filter(|_| line.starts_with('v')) {
        Some((start, _)) => format!("{start} {}\n", 0.1 * random()),
        None => format!("{line}\n"),
    };
    shell.write(
        "wave_070.obj",
        flat.lines().map(crumple).collect::<String>(),
    );
    bench.set_animation(load(&[shell.path("wave_%03d.obj")]), 0);
    bench.set_learned(Some(learned)).unwrap();
    bench.set_time(70.0 / 24.0);
    bench.curvature(&style(FLAGS)).unwrap();
    assert_eq!(bench.take_warnings().len(), 1);
}

fn frozen(name: &str) -> Arc<Learned> {
    Learned::load(in_project(&format!("tests/motion/samples/{name}-2.inkcap")))
        .unwrap()
        .into()
}

#[test]
fn models_of_version_2_still_predict_at_every_vector_width() {
    let shell = Shell::new();
    let models = [
        ("arm", arm(&shell), 1),
        ("bulges", bulges(&shell), 0),
        ("wave", wave(&shell, 40), 0),
    ];
    let mut bench = playing(&load(&[arm(&shell)]), 0);
    for lanes in [None, Some(1)] {
        let mut options = DeviceOptions::default();
        options.lanes = lanes;
        *bench = Renderer::new(&options).unwrap();
        for (name, input, clip) in &models {
            bench.set_animation(load(std::slice::from_ref(input)), *clip);
            assert_predicts(&mut bench, &frozen(name), 0.9, 0.1);
        }
    }
}

#[test]
fn a_far_pose_gets_one_warning_and_the_direct_estimate() {
    let mut bench = playing(&load(&[arm(&Shell::new())]), 2);
    let (learned, camera) = (
        frozen("arm"),
        Camera::new([16.0, 5.0, 3.0], [0.0, 0.0, 3.0]),
    );
    for (time, is_far, warnings) in [
        (0.1, false, 0),
        (1.9, true, 1),
        (1.8, true, 0),
        (0.15, false, 0),
    ] {
        bench.set_time(time);
        let [direct, predicted] = [None, Some(Arc::clone(&learned))].map(|source| {
            bench.set_learned(source).unwrap();
            bench.seen(
                &camera,
                &format!("{FLAGS} --lines contour,suggestive --shading mean"),
            )
        });
        assert_eq!(
            (
                direct.pixels() == predicted.pixels(),
                bench.take_warnings().len()
            ),
            (is_far, warnings)
        );
        assert_alike(&direct, &predicted, 0.05, "learned picture");
    }
}

#[test]
fn a_model_refuses_any_other_mesh_or_rig() {
    let shell = Shell::new();
    let animation = load(&[arm(&shell)]);
    let mut bench = playing(&animation, 0);
    let others = [
        (
            animation.subdivided(1, 180.0).unwrap().into(),
            "trained with --subdivide 0, not --subdivide 1",
        ),
        (load(&[wave(&shell, 2)]), "another mesh, of 820 vertices"),
        (load(&[everything(&shell)]), "another shape, skeleton"),
        (load(&["shape:cube".into()]), "this input has none"),
    ];
    for (other, words) in others {
        bench.set_animation(other, 0);
        let refusal = bench
            .set_learned(Some(frozen("arm")))
            .unwrap_err()
            .to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn a_damaged_file_is_refused() {
    let (shell, good) = (
        Shell::new(),
        std::fs::read(in_project("tests/motion/samples/arm-2.inkcap")).unwrap(),
    );
    let changed = |at: usize| [&good[..at], &[good[at] ^ 1], &good[at + 1..]].concat();
    let files = [
        (Vec::new(), "not a curvature model"),
        (changed(3), "not a curvature model"),
        (changed(16), "version 3"),
        (changed(21), "damaged"),
        (changed(good.len() / 2), "damaged"),
        (good[..18].into(), "cut short"),
        (good[..good.len() - 1].into(), "cut short"),
    ];
    for (bytes, words) in files {
        shell.write("bad.inkcap", bytes);
        let refusal = Learned::load(shell.path("bad.inkcap"))
            .unwrap_err()
            .to_string();
        assert!(
            refusal.contains("bad.inkcap") && refusal.contains(words),
            "{refusal}"
        );
    }
}

#[test]
fn the_command_is_seeded_and_says_why_it_cannot_learn() {
    let shell = Shell::new();
    let _turn = playing(&load(&[arm(&shell), bulges(&shell), wave(&shell, 12)]), 0);
    let line = "learn arm.gltf --clip 0 --frames 80 --variance 99 --smooth 3 --crease-angle 180";
    assert!(
        shell
            .run(&format!("{line} -o a.inkcap"))
            .0
            .contains("apparent-ridge")
    );
    let report = shell.json(&format!("{line} -o b.inkcap --json"));
    shell.run(&format!("{line} -o c.inkcap --seed 1"));
    let [a, b, c] =
        ["a", "b", "c"].map(|name| std::fs::read(shell.path(&format!("{name}.inkcap"))).unwrap());
    assert!(a == b && a != c);
    assert!(
        report["method"] == "skeleton" && report["bytes"] == b.len() && report["smoothing"] == 3
    );
    assert_eq!(
        Learned::load(shell.path("a.inkcap")).unwrap().smoothing(),
        3
    );

    shell.refuses(
        "learn wave_%03d.obj -o x.inkcap",
        1,
        "has 12 frames, and learning needs at least 20",
    );
    shell.refuses("learn shape:torus -o x.inkcap", 1, "has no animation");
    shell.refuses(
        "learn bulges.gltf --clip 1 -o x.inkcap",
        1,
        "moves only rigidly",
    );
    shell.refuses(
        "learn arm.gltf --clip trot -o x.inkcap",
        2,
        "no clip `trot`",
    );
    shell.refuses("learn arm.gltf --frames 5 -o x.inkcap", 2, "from 20 to");
    shell.refuses(
        "learn arm.gltf --variance 0.95 -o x.inkcap",
        2,
        "give a percentage",
    );
}

#[test]
fn oclgrind_finds_no_races_or_stray_accesses_in_posing_and_predicting() {
    let mut shell = Shell::new();
    let _turn = playing(&load(&[wave(&shell, 24)]), 0);
    shell.run("learn wave_%03d.obj --smooth 1 -o wave.inkcap");
    shell.env = vec![(
        "OPENCL_DYLIB_PATH",
        "/usr/lib/oclgrind/liboclgrind-rt.so".into(),
    )];
    shell.env.extend(
        ["OCLGRIND_DATA_RACES", "OCLGRIND_CHECK_API", "LD_BIND_NOW"].map(|name| (name, "1".into())),
    );
    assert!(
        shell.run("devices --interop copy").0.contains("Oclgrind"),
        "oclgrind is not installed"
    );
    let (_, messages) = shell.run(
        "curvature wave_%03d.obj --time 0.52 --crease-angle 10 --learned wave.inkcap -o a.csv",
    );
    assert_eq!(messages, "");
}
