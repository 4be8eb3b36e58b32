//! One-character patterns on many characters, beside glibc.

use crate::setup::{LOCALES, encode, grows_in_upper_case, in_locale, is_lost_on_glibc};
use crate::support::library::{Library, Pattern, glibc, rposix};
use libc::{REG_EXTENDED, REG_ICASE, c_int};

const PATTERNS: &str = r"
    [a-z] [A-Z] [0-9] [^a-z] [a-Z] [A-z] [!-~] [h-i] [+--] [z-a] [a-zA-Z0-9_] [é-ü] [a-ž] [а-я]
    [А-Я] [α-ω] [ぁ-ん] [一-龥] [가-힣] [😀-🙏] [א-ת] [aé中] [^s] [^é] [i] [ı] [ς] [ß]
    [[=e=]] [[=é=]] [^[=a=]] [[=c=]] [[=i=]] [[=1=]] [[=-=]] [[=я=]] [[=中=]] [[=ab=]]
    [[.a.]] [[.-.]x] [[.xy.]] [[:alnum:]] [[:alpha:]] [[:blank:]] [[:cntrl:]] [[:digit:]]
    [[:graph:]] [[:lower:]] [[:print:]] [[:punct:]] [[:space:]] [[:upper:]] [[:xdigit:]]
    [^[:upper:]] [[:none:]] \w \W \s \S . i I k s é σ µ я ǅ";

const GNU_EXTENDED: libc::c_ulong = 0x3_b2fc;
const GNU_ICASE: libc::c_ulong = 1 << 22;

/// The alphabets in full, and a sample of the rest of Unicode.
fn characters() -> impl Iterator<Item = char> {
    let alphabets = [1..0x250, 0x370..0x460, 0x5d0..0x5eb, 0x2120..0x2130, 0xff10..0xff5b];
    let sample = (0x460..0x2_0000).step_by(211);
    let special = "ⱥȺɐẞ\u{2003}\u{2028}\u{3000}あん一中龥가😀🙏\u{ffff}\u{10ffff}".chars();
    alphabets.into_iter().flatten().chain(sample).filter_map(char::from_u32).chain(special)
}

#[derive(Clone, Copy, Debug)]
struct Mode {
    is_gnu: bool,
    ignores_case: bool,
}

impl Mode {
    fn compile(self, library: &'static Library, pattern: &[u8]) -> Result<Pattern, Vec<u8>> {
        if self.is_gnu {
            let syntax = GNU_EXTENDED | if self.ignores_case { GNU_ICASE } else { 0 };
            library.re_compile_pattern(pattern, syntax, None).map_err(String::into_bytes)
        } else {
            let cflags = REG_EXTENDED | if self.ignores_case { REG_ICASE } else { 0 };
            library.regcomp(pattern, cflags).map_err(|code| library.regerror(code))
        }
    }

    fn matches(self, pattern: &mut Pattern, subject: &[u8]) -> bool {
        if self.is_gnu {
            pattern.re_match(subject, 0).0 == subject.len() as c_int
        } else {
            pattern.spans(subject) == Some(vec![[0, subject.len() as c_int]])
        }
    }
}

/// The refusals of glibc's that rposix lifts on these patterns. `rules.rs` checks their meaning.
fn is_wrongly_refused(locale: &str, pattern: &str, mode: Mode) -> bool {
    let encoded = encode(pattern).unwrap();
    let has_multibyte_name =
        pattern.starts_with("[[=") && encoded.len() > "[[=x=]]".len() && !pattern.is_ascii();
    let is_valid_with_case = mode.ignores_case
        && Mode { ignores_case: false, ..mode }.compile(glibc(), &encoded).is_ok();
    locale == "C.UTF-8" && !pattern.is_ascii() || has_multibyte_name || is_valid_with_case
}

/// The first difference on a pattern, if there is one.
fn difference(locale: &str, pattern: &str, mode: Mode, subjects: &[Subject]) -> Option<String> {
    // The sign in front keeps glibc's faulty choice of start positions out of it.
    let text = encode(&format!("={pattern}"))?;
    let [mut ours, mut theirs] = match [rposix(), glibc()].map(|it| mode.compile(it, &text)) {
        [Ok(ours), Ok(theirs)] => [ours, theirs],
        [Ok(_), Err(_)] if is_wrongly_refused(locale, pattern, mode) => return None,
        results => {
            let [ours, theirs] = results.map(|it| it.err().map(|it| it.escape_ascii().to_string()));
            return (ours != theirs).then(|| format!("{ours:?}, not {theirs:?}"));
        }
    };
    let fair = subjects.iter().filter(|subject| !(mode.ignores_case && subject.grows));
    // Both families share the parser and the engines, so GNU's needs fewer subjects.
    fair.step_by(if mode.is_gnu { 7 } else { 1 }).find_map(|Subject { bytes, name, .. }| {
        let matches = mode.matches(&mut ours, bytes);
        (matches != mode.matches(&mut theirs, bytes)).then(|| format!("{matches} on {name}"))
    })
}

struct Subject {
    bytes: Vec<u8>,
    name: String,
    grows: bool,
}

fn subjects() -> Vec<Subject> {
    let is_multibyte = encode("中").is_some();
    let characters = characters().filter_map(|c| {
        let (text, name) = (format!("={c}"), format!("U+{:04X}", u32::from(c)));
        let grows = is_multibyte && grows_in_upper_case(&text);
        Some(Subject { bytes: encode(&text)?, name, grows })
    });
    let bytes = (0x80..=0xff).map(|byte| Subject {
        bytes: vec![b'=', byte],
        name: format!("byte {byte:x}"),
        grows: false,
    });
    characters.chain(bytes).collect()
}

#[test]
fn every_pattern_agrees_with_glibc_in_every_locale() {
    let mut differences = Vec::new();
    for locale in ["C"].into_iter().chain(LOCALES) {
        in_locale(locale, || {
            let mut subjects = subjects();
            subjects.retain(|subject| !is_lost_on_glibc(locale, &subject.bytes[1..]));
            for pattern in PATTERNS.split_whitespace() {
                for (is_gnu, ignores_case) in
                    [(false, false), (false, true), (true, false), (true, true)]
                {
                    let mode = Mode { is_gnu, ignores_case };
                    let found = difference(locale, pattern, mode, &subjects);
                    differences
                        .extend(found.map(|it| format!("{locale} {pattern} {mode:?}: {it}")));
                }
            }
        });
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}
