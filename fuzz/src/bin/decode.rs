#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| murec::fuzzing::decode(bytes));
