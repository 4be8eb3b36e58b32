use super::*;

#[test]
fn spencer_extended() {
    let spencer = options(Notation::Spencer { extended: true });
    check(
        spencer,
        &[
            ("()a)$*", "('') 'a)' LineEnd{0,}"),
            (r"(a)\1\w\<.", "('a') '1w<' [not ]"),
            ("a{,2}b{255}", "'a{,2}' [b]{255,255}"),
            ("[]-a][[.-.]-/]", "[]..a] [-../]"),
            ("", "Empty@0"),
            ("a||b", "Empty@2"),
            ("(a|)", "Empty@3"),
            ("a|", "Empty@2"),
            ("a(", "UnmatchedParen@1"),
            ("a*?", "BadRepetition@2"),
            ("^*", "BadRepetition@1"),
            ("a{256}", "BadBound@1"),
            ("a{1,256}", "BadBound@1"),
            ("a{1x", "UnmatchedBrace@1"),
            ("[", "UnmatchedBracket@0"),
            ("[--/]", "BadRange@1"),
        ],
    );
    check(ignoring_case(spencer), &[("[Y-b]", "[ABY..byz]"), ("[a-Z]", "BadRange@1")]);
    check(Options { newline: true, ..spencer }, &[(".[^a]", r"[not \n] [not \na]")]);
}

#[test]
fn spencer_basic() {
    check(
        options(Notation::Spencer { extended: false }),
        &[
            (r"a\|b\+|+?{}\}", "'a|b+|+?{}}'"),
            (r"^*\(^*$\)$a^$", "LineStart '*' (LineStart '*' LineEnd) '$a^' LineEnd"),
            (r"\(a\)\1*", r"('a') \1{0,}"),
            ("**", "[*]{0,}"),
            ("", "Empty@0"),
            (r"a\{,2\}", "BadBound@1"),
            (r"a*\{1\}", "BadRepetition@2"),
            (r"\(a\1\)", "BadBackReference@3"),
        ],
    );
}

#[test]
fn literal() {
    check(options(Notation::Literal), &[(r"^a*[\", r"'^a*[\'"), ("", "''")]);
    check(ignoring_case(in_utf8(options(Notation::Literal))), &[("é.", "i'É.'")]);
}

#[test]
fn inferno() {
    check(
        options(Notation::Inferno),
        &[
            (r"a{2}\1\n", "'a{2}1n'"),
            ("^*a*+?", "LineStart{0,} [a]{0,}{1,}{0,1}"),
            (".[^a]", r"[not \n] [not \na]"),
            (r"[\^\]\-a-c^[\\]", r"[-[..^a..c]"),
            ("", "Empty@0"),
            ("(a|)", "Empty@3"),
            ("()", "Empty@1"),
            (")", "UnmatchedCloseParen@0"),
            ("(+)", "BadRepetition@1"),
            ("a]", "UnmatchedBracket@1"),
            ("[]a]", "UnmatchedBracket@0"),
            ("[ab", "UnmatchedBracket@0"),
            ("[a-]", "BadRange@1"),
            ("[-a]", "BadRange@1"),
            ("[b-a]", "BadRange@1"),
        ],
    );
    assert!(parse(b"a", &options(Notation::Inferno)).unwrap().tree.locale.is_multibyte());
}

#[test]
fn ed() {
    check(
        options(Notation::Ed),
        &[
            (r"^^\(^.*$\)\1$$", r"LineStart '^' ('^' [not \n]{0,} '$') \1 '$' LineEnd"),
            (r"\*\{2,\}+\|", "[*]{2,} '+|'"),
            (r"[]\a-c-][^-]", r"[-\]a..c] [not \n-]"),
            ("[[:a:]]", "[:[a] ']'"),
            ("", "Empty@0"),
            ("*a", "BadRepetition@0"),
            ("a**", "BadRepetition@2"),
            (r"\(a\)*", "BadRepetition@5"),
            (r"\(a\)\1\{2\}", "BadRepetition@7"),
            (r"a\{256\}", "BadBound@1"),
            (r"\(a\)\0", "BadBackReference@5"),
            ("[a-c-e]", "BadRange@4"),
            ("a[]", "UnmatchedBracket@1"),
        ],
    );
}
