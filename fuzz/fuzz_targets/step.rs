//! What is read of STEP and IGES before OpenCASCADE starts, which `fuzz/run` keeps it from doing.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| inkcap_fuzz::load(bytes, "input.step"));
