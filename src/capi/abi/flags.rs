//! The three sets of flags: `regcomp`'s, `regexec`'s, and the bit-fields of `regex_t`.

use super::constants::*;
use super::gnu::{REGS_REALLOCATE, REGS_UNALLOCATED};
use super::types::{reg_syntax_t, regex_t};
use crate::syntax::SyntaxBits;
use std::ffi::c_int;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// `value` in the bit-field that is `width` wide and has `before` bits declared ahead of it.
const fn bit_field(before: u32, width: u32, value: c_int) -> u8 {
    (value as u8) << if cfg!(target_endian = "little") { before } else { 8 - before - width }
}

bitflags::bitflags! {
    #[derive(Clone, Copy)]
    pub(crate) struct CompileFlags: c_int {
        const EXTENDED = REG_EXTENDED;
        const ICASE = REG_ICASE;
        const NEWLINE = REG_NEWLINE;
        const NOSUB = REG_NOSUB;
        const MINIMAL = REG_MINIMAL;
        const ENHANCED = REG_ENHANCED;
        const NOTATIONS = REG_NOSPEC | REG_SPENCER | REG_INFERNO | REG_ED | REG_PERL;
    }

    #[derive(Clone, Copy)]
    #[repr(transparent)]
    pub(crate) struct ExecFlags: c_int {
        const NOTBOL = REG_NOTBOL;
        const NOTEOL = REG_NOTEOL;
        const STARTEND = REG_STARTEND;
    }

    /// The bit-fields that end a `regex_t`.
    #[derive(Clone, Copy, PartialEq)]
    pub(crate) struct Flags: u8 {
        const CAN_BE_NULL = bit_field(0, 1, 1);
        const REGS_ALLOCATED = bit_field(1, 2, 3);
        const FASTMAP_ACCURATE = bit_field(3, 1, 1);
        const NO_SUB = bit_field(4, 1, 1);
        const NOT_BOL = bit_field(5, 1, 1);
        const NOT_EOL = bit_field(6, 1, 1);
        const NEWLINE_ANCHOR = bit_field(7, 1, 1);
    }
}

impl CompileFlags {
    /// What `regcomp` leaves in the `syntax` field.
    pub fn syntax(self) -> reg_syntax_t {
        let [extended, ignore_case, newline] =
            [Self::EXTENDED, Self::ICASE, Self::NEWLINE].map(|flag| self.contains(flag));
        SyntaxBits::posix(extended, ignore_case, newline).bits() as reg_syntax_t
    }

    /// What `regcomp` leaves in the bit-fields.
    pub fn field_flags(self) -> Flags {
        let line_wise = self.bits() & (REG_NEWLINE | REG_INFERNO | REG_ED) != 0
            || self.contains(Self::ENHANCED | Self::EXTENDED);
        let mut flags = Flags::empty();
        flags.set(Flags::NEWLINE_ANCHOR, line_wise);
        flags.set(Flags::NO_SUB, self.contains(Self::NOSUB));
        flags
    }
}

impl Flags {
    pub const REGS_UNALLOCATED: Self = Self::from_bits_retain(bit_field(1, 2, REGS_UNALLOCATED));
    pub const REGS_REALLOCATE: Self = Self::from_bits_retain(bit_field(1, 2, REGS_REALLOCATE));

    pub const fn into_field(self) -> AtomicU8 {
        AtomicU8::new(self.bits())
    }
}

// The byte is atomic because GNU's searches change it, and threads may share a pattern.
impl regex_t {
    #[inline(always)]
    pub(crate) fn flags(&self) -> Flags {
        Flags::from_bits_retain(self.flags.load(Relaxed))
    }

    /// Gives the bits of `field` the values that they have in `value`.
    pub(crate) fn change_flags(&self, field: Flags, value: Flags) {
        let change = |old| Some(old & !field.bits() | value.bits());
        let _ = self.flags.fetch_update(Relaxed, Relaxed, change);
    }
}
