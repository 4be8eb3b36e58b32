//! Checks each engine alone, and the planner under every hand-over, against a slow oracle.
//!
//! This is compiled only for tests and for the fuzz targets.

mod check;
mod generate;
#[cfg(all(test, feature = "capi", glibc))]
mod history;
mod oracle;
#[cfg(test)]
mod tests;

pub use check::{fuzz_engines, fuzz_parsers};
