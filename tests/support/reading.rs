//! The bytes of input files, and what the library makes of them.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use flate2::Compression;
use flate2::write::GzEncoder;
use inkcap::{Error, LoadOptions, Mesh};

use super::folders::{files_in, in_project};

const SAMPLES: &str = "tests/input/samples";

#[track_caller]
pub fn load(bytes: impl AsRef<[u8]>, name: &str) -> Mesh {
    Mesh::from_bytes(bytes.as_ref(), name, &LoadOptions::default()).unwrap()
}

/// Asserts that the input is refused with a message that starts with its name and holds `words`.
#[track_caller]
pub fn assert_refused(bytes: impl AsRef<[u8]>, name: &str, words: &str) -> Error {
    let error = Mesh::from_bytes(bytes.as_ref(), name, &LoadOptions::default()).expect_err(words);
    let message = error.to_string();
    assert!(
        message.starts_with(name) && message.contains(words),
        "`{words}` is not in: {message}"
    );
    error
}

/// The samples of the formats named, which all hold the cube or all hold one hill.
pub fn samples(formats: &[&str]) -> Vec<PathBuf> {
    formats
        .iter()
        .flat_map(|format| files_in(&in_project(SAMPLES).join(format)))
        .collect()
}

pub fn sample(name: &str) -> Vec<u8> {
    fs::read(in_project(SAMPLES).join(name)).unwrap()
}

/// Holds a sample to being what the tests' own writer gives. If it is missing it is written, and
/// the test fails once.
#[track_caller]
pub fn assert_sample(name: &str, bytes: &[u8]) {
    let path = in_project(SAMPLES).join(name);
    if !path.exists() {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        panic!("{name} was missing, and has been written");
    }
    assert!(sample(name) == bytes, "{name} is out of date; delete it");
}

pub fn sample_text(name: &str) -> String {
    String::from_utf8(sample(name)).unwrap()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// `text` in UTF-16, in the byte order of `to_bytes`.
pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}
