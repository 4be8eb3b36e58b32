//! The body of `regexec`, in stages, so that a line that plainly does not match costs little.

use super::c_string::CSubject;
use super::counted;
use super::glibc::*;
use super::guard::guarded;
use super::slots::with_slots;
use crate::base::error::{Exhausted, Fallible};
use crate::engine::backtrack::Swept;
use crate::engine::input::{Input, Lines, Span};
use crate::planner::{FIRST_WINDOW, Glance, Matcher, Quick, Unmeasured};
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
            (false, 0) => choose::<false, 0>(regex, string, nmatch, pmatch, eflags),
            (false, 1) => choose::<false, 1>(regex, string, nmatch, pmatch, eflags),
            (false, _) => choose::<false, 2>(regex, string, nmatch, pmatch, eflags),
            (true, 0) => choose::<true, 0>(regex, string, nmatch, pmatch, eflags),
            (true, 1) => choose::<true, 1>(regex, string, nmatch, pmatch, eflags),
            (true, _) => choose::<true, 2>(regex, string, nmatch, pmatch, eflags),
        }
    }
}

/// Jumps to the shortest way that the pattern and the call allow.
///
/// # Safety
/// As for `regexec`.
#[inline(always)]
unsafe fn choose<const IS_COUNTED: bool, const SPANS: usize>(
    regex: &regex_t,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    eflags: ExecFlags,
) -> c_int {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        let Some(matcher) =
            regex.matcher().filter(|_| regex.translate.is_null() && !string.is_null())
        else {
            return plainly(regex, string, nmatch, pmatch, eflags);
        };
        let matcher = matcher.for_spans(SPANS);
        if matcher.sweeper(SPANS).is_some() {
            sweeping::<IS_COUNTED, SPANS>(regex, string, nmatch, pmatch, eflags, matcher)
        } else {
            quickly::<IS_COUNTED, SPANS>(regex, string, nmatch, pmatch, eflags, matcher)
        }
    }
}

/// One function for each kind of call: with or without REG_STARTEND, and for no span, one span or
/// more. The C convention shows that it does not unwind, so `regexec` can jump to it.
///
/// # Safety
/// As for `regexec`. `string` is not null, and `regex` has `matcher` and no `translate` table.
#[inline(never)]
unsafe extern "C" fn quickly<const IS_COUNTED: bool, const SPANS: usize>(
    regex: &regex_t,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    eflags: ExecFlags,
    matcher: &Matcher,
) -> c_int {
    let call = Call::of_kind::<IS_COUNTED, SPANS>(regex, nmatch, pmatch, eflags);
    let quick = matcher.quick(call.newline_anchor, SPANS);
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        match quick {
            Some(quick) => guarded(
                #[inline(always)]
                || call.quickly(quick, string),
            )
            .unwrap_or_else(|| call.fail(REG_ESPACE)),
            _ => plainly(regex, string, call.nmatch, pmatch, eflags),
        }
    }
}

/// The same for a pattern that can be swept.
///
/// # Safety
/// As for [`quickly`].
#[inline(never)]
unsafe extern "C" fn sweeping<const IS_COUNTED: bool, const SPANS: usize>(
    regex: &regex_t,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    eflags: ExecFlags,
    matcher: &Matcher,
) -> c_int {
    let call = Call::of_kind::<IS_COUNTED, SPANS>(regex, nmatch, pmatch, eflags);
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        let code = guarded(
            #[inline(always)]
            || {
                call.sweep(matcher, string).unwrap_or_else(|| {
                    quickly::<IS_COUNTED, SPANS>(
                        regex,
                        string,
                        call.nmatch,
                        pmatch,
                        eflags,
                        matcher,
                    )
                })
            },
        );
        code.unwrap_or_else(|| call.fail(REG_ESPACE))
    }
}

/// # Safety
/// As for `regexec`.
#[inline(never)]
unsafe extern "C" fn plainly(
    regex: &regex_t,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    eflags: ExecFlags,
) -> c_int {
    let call = Call::new(regex, nmatch, pmatch, eflags);
    // SAFETY: the caller vouches for the pointers.
    guarded(|| unsafe { call.plainly(regex, string) }).unwrap_or_else(|| call.fail(REG_ESPACE))
}

/// What a call of `regexec` asks. `pmatch` has `nmatch` entries to be written, and the first of
/// them is set under REG_STARTEND.
#[derive(Clone, Copy)]
struct Call {
    nmatch: usize,
    pmatch: *mut regmatch_t,
    eflags: ExecFlags,
    newline_anchor: bool,
}

impl Call {
    #[inline(always)]
    fn new(regex: &regex_t, nmatch: usize, pmatch: *mut regmatch_t, eflags: ExecFlags) -> Self {
        let newline_anchor = regex.flags().contains(Flags::NEWLINE_ANCHOR);
        Self { nmatch, pmatch, eflags, newline_anchor }
    }

    /// The same, with constants in place of what they are known to equal.
    #[inline(always)]
    fn of_kind<const IS_COUNTED: bool, const SPANS: usize>(
        regex: &regex_t,
        nmatch: usize,
        pmatch: *mut regmatch_t,
        mut eflags: ExecFlags,
    ) -> Self {
        eflags.set(ExecFlags::STARTEND, IS_COUNTED);
        Self::new(regex, if SPANS < 2 { SPANS } else { nmatch }, pmatch, eflags)
    }

    /// `None` if a sweep does not decide.
    ///
    /// # Safety
    /// As for `regexec`, and `string` is not null.
    #[inline(always)]
    unsafe fn sweep(self, matcher: &Matcher, string: *const c_char) -> Option<c_int> {
        let sweeper = matcher.sweeper(self.nmatch)?;
        // SAFETY: the caller vouches for `string`.
        let swept = unsafe {
            if self.eflags.contains(ExecFlags::STARTEND) {
                match self.range_of(string) {
                    Ok((text, start)) => sweeper.find(text, start),
                    Err(code) => return Some(code),
                }
            } else {
                sweeper.find_unmeasured(CSubject::new(string))
            }
        };
        match swept {
            Swept::Found(Span { start, end }) => Some(
                self.write_all(&[start, end][..2 * self.nmatch.min(1)])
                    .unwrap_or_else(|Exhausted| self.fail(REG_ESPACE)),
            ),
            Swept::Nothing => Some(REG_NOMATCH),
            Swept::Undecided => None,
        }
    }

    /// For a warm pattern without a `translate` table.
    ///
    /// # Safety
    /// As for `regexec`, and `string` is not null.
    #[inline(always)]
    unsafe fn quickly(self, quick: Quick<'_>, string: *const c_char) -> c_int {
        // SAFETY: the caller vouches for `string`.
        let (text, start) = unsafe {
            if self.eflags.contains(ExecFlags::STARTEND) {
                match self.range_of(string) {
                    Ok(range) => range,
                    Err(code) => return code,
                }
            } else if quick.is_ruled_out_by(*string as u8) {
                return REG_NOMATCH;
            } else {
                let mut subject = CSubject::new(string);
                match subject.prefix(FIRST_WINDOW) {
                    text if text.len() < FIRST_WINDOW => (text, 0),
                    window => return self.on_long_string(quick, subject, window),
                }
            }
        };
        match quick.glance(text, start) {
            Some(glance) => {
                self.after_glance(quick, glance, &Input::new(text, start, self.lines()))
            }
            None => REG_NOMATCH,
        }
    }

    #[inline(always)]
    fn after_glance(self, quick: Quick<'_>, glance: Glance, input: &Input<'_>) -> c_int {
        self.report(
            quick.matcher,
            #[inline(always)]
            |slots| quick.search(glance, input, slots),
        )
    }

    #[inline(always)]
    fn on_long_string(self, quick: Quick<'_>, subject: CSubject<'_>, window: &[u8]) -> c_int {
        self.report(
            quick.matcher,
            #[inline(always)]
            |slots| quick.search_unmeasured(subject, window, self.lines(), slots),
        )
    }

    /// For any call.
    ///
    /// # Safety
    /// As for `regexec`.
    #[inline(always)]
    unsafe fn plainly(self, regex: &regex_t, string: *const c_char) -> c_int {
        let Some(matcher) = regex.matcher() else { return self.fail(REG_BADPAT) };
        // SAFETY: the caller vouches for `translate` and `string`.
        let (table, (text, start)) = unsafe {
            let table = regex.table();
            let range = if self.eflags.contains(ExecFlags::STARTEND) {
                match self.range_of(string) {
                    Ok(range) => range,
                    Err(code) => return code,
                }
            } else if string.is_null() {
                return self.fail(REG_BADPAT);
            } else if table.is_some() {
                (CStr::from_ptr(string).to_bytes(), 0)
            } else {
                let subject = CSubject::new(string);
                return self.report(matcher, |slots| {
                    matcher.search_unmeasured(subject, self.lines(), slots)
                });
            };
            (table, range)
        };
        let input = &Input::new(text, start, self.lines());
        self.report(matcher, |slots| match table {
            Some(table) => matcher.search_translated(input, table, slots),
            None => matcher.search(input, slots),
        })
    }

    /// The subject and the start under REG_STARTEND, or else the result of the call.
    ///
    /// # Safety
    /// `string` is null or has as many bytes as `pmatch` says.
    #[inline(always)]
    unsafe fn range_of<'t>(self, string: *const c_char) -> Result<(&'t [u8], usize), c_int> {
        // SAFETY: `pmatch` is null or has its first entry set.
        let range = *unsafe { self.pmatch.as_ref() }.ok_or(REG_BADPAT)?;
        if !(0..=range.rm_eo).contains(&range.rm_so) {
            return Err(REG_NOMATCH);
        }
        // SAFETY: the caller vouches for the bytes.
        let text = unsafe { counted(string, range.rm_eo as usize) };
        Ok((text.ok_or_else(|| self.fail(REG_BADPAT))?, range.rm_so as usize))
    }

    #[inline(always)]
    fn lines(self) -> Lines {
        Lines {
            not_bol: self.eflags.contains(ExecFlags::NOTBOL),
            not_eol: self.eflags.contains(ExecFlags::NOTEOL),
            newline_anchor: self.newline_anchor,
        }
    }

    #[inline(always)]
    fn report(
        self,
        matcher: &Matcher,
        search: impl FnOnce(&mut [usize]) -> Fallible<bool>,
    ) -> c_int {
        let spans = if self.nmatch <= 1 {
            self.nmatch
        } else {
            self.nmatch.min(matcher.tree().group_count as usize + 1)
        };
        let code = with_slots(
            spans,
            #[inline(always)]
            |slots| {
                if search(slots)? { self.write_all(slots) } else { Ok(REG_NOMATCH) }
            },
        );
        code.unwrap_or_else(|Exhausted| self.fail(REG_ESPACE))
    }

    #[inline(always)]
    fn write_all(self, slots: &[usize]) -> Fallible<c_int> {
        for (index, [start, end]) in slots.as_chunks().0.iter().enumerate() {
            // Volatile keeps the loads apart: one wide load would stall behind the two stores.
            // SAFETY: both are references.
            let [start, end] =
                [start, end].map(|slot| unsafe { std::ptr::read_volatile(slot) } as isize);
            // An unset slot is -1. The whole match comes first, and no group ends after it.
            if end > regoff_t::MAX as isize {
                return Err(Exhausted);
            }
            self.write(index, start as regoff_t, end as regoff_t);
        }
        (slots.len() / 2..self.nmatch).for_each(|index| self.write(index, -1, -1));
        Ok(REG_NOERROR)
    }

    /// Some callers take any result but REG_NOMATCH for a match, and index the subject with the
    /// first entry without testing it for -1. So this leaves them a harmless one.
    #[inline(always)]
    fn fail(self, code: c_int) -> c_int {
        // A copy made here keeps the call itself out of memory.
        Self { nmatch: self.nmatch, ..self }.leave_empty_match();
        code
    }

    #[cold]
    #[inline(never)]
    fn leave_empty_match(&self) {
        for index in 0..self.nmatch {
            let at = match index {
                // SAFETY: under REG_STARTEND the first entry is set.
                0 if self.eflags.contains(ExecFlags::STARTEND) => unsafe { (*self.pmatch).rm_so },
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
