//! The public Rust API, at the edges that its documented examples leave out.

#[path = "../support/mod.rs"]
mod support;

use rposix::{Encoding, ErrorKind, Regex, RegexBuilder, Search, Syntax};
use std::ops::Range;
use support::{ThreadLocale, has_locale};

fn find<'t>(regex: &Regex, subject: impl Into<Search<'t>>) -> Option<Range<usize>> {
    regex.find(subject).unwrap().map(|found| found.range())
}

/// The start and end of each match. Both iterators must agree.
fn all<'t>(regex: &Regex, subject: impl Into<Search<'t>>) -> Vec<(usize, usize)> {
    let search = subject.into();
    let found: Vec<_> = regex.find_iter(search).map(Result::unwrap).collect();
    assert!(
        regex.captures_iter(search).map(|groups| groups.unwrap().whole()).eq(found.iter().copied())
    );
    found.iter().map(|found| (found.start(), found.end())).collect()
}

#[test]
fn each_syntax_is_its_own() {
    let cases = [
        (Syntax::Extended, r"\w{2}", 0..2),
        (Syntax::Basic, r"\w{2}", 3..7),
        (Syntax::SpencerExtended, r"\w{2}", 2..4),
        (Syntax::SpencerBasic, r"\w\{2\}", 2..4),
        (Syntax::Literal, "{2}", 4..7),
        (Syntax::Inferno, "w+{2}", 2..7),
        (Syntax::Ed, "^x", 8..9),
        (Syntax::Perl, r"\w+?\{", 0..5),
    ];
    for (syntax, pattern, expected) in cases {
        let regex = RegexBuilder::new().syntax(syntax).build(pattern).unwrap();
        assert_eq!(find(&regex, "abww{2}\nx"), Some(expected), "{syntax:?}");
    }
}

#[test]
fn a_search_sees_the_text_before_its_start() {
    let mut builder = RegexBuilder::new();
    let plain = builder.build("^a|b$").unwrap();
    let lines = builder.newline(true).build("^a|b$").unwrap();
    let search = Search::new("a\nab");
    assert_eq!(find(&plain, search.start(1)), Some(3..4));
    assert_eq!(find(&plain, search.not_bol(true)), Some(3..4));
    assert_eq!(find(&plain, search.not_bol(true).not_eol(true)), None);
    assert_eq!(find(&lines, search.not_bol(true)), Some(2..3));
    assert_eq!(all(&lines, search.not_eol(true)), [(0, 1), (2, 3)]);
}

#[test]
fn a_start_may_be_anywhere() {
    let empty = Regex::new("x*").unwrap();
    let starts = [0, 1, 2, 3, usize::MAX].map(|start| find(&empty, Search::new("é").start(start)));
    assert_eq!(starts, [Some(0..0), Some(2..2), Some(2..2), None, None]);
}

#[test]
fn empty_matches_advance_by_a_character() {
    let mut builder = RegexBuilder::new();
    let text = b"\xc3\xa9\xffaa\0";
    assert_eq!(all(&builder.build("a*").unwrap(), text), [(0, 0), (2, 2), (3, 5), (6, 6)]);
    let bytes = builder.encoding(Encoding::Bytes).build("a*").unwrap();
    assert_eq!(all(&bytes, text), [(0, 0), (1, 1), (2, 2), (3, 5), (6, 6)]);
    assert_eq!(all(&bytes, ""), [(0, 0)]);
    assert_eq!(all(&bytes, "a"), [(0, 1)]);
}

#[test]
fn a_pattern_keeps_the_locale_of_its_compilation() {
    if !has_locale("zh_TW.BIG5") {
        return;
    }
    let [empty, letter] = {
        let _locale = ThreadLocale::enter("zh_TW.BIG5");
        ["x*", "A"]
            .map(|pattern| RegexBuilder::new().encoding(Encoding::Locale).build(pattern).unwrap())
    };
    // One character whose second byte is "A", then a real "A".
    assert_eq!(all(&empty, b"\xa4AA"), [(0, 0), (2, 2), (3, 3)]);
    assert_eq!(all(&letter, b"\xa4AA"), [(2, 3)]);
}

#[test]
fn captures_hold_any_number_of_groups() {
    let regex = Regex::new("(a)(b)?".repeat(20)).unwrap();
    let text = "a".repeat(20);
    let groups = regex.captures(&text).unwrap().unwrap();
    assert_eq!((regex.group_count(), groups.iter().len()), (40, 41));
    assert_eq!(groups.get(39).unwrap().range(), 19..20);
    assert_eq!([40, 41, usize::MAX].map(|group| groups.get(group)), [None; 3]);
}

#[test]
fn a_delimited_pattern_reports_its_end() {
    let mut builder = RegexBuilder::new();
    builder.syntax(Syntax::Ed);
    for (text, delimiter, end) in
        [("a/b/", '/', 1), ("a", '/', 1), ("[/]*a/", '/', 5), ("a§", '§', 1)]
    {
        let (regex, found) = builder.build_delimited(text, delimiter).unwrap();
        assert_eq!((find(&regex, "ba"), found), (Some(1..2), end), "{text}");
    }
    assert_eq!(builder.build_delimited("/p", '/').unwrap_err().kind(), ErrorKind::Empty);
    let (regex, end) = builder.previous(Some(b"a")).build_delimited("/p", '/').unwrap();
    assert_eq!((find(&regex, "ba"), end), (Some(1..2), 0));
}

#[test]
fn an_error_has_a_kind_and_a_place() {
    let error = "ab[c".parse::<Regex>().unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::UnmatchedBracket, Some(2)));
}

#[test]
fn the_work_budget_ends_a_search_and_an_iteration() {
    let pattern = r"(a*)(a*)(a*)b\3\2\1$";
    let text = format!("{}b{}", "a".repeat(400), "a".repeat(401));
    let regex = RegexBuilder::new().work_budget(0).build(pattern).unwrap();
    assert_eq!(regex.is_match(&text).unwrap_err().kind(), ErrorKind::Exhausted);
    assert_eq!(regex.find_iter(&text).map(|found| found.is_err()).collect::<Vec<_>>(), [true]);
    assert_eq!(find(&regex, "aba"), Some(0..3));
}

#[test]
fn threads_share_a_pattern_with_a_tiny_cache() {
    let regex = RegexBuilder::new().cache_budget(0).build("([a-z]+)=([0-9]+)").unwrap();
    let text = "key=12 ".repeat(500);
    let expected: Vec<_> = (0..500).map(|index| (7 * index, 7 * index + 6)).collect();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(all(&regex, &text), expected));
        }
    });
}
