//! OFF, and the clean-up, which this terse format reaches soonest.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| inkcap_fuzz::load(bytes, "input.off"));
