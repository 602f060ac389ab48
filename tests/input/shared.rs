//! Real files from `../shared`, which is not part of the project. Without it these tests pass at once.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use inkcap::Mesh;

use crate::support::*;

fn shared(folder: &str) -> Option<PathBuf> {
    let path = Some(in_project("../shared").join(folder)).filter(|path| path.is_dir())?;
    // The test harness would swallow `eprintln!`.
    std::io::stderr().write_all(b"shared data: used\n").unwrap();
    Some(path)
}

#[test]
fn shared_inputs_give_their_expected_results() {
    let Some(folder) = shared("inputs") else {
        return;
    };
    let causes = [
        ("empty.obj", "empty"),
        ("points.obj", "no faces"),
        ("bad-index.obj", "line 15: names vertex 99 of 8"),
        ("nan.obj", "line 1: `nan` is not a finite number"),
        ("web-page.obj", "web page"),
        ("lfs-pointer.obj", "Git LFS"),
        ("cut-short.stl", "header promises"),
    ];
    for row in fs::read_to_string(folder.join("expected.tsv"))
        .unwrap()
        .lines()
        .skip(1)
    {
        println!("{row}");
        let [name, crease, boundary, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("a short row")
        };
        let bytes = fs::read(folder.join(name)).unwrap();
        if crease == "-" {
            assert_refused(
                bytes,
                name,
                causes
                    .iter()
                    .find(|cause| cause.0 == name)
                    .map_or("", |cause| cause.1),
            );
        } else {
            assert_lines(
                &load(bytes, name),
                crease.parse().unwrap(),
                boundary.parse().unwrap(),
            );
        }
    }
}

#[test]
fn shared_models_load_and_need_no_second_repair() {
    let Some(data) = shared("data") else { return };
    for path in ["meshes", "gltf", "terrain"]
        .iter()
        .flat_map(|folder| files_in(&data.join(folder)))
    {
        println!("{}", path.display());
        let mesh = Mesh::load(&path).unwrap();
        assert!(mesh.warnings().is_empty(), "{:?}", mesh.warnings());
        let (first, second) = (
            mesh.info(),
            Mesh::from_triangles(mesh.positions(), mesh.triangles())
                .unwrap()
                .info(),
        );
        assert_eq!(
            (second.triangles, second.edges, second.repairs.flipped_faces),
            (first.triangles, first.edges, 0)
        );
    }
}

#[test]
fn shared_models_have_their_known_topology() {
    let Some(data) = shared("data") else { return };
    let info = |name: &str| Mesh::load(data.join(name)).unwrap().info();
    for closed in [
        "meshes/fandisk.obj",
        "meshes/spot.obj",
        "meshes/cow.obj",
        "gltf/Fox.glb",
        "gltf/CesiumMan.glb",
    ] {
        assert_eq!(info(closed).boundary_edges, 0, "{closed}");
    }
    assert_eq!(info("meshes/stanford-bunny.obj").boundary_edges, 223);
    assert_eq!(info("meshes/beetle.obj").junction_edges, 47);
    assert_eq!(info("meshes/cow.obj").pinched_vertices, 1);
    assert_eq!(info("terrain/jacksboro-101.txt").vertices, 101 * 101);
    // Welding alone leaves thousands of open edges along the seams of its patches.
    assert!(info("gltf/2CylinderEngine.glb").boundary_edges <= 4);
}
