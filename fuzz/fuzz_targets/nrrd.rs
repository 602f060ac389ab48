//! NRRD volumes.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(volume) = inkcap::Volume::from_bytes(bytes, "input.nrrd") {
        let level = volume.usual_level();
        assert!(
            level.is_finite()
                && volume
                    .extent(level)
                    .as_flattened()
                    .iter()
                    .all(|number| number.is_finite())
        );
    }
});
