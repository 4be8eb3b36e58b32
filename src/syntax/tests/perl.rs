use super::*;

fn perl() -> Options<'static> {
    options(Notation::Perl)
}

#[test]
fn iterators() {
    check(
        perl(),
        &[
            ("a*?b+c??", "[a]{0,}? [b]{1,} [c]{0,1}?"),
            ("a{2}?b{2,}c{1,100000}", "[a]{2,2}? [b]{2,} [c]{1,100000}"),
            ("{1}a{,2}{x}{1", "'{1}a{,2}{x}{1'"),
            ("(?-g)a*b*?(?g)c*", "[a]{0,}? [b]{0,}? [c]{0,}"),
            ("(?:a|b)(?#c)+", "<'a'|'b'>{1,}"),
            ("a{3,2}", "BadBound@1"),
            ("a{99999999999}", "TooBig@1"),
            ("a{1,99999999999}", "TooBig@1"),
            ("a(?i)*", "BadRepetition@5"),
        ],
    );
}

#[test]
fn escapes() {
    check(
        perl(),
        &[
            (r"\x41B\x{00043}\040\0433\.", "'ABC #3.'"),
            (r"\A\Z\b\B", "TextStart TextEnd WordBoundary NotWordBoundary"),
            (r"\d\S", r"[0..9] [not \t\n\x0c\r ]"),
            (r"(a)|\10", r"<('a')|\1 '0'>"),
            (r"a\x4", "BadEscape@1"),
            (r"\x{}", "BadEscape@0"),
            (r"\x{100}", "BadEscape@0"),
            (r"(\1)", "BadBackReference@1"),
        ],
    );
    let beyond_ascii = [(r"\xe9\x{263a}", "'é☺'"), (r"\x{d800}", "BadEscape@0")];
    check(in_utf8(perl()), &beyond_ascii);
}

#[test]
fn classes() {
    check(
        perl(),
        &[
            (r"[]-a][\n-\x0D]", r"[]..a] [\n..\r]"),
            (r"[\d-t][t-\d][a\-c-]", "[-0..9t] [-0..9t] [-ac]"),
            (r"[^\D][^\S][^\W_]", r"[0..9] [\t\n\x0c\r ] [0..9A..Za..z]"),
            ("[a-c-e][[:]", "[-a..ce] [:[]"),
            ("(?i)[Y-b]", "[ABY..byz]"),
            ("[az-a]", "BadRange@2"),
            ("a[]", "UnmatchedBracket@1"),
        ],
    );
}

#[test]
fn perls_own_classes() {
    check(
        perl(),
        &[
            ("[[:digit:]x][^[:^xdigit:]][[:word:]]", "[0..9x] [0..9A..Fa..f] [0..9A..Z_a..z]"),
            ("[[:digit:]-a][a-[:digit:]][[:^ascii:]]", "[-0..9a] [-0..9a] []"),
            ("(?i)[[:lower:]][^[:^upper:]]", "[A..Za..z] [A..Za..z]"),
            (r"[\b][\101-\103][\1][\0101]", r"[\x08] [A..C] [\x01] [\x081]"),
            (r"\h\H[\h][^\H]", r"[\t ] [not \t ] [\t ] [\t ]"),
            (r"\R", "<[\\n..\\x0c]|'\r\n'|'\r' NotBefore(0)>"),
            ("a[b[:vowel:]]", "BadClass@3"),
            ("a[[:alpha:]", "UnmatchedBracket@1"),
            (r"[\400]", "BadEscape@1"),
            (r"[\8]", "BadEscape@1"),
            (r"[a\R]", "BadEscape@2"),
            (r"[\z]", "BadEscape@1"),
        ],
    );
}

#[test]
fn quotations() {
    check(
        perl(),
        &[
            (r"\Qa.(\E+\z", "'a.' [(]{1,} TextEnd"),
            (r"a\Q\E+\Q\\E\Q*", r"[a]{1,} '\*'"),
            (r"(?x)\Q #\E #", "' #'"),
            (r"[\Q^a-c]\E][\Qa\E-\Qc\E]", "[-]^ac] [a..c]"),
            (r"[^\Q]\E]", "[not ]]"),
            (r"\Q\E*", "BadRepetition@4"),
            (r"(\Q)", "UnmatchedParen@0"),
            (r"[\Q]", "UnmatchedBracket@0"),
            (r"a\E", "BadEscape@1"),
        ],
    );
    check(Options { delimiter: Some('/'), ..perl() }, &[(r"\Qa\/.\b/c", r"'a/.\b' until 8")]);
}

#[test]
fn named_groups_and_references() {
    check(
        perl(),
        &[
            (r"(?<a>x)(?P<_b1>y)\k<_b1>(?P=a)+", r"('x') ('y') \2 \1{1,}"),
            (r"(?<a>x)(y)\k{a}\g{a}\g2\g{1}0\g{-1}\g-2", r"('x') ('y') \1 \1 \2 \1 '0' \2 \1"),
            (r"(?:(x)(?:(?i)\g1))", r"('x') i\1"),
            ("(?<a>x)(?<a>y)", "BadPattern@7"),
            ("x(?<1a>x)", "BadPattern@1"),
            ("(?<>x)", "BadPattern@0"),
            ("(?<a-b>x)", "BadPattern@0"),
            ("x(?<a", "UnmatchedParen@1"),
            ("x(?<a>", "UnmatchedParen@1"),
            ("(?<a>x)(?P=a", "UnmatchedParen@7"),
            ("(?<a>x)(?P=b)", "BadBackReference@7"),
            (r"\k<a>(?<a>x)", "BadBackReference@0"),
            (r"(?<a>(?:(x\k<a>)))", "BadBackReference@10"),
            (r"(?<a>x)\k<a", "BadEscape@7"),
            (r"(x)\k", "BadEscape@3"),
            (r"(x)\g", "BadEscape@3"),
            (r"(x)\g{1", "BadEscape@3"),
            (r"(x)\g{0}", "BadBackReference@3"),
            (r"(x)\g{2}", "BadBackReference@3"),
            (r"(x)\g{-0}", "BadBackReference@3"),
            (r"(x)\g{-2}", "BadBackReference@3"),
            (r"(x)\g{99999999999}", "BadBackReference@3"),
            (&format!("(?<{}>)", "n".repeat(129)), "TooBig@0"),
        ],
    );
}

#[test]
fn any_number_of_groups_can_be_named_and_referred_to() {
    let pattern: String = (1..=50_000).map(|n| format!(r"(?<n{n}>)\k<n{n}>")).collect();
    let names = parse(pattern.as_bytes(), &perl()).unwrap().names.unwrap();
    assert_eq!((names.group(b"n49999"), names.name(777)), (Some(49_999), Some(c"n777")));
}

#[test]
fn modifiers_last_to_the_end_of_their_group() {
    check(
        perl(),
        &[
            ("(a(?i)b|c)d", "(<'a' i'B'|i'C'>) 'd'"),
            ("(?i:a)b", "i'A' 'b'"),
            (
                "^.$(?m-s)^.$",
                r"FirstLineStart [not ] LastLineEnd AfterBreak [not \n..\r] BeforeBreak",
            ),
            ("(?x) a # (\n + ? b{ 1, 2 } \\ [ #]", "[a]{1,}? [b]{1,2} ' ' [ #]"),
        ],
    );
    let flagged = Options { newline: true, ..ignoring_case(perl()) };
    check(flagged, &[("^a.[^b]", r"AfterBreak i'A' [not \n..\r] [not Bb]")]);
}

#[test]
fn what_only_perl_has_is_refused() {
    check(
        perl(),
        &[
            ("a(?=b)", "BadPattern@1"),
            ("(?<!b)", "BadPattern@0"),
            ("(?>b)", "BadPattern@0"),
            ("(?P>n)", "BadPattern@0"),
            ("(?i-m-s)", "BadPattern@0"),
            ("a*+", "BadRepetition@2"),
            ("a{2}+", "BadRepetition@4"),
            ("(*FAIL)", "BadRepetition@1"),
            (r"a\K", "BadEscape@1"),
            (r"\p{L}", "BadEscape@0"),
            ("a(?#b", "UnmatchedParen@1"),
        ],
    );
}

#[test]
fn modifier_r_completes_the_russian_alphabet() {
    let members = |pattern: &str| -> String {
        let tree = parse(pattern.as_bytes(), &in_utf8(perl())).unwrap().tree;
        let set = tree.sets.ids().next().unwrap();
        "аяёАЯЁє".chars().filter(|&c| tree.contains(set, c.into())).collect()
    };
    assert_eq!(members("[а-я]"), "аяё");
    assert_eq!(members("[А-Я]"), "АЯЁ");
    assert_eq!(members("[а-Я]"), "аяёАЯЁ");
    assert_eq!(members("(?i)[а-я]"), "аяёАЯЁ");
    assert_eq!(members("(?-r)[а-я]"), "ая");
    check(in_utf8(perl()), &[("(?-r)[а-Я]", "BadRange@6")]);
}
