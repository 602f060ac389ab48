//! For tests of the viewer's parts, which need no window.

use egui::{RawInput, Shape, Ui};
use inkcap::Style;

use super::loader::{Scene, Source};
use super::orbit::Orbit;
use super::state::State;
use crate::args::camera::CameraArgs;
use crate::args::load::{Motion, Purpose, Request};

/// A viewer that has just loaded `input`, and fitted it into a stage of `size`.
pub fn state_showing(input: &str, size: [u32; 2]) -> State {
    let source = Source::new(vec![input.into()]);
    let style = Style::default();
    let request = Request {
        inputs: &source.inputs,
        options: &source.options,
        style: &style,
        motion: Motion::Playing,
        purpose: Purpose::Drawing,
    };
    let model = request.load().unwrap();
    let camera = CameraArgs::default().resolve(&model, size).unwrap();
    let orbit = Orbit::new(camera, model.bounds());
    let mut state = State::new(style);
    state.set_scene(Scene::whole(source, model).unwrap());
    state.orbit = Some(orbit);
    state
}

/// Every piece of text that `build` paints, once windows and tooltips have found their sizes.
pub fn texts_shown(mut build: impl FnMut(&mut Ui)) -> Vec<String> {
    let egui = egui::Context::default();
    let mut texts = Vec::new();
    for _ in 0..3 {
        texts.clear();
        for clipped in egui.run_ui(RawInput::default(), &mut build).shapes {
            if let Shape::Text(text) = clipped.shape {
                texts.push(text.galley.text().to_owned());
            }
        }
    }
    texts
}
