//! The part of the window that shows the model: one view or two, a magnifier, and the mouse.

mod captions;
mod gizmo;
mod handles;
pub mod pane;

use egui::{Color32, PointerButton, Rect, Response, Sense, Stroke, StrokeKind, Ui, Vec2, vec2};
use glam::DVec2;
use inkcap::LineKind;

use self::pane::Pane;
use super::orbit::Orbit;
use super::restyle::magnify;
use super::shot::{PaneId, Shot, Side};
use super::state::State;
use super::worker::Job;

const DEGREES_A_POINT: f32 = 0.35;
/// Scrolling this many points zooms by a factor of e.
const SCROLL_SCALE: f32 = 250.0;
const LENS_POINTS: f32 = 220.0;
const LENS_ZOOM: u32 = 6;

#[derive(Default)]
pub struct Stage {
    /// By side.
    views: [Pane; 2],
    magnifiers: [Pane; 2],
    /// Where the views are, in points.
    rects: Vec<Rect>,
    view_size: [u32; 2],
    /// From the top left corner of the view that it is over, in points.
    cursor: Option<Vec2>,
}

impl Stage {
    /// In pixels.
    pub fn view_size(&self) -> [u32; 2] {
        self.view_size
    }

    /// Of all views together, in pixels.
    pub fn size(&self) -> [u32; 2] {
        let [width, height] = self.view_size;
        [width * self.rects.len().max(1) as u32, height]
    }

    pub fn view(&self, side: Side) -> &Pane {
        &self.views[side as usize]
    }

    pub fn pane_mut(&mut self, id: PaneId) -> &mut Pane {
        match id {
            PaneId::View(side) => &mut self.views[side as usize],
            PaneId::Magnifier(side) => &mut self.magnifiers[side as usize],
        }
    }

    /// Divides the room between `views`, on whole pixels so that the pictures are not resampled.
    pub fn lay_out(&mut self, ui: &mut Ui, views: usize) -> Response {
        let room = ui.available_rect_before_wrap();
        let scale = ui.pixels_per_point();
        let first_pixel = (room.min * scale).ceil();
        let pixels = (room.max * scale).floor() - first_pixel;
        let size = vec2(pixels.x / views as f32, pixels.y)
            .floor()
            .max(Vec2::ONE);
        self.view_size = [size.x as u32, size.y as u32];
        let response = ui.allocate_rect(room, Sense::click_and_drag());
        self.rects.clear();
        self.cursor = None;
        for view in 0..views {
            let corner = first_pixel + vec2(size.x * view as f32, 0.0);
            let rect = Rect::from_min_size(corner / scale, size / scale);
            if let Some(pointer) = response.hover_pos()
                && rect.contains(pointer)
            {
                self.cursor = Some(pointer - rect.min);
            }
            self.rects.push(rect);
        }
        response
    }

    pub fn steer(&self, ui: &Ui, response: &Response, orbit: &mut Orbit) {
        let size = self.rects[0].size();
        let drag = response.drag_delta();
        if drag != Vec2::ZERO {
            let shift = ui.input(|input| input.modifiers.shift);
            if response.dragged_by(PointerButton::Primary) && !shift {
                orbit.turn(drag * DEGREES_A_POINT);
            } else {
                orbit.pan(drag / size.y);
            }
        }
        let scroll = ui.input(|input| input.smooth_scroll_delta.y);
        let pinch = ui.input(|input| input.zoom_delta());
        let factor = (scroll / SCROLL_SCALE).exp() * pinch;
        if factor != 1.0
            && let Some(cursor) = self.cursor
        {
            orbit.zoom(factor, (cursor - size / 2.0) / size.y);
        }
    }

    /// The pixel of a view that has just been double-clicked.
    pub fn double_click(&self, ui: &Ui, response: &Response) -> Option<DVec2> {
        let pixel = self.cursor? * ui.pixels_per_point();
        response
            .double_clicked()
            .then_some(DVec2::new(pixel.x.into(), pixel.y.into()))
    }

    pub fn show_gizmo(&self, ui: &Ui, orbit: &mut Orbit) {
        if let Some(direction) = gizmo::show(ui, self.rects[0], &orbit.camera) {
            orbit.look_from(direction);
            ui.ctx().request_repaint();
        }
    }

    pub fn show_handles(&self, ui: &Ui, state: &mut State) {
        if let (Some(scene), Some(orbit)) = (&state.scene, &state.orbit) {
            let sections = &mut state.style.section;
            handles::show(ui, self.rects[0], &orbit.shown(), scene.bounds, sections);
        }
    }

    /// Paints the latest pictures, and gives the jobs that will bring them up to date.
    pub fn show(&mut self, ui: &Ui, state: &State) -> Vec<Job> {
        let mut jobs = Vec::new();
        for &side in state.sides() {
            let Some(mut shot) = state.shot(side, self.view_size) else {
                continue;
            };
            shot.style.transparent = false;
            jobs.extend(self.show_view(ui, side, &shot));
            if state.magnifier
                && let Some(cursor) = self.cursor
            {
                jobs.extend(self.show_magnifier(ui, side, cursor, shot));
            }
        }
        jobs
    }

    fn show_view(&mut self, ui: &Ui, side: Side, shot: &Shot) -> Option<Job> {
        let rect = self.rects[side as usize];
        let pane = &mut self.views[side as usize];
        pane.paint(ui, rect);
        let (ink, ..) = shot.style.pen_drawn(LineKind::Contour);
        let ink = captions::color32(ink);
        if let Some(legend) = &pane.frame.legend {
            captions::legend(ui, rect, legend, ink);
        }
        if self.rects.len() > 1 {
            captions::title(ui, rect, &shot.title(), ink);
            let divider = Stroke::new(1.0, Color32::GRAY);
            ui.painter().vline(rect.right(), rect.y_range(), divider);
        }
        pane.job_for(PaneId::View(side), shot.clone())
    }

    /// The lens shows a part of a larger picture, so its lines are as sharp as the view's.
    fn show_magnifier(&mut self, ui: &Ui, side: Side, cursor: Vec2, mut shot: Shot) -> Option<Job> {
        let scale = ui.pixels_per_point();
        let [width, height] = shot.size;
        let lens = ((LENS_POINTS * scale) as u32).min(width).min(height);
        let pixel = cursor * scale;
        magnify(&mut shot.style, f64::from(LENS_ZOOM));
        shot.size = [width * LENS_ZOOM, height * LENS_ZOOM];
        shot.extent = [lens; 2];
        shot.corner = [0, 1].map(|axis| {
            let middle = pixel[axis] as u32 * LENS_ZOOM;
            middle.saturating_sub(lens / 2).min(shot.size[axis] - lens)
        });

        let corner = (pixel.round() - Vec2::splat((lens / 2) as f32)) / scale;
        let view = self.rects[side as usize];
        let rect = Rect::from_min_size(view.min + corner, Vec2::splat(lens as f32 / scale));
        let pane = &mut self.magnifiers[side as usize];
        pane.paint(ui, rect);
        let rim = Stroke::new(2.0, Color32::GRAY);
        ui.painter()
            .rect_stroke(rect, 0.0, rim, StrokeKind::Outside);
        pane.job_for(PaneId::Magnifier(side), shot)
    }
}
