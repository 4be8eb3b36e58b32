//! POSIX regular expressions with exact answers, high speed and glibc's ABI.

#![deny(unsafe_code)]

mod base;
mod engine;
mod locale;
mod planner;
mod syntax;
mod tree;

pub use base::error::{Error, ErrorKind};
