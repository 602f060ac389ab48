//! STEP and IGES, through the real OpenCASCADE.

use std::f64::consts::PI;
use std::fs;

use crate::support::*;

fn folder_with(script: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    make_cad_files(folder.path(), script);
    folder
}

#[track_caller]
fn assert_bounds(mesh: &Mesh, expected: [[f64; 3]; 2]) {
    let found: [[f64; 3]; 2] = mesh.bounds().into();
    for (found, expected) in found.as_flattened().iter().zip(expected.as_flattened()) {
        assert_near(*found, *expected, 0.02, "a bound");
    }
}

#[test]
fn solids_are_closed_and_keep_their_names_places_and_size() {
    let folder = folder_with(
        "box plate 10 20 3; pcylinder pin 2 8; ttranslate pin 30 0 0
         save a.step plate pin; save a.igs plate pin
         param write.step.unit INCH; save inches.step plate pin",
    );
    for name in ["a.step", "a.igs", "inches.step"] {
        let mesh = Mesh::load(folder.path().join(name)).unwrap();
        assert_bounds(&mesh, [[0.0, -2.0, 0.0], [32.0, 20.0, 8.0]]);
        assert_eq!(mesh.info().boundary_edges, 0, "{name}");
        assert_near(measure(&mesh).volume, 600.0 + 32.0 * PI, 1.0, name);
        assert_eq!(mesh.unit(), Some(1.0));
        assert_eq!(mesh.suggested_up(), [0.0, 0.0, 1.0]);
        assert_eq!(mesh.warnings(), [""; 0]);
        if name == "a.step" {
            let names: Vec<&str> = mesh.parts().iter().map(|part| &*part.name).collect();
            assert_eq!(names, ["plate", "pin"]);
        }
    }
}

#[test]
fn a_name_stays_text_and_packed_bytes_are_read() {
    let folder = folder_with("box cube 1.5 1.5 1.5; save a.step cube");
    let bytes = fs::read(folder.path().join("a.step")).unwrap();
    let awkward = folder.path().join("-a [exit 1] $b {c}; é.stp");
    fs::write(&awkward, &bytes).unwrap();
    assert_cube(&Mesh::load(awkward).unwrap());
    assert_cube(&load(gzip(&bytes), "download"));
}

#[test]
fn an_assembly_is_read_with_its_other_files_or_not_at_all() {
    let folder = folder_with(
        "box plate 10 20 3; box block 0 0 5 1 1 1; compound plate block both
         NewDocument whole BinXCAF; XAddShape whole both; WriteStep whole top.stp a piece_",
    );
    let top = folder.path().join("top.stp");
    assert_bounds(&Mesh::load(&top).unwrap(), [[0.0; 3], [10.0, 20.0, 6.0]]);

    let text = fs::read_to_string(&top).unwrap();
    assert_refused(&text, "top.stp", "is missing");
    assert_refused(
        sample("step/assembly.step"),
        "a.step",
        "`parts/a.stp` is missing",
    );
    assert_refused(
        text.replace("'piece_", "'../piece_"),
        "top.stp",
        "in its own folder",
    );
    let is_piece = |path: &&std::path::PathBuf| path.to_string_lossy().contains("piece_");
    fs::remove_file(files_in(folder.path()).iter().find(is_piece).unwrap()).unwrap();
    assert!(
        Mesh::load(&top)
            .unwrap_err()
            .to_string()
            .contains("is missing")
    );
}

#[test]
fn damaged_truncated_and_empty_files_give_their_cause() {
    let folder = folder_with(
        "box cube 1 1 1; save a.step cube; save a.igs cube
         polyline wire 0 0 0 1 0 0 1 1 0; save wire.step wire",
    );
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    let step = read("a.step");
    assert_refused(&step[..step.len() / 2], "a.step", "cut short");
    assert_refused(&read("a.igs")[..2000], "a.igs", "cut short");
    assert_refused(read("wire.step"), "wire.step", "holds no faces");
    assert_refused(
        "ISO-10303-21;\n((;\nEND-ISO-10303-21;",
        "a.step",
        "Incorrect syntax",
    );
    let building = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\n";
    assert_refused(building, "a.ifc", "an IFC file");

    let face = step
        .lines()
        .find(|line| line.contains("ADVANCED_FACE"))
        .unwrap();
    let warnings = load(step.replace(face, ""), "a.step").warnings().concat();
    assert!(warnings.contains("faces may be missing"), "{warnings}");
}
