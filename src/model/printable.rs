//! Text from a file, made safe to show in a terminal.

/// The characters of a quotation that are shown.
const LONGEST_QUOTE: usize = 40;

/// The text with `?` for each control character, and each mark that reverses what follows it.
pub(crate) fn printable(text: &str) -> String {
    let replace = |character: char| match character {
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '?',
        _ if character.is_control() => '?',
        _ => character,
    };
    text.chars().map(replace).collect()
}

/// The first `count` characters of `text`.
pub(crate) fn first_characters(text: &str, count: usize) -> &str {
    match text.char_indices().nth(count) {
        Some((end, _)) => &text[..end],
        None => text,
    }
}

/// A piece of an input, made short and printable for a message.
pub(crate) fn quote(text: &str) -> String {
    let shown = first_characters(text, LONGEST_QUOTE);
    let ellipsis = if shown.len() < text.len() { "..." } else { "" };
    format!("`{}{ellipsis}`", printable(shown))
}
