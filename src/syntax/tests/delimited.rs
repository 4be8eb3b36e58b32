use super::*;

fn up_to(delimiter: char, notation: Notation) -> Options<'static> {
    Options { delimiter: Some(delimiter), ..in_utf8(options(notation)) }
}

#[test]
fn the_delimiter_ends_the_pattern_unless_it_is_escaped() {
    for notation in NOTATIONS.into_iter().filter(|&notation| notation != Notation::Literal) {
        check(up_to('/', notation), &[(r"a\/b/(", "'a/b' until 4"), (r"a\\/", r"'a\' until 3")]);
        check(up_to('§', notation), &[(r"a\§§", "'a§' until 4"), ("ab", "'ab'")]);
        for operator in ['|', '(', '{', '1', 'w', '*', '^'] {
            let (pattern, tree) = (format!(r"a\{operator}{operator}"), format!("'a{operator}'"));
            check(up_to(operator, notation), &[(&pattern, &format!("{tree} until 3"))]);
        }
    }
    check(up_to('/', Notation::Literal), &[(r"a\/b", r"'a\' until 2")]);
}

#[test]
fn the_delimiter_is_the_end_for_anchors_groups_and_bounds() {
    let table = [
        ("a$/b", "'a' LineEnd until 2"),
        (r"\(a/\)", "UnmatchedParen@0"),
        (r"a\{1/\}", "UnmatchedBrace@1"),
    ];
    check(up_to('/', Notation::Ed), &table);
    check(up_to('/', Notation::Posix { extended: false }), &table);
    check(up_to('/', Notation::Spencer { extended: false }), &table);
}

#[test]
fn in_brackets_it_must_be_escaped_only_where_it_can_be() {
    for notation in [Notation::Ed, Notation::Posix { extended: true }] {
        check(up_to('/', notation), &[("[/]/", "[/] until 3")]);
    }
    for notation in [Notation::Inferno, Notation::Perl] {
        check(up_to('/', notation), &[(r"[\/]/", "[/] until 4"), ("[/]/", "UnmatchedBracket@0")]);
    }
}

#[test]
fn the_empty_pattern_stands_for_the_previous_one() {
    for notation in [Notation::Ed, Notation::Inferno, Notation::Perl] {
        let after = |previous| Options { previous: Some(previous), ..up_to('/', notation) };
        check(after(br"a\/"), &[("/x", "'a/' until 0"), ("", "'a/'"), ("b/", "'b' until 1")]);
        check(after(b"a/b"), &[("/", "'a/b' until 0")]);
        check(after(b"[a"), &[("/", "UnmatchedBracket")]);
    }
    check(up_to('/', Notation::Ed), &[("/", "Empty@0")]);
}

#[test]
fn a_delimiter_must_be_a_character_of_the_locale() {
    check(Options { delimiter: Some('☺'), ..options(Notation::Ed) }, &[("a", "BadPattern")]);
}
