//! POSIX regular expressions with exact answers, high speed and glibc's ABI.
//!
//! A match is the leftmost and then the longest, and each group is as long as POSIX says.
//! Patterns and subjects are bytes, which need not be valid UTF-8. Without back references a
//! search takes time linear in the subject; with them a work budget ends a search that explodes.
//! Running out of memory is an [`Error`], not an abort.
//!
//! ```
//! use rposix::Regex;
//!
//! let regex = Regex::new("(wee|week)(knights|nights)")?;
//! let groups = regex.captures("on weeknights")?.unwrap();
//! assert_eq!(groups.whole().range(), 3..13);
//! assert_eq!(groups.get(1).unwrap().as_bytes(), b"week");
//! # Ok::<(), rposix::Error>(())
//! ```
//!
//! [`Regex`] searches. [`RegexBuilder`] chooses another [`Syntax`] or [`Encoding`], and reads
//! patterns between delimiters. [`Search`] starts a search inside a subject.
//!
//! # Features
//!
//! The default feature `capi` exports `regcomp`, `regexec` and the rest of the C API, which then
//! replace glibc's or musl's for all C code in the program. A Rust program normally wants it off:
//!
//! ```toml
//! [dependencies]
//! rposix = { version = "0.1", default-features = false }
//! ```

#![deny(unsafe_code)]
// Some of the core serves only the C layer.
#![cfg_attr(not(feature = "capi"), allow(dead_code))]

mod api;
mod base;
#[cfg(feature = "capi")]
mod capi;
mod engine;
mod locale;
mod planner;
mod prefilter;
mod subject;
mod syntax;
mod tree;
mod tuning;
mod vector;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod verify;

pub use api::{
    CaptureMatches, Captures, Encoding, Match, Matches, Regex, RegexBuilder, Search, Syntax,
};
pub use base::error::{Error, ErrorKind};
