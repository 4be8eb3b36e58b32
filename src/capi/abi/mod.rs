//! The layouts and constants of our `<regex.h>`.
//!
//! They are glibc's on every system but musl. There `regex_t` and `regoff_t` are laid out as musl's
//! are, and the flags and codes that musl has are glibc's anyway. So on both, one implementation
//! serves programs that were built with either header.

mod constants;
mod flags;
mod gnu;
mod types;

pub(super) use constants::*;
pub(super) use flags::{CompileFlags, ExecFlags, Flags};
pub(super) use gnu::re_registers;
pub(super) use types::*;
