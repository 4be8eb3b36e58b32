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
            ("(?P<n>b)", "BadPattern@0"),
            ("(?i-m-s)", "BadPattern@0"),
            ("a*+", "BadRepetition@2"),
            ("a{2}+", "BadRepetition@4"),
            ("(*FAIL)", "BadRepetition@1"),
            (r"a\z", "BadEscape@1"),
            (r"\p{L}", "BadEscape@0"),
            (r"[\b]", "BadEscape@1"),
            ("[[:alpha:]]", "BadClass@1"),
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
