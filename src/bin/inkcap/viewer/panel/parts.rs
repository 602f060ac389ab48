//! The list of parts, each with a box that shows or hides it.

use egui::{Checkbox, ScrollArea, TextWrapMode, Ui};

use crate::args::input::PartArgs;
use crate::viewer::action::Action;
use crate::viewer::loader::{Scene, Source, part_names};

/// In points.
const LIST_HEIGHT: f32 = 220.0;
const LIST_WIDTH: f32 = 280.0;

pub fn show(ui: &mut Ui, scene: &Scene, actions: &mut Vec<Action>) {
    let shown = part_names(&scene.model);
    let names = &scene.part_names;
    ui.vertical(|ui| {
        // A cell of the section's grid has no width of its own, and rows must be of one height.
        ui.set_width(LIST_WIDTH);
        ui.style_mut().wrap_mode = Some(TextWrapMode::Truncate);
        if shown.len() < names.len() && ui.button("Show all").clicked() {
            actions.push(Action::Load(showing(scene, |_| true).into()));
        }
        let row_height = ui.spacing().interact_size.y;
        let list = ScrollArea::vertical()
            .max_height(LIST_HEIGHT)
            .min_scrolled_height(LIST_HEIGHT)
            .auto_shrink([false, true]);
        list.show_rows(ui, row_height, names.len(), |ui, rows| {
            for name in &names[rows] {
                let is_shown = |name: &String| shown.binary_search(name).is_ok();
                let mut is_ticked = is_shown(name);
                let is_last = is_ticked && shown.len() == 1;
                let tick = ui.add_enabled(!is_last, Checkbox::new(&mut is_ticked, name));
                if tick.changed() {
                    let source = showing(scene, |other| is_shown(other) != (other == name));
                    actions.push(Action::Load(source.into()));
                }
            }
        });
    });
}

/// The scene's source with flags that choose these parts, so that its command draws the same.
fn showing(scene: &Scene, is_shown: impl Fn(&String) -> bool) -> Source {
    let hidden = scene.part_names.iter().filter(|name| !is_shown(name));
    let mut source = scene.source.clone();
    source.options.parts = PartArgs {
        only: Vec::new(),
        hide: hidden.cloned().collect(),
    };
    source
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::viewer::testing::{state_showing, texts_shown};

    #[test]
    fn each_part_is_listed_and_hiding_one_becomes_a_flag() {
        let scene = state_showing("shape:cube", [400, 300]).scene.unwrap();
        let texts = texts_shown(|ui| show(ui, &scene, &mut Vec::new()));
        assert_eq!(texts, ["shape:cube"]);
        let flags = showing(&scene, |_| false).options.flags();
        assert_eq!(flags, ["--hide=shape:cube"]);
    }
}
