use super::*;

fn enhanced(extended: bool) -> Options<'static> {
    Options { enhanced: true, ..options(Notation::Posix { extended }) }
}

#[test]
fn escapes() {
    for options in [enhanced(false), enhanced(true)] {
        check(
            options,
            &[
                (r"\d\D[\d]", r"[0..9] [not 0..9] [\d]"),
                (r"\a\e\f\n\r\t", "'\x07\x1b\x0c\n\r\t'"),
                (r"\x414\x9z\xz\x{00042}", "'A4\tz\0zB'"),
                (r"\Q[a.\E*\E\Q^\", r"'[a' [.]{0,} 'E^\'"),
                (r"a\Q\E*\Q", "[a]{0,}"),
                (r"a\x{41", "UnmatchedBrace@1"),
                (r"a\x{4g}", "UnmatchedBrace@1"),
                (r"a\x{}", "BadEscape@1"),
                (r"a\x{100}", "BadEscape@1"),
            ],
        );
    }
    check(in_utf8(enhanced(true)), &[(r"\xe9\x{263a}", "'é☺'"), (r"\x{d800}", "BadEscape@0")]);
    check(options(Notation::Posix { extended: true }), &[(r"\d\t\x41\Qa\E", "'dtx41QaE'")]);
}

#[test]
fn the_modifier() {
    check(
        enhanced(true),
        &[
            ("a*?b+?c??d{2,}?e*", "[a]{0,}? [b]{1,}? [c]{0,1}? [d]{2,}? [e]{0,}"),
            ("a{2}?", "[a]{2,2}"),
            ("a*??", "[a]{0,}?{0,1}"),
            ("a(?#b)*(?#c)?", "[a]{0,}?"),
            ("*?", "BadRepetition@0"),
        ],
    );
    let minimal = Options { minimal: true, ..options(Notation::Posix { extended: true }) };
    check(minimal, &[(r"a*b*?\d", "[a]{0,}? [b]{0,} 'd'"), ("(?:a)", "BadRepetition@1")]);
    check(enhanced(false), &[("a*?(?:b)", "[a]{0,} '?(?:b)'"), (r"a*\?", "[a]{0,}{0,1}")]);
}

#[test]
fn options_last_to_the_end_of_their_group() {
    check(
        enhanced(true),
        &[
            ("(a(?i)b|c)d", "(<'a' i'B'|i'C'>) 'd'"),
            (r"(?i:(a)[b]\1)c", r"(i'A') [Bb] i\1 'c'"),
            ("(?Ui)a+(?-U)b+(?U-i:c+?)", "[Aa]{1,}? [Bb]{1,} [c]{1,}"),
            (r"(?n:^.[^a]\D$)", r"LineStart [not \x00\n] [not \na] [not \n0..9] LineEnd"),
            ("(?n:)^.$", r"'' FirstLineStart [not \x00] LastLineEnd"),
            ("(?i#ignored)a", "'a'"),
            (r"(?:(a)|\1)", "BadBackReference@7"),
            ("a(?i)*", "BadRepetition@5"),
            ("a(?", "UnmatchedParen@1"),
            ("a(?i", "UnmatchedParen@1"),
            ("a(?:b", "UnmatchedParen@1"),
            ("a(?#b", "UnmatchedParen@1"),
            ("a*(?#b", "UnmatchedParen@2"),
            ("a(?x)", "BadPattern@1"),
            ("a(?=b)", "BadPattern@1"),
            ("(?-i-n)", "BadPattern@0"),
        ],
    );
    let flagged = Options { newline: true, minimal: true, ..ignoring_case(enhanced(true)) };
    check(flagged, &[("^a*(?-inU)a*$", "LineStart [Aa]{0,}? [a]{0,} LastLineEnd")]);
}
