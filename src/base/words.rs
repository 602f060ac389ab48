//! The words that users type for the values of an enum.

/// Displays an enum as the word that the command line takes for it.
macro_rules! display_as_value {
    ($($name:ident),*) => {$(
        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                match clap::ValueEnum::to_possible_value(self) {
                    Some(value) => out.pad(value.get_name()),
                    None => Ok(()),
                }
            }
        }
    )*};
}
pub(crate) use display_as_value;

/// The one of `known` that `word` is most like.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> &'a str {
    let likeness = |name: &&str| strsim::jaro_winkler(&word.to_lowercase(), name);
    known
        .into_iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .unwrap_or_default()
}
