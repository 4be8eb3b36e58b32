//! The functions that compile and free patterns. Each has the contract of its namesake in libc.

use crate::abi::{Chars, Regex, counted, keeping_errno, terminated};
use crate::answer::call_both;
use crate::process::{Comparison, Process, hash};
use crate::shadow::{self, HIDDEN_PATTERN, Shadow};
use libc::c_int;
use rposix_findings::{Both, Name, Pattern, Search, Text};

/// What both engines made of a pattern.
struct Compilation<'a> {
    function: &'static str,
    text: &'a [u8],
    cflags: u64,
    /// rposix's struct.
    regex: Regex,
    /// The messages, which are empty on success.
    refusals: Both<&'a [u8]>,
    nanoseconds: Both<u64>,
}

impl Compilation<'_> {
    /// Counts the call, and files rposix's pattern under `address` if libc accepted it.
    fn record(self, comparison: &'static Comparison, address: usize) {
        let Self { function, text, cflags, regex, refusals, nanoseconds } = self;
        let [ctype, collate] = [libc::LC_CTYPE, libc::LC_COLLATE].map(locale_name);
        let (program, syntax) = (comparison.program, regex.syntax as _);
        let key = hash((program.bytes(), text, ctype.bytes(), collate.bytes(), cflags, syntax));
        let pattern = Pattern { program, text: Text::new(text), ctype, collate, cflags, syntax };
        let tally = comparison.findings.patterns.entry(key, || pattern);
        let shadow = Shadow { comparison, regex, pattern, key, tally, goes_first: false.into() };
        shadow.count(false, nanoseconds);
        if refusals.libc != refusals.rposix {
            let (libc, rposix) = (Text::new(refusals.libc), Text::new(refusals.rposix));
            shadow.count_difference(function, || (Both { libc, rposix }, Search::default()));
        }
        if refusals.libc.is_empty() {
            shadow::keep(address, shadow);
        }
    }
}

/// The name of the calling thread's locale for one category.
fn locale_name(category: c_int) -> Name {
    // SAFETY: the item is glibc's `_NL_LOCALE_NAME(category)`, whose value is a string.
    Name::new(unsafe { terminated(libc::nl_langinfo(category << 16 | 0xffff)) })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn regcomp(programs: *mut Regex, pattern: Chars, cflags: c_int) -> c_int {
    let Process { next, comparison, .. } = Process::get();
    // SAFETY: the program vouches for its arguments, and each message is given its buffer's size.
    unsafe {
        let Some(comparison) = comparison else { return (next.regcomp)(programs, pattern, cflags) };
        let mut regex = Regex::empty();
        let (codes, nanoseconds) = call_both(
            false,
            || (next.regcomp)(programs, pattern, cflags),
            || (comparison.rposix.regcomp)(&mut regex, pattern, cflags),
        );
        keeping_errno(|| {
            let [libc, rposix] = [codes.libc, codes.rposix].map(|code| {
                let mut message = [0; 256];
                if code != 0 {
                    (comparison.rposix.regerror)(code, &regex, message.as_mut_ptr(), message.len());
                }
                message
            });
            let refusals =
                Both { libc: terminated(libc.as_ptr()), rposix: terminated(rposix.as_ptr()) };
            let (text, cflags) = (terminated(pattern), u64::from(cflags as u32));
            Compilation { function: "regcomp", text, cflags, regex, refusals, nanoseconds }
                .record(comparison, (*programs).buffer.addr());
        });
        codes.libc
    }
}

/// Compiles `text` with rposix while `libc` does so too. `libc` returns its message and the address
/// of its compiled form.
///
/// # Safety
/// `translate` is null or has 256 bytes, and the message is null or a string.
unsafe fn compile_gnu(
    comparison: &'static Comparison,
    function: &'static str,
    text: &[u8],
    translate: *mut u8,
    libc: impl FnOnce() -> (Chars, usize),
) -> Chars {
    let mut regex = Regex::empty();
    regex.translate = translate;
    let compile = comparison.rposix.re_compile_pattern;
    // SAFETY: the struct is zeroed but for the table, and the length is the text's.
    let rposix = || (unsafe { compile(text.as_ptr().cast(), text.len(), &mut regex) }, 0);
    let (Both { libc: (message, address), rposix }, nanoseconds) = call_both(false, libc, rposix);
    // SAFETY: both are null or strings.
    let refusals = unsafe { Both { libc: terminated(message), rposix: terminated(rposix.0) } };
    let cflags = Pattern::GNU | if translate.is_null() { 0 } else { Pattern::TRANSLATED };
    let compilation = Compilation { function, text, cflags, regex, refusals, nanoseconds };
    keeping_errno(|| compilation.record(comparison, address));
    message
}

#[unsafe(no_mangle)]
unsafe extern "C" fn re_compile_pattern(pattern: Chars, len: usize, programs: *mut Regex) -> Chars {
    let Process { next, comparison, .. } = Process::get();
    // SAFETY: the program vouches for its arguments.
    unsafe {
        let libc = || (next.re_compile_pattern)(pattern, len, programs);
        let Some(comparison) = comparison else { return libc() };
        // diff compiles into a struct that still holds a pattern.
        keeping_errno(|| shadow::forget((*programs).buffer.addr()));
        let (text, translate) = (counted(pattern, len), (*programs).translate);
        let libc = || (libc(), (*programs).buffer.addr());
        compile_gnu(comparison, "re_compile_pattern", text, translate, libc)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn re_comp(pattern: Chars) -> Chars {
    let Process { next, comparison, .. } = Process::get();
    // SAFETY: the program vouches for the pattern.
    unsafe {
        let libc = || (next.re_comp)(pattern);
        // A null pattern keeps the previous one.
        let Some(comparison) = comparison.as_ref().filter(|_| !pattern.is_null()) else {
            return libc();
        };
        keeping_errno(|| shadow::forget(HIDDEN_PATTERN));
        let libc = || (libc(), HIDDEN_PATTERN);
        compile_gnu(comparison, "re_comp", terminated(pattern), std::ptr::null_mut(), libc)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn regfree(programs: *mut Regex) {
    let Process { next, comparison, .. } = Process::get();
    // SAFETY: the program vouches for the struct.
    unsafe {
        // The shadow goes first: once libc has freed the address, another thread may be given it.
        if comparison.is_some() {
            keeping_errno(|| shadow::forget((*programs).buffer.addr()));
        }
        (next.regfree)(programs);
    }
}
