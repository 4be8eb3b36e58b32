use super::*;

fn basic() -> Options<'static> {
    options(Notation::Posix { extended: false })
}

fn extended() -> Options<'static> {
    options(Notation::Posix { extended: true })
}

#[test]
fn extended_operators() {
    check(
        extended(),
        &[
            ("", "''"),
            ("ab|c*|", "<'ab'|[c]{0,}|''>"),
            ("ab+?", "'a' [b]{1,}{0,1}"),
            ("(a)(){2,3}", "('a') (''){2,3}"),
            ("a{,3}b{,}c{01}", "[a]{0,3} [b]{0,} [c]{1,1}"),
            ("a^$", "'a' LineStart LineEnd"),
            (r"\d\(\{)}", "'d({)}'"),
            (r"\w\S.", r"[0..9A..Z_a..z] [not \t..\r ] [not \x00]"),
            (r"\<\>\b\B", "WordStart WordEnd WordBoundary NotWordBoundary"),
            (r"\`\'", "TextStart TextEnd"),
            (r"((a)|b)\20", r"(<('a')|'b'>) \2 '0'"),
            (r"(a)(b|\1)", r"('a') (<'b'|\1>)"),
        ],
    );
}

#[test]
fn errors_point_at_their_cause() {
    check(
        extended(),
        &[
            ("a|*", "BadRepetition@2"),
            ("a^*", "BadRepetition@2"),
            ("{1}", "BadRepetition@0"),
            ("ab{1", "UnmatchedBrace@2"),
            ("ab{1,x}", "BadBound@2"),
            ("a{40000,1}", "BadBound@1"),
            ("a{32768}", "TooBig@1"),
            ("a{99999999999999999999,}", "TooBig@1"),
            ("a(b(c)", "UnmatchedParen@1"),
            (r"ab\", "BadEscape@2"),
            (r"(a\1)", "BadBackReference@2"),
            (r"(a)|b\1", "BadBackReference@5"),
            ("a[^", "BadPattern@1"),
            ("a[b-", "UnmatchedBracket@1"),
            ("a[b[:alpha]", "UnmatchedBracket@1"),
            ("[abz-a]", "BadRange@3"),
            ("[a-c-e]", "BadRange@4"),
            ("[a-[=z=]]", "BadRange@1"),
            ("[x[:word:]]", "BadClass@2"),
            ("[x[.ab.]]", "BadCollatingElement@2"),
            ("é(", "UnmatchedParen@2"),
        ],
    );
    assert_eq!(parse(b"(a)(b(*", &extended()).unwrap_err().groups_opened, 3);
}

#[test]
fn basic_operators_depend_on_their_place() {
    check(
        basic(),
        &[
            ("*a+?|{}()", "'*a+?|{}()'"),
            (r"^*\(^*$\)", "LineStart '*' (LineStart '*' LineEnd)"),
            ("^^$$", "LineStart '^$' LineEnd"),
            (r"a$\|^b\+", "<'a' LineEnd|LineStart [b]{1,}>"),
            (r"a\{1,2\}\?", "[a]{1,2}{0,1}"),
            ("a**", "BadRepetition@2"),
            (r"\{1\}", "BadRepetition@0"),
            (r"a\{x", "UnmatchedBrace@1"),
            (r"a\)", "UnmatchedCloseParen@1"),
        ],
    );
}

#[test]
fn brackets() {
    check(
        extended(),
        &[
            ("[]a-c-]", "[-]a..c]"),
            ("[^]a]", "[not ]a]"),
            (r"[--/\]", r"[-../\]"),
            ("[[:digit:][=a=][.].]]", "[0..9]a]"),
            ("[[.-.]-[.0.]]", "[-..0]"),
        ],
    );
    let by_lines = Options { newline: true, ..extended() };
    check(by_lines, &[(".[^a]", r"[not \x00\n] [not \na]"), (r"\S", r"[not \t..\r ]")]);
}

#[test]
fn what_glibc_refuses_and_the_manual_allows() {
    check(
        extended(),
        &[
            ("{a{x}{}{", "'{a{x}{}{'"),
            ("[[:<:]]a[[:>:]]", "WordStart 'a' WordEnd"),
            ("[a[:<:]]", "BadClass@2"),
            ("[[.NUL.][.tab.][.US.][.space.][=nine=]]", r"[\x00\t\x1f 9]"),
            ("[[.commercial-at.][.low-line.][.grave-accent.][.DEL.]]", r"[@_`\x7f]"),
            ("[[.SPACE.]]", "BadCollatingElement@1"),
        ],
    );
    check(options(Notation::Gnu(SyntaxBits::POSIX_EXTENDED)), &[("a{x", "UnmatchedBrace@1")]);
}

#[test]
fn case_is_ignored_through_the_upper_case() {
    check(
        ignoring_case(extended()),
        &[
            (r"(a\b)\a\1", r"(i'A' WordBoundary) i'A' i\1"),
            ("[^a]", "[not Aa]"),
            ("[[:lower:]]", "[A..Za..z]"),
            ("[A-z]", "[A..Za..z]"),
            ("[a-Z]", "[A..Za..z]"),
            ("[_-b]", "[AB_..b]"),
            ("[z-a]", "BadRange@1"),
            ("[[.space.]]", "[ ]"),
        ],
    );
}

#[test]
fn syntax_bits() {
    let with = |bits| options(Notation::Gnu(bits));
    let (basic, extended) = (SyntaxBits::POSIX_BASIC, SyntaxBits::POSIX_EXTENDED);
    check(with(SyntaxBits::empty()), &[(r"a+\{1\}[z-a][[:b:]]", "[a]{1,} '{1}' [] [:[b] ']'")]);
    check(with(basic | SyntaxBits::NEWLINE_ALT), &[("a$\n^b", "<'a' LineEnd|LineStart 'b'>")]);
    check(with(basic | SyntaxBits::LIMITED_OPS), &[(r"a\+\|", "'a+|'")]);
    check(with(basic | SyntaxBits::NO_GNU_OPS | SyntaxBits::NO_BK_REFS), &[(r"\w\1", "'w1'")]);
    check(with(basic | SyntaxBits::BACKSLASH_ESCAPE_IN_LISTS), &[(r"[a\]\-n]", "[-]an]")]);
    check(
        with(extended | SyntaxBits::INVALID_INTERVAL_ORD),
        &[("a{1,x}", "'a{1,x}'"), ("a{}", "BadBound@1"), ("a{1,2,3}", "BadBound@1")],
    );
    check(
        with(extended - SyntaxBits::CONTEXT_INVALID_OPS),
        &[("*a", "'a'"), ("{1}a", "'1}a'"), ("(*)", "UnmatchedParen@0")],
    );
}

#[test]
fn a_byte_map_spares_escapes_and_names() {
    let table = std::array::from_fn(|byte| (byte as u8).to_ascii_uppercase());
    check(
        Options { translate: Some(&table), ..options(Notation::Gnu(SyntaxBits::POSIX_BASIC)) },
        &[(r"a[b-d]\w", "'A' [B..D] [0..9A..Z_]"), ("[[:lower:][.space.]]", "[ A..Z]")],
    );
}

#[test]
fn ranges_of_stray_bytes_compile_without_collation() {
    let tree = parse(b"[\xc0-\xff]", &in_utf8(extended())).unwrap().tree;
    let set = tree.sets.ids().next().unwrap();
    assert!(tree.contains(set, 'é'.into()) && !tree.contains(set, 'ā'.into()));
}
