//! The functions that search. Each has the contract of its namesake in libc.

use crate::abi::{Chars, Engine, Regex, Registers, counted, keeping_errno, terminated};
use crate::answer::{Answers, call_both};
use crate::process::Process;
use crate::shadow::{self, HIDDEN_PATTERN, Shadow};
use libc::{REG_NOMATCH, REG_NOTBOL, REG_NOTEOL, REG_STARTEND, c_int};
use rposix_findings::{Both, Search, Span, UNSET};
use smallvec::SmallVec;
use std::ptr::null_mut;
use std::sync::atomic::Ordering::Relaxed;

/// The shadow of the pattern at `address`, and room for as many spans as `span_count` asks. If the
/// search cannot be compared, it is counted as skipped.
///
/// # Safety
/// As for [`shadow::find`], and `address` may be called if the program's structs are glibc's.
unsafe fn prepare<'a>(
    address: impl FnOnce() -> usize,
    span_count: impl FnOnce(&Shadow) -> usize,
) -> Option<(&'a Shadow, SmallVec<[Span; 16]>)> {
    let comparison = Process::get().comparison.as_ref()?;
    // SAFETY: the caller vouches for the pattern.
    let shadow = unsafe { shadow::find(address()) };
    let prepared = shadow.filter(|shadow| !shadow.regex.buffer.is_null()).and_then(|shadow| {
        let (mut spans, count) = (SmallVec::new(), span_count(shadow));
        keeping_errno(|| spans.try_reserve_exact(count)).ok()?;
        spans.resize(count, UNSET);
        Some((shadow, spans))
    });
    if prepared.is_none() {
        comparison.findings.calls_skipped.add(1);
    }
    prepared
}

/// Makes both searches and counts the call. The engines take turns to go first, because the second
/// finds the subject in the processor's cache.
fn search_both(
    shadow: &Shadow,
    libc: impl FnOnce(&Engine) -> c_int,
    rposix: impl FnOnce(&Engine) -> c_int,
) -> Both<c_int> {
    let (next, ours) = (&Process::get().next, &shadow.comparison.rposix);
    let rposix_first = shadow.goes_first.fetch_not(Relaxed);
    let (results, nanoseconds) = call_both(rposix_first, || libc(next), || rposix(ours));
    shadow.count(true, nanoseconds);
    results
}

/// `regexec`'s codes as [`Search::results`].
fn results_of(codes: Both<c_int>) -> Both<i64> {
    let [libc, rposix] = [codes.libc, codes.rposix].map(|code| match code {
        0 => 0,
        REG_NOMATCH => Search::NO_MATCH,
        _ => Search::FAILED,
    });
    Both { libc, rposix }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn regexec(
    programs: *const Regex,
    text: Chars,
    nmatch: usize,
    pmatch: *mut Span,
    eflags: c_int,
) -> c_int {
    // SAFETY: the program vouches for its arguments. rposix gets the same text, a copy of its own
    // struct, and room for `span_count` spans and for the range. Spans are read only after a match.
    unsafe {
        let libc = |libc: &Engine| (libc.regexec)(programs, text, nmatch, pmatch, eflags);
        let span_count = |shadow: &Shadow| match (*programs).reports_groups() {
            true => nmatch.min(shadow.regex.re_nsub + 1),
            false => 0,
        };
        let room = |shadow: &Shadow| span_count(shadow).max(1);
        let Some((shadow, mut spans)) = prepare(|| (*programs).buffer.addr(), room) else {
            return libc(&Process::get().next);
        };
        let (regex, span_count) = (shadow.regex.set_up_like(&*programs), span_count(shadow));
        let range = (eflags & REG_STARTEND != 0).then(|| pmatch.read());
        spans[0] = range.unwrap_or(UNSET);
        let ours = spans.as_mut_ptr();
        let rposix = |rposix: &Engine| (rposix.regexec)(&regex, text, span_count, ours, eflags);
        let codes = search_both(shadow, libc, rposix);

        let reader = |spans: *const Span| move |number| spans.add(number).read();
        let spans = Both { libc: reader(pmatch), rposix: reader(ours) };
        let answers = Answers { results: results_of(codes), span_count, spans };
        if answers.differ() {
            shadow.count_difference("regexec", || {
                let subject = range.map_or_else(|| terminated(text), |[_, end]| counted(text, end));
                let option = |flag, option| if eflags & flag != 0 { option } else { 0 };
                let options = regex.options() & Search::NEWLINE_ANCHOR
                    | option(REG_NOTBOL, Search::NOT_BOL)
                    | option(REG_NOTEOL, Search::NOT_EOL);
                let start = range.map_or(0, |[start, _]| start.into());
                (Both::default(), answers.describe([subject, &[]], start, options))
            });
        }
        codes.libc
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn re_exec(text: Chars) -> c_int {
    // SAFETY: the program vouches for the text, and rposix is asked for no spans.
    unsafe {
        let Some((shadow, _)) = prepare(|| HIDDEN_PATTERN, |_| 0) else {
            return (Process::get().next.re_exec)(text);
        };
        let libc = |libc: &Engine| if (libc.re_exec)(text) == 0 { REG_NOMATCH } else { 0 };
        let rposix = |rposix: &Engine| (rposix.regexec)(&shadow.regex, text, 0, null_mut(), 0);
        let codes = search_both(shadow, libc, rposix);
        let unset = |_| UNSET;
        let spans = Both { libc: unset, rposix: unset };
        let answers = Answers { results: results_of(codes), span_count: 0, spans };
        if answers.differ() {
            let search = || answers.describe([terminated(text), &[]], 0, shadow.regex.options());
            shadow.count_difference("re_exec", || (Both::default(), search()));
        }
        (codes.libc == 0).into()
    }
}

/// Compares one of GNU's four searches, which `call` makes with the engine, struct and registers
/// that it is given.
///
/// # Safety
/// The arguments are the program's, and valid for the function.
unsafe fn search_gnu(
    function: &str,
    (programs, registers): (*mut Regex, *mut Registers),
    (subject, start): ([(Chars, c_int); 2], c_int),
    call: impl Fn(&Engine, *mut Regex, *mut Registers) -> c_int,
) -> c_int {
    let libc = |libc: &Engine| call(libc, programs, registers);
    // SAFETY: the caller vouches for the arguments. rposix's two arrays are the halves of `offsets`.
    // The program's registers may be garbage until libc has found a match, and are read only then.
    unsafe {
        let span_count =
            |shadow: &Shadow| match !registers.is_null() && (*programs).reports_groups() {
                true => shadow.regex.re_nsub + 1,
                false => 0,
            };
        let Some((shadow, mut offsets)) = prepare(|| (*programs).buffer.addr(), span_count) else {
            return libc(&Process::get().next);
        };
        let (mut regex, mut span_count) = (shadow.regex.set_up_like(&*programs), offsets.len());
        let starts = offsets.as_mut_ptr().cast::<c_int>();
        let mut ours =
            Registers { num_regs: span_count as _, start: starts, end: starts.add(span_count) };
        let ours = if span_count > 0 { &raw mut ours } else { null_mut() };
        let results = search_both(shadow, libc, |rposix| call(rposix, &raw mut regex, ours));

        if span_count > 0 && results.libc >= 0 {
            span_count = span_count.min((*registers).num_regs as usize);
        }
        let reader = |from: *const Registers| {
            move |number| [(*from).start.add(number).read(), (*from).end.add(number).read()]
        };
        let answers = Answers {
            results: Both { libc: results.libc.into(), rposix: results.rposix.into() },
            span_count,
            spans: Both { libc: reader(registers), rposix: reader(ours) },
        };
        if answers.differ() {
            let subject = subject.map(|(text, len)| counted(text, len));
            let search = || answers.describe(subject, start.into(), regex.options());
            shadow.count_difference(function, || (Both::default(), search()));
        }
        results.libc
    }
}

const NOTHING: (Chars, c_int) = (std::ptr::null(), 0);

#[unsafe(no_mangle)]
unsafe extern "C" fn re_search(
    regex: *mut Regex,
    text: Chars,
    len: c_int,
    start: c_int,
    range: c_int,
    registers: *mut Registers,
) -> c_int {
    let subject = [(text, len), NOTHING];
    // SAFETY: the program vouches for its arguments.
    unsafe {
        search_gnu("re_search", (regex, registers), (subject, start), |engine, regex, registers| {
            (engine.re_search)(regex, text, len, start, range, registers)
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn re_search_2(
    regex: *mut Regex,
    text1: Chars,
    len1: c_int,
    text2: Chars,
    len2: c_int,
    start: c_int,
    range: c_int,
    registers: *mut Registers,
    stop: c_int,
) -> c_int {
    let subject = [(text1, len1), (text2, len2)];
    // SAFETY: the program vouches for its arguments.
    unsafe {
        search_gnu(
            "re_search_2",
            (regex, registers),
            (subject, start),
            |engine, regex, registers| {
                (engine.re_search_2)(regex, text1, len1, text2, len2, start, range, registers, stop)
            },
        )
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn re_match(
    regex: *mut Regex,
    text: Chars,
    len: c_int,
    start: c_int,
    registers: *mut Registers,
) -> c_int {
    let subject = [(text, len), NOTHING];
    // SAFETY: the program vouches for its arguments.
    unsafe {
        search_gnu("re_match", (regex, registers), (subject, start), |engine, regex, registers| {
            (engine.re_match)(regex, text, len, start, registers)
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn re_match_2(
    regex: *mut Regex,
    text1: Chars,
    len1: c_int,
    text2: Chars,
    len2: c_int,
    start: c_int,
    registers: *mut Registers,
    stop: c_int,
) -> c_int {
    let subject = [(text1, len1), (text2, len2)];
    // SAFETY: the program vouches for its arguments.
    unsafe {
        search_gnu(
            "re_match_2",
            (regex, registers),
            (subject, start),
            |engine, regex, registers| {
                (engine.re_match_2)(regex, text1, len1, text2, len2, start, registers, stop)
            },
        )
    }
}
