#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hyconform::fuzzing::formula(bytes));
