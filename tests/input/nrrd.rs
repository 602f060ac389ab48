//! NRRD, field by field of its specification.

use std::fs;

use crate::support::*;

pub const SIZES: [usize; 3] = [6, 5, 4];

/// A block of 1 and 2 that lies differently along each axis.
pub fn block() -> Vec<u8> {
    let inside =
        |at: DVec3| at.cmpge(DVec3::ONE).all() && at.cmple(DVec3::new(3.0, 2.0, 1.0)).all();
    let samples = sampled(SIZES, [1.0; 3], |at| {
        if inside(at) { at.x.min(2.0) } else { 0.0 }
    });
    samples.into_iter().map(|sample| sample as u8).collect()
}

fn surface(volume: &Volume) -> Vec<[f64; 3]> {
    volume.label_surfaces().unwrap().positions().to_vec()
}

/// Holds the volume to being the block, with its samples where `place` puts their indices.
#[track_caller]
pub fn assert_block(volume: &Volume, place: impl Fn(DVec3) -> DVec3) {
    let samples = block().into_iter().map(f32::from).collect();
    let plain = surface(&Volume::from_samples(SIZES, [1.0; 3], samples).unwrap());
    let found = surface(volume);
    assert_eq!(found.len(), plain.len());
    for point in plain {
        let expected = place(point.into());
        let is_there = |point: &[f64; 3]| expected.distance((*point).into()) < 1e-4;
        assert!(found.iter().any(is_there), "nothing is at {expected}");
    }
}

fn file(fields: &str, data: &[u8]) -> Vec<u8> {
    let sizes = if fields.contains("sizes") {
        ""
    } else {
        "sizes: 6 5 4\n"
    };
    let encoding = if fields.contains("encoding") {
        ""
    } else {
        "encoding: raw\n"
    };
    let header = format!("NRRD0005\ntype: uchar\n{sizes}{encoding}{fields}\n\n");
    [header.as_bytes(), data].concat()
}

fn read(fields: &str, data: &[u8]) -> Result<Volume> {
    Volume::from_bytes(&file(fields, data), "a.nrrd")
}

#[track_caller]
fn assert_plain_block(volume: Result<Volume>) {
    let volume = volume.unwrap();
    assert_block(&volume, |index| index);
    assert_eq!(volume.warnings(), [""; 0]);
}

#[track_caller]
fn assert_not_read(fields: &str, data: &[u8], words: &str) {
    let message = read(fields, data).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn skips_work_with_every_encoding() {
    let text: String = block().iter().map(|sample| format!("{sample} ")).collect();
    let hex: String = block()
        .iter()
        .map(|sample| format!("{sample:02X}\n"))
        .collect();
    let padded = [b"xyz", &block()[..]].concat();
    for (encoding, skip, data) in [
        ("raw", 3, padded.clone()),
        ("raw", -1, padded.clone()),
        ("gzip", 3, gzip(&padded)),
        ("gzip", -1, gzip(&padded)),
        ("text", 3, format!("xyz{text}").into()),
        ("hex", 3, format!("xyz{hex}").into()),
    ] {
        let fields = format!("encoding: {encoding}\nline skip: 2\nbyte skip: {skip}");
        assert_plain_block(read(&fields, &[b"one\ntwo\n", &data[..]].concat()));
    }
    assert_not_read(
        "encoding: text\nbyte skip: -1",
        text.as_bytes(),
        "`byte skip`",
    );
}

#[test]
fn the_whole_file_may_be_packed_and_damage_is_found() {
    let mut packed = gzip(&file("content: a block", &block()));
    assert_plain_block(Volume::from_bytes(&packed, "a.nrrd.gz"));
    let mut data = gzip(&block());
    assert_plain_block(read("encoding: gzip", &[&data[..], b"\n"].concat()));
    for bytes in [&mut packed, &mut data] {
        let checksum = bytes.len() - 8;
        bytes[checksum] ^= 1;
    }
    assert!(Volume::from_bytes(&packed, "a.nrrd.gz").is_err());
    assert_not_read("encoding: gzip", &data, "damaged");
}

#[test]
fn extents_and_centring_place_the_samples() {
    for (fields, first, step) in [
        (
            "axis mins: 1 1 1\naxis maxs: 6 9 10\ncenters: node node node",
            [1.0; 3],
            [1.0, 2.0, 3.0],
        ),
        (
            "axis mins: 0 0 0\naxis maxs: 6 10 12",
            [0.5, 1.0, 1.5],
            [1.0, 2.0, 3.0],
        ),
        (
            "axismins: 5 nan 0\nspacings: 2 nan -3\ncenterings: node ??? cell",
            [5.0, 0.0, -1.5],
            [2.0, 1.0, -3.0],
        ),
    ] {
        let volume = read(fields, &block()).unwrap();
        assert_block(&volume, |index| {
            DVec3::from(first) + DVec3::from(step) * index
        });
    }
}

#[test]
fn kinds_tell_space_from_other_axes() {
    assert_plain_block(read("sizes: 6 5 4 1\ndimension: 4", &block()));
    let scalar = "sizes: 1 6 5 4\nkinds: scalar space space space\n\
                  space directions: none (1,0,0) (0,1,0) (0,0,1)";
    assert_plain_block(read(scalar, &block()));

    let twice = [block(), vec![9; 120]].concat();
    let series = read("sizes: 6 5 4 2\nkinds: domain domain domain time", &twice).unwrap();
    assert_block(&series, |index| index);
    assert!(series.warnings()[0].contains("first of its 2 volumes"));

    for (fields, words) in [
        (
            "sizes: 3 8 5\nkinds: RGB-color domain domain",
            "is a colour picture",
        ),
        (
            "sizes: 2 6 5 4\nkinds: vector domain domain domain",
            "2 values at each place",
        ),
        ("sizes: 2 6 5 4", "has 4 axes"),
        ("sizes: 12 10", "has 2 axes"),
        ("dimension: 2", "`dimension`"),
    ] {
        assert_not_read(fields, &twice, words);
    }
}

#[test]
fn slices_may_each_have_a_file() {
    let folder = tempfile::tempdir().unwrap();
    for (slice, number) in block().chunks(30).zip([7, 5, 3, 1]) {
        let packed = gzip(&[b"xy", slice].concat());
        fs::write(folder.path().join(format!("s {number:02}.gz")), &packed).unwrap();
        fs::write(folder.path().join(format!("s{number:02}.gz")), &packed).unwrap();
    }
    let with_files = |files: &str| {
        let header = folder.path().join("a.nhdr");
        let fields = format!("encoding: gz\nbyte skip: 2\ndata file: {files}");
        fs::write(&header, file(&fields, b"")).unwrap();
        Volume::load(header)
    };
    assert_plain_block(with_files("s%02d.gz 7 1 -2"));
    assert_plain_block(with_files("LIST 2\ns 07.gz\ns 05.gz\ns 03.gz\ns 01.gz"));
    for (files, words) in [
        ("s%02d.gz 1 4 1", "`s02.gz` is missing"),
        ("s%02d.gz 1 7 1", "7 data files"),
        ("s%02d.gz 1 7 0", "`data file`"),
    ] {
        let message = with_files(files).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn nothing_is_dropped_in_silence() {
    let twice = [block(), block()].concat();
    for (fields, data, words) in [
        ("content: more", &twice, "`type` or `sizes` may be wrong"),
        ("spaceings: 1 1 2", &block(), "`spaceings` on line 5"),
        ("units: \"mm\" \"mm\" \"cm\"", &block(), "`units` differ"),
    ] {
        let volume = read(fields, data).unwrap();
        assert!(volume.warnings()[0].contains(words), "{words}");
    }
}

#[test]
fn segments_have_their_names_and_may_overlap() {
    let fields = "sizes: 2 6 5 4\nkinds: list domain domain domain\n\
        Segment0_Name:=liver\nSegment0_Layer:=0\nSegment0_LabelValue:=2\nSegment0_Color:=1 0.5 0\n\
        Segment1_Name:=left: kidney\nSegment1_Layer:=1\nSegment1_LabelValue:=1";
    let layers: Vec<u8> = block().into_iter().flat_map(|it| [it, it.min(1)]).collect();
    let volume = read(fields, &layers).unwrap();
    assert!(volume.is_label_map());
    let mesh = volume.label_surfaces().unwrap();
    let names: Vec<&str> = mesh.parts().iter().map(|part| &*part.name).collect();
    assert_eq!(names, ["label1", "liver", "left: kidney"]);
    assert_eq!(mesh.parts()[1].color, Some([255, 128, 0]));
}
