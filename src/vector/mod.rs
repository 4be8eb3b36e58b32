//! Scanning text a block of bytes at a time.
//!
//! [`Lanes`] is the handful of operations that an instruction set must offer. Everything built on
//! it is generic and always inlined, so that it is compiled once for each instruction set, inside
//! a function that [`Lanes::enter`] marks with the right target features. No load ever touches a
//! byte outside the slice that it is given.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod cursor;
#[cfg(any(target_arch = "x86_64", neon))]
mod entry_points;
mod fingerprint;
mod flags;
mod isa;
mod lanes;
#[cfg(neon)]
mod neon;
mod portable;
mod spans;
#[cfg(any(target_arch = "x86_64", neon))]
mod tables;
mod template;
#[cfg(test)]
mod tests;

pub(crate) use cursor::{Cursor, Padding};
pub(crate) use fingerprint::{BucketProbe, ByteProbe, Fingerprint, Hits, SetProbe};
pub(crate) use flags::first_lanes;
pub(crate) use isa::{Isa, for_lanes, with_lanes};
pub(crate) use lanes::{Lanes, enter};
pub(crate) use spans::Spans;
pub(crate) use template::Template;
