//! Where the tests' files are.

use std::fs;
use std::path::{Path, PathBuf};

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A path in `../shared`, if that folder is there. Tests that need it belong in `tests/shared`,
/// which reports them as ignored when it is not.
pub fn shared(path: &str) -> Option<PathBuf> {
    let folder = in_project("../shared");
    folder.is_dir().then(|| folder.join(path))
}

/// In order of name. An empty folder is a failure, since a loop over it would test nothing.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap();
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.sort();
    assert!(!files.is_empty(), "{} is empty", folder.display());
    files
}
