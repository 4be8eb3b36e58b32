//! An answer from `regexec` must not depend on what the pattern has searched before.
//!
//! Each pattern is first given other text, so that it is cold, warm or in between, with a plan made
//! for the wrong subjects. Every call is checked, and asks for yes or no, the span or groups at random.

#![allow(unsafe_code)]

use super::check::memo_search;
use super::generate::{Case, Dice, seeds};
use super::oracle;
use crate::engine::input::{Input, Lines};
use crate::locale::Locale;
use crate::planner::trace::{Route, TAKEN};
use crate::syntax::Notation;
use crate::tree::Tree;
use libc::{regex_t, regmatch_t, regoff_t};
use std::ffi::{CStr, CString, c_char, c_int};
use std::io::Write;
use std::mem::MaybeUninit;
use std::ptr::null_mut;

unsafe extern "C" {
    fn rposix_regcomp(regex: *mut regex_t, pattern: *const c_char, cflags: c_int) -> c_int;
    fn rposix_regexec(
        regex: *const regex_t,
        subject: *const c_char,
        nmatch: usize,
        pmatch: *mut regmatch_t,
        eflags: c_int,
    ) -> c_int;
    fn rposix_regfree(regex: *mut regex_t);
    fn wctomb(bytes: *mut u8, c: libc::wchar_t) -> c_int;
}

const REG_MINIMAL: c_int = 0x200;
const REG_ENHANCED: c_int = 0x400;
const REG_PERL: c_int = 0x8000;

/// Enough calls to make any pattern warm.
const CALLS_TO_WARM: usize = 500;

fn flag(is_set: bool, bit: c_int) -> c_int {
    if is_set { bit } else { 0 }
}

/// A subject with its flags, and the right answer.
struct Call {
    subject: CString,
    range: Option<(usize, usize)>,
    lines: Lines,
    answer: Option<Vec<regoff_t>>,
}

struct Compiled {
    regex: regex_t,
    /// For working out the answers.
    tree: Tree,
    newline_anchor: bool,
    description: String,
}

impl Compiled {
    /// Compiles in the thread's locale. `None` if the pattern is refused.
    fn new(mut case: Case) -> Option<Self> {
        case.options.locale = Locale::current().unwrap();
        case.pattern = in_native_encoding(&case.pattern);
        let options = &case.options;
        let cflags = if options.notation == Notation::Perl { REG_PERL } else { libc::REG_EXTENDED }
            | flag(options.ignore_case, libc::REG_ICASE)
            | flag(options.newline, libc::REG_NEWLINE)
            | flag(options.enhanced, REG_ENHANCED)
            | flag(options.minimal, REG_MINIMAL);
        let description = format!("/{}/ with cflags {cflags:#x}", case.pattern.escape_ascii());
        let (pattern, tree) = (CString::new(&case.pattern[..]).unwrap(), case.tree());
        let mut regex = MaybeUninit::uninit();
        // SAFETY: the pattern is a string, and `regcomp` fills the whole struct.
        let (code, regex) = unsafe {
            (rposix_regcomp(regex.as_mut_ptr(), pattern.as_ptr(), cflags), regex.assume_init())
        };
        assert_eq!(code == 0, tree.is_some(), "{description}");
        Some(Self { regex, tree: tree?, newline_anchor: options.newline_anchor(), description })
    }

    /// `None` if the answer is too hard to work out.
    fn prepare(&self, text: &[u8], dice: &mut Dice<'_>) -> Option<Call> {
        let text = in_native_encoding(text);
        let range = dice.one_in(3).then(|| {
            let end = if dice.one_in(2) { text.len() } else { dice.below(text.len() + 1) };
            (dice.below(end + 1), end)
        });
        let newline_anchor = self.newline_anchor;
        let lines = Lines::new(dice.one_in(8), dice.one_in(8), newline_anchor);
        let (start, end) = range.unwrap_or((0, text.len()));

        let (converted, offsets) = convert(self.tree.locale, &text[..end]);
        let input = &Input::new(&converted, offsets.partition_point(|&at| at < start), lines);
        let slots = match converted.len() {
            ..16 => oracle::search(&self.tree, input).ok()?,
            _ => memo_search(&self.tree, input)?,
        };
        let native = |&slot: &usize| offsets.get(slot).map_or(-1, |&at| at as regoff_t);
        let answer = slots.map(|slots| slots.iter().map(native).collect());
        Some(Call { subject: CString::new(text).unwrap(), range, lines, answer })
    }

    fn check(&self, call: &Call, dice: &mut Dice<'_>) {
        let all = self.tree.group_count as usize + 1;
        let nmatch = dice.pick(&[0, 0, 1, 1, all.min(2), all, all]);
        let (rm_so, rm_eo) = call.range.map_or((7, 7), |(start, end)| (start as _, end as _));
        let mut spans = vec![regmatch_t { rm_so, rm_eo }; all];
        let eflags = flag(call.range.is_some(), libc::REG_STARTEND)
            | flag(call.lines.not_bol(), libc::REG_NOTBOL)
            | flag(call.lines.not_eol(), libc::REG_NOTEOL);
        let subject = call.subject.as_ptr();
        // SAFETY: the subject is a string that holds the range, and there are enough spans.
        let code =
            unsafe { rposix_regexec(&self.regex, subject, nmatch, spans.as_mut_ptr(), eflags) };
        let got: Vec<_> = spans[..nmatch].iter().flat_map(|it| [it.rm_so, it.rm_eo]).collect();
        assert_eq!(
            if code == 0 { Ok(&got[..]) } else { Err(code) },
            call.answer.as_ref().map(|slots| &slots[..2 * nmatch]).ok_or(libc::REG_NOMATCH),
            "{} on {:?}, range {:?}, eflags {eflags}",
            self.description,
            call.subject,
            call.range,
        );
    }
}

impl Drop for Compiled {
    fn drop(&mut self) {
        // SAFETY: the pattern is compiled, and idle.
        unsafe { rposix_regfree(&mut self.regex) }
    }
}

/// The generator's UTF-8 in the thread's encoding, with `x` for a character that it lacks.
fn in_native_encoding(text: &[u8]) -> Vec<u8> {
    if !Locale::current().unwrap().is_legacy() {
        return text.to_vec();
    }
    let mut native = Vec::new();
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            let mut bytes = [b'x'; 16];
            // SAFETY: no character has more bytes, and these encodings have no shift state to share.
            let len = unsafe { wctomb(bytes.as_mut_ptr(), c as _) };
            native.extend(&bytes[..len.max(1) as usize]);
        }
        native.extend(chunk.invalid());
    }
    native
}

/// The text as the oracle reads it, and for each position in that the offset in `text`.
fn convert(locale: &Locale, text: &[u8]) -> (Vec<u8>, Vec<usize>) {
    if !locale.is_legacy() {
        return (text.to_vec(), (0..=text.len()).collect());
    }
    let (mut converted, mut offsets, mut at) = (Vec::new(), Vec::new(), 0);
    while at < text.len() {
        let (c, len) = locale.decode_native(&text[at..]);
        converted.extend_from_slice(&locale.encode(c));
        offsets.resize(converted.len(), at);
        at += len;
    }
    offsets.push(at);
    (converted, offsets)
}

/// Gives the pattern the first half of `texts` for `history` calls, and then all of them.
fn check_after(history: usize, case: Case, texts: &[Vec<u8>], dice: &mut Dice<'_>) {
    let Some(compiled) = Compiled::new(case) else { return };
    let calls: Vec<_> = texts.iter().filter_map(|text| compiled.prepare(text, dice)).collect();
    let earlier = calls[..calls.len() / 2].iter().cycle().take(history);
    for call in earlier.chain(calls.iter().cycle().take(4 * calls.len())) {
        compiled.check(call, dice);
    }
}

fn check_random(dice: &mut Dice<'_>) {
    let case = Case::random(dice);
    let mut text = || match dice.below(8) {
        // Longer than the first window in which a C string is measured.
        0 => [case.subject(dice, 2, 400), case.subject(dice, 12, 60)].concat(),
        1 => case.subject(dice, 30, 4),
        _ => case.subject(dice, 6, 1),
    };
    let texts: Vec<_> = (0..8).map(|_| text()).collect();
    let history = dice.pick(&[0, 5, 50, CALLS_TO_WARM, CALLS_TO_WARM, CALLS_TO_WARM]);
    check_after(history, case, &texts, dice);
}

/// Patterns whose first byte also occurs inside characters, and those that take the rarest routes.
fn check_chosen(dice: &mut Dice<'_>) {
    let starts: [&[u8]; 8] =
        [b"", b"(#?)", b"#*", b"(#|)", b"\\B", b"(.?)", b"(#?)\\1", b"(#*b?)*"];
    let ends: [&[u8]; 5] = [b"\xa9", b"\xa9$", b"\xa9+ ?", b"(\xa9|\xb8)", b"\xa9 au"];
    let texts = ["plain text", "a # b", "é", "café", "café au lait", "中é #"].map(Vec::from);

    let runs = [120, 150, 200, 250].map(|len| [&b"a".repeat(len)[..], b"b c"].concat());
    let literal = [b"ab".repeat(1000), b"ba".repeat(1000)].concat();
    let literals = [4000, 3000].map(|times| [b"ab".repeat(times), literal.clone()].concat());
    let rare = [
        (b"(a|aa)*c".to_vec(), &runs[..]),
        (b"(a|ab)+ ?c$".to_vec(), &runs[..]),
        (literal, &literals[..]),
    ];

    let stray = starts.iter().flat_map(|start| ends.map(|end| ([start, end].concat(), &texts[..])));
    for (pattern, texts) in stray.chain(rare) {
        for history in [0, CALLS_TO_WARM] {
            let case = Case::new(&pattern, Notation::Posix { extended: true });
            check_after(history, case, &[texts, texts].concat(), dice);
        }
    }
}

/// Runs the checks with the thread in the locale `name`, and returns the routes that they took.
fn routes_in(name: &CStr) -> Option<Route> {
    // SAFETY: the name is a string.
    let locale = unsafe { libc::newlocale(libc::LC_ALL_MASK, name.as_ptr(), null_mut()) };
    if locale.is_null() {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "CI lacks the locale {name:?}");
        // Unlike `eprintln!`, this gets past the harness's capture.
        let _ = writeln!(std::io::stderr(), "skipped: a test of history needs the locale {name:?}");
        return None;
    }
    // SAFETY: the locale is valid until the thread has left it.
    let before = unsafe { libc::uselocale(locale) };
    TAKEN.set(Route::empty());
    check_chosen(&mut Dice::Seeded(0));
    let salt = name.to_bytes().iter().fold(0, |salt, &byte| salt * 3 + u64::from(byte)) << 32;
    seeds().step_by(10).for_each(|seed| check_random(&mut Dice::Seeded(salt + seed)));
    // SAFETY: the same.
    unsafe {
        libc::uselocale(before);
        libc::freelocale(locale);
    }
    Some(TAKEN.get())
}

#[test]
fn answers_do_not_depend_on_history_in_bytes_or_utf8() {
    for name in [c"C", c"C.UTF-8", c"en_US.UTF-8"] {
        let missed = routes_in(name).map_or(Route::empty(), |taken| !taken - Route::CONVERTED);
        assert!(missed.is_empty(), "{missed:?} was never taken in {name:?}");
    }
}

#[test]
fn answers_do_not_depend_on_history_in_legacy_encodings() {
    for name in [c"ja_JP.EUC-JP", c"zh_CN.GB18030"] {
        let missed = routes_in(name).map_or(Route::empty(), |taken| !taken - Route::WINDOWS);
        assert!(missed.is_empty(), "{missed:?} was never taken in {name:?}");
    }
}
