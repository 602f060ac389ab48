//! 3MF, its archive and its XML.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| inkcap_fuzz::load(bytes, "input.3mf"));
