//! The flags of a [`Style`], laid over a style file.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches, value_parser};
use inkcap::{Error, LineKind, Pen, Result, Style};

/// The flags are kept unread until the style that they override is known.
#[derive(Clone)]
pub struct StyleArgs(ArgMatches);

impl StyleArgs {
    pub fn resolve(&self) -> Result<Style> {
        self.over(Style::default())
    }

    /// The flags over the style file, or over `usual` if none is named.
    pub fn over(&self, usual: Style) -> Result<Style> {
        let mut style = self
            .0
            .get_one::<PathBuf>("style")
            .map_or(Ok(usual), Style::load)?;
        style
            .update_from_arg_matches(&self.0)
            .map_err(|error| Error::Settings(error.to_string()))?;
        for (kind, change) in self
            .0
            .get_many::<(LineKind, Pen)>("pen")
            .into_iter()
            .flatten()
        {
            let pen = style.pens.entry(*kind).or_default();
            pen.color = change.color.or(pen.color);
            pen.width = change.width.or(pen.width);
            pen.threshold = change.threshold.or(pen.threshold);
        }
        style.check().map(|()| style)
    }

    /// Whether the flag of this field of [`Style`] was given.
    pub fn has(&self, field: &str) -> bool {
        self.0.contains_id(field)
    }
}

impl FromArgMatches for StyleArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(matches.clone()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0 = matches.clone();
        Ok(())
    }
}

impl clap::Args for StyleArgs {
    fn augment_args(command: Command) -> Command {
        let presets = Style::presets().collect::<Vec<_>>().join(", ");
        let file = Arg::new("style")
            .long("style")
            .value_name("NAME|FILE")
            .value_parser(value_parser!(PathBuf));
        let file = file.help(format!(
            "A style file, or a preset ({presets}); other flags override it"
        ));
        let kinds = LineKind::all()
            .iter()
            .filter_map(clap::ValueEnum::to_possible_value);
        let kinds = kinds.map(|kind| {
            format!(
                "\n- {}: {}",
                kind.get_name(),
                kind.get_help().cloned().unwrap_or_default()
            )
        });
        let kinds: String = kinds.collect();
        let pens = Arg::new("pen")
            .long("pen")
            .value_name("KIND,KEY=VALUE")
            .action(ArgAction::Append)
            .value_parser(pen);
        let pens = pens.help("One kind's color, width or threshold, as in suggestive,color=#777,width=0.8,threshold=2");

        let command = Style::augment_args_for_update(command.arg(file.help_heading("Lines")))
            .arg(pens.help_heading("Lines"));
        let defaults = words(&Style::default());
        command.mut_args(|arg| {
            let help = arg.get_help().cloned().unwrap_or_default();
            match defaults.iter().find(|(key, _)| arg.get_long() == Some(key)) {
                Some((_, value)) => arg.help(format!("{help} [default: {value}]")),
                None if arg.get_id() == "lines" => arg.long_help(format!("{help}\n{kinds}")),
                None => arg,
            }
        })
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

fn pen(text: &str) -> Result<(LineKind, Pen), String> {
    let mut parts = text.split(',');
    let (kind, mut pen) = (parts.next().unwrap_or_default().parse()?, Pen::default());
    for part in parts {
        let number = |word: &str| {
            word.trim()
                .parse()
                .map(Some)
                .map_err(|_| format!("`{word}` is no number"))
        };
        match part.split_once('=').map(|(key, value)| (key.trim(), value)) {
            Some(("color" | "colour", value)) => pen.color = Some(value.parse()?),
            Some(("width", value)) => pen.width = number(value)?,
            Some(("threshold", value)) => pen.threshold = number(value)?,
            _ => {
                return Err(format!(
                    "`{part}` is none of color=COLOR, width=N and threshold=N"
                ));
            }
        }
    }
    Ok((kind, pen))
}

/// Each setting that has a value, with that value as its flag takes it. Each pen is a setting named `pen`.
pub fn words(style: &Style) -> Vec<(String, String)> {
    fn word(value: &toml::Value) -> String {
        match value {
            toml::Value::String(text) => text.clone(),
            toml::Value::Boolean(on) => if *on { "on" } else { "off" }.into(),
            toml::Value::Float(number) => number.to_string(),
            toml::Value::Array(items) if items.is_empty() => "none".into(),
            toml::Value::Array(items) => items.iter().map(word).collect::<Vec<_>>().join(","),
            toml::Value::Table(keys) => keys
                .iter()
                .map(|(key, value)| format!(",{key}={}", word(value)))
                .collect(),
            other => other.to_string(),
        }
    }
    let each = |(key, value): (String, toml::Value)| match value {
        toml::Value::Table(pens) => pens
            .iter()
            .map(|(kind, pen)| ("pen".into(), format!("{kind}{}", word(pen))))
            .collect(),
        value => vec![(key, word(&value))],
    };
    toml::Table::try_from(style)
        .unwrap_or_default()
        .into_iter()
        .flat_map(each)
        .collect()
}
