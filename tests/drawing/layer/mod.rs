//! Builds the test layer, which `layer.h` describes, and puts it under a shell's commands.

use std::process::Command;

use crate::support::{Shell, files_in, in_project};

/// A shell whose drivers have the layer on top, with these of its variables set.
pub fn layered(variables: &[(&'static str, &str)]) -> Shell {
    let mut shell = Shell::new();
    let lookup = Command::new("cc")
        .arg("-print-file-name=libEGL.so.1")
        .output();
    let real_egl = String::from_utf8(lookup.unwrap().stdout).unwrap();
    let mut sources = files_in(&in_project("tests/drawing/layer"));
    sources.retain(|path| path.extension().is_some_and(|extension| extension == "c"));
    let layer = shell.path("libEGL.so.1");
    let compiled = Command::new("cc")
        .args(["-std=gnu11", "-shared", "-fPIC", "-Wall", "-Werror", "-o"])
        .arg(&layer)
        .arg(format!("-DREAL_EGL={:?}", real_egl.trim()))
        .args(sources)
        .arg("-ldl")
        .status();
    assert!(compiled.unwrap().success());

    let usual_libraries = std::env::var("LD_LIBRARY_PATH").unwrap_or_default();
    let libraries = format!("{}:{usual_libraries}", shell.folder.path().display());
    shell.env = vec![
        ("OPENCL_LAYERS", layer.display().to_string()),
        ("LD_LIBRARY_PATH", libraries),
    ];
    for &(name, value) in variables {
        shell.env.push((name, value.into()));
    }
    shell
}
