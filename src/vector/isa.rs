//! Chooses an instruction set at run time, and hands it to code that is generic over them all.

#[cfg(neon)]
use super::neon;
use super::portable;
#[cfg(target_arch = "x86_64")]
use super::{avx2, avx512};

/// The instruction set that a pattern's searches use.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Isa {
    Portable(portable::Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(neon)]
    Neon(neon::Neon),
}

impl Isa {
    /// What this processor offers, best first.
    #[cfg(any(test, fuzzing))]
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let vectors = [
            avx2::Avx2::detect().and_then(avx512::Avx512::detect).map(Self::Avx512),
            avx2::Avx2::detect().map(Self::Avx2),
        ];
        #[cfg(neon)]
        let vectors = [neon::Neon::detect().map(Self::Neon)];
        #[cfg(not(any(target_arch = "x86_64", neon)))]
        let vectors: [Option<Self>; 0] = [];
        vectors.into_iter().flatten().chain([Self::Portable(portable::Portable)])
    }

    #[inline]
    pub fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = avx2::Avx2::detect() {
            return avx512::Avx512::detect(avx2).map_or(Self::Avx2(avx2), Self::Avx512);
        }
        #[cfg(neon)]
        if let Some(neon) = neon::Neon::detect() {
            return Self::Neon(neon);
        }
        Self::Portable(portable::Portable)
    }
}

/// Evaluates `$body` with `$lanes` bound to the instruction set of `$isa`.
macro_rules! for_lanes {
    ($isa:expr, |$lanes:ident| $body:expr) => {
        match $isa {
            $crate::vector::Isa::Portable($lanes) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::vector::Isa::Avx2($lanes) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::vector::Isa::Avx512($lanes) => $body,
            #[cfg(neon)]
            $crate::vector::Isa::Neon($lanes) => $body,
        }
    };
}

/// The same, with that instruction set enabled.
macro_rules! with_lanes {
    ($isa:expr, |$lanes:ident| $body:expr) => {
        $crate::vector::for_lanes!($isa, |$lanes| $crate::vector::enter!($lanes, $body))
    };
}

pub(crate) use {for_lanes, with_lanes};
