//! NIfTI-1.

use std::fs;

use crate::nrrd::{assert_block, block};
use crate::support::*;

/// The block as 16-bit samples, with fields at their offsets in `nifti1.h`.
struct Nifti {
    header: Vec<u8>,
    is_big_endian: bool,
}

impl Nifti {
    fn new(is_big_endian: bool) -> Self {
        let mut nifti = Self {
            header: vec![0; 352],
            is_big_endian,
        };
        nifti.put(0, [348_i32.to_le_bytes()]);
        nifti.header[344..348].copy_from_slice(b"n+1\0");
        nifti
            .shorts(40, &[3, 6, 5, 4])
            .shorts(70, &[4, 16])
            .floats(76, &[1.0; 4])
            .floats(108, &[352.0])
    }

    fn put<const N: usize>(&mut self, offset: usize, values: impl IntoIterator<Item = [u8; N]>) {
        for (index, mut value) in values.into_iter().enumerate() {
            if self.is_big_endian {
                value.reverse();
            }
            self.header[offset + N * index..][..N].copy_from_slice(&value);
        }
    }

    fn shorts(mut self, offset: usize, values: &[i16]) -> Self {
        self.put(offset, values.iter().map(|it| it.to_le_bytes()));
        self
    }

    fn floats(mut self, offset: usize, values: &[f32]) -> Self {
        self.put(offset, values.iter().map(|it| it.to_le_bytes()));
        self
    }

    fn samples(&self) -> Vec<u8> {
        let bytes = |sample: u8| {
            if self.is_big_endian {
                [0, sample]
            } else {
                [sample, 0]
            }
        };
        block().into_iter().flat_map(bytes).collect()
    }

    fn bytes(&self) -> Vec<u8> {
        [self.header.clone(), self.samples()].concat()
    }

    fn read(&self) -> Result<Volume> {
        Volume::from_bytes(&self.bytes(), "a.nii")
    }
}

#[test]
fn the_sample_is_what_this_writer_gives() {
    assert_sample("nifti/block.nii", &Nifti::new(false).bytes());
}

#[test]
fn either_byte_order_is_read_plain_or_packed() {
    for nifti in [Nifti::new(false), Nifti::new(true)] {
        for bytes in [nifti.bytes(), gzip(&nifti.bytes())] {
            let volume = Volume::from_bytes(&bytes, "download").unwrap();
            assert_block(&volume, |index| index);
            assert_eq!(volume.warnings(), [""; 0]);
        }
    }
}

#[test]
fn the_matrix_outweighs_the_quaternion_and_that_the_spacings() {
    let spaced = || Nifti::new(false).floats(76, &[-1.0, 2.0, 3.0, 4.0]);
    assert_block(&spaced().read().unwrap(), |at| {
        at * DVec3::new(2.0, 3.0, 4.0)
    });

    let quarter_turn_round_z = [0.0, 0.0, 0.5_f32.sqrt(), 10.0, 20.0, 30.0];
    let turned = || {
        spaced()
            .shorts(252, &[1])
            .floats(256, &quarter_turn_round_z)
    };
    assert_block(&turned().read().unwrap(), |at| {
        DVec3::new(10.0 - 3.0 * at.y, 20.0 + 2.0 * at.x, 30.0 - 4.0 * at.z)
    });

    let rows = [0.0, 0.0, 2.0, 1.0, 1.0, 0.0, 0.0, 2.0, 0.0, 1.0, 0.5, 3.0];
    let sheared = turned().shorts(254, &[2]).floats(280, &rows);
    assert_block(&sheared.read().unwrap(), |at| {
        DVec3::new(1.0 + 2.0 * at.z, 2.0 + at.x, 3.0 + at.y + 0.5 * at.z)
    });
}

#[test]
fn samples_are_rescaled_and_units_and_intent_are_heeded() {
    let rescaled = Nifti::new(false).floats(112, &[10.0, -5.0]).read().unwrap();
    assert_eq!(rescaled.range(), [-5.0, 15.0]);
    let mut labels = Nifti::new(false).shorts(68, &[1002]);
    let metres_and_seconds = 1 | 8;
    labels.header[123] = metres_and_seconds;
    let volume = labels.read().unwrap();
    assert!(volume.is_label_map());
    assert_eq!(volume.label_surfaces().unwrap().unit(), Some(1000.0));
}

#[test]
fn a_pair_is_read_by_either_name() {
    let mut nifti = Nifti::new(false).floats(108, &[0.0]);
    nifti.header[344..348].copy_from_slice(b"ni1\0");
    let folder = tempfile::tempdir().unwrap();
    let [header, image] = ["a.hdr", "a.img.gz"].map(|name| folder.path().join(name));
    fs::write(&header, &nifti.header[..348]).unwrap();
    assert!(
        Volume::load(&header)
            .unwrap_err()
            .to_string()
            .contains("`.img` is missing")
    );
    fs::write(&image, gzip(&nifti.samples())).unwrap();
    for path in [header, image] {
        assert_block(&Volume::load(path).unwrap(), |index| index);
    }
}

#[test]
fn a_series_gives_its_first_volume_and_other_kinds_are_refused() {
    let series = Nifti::new(false)
        .shorts(40, &[4, 6, 5, 2, 2])
        .read()
        .unwrap();
    assert_eq!(series.sizes(), [6, 5, 2]);
    assert!(series.warnings()[0].contains("first of its 2 volumes"));
    for (offset, values, words) in [
        (70, &[128][..], "colour picture"),
        (70, &[32], "complex"),
        (40, &[5, 6, 5, 4, 1, 3], "3 values at each place"),
        (40, &[2, 6, 5], "at least 2 samples"),
        (40, &[3, 6, 5, 9], "cut short"),
        (40, &[3, 30_000, 30_000, 30_000], "limit"),
    ] {
        let error = Nifti::new(false).shorts(offset, values).read().unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}
