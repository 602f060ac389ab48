//! Pieces of an input in messages.

/// The characters that are shown.
const LONGEST: usize = 40;

/// A piece of the input, made short and printable.
pub(in crate::read) fn quote(word: &str) -> String {
    let printable = |character: char| {
        if character.is_control() {
            '?'
        } else {
            character
        }
    };
    let mut characters = word.chars();
    let shown: String = characters.by_ref().take(LONGEST).map(printable).collect();
    let ellipsis = if characters.next().is_some() {
        "..."
    } else {
        ""
    };
    format!("`{shown}{ellipsis}`")
}
