//! What is written over a view: its title in a split view, and the legend of its colours.

use egui::{Align2, Color32, FontId, Rect, Ui, Vec2, pos2, vec2};
use inkcap::{Color, Legend};

use crate::sheet::number::three_digits;

// Lengths are in points.
const TITLE_FONT: FontId = FontId::proportional(16.0);
const TITLE_INSET: Vec2 = vec2(0.0, 8.0);
const LEGEND_FONT: FontId = FontId::proportional(14.0);
const BAR_SIZE: Vec2 = vec2(200.0, 12.0);
/// From the view's bottom right corner to the bar's.
const BAR_INSET: Vec2 = vec2(20.0, 32.0);

pub fn color32(Color([red, green, blue]): Color) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

pub fn title(ui: &Ui, view: Rect, text: &str, ink: Color32) {
    let at = view.center_top() + TITLE_INSET;
    ui.painter()
        .text(at, Align2::CENTER_TOP, text, TITLE_FONT, ink);
}

pub fn legend(ui: &Ui, view: Rect, legend: &Legend, ink: Color32) {
    let bar = Rect::from_min_size(view.max - BAR_INSET - BAR_SIZE, BAR_SIZE);
    ui.painter().add(gradient(bar, &legend.colors));
    let write = |at, align, text: &str| ui.painter().text(at, align, text, LEGEND_FONT, ink);
    write(bar.center_top(), Align2::CENTER_BOTTOM, legend.title);
    write(
        bar.left_bottom(),
        Align2::LEFT_TOP,
        &three_digits(-legend.range),
    );
    write(bar.center_bottom(), Align2::CENTER_TOP, "0");
    write(
        bar.right_bottom(),
        Align2::RIGHT_TOP,
        &three_digits(legend.range),
    );
}

fn gradient(bar: Rect, stops: &[Color]) -> egui::Mesh {
    let mut mesh = egui::Mesh::default();
    for (step, &stop) in (0..).zip(stops) {
        let x = bar.left() + bar.width() * step as f32 / (stops.len() - 1) as f32;
        mesh.colored_vertex(pos2(x, bar.top()), color32(stop));
        mesh.colored_vertex(pos2(x, bar.bottom()), color32(stop));
        if step > 0 {
            let first: u32 = 2 * (step - 1);
            mesh.add_triangle(first, first + 1, first + 2);
            mesh.add_triangle(first + 2, first + 1, first + 3);
        }
    }
    mesh
}
