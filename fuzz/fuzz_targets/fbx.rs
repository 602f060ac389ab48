//! FBX, with its clips. ufbx itself is not instrumented.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| inkcap_fuzz::load_animation(bytes, "input.fbx"));
