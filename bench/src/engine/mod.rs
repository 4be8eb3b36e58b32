//! The contestants, behind one interface. Each is driven the quickest way that its API offers.

mod c_library;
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
}

pub trait Engine {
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
    /// rposix on a Perl-style row's twin in extended syntax.
    RposixExtended,
    Glibc,
    Pcre2,
    RustRegex,
    Re2,
}

impl Contestant {
    pub const PEERS: [Self; 3] = [Self::Pcre2, Self::RustRegex, Self::Re2];
    pub const COLUMNS: [Self; 5] =
        [Self::Rposix, Self::Glibc, Self::Pcre2, Self::RustRegex, Self::Re2];

    pub fn name(self) -> &'static str {
        match self {
            Self::Rposix => "rposix",
            Self::RposixExtended => "rposix in extended syntax",
            Self::Glibc => "glibc",
            Self::Pcre2 => "PCRE2-JIT",
            Self::RustRegex => "Rust regex",
            Self::Re2 => "RE2",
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
            peers.push((Contestant::Pcre2, Box::new(pcre2::Pcre2)));
        } else {
            crate::skip("PCRE2", "it has no JIT on this machine")?;
        }
        peers.push((Contestant::RustRegex, Box::new(rust_regex::RustRegex)));
        #[cfg(has_re2)]
        peers.push((Contestant::Re2, Box::new(re2::Re2)));
        #[cfg(not(has_re2))]
        crate::skip("RE2", "it needs pkg-config, a C++ compiler and RE2's headers")?;
        let glibc = CLibrary::open(Path::new("libc.so.6"))?;
        Ok(Self { rposix: CLibrary::open(library)?, glibc, peers })
    }
}
