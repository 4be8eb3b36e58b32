//! Everything that is asked of the host's libc about locales. Each libc has a module of its own.
//!
//! A module offers `current`, which gives the calling thread's [`Locale`](super::Locale), and
//! `Host`, through which that locale asks libc about the characters that it meets later.

#![allow(unsafe_code)]

#[cfg(glibc)]
mod glibc;
#[cfg(musl)]
mod musl;
#[cfg(not(any(glibc, musl)))]
mod other;

#[cfg(glibc)]
pub(crate) use glibc::*;
#[cfg(musl)]
pub(crate) use musl::*;
#[cfg(not(any(glibc, musl)))]
pub(crate) use other::*;

/// No libc's `MB_LEN_MAX` is greater.
pub(super) const MAX_CHAR_LEN: usize = 16;
