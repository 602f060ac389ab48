//! How close a picture comes to the ideal stroke: every pixel within half a width of a segment.

use std::ops::Range;

use glam::DVec2;
use inkcap::{Camera, Hidden, Profile, Renderer, Result, Segment, Style};

/// A pixel of black on white is inked if it is darker than this, and so more than half covered.
const HALF_GREY: u8 = 128;
/// Keeps a segment that is seen end-on from dividing by zero.
const LEAST_SQUARED_LENGTH: f64 = 1e-30;

#[derive(Clone, Copy, Default)]
pub struct Score {
    ideal_pixels: u64,
    missed_pixels: u64,
    spilt_pixels: u64,
    /// Pixels with any ink, and the fragments that it took.
    touched_pixels: u64,
    fragments: u64,
    pub caps: u64,
    pub bytes: u64,
}

impl Score {
    pub fn missed_percent(&self) -> f64 {
        100.0 * self.missed_pixels as f64 / self.ideal_pixels.max(1) as f64
    }

    pub fn spilt_percent(&self) -> f64 {
        100.0 * self.spilt_pixels as f64 / self.ideal_pixels.max(1) as f64
    }

    pub fn overdraw(&self) -> f64 {
        self.fragments as f64 / self.touched_pixels.max(1) as f64
    }

    /// Adds the counts of another view. Memory is not a count, and stays.
    pub fn add(&mut self, other: Self) {
        self.ideal_pixels += other.ideal_pixels;
        self.missed_pixels += other.missed_pixels;
        self.spilt_pixels += other.spilt_pixels;
        self.touched_pixels += other.touched_pixels;
        self.fragments += other.fragments;
        self.caps += other.caps;
    }
}

/// Of one view. Hidden lines count too, so that the score is of the caps and not the depth test.
pub struct IdealStroke {
    camera: Camera,
    size: [u32; 2],
    inked: Vec<bool>,
}

impl IdealStroke {
    pub fn new(
        renderer: &mut Renderer,
        camera: Camera,
        style: &Style,
        size: [u32; 2],
    ) -> Result<Self> {
        let inked = vec![false; size[0] as usize * size[1] as usize];
        let mut ideal = Self {
            camera,
            size,
            inked,
        };
        for segment in renderer.segments(&camera, style)? {
            ideal.ink(&segment, 0.5 * style.width);
        }
        Ok(ideal)
    }

    fn ink(&mut self, segment: &Segment, radius: f64) {
        let (Some(start), Some(end)) = (self.project(segment.a), self.project(segment.b)) else {
            return;
        };
        let along = end - start;
        let squared_length = along.length_squared().max(LEAST_SQUARED_LENGTH);
        let [start_strength, end_strength] = segment.strength.map(f64::from);
        let [width, height] = self.size;
        for y in pixels_near(start.y, end.y, radius, height) {
            for x in pixels_near(start.x, end.x, radius, width) {
                let offset = DVec2::new(f64::from(x) + 0.5, f64::from(y) + 0.5) - start;
                let share = (offset.dot(along) / squared_length).clamp(0.0, 1.0);
                let strength = start_strength + share * (end_strength - start_strength);
                if offset.distance(share * along) < radius * strength {
                    self.inked[y as usize * width as usize + x as usize] = true;
                }
            }
        }
    }

    /// In pixels, if the point is in front of the eye.
    fn project(&self, point: [f64; 3]) -> Option<DVec2> {
        let [x, y, depth] = self.camera.project(point, self.size);
        (depth > 0.0).then_some(DVec2::new(x, y))
    }

    pub fn score(&self, renderer: &mut Renderer, style: &Style) -> Result<Score> {
        let mut style = style.clone();
        style.hidden = Hidden::Solid;
        let picture = renderer.render(&self.camera, &style, self.size)?;
        let mut score = Score::default();
        for (&is_ideal, &[grey, ..]) in self.inked.iter().zip(picture.pixels()) {
            let is_inked = grey < HALF_GREY;
            score.ideal_pixels += u64::from(is_ideal);
            score.missed_pixels += u64::from(is_ideal && !is_inked);
            score.spilt_pixels += u64::from(is_inked && !is_ideal);
            score.touched_pixels += u64::from(grey < u8::MAX);
        }
        // Counting fragments spoils the picture, so it takes a frame of its own.
        renderer.set_profile(Profile::Fragments);
        let drawn = renderer.draw(&self.camera, &style, self.size);
        renderer.set_profile(Profile::Off);
        drawn?;
        let frame = renderer.frame();
        score.fragments = frame.fragments.unwrap_or(0);
        score.caps = frame.caps.unwrap_or(0) as u64;
        score.bytes = frame.line_bytes;
        Ok(score)
    }
}

/// The columns or rows, below `side`, that come within `radius` of the span from `a` to `b`.
fn pixels_near(a: f64, b: f64, radius: f64, side: u32) -> Range<u32> {
    let first = (a.min(b) - radius) as u32;
    let end = (a.max(b) + radius + 1.0) as u32;
    first..end.min(side)
}
