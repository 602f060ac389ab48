//! The `inkcap render` command that draws what the viewer shows.

use std::path::Path;

use inkcap::{Camera, Estimator, Style};

use super::shot::Shot;
use crate::args::model::Content;
use crate::args::style::flags_of;

pub fn render_command(shot: &Shot) -> String {
    let inputs = &shot.scene.source.inputs;
    let mut words: Vec<_> = inputs.iter().map(|input| input_word(input)).collect();
    words.extend(camera_flags(&shot.camera, shot.size));
    words.extend(model_flags(shot));
    words.extend(style_flags(&shot.style));
    let quoted: Vec<_> = words.iter().map(|word| quoted(word)).collect();
    format!("inkcap render {} -o picture.png", quoted.join(" "))
}

/// A file by its whole path. A shape or a pattern stays as it is.
fn input_word(input: &Path) -> String {
    match std::path::absolute(input) {
        Ok(path) if path.exists() => path.display().to_string(),
        _ => input.display().to_string(),
    }
}

fn camera_flags(camera: &Camera, [width, height]: [u32; 2]) -> Vec<String> {
    let point = |[x, y, z]: [f64; 3]| format!("{x},{y},{z}");
    let mut flags = vec![
        format!("--size={width}x{height}"),
        format!("--fov={}", camera.fov),
        format!("--eye={}", point(camera.eye)),
        format!("--target={}", point(camera.target)),
        format!("--up={}", point(camera.up)),
    ];
    if camera.ortho {
        flags.push("--ortho".into());
    }
    flags
}

fn model_flags(shot: &Shot) -> Vec<String> {
    let mut options = shot.scene.source.options.clone();
    match shot.scene.model.content {
        Content::Still(_) => {}
        Content::Clip { .. } => options.time = Some(shot.moment),
        Content::Volume(_) => options.iso = Some(shot.moment),
    }
    if shot.style.estimator != Estimator::Screen {
        options.normal_map = None;
    }
    if !shot.learned {
        options.learned = None;
    }
    options.flags()
}

/// Only those that differ from the default.
fn style_flags(style: &Style) -> Vec<String> {
    let defaults = flags_of(&Style::default());
    flags_of(style)
        .iter()
        .filter(|flag| !defaults.contains(flag))
        .map(|flag| format!("--{}={}", flag.name, flag.value))
        .collect()
}

/// A word as the shell must be given it.
fn quoted(word: &str) -> String {
    let is_safe = |letter: char| letter.is_ascii_alphanumeric() || "-_=+.,:/".contains(letter);
    if word.chars().all(is_safe) {
        word.to_owned()
    } else if cfg!(windows) {
        format!("\"{word}\"")
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
