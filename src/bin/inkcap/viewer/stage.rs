//! The part of the window that shows the model: one view or two, a magnifier, and the mouse on them.

use egui::{
    Align2, Color32, FontId, Pos2, Rect, Sense, Stroke, StrokeKind, TextureId, Ui, Vec2, pos2, vec2,
};
use inkcap::{Color, Frame, Legend, Style};

use super::orbit::Orbit;
use super::worker::{Job, Shot, Worker};
use crate::sheet::figure;

const DEGREES_PER_POINT: f32 = 0.35;
const LENS_POINTS: f32 = 220.0;
const ZOOM: u32 = 6;

#[derive(Default)]
pub struct Pane {
    pub texture: Option<TextureId>,
    pub frame: Frame,
    pub milliseconds: f64,
    /// The last shot sent to be drawn, and whether it still is.
    sent: Option<Shot>,
    pub busy: bool,
}

impl Pane {
    /// Shows the latest picture, and asks for `shot` unless that is it.
    fn show(&mut self, ui: &Ui, rect: Rect, index: usize, shot: Shot, worker: &Worker) {
        if !self.busy && self.sent.as_ref() != Some(&shot) {
            worker.send(Job::Draw(index, shot.clone()));
            (self.sent, self.busy) = (Some(shot), true);
        }
        if let Some(texture) = self.texture {
            // OpenGL's rows run upwards.
            ui.painter().image(
                texture,
                rect,
                Rect::from_min_max(pos2(0.0, 1.0), pos2(1.0, 0.0)),
                Color32::WHITE,
            );
        }
    }
}

#[derive(Default)]
pub struct Stage {
    /// The left and right views, then their magnifiers.
    pub panes: [Pane; 4],
    pub magnifier: bool,
    /// Of one view, in pixels.
    pub size: [u32; 2],
    rects: Vec<Rect>,
    /// From a view's top left corner, in points.
    cursor: Option<Vec2>,
}

impl Stage {
    /// Divides the room between `views`, on whole pixels so that the pictures are not resampled.
    pub fn lay_out(&mut self, ui: &mut Ui, views: usize) -> egui::Response {
        let (room, scale) = (ui.available_rect_before_wrap(), ui.pixels_per_point());
        let (corner, end) = (
            (room.min.to_vec2() * scale).ceil(),
            (room.max.to_vec2() * scale).floor(),
        );
        let size = vec2((end.x - corner.x) / views as f32, end.y - corner.y)
            .floor()
            .max(Vec2::splat(1.0));
        self.size = [size.x as u32, size.y as u32];
        let rect = |view| {
            Rect::from_min_size(
                ((corner + vec2(size.x * view as f32, 0.0)) / scale).to_pos2(),
                size / scale,
            )
        };
        self.rects = (0..views).map(rect).collect();
        let response = ui.allocate_rect(room, Sense::click_and_drag());
        let within = |at: Pos2| {
            self.rects
                .iter()
                .find(|rect| rect.contains(at))
                .map(|rect| at - rect.min)
        };
        self.cursor = response.hover_pos().and_then(within);
        response
    }

    pub fn steer(&self, ui: &Ui, response: &egui::Response, orbit: &mut Orbit) {
        let (size, drag) = (self.rects[0].size(), response.drag_delta());
        let (shift, scroll, pinch) = ui.input(|input| {
            (
                input.modifiers.shift,
                input.smooth_scroll_delta.y,
                input.zoom_delta(),
            )
        });
        if drag != Vec2::ZERO && response.dragged_by(egui::PointerButton::Primary) && !shift {
            orbit.turn(drag * DEGREES_PER_POINT);
        } else if drag != Vec2::ZERO {
            orbit.pan(drag / size.y);
        }
        let factor = (scroll / 250.0).exp() * pinch;
        if let Some(cursor) = self.cursor.filter(|_| factor != 1.0) {
            orbit.zoom(factor, (cursor - size / 2.0) / size.y);
        }
    }

    /// Each shot has a title, which a split view shows.
    pub fn show(&mut self, ui: &Ui, shots: Vec<(Shot, String)>, worker: &Worker) {
        let split = shots.len() > 1;
        for (view, ((mut shot, title), rect)) in
            shots.into_iter().zip(self.rects.clone()).enumerate()
        {
            shot.style.transparent = false;
            self.panes[view].show(ui, rect, view, shot.clone(), worker);
            let ink = color(shot.style.pen_drawn(inkcap::LineKind::Contour).0);
            if let Some(legend) = &self.panes[view].frame.legend {
                show_legend(ui, rect, legend, ink);
            }
            if split {
                ui.painter().text(
                    rect.center_top() + vec2(0.0, 8.0),
                    Align2::CENTER_TOP,
                    title,
                    FontId::proportional(16.0),
                    ink,
                );
                ui.painter().vline(
                    rect.right(),
                    rect.y_range(),
                    Stroke::new(1.0, Color32::GRAY),
                );
            }
            if let Some(cursor) = self.cursor.filter(|_| self.magnifier) {
                self.magnify(ui, view, cursor, shot, worker);
            }
        }
    }

    fn magnify(&mut self, ui: &Ui, view: usize, cursor: Vec2, mut shot: Shot, worker: &Worker) {
        let scale = ui.pixels_per_point();
        let side = ((LENS_POINTS * scale) as u32)
            .min(shot.size[0])
            .min(shot.size[1]);
        shot.size = shot.size.map(|side| side * ZOOM);
        magnify(&mut shot.style, f64::from(ZOOM));
        let start = |axis: usize| {
            ((cursor[axis] * scale) as u32 * ZOOM)
                .saturating_sub(side / 2)
                .min(shot.size[axis] - side)
        };
        shot.part = [[start(0), start(1)], [side; 2]];
        let corner = self.rects[view].min
            + ((cursor * scale).round() - Vec2::splat((side / 2) as f32)) / scale;
        let lens = Rect::from_min_size(corner, Vec2::splat(side as f32 / scale));
        self.panes[2 + view].show(ui, lens, 2 + view, shot, worker);
        ui.painter().rect_stroke(
            lens,
            0.0,
            Stroke::new(2.0, Color32::GRAY),
            StrokeKind::Outside,
        );
    }
}

/// Scales every length of `style` that is in pixels.
pub fn magnify(style: &mut Style, factor: f64) {
    style.width = (style.width * factor).clamp(0.01, 500.0);
    style.taper *= factor;
    style.dashes = style
        .dashes
        .map(|lengths| lengths.map(|length| (length * factor).max(0.5)));
}

fn color(Color([red, green, blue]): Color) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

fn show_legend(ui: &Ui, view: Rect, legend: &Legend, ink: Color32) {
    let bar = Rect::from_min_size(view.max - vec2(220.0, 44.0), vec2(200.0, 12.0));
    let mut mesh = egui::Mesh::default();
    for (step, &stop) in (0..).zip(&legend.colors) {
        let x = bar.left() + bar.width() * step as f32 / (legend.colors.len() - 1) as f32;
        [bar.top(), bar.bottom()]
            .into_iter()
            .for_each(|y| mesh.colored_vertex(pos2(x, y), color(stop)));
        if step > 0 {
            mesh.indices
                .extend([0, 1, 2, 2, 1, 3].map(|corner: u32| 2 * (step - 1) + corner));
        }
    }
    ui.painter().add(mesh);
    for (at, align, text) in [
        (
            bar.center_top(),
            Align2::CENTER_BOTTOM,
            legend.title.to_owned(),
        ),
        (bar.left_bottom(), Align2::LEFT_TOP, figure(-legend.range)),
        (bar.center_bottom(), Align2::CENTER_TOP, figure(0.0)),
        (bar.right_bottom(), Align2::RIGHT_TOP, figure(legend.range)),
    ] {
        ui.painter()
            .text(at, align, text, FontId::proportional(14.0), ink);
    }
}
