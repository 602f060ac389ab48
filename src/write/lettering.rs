//! The shapes of letters, from the built-in face, which has Latin, Greek and Cyrillic.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, OutlineCurve, Point};
use glam::{DAffine2, DVec2};

use super::curves::Step;
use super::page::Subpath;
use super::sheet::Text;

static FONT: LazyLock<FontRef> = LazyLock::new(|| {
    FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).expect("the built-in font is valid")
});

/// The face's size, and the height of its capitals, in its own units.
pub(super) const EM: f64 = 1000.0;
const CAPITAL: f64 = 693.0;

/// In the face's units, with y upwards.
pub(super) struct Glyph {
    pub advance: f64,
    /// To be filled by the non-zero rule.
    pub outlines: Vec<Subpath>,
}

impl Glyph {
    /// A letter that the face lacks is an empty box.
    pub fn of(letter: char) -> Self {
        let id = FONT.glyph_id(letter);
        let curves = FONT.outline(id).map(|it| it.curves).unwrap_or_default();
        let mut outlines: Vec<Subpath> = Vec::new();
        for curve in &curves {
            let (start, step) = as_step(curve);
            match outlines.last_mut() {
                Some(outline) if outline.end() == start => outline.steps.push(step),
                _ => outlines.push(Subpath {
                    start,
                    steps: vec![step],
                    closed: true,
                }),
            }
        }
        Self {
            advance: FONT.h_advance_unscaled(id).into(),
            outlines,
        }
    }
}

fn as_step(curve: &OutlineCurve) -> (DVec2, Step) {
    let place = |point: Point| DVec2::new(point.x.into(), point.y.into());
    match *curve {
        OutlineCurve::Line(start, end) => (place(start), Step::Line(place(end))),
        OutlineCurve::Quad(start, control, end) => {
            let [near, far] = [start, end].map(|it| place(it).lerp(place(control), 2.0 / 3.0));
            (place(start), Step::Cubic([near, far, place(end)]))
        }
        OutlineCurve::Cubic(start, near, far, end) => {
            (place(start), Step::Cubic([near, far, end].map(place)))
        }
    }
}

impl Text {
    /// In pixels, in the built-in face.
    pub fn width(&self) -> f64 {
        let advance = |letter| f64::from(FONT.h_advance_unscaled(FONT.glyph_id(letter)));
        self.letters().map(advance).sum::<f64>() * self.height / CAPITAL
    }

    /// The first letter that the built-in face lacks, and draws as an empty box.
    pub fn missing_letter(&self) -> Option<char> {
        self.letters()
            .find(|&letter| FONT.glyph_id(letter) == ab_glyph::GlyphId(0))
    }

    /// Its letters as polygons in pixels, to be filled by the non-zero rule.
    pub fn outlines(&self) -> Vec<Vec<[f64; 2]>> {
        let mut to_page = self.face_to_page();
        let mut polygons = Vec::new();
        for letter in self.letters() {
            let glyph = Glyph::of(letter);
            for outline in &glyph.outlines {
                let points = outline.flattened().points.into_iter();
                polygons.push(
                    points
                        .map(|it| to_page.transform_point2(it).into())
                        .collect(),
                );
            }
            to_page *= DAffine2::from_translation(glyph.advance * DVec2::X);
        }
        polygons
    }

    pub(super) fn letters(&self) -> impl Iterator<Item = char> {
        writable(&self.text)
    }

    /// The height of an em, in pixels.
    pub(super) fn font_size(&self) -> f64 {
        self.height * EM / CAPITAL
    }

    /// From the face's units, counted from the start of the baseline.
    pub(super) fn face_to_page(&self) -> DAffine2 {
        let scale = self.height / CAPITAL;
        let indent = if self.centred {
            0.5 * self.width()
        } else {
            0.0
        };
        DAffine2::from_angle_translation(-self.angle.to_radians(), self.at.into())
            * DAffine2::from_translation(-indent * DVec2::X)
            * DAffine2::from_scale(DVec2::new(scale, -scale))
    }
}

/// With a space for each character that would end a line, or that XML forbids.
pub(super) fn writable(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|letter| {
        let is_forbidden = letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
        if is_forbidden { ' ' } else { letter }
    })
}
