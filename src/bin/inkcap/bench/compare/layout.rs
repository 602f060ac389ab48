//! Lays a [`Study`] out on one sheet. A column has a title, a picture, close-ups and figures.

use inkcap::{Caps, Color, Picture};

use super::gaps::INK;
use super::study::{Column, Study};
use crate::bench::score::Score;
use crate::sheet::paint::{self, Align, Lettering, Rect};

const WHITE: Color = Color([0xff; 3]);
const FRAME_COLOR: Color = Color([0xb8, 0xb8, 0xb8]);
const JOINT_COLOR: Color = Color([0x1a, 0x9c, 0x4a]);
const EMS_TO_A_COLUMN: i64 = 24;
const SMALLEST_EM: i64 = 11;
/// The height of all text and space on the sheet.
const EMS_OF_TEXT: i64 = 15;
const TITLE_EMS: f32 = 1.5;

pub fn sheet(study: &Study) -> Picture {
    let [width, height] = study.size.map(i64::from);
    let em = (width / EMS_TO_A_COLUMN).max(SMALLEST_EM);
    let close_up = i64::from(study.square * study.zoom);
    let pitch = width + em;
    let sheet_width = study.columns.len() as i64 * pitch + em;
    let sheet_height = height + 2 * close_up + EMS_OF_TEXT * em;
    let mut sheet = Sheet {
        picture: Picture::filled([sheet_width as u32, sheet_height as u32], [255; 4]),
        study,
        em,
        close_up,
    };
    for (index, column) in (0..).zip(&study.columns) {
        sheet.draw_column(em + index * pitch, column);
    }
    let key = format!(
        "Caps are red and gaps are blue. Lines are {} pixels wide, and the numbered joints are \
         magnified {} times. Figures count hidden lines too.",
        study.line_width, study.zoom
    );
    sheet.write([em, sheet_height - em], Align::Left, INK, &key);
    sheet.picture
}

struct Sheet<'a> {
    picture: Picture,
    study: &'a Study,
    /// The height of the text, by which everything is spaced.
    em: i64,
    /// The side of a close-up.
    close_up: i64,
}

impl Sheet<'_> {
    fn draw_column(&mut self, left: i64, column: &Column) {
        let em = self.em;
        let [width, height] = self.study.size.map(i64::from);
        let middle = left + width / 2;
        let top = 3 * em;
        let bottom = top + height;
        self.draw_title([middle, 2 * em], column.caps);
        paint::paste(&mut self.picture, [left, top], &column.picture);
        for (index, (corner, close_up)) in
            (0..).zip(self.study.joints.iter().zip(&column.close_ups))
        {
            let number = (index + 1).to_string();
            let [x, y] = corner.map(i64::from);
            self.mark_joint([left + x, top + y], &number);
            let x = middle + (index % 2 - 1) * self.close_up;
            let y = bottom + em / 2 + index / 2 * self.close_up;
            self.draw_close_up([x, y], close_up, &number);
        }
        let baseline = bottom + 2 * self.close_up + 5 * em / 2;
        self.draw_figures(
            [left + width / 5, left + 4 * width / 5],
            baseline,
            &column.score,
        );
    }

    fn draw_title(&mut self, at: [i64; 2], caps: Caps) {
        let title = match caps {
            Caps::McguireHughes => "McGuire-Hughes".into(),
            caps => caps.to_string(),
        };
        let lettering = Lettering {
            height: TITLE_EMS * self.em as f32,
            color: INK,
        };
        lettering.write(&mut self.picture, at, Align::Centre, &title);
    }

    fn mark_joint(&mut self, [x, y]: [i64; 2], number: &str) {
        let side = i64::from(self.study.square);
        paint::outline(&mut self.picture, Rect::new([x, y], [side; 2]), JOINT_COLOR);
        self.write(
            [x + side + 2, y + self.em / 2],
            Align::Left,
            JOINT_COLOR,
            number,
        );
    }

    fn draw_close_up(&mut self, [x, y]: [i64; 2], close_up: &Picture, number: &str) {
        let em = self.em;
        let frame = Rect::new([x, y], [self.close_up; 2]);
        paint::paste(&mut self.picture, [x, y], close_up);
        paint::outline(&mut self.picture, frame, FRAME_COLOR);
        paint::fill(
            &mut self.picture,
            Rect::new([x + 1, y + 1], [em, em + 2]),
            WHITE,
        );
        self.write([x + em / 2, y + em - 2], Align::Centre, JOINT_COLOR, number);
    }

    fn draw_figures(&mut self, [left, right]: [i64; 2], first_baseline: i64, score: &Score) {
        let figures = [
            ("pixels missed", format!("{:.2}%", score.missed_percent())),
            ("pixels spilt", format!("{:.2}%", score.spilt_percent())),
            ("overdraw", format!("{:.2}", score.overdraw())),
            ("caps", score.caps.to_string()),
            ("memory", format!("{} KiB", score.bytes >> 10)),
        ];
        for (line, (name, value)) in (0..).zip(figures) {
            let baseline = first_baseline + line * 7 * self.em / 5;
            self.write([left, baseline], Align::Left, INK, name);
            self.write([right, baseline], Align::Right, INK, &value);
        }
    }

    fn write(&mut self, at: [i64; 2], align: Align, color: Color, text: &str) {
        let height = self.em as f32;
        Lettering { height, color }.write(&mut self.picture, at, align, text);
    }
}
