//! The contestants, behind one interface. Each is driven the quickest way that its API offers.

mod c_library;
#[cfg(has_hyperscan)]
mod hyperscan;
mod pcre2;
#[cfg(has_re2)]
mod re2;
mod rust_regex;

use crate::workload::{Interface, Mode};
use anyhow::Result;
use c_library::CLibrary;
use std::ffi::CStr;
use std::path::Path;

/// A start and an end. Both are -1 for a group that took no part.
pub type Span = [isize; 2];

/// A pattern and how it will be used.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub pattern: &'a CStr,
    pub mode: Mode,
    pub interface: Interface,
    pub ignore_case: bool,
    /// The text is not all ASCII. Otherwise the peers run in their byte modes, which are faster.
    pub unicode: bool,
    pub has_back_reference: bool,
}

pub trait Engine {
    fn can_run(&self, request: &Request<'_>) -> bool;

    fn compile(&self, request: &Request<'_>) -> Result<Box<dyn Matcher>>;
}

pub trait Matcher {
    fn group_count(&self) -> usize;

    /// Searches from `start`, and on a match fills `spans`: none, the match, or it and each group.
    fn search(&mut self, subject: &CStr, start: usize, spans: &mut [Span]) -> bool;
}

/// A column of the results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contestant {
    Rposix,
    /// rposix on the same pattern in another notation.
    Twin,
    Glibc,
    Pcre2,
    RustRegex,
    Re2,
    Hyperscan,
}

impl Contestant {
    pub const PEERS: [Self; 4] = [Self::Pcre2, Self::RustRegex, Self::Re2, Self::Hyperscan];
    pub const COLUMNS: [Self; 6] =
        [Self::Rposix, Self::Glibc, Self::Pcre2, Self::RustRegex, Self::Re2, Self::Hyperscan];

    pub fn name(self) -> &'static str {
        match self {
            Self::Rposix => "rposix",
            Self::Twin => "rposix on the twin",
            Self::Glibc => "glibc",
            Self::Pcre2 => "PCRE2-JIT",
            Self::RustRegex => "Rust regex",
            Self::Re2 => "RE2",
            Self::Hyperscan => "Hyperscan",
        }
    }
}

pub struct Engines {
    pub rposix: CLibrary,
    pub glibc: CLibrary,
    pub peers: Vec<(Contestant, Box<dyn Engine>)>,
}

impl Engines {
    pub fn load(library: &Path) -> Result<Self> {
        let mut peers: Vec<(_, Box<dyn Engine>)> = Vec::new();
        if pcre2::has_jit() {
            peers.push((Contestant::Pcre2, Box::new(pcre2::Pcre2 { jit: true })));
            peers.push((Contestant::Pcre2, Box::new(pcre2::Pcre2 { jit: false })));
        } else {
            crate::skip("PCRE2", "it has no JIT on this machine")?;
        }
        peers.push((Contestant::RustRegex, Box::new(rust_regex::RustRegex)));
        #[cfg(has_re2)]
        peers.push((Contestant::Re2, Box::new(re2::Re2)));
        #[cfg(not(has_re2))]
        crate::skip("RE2", "it needs pkg-config, a C++ compiler and RE2's headers")?;
        #[cfg(has_hyperscan)]
        if hyperscan::supports_processor() {
            peers.push((Contestant::Hyperscan, Box::new(hyperscan::Hyperscan)));
        } else {
            crate::skip("Hyperscan", "it does not run on this processor")?;
        }
        #[cfg(not(has_hyperscan))]
        crate::skip("Hyperscan", "it needs pkg-config and Hyperscan's development package")?;
        let glibc = CLibrary::open(Path::new("libc.so.6"))?;
        Ok(Self { rposix: CLibrary::open(library)?, glibc, peers })
    }
}
