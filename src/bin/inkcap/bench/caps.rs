//! How close each capping strategy comes to the ideal stroke: every pixel within half a width of a segment.

use glam::DVec2;
use inkcap::{Camera, Caps, Hidden, LineKind, Lines, Profile, Renderer, Result, Style};

use super::chart::Chart;
use super::{Row, Subject, quantile};
use crate::cli::style::StyleArgs;

pub const CHART: Chart = Chart {
    title: "Percent of the ideal stroke missed",
    group: &["input"],
    label: &["caps"],
    values: &["missed_percent"],
};

/// The user's lines and method in plain black on white, wide enough for the joints to show.
pub fn plain(args: &StyleArgs) -> Result<Style> {
    let (given, mut style) = (args.resolve()?, Style::default());
    let edges = [LineKind::Contour, LineKind::Crease, LineKind::Boundary]
        .into_iter()
        .collect();
    style.lines = given.lines.or(Some(edges));
    style.width = if args.has("width") { given.width } else { 10.0 };
    (style.depth_scale, style.crease_angle, style.smooth) =
        (false, given.crease_angle, given.smooth);
    (style.backend, style.layout, style.edge_shape) =
        (given.backend, given.layout, given.edge_shape);
    for kind in style.lines_drawn().iter() {
        let pen = style.pens.entry(kind).or_default();
        (pen.color, pen.width) = (None, Some(1.0));
    }
    Ok(style)
}

/// `style` with each kind of cap that has a meaning in it, from the crudest to the most exact.
pub fn strategies(style: &Style) -> Vec<Style> {
    let with = |caps| {
        let mut style = style.clone();
        style.caps = Some(caps);
        style.check().ok().map(|()| style)
    };
    [
        Caps::None,
        Caps::McguireHughes,
        Caps::Adjacency,
        Caps::Ring,
        Caps::Round,
    ]
    .into_iter()
    .filter_map(with)
    .collect()
}

/// Counts of pixels. A pixel is inked if it is more than half covered.
#[derive(Clone, Copy, Default)]
pub struct Score {
    ideal: u64,
    missed: u64,
    spilt: u64,
    /// Pixels with any ink, and the fragments that it took.
    touched: u64,
    fragments: u64,
    pub caps: u64,
    pub bytes: u64,
}

impl Score {
    pub fn missed_percent(&self) -> f64 {
        100.0 * self.missed as f64 / self.ideal.max(1) as f64
    }

    pub fn spilt_percent(&self) -> f64 {
        100.0 * self.spilt as f64 / self.ideal.max(1) as f64
    }

    pub fn overdraw(&self) -> f64 {
        self.fragments as f64 / self.touched.max(1) as f64
    }

    fn add(&mut self, other: Self) {
        self.ideal += other.ideal;
        self.missed += other.missed;
        self.spilt += other.spilt;
        self.touched += other.touched;
        self.fragments += other.fragments;
        self.caps += other.caps;
    }
}

/// One view with its ideal stroke. Hidden lines count too, so that the score is of the caps and not the depth test.
pub struct Trial {
    camera: Camera,
    size: [u32; 2],
    ideal: Vec<bool>,
}

impl Trial {
    pub fn new(
        renderer: &mut Renderer,
        camera: Camera,
        style: &Style,
        size: [u32; 2],
    ) -> Result<Self> {
        let mut ideal = vec![false; size[0] as usize * size[1] as usize];
        for segment in renderer.segments(&camera, style)? {
            let ([ax, ay, a_depth], [bx, by, b_depth]) = (
                camera.project(segment.a, size),
                camera.project(segment.b, size),
            );
            if a_depth <= 0.0 || b_depth <= 0.0 {
                continue;
            }
            let (a, along, radius) = (
                DVec2::new(ax, ay),
                DVec2::new(bx - ax, by - ay),
                0.5 * style.width,
            );
            let span = |p: f64, q: f64, side: u32| {
                (p.min(q) - radius) as u32..((p.max(q) + radius + 1.0) as u32).min(side)
            };
            let [from, to] = segment.strength.map(f64::from);
            for (x, y) in
                span(ay, by, size[1]).flat_map(|y| span(ax, bx, size[0]).map(move |x| (x, y)))
            {
                let offset = DVec2::new(f64::from(x) + 0.5, f64::from(y) + 0.5) - a;
                let share = (offset.dot(along) / along.length_squared().max(1e-30)).clamp(0.0, 1.0);
                let within = offset.distance(share * along) < radius * (from + share * (to - from));
                ideal[y as usize * size[0] as usize + x as usize] |= within;
            }
        }
        Ok(Self {
            camera,
            size,
            ideal,
        })
    }

    pub fn score(&self, renderer: &mut Renderer, style: &Style) -> Result<Score> {
        let mut style = style.clone();
        style.hidden = Hidden::Solid;
        let mut score = Score::default();
        for (&ideal, pixel) in self
            .ideal
            .iter()
            .zip(renderer.render(&self.camera, &style, self.size)?.pixels())
        {
            score.ideal += u64::from(ideal);
            score.missed += u64::from(ideal && pixel[0] >= 128);
            score.spilt += u64::from(!ideal && pixel[0] < 128);
            score.touched += u64::from(pixel[0] < 255);
        }
        renderer.set_profile(Profile::Fragments);
        let drawn = renderer.draw(&self.camera, &style, self.size);
        renderer.set_profile(Profile::Off);
        let frame = drawn.map(|()| renderer.frame())?;
        Ok(Score {
            fragments: frame.fragments.unwrap_or(0),
            caps: frame.caps.unwrap_or(0) as u64,
            bytes: frame.line_bytes,
            ..score
        })
    }
}

pub(super) fn measure(subject: &mut Subject) -> Result<Vec<Row>> {
    let styles = strategies(subject.style);
    let mut results = vec![(Score::default(), Vec::new()); styles.len()];
    for view in 0..subject.frames {
        // A Fibonacci spiral spreads the views evenly over the sphere.
        let height = 1.0 - (2.0 * f64::from(view) + 1.0) / f64::from(subject.frames);
        let turned = subject
            .camera
            .orbited_to([20.0 + 137.508 * f64::from(view), height.asin().to_degrees()]);
        let camera = turned.fitted(subject.mesh.positions(), subject.size);
        let trial = Trial::new(subject.renderer, camera, subject.style, subject.size)?;
        for (style, (total, times)) in styles.iter().zip(&mut results) {
            total.add(trial.score(subject.renderer, style)?);
            let mut bare = style.clone();
            bare.lines = Some(Lines::default());
            let aside = subject.orbiting(view);
            subject.time_frame(&aside, style)?;
            times.push(subject.time_frame(&camera, style)? - subject.time_frame(&camera, &bare)?);
        }
        subject.progress.inc(1);
    }
    let row = |(style, (score, times)): (&Style, &(Score, Vec<f64>))| {
        (subject
            .row()
            .text("caps", style.caps_drawn())
            .number("width", style.width)
            .count("views", u64::from(subject.frames)))
        .number("missed_percent", score.missed_percent())
        .number("spilt_percent", score.spilt_percent())
        .number("overdraw", score.overdraw())
        .count(
            "caps_emitted",
            (style.backend == inkcap::Backend::Opencl)
                .then(|| score.caps / u64::from(subject.frames)),
        )
        .number("lines_ms", quantile(times, 0.5))
    };
    Ok(styles.iter().zip(&results).map(row).collect())
}
