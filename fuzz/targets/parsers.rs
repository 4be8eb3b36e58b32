//! The input is a notation, a pattern and a subject. The pattern must be refused cleanly, or else
//! be matched as the oracle matches it.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rposix::verify::fuzz_parsers(data));
