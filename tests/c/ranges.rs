//! GNU's start, range and stop, and `REG_STARTEND`, beside glibc on seeded random calls.

use crate::support::library::{NEWLINE_ANCHOR, NOT_BOL, NOT_EOL, Pattern, glibc, rposix};
use crate::support::rng::Rng;
use crate::support::{ThreadLocale, has_locale};
use libc::c_int;

const EXTENDED: libc::c_ulong = 0x3_b2fc;

/// None is ambiguous, so glibc's groups are right too.
const PATTERNS: [&str; 14] = [
    "a", "ab*", "(a+)(b)?", "b*", "", "^a", "b$", "^$", r"\<\w+", r"\>", r"\`a|b\'", r"(.)\1",
    "[^a ]{2}", "a.*b",
];

/// Makes the same random call on both patterns.
fn compare(rng: &mut Rng, patterns: &mut [Pattern; 2], letters: &[&str], context: &str) {
    let text = String::from_utf8(rng.text(letters, 8)).unwrap();
    let len = text.len() as c_int;
    // glibc can match inside a character, so positions keep to the boundaries.
    let mut position = || {
        let at = rng.below(text.len() + 2);
        (0..=at).rfind(|&at| at > text.len() || text.is_char_boundary(at)).unwrap() as c_int
    };
    let (start, last) = (position(), position());
    // glibc would read up to a stop that is past the end.
    let (stop, cut) = (position().min(len), position().min(len));
    let parts = text.as_bytes().split_at(cut as usize).into();
    let flags = [NEWLINE_ANCHOR, NOT_BOL, NOT_EOL].map(|flag| (flag, rng.one_in(3)));
    let (call, eflags) = (rng.below(5), rng.below(4) as c_int);

    let [ours, glibcs] = patterns.each_mut().map(|pattern| {
        flags.into_iter().for_each(|(flag, on)| pattern.set_flag(flag, on));
        match call {
            0 => pattern.re_search(&text, start, last - start),
            1 => pattern.re_match(&text, start),
            2 => pattern.re_search_2(parts, start, last - start, stop),
            3 => pattern.re_match_2(parts, start, stop),
            _ => (0, pattern.regexec_from(&text, cut as usize, 3, eflags).unwrap_or_default()),
        }
    });
    let arguments = format!("{text:?} {start} to {last}, stop {stop}, cut {cut}");
    assert_eq!(ours, glibcs, "{context}: call {call} on {arguments}, {flags:?}, eflags {eflags}");
}

#[test]
fn random_calls_agree_with_glibc() {
    let mut rng = Rng::new(1);
    let ascii = ["a", "a", "b", "b", " ", "\n"];
    let wide = ["a", "b", " ", "\n", "é", "世"];
    for (locale, letters) in [("C", ascii), ("C.UTF-8", wide)] {
        if !has_locale(locale) {
            continue;
        }
        let _locale = ThreadLocale::enter(locale);
        for pattern in PATTERNS {
            let mut patterns = [rposix(), glibc()]
                .map(|library| library.re_compile_pattern(pattern, EXTENDED, None).unwrap());
            for _ in 0..4000 {
                compare(&mut rng, &mut patterns, &letters, &format!("{pattern} in {locale}"));
            }
        }
    }
}
