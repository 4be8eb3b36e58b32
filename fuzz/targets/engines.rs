//! The input steers a generator of patterns and subjects. Every engine must agree with the oracle.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rposix::verify::fuzz_engines(data));
