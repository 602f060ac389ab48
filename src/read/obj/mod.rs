//! Wavefront OBJ and MTL, read by obj-rs.
//!
//! In: the text of a file, and the folder of its material libraries.
//! Out: a soup with parts, normals and smoothing groups; or the faces of its normal maps.
//!
//! obj-rs reads the faces, lines, normals, groups, materials and smoothing groups. It refuses or
//! panics on much that real files hold, names no line in its errors and rounds positions to `f32`,
//! so a pass of our own goes first. That keeps the positions in double precision, hands on the
//! lines that obj-rs can take as they are, and mends the rest. Only if obj-rs still refuses the
//! file is every index checked, to mend it or to name the line that is wrong.

mod elements;
mod library;
mod mend;
mod mtl;
mod names;
mod normal_maps;
mod parse;
mod script;
mod soup;
mod statements;

use std::path::Path;

use self::mend::{Care, Mended, mend};
pub(super) use self::normal_maps::read_normal_maps;
use self::parse::{Parsed, parse};
pub(super) use self::statements::is_statement;
use crate::model::fault::Fault;
use crate::model::mesh::Soup;

/// `folder` is where material libraries are looked for. With `None`, no file is opened.
pub(super) fn read(text: &str, folder: Option<&Path>) -> Result<Soup, Fault> {
    let (mended, parsed) = match mend_and_parse(text, Care::Light) {
        Ok(outcome) => outcome,
        Err(_) => mend_and_parse(text, Care::Thorough)?,
    };
    soup::build(mended, parsed, folder)
}

fn mend_and_parse(text: &str, care: Care) -> Result<(Mended, Parsed), Fault> {
    let (mended, input) = mend(text, care)?;
    Ok((mended, parse(&input)?))
}
