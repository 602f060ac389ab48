//! The `inkcap render` command that draws what the viewer shows.

use inkcap::{Camera, Style};

use super::worker::Shot;
use crate::cli::model::Content;
use crate::cli::style::words;

pub fn render_command(shot: &Shot) -> String {
    let (
        source,
        Camera {
            eye,
            target,
            up,
            fov,
            ortho,
            ..
        },
    ) = (&shot.scene.source, shot.camera);
    let path = |input: &std::path::PathBuf| match std::path::absolute(input) {
        Ok(path) if path.exists() => path.display().to_string(),
        _ => input.display().to_string(),
    };
    let point = |[x, y, z]: [f64; 3]| format!("{x},{y},{z}");
    let [width, height] = shot.size;
    let mut flags = vec![format!("--size={width}x{height}"), format!("--fov={fov}")];
    flags.extend(
        [("eye", eye), ("target", target), ("up", up)]
            .map(|(name, value)| format!("--{name}={}", point(value))),
    );
    flags.extend(ortho.then(|| "--ortho".into()));
    let mut options = source.options.clone();
    match shot.scene.model.content {
        Content::Still(_) => {}
        Content::Clip(..) => options.time = Some(shot.moment),
        Content::Volume(_) => options.iso = Some(shot.moment),
    }
    options
        .normal_map
        .take_if(|_| shot.style.estimator != inkcap::Estimator::Screen);
    options.learned.take_if(|_| !shot.learned);
    flags.extend(options.flags());
    let usual = words(&Style::default());
    flags.extend(
        words(&shot.style)
            .iter()
            .filter(|word| !usual.contains(word))
            .map(|(key, value)| format!("--{key}={value}")),
    );
    let arguments: Vec<_> = source
        .inputs
        .iter()
        .map(path)
        .chain(flags)
        .map(|word| quoted(&word))
        .collect();
    format!("inkcap render {} -o picture.png", arguments.join(" "))
}

/// A word as the shell must be given it.
fn quoted(word: &str) -> String {
    if word
        .chars()
        .all(|letter| letter.is_ascii_alphanumeric() || "-_=+.,:/".contains(letter))
    {
        word.to_owned()
    } else if cfg!(windows) {
        format!("\"{word}\"")
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
