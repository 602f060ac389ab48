//! Text that can be searched and copied, in Type 3 fonts that hold just the letters of the page.

use std::collections::BTreeSet;

use pdf_writer::types::{SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str};

use super::paths::add_path;
use crate::write::lettering::{EM, Glyph};
use crate::write::page::{Mark, Page};
use crate::write::sheet::Text;

const LETTERS_TO_A_FONT: usize = 256;
const GLYPH_DECIMALS: i32 = 1;

/// Left, bottom, right and top of what any glyph covers, in the face's units.
const GLYPH_BOX: [f32; 4] = [-200.0, -300.0, 3500.0, 1100.0];

const UNICODE: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"UCS"),
    supplement: 0,
};

/// Of a font among the page's resources.
pub(super) fn key(font: usize) -> String {
    format!("F{font}")
}

pub(super) struct Fonts {
    /// In order. A letter's place gives its font and its code there.
    letters: Vec<char>,
}

impl Fonts {
    pub fn of(page: &Page) -> Self {
        let mut letters = BTreeSet::new();
        for mark in page.layers.iter().flat_map(|layer| &layer.marks) {
            if let Mark::Text(text) = mark {
                letters.extend(text.letters());
            }
        }
        Self {
            letters: letters.into_iter().collect(),
        }
    }

    /// `ids` is the next free one.
    pub fn write(&self, pdf: &mut Pdf, ids: &mut Ref) -> Vec<Ref> {
        let fonts = self.letters.chunks(LETTERS_TO_A_FONT);
        fonts.map(|letters| write_font(pdf, ids, letters)).collect()
    }

    pub fn show(&self, content: &mut Content, text: &Text) {
        let place_of = |letter| self.letters.partition_point(|&other| other < letter);
        let places: Vec<usize> = text.letters().map(place_of).collect();
        let mut matrix = text.face_to_page();
        matrix.matrix2 *= EM / text.font_size();
        content.begin_text();
        content.set_text_matrix(matrix.to_cols_array().map(|value| value as f32));
        for run in places.chunk_by(|a, b| a / LETTERS_TO_A_FONT == b / LETTERS_TO_A_FONT) {
            let font = key(run[0] / LETTERS_TO_A_FONT);
            let codes: Vec<u8> = run
                .iter()
                .map(|place| (place % LETTERS_TO_A_FONT) as u8)
                .collect();
            content.set_font(Name(font.as_bytes()), text.font_size() as f32);
            content.show(Str(&codes));
        }
        content.end_text();
    }
}

fn write_font(pdf: &mut Pdf, ids: &mut Ref, letters: &[char]) -> Ref {
    let [left, bottom, right, top] = GLYPH_BOX;
    let mut meanings = UnicodeCmap::<u8>::new(Name(b"Letters"), UNICODE);
    let mut names = Vec::new();
    let mut procedures = Vec::new();
    let mut widths = Vec::new();
    for (&letter, code) in letters.iter().zip(0..=u8::MAX) {
        let glyph = Glyph::of(letter);
        let mut content = Content::new();
        content.start_shape_glyph(glyph.advance as f32, left, bottom, right, top);
        if !glyph.outlines.is_empty() {
            add_path(&mut content, &glyph.outlines, GLYPH_DECIMALS);
            content.fill_nonzero();
        }
        let id = ids.bump();
        pdf.stream(id, &content.finish());
        meanings.pair(code, letter);
        names.push(format!("u{:04X}", u32::from(letter)));
        procedures.push(id);
        widths.push(glyph.advance as f32);
    }
    let to_unicode = ids.bump();
    pdf.stream(to_unicode, &meanings.finish());

    let names = || names.iter().map(|name| Name(name.as_bytes()));
    let scale = EM.recip() as f32;
    let id = ids.bump();
    let mut font = pdf.type3_font(id);
    font.bbox(Rect::new(left, bottom, right, top));
    font.matrix([scale, 0.0, 0.0, scale, 0.0, 0.0]);
    font.first_char(0).last_char((letters.len() - 1) as u8);
    font.widths(widths).to_unicode(to_unicode);
    font.char_procs().pairs(names().zip(procedures));
    font.encoding_custom().differences().consecutive(0, names());
    font.finish();
    id
}
