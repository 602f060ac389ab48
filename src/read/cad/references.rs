//! The other files that a STEP assembly names. OpenCASCADE passes over a missing one in silence.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::model::fault::Fault;
use crate::read::text::{self, quote};

/// The entities whose first string is the name of a file.
const ENTITIES: [&str; 2] = [
    "DOCUMENT_FILE",
    "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT",
];

/// Those of other files are drawings, notes and the like.
const EXTENSIONS: [&str; 3] = [".stp", ".step", ".p21"];

/// Copies those that `text` names, and those that they name, from `folder` to `scratch`.
pub(super) fn copy_all(text: &str, folder: Option<&Path>, scratch: &Path) -> Result<(), Fault> {
    let mut pending = named_by(text, Path::new(""))?;
    let mut copied = BTreeSet::new();
    while let Some(relative) = pending.pop() {
        if !copied.insert(relative.clone()) {
            continue;
        }
        let Some(path) = folder
            .map(|it| it.join(&relative))
            .filter(|it| it.is_file())
        else {
            return Err(Fault::new(format!(
                "is an assembly whose file {} is missing; put it beside this one",
                quote(&relative.to_string_lossy())
            )));
        };
        let bytes = fs::read(path)?;
        let own_folder = relative.parent().unwrap_or(Path::new(""));
        fs::create_dir_all(scratch.join(own_folder))?;
        fs::write(scratch.join(&relative), &bytes)?;
        pending.extend(named_by(&text::decode_verbatim(&bytes), own_folder)?);
    }
    Ok(())
}

/// `folder` is that of the file, from the first one's.
fn named_by(text: &str, folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    let mut paths = Vec::new();
    for after_entity in ENTITIES
        .iter()
        .flat_map(|entity| text.split(entity).skip(1))
    {
        let Some(name) = first_string(after_entity) else {
            continue;
        };
        if !EXTENSIONS
            .iter()
            .any(|it| name.to_ascii_lowercase().ends_with(it))
        {
            continue;
        }
        let stays_inside =
            |part: Component| matches!(part, Component::Normal(_) | Component::CurDir);
        if name.contains([':', '\\']) || !Path::new(&name).components().all(stays_inside) {
            return Err(Fault::new(format!(
                "names the file {}, but only plain names in its own folder or below are read; \
                 export the assembly as one file",
                quote(&name)
            )));
        }
        paths.push(
            folder
                .join(name)
                .components()
                .filter(|it| *it != Component::CurDir)
                .collect(),
        );
    }
    Ok(paths)
}

/// Of the parameters in brackets that `text` starts with. A line may end anywhere in it.
fn first_string(text: &str) -> Option<String> {
    let mut rest = text.trim_start().strip_prefix('(')?.trim_start();
    let mut pieces = Vec::new();
    // Two quotes in a row stand for one.
    while let Some(inside) = rest.strip_prefix('\'') {
        let (piece, after) = inside.split_once('\'')?;
        pieces.push(piece);
        rest = after;
    }
    Some(pieces.join("'").replace(['\r', '\n'], ""))
}
