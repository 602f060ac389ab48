//! The model's axes, as the camera sees them, in a corner of the view. A click on the end of one
//! looks along it.

use egui::{Align2, Color32, CursorIcon, FontId, Pos2, Rect, Sense, Stroke, Ui, Vec2, vec2};
use glam::DVec3;
use inkcap::Camera;

// Lengths are in points.
/// From the view's bottom left corner to the gizmo's middle.
const INSET: Vec2 = vec2(48.0, -48.0);
const ARM: f32 = 28.0;
const ARM_WIDTH: f32 = 2.0;
const TIP_RADIUS: f32 = 8.5;
const NEGATIVE_TIP_RADIUS: f32 = 5.5;
const NEGATIVE_OPACITY: f32 = 0.4;
const FONT: FontId = FontId::monospace(11.0);

struct Axis {
    name: &'static str,
    direction: DVec3,
    color: Color32,
}

const AXES: [Axis; 3] = [
    Axis {
        name: "X",
        direction: DVec3::X,
        color: Color32::from_rgb(0xd0, 0x45, 0x45),
    },
    Axis {
        name: "Y",
        direction: DVec3::Y,
        color: Color32::from_rgb(0x3a, 0x96, 0x48),
    },
    Axis {
        name: "Z",
        direction: DVec3::Z,
        color: Color32::from_rgb(0x37, 0x78, 0xd2),
    },
];

/// One end of an axis.
struct Tip {
    axis: &'static Axis,
    is_positive: bool,
    direction: DVec3,
    place: Pos2,
    /// Towards the eye.
    nearness: f64,
}

/// Gives the direction from which the user wants to look, if a tip was clicked.
pub fn show(ui: &Ui, view: Rect, camera: &Camera) -> Option<DVec3> {
    let middle = view.left_bottom() + INSET;
    let mut clicked = None;
    for tip in tips(camera, middle) {
        let sign = if tip.is_positive { '+' } else { '-' };
        let hint = format!("Look from {sign}{}", tip.axis.name);
        let rect = Rect::from_center_size(tip.place, Vec2::splat(2.0 * TIP_RADIUS));
        let response = ui
            .interact(rect, ui.id().with(&hint), Sense::CLICK)
            .on_hover_cursor(CursorIcon::PointingHand)
            .on_hover_text(hint);
        if response.clicked() {
            clicked = Some(tip.direction);
        }
        tip.paint(ui, middle);
    }
    clicked
}

/// From the farthest, so that the nearer cover them.
fn tips(camera: &Camera, middle: Pos2) -> Vec<Tip> {
    let [right, up] = camera.right_and_up().map(DVec3::from);
    let mut tips = Vec::new();
    for axis in &AXES {
        for direction in [axis.direction, -axis.direction] {
            let arm = vec2(direction.dot(right) as f32, -direction.dot(up) as f32);
            tips.push(Tip {
                axis,
                is_positive: direction == axis.direction,
                direction,
                place: middle + ARM * arm,
                nearness: direction.dot(right.cross(up)),
            });
        }
    }
    tips.sort_by(|a, b| a.nearness.total_cmp(&b.nearness));
    tips
}

impl Tip {
    fn paint(&self, ui: &Ui, middle: Pos2) {
        let Axis { name, color, .. } = *self.axis;
        let painter = ui.painter();
        if self.is_positive {
            painter.line_segment([middle, self.place], Stroke::new(ARM_WIDTH, color));
            painter.circle_filled(self.place, TIP_RADIUS, color);
            painter.text(
                self.place,
                Align2::CENTER_CENTER,
                name,
                FONT,
                Color32::WHITE,
            );
        } else {
            let pale = color.gamma_multiply(NEGATIVE_OPACITY);
            painter.circle_filled(self.place, NEGATIVE_TIP_RADIUS, pale);
        }
    }
}
