//! NIfTI-1 volumes.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| inkcap_fuzz::load_volume(bytes, "input.nii"));
