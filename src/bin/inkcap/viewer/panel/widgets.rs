//! Rows of the panel, each a name and a control for one setting.

use std::ops::RangeInclusive;

use clap::ValueEnum;
use egui::emath::Numeric;
use egui::{
    Button, CollapsingHeader, ComboBox, DragValue, Grid, RichText, Slider, SliderClamping, Ui,
};
use inkcap::{Color, Style};

use super::names::Name;
use crate::viewer::restyle::drawable;

/// A range whose ends differ by more than this factor needs its small end spread out.
const LOGARITHMIC_RATIO: f64 = 50.0;
/// Dragging a number by one point changes it by this share.
const DRAG_SHARE: f64 = 0.02;
/// Small whole numbers would hardly move at that rate.
const SLOWEST_WHOLE_DRAG: f64 = 0.1;
/// In points. One width for all names lines up the controls of every section.
const NAME_WIDTH: f32 = 114.0;
const LIST_WIDTH: f32 = 150.0;
const LIST_HEIGHT: f32 = 400.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Starts {
    Open,
    Closed,
}

pub fn section(ui: &mut Ui, title: &str, starts: Starts, rows: impl FnOnce(&mut Ui)) {
    CollapsingHeader::new(RichText::new(title).strong())
        .default_open(starts == Starts::Open)
        .show_unindented(ui, |ui| Grid::new(title).min_col_width(0.0).show(ui, rows));
}

pub fn row<T>(ui: &mut Ui, name: Name, control: impl FnOnce(&mut Ui) -> T) -> T {
    ui.horizontal(|ui| {
        ui.set_min_width(NAME_WIDTH);
        name.explain(ui.label(name.text));
    });
    let result = ui.horizontal(control).inner;
    ui.end_row();
    result
}

/// Says whether the value changed.
pub fn slider<T: Numeric>(
    ui: &mut Ui,
    name: Name,
    value: &mut T,
    range: RangeInclusive<T>,
) -> bool {
    let low = range.start().to_f64();
    let high = range.end().to_f64();
    let slider = Slider::new(value, range)
        .logarithmic(low > 0.0 && high > LOGARITHMIC_RATIO * low)
        .clamping(SliderClamping::Edits);
    row(ui, name, |ui| name.explain(ui.add(slider)).changed())
}

/// Says whether the value changed.
pub fn switch(ui: &mut Ui, name: Name, value: &mut bool) -> bool {
    row(ui, name, |ui| {
        name.explain(ui.checkbox(value, "")).changed()
    })
}

/// A setting that follows the model until the user takes it over, when it becomes `first`.
pub fn automatic<T: Numeric>(
    ui: &mut Ui,
    name: Name,
    value: &mut Option<T>,
    first: T,
    range: RangeInclusive<T>,
) {
    row(ui, name, |ui| {
        let mut follows = value.is_none();
        if name
            .explain(ui.checkbox(&mut follows, "automatic"))
            .changed()
        {
            *value = if follows { None } else { Some(first) };
        }
        if let Some(value) = value {
            let slowest = if T::INTEGRAL { SLOWEST_WHOLE_DRAG } else { 0.0 };
            let speed = (DRAG_SHARE * value.to_f64()).max(slowest);
            ui.add(DragValue::new(value).range(range).speed(speed));
        }
    });
}

/// The colour picked, if one was.
pub fn swatch(ui: &mut Ui, name: Name, Color(mut rgb): Color) -> Option<Color> {
    let changed = name.explain(ui.color_edit_button_srgb(&mut rgb)).changed();
    changed.then_some(Color(rgb))
}

/// A list that greys out the values which have no meaning with the other settings, and says why.
pub fn choice<T: ValueEnum + Copy + PartialEq + ToString>(
    ui: &mut Ui,
    name: Name,
    style: &mut Style,
    now: T,
    set: impl Fn(&mut Style, T),
) {
    let list = ComboBox::from_id_salt(name.text)
        .selected_text(now.to_string())
        .width(LIST_WIDTH)
        .height(LIST_HEIGHT);
    let items = |ui: &mut Ui| {
        for &value in T::value_variants() {
            let mut changed = style.clone();
            set(&mut changed, value);
            let button = Button::selectable(value == now, value.to_string());
            let item = match drawable(&changed).check() {
                Ok(()) => ui.add(button).on_hover_text(meaning(&value)),
                Err(refusal) => ui
                    .add_enabled(false, button)
                    .on_disabled_hover_text(refusal.to_string()),
            };
            if item.clicked() {
                *style = changed;
            }
        }
    };
    row(ui, name, |ui| {
        name.explain(list.show_ui(ui, items).response)
    });
}

/// What `--help` says of a value.
pub fn meaning(value: &impl ValueEnum) -> String {
    let help = value
        .to_possible_value()
        .and_then(|value| value.get_help().cloned());
    help.unwrap_or_default().to_string()
}
