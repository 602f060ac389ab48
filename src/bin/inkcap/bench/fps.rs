//! Frame rates of each method, in the edge paper's set-up and on an orbit.

use glam::DVec3;
use inkcap::{Backend, Camera, Lines, Result, Style};

use super::chart::Chart;
use super::{METHODS, Row, Subject, quantile};

pub const CHART: Chart = Chart {
    title: "Frames a second",
    group: &["input", "setup"],
    label: &["method"],
    values: &["fps"],
};

const WARM_UP: u32 = 2;

/// Milliseconds for each frame, and for each less a frame of the bare surface drawn just before it.
#[derive(Default)]
struct Times {
    whole: Vec<f64>,
    lines: Vec<f64>,
}

pub(super) fn measure(subject: &mut Subject) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for setup in ["paper", "orbit"] {
        let camera = |frame| {
            if setup == "paper" {
                paper_camera(subject, frame)
            } else {
                subject.orbiting(frame)
            }
        };
        let cameras: Vec<_> = (0..WARM_UP + subject.frames).map(camera).collect();
        for method in [None].into_iter().chain(METHODS.iter().map(Some)) {
            let mut style = method.map_or_else(
                || subject.style.clone(),
                |method| method.style(subject.style),
            );
            let name = match method {
                Some(method) if method.backend == Backend::Shader => {
                    format!("shader {}", method.caps)
                }
                Some(method) => format!("opencl {} {}", method.layout, method.caps),
                None => {
                    style.lines = Some(Lines::default());
                    "bare surface".into()
                }
            };
            let times = time(subject, &cameras, &style);
            let Times { whole, lines } = subject.unless_refused(times)?.unwrap_or_default();
            let median = quantile(&whole, 0.5);
            let row = (subject.row().text("setup", setup).text("method", name))
                .number("fps", median.map(|milliseconds| 1e3 / milliseconds))
                .number("median_ms", median)
                .number("p10_ms", quantile(&whole, 0.1))
                .number("p90_ms", quantile(&whole, 0.9))
                .number("lines_ms", method.and(quantile(&lines, 0.5)));
            rows.push(row);
            subject.progress.inc(1);
        }
    }
    Ok(rows)
}

/// The eye is at 5,5,5 from a mesh that reaches 1 from the origin. It trembles, or a frame would reuse the last one's edges.
fn paper_camera(subject: &Subject, frame: u32) -> Camera {
    let (low, high) = subject.mesh.bounds();
    let (centre, unit) = (
        DVec3::from(low).midpoint(high.into()),
        0.5 * (DVec3::from(high) - DVec3::from(low)).max_element(),
    );
    let mut camera = Camera::new(
        (centre + unit * DVec3::new(5.0 + 1e-4 * f64::from(frame % 2), 5.0, 5.0)).into(),
        centre.into(),
    );
    (camera.up, camera.fov) = (subject.camera.up, subject.camera.fov);
    camera
}

fn time(subject: &mut Subject, cameras: &[Camera], style: &Style) -> Result<Times> {
    let (mut times, mut bare) = (Times::default(), style.clone());
    bare.lines = Some(Lines::default());
    for (frame, camera) in (0..).zip(cameras) {
        let (surface, whole) = (
            subject.time_frame(camera, &bare)?,
            subject.time_frame(camera, style)?,
        );
        if frame >= WARM_UP {
            times.whole.push(whole);
            times.lines.push(whole - surface);
        }
    }
    Ok(times)
}
