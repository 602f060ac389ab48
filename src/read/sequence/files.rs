//! The files that a pattern such as `flag_%04d.obj` stands for.

use std::path::{Path, PathBuf};

use crate::base::error::Result;
use crate::model::fault::Fault;
use crate::read::source;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NumberedFile {
    pub number: u64,
    pub path: PathBuf,
}

/// A file name with a number in it.
struct Pattern<'a> {
    before: &'a str,
    /// The least number of digits.
    width: usize,
    after: &'a str,
}

impl<'a> Pattern<'a> {
    /// Goes by the last `%d` or `%0Nd`.
    fn parse(name: &'a str) -> Option<Self> {
        name.rmatch_indices('%').find_map(|(at, _)| {
            let (width, after) = name[at + 1..].split_once('d')?;
            let width: u8 = match width {
                "" => 0,
                _ => width.strip_prefix('0')?.parse().ok()?,
            };
            Some(Self {
                before: &name[..at],
                width: width.into(),
                after,
            })
        })
    }

    fn name_for(&self, number: u64) -> String {
        let Self {
            before,
            width,
            after,
        } = self;
        format!("{before}{number:0width$}{after}")
    }

    fn number_in(&self, name: &str) -> Option<u64> {
        let digits = name.strip_prefix(self.before)?.strip_suffix(self.after)?;
        let number = digits.parse().ok()?;
        (self.name_for(number) == name).then_some(number)
    }
}

/// At least one file, in order; or `None` if `input` is no pattern. A file that really has such a
/// name is none.
pub(super) fn find(input: &Path) -> Result<Option<Vec<NumberedFile>>> {
    let name = input.file_name().and_then(|name| name.to_str());
    let Some(pattern) = name.and_then(Pattern::parse) else {
        return Ok(None);
    };
    if input.exists() {
        return Ok(None);
    }
    let folder = match input.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    let entries = folder
        .read_dir()
        .map_err(|error| source::io_error(folder, error))?;
    let mut files = Vec::new();
    for entry in entries.flatten() {
        let name = entry.file_name();
        if let Some(number) = name.to_str().and_then(|name| pattern.number_in(name)) {
            files.push(NumberedFile {
                number,
                path: input.with_file_name(name),
            });
        }
    }
    if files.is_empty() {
        let example = pattern.name_for(1);
        let cause = format!("no file fits this pattern; its frames have names like {example}");
        return Err(Fault::new(cause).of(&source::name(input)));
    }
    files.sort_unstable();
    Ok(Some(files))
}

/// Tells of the first gap in the numbers. Those that go up in even steps have none.
pub(super) fn gap_warning(files: &[NumberedFile]) -> Option<String> {
    let step = |pair: &[NumberedFile]| pair[1].number - pair[0].number;
    let usual = files.windows(2).map(step).min()?;
    let gap = files.windows(2).find(|pair| step(pair) != usual)?;
    Some(format!(
        "the numbers jump from {} to {}; the frames are played with no pause there",
        gap[0].number, gap[1].number
    ))
}
