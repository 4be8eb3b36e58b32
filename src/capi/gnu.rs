//! GNU's functions. They share `regex_t` and the engines with POSIX's.

use super::abi::*;
use super::compiled::{Compiled, refusal};
use super::counted;
use super::guard::guarded;
use super::messages::message;
use super::registers;
use super::slots::with_slots;
use crate::base::error::{ErrorKind, Exhausted, Fallible};
use crate::base::memory::{Grow, with_capacity};
use crate::engine::input::{Input, Lines};
use crate::planner::{Direction, Matcher};
use crate::syntax::{Notation, Options, SyntaxBits};
use std::ffi::{c_char, c_int, c_uint};
use std::ptr::{null, null_mut};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::fence;

const NO_MATCH: regoff_t = -1;
const FAILED: regoff_t = -2;

/// Sets `re_syntax_options` and returns its previous value.
///
/// # Safety
/// No other thread is using `re_syntax_options`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_re_set_syntax(syntax: reg_syntax_t) -> reg_syntax_t {
    // SAFETY: the caller keeps other threads away.
    unsafe { (&raw mut re_syntax_options).replace(syntax) }
}

/// Compiles `length` bytes of `pattern` in the syntax that `re_syntax_options` gives. Returns NULL,
/// or a static message. Sets `newline_anchor`. Free the result with `regfree`.
///
/// # Safety
/// The fields `buffer`, `allocated`, `fastmap` and `translate` are zero, or describe blocks from
/// `malloc`, or are as an earlier compilation left them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_re_compile_pattern(
    pattern: *const c_char,
    length: usize,
    buffer: *mut re_pattern_buffer,
) -> *const c_char {
    let outcome = guarded(|| {
        // SAFETY: the caller vouches for both.
        match unsafe { compile(counted(pattern, length), buffer) } {
            Ok(()) => null(),
            Err(kind) => message(kind as c_int).as_ptr(),
        }
    });
    outcome.unwrap_or(ErrorKind::Exhausted.message().as_ptr())
}

/// # Safety
/// As for `re_compile_pattern`.
unsafe fn compile(pattern: Option<&[u8]>, place: *mut regex_t) -> Result<(), ErrorKind> {
    if place.is_null() {
        return Err(ErrorKind::BadPattern);
    }
    // SAFETY: no other thread is assigning it.
    let syntax = unsafe { re_syntax_options };
    let bits = SyntaxBits::from_bits_truncate(syntax as _);
    let mut flags = Flags::NEWLINE_ANCHOR;
    flags.set(Flags::NO_SUB, bits.contains(SyntaxBits::NO_SUB));

    // SAFETY: only the fields that are inputs are read before the whole struct is written.
    let (buffer, regex) = unsafe {
        let buffer = regex_t::detach(place);
        let (fastmap, translate) = ((*place).fastmap, (*place).translate);
        place.write(regex_t { fastmap, translate, ..regex_t::empty(syntax, flags) });
        (buffer, &mut *place)
    };
    // SAFETY: a caller that sets `translate` supplies 256 bytes.
    let translate = unsafe { regex.table() };
    let options = |locale| Options { translate, ..Options::new(Notation::Gnu(bits), locale) };
    let outcome =
        pattern.ok_or(refusal(ErrorKind::BadPattern)).and_then(|text| Compiled::new(text, options));
    regex.attach(match outcome {
        Ok(compiled) => Ok(buffer.reuse(compiled)),
        Err(refusal) => {
            // Callers count on a failure to free the block that they brought.
            buffer.free();
            Err(refusal)
        }
    })
}

/// Sets to 1 the entry in `fastmap` of each byte that may start a match, and the others to 0. If
/// `fastmap` is NULL, one is allocated. Returns 0, or -2 on failure. Searches do not need it.
///
/// # Safety
/// `fastmap` is NULL or has 256 bytes, and no other thread is using the pattern.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_re_compile_fastmap(buffer: *mut re_pattern_buffer) -> c_int {
    // SAFETY: `buffer` is null or points to an idle struct, and the fastmap has 256 bytes.
    let filled = guarded(|| unsafe {
        let regex = buffer.as_mut().filter(|regex| regex.matcher().is_some())?;
        if regex.fastmap.is_null() {
            regex.fastmap = libc::malloc(256).cast();
        }
        let matcher = regex.matcher().filter(|_| !regex.fastmap.is_null())?;
        fill_fastmap(regex, matcher);
        Some(())
    });
    filled.flatten().map_or(FAILED as c_int, |()| 0)
}

/// # Safety
/// `regex.fastmap` points to 256 bytes that no other thread is writing.
#[cold]
unsafe fn fill_fastmap(regex: &regex_t, matcher: &Matcher) {
    let first = matcher.first_bytes();
    let table = std::array::from_fn(|byte| first.contains(byte as u8).into());
    // SAFETY: the caller vouches for the room.
    unsafe { regex.fastmap.cast::<[u8; 256]>().write(table) };
    // No thread may see the flag before the table.
    fence(Release);
    regex.change_flags(Flags::FASTMAP_ACCURATE, Flags::FASTMAP_ACCURATE);
}

/// Fills the fastmap, unless another thread has begun to. Searches do not read it, so nobody waits.
///
/// # Safety
/// `regex.fastmap` points to 256 writable bytes.
#[cold]
unsafe fn fill_fastmap_once(regex: &regex_t, compiled: &Compiled) {
    let is_filling = &compiled.is_filling_fastmap;
    if is_filling.load(Relaxed) || is_filling.swap(true, Acquire) {
        return;
    }
    if !regex.flags().contains(Flags::FASTMAP_ACCURATE) {
        // SAFETY: the caller vouches for the room, and this thread alone has claimed it.
        unsafe { fill_fastmap(regex, &compiled.matcher) };
    }
    is_filling.store(false, Release);
}

/// Tries each position from `start` to `start + range` in turn, downwards if `range` is negative.
/// Returns the first at which a match starts, -1 if there is none, or -2 if memory or the work
/// budget ran out. After a match `regs`, unless NULL, is filled as `regs_allocated` says.
///
/// # Safety
/// `string` has `length` bytes, and `regs` is in the state that `regs_allocated` claims.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_re_search(
    buffer: *mut re_pattern_buffer,
    string: *const c_char,
    length: regoff_t,
    start: regoff_t,
    range: regoff_t,
    regs: *mut re_registers,
) -> regoff_t {
    let query = Query { start, range, stop: length, answer: Answer::Position };
    // SAFETY: the caller vouches for the pointers.
    unsafe { query.on_one(buffer, (string, length), regs) }
}

/// Like `re_search`, on the two strings joined. No match takes in text past `stop`.
///
/// # Safety
/// As for `re_search`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_re_search_2(
    buffer: *mut re_pattern_buffer,
    string1: *const c_char,
    length1: regoff_t,
    string2: *const c_char,
    length2: regoff_t,
    start: regoff_t,
    range: regoff_t,
    regs: *mut re_registers,
    stop: regoff_t,
) -> regoff_t {
    let query = Query { start, range, stop, answer: Answer::Position };
    // SAFETY: the caller vouches for the pointers.
    unsafe { query.on_two(buffer, (string1, length1), (string2, length2), regs) }
}

/// Matches at `start` only. Returns the length of the match, or -1 or -2 as `re_search` does.
///
/// # Safety
/// As for `re_search`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_re_match(
    buffer: *mut re_pattern_buffer,
    string: *const c_char,
    length: regoff_t,
    start: regoff_t,
    regs: *mut re_registers,
) -> regoff_t {
    let query = Query { start, range: 0, stop: length, answer: Answer::Length };
    // SAFETY: the caller vouches for the pointers.
    unsafe { query.on_one(buffer, (string, length), regs) }
}

/// Like `re_match`, on the two strings joined. No match takes in text past `stop`.
///
/// # Safety
/// As for `re_search`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_re_match_2(
    buffer: *mut re_pattern_buffer,
    string1: *const c_char,
    length1: regoff_t,
    string2: *const c_char,
    length2: regoff_t,
    start: regoff_t,
    regs: *mut re_registers,
    stop: regoff_t,
) -> regoff_t {
    let query = Query { start, range: 0, stop, answer: Answer::Length };
    // SAFETY: the caller vouches for the pointers.
    unsafe { query.on_two(buffer, (string1, length1), (string2, length2), regs) }
}

/// Gives `regs` two arrays of `num_regs` entries, which later searches may `realloc`. If `num_regs`
/// is 0, clears `regs` without freeing anything, so that the next match allocates afresh.
///
/// # Safety
/// `starts` and `ends` come from `malloc`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_re_set_registers(
    buffer: *mut re_pattern_buffer,
    regs: *mut re_registers,
    num_regs: c_uint,
    starts: *mut regoff_t,
    ends: *mut regoff_t,
) {
    // SAFETY: `buffer` is null or points to a struct.
    let Some(regex) = (unsafe { buffer.as_ref() }).filter(|_| !regs.is_null()) else { return };
    let (state, start, end) = match num_regs {
        0 => (Flags::REGS_UNALLOCATED, null_mut(), null_mut()),
        _ => (Flags::REGS_REALLOCATE, starts, ends),
    };
    regex.change_flags(Flags::REGS_ALLOCATED, state);
    // SAFETY: `regs` points to a struct.
    unsafe { regs.write(re_registers { num_regs, start, end }) };
}

/// A string and its length, as C passes them.
type Piece = (*const c_char, regoff_t);

/// # Safety
/// The pointer is null or has that many bytes.
#[inline(always)]
unsafe fn bytes<'a>((string, length): Piece) -> Fallible<&'a [u8]> {
    let length = usize::try_from(length).map_err(|_| Exhausted)?;
    // SAFETY: the caller vouches for the bytes.
    unsafe { counted(string, length) }.ok_or(Exhausted)
}

#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Position,
    Length,
}

/// What the four searching functions ask.
#[derive(Clone, Copy)]
struct Query {
    start: regoff_t,
    range: regoff_t,
    stop: regoff_t,
    answer: Answer,
}

impl Query {
    /// # Safety
    /// As for `re_search`.
    #[inline(always)]
    unsafe fn on_one(
        self,
        regex: *const regex_t,
        text: Piece,
        regs: *mut re_registers,
    ) -> regoff_t {
        if text.1 < 0 {
            return NO_MATCH;
        }
        // SAFETY: the caller vouches for the pointers.
        let result = guarded(|| unsafe { self.run(regex, bytes(text)?, regs) });
        result.and_then(Result::ok).unwrap_or(FAILED)
    }

    /// # Safety
    /// As for `re_search`.
    unsafe fn on_two(
        self,
        regex: *const regex_t,
        first: Piece,
        second: Piece,
        regs: *mut re_registers,
    ) -> regoff_t {
        let length = first.1.checked_add(second.1).filter(|_| self.stop >= 0);
        let Some(length) = length else { return FAILED };
        // SAFETY: the caller vouches for the pointers.
        let result = guarded(|| unsafe {
            match (bytes(first)?, bytes(second)?) {
                (text, []) | ([], text) => self.run(regex, text, regs),
                (first, second) => {
                    let mut joined = with_capacity(length as usize)?;
                    joined.try_extend(first)?;
                    joined.try_extend(second)?;
                    self.run(regex, &joined, regs)
                }
            }
        });
        result.and_then(Result::ok).unwrap_or(FAILED)
    }

    /// # Safety
    /// As for `re_search`.
    #[inline(always)]
    unsafe fn run(
        self,
        regex: *const regex_t,
        text: &[u8],
        regs: *mut re_registers,
    ) -> Fallible<regoff_t> {
        // SAFETY: `regex` is null or points to a struct.
        let regex = unsafe { regex.as_ref() }.ok_or(Exhausted)?;
        let compiled = regex.compiled().ok_or(Exhausted)?;
        let matcher = &compiled.matcher;
        let Some(from) = usize::try_from(self.start).ok().filter(|&from| from <= text.len()) else {
            return Ok(NO_MATCH);
        };
        let to = from.saturating_add_signed(self.range as isize).min(text.len());
        let flags = regex.flags();
        if !flags.contains(Flags::FASTMAP_ACCURATE) && !regex.fastmap.is_null() && from < to {
            // SAFETY: a caller that sets `fastmap` supplies 256 bytes.
            unsafe { fill_fastmap_once(regex, compiled) };
        }
        let direction = if to < from { Direction::Backward } else { Direction::Forward };
        // SAFETY: a caller that sets `translate` supplies 256 bytes.
        let table = unsafe { regex.table() };
        let input = Input {
            text,
            start: from.min(to),
            last_start: from.max(to),
            stop: text.len().min(self.stop as usize),
            lines: Lines::new(
                flags.contains(Flags::NOT_BOL),
                flags.contains(Flags::NOT_EOL),
                flags.contains(Flags::NEWLINE_ANCHOR),
            ),
        };
        let wants_groups = !regs.is_null() && !flags.contains(Flags::NO_SUB);
        let spans = if wants_groups { matcher.tree().group_count as usize + 1 } else { 1 };
        with_slots(
            spans,
            #[inline(always)]
            |slots| {
                if !matcher.search_range(&input, (direction, table), slots)? {
                    return Ok(NO_MATCH);
                }
                if wants_groups {
                    // SAFETY: `regs` is in the state that the struct claims.
                    unsafe { registers::fill(regex, regs, slots)? };
                }
                let answer = if self.answer == Answer::Length { slots[1] - from } else { slots[0] };
                Ok(answer as regoff_t)
            },
        )
    }
}
