//! Reads lengths, sizes of paper and scales. Lengths come out in millimetres.

use crate::args::parse::Parsed;

/// The long sides of A0 to A7. Each is the short side of the size before it.
const A_SERIES: [f64; 8] = [1189.0, 841.0, 594.0, 420.0, 297.0, 210.0, 148.0, 105.0];

/// A number as it was written, and the unit after it.
struct Measure<'a> {
    number: &'a str,
    unit: Option<f64>,
}

impl<'a> Measure<'a> {
    fn read(text: &'a str) -> Option<Self> {
        let number = text.trim_end_matches(char::is_alphabetic);
        let unit = match &text[number.len()..] {
            "" => None,
            name => Some(unit(name).ok()?),
        };
        Some(Self { number, unit })
    }

    /// The length, if it is above zero.
    fn millimetres(&self) -> Option<f64> {
        Some(positive(self.number)? * self.unit.unwrap_or(1.0))
    }
}

fn positive(text: &str) -> Option<f64> {
    let number: f64 = text.trim().parse().ok()?;
    (number > 0.0 && number.is_finite()).then_some(number)
}

pub fn unit(name: &str) -> Parsed<f64> {
    match name.to_ascii_lowercase().as_str() {
        "mm" => Ok(1.0),
        "cm" => Ok(10.0),
        "m" => Ok(1000.0),
        "in" => Ok(25.4),
        "ft" => Ok(304.8),
        _ => Err("the units are mm, cm, m, in and ft"),
    }
}

pub fn length(text: &str) -> Parsed<f64> {
    let length = match Measure::read(text) {
        Some(measure) if measure.number.trim() == "0" => Some(0.0),
        Some(measure) => measure.millimetres(),
        None => None,
    };
    length.ok_or("write a length such as 15mm or 0.5in")
}

pub fn paper(text: &str) -> Parsed<[f64; 2]> {
    match text.to_ascii_lowercase().as_bytes() {
        b"letter" => Ok([215.9, 279.4]),
        b"legal" => Ok([215.9, 355.6]),
        b"tabloid" => Ok([279.4, 431.8]),
        &[b'a', digit @ b'0'..=b'6'] => {
            let number = usize::from(digit - b'0');
            Ok([A_SERIES[number + 1], A_SERIES[number]])
        }
        _ => width_and_height(text)
            .ok_or("write a0 to a6, letter, legal, tabloid, or a size such as 200x150mm"),
    }
}

/// A width with no unit has the height's.
fn width_and_height(text: &str) -> Option<[f64; 2]> {
    let (width, height) = text.split_once(['x', 'X'])?;
    let height = Measure::read(height)?;
    let mut width = Measure::read(width)?;
    width.unit = width.unit.or(height.unit);
    Some([width.millimetres()?, height.millimetres()?])
}

#[derive(Clone, Copy)]
pub enum Ratio {
    /// The length on paper over that in the model.
    Given(f64),
    /// The largest round one at which the drawing fits.
    Auto,
}

pub fn ratio(text: &str) -> Parsed<Ratio> {
    if text == "auto" {
        return Ok(Ratio::Auto);
    }
    let (on_paper, in_model) = text.split_once(':').unwrap_or((text, "1"));
    match (positive(on_paper), positive(in_model)) {
        (Some(on_paper), Some(in_model)) => Ok(Ratio::Given(on_paper / in_model)),
        _ => Err("write a ratio such as 1:2 or 10:1, or auto"),
    }
}
