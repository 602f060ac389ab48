//! The animations of glTF.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| inkcap_fuzz::load_animation(bytes, "input.gltf"));
