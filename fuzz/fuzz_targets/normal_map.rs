//! Normal maps, as a glTF file names them and as pictures.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| inkcap_fuzz::load_normal_maps(bytes));
