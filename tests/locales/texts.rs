//! Searches in random text that mixes characters, their lone bytes and invalid bytes, beside glibc.

use crate::setup::{LOCALES, encode, grows_in_upper_case, in_locale, is_lost_on_glibc};
use crate::support::library::{glibc, rposix};
use crate::support::rng::Rng;
use libc::{REG_EXTENDED, REG_ICASE};

const PATTERNS: &str = r"
    A [A-Z]+ \\ ] [0-9] a.*A [^a]+ \w+ \W \<\w \w\> \bA .$ ^.. 中+ 功 é|中a [é中功]+ (\w)\1 я+ Σ
    .*a.+ (.)\1\1 \w[0-9]_";

/// In BIG5 功 ends in a backslash, 也 in a bracket and 乙 in A; in GB18030 Ā holds digits.
const CHARACTERS: &str = "aaAA0\\] _éÉяЯσΣ中中功也乙Āあ";

#[test]
fn every_search_agrees_with_glibc_in_every_locale() {
    for locale in LOCALES {
        in_locale(locale, || {
            let fair = CHARACTERS.chars().map(String::from).filter(|c| !grows_in_upper_case(c));
            let mut pieces: Vec<_> = fair.filter_map(|c| encode(&c)).collect();
            pieces.extend([0x80, 0xa4, 0xc3, 0xff].map(|byte| vec![byte]));
            let pieces: Vec<_> = pieces.iter().filter(|it| !is_lost_on_glibc(locale, it)).collect();
            let mut rng = Rng::new(6);
            for (name, pattern) in
                PATTERNS.split_whitespace().filter_map(|it| Some((it, encode(it)?)))
            {
                for cflags in [REG_EXTENDED, REG_EXTENDED | REG_ICASE] {
                    let both = [rposix(), glibc()].map(|it| it.regcomp(&pattern, cflags).unwrap());
                    // Enough for the pattern to get its plan about halfway.
                    for _ in 0..600 {
                        let text = rng.text(&pieces, 12);
                        let start = if rng.one_in(2) { 0 } else { rng.below(text.len() + 1) };
                        let spans = rng.below(2);
                        let [ours, theirs] =
                            both.each_ref().map(|it| it.regexec_from(&text, start, spans, 0));
                        let text = text.escape_ascii();
                        assert_eq!(ours, theirs, "{locale} {name} {cflags} on {text} from {start}");
                    }
                }
            }
        });
    }
}
