//! Rows of the panel, each a name and a control for one setting.

use std::ops::RangeInclusive;

use clap::ValueEnum;
use egui::Ui;
use inkcap::{Color, Style};

use super::app::drawable;

pub fn section(ui: &mut Ui, title: &str, open: bool, rows: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(egui::RichText::new(title).strong())
        .default_open(open)
        .show_unindented(ui, |ui| {
            egui::Grid::new(title).min_col_width(0.0).show(ui, rows);
        });
}

pub fn row<T>(ui: &mut Ui, name: &str, control: impl FnOnce(&mut Ui) -> T) -> T {
    ui.label(name);
    let result = ui.horizontal(control).inner;
    ui.end_row();
    result
}

pub fn slider<T: egui::emath::Numeric>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    range: RangeInclusive<T>,
) -> bool {
    // Ranges of several decades need their small end spread out.
    let logarithmic =
        range.start().to_f64() > 0.0 && range.end().to_f64() > 50.0 * range.start().to_f64();
    let slider = egui::Slider::new(value, range)
        .logarithmic(logarithmic)
        .clamping(egui::SliderClamping::Edits);
    row(ui, name, |ui| ui.add(slider).changed())
}

pub fn switch(ui: &mut Ui, name: &str, value: &mut bool) -> bool {
    row(ui, name, |ui| ui.checkbox(value, "").changed())
}

/// A setting that follows the model until the user takes it over.
pub fn automatic<T: egui::emath::Numeric>(
    ui: &mut Ui,
    name: &str,
    value: &mut Option<T>,
    usual: T,
    range: RangeInclusive<T>,
) {
    row(ui, name, |ui| {
        let mut follows = value.is_none();
        if ui.checkbox(&mut follows, "automatic").changed() {
            *value = (!follows).then_some(usual);
        }
        if let Some(value) = value {
            let speed = 0.02 * value.to_f64().max(if T::INTEGRAL { 5.0 } else { 0.0 });
            ui.add(egui::DragValue::new(value).range(range).speed(speed));
        }
    });
}

/// The colour picked, if one was.
pub fn swatch(ui: &mut Ui, Color(mut rgb): Color) -> Option<Color> {
    ui.color_edit_button_srgb(&mut rgb)
        .changed()
        .then_some(Color(rgb))
}

/// A list in which values that have no meaning with the other settings are greyed out, with the reason.
pub fn choice<T: ValueEnum + Copy + PartialEq + ToString>(
    ui: &mut Ui,
    name: &str,
    style: &mut Style,
    now: T,
    set: impl Fn(&mut Style, T),
) {
    row(ui, name, |ui| {
        egui::ComboBox::from_id_salt(name)
            .selected_text(now.to_string())
            .width(150.0)
            .height(400.0)
            .show_ui(ui, |ui| {
                for &value in T::value_variants() {
                    let mut changed = style.clone();
                    set(&mut changed, value);
                    let refusal = drawable(&changed)
                        .check()
                        .err()
                        .map(|reason| reason.to_string());
                    let item = ui.add_enabled(
                        refusal.is_none(),
                        egui::Button::selectable(value == now, value.to_string()),
                    );
                    if item
                        .on_hover_text(meaning(&value))
                        .on_disabled_hover_text(refusal.unwrap_or_default())
                        .clicked()
                    {
                        *style = changed;
                    }
                }
            });
    });
}

/// What `--help` says of a value.
pub fn meaning(value: &impl ValueEnum) -> String {
    value
        .to_possible_value()
        .and_then(|value| value.get_help().map(ToString::to_string))
        .unwrap_or_default()
}

/// Moves on to the next value that has a meaning with the other settings.
pub fn cycle<T: ValueEnum + Copy + PartialEq>(
    style: &mut Style,
    now: T,
    set: impl Fn(&mut Style, T),
) {
    let values = T::value_variants();
    let with = |&value: &T| {
        let mut changed = style.clone();
        set(&mut changed, value);
        drawable(&changed).check().is_ok().then_some(changed)
    };
    if let Some(changed) = values
        .iter()
        .chain(values)
        .skip_while(|&&value| value != now)
        .skip(1)
        .find_map(with)
    {
        *style = changed;
    }
}
