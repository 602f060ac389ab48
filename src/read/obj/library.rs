//! Finds the MTL files that an OBJ file names. One that is missing or unreadable has no materials.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::mtl::{self, Material};
use crate::read::text;

/// A longer file is no material library, and is not read.
const LONGEST_FILE: u64 = 64 << 20;

/// The materials of all of a file's libraries, by name.
#[derive(Default)]
pub(super) struct Library {
    materials: FxHashMap<String, Material>,
}

impl Library {
    /// `statements` are what follows each `mtllib`. The first definition of a name holds.
    pub fn read(statements: &[String], folder: &Path) -> Self {
        let mut library = Self::default();
        let mut seen = FxHashSet::default();
        for statement in statements {
            for path in files(statement, folder) {
                if seen.insert(fs::canonicalize(&path).unwrap_or_else(|_| path.clone())) {
                    library.add_file(&path);
                }
            }
        }
        library
    }

    fn add_file(&mut self, path: &Path) {
        // Some files that are made as they are read have a length of 0, and no end.
        let has_usual_length = |length| (1..=LONGEST_FILE).contains(&length);
        if fs::metadata(path).is_ok_and(|metadata| has_usual_length(metadata.len()))
            && let Ok(bytes) = fs::read(path)
        {
            for (name, material) in mtl::read(&text::decode(&bytes)) {
                self.materials.entry(name).or_insert(material);
            }
        }
    }

    pub fn get(&self, name: &str) -> Option<&Material> {
        self.materials.get(name)
    }
}

/// The files of one statement, which holds one name with spaces or several names.
fn files(statement: &str, folder: &Path) -> Vec<PathBuf> {
    let find = |name: &str| find_beside(folder, name.trim().trim_matches('"'));
    let before_comment = statement.split('#').next().unwrap_or_default();
    match find(statement).or_else(|| find(before_comment)) {
        Some(path) => vec![path],
        None => before_comment.split(' ').filter_map(find).collect(),
    }
}

/// An ordinary file that a model names, by its path from `folder` or else by its bare name there.
/// A path from a root, a drive or a network share is that of the author's machine.
pub(super) fn find_beside(folder: &Path, name: &str) -> Option<PathBuf> {
    let name = name.replace('\\', "/");
    let is_relative = !name.starts_with('/') && !name.contains(':');
    if is_relative && folder.join(&name).is_file() {
        return Some(folder.join(name));
    }
    let path = folder.join(name.rsplit('/').next()?);
    path.is_file().then_some(path)
}
