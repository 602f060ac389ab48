//! The pens that parts have of their own.

use super::{Color, Pen, Style};

/// The parts that a style may name. With no pen at all, and each in a light form, they fill a mask.
pub(crate) const MOST_PART_PENS: usize = 14;

/// The width of a see-through part's lines, as a share of the usual.
const LIGHT_WIDTH: f64 = 0.5;

/// How the part that a line lies on changes the pen of its kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PartPen {
    /// Which of [`Style::parts`] it is, counted from 1, or 0 for none.
    pub number: u32,
    /// Whether the part is seen through.
    pub is_light: bool,
}

impl PartPen {
    /// From the bits that the device keeps it in.
    pub fn from_bits(bits: u32) -> Self {
        Self {
            number: bits >> 1,
            is_light: bits & 1 != 0,
        }
    }

    /// What it adds to the name of a layer.
    pub fn suffix(self) -> String {
        let part = match self.number {
            0 => String::new(),
            number => format!("-part{number}"),
        };
        if self.is_light { part + "-light" } else { part }
    }
}

impl Style {
    /// The number of the pen whose pattern `fits`. Of several, the longest is the most particular.
    pub(crate) fn part_pen_number(&self, fits: impl Fn(&str) -> bool) -> u32 {
        let patterns = (1..).zip(self.parts.keys());
        let fitting = patterns.filter(|(_, pattern)| fits(pattern));
        let longest = fitting.max_by_key(|(_, pattern)| pattern.len());
        longest.map_or(0, |(number, _)| number)
    }

    fn own_pen(&self, part: PartPen) -> Option<&Pen> {
        let index = part.number.checked_sub(1)?;
        self.parts.values().nth(index as usize)
    }

    pub(crate) fn part_color(&self, part: PartPen) -> Option<Color> {
        self.own_pen(part)?.color
    }

    /// As a multiple of each kind's.
    pub(crate) fn part_width(&self, part: PartPen) -> f64 {
        let own = self.own_pen(part).and_then(|pen| pen.width);
        let share = if part.is_light { LIGHT_WIDTH } else { 1.0 };
        share * own.unwrap_or(1.0)
    }
}
