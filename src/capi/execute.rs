//! The body of `regexec`, in stages, so that a line that plainly does not match costs little.

use super::c_string::CSubject;
use super::counted;
use super::glibc::*;
use super::guard::guarded;
use super::slots::with_slots;
use crate::base::error::{Exhausted, Fallible};
use crate::engine::input::{Input, Lines};
use crate::planner::{FIRST_WINDOW, Glance, Matcher, Unmeasured};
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
    let (Some(regex), Some(eflags)) = (unsafe { preg.as_ref() }, ExecFlags::from_bits(eflags))
    else {
        return REG_BADPAT;
    };
    let flags = regex.flags();
    let nmatch = if flags.contains(Flags::NO_SUB) || pmatch.is_null() { 0 } else { nmatch };
    let newline_anchor = flags.contains(Flags::NEWLINE_ANCHOR);
    let call = || Call { nmatch, pmatch, eflags, newline_anchor };
    let Some(matcher) = regex.matcher() else { return call().fail(REG_BADPAT) };
    let code = guarded(|| {
        // SAFETY: the caller vouches for `translate`, `string` and `pmatch`.
        unsafe {
            let (text, start) = if eflags.contains(ExecFlags::STARTEND) {
                let Some(&range) = pmatch.as_ref() else { return REG_BADPAT };
                if !(0..=range.rm_eo).contains(&range.rm_so) {
                    return REG_NOMATCH;
                }
                let Some(text) = counted(string, range.rm_eo as usize) else {
                    return call().fail(REG_BADPAT);
                };
                (text, range.rm_so as usize)
            } else if string.is_null() {
                return call().fail(REG_BADPAT);
            } else if regex.table().is_some() {
                (CStr::from_ptr(string).to_bytes(), 0)
            } else {
                let mut subject = CSubject::new(string);
                match subject.prefix(FIRST_WINDOW) {
                    text if text.len() < FIRST_WINDOW => (text, 0),
                    _ => return call().on_long_string(matcher, subject),
                }
            };
            if let Some(table) = regex.table() {
                return call().on_translated(matcher, text, start, table);
            }
            match matcher.glance(text, start, newline_anchor, nmatch) {
                Some(glance) => call().after_glance(matcher, text, start, glance),
                None => REG_NOMATCH,
            }
        }
    });
    code.unwrap_or_else(|| call().fail(REG_ESPACE))
}

/// What a call of `regexec` asks. `pmatch` has `nmatch` entries to be written, and the first of
/// them is set under REG_STARTEND.
struct Call {
    nmatch: usize,
    pmatch: *mut regmatch_t,
    eflags: ExecFlags,
    newline_anchor: bool,
}

impl Call {
    #[inline(always)]
    fn after_glance(
        &self,
        matcher: &Matcher,
        text: &[u8],
        start: usize,
        glance: Glance<'_>,
    ) -> c_int {
        let input = &Input::new(text, start, self.lines());
        self.report(
            matcher,
            #[inline(always)]
            |slots| matcher.search_after(glance, input, slots),
        )
    }

    #[inline(never)]
    fn on_long_string(&self, matcher: &Matcher, subject: CSubject<'_>) -> c_int {
        self.report(
            matcher,
            #[inline(always)]
            |slots| matcher.search_unmeasured(subject, self.lines(), slots),
        )
    }

    #[cold]
    fn on_translated(
        &self,
        matcher: &Matcher,
        text: &[u8],
        start: usize,
        table: &[u8; 256],
    ) -> c_int {
        let input = &Input::new(text, start, self.lines());
        self.report(matcher, |slots| matcher.search_translated(input, table, slots))
    }

    #[inline(always)]
    fn lines(&self) -> Lines {
        Lines {
            not_bol: self.eflags.contains(ExecFlags::NOTBOL),
            not_eol: self.eflags.contains(ExecFlags::NOTEOL),
            newline_anchor: self.newline_anchor,
        }
    }

    #[inline(always)]
    fn report(
        &self,
        matcher: &Matcher,
        search: impl FnOnce(&mut [usize]) -> Fallible<bool>,
    ) -> c_int {
        let spans = self.nmatch.min(matcher.tree().group_count as usize + 1);
        let code = with_slots(
            spans,
            #[inline(always)]
            |slots| {
                if !search(slots)? {
                    return Ok(REG_NOMATCH);
                }
                // No group ends after the whole match does.
                regoff_t::try_from(slots.get(1).copied().unwrap_or(0)).map_err(|_| Exhausted)?;
                for (index, [start, end]) in slots.as_chunks().0.iter().enumerate() {
                    // Volatile keeps the loads apart: one wide load would stall behind the two stores.
                    // SAFETY: both are references.
                    let [start, end] =
                        [start, end].map(|slot| unsafe { std::ptr::read_volatile(slot) });
                    // An unset slot is cut down to -1.
                    self.write(index, start as regoff_t, end as regoff_t);
                }
                (spans..self.nmatch).for_each(|index| self.write(index, -1, -1));
                Ok(REG_NOERROR)
            },
        );
        code.unwrap_or_else(|Exhausted| self.fail(REG_ESPACE))
    }

    /// Some callers take any result but REG_NOMATCH for a match, and index the subject with the
    /// first entry without testing it for -1. So this leaves them a harmless one.
    #[cold]
    fn fail(&self, code: c_int) -> c_int {
        for index in 0..self.nmatch {
            let at = match index {
                // SAFETY: under REG_STARTEND the first entry is set.
                0 if self.eflags.contains(ExecFlags::STARTEND) => unsafe { (*self.pmatch).rm_so },
                0 => 0,
                _ => -1,
            };
            self.write(index, at, at);
        }
        code
    }

    #[inline(always)]
    fn write(&self, index: usize, rm_so: regoff_t, rm_eo: regoff_t) {
        debug_assert!(index < self.nmatch);
        // SAFETY: `pmatch` has `nmatch` entries, and every caller stays below that.
        unsafe { self.pmatch.add(index).write(regmatch_t { rm_so, rm_eo }) };
    }
}
