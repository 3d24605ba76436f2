#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| wgc_fuzz::link(&String::from_utf8_lossy(bytes)));
