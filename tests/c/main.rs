//! rposix as C programs see it: the headers, the built files, and the programs in `c_tests/`.

#[path = "../support/mod.rs"]
mod support;

mod behaviour;
mod building;
mod gnulib;
mod headers;
mod linking;
mod program;
mod promises;
mod ranges;
