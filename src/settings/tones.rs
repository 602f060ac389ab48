//! The flat tones that light and shadow give a colour, in pictures and in vector files alike.

use super::{Shading, Style};

pub(crate) const MOST_TONES: u32 = 8;

/// What a cast shadow multiplies paper by, or a shading that takes no heed of the light.
pub(crate) const SHADOW: f32 = 0.74;

/// What the darkest tone multiplies a part's colour by. It is cool, as shade under a sky is.
const DARKEST: [f32; 3] = [0.6, 0.6, 0.7];

/// The cosine of the light at which the darkest tone ends, for parts and for bare shadows.
const FIRST_STEP: f32 = 0.15;
const TWILIGHT: f32 = 0.04;

/// The steps divide this range of the cosine evenly.
const STEPPED_RANGE: f32 = 0.9;

#[derive(Clone, Copy)]
pub(crate) struct Tones {
    pub count: u32,
    pub first_step: f32,
    pub darkest: [f32; 3],
}

impl Tones {
    pub fn of(style: &Style) -> Self {
        let fewest = if style.paints_shadows() { 2 } else { 1 };
        match style.shading {
            Shading::Material => Self {
                count: style.tones.max(fewest),
                first_step: FIRST_STEP,
                darkest: DARKEST,
            },
            _ => Self {
                count: fewest,
                first_step: TWILIGHT,
                darkest: [SHADOW; 3],
            },
        }
    }

    /// How much the cosine grows from one step to the next.
    pub fn step_width(&self) -> f32 {
        STEPPED_RANGE / self.steps()
    }

    /// What multiplies a colour that is so many tones darker than the lightest.
    pub fn factors(&self, shade: u32) -> [f32; 3] {
        let share = shade as f32 / self.steps();
        self.darkest.map(|darkest| 1.0 + share * (darkest - 1.0))
    }

    fn steps(&self) -> f32 {
        (self.count - 1).max(1) as f32
    }
}
