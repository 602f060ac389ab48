//! How often a steady frame waits. A GPU stands idle at each wait, which no timing on a CPU shows.
#![cfg(target_os = "linux")]

use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use crate::layer::layered;
use crate::support::*;

/// The frames in which buffers grow, and in which a still surface gets its cones.
const SETTLING_FRAMES: u32 = 6;
const FRAMES: u32 = SETTLING_FRAMES + 3;

const STYLES: [&str; 6] = [
    "",
    "--fair on --creases auto --lines contour,crease,suggestive,silhouette",
    "--lines contour,crease",
    "--lines contour,suggestive,ridge,apparent-ridge --shading mean --range 2",
    "--lines contour,crease --layout slots",
    "--lines contour,crease --layout duplicated",
];

/// The layer has to be there when the process starts, so the test runs itself again under it.
#[test]
fn a_steady_frame_waits_once_for_each_api() {
    if let Some(log) = std::env::var_os("LAYER_WAITS") {
        return check_frames(log.as_ref());
    }
    let shell = layered(&[("LAYER_SHARING", "works"), ("LAYER_WAITS", "waits.log")]);
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", "waits::a_steady_frame_waits_once_for_each_api"])
        .current_dir(shell.folder.path())
        .envs(shell.env.clone())
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(report.contains("ok. 1 passed"), "{report}{messages}");
}

#[derive(Clone, Copy, Debug)]
enum Motion {
    Still,
    Animated,
}

/// A pose for each frame.
fn flattening(mesh: &Mesh) -> Arc<Animation> {
    for frame in 0..FRAMES {
        let scale = DVec3::new(1.0, 1.0 - 0.005 * f64::from(frame), 1.0);
        let pose = moved(mesh, |point| point * scale);
        pose.save(format!("pose_{frame}.obj")).unwrap();
    }
    load_animation(&["pose_%d.obj".into()])
}

fn check_frames(log: &Path) {
    let torus = shape("torus:24");
    let animation = flattening(&torus);
    let duration = animation.clips()[0].duration;
    let mut faults = Vec::new();
    for (route, expected) in [
        (Interop::GlSharing, "glFinish, acquire, release, clFinish"),
        (Interop::Mapped, "glFinish, clFinish"),
    ] {
        let mut options = DeviceOptions::default();
        options.interop = route;
        let mut renderer = Renderer::new(&options).unwrap();
        for motion in [Motion::Still, Motion::Animated] {
            for flags in STYLES {
                for profile in [Profile::Off, Profile::Stages] {
                    match motion {
                        Motion::Still => renderer.set_mesh(torus.clone()),
                        Motion::Animated => renderer.set_animation(animation.clone(), 0),
                    }
                    renderer.set_profile(profile);
                    let mut frames =
                        waits_of_steady_frames(&mut renderer, &style(flags), duration, log);
                    frames.dedup();
                    if frames != [expected] {
                        faults.push(format!(
                            "{route} {motion:?} {profile:?} {flags}: {frames:?}"
                        ));
                    }
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Orbits the camera and, if there is a clip, plays its `duration`.
fn waits_of_steady_frames(
    renderer: &mut Renderer,
    style: &Style,
    duration: f64,
    log: &Path,
) -> Vec<String> {
    const DEGREES_A_FRAME: f64 = 0.5;
    let mut frames = Vec::new();
    for frame in 0..FRAMES {
        let azimuth = DEGREES_A_FRAME * f64::from(frame);
        let camera = Camera::new([0.0, 0.0, 6.0], [0.0; 3]).orbited_to([azimuth, 30.0]);
        renderer.set_time(duration * f64::from(frame) / f64::from(FRAMES - 1));
        fs::write(log, "").unwrap();
        renderer.draw(&camera, style, [64, 48]).unwrap();
        if frame >= SETTLING_FRAMES {
            let calls = fs::read_to_string(log).unwrap();
            frames.push(calls.trim_end().replace('\n', ", "));
        }
    }
    frames
}
