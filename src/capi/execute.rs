//! The body of `regexec`: arguments in, results out.

use super::abi::*;
use super::c_string::CSubject;
use super::counted;
use super::guard::without_unwinding;
use super::slots::with_slots;
use crate::base::error::{Exhausted, Fallible};
use crate::base::hint::likely;
use crate::engine::input::{Input, Lines};
use crate::planner::{Matcher, Warm};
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
    let Some(eflags) = ExecFlags::from_bits(eflags) else { return REG_BADPAT };
    let flags = regex.flags();
    let is_usual = regex.translate.is_null() && !string.is_null();
    let (Some(matcher), true) = (regex.matcher(), likely(is_usual)) else {
        // SAFETY: the caller vouches for the pointers.
        return unsafe { search_any(regex, string, nmatch, pmatch, eflags) };
    };
    macro_rules! search {
        ($least:literal..=$most:expr) => {
            if eflags.contains(ExecFlags::STARTEND) {
                search_range::<$least, $most>(matcher, string, nmatch, pmatch, lines(flags, eflags))
            } else if let Some(warm) = matcher.warm($least, lines(flags, eflags)) {
                if !warm.can_start_with(string.cast::<u8>().read()) {
                    return REG_NOMATCH;
                }
                search_string::<$least, $most>(
                    matcher,
                    string,
                    nmatch,
                    pmatch,
                    lines(flags, eflags),
                    warm,
                )
            } else {
                search_cold::<$least, $most>(matcher, string, nmatch, pmatch, lines(flags, eflags))
            }
        };
    }
    let groups = matcher.tree().group_count;
    // SAFETY: the caller vouches for the pointers, and a string has at least its terminator.
    unsafe {
        if nmatch == 0 || flags.contains(Flags::NO_SUB) || pmatch.is_null() {
            search!(0..=0)
        } else if nmatch == 1 || groups == 0 {
            search!(1..=1)
        } else if nmatch <= 4 || groups < 4 {
            search!(2..=4)
        } else {
            search!(5..={ usize::MAX })
        }
    }
}

// The usual calls have a copy of the search for each range of spans, so that the compiler can leave out
// what they do not need. The C convention shows that nothing unwinds, so `regexec` can jump there.

/// # Safety
/// As for `regexec`, and `string` is not null.
#[inline(never)]
#[expect(improper_ctypes_definitions, reason = "only Rust calls it")]
unsafe extern "C" fn search_string<const LEAST: usize, const MOST: usize>(
    matcher: &Matcher,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    lines: Lines,
    warm: Warm<'_>,
) -> c_int {
    // SAFETY: the caller vouches for `string`.
    let subject = unsafe { CSubject::new(string) };
    Results { nmatch: if MOST == 0 { 0 } else { nmatch }, pmatch, has_range: false }
        .of::<LEAST, MOST>(
            matcher,
            #[inline(always)]
            |slots| warm.search_unmeasured(matcher, subject, lines, slots),
        )
}

/// # Safety
/// As for `search_string`.
#[inline(never)]
#[expect(improper_ctypes_definitions, reason = "only Rust calls it")]
unsafe extern "C" fn search_cold<const LEAST: usize, const MOST: usize>(
    matcher: &Matcher,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    lines: Lines,
) -> c_int {
    // SAFETY: the caller vouches for `string`.
    let subject = unsafe { CSubject::new(string) };
    Results { nmatch: if MOST == 0 { 0 } else { nmatch }, pmatch, has_range: false }
        .of::<LEAST, MOST>(
            matcher,
            #[inline(always)]
            |slots| matcher.search_unmeasured(subject, lines, slots),
        )
}

/// # Safety
/// As for `regexec` with REG_STARTEND.
#[inline(never)]
#[expect(improper_ctypes_definitions, reason = "only Rust calls it")]
unsafe extern "C" fn search_range<const LEAST: usize, const MOST: usize>(
    matcher: &Matcher,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    lines: Lines,
) -> c_int {
    let results = Results { nmatch: if MOST == 0 { 0 } else { nmatch }, pmatch, has_range: true };
    // SAFETY: the caller vouches for the pointers.
    match unsafe { results.range_of(string, lines) } {
        Ok(input) => results.of::<LEAST, MOST>(
            matcher,
            #[inline(always)]
            |slots| matcher.search(&input, slots),
        ),
        Err(code) => code,
    }
}

/// For a pattern that has a `translate` table, and for bad arguments.
///
/// # Safety
/// As for `regexec`.
#[inline(never)]
unsafe extern "C" fn search_any(
    regex: &regex_t,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    eflags: ExecFlags,
) -> c_int {
    let flags = regex.flags();
    let nmatch = if flags.contains(Flags::NO_SUB) || pmatch.is_null() { 0 } else { nmatch };
    let (has_range, lines) = (eflags.contains(ExecFlags::STARTEND), lines(flags, eflags));
    let results = Results { nmatch, pmatch, has_range };
    let Some(matcher) = regex.matcher() else { return results.fail(REG_BADPAT) };
    // SAFETY: the caller vouches for `translate`, `string` and `pmatch`.
    unsafe {
        let input = match has_range {
            true => results.range_of(string, lines),
            false if string.is_null() => Err(results.fail(REG_BADPAT)),
            false => Ok(Input::new(CStr::from_ptr(string).to_bytes(), 0, lines)),
        };
        match input {
            Ok(input) => results.of::<0, { usize::MAX }>(matcher, |slots| {
                matcher.search_translated(&input, regex.table(), slots)
            }),
            Err(code) => code,
        }
    }
}

#[inline(always)]
fn lines(flags: Flags, eflags: ExecFlags) -> Lines {
    Lines::new(
        eflags.contains(ExecFlags::NOTBOL),
        eflags.contains(ExecFlags::NOTEOL),
        flags.contains(Flags::NEWLINE_ANCHOR),
    )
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
    /// The part of `string` that REG_STARTEND names, or else what the call returns.
    ///
    /// # Safety
    /// `pmatch` is null or has its first entry set, and `string` is null or reaches to its end.
    #[inline(always)]
    unsafe fn range_of<'t>(self, string: *const c_char, lines: Lines) -> Result<Input<'t>, c_int> {
        // SAFETY: the caller vouches for `pmatch`.
        let &regmatch_t { rm_so, rm_eo } = unsafe { self.pmatch.as_ref() }.ok_or(REG_BADPAT)?;
        if !(0..=rm_eo).contains(&rm_so) {
            return Err(REG_NOMATCH);
        }
        // SAFETY: the caller vouches for `string`.
        let text =
            unsafe { counted(string, rm_eo as usize) }.ok_or_else(|| self.fail(REG_BADPAT))?;
        Ok(Input::new(text, rm_so as usize, lines))
    }

    /// Runs `search` with as many slots as the call and the pattern have in common, which are those
    /// for `LEAST` to `MOST` spans.
    #[inline(always)]
    fn of<const LEAST: usize, const MOST: usize>(
        self,
        matcher: &Matcher,
        search: impl FnOnce(&mut [usize]) -> Fallible<bool>,
    ) -> c_int {
        let spans = self.nmatch.min(matcher.tree().group_count as usize + 1).clamp(LEAST, MOST);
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
        // Passing the fields one by one keeps them out of memory.
        #[cold]
        #[inline(never)]
        fn leave_empty_match(nmatch: usize, pmatch: *mut regmatch_t, has_range: bool) {
            for index in 0..nmatch {
                let at = match index {
                    // SAFETY: with a range, the first entry is set.
                    0 if has_range => unsafe { (*pmatch).rm_so },
                    0 => 0,
                    _ => -1,
                };
                Results { nmatch, pmatch, has_range }.write(index, at, at);
            }
        }
        leave_empty_match(self.nmatch, self.pmatch, self.has_range);
        code
    }

    #[inline(always)]
    fn write(self, index: usize, rm_so: regoff_t, rm_eo: regoff_t) {
        debug_assert!(index < self.nmatch);
        // SAFETY: `pmatch` has `nmatch` entries, and every caller stays below that.
        unsafe { self.pmatch.add(index).write(regmatch_t { rm_so, rm_eo }) };
    }
}
