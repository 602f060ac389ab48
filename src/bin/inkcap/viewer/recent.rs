//! The models that were last opened, kept in a small file between runs. Nothing depends on that
//! file, so one that is missing or damaged counts as empty.

use std::path::{Path, PathBuf};

use inkcap::{Error, Result, export};
use serde::{Deserialize, Serialize};

const VERSION: i64 = 1;
/// One for each digit's shortcut.
pub const MOST_KEPT: usize = 9;

/// The files of one scene, by their whole paths.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub inputs: Vec<PathBuf>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    version: i64,
    /// From the latest.
    scenes: Vec<Entry>,
}

#[derive(Default)]
pub struct Recent {
    /// `None` if the list cannot be kept.
    file: Option<PathBuf>,
    entries: Vec<Entry>,
}

impl Recent {
    pub fn of_this_user() -> Self {
        let Some(folders) = directories::ProjectDirs::from("", "", "inkcap") else {
            return Self::default();
        };
        let folder = folders.state_dir().unwrap_or(folders.data_local_dir());
        Self::read(folder.join("recent.toml"))
    }

    fn read(file: PathBuf) -> Self {
        let table = read_table(&file).unwrap_or_default();
        let version = table.get("version").and_then(toml::Value::as_integer);
        if version > Some(VERSION) {
            // It belongs to a later release, so it is neither read nor replaced.
            return Self::default();
        }
        let mut entries = match table.try_into::<Stored>() {
            Ok(stored) => stored.scenes,
            Err(_) => Vec::new(),
        };
        entries.retain(Entry::is_sound);
        entries.truncate(MOST_KEPT);
        let file = Some(file);
        Self { file, entries }
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Puts a scene first, unless a part of it is no file.
    pub fn add(&mut self, inputs: &[PathBuf]) -> Result<()> {
        let Some(entry) = Entry::of(inputs) else {
            return Ok(());
        };
        if let Some(file) = &self.file {
            // Another viewer may have added to the list meanwhile.
            *self = Self::read(file.clone());
        }
        if self.entries.first() == Some(&entry) {
            return Ok(());
        }
        self.entries.retain(|other| *other != entry);
        self.entries.insert(0, entry);
        self.entries.truncate(MOST_KEPT);
        match &self.file {
            Some(file) => write(file, &self.entries),
            None => Ok(()),
        }
    }
}

impl Entry {
    fn of(inputs: &[PathBuf]) -> Option<Self> {
        let mut paths = Vec::new();
        for input in inputs {
            let path = std::path::absolute(input).ok()?;
            // TOML holds only Unicode.
            let is_pattern = path.to_str()?.contains('%');
            if !path.is_file() && !is_pattern {
                return None;
            }
            paths.push(path);
        }
        Some(Self { inputs: paths })
    }

    fn is_sound(&self) -> bool {
        !self.inputs.is_empty() && self.inputs.iter().all(|path| path.is_absolute())
    }
}

fn read_table(file: &Path) -> Option<toml::Table> {
    std::fs::read_to_string(file).ok()?.parse().ok()
}

fn write(file: &Path, entries: &[Entry]) -> Result<()> {
    let failure = |source| Error::Io {
        path: file.to_owned(),
        source,
    };
    if let Some(folder) = file.parent() {
        std::fs::create_dir_all(folder).map_err(failure)?;
    }
    let stored = Stored {
        version: VERSION,
        scenes: entries.to_vec(),
    };
    let text = toml::to_string(&stored).map_err(|error| failure(std::io::Error::other(error)))?;
    export::text(file, &text)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn model_in(folder: &Path, name: &str) -> Vec<PathBuf> {
        fs::write(folder.join(name), "").unwrap();
        vec![folder.join(name)]
    }

    fn inputs_in(file: &Path) -> Vec<Vec<PathBuf>> {
        let entries = Recent::read(file.to_owned()).entries;
        entries.into_iter().map(|entry| entry.inputs).collect()
    }

    #[test]
    fn the_latest_come_first_once_each_and_two_viewers_lose_none() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("state/recent.toml");
        let model = |number: usize| model_in(folder.path(), &format!("it's {number}.obj"));
        let mut viewers = [Recent::read(file.clone()), Recent::read(file.clone())];
        for number in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 4] {
            viewers[number % 2].add(&model(number)).unwrap();
        }
        viewers[0].add(&["shape:cube".into()]).unwrap();
        viewers[0].add(&["-".into()]).unwrap();
        assert_eq!(inputs_in(&file), [4, 9, 8, 7, 6, 5, 3, 2, 1].map(model));
    }

    #[test]
    fn a_damaged_file_is_an_empty_list_and_is_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("recent.toml");
        let model = model_in(folder.path(), "a.obj");
        for damaged in [
            &b""[..],
            b"\xff\xfe\0",
            b"version = 1\n[[scenes]]\ninputs = [\"/a",
            b"version = 1\nscenes = 3",
            b"version = 1\nscenes = [{inputs = []}, {inputs = [\"-\"]}]",
        ] {
            fs::write(&file, damaged).unwrap();
            let mut recent = Recent::read(file.clone());
            assert_eq!(recent.entries(), []);
            recent.add(&model).unwrap();
            assert_eq!(inputs_in(&file), std::slice::from_ref(&model));
        }
    }

    #[test]
    fn the_file_of_a_later_version_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("recent.toml");
        let later = "version = 2\nmodels = [\"/a.obj\"]\n";
        fs::write(&file, later).unwrap();
        let mut recent = Recent::read(file.clone());
        recent.add(&model_in(folder.path(), "b.obj")).unwrap();
        assert_eq!(recent.entries().len(), 1);
        assert_eq!(fs::read_to_string(file).unwrap(), later);
    }
}
