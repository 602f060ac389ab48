//! A knob for each plane of a section, by which it is dragged through the model.

use egui::{Color32, CursorIcon, Pos2, Rect, Sense, Shape, Stroke, Ui, Vec2, vec2};
use glam::DVec3;
use inkcap::{Camera, Section};

use crate::args::model::BoundingBox;
use crate::args::slide::Slide;

// Lengths are in points.
const KNOB_RADIUS: f32 = 7.0;
const GRIP_RADIUS: f32 = 12.0;
const FRAME_WIDTH: f32 = 1.5;
const COLOR: Color32 = Color32::from_rgb(0xe8, 0x7a, 0x1f);

/// The knob lies this share of the way from a plane's middle to a side of its frame, so that those
/// of several planes are apart.
const KNOB_PLACE: f64 = 0.9;

/// A normal that is foreshortened below this share points at the eye. Dragging down then pulls the
/// plane nearer.
const END_ON: f32 = 0.25;

struct Screen<'a> {
    view: Rect,
    camera: &'a Camera,
}

impl Screen<'_> {
    /// `None` behind the eye.
    fn project(&self, point: DVec3) -> Option<Pos2> {
        let eye = DVec3::from(self.camera.eye);
        let is_ahead = (point - eye).dot(DVec3::from(self.camera.target) - eye) > 0.0;
        let size = self.view.size().round().max(Vec2::ONE);
        let [x, y, _] = self
            .camera
            .project(point.into(), [size.x as u32, size.y as u32]);
        is_ahead.then(|| self.view.min + vec2(x as f32, y as f32))
    }

    /// How far the pointer has to go to move a point by a unit along `normal`.
    fn stride(&self, point: DVec3, normal: DVec3) -> Option<Vec2> {
        let [right, up] = self.camera.right_and_up().map(DVec3::from);
        let step = 0.01 * self.camera.distance();
        let stride_along = |direction: DVec3| {
            Some((self.project(point + step * direction)? - self.project(point)?) / step as f32)
        };
        let full = stride_along(right)?.length();
        let stride = stride_along(normal)?;
        if stride.length() > END_ON * full {
            return Some(stride);
        }
        Some(vec2(
            0.0,
            full * normal.dot(right.cross(up)).signum() as f32,
        ))
    }
}

pub fn show(ui: &Ui, view: Rect, camera: &Camera, bounds: BoundingBox, sections: &mut [Section]) {
    let screen = Screen { view, camera };
    for (number, section) in sections.iter_mut().enumerate() {
        if let Some(slide) = Slide::of(section, bounds)
            && let Some(place) = drag_knob(ui, &screen, number, &slide)
        {
            slide.move_to(section, place);
            ui.ctx().request_repaint();
        }
    }
}

/// Gives the place that the plane has been dragged to, if it has.
fn drag_knob(ui: &Ui, screen: &Screen, number: usize, slide: &Slide) -> Option<f64> {
    let corners = slide.corners();
    let point = slide
        .middle()
        .lerp(corners[0].lerp(corners[1], 0.2), KNOB_PLACE);
    let room = screen.view.shrink(GRIP_RADIUS);
    let knob = screen.project(point)?.min(room.max).max(room.min);
    let id = ui.id().with(("section knob", number));
    let grip = Rect::from_center_size(knob, Vec2::splat(2.0 * GRIP_RADIUS));
    let response = ui
        .interact(grip, id, Sense::DRAG)
        .on_hover_cursor(CursorIcon::Grab)
        .on_hover_text("Drag the plane of the section");

    let painter = ui.painter_at(screen.view);
    let frame: Option<Vec<Pos2>> = corners.iter().map(|&it| screen.project(it)).collect();
    if let Some(frame) = frame
        && (response.hovered() || response.dragged())
    {
        painter.add(Shape::closed_line(frame, Stroke::new(FRAME_WIDTH, COLOR)));
    }
    painter.circle(
        knob,
        KNOB_RADIUS,
        COLOR,
        Stroke::new(FRAME_WIDTH, Color32::WHITE),
    );

    if !response.dragged() {
        return None;
    }
    // Places are rounded, so a slow drag is measured from where it began.
    let start = ui.data_mut(|data| {
        if response.drag_started() {
            data.insert_temp(id, slide.place);
        }
        data.get_temp::<f64>(id)
    })?;
    let stride = screen.stride(point + (start - slide.place) * slide.normal, slide.normal)?;
    let travel = response.total_drag_delta()?.dot(stride) / stride.length_sq();
    let has_moved = response.drag_delta() != Vec2::ZERO && travel.is_finite();
    has_moved.then_some(start + f64::from(travel))
}
