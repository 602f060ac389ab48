//! The body of a learned model.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| inkcap_fuzz::load_learned(bytes));
