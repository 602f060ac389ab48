//! MTL, as the library of an OBJ file.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| inkcap_fuzz::load_materials(bytes));
