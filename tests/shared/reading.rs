//! Files that were once misread, each against the right result.

use serde_json::{Value, json};

use crate::support::*;
use crate::{in_shared, rows_of};

/// One input of `cases/reading`.
struct Case {
    shell: Shell,
    path: String,
}

impl Case {
    fn info(&self) -> Value {
        self.shell.json(&format!("info --json {}", self.path))
    }

    fn mesh(&self) -> Mesh {
        Mesh::load(&self.path).unwrap()
    }

    fn assert_refused(&self, words: &str) {
        self.shell.refuses(&format!("info {}", self.path), 1, words);
    }

    fn assert_grid(&self, side: usize, cell: f64) {
        let mesh = self.mesh();
        let far = cell * (side - 1) as f64;
        assert_eq!(mesh.info().vertices, side * side);
        assert_eq!(mesh.bounds().1[..2], [far, far]);
    }

    fn assert_draws_as_terrain(&self) {
        let picture = self.shell.render(&self.path);
        let inked = places_where(&picture, |pixel| pixel[0] < 128);
        let xs = || inked.iter().map(|[x, _]| x);
        let width = xs().max().unwrap() - xs().min().unwrap();
        assert!(width > 250, "it is {width} pixels wide");
    }
}

fn size_of(info: &Value) -> DVec3 {
    let [low, high]: [[f64; 3]; 2] = serde_json::from_value(info["bounds"].clone()).unwrap();
    DVec3::from(high) - DVec3::from(low)
}

pub fn shared_reading_cases_are_read_rightly() {
    for row in rows_of("cases/reading/expected.tsv") {
        println!("{row:?}");
        let path = in_shared("cases/reading").join(&row[0]);
        let name = path.file_name().unwrap().to_str().unwrap();
        let case = Case {
            shell: Shell::new(),
            path: path.display().to_string(),
        };
        match name.rsplit('.').next().unwrap() {
            "nrrd" | "nhdr" | "gz" | "mhd" => check_volume(name, &case),
            "csv" | "xyz" | "png" | "asc" => check_terrain(name, &case),
            _ => check_mesh(name, &case),
        }
    }
}

fn check_volume(name: &str, case: &Case) {
    match name {
        "n_ct_float.nrrd" => {
            let level = Volume::load(&case.path).unwrap().usual_level();
            assert_near(level, -511.0, 20.0, name);
        }
        "n_labels.seg.nrrd" => {
            let parts = case.info()["parts"].as_array().unwrap().clone();
            let names: Vec<_> = parts.iter().map(|part| part["name"].clone()).collect();
            assert_eq!(names, ["label1", "label2", "label9"]);
        }
        "n_axismins.nrrd" => {
            let size = size_of(&case.info());
            assert_near(size.z / size.x, 3.0, 0.01, name);
        }
        "n_wrong_type.nrrd" => {
            let volume = Volume::load(&case.path).unwrap();
            assert!(volume.warnings()[0].contains("`type` or `sizes` may be wrong"));
        }
        "n_rgb2d.nrrd" => case.assert_refused("is a colour picture"),
        "n_gzwhole.nrrd.gz" => {
            let mut command = case.shell.command("info --json -");
            let piped = command.stdin(std::fs::File::open(&case.path).unwrap());
            let info: Value = serde_json::from_slice(&piped.output().unwrap().stdout).unwrap();
            assert!(info["triangles"].as_u64() > Some(100));
            assert_eq!(info, case.info());
        }
        "BallBinary30x30x30_byteskip_minus_one_nifti.nhdr" => {
            let info = case.info();
            assert_eq!(info["volume"]["range"], json!([0.0, 257.0]));
            assert_eq!(info["triangles"], 7784);
        }
        "n_meta.mhd" => case.assert_refused("MetaImage"),
        _ => panic!("say here what {name} must give"),
    }
}

fn check_terrain(name: &str, case: &Case) {
    match name {
        "t_volcano_R.csv" => case.assert_grid(20, 1.0),
        "t_axes.csv" => case.assert_grid(20, 5.0),
        "t_xyzrgb.xyz" => case.assert_refused("scattered points"),
        "t_nodata.xyz" => {
            let text = std::fs::read_to_string(&case.path).unwrap();
            let with_data = text.lines().filter(|row| !row.ends_with("-9999")).count();
            assert!(with_data < text.lines().count());
            assert_eq!(case.mesh().info().vertices, with_data);
        }
        "i_16.png" => case.assert_draws_as_terrain(),
        "west_bijou_escarpment_snippet.asc" => {
            case.assert_draws_as_terrain();
            assert_near(case.mesh().bounds().0[0], -104.3417, 1e-4, name);
        }
        "e_null.asc" => assert_eq!(case.mesh().info().vertices, 11),
        "e_centre.asc" => assert_eq!(case.mesh().bounds().0[..2], [100.0, 100.0]),
        "e_grass.asc" => assert_eq!(size_of(&case.info()), DVec3::new(30.0, 20.0, 4.0)),
        _ => panic!("say here what {name} must give"),
    }
}

fn check_mesh(name: &str, case: &Case) {
    match name {
        "g_float_ints.gltf" => assert_cube(&case.mesh()),
        "g_v3.gltf" => case.assert_refused("`minVersion` is `3.0`"),
        "g_names.gltf" => {
            let text = case.shell.stdout(&format!("info {}", case.path));
            assert!(text.contains("a\"<b>&??[31m \u{e9}?"), "{text}");
            let line = format!("render {} --camera none -o a.png", case.path);
            case.shell.refuses(&line, 2, "&??[31m \u{e9}?");
        }
        "p_wrapped.ply" => assert_eq!(case.mesh().triangles().len(), 4),
        "p_edgelist.ply" => assert_eq!(case.mesh().info().marked_edges, 1),
        "inspired_mesh_quads_Conjugate.off" => {
            assert_eq!(case.mesh().info().repairs.triangulated_polygons, 1633);
        }
        "LCD-knob.stl" => assert_eq!(case.mesh().info().boundary_edges, 0),
        "BoxAnimated.glb" => {
            let info = case.info();
            assert_eq!([&info["boundary_edges"], &info["junction_edges"]], [0, 0]);
        }
        _ => panic!("say here what {name} must give"),
    }
}

pub fn shared_closed_stl_files_stay_closed() {
    let mut paths = files_in(&in_shared("parts"));
    paths.retain(|path| path.extension().is_some_and(|it| it == "stl"));
    assert!(paths.len() > 5);
    for path in paths {
        assert_eq!(
            Mesh::load(&path).unwrap().info().boundary_edges,
            0,
            "{path:?}"
        );
    }
}

pub fn shared_nifti_volumes_agree_with_another_reader() {
    let shell = Shell::new();
    let info = |name: &str| {
        let path = in_shared("data/volumes").join(name);
        shell.json(&format!("info --json {}", path.display()))
    };
    // NRRD has the same ball with x and y the other way round.
    let ball = info("BallBinary30x30x30.nii.gz");
    assert_eq!(ball["volume"], info("BallBinary30x30x30.nrrd")["volume"]);
    assert_eq!(ball["triangles"], 7784);

    // By nibabel, the box round the samples above this level. The surface is within a step of it.
    let head = info("avg152T1_RL_nifti.nii.gz --iso 150.5");
    assert_eq!(head["volume"]["sizes"], json!([91, 109, 91]));
    assert_eq!(head["unit"], 1.0);
    let found: [[f64; 3]; 2] = serde_json::from_value(head["bounds"].clone()).unwrap();
    for (found, expected) in found
        .into_iter()
        .zip([[-80.0, -116.0, -72.0], [82.0, 74.0, 108.0]])
    {
        assert!(
            DVec3::from(found).abs_diff_eq(expected.into(), 2.0),
            "{found:?}"
        );
    }
}
