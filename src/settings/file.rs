//! Style files, and the presets that are built in.

use std::io::Read;
use std::path::Path;

use super::style::USUAL_CREASE_ANGLE;
use super::{Creases, Style};
use crate::base::error::{Error, Result};
use crate::base::whole_file::write_whole;
use crate::read::decode_text;

const VERSION: i64 = 2;

/// Files of this version, and those that state none, have the classic defaults.
const CLASSIC_VERSION: i64 = 1;

/// No style comes near this, and it keeps a model named by mistake from being parsed.
const MOST_BYTES: u64 = 1 << 20;

const BUILT_IN_TEXTURES: [&str; 2] = ["pencil", "brush"];

const PRESETS: [(&str, &str); 8] = [
    ("technical", include_str!("presets/technical.toml")),
    ("sketch", include_str!("presets/sketch.toml")),
    ("blueprint", include_str!("presets/blueprint.toml")),
    ("chalk", include_str!("presets/chalk.toml")),
    ("illustration", include_str!("presets/illustration.toml")),
    ("engraving", include_str!("presets/engraving.toml")),
    ("comic", include_str!("presets/comic.toml")),
    ("classic", include_str!("presets/classic.toml")),
];

impl Style {
    /// The names that [`Style::load`] knows without a file.
    pub fn presets() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|(name, _)| *name)
    }

    /// The preset of this name, or else the style file at this path.
    ///
    /// # Errors
    /// [`Error::Io`] if the file cannot be read, [`Error::Input`] if it is no valid style, and [`Error::Settings`] if
    /// there is neither a preset nor a file of this name.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self> {
        let path = name_or_path.as_ref();
        let name = path.display().to_string();
        if let Some((_, text)) = PRESETS.iter().find(|(preset, _)| *preset == name) {
            return parse(text, &name);
        }
        if !name.contains(['.', '/', '\\']) && !path.exists() {
            let presets = Self::presets().collect::<Vec<_>>().join(", ");
            return Err(Error::Settings(format!(
                "`{name}` is neither a style file nor a preset ({presets})"
            )));
        }
        let mut bytes = Vec::new();
        let read = std::fs::File::open(path)
            .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
        if read.map_err(|source| Error::Io {
            path: path.to_owned(),
            source,
        })? as u64
            > MOST_BYTES
        {
            return Err(Error::Input {
                name,
                line: None,
                cause: "it is over 1 MiB, too large for a style file".into(),
            });
        }
        let mut style = parse(&decode_text(&bytes), &name)?;
        // A texture's file is named from the style's.
        if let Some(texture) = style.texture_file() {
            *texture = path
                .parent()
                .unwrap_or(path)
                .join(&*texture)
                .display()
                .to_string();
        }
        Ok(style)
    }

    fn texture_file(&mut self) -> Option<&mut String> {
        let texture = self.texture.as_mut()?;
        (!BUILT_IN_TEXTURES.contains(&texture.as_str())).then_some(texture)
    }

    /// Writes a style file, which appears whole or not at all.
    ///
    /// # Errors
    /// [`Error::Settings`] if the style fails [`Style::check`], and [`Error::Io`] if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.check()?;
        let mut style = self.clone();
        if let Some(texture) = style.texture_file() {
            *texture = std::path::absolute(&*texture)
                .map_or(texture.clone(), |path| path.display().to_string());
        }
        let text = toml::to_string(&style).map_err(|error| Error::Settings(error.to_string()))?;
        // A file that names an angle asks for the angle test, so the usual one is left unsaid.
        let text = text.replacen(&format!("crease-angle = {USUAL_CREASE_ANGLE:?}\n"), "", 1);
        write_whole(path.as_ref(), |out| {
            write!(out, "version = {VERSION}\n\n{text}")
        })
    }
}

fn parse(text: &str, name: &str) -> Result<Style> {
    let text = &text.replace("\r\n", "\n").replace('\r', "\n");
    let refusal = |line, cause| Error::Input {
        name: name.to_owned(),
        line,
        cause,
    };
    let explain = |error: toml::de::Error| {
        let line = error.span().map(|span| {
            text.bytes()
                .take(span.start)
                .filter(|&byte| byte == b'\n')
                .count()
                + 1
        });
        refusal(line, with_suggestion(error.message()))
    };
    let mut table = toml::de::DeTable::parse(text).map_err(explain)?;
    let version = table
        .get_mut()
        .remove("version")
        .map(|version| &text[version.span()]);
    let version = match version.map(str::parse::<i64>) {
        None if table.get_ref().is_empty() => {
            return Err(refusal(None, "the style file is empty".into()));
        }
        None => CLASSIC_VERSION,
        Some(Ok(known @ CLASSIC_VERSION..=VERSION)) => known,
        Some(Ok(later)) if later > VERSION => {
            let cause = format!(
                "the style is version {later}, and this inkcap reads up to {VERSION}; \
                 update inkcap"
            );
            return Err(refusal(None, cause));
        }
        Some(_) => {
            return Err(refusal(
                None,
                format!("that is no version of the format; write `version = {VERSION}`"),
            ));
        }
    };
    let states = |key: &str| table.get_ref().contains_key(key);
    let is_classic = version == CLASSIC_VERSION;
    let sets_angle = states("crease-angle");
    let mut style: Style =
        serde::Deserialize::deserialize(toml::de::Deserializer::from(table)).map_err(explain)?;
    if is_classic && style.is_faired() {
        style.fair.get_or_insert(false);
    }
    if (is_classic || sets_angle) && style.creases_drawn() == Creases::Auto {
        style.creases.get_or_insert(Creases::Angle);
    }
    super::check::check_numbers(&style).map_err(|error| refusal(None, error.to_string()))?;
    Ok(style)
}

/// Rewrites serde's "unknown field `a`, expected one of `b`, `c`" to name the nearest.
fn with_suggestion(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    let what = if message.starts_with("unknown field") {
        "key"
    } else {
        "value"
    };
    match quoted.next() {
        Some(word) if message.starts_with("unknown ") => {
            let known = quoted.chain((what == "key").then_some("version"));
            format!(
                "unknown {what} `{word}`; did you mean `{}`?",
                crate::base::words::nearest(word, known)
            )
        }
        _ => message.trim().to_owned(),
    }
}
