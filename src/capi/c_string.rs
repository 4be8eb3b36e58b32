//! A C string that is measured only as far as a search needs.
//!
//! Callers walk long strings match by match, and a `strlen` in each call would be quadratic.

use crate::subject::Unmeasured;
use std::ffi::c_char;
use std::marker::PhantomData;
use std::num::NonZeroU8;

#[derive(Clone, Copy)]
pub(super) struct CSubject<'t> {
    start: *const c_char,
    /// This many bytes are known to come before the terminator.
    measured: usize,
    text: PhantomData<&'t [u8]>,
}

impl CSubject<'_> {
    /// # Safety
    /// `start` points to a terminated string that nothing changes while the result lives.
    #[inline(always)]
    pub unsafe fn new(start: *const c_char) -> Self {
        Self { start, measured: 0, text: PhantomData }
    }
}

impl<'t> Unmeasured<'t> for CSubject<'t> {
    #[inline(always)]
    fn prefix(&mut self, len: usize) -> &'t [u8] {
        if let Some(more @ 1..) = len.checked_sub(self.measured) {
            // SAFETY: `measured` never passes the terminator, and `strnlen` stops there.
            let found = unsafe { libc::strnlen(self.start.add(self.measured), more) };
            assert!(found <= more);
            self.measured += found;
        }
        // SAFETY: these bytes of the string have just been measured.
        unsafe { std::slice::from_raw_parts(self.start.cast(), self.measured.min(len)) }
    }

    #[inline(always)]
    fn contains(&self, byte: NonZeroU8) -> bool {
        // SAFETY: `start` points to a terminated string.
        !unsafe { libc::strchr(self.start, byte.get().into()) }.is_null()
    }
}
