//! The controls that open the model up: the planes of a section, and the explosion.

use std::collections::BTreeSet;

use egui::{Button, ScrollArea, Slider, SliderClamping, Ui};
use inkcap::{Color, Mesh, Section, Style};

use super::names::{flag, plain};
use super::widgets::{automatic, row, slider, swatch};
use crate::args::slide::Slide;
use crate::viewer::action::Action;
use crate::viewer::loader::Scene;
use crate::viewer::planes::{add_plane, match_hatching_to_fill};
use crate::viewer::restyle::drawable;
use crate::viewer::state::State;

const AXIS_NAMES: [&str; 3] = ["X", "Y", "Z"];
const WIDEST_EXPLOSION: f64 = 3.0;

/// What the fill and the spacing are when they are first turned on.
const FIRST_FILL: Color = Color([0xd9, 0x53, 0x3f]);
const FIRST_SPACING: f64 = 8.0;

pub fn show(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    let (Some(scene), Some(orbit)) = (&state.scene, &state.orbit) else {
        return;
    };
    let style = &mut state.style;
    planes(ui, style, scene);
    let mut with_more = style.clone();
    add_plane(&mut with_more, &orbit.camera);
    let refusal = drawable(&with_more).check().err();
    let name = flag("Section", "section");
    row(ui, name, |ui| {
        let button = ui.add_enabled(refusal.is_none(), Button::new("Add a plane"));
        let button = match &refusal {
            Some(refusal) => button.on_disabled_hover_text(refusal.to_string()),
            None => name.explain(button),
        };
        if button.clicked() {
            *style = with_more;
        }
    });
    if !style.section.is_empty() {
        faces(ui, style);
    }
    let Some(mesh) = scene.model.rest() else {
        return;
    };
    if !style.section.is_empty() && mesh.parts().len() > 1 {
        row(ui, flag("Leave whole", "uncut"), |ui| {
            ui.menu_button("Parts…", |ui| uncut_parts(ui, style, mesh));
        });
    }
    let name = flag("Explode", "explode");
    if scene.model.learned.is_none()
        && slider(ui, name, &mut state.explosion, 0.0..=WIDEST_EXPLOSION)
    {
        let mut source = scene.source.clone();
        source.options.explode = state.explosion;
        actions.push(Action::Load(source.into()));
    }
}

fn planes(ui: &mut Ui, style: &mut Style, scene: &Scene) {
    let mut removed = None;
    for (number, section) in style.section.iter_mut().enumerate() {
        row(
            ui,
            flag(&format!("Plane {}", number + 1), "section"),
            |ui| {
                axis_buttons(ui, section);
                if ui.button("Remove").clicked() {
                    removed = Some(number);
                }
            },
        );
        if let Some(slide) = Slide::of(section, scene.bounds) {
            let mut place = slide.place;
            let slider = Slider::new(&mut place, slide.range()).clamping(SliderClamping::Edits);
            if row(ui, plain(""), |ui| ui.add(slider).changed()) {
                slide.move_to(section, place);
            }
        }
    }
    if let Some(number) = removed {
        style.section.remove(number);
    }
}

fn axis_buttons(ui: &mut Ui, section: &mut Section) {
    for (axis, name) in AXIS_NAMES.into_iter().enumerate() {
        let is_chosen = matches!(*section, Section::Axis { axis: own, .. } if own == axis);
        if ui.selectable_label(is_chosen, name).clicked() {
            *section = Section::Axis { axis, at: None };
        }
    }
}

fn faces(ui: &mut Ui, style: &mut Style) {
    let name = flag("Fill", "section-fill");
    row(ui, name, |ui| {
        let mut is_filled = style.section_fill.is_some();
        if name.explain(ui.checkbox(&mut is_filled, "")).changed() {
            style.section_fill = is_filled.then_some(FIRST_FILL);
            match_hatching_to_fill(style);
        }
        if let Some(fill) = &mut style.section_fill {
            *fill = swatch(ui, name, *fill).unwrap_or(*fill);
        }
    });
    let name = flag("Hatch spacing", "section-spacing");
    automatic(
        ui,
        name,
        &mut style.section_spacing,
        FIRST_SPACING,
        1.0..=200.0,
    );
}

fn uncut_parts(ui: &mut Ui, style: &mut Style, mesh: &Mesh) {
    let mut patterns: BTreeSet<String> = style.uncut.iter().cloned().collect();
    for part in mesh.parts() {
        patterns.insert(part.name.clone());
        patterns.extend(part.material.clone());
    }
    ScrollArea::vertical().show(ui, |ui| {
        for pattern in patterns {
            let mut is_uncut = style.uncut.contains(&pattern);
            if ui.checkbox(&mut is_uncut, &pattern).changed() {
                style.uncut.retain(|other| *other != pattern);
                if is_uncut {
                    style.uncut.push(pattern);
                }
            }
        }
    });
}
