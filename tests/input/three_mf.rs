//! 3MF, and the archives that hold it.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::write::DeflateEncoder;
use rawzip::{CompressionMethod, ZipArchiveWriter};

use crate::support::*;

const ROOT: &str = "3D/3dmodel.model";

/// Its blocks are stored, so that its bytes are always the same.
pub fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = ZipArchiveWriter::new(&mut bytes);
    for (name, text) in members {
        let file = archive
            .new_file(name)
            .compression_method(CompressionMethod::DEFLATE);
        let (mut entry, config) = file.start().unwrap();
        let mut writer = config.wrap(DeflateEncoder::new(&mut entry, Compression::none()));
        writer.write_all(text.as_bytes()).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

/// `more` gives further attributes for each triangle, by its number.
fn mesh(model: &Model, more: impl Fn(usize) -> &'static str) -> String {
    let mut text = "<mesh><vertices>\n".to_owned();
    for DVec3 { x, y, z } in &model.points {
        text += &format!("<vertex x='{x}' y='{y}' z='{z}'/>\n");
    }
    text += "</vertices><triangles>\n";
    let triangles = model
        .faces
        .iter()
        .flat_map(|it| [[it[0], it[1], it[2]], [it[0], it[2], it[3]]]);
    for (number, [a, b, c]) in triangles.enumerate() {
        text += &format!("<triangle v1='{a}' v2='{b}' v3='{c}'{}/>\n", more(number));
    }
    text + "</triangles></mesh>"
}

fn cube(attributes: &str) -> String {
    format!(
        "<object {attributes}>{}</object>",
        mesh(&Model::cube(), |_| "")
    )
}

fn model(attributes: &str, resources: &str, items: &str) -> String {
    format!(
        "<model {attributes} xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02' \
         xmlns:p='http://schemas.microsoft.com/3dmanufacturing/production/2015/06'>\n\
         <resources>{resources}</resources><build>{items}</build></model>"
    )
}

fn one_cube() -> String {
    model("", &cube("id='1'"), "<item objectid='1'/>")
}

fn names(mesh: &Mesh) -> Vec<&str> {
    mesh.parts().iter().map(|part| &*part.name).collect()
}

#[test]
fn a_package_or_its_bare_model_gives_the_cube() {
    let relationships = "<Relationships><Relationship Target='/My%20Model.xml' \
        Type='http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel'/></Relationships>";
    let usual = zip(&[(ROOT, &one_cube())]);
    assert_sample("three_mf/cube.model", one_cube().as_bytes());
    assert_sample("three_mf/cube.3mf", &usual);
    for bytes in [
        usual,
        zip(&[
            ("_rels/.rels", relationships),
            ("my model.xml", &one_cube()),
        ]),
        one_cube().into(),
    ] {
        let mesh = load(bytes, "download");
        assert_cube(&mesh);
        assert_eq!(mesh.unit(), Some(1.0));
        assert_eq!(mesh.suggested_up(), [0.0, 0.0, 1.0]);
    }
}

#[test]
fn components_nest_mirror_and_lie_in_other_files() {
    let pair = "<object id='1' name='pair'><components>\
        <component objectid='1' p:path='/3D/Objects/a.model'/>\
        <component objectid='2' transform='0 1 0 1 0 0 0 0 1 0 0 20'/></components></object>";
    let root = model(
        "unit='centimeter' requiredextensions='p'",
        &format!("{}{pair}", cube("id='2' name='A &amp; B'")),
        "<item objectid='1' transform='2 0 0 0 1 0 0 0 1 100 0 0'/>",
    );
    let in_millimetres = model("", &cube("id='1'"), "");
    let mesh = load(
        zip(&[(ROOT, &root), ("3D/Objects/a.model", &in_millimetres)]),
        "a.3mf",
    );
    assert_eq!(names(&mesh), ["pair", "A & B"]);
    assert_eq!(mesh.unit(), Some(10.0));
    assert_eq!(mesh.bounds(), ([100.0, 0.0, 0.0], [103.0, 1.5, 21.5]));
    assert_eq!(mesh.info().repairs.flipped_faces, 0);
    assert_near(measure(&mesh).volume, 2.002 * SIDE.powi(3), 1e-9, "volume");
}

#[test]
fn materials_divide_an_object() {
    let materials = "<basematerials id='5'><base name='steel' displaycolor='#102030'/>\
        <base name='glass' displaycolor='#FFFFFF33'/></basematerials>";
    let painted = mesh(
        &Model::cube(),
        |number| if number < 2 { " p1='1'" } else { "" },
    );
    let resources = format!("{materials}<object id='1' pid='5' pindex='0'>{painted}</object>");
    let mesh = load(model("", &resources, "<item objectid='1'/>"), "a.3mf");
    let [glass, steel] = mesh.parts() else {
        panic!()
    };
    assert_eq!(
        (glass.material.as_deref(), glass.opacity, glass.triangles),
        (Some("glass"), 0.2, 2)
    );
    assert_eq!(steel.color, Some([16, 32, 48]));
    assert_eq!(mesh.info().material_edges, 4);
}

#[test]
fn slicers_name_their_pieces_and_their_modifiers_are_left_out() {
    let moved = |x: f64| Model::cube().moved(|point| point + x * DVec3::X);
    let three = mesh(&moved(0.0).and(moved(2.0)).and(moved(4.0)), |_| "");
    let volume = |first: usize, name: &str, kind: &str| {
        format!(
            "<volume firstid='{first}' lastid='{}'><metadata key='name' value='{name}'/>\
             <metadata key='volume_type' value='{kind}'/></volume>",
            first + 11
        )
    };
    let volumes = [
        volume(0, "left", "ModelPart"),
        volume(12, "right", "ModelPart"),
        volume(24, "no", "SupportBlocker"),
    ];
    let by_ranges = zip(&[
        (
            ROOT,
            &model(
                "",
                &format!("<object id='1'>{three}</object>"),
                "<item objectid='1'/>",
            ),
        ),
        (
            "Metadata/Slic3r_PE_model.config",
            &format!(
                "<config><object id='1'>{}</object></config>",
                volumes.concat()
            ),
        ),
    ]);

    let component = |id: usize| {
        format!(
            "<component objectid='{id}' transform='1 0 0 0 1 0 0 0 1 {} 0 0'/>",
            2 * id - 2
        )
    };
    let part = |id: usize, name: &str, kind: &str| {
        format!("<part id='{id}' subtype='{kind}'><metadata key='name' value='{name}'/></part>")
    };
    let cubes = [1, 2, 3].map(|id| cube(&format!("id='{id}'"))).concat();
    let whole = format!(
        "{cubes}<object id='4'><components>{}</components></object>",
        [1, 2, 3].map(component).concat()
    );
    let parts = [
        part(1, "left", "normal_part"),
        part(2, "right", "normal_part"),
        part(3, "no", "modifier_part"),
    ];
    let by_components = zip(&[
        (ROOT, &model("", &whole, "<item objectid='4'/>")),
        (
            "Metadata/model_settings.config",
            &format!(
                "<config><object id='4'>{}</object></config>",
                parts.concat()
            ),
        ),
    ]);
    for bytes in [by_ranges, by_components] {
        let mesh = load(bytes, "a.3mf");
        assert_eq!(names(&mesh), ["left", "right"]);
        assert_eq!(mesh.bounds().1, [3.5, SIDE, SIDE]);
        assert!(mesh.warnings()[0].contains("modifiers"));
    }
}

#[test]
fn faults_are_named() {
    let holds = |id: usize, other: usize, times: usize| {
        let components = format!("<component objectid='{other}'/>").repeat(times);
        format!("<object id='{id}' name='o{id}'><components>{components}</components></object>")
    };
    let billions: String = (2..12).map(|id| holds(id, id - 1, 10)).collect();
    let lattice = "requiredextensions='b' xmlns:b='http://example.com/beamlattice/2017/02'";
    for (text, words) in [
        (
            one_cube().replace("v1='1'", "v1='8'"),
            "line 22: face 10 names vertex 8",
        ),
        (one_cube().replace("x='1.5'", "x='nan'"), "line 4: `nan`"),
        (
            one_cube().replace("objectid='1'", "objectid='7'"),
            "the object 7",
        ),
        (one_cube()[..400].to_owned(), "cut short"),
        (model("", &cube("id='1'"), ""), "no item"),
        (model(lattice, "", ""), "extension `beamlattice`"),
        (
            model(
                "",
                &(holds(1, 2, 1) + &holds(2, 1, 1)),
                "<item objectid='1'/>",
            ),
            "`o1` holds itself",
        ),
        (
            model("", &(cube("id='1'") + &billions), "<item objectid='11'/>"),
            "120000000000 triangles",
        ),
    ] {
        assert_refused(text, "a.3mf", words);
    }
    let whole = zip(&[(ROOT, &one_cube())]);
    assert_refused(&whole[..whole.len() - 30], "a.3mf", "cut short");
    assert_refused(zip(&[("a.txt", "")]), "a.zip", "neither 3MF nor");
}

#[test]
fn an_archive_names_no_file_outside_itself() {
    let folder = tempfile::tempdir().unwrap();
    let beside = folder.path().join("beside.model");
    std::fs::write(&beside, one_cube()).unwrap();
    for path in ["beside.model", "../beside.model", beside.to_str().unwrap()] {
        let root = model("", "", &format!("<item objectid='1' p:path='{path}'/>"));
        let package = folder.path().join("a.3mf");
        std::fs::write(&package, zip(&[(ROOT, &root)])).unwrap();
        let message = Mesh::load(package).unwrap_err().to_string();
        assert!(message.contains("not in its archive"), "{message}");
    }
}

#[test]
fn an_archive_has_the_limit_of_gzip() {
    // Blocks that end in a flush can be repeated, so that nothing large need be packed.
    const MEBIBYTE: usize = 1 << 20;
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(&vec![b' '; MEBIBYTE]).unwrap();
    encoder.flush().unwrap();
    let packed = encoder
        .get_ref()
        .repeat(limits::ANY_RATIO_BYTES as usize / MEBIBYTE + 1);

    let mut bomb = Vec::new();
    let mut archive = ZipArchiveWriter::new(&mut bomb);
    let file = archive
        .new_file(ROOT)
        .compression_method(CompressionMethod::DEFLATE);
    let (mut entry, config) = file.start().unwrap();
    entry.write_all(&packed).unwrap();
    let mut claimed = config.wrap(std::io::sink());
    std::io::copy(
        &mut std::io::repeat(b' ').take(limits::ANY_RATIO_BYTES + 1),
        &mut claimed,
    )
    .unwrap();
    let (_, descriptor) = claimed.finish().unwrap();
    entry.finish(descriptor).unwrap();
    archive.finish().unwrap();
    let error = assert_refused(bomb, "a.3mf", "unpacks past the limit");
    assert!(matches!(error, Error::Limit(_)));
}
