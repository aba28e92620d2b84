#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| murec::internal::fuzzing::machines(bytes));
