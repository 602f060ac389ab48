//! The bar under the stage: the clip and its time, or the level of a volume.

use std::ops::RangeInclusive;

use egui::{Button, ComboBox, Slider, SliderClamping, Ui};
use inkcap::Volume;

use crate::args::model::Content;
use crate::viewer::action::Action;
use crate::viewer::loader::Scene;
use crate::viewer::state::State;

/// The slider stops this share short of a volume's extremes, where there is no surface.
const LEVEL_INSET: f64 = 1e-3;
// In points.
const PLAY_BUTTON: [f32; 2] = [50.0, 18.0];
const NUMBER_WIDTH: f32 = 90.0;
const SHORTEST_SLIDER: f32 = 40.0;

pub fn show(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    let Some(scene) = state.scene.clone() else {
        return;
    };
    if !matches!(scene.model.content, Content::Still(_)) {
        let panel = egui::Panel::bottom("moment");
        panel.show(ui, |ui| ui.horizontal(|ui| bar(ui, &scene, state, actions)));
    }
}

fn bar(ui: &mut Ui, scene: &Scene, state: &mut State, actions: &mut Vec<Action>) {
    let range = match &scene.model.content {
        Content::Still(_) => return,
        Content::Volume(volume) => {
            ui.label("Level");
            levels(volume)
        }
        Content::Clip { animation, clip } => {
            let verb = if state.playing { "Pause" } else { "Play" };
            if ui.add_sized(PLAY_BUTTON, Button::new(verb)).clicked() {
                actions.push(Action::TogglePlaying);
            }
            let clips = animation.clips();
            let mut chosen = *clip;
            let list = ComboBox::from_id_salt("clip");
            list.show_index(ui, &mut chosen, clips.len(), |index| &clips[index].name);
            if chosen != *clip {
                let mut source = scene.source.clone();
                source.options.clip = Some(chosen.to_string());
                state.moment = 0.0;
                actions.push(Action::Load(source.into()));
            }
            0.0..=clips[*clip].duration
        }
    };
    ui.spacing_mut().slider_width = (ui.available_width() - NUMBER_WIDTH).max(SHORTEST_SLIDER);
    let slider = Slider::new(&mut state.moment, range).clamping(SliderClamping::Edits);
    if ui.add(slider).dragged() {
        state.playing = false;
    }
}

fn levels(volume: &Volume) -> RangeInclusive<f64> {
    let [low, high] = volume.range();
    let inset = LEVEL_INSET * (high - low);
    low + inset..=high - inset
}
