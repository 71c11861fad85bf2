#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| rkz_fuzz::pmed(bytes));
