//! rposix as C programs see it: the headers, the built files, and the programs in `c_tests/`.

#[path = "../support/mod.rs"]
mod support;

mod headers;
