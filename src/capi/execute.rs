//! The body of `regexec`: arguments in, results out.

use super::abi::*;
use super::c_string::CSubject;
use super::counted;
use super::guard::without_unwinding;
use super::slots::with_slots;
use crate::base::error::{Exhausted, Fallible};
use crate::base::hint::likely;
use crate::engine::input::{Input, Lines};
use crate::planner::Matcher;
use std::ffi::{CStr, c_char, c_int};

/// # Safety
/// As for `regexec`.
#[inline(always)]
pub(super) unsafe fn regexec(
    preg: *const regex_t,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    eflags: c_int,
) -> c_int {
    // SAFETY: `preg` is null or points to a `regex_t`.
    let Some(regex) = (unsafe { preg.as_ref() }) else { return REG_BADPAT };
    let nmatch = if regex.flags().contains(Flags::NO_SUB) || pmatch.is_null() { 0 } else { nmatch };
    let Some(eflags) = ExecFlags::from_bits(eflags) else { return REG_BADPAT };
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        match (eflags.contains(ExecFlags::STARTEND), nmatch) {
            (false, 0) => execute::<false, 0>(regex, string, nmatch, pmatch, eflags),
            (false, 1) => execute::<false, 1>(regex, string, nmatch, pmatch, eflags),
            (false, _) => execute::<false, 2>(regex, string, nmatch, pmatch, eflags),
            (true, 0) => execute::<true, 0>(regex, string, nmatch, pmatch, eflags),
            (true, 1) => execute::<true, 1>(regex, string, nmatch, pmatch, eflags),
            (true, _) => execute::<true, 2>(regex, string, nmatch, pmatch, eflags),
        }
    }
}

/// One copy for each kind of call, so that the compiler can leave out what that kind does not need:
/// with or without REG_STARTEND, and for no span, one span or more. The C convention shows that it
/// does not unwind, so `regexec` can jump to it.
///
/// # Safety
/// As for `regexec`.
#[inline(never)]
unsafe extern "C" fn execute<const HAS_RANGE: bool, const SPANS: usize>(
    regex: &regex_t,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    eflags: ExecFlags,
) -> c_int {
    let results =
        Results { nmatch: if SPANS < 2 { SPANS } else { nmatch }, pmatch, has_range: HAS_RANGE };
    let Some(matcher) = regex.matcher() else { return results.fail(REG_BADPAT) };
    let lines = Lines::new(
        eflags.contains(ExecFlags::NOTBOL),
        eflags.contains(ExecFlags::NOTEOL),
        regex.flags().contains(Flags::NEWLINE_ANCHOR),
    );
    // SAFETY: the caller vouches for `translate`, `string` and `pmatch`.
    unsafe {
        let (text, start) = match (HAS_RANGE, pmatch.as_ref().filter(|_| HAS_RANGE)) {
            (false, _) if string.is_null() => (None, 0),
            (false, _) if likely(regex.translate.is_null()) => {
                let subject = CSubject::new(string);
                return results.of::<SPANS>(
                    matcher,
                    #[inline(always)]
                    |slots| matcher.search_unmeasured(subject, lines, slots),
                );
            }
            (false, _) => (Some(CStr::from_ptr(string).to_bytes()), 0),
            (true, None) => return REG_BADPAT,
            (true, Some(range)) if !(0..=range.rm_eo).contains(&range.rm_so) => return REG_NOMATCH,
            (true, Some(range)) => (counted(string, range.rm_eo as usize), range.rm_so as usize),
        };
        let Some(text) = text else { return results.fail(REG_BADPAT) };
        let input = Input::new(text, start, lines);
        results.of::<SPANS>(
            matcher,
            #[inline(always)]
            |slots| match regex.table() {
                None if HAS_RANGE => matcher.search(&input, slots),
                table => matcher.search_translated(&{ input }, table, slots),
            },
        )
    }
}

/// Where a call's results go. `pmatch` has `nmatch` entries to be written.
#[derive(Clone, Copy)]
struct Results {
    nmatch: usize,
    pmatch: *mut regmatch_t,
    /// The first entry is set, by REG_STARTEND.
    has_range: bool,
}

impl Results {
    /// Runs `search` with as many slots as the call and the pattern have in common.
    #[inline(always)]
    fn of<const SPANS: usize>(
        self,
        matcher: &Matcher,
        search: impl FnOnce(&mut [usize]) -> Fallible<bool>,
    ) -> c_int {
        let spans = if SPANS < 2 {
            SPANS
        } else {
            self.nmatch.min(matcher.tree().group_count as usize + 1)
        };
        let mut code = REG_ESPACE;
        without_unwinding(
            #[inline(always)]
            || {
                let found = with_slots(
                    spans,
                    #[inline(always)]
                    |slots| if search(slots)? { self.report(slots) } else { Ok(REG_NOMATCH) },
                );
                code = found.unwrap_or(REG_ESPACE);
            },
        );
        if code == REG_ESPACE { self.fail(code) } else { code }
    }

    #[inline(always)]
    fn report(self, slots: &[usize]) -> Fallible<c_int> {
        // An unset slot is -1. The whole match comes first, and no group ends after it.
        if slots.get(1).is_some_and(|&end| end > regoff_t::MAX as usize) {
            return Err(Exhausted);
        }
        for (index, [start, end]) in slots.as_chunks().0.iter().enumerate() {
            // Volatile keeps the loads apart: one wide load would stall behind the two stores.
            // SAFETY: both are references.
            let [start, end] = [start, end].map(|slot| unsafe { std::ptr::read_volatile(slot) });
            self.write(index, start as isize as regoff_t, end as isize as regoff_t);
        }
        (slots.len() / 2..self.nmatch).for_each(|index| self.write(index, -1, -1));
        Ok(REG_NOERROR)
    }

    /// Some callers take any result but REG_NOMATCH for a match, and index the subject with the
    /// first entry without testing it for -1. So this leaves them a harmless one.
    #[inline(always)]
    fn fail(self, code: c_int) -> c_int {
        // A copy made here keeps the results themselves out of memory.
        Self { nmatch: self.nmatch, ..self }.leave_empty_match();
        code
    }

    #[cold]
    #[inline(never)]
    fn leave_empty_match(&self) {
        for index in 0..self.nmatch {
            let at = match index {
                // SAFETY: with a range, the first entry is set.
                0 if self.has_range => unsafe { (*self.pmatch).rm_so },
                0 => 0,
                _ => -1,
            };
            self.write(index, at, at);
        }
    }

    #[inline(always)]
    fn write(self, index: usize, rm_so: regoff_t, rm_eo: regoff_t) {
        debug_assert!(index < self.nmatch);
        // SAFETY: `pmatch` has `nmatch` entries, and every caller stays below that.
        unsafe { self.pmatch.add(index).write(regmatch_t { rm_so, rm_eo }) };
    }
}
