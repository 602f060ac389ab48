//! STEP and IGES files, made by OpenCASCADE itself.

use std::path::Path;
use std::process::Command;

/// `save FILE SHAPE...` writes shapes under the names of their variables.
const PRELUDE: &str = r#"
pload MODELING OCAF XDE
proc save {file args} {
    global saved
    NewDocument saved BinXCAF
    foreach name $args {
        global $name
        SetName saved [XAddShape saved $name 0] $name
    }
    if {[string match *.igs $file]} {WriteIges saved $file} else {WriteStep saved $file}
    Close saved
}
"#;

/// Runs a script of `occt-draw` in `folder`.
#[track_caller]
pub fn make_cad_files(folder: &Path, script: &str) {
    let whole = format!("{PRELUDE}\n{script}\nputs finished\n");
    std::fs::write(folder.join("make.tcl"), whole).unwrap();
    let mut command = Command::new("occt-draw");
    command.args(["-b", "-f", "make.tcl"]).current_dir(folder);
    let output = command.output().expect("occt-draw is not installed");
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(printed.contains("finished"), "{printed}");
}
