//! Chooses a format by a path's extension.

use std::path::Path;

use crate::base::error::{Error, Result};

/// The one of `formats` whose extension `path` has, in either case. The error names what is being
/// saved as `subject`.
pub(super) fn choose_format<Format: Copy>(
    path: &Path,
    subject: &str,
    formats: &[(&str, Format)],
) -> Result<Format> {
    let given = path.extension().unwrap_or_default();
    for &(extension, format) in formats {
        if given.eq_ignore_ascii_case(extension) {
            return Ok(format);
        }
    }
    let mut choices = String::new();
    for (index, (extension, _)) in formats.iter().enumerate() {
        let separator = match index {
            0 => "",
            _ if index + 1 == formats.len() => " or ",
            _ => ", ",
        };
        choices += &format!("{separator}.{extension}");
    }
    Err(Error::Settings(format!(
        "{}: {subject} is saved as {choices}; use one of those",
        path.display()
    )))
}
