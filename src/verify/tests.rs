use super::check::{Engines, check_random};
use super::generate::{Case, Dice, seeds};
use crate::engine::backtrack::{Outcome, Program, Search};
use crate::engine::budget::Budget;
use crate::engine::input::{Input, Lines};
use crate::engine::threaded::{Starts, ThreadedCode};
use crate::locale::Locale;
use crate::prefilter::{Frequencies, Prefilter};
use crate::syntax::Notation;
use crate::tree::{Kind, Preference, Tree};
use crate::vector::{Isa, with_lanes};

const NOTATIONS: [Notation; 2] = [Notation::Posix { extended: true }, Notation::Perl];

#[test]
fn engines_agree_with_the_oracle_on_random_patterns() {
    let checked: usize = seeds().map(|seed| check_random(&mut Dice::Seeded(seed))).sum();
    assert!(checked > 5 * seeds().count(), "only {checked} questions were answered");
}

/// Whether `tree` has a list of four or more words, of which one starts with another.
fn has_nested_words(tree: &Tree) -> bool {
    tree.nodes.iter().any(|node| {
        let Kind::Alternate(first) = node.kind else { return false };
        let word =
            |id| if let Kind::Literal(it) = tree[id].kind { Some(tree.bytes(it)) } else { None };
        let words = tree.siblings(first).map(word).collect::<Option<Vec<_>>>().unwrap_or_default();
        words.len() >= 4
            && words.iter().any(|long| words.iter().any(|it| it != long && long.starts_with(it)))
    })
}

#[test]
fn the_generator_reaches_what_engines_treat_specially() {
    let trees: Vec<_> =
        (0..2000).filter_map(|seed| Case::random(&mut Dice::Seeded(seed)).tree()).collect();
    for order in [Preference::Longest, Preference::First] {
        let count = |test: fn(&Tree) -> bool| {
            trees.iter().filter(|tree| tree.preference == order && test(tree)).count()
        };
        let counts = [
            count(|tree| tree.group_count > 15),
            count(has_nested_words),
            count(|tree| tree[tree.root()].has_minimal),
            count(|tree| tree.referenced != 0),
        ];
        assert!(counts.iter().all(|&count| count >= 10), "{order:?}: {counts:?}");
    }
}

/// Every pattern made of exactly `size` atoms and operators.
fn patterns(size: usize) -> Vec<String> {
    if size == 1 {
        return ["a", "b", "()", "$"].map(String::from).to_vec();
    }
    let mut all = Vec::new();
    for inner in patterns(size - 1) {
        all.extend(["*", "+", "?", "{2}"].map(|repeat| format!("({inner}){repeat}")));
    }
    for left_size in 1..size - 1 {
        for left in patterns(left_size) {
            for right in patterns(size - 1 - left_size) {
                all.extend([format!("{left}{right}"), format!("({left}|{right})")]);
            }
        }
    }
    all
}

#[test]
fn engines_agree_with_the_oracle_on_all_small_patterns() {
    let letter = |bits: u32, index: u32| b"ab"[(bits >> index & 1) as usize];
    let subjects: Vec<Vec<u8>> = (1..16_u32)
        .map(|bits| (0..bits.ilog2()).map(|index| letter(bits, index)).collect())
        .collect();
    for pattern in (1..=4).flat_map(patterns) {
        for notation in NOTATIONS {
            let case = Case::new(pattern.as_bytes(), notation);
            let mut engines = Engines::new(&case).unwrap();
            for subject in &subjects {
                assert!(engines.check(&Input::new(subject, 0, Lines::default())));
            }
        }
    }
}

/// Compares every engine with the oracle, in UTF-8 and in bytes, for a pattern in the first of the notations.
fn check_all(pattern: &str, subjects: &[impl AsRef<[u8]>]) {
    for locale in [Locale::utf8(), Locale::bytes()] {
        let mut case = Case::new(pattern.as_bytes(), NOTATIONS[0]);
        case.options.locale = locale.unwrap();
        let mut engines = Engines::new(&case).expect(pattern);
        for subject in subjects {
            assert!(engines.check(&Input::new(subject.as_ref(), 0, Lines::default())));
        }
    }
}

/// Random patterns seldom have references at a fixed distance, which the prefilter makes use of.
#[test]
fn engines_agree_with_the_oracle_on_short_chains_of_references() {
    let pieces = ["(.)", "(..)", ".?", "b", r"\1", r"\2+"];
    let subjects = ["cabba", "cbaab", "ababba", "abbbcbc", "aébbéé", "éaéab", "cabbab"];
    for index in 0..pieces.len().pow(4) {
        let pattern =
            [0, 1, 2, 3].map(|place| pieces[index / pieces.len().pow(place) % pieces.len()]);
        let case = Case::new(pattern.concat().as_bytes(), NOTATIONS[0]);
        let Some(mut engines) =
            case.pattern.contains(&b'\\').then(|| Engines::new(&case)).flatten()
        else {
            continue;
        };
        for subject in subjects {
            assert!(engines.check(&Input::new(subject.as_bytes(), 0, Lines::default())));
        }
    }
}

/// Random patterns seldom have a loop that is one run with a few pieces around it.
#[test]
fn engines_agree_with_the_oracle_on_loops_that_one_iteration_might_cover() {
    let (runs, others) =
        ([".*", "(a+)", "[^b]*", "[aé]{2,}"], ["", "a", "(b)", "é?", "[^a]", "(.)+"]);
    let bodies = runs.iter().flat_map(|run| others.map(|it| [[run, it], [it, run]]));
    for body in bodies.flatten().map(|pieces| pieces.concat()) {
        for rest in ["*", "+(a*)", "{1,2}b", "{2,}", r"*\1"] {
            let subjects = ["", "b", "aaab", "abab", "baabaa", "aéaaé", "aaяaaя"];
            check_all(&format!("({body}){rest}"), &subjects);
        }
    }
}

/// Threaded code spares a run its second look if the endings differ little in length.
#[test]
fn engines_agree_with_the_oracle_on_a_run_before_short_endings() {
    let endings = ["", "a", "b", "ab", "ba", "abb", "[ab]", ".", "é", "b?a", "b$"];
    let subjects = ["ab", "aab", "abb", "abab", "aabba", "babbb", "abé", "aéab", "abbéa"];
    for (left, right) in endings.iter().flat_map(|left| endings.map(|right| (left, right))) {
        for run in ["(a*)", "([ab]+)", "(.*)"] {
            check_all(&format!("{run}({left}|{right})"), &subjects);
        }
    }
}

/// Threaded code drops a branch if the text of an earlier one rules it out, which it compares as ASCII.
#[test]
fn engines_agree_with_the_oracle_on_branches_that_start_alike() {
    let branches = ["aab", "aabb", "aaa", "aa[ab]b", "aaé", "aaéb", "aa.b", "aa.bb", "aa[^b]"];
    let subjects = ["aab", "aabb", "aaab", "aabbb", "aaé", "aaéb", "aaébb"];
    for (left, right) in branches.iter().flat_map(|left| branches.map(|right| (left, right))) {
        check_all(&format!("({left}|{right})(b?)"), &subjects);
    }
}

/// Threaded code shares a long literal out among several steps.
#[test]
fn engines_agree_with_the_memo_on_each_byte_of_long_literals() {
    for len in [31, 32, 33, 63, 65, 128, 129] {
        let literal: String = ('a'..='w').cycle().take(len).collect();
        let changed = |at: usize| format!("7{}x{}8", &literal[..at], &literal[at + 1..]);
        let mut subjects: Vec<String> = (0..len).map(changed).collect();
        subjects.extend([format!("7{literal}8"), format!("7{literal}"), format!("7a7{literal}88")]);
        for pattern in [format!("([0-9])({literal})(8+)"), format!("^7+({literal}|a)8?")] {
            let case = Case::new(pattern.as_bytes(), NOTATIONS[0]);
            let mut engines = Engines::new(&case).unwrap();
            for subject in &subjects {
                assert!(engines.cross_check(&Input::new(subject.as_bytes(), 0, Lines::default())));
            }
        }
    }
}

/// The prefilter compares the first two characters of a candidate, whatever their length.
#[test]
fn engines_agree_with_the_oracle_on_doubled_characters() {
    let units: [&[u8]; 7] =
        [b"a", "я".as_bytes(), "ю".as_bytes(), "€".as_bytes(), "😀".as_bytes(), b"\xd1", b"\xe2"];
    let subject =
        |index: usize| [index % 7, index / 7 % 7, index / 49].map(|it| units[it]).concat();
    let subjects: Vec<Vec<u8>> = (0..343).map(subject).collect();
    for pattern in [r"(.)\1", r"([^a])\1+", r"(.)\1(.)"] {
        check_all(pattern, &subjects);
    }
}

#[test]
fn a_window_that_cuts_a_character_short_shows_no_match() {
    let case = Case::new(r"x*\b".as_bytes(), NOTATIONS[0]);
    let mut engines = Engines::new(&case).unwrap();
    for len in 1..20 {
        let subject = "\u{2028}".repeat(len);
        assert!(engines.check(&Input::new(subject.as_bytes(), 0, Lines::default())));
    }
}

/// Random patterns seldom refer to a repeated group that can be empty.
#[test]
fn engines_agree_with_the_oracle_on_empty_iterations_for_references() {
    let loops = ["(a*)*", "(a?){1,3}", "(a|b*)+", "((a*)*b?)*", "a*(a?b?){2,}", "(a*)*(b*)+"];
    let rests = [r"\1", r"a*\1", r"\1b?", r".\1$", r"\2", r"\1\2", r"a*\1(b*)*\2"];
    for pattern in loops.iter().flat_map(|head| rests.map(|rest| [head, rest].concat())) {
        let case = Case::new(pattern.as_bytes(), NOTATIONS[0]);
        let Some(mut engines) = Engines::new(&case) else { continue };
        for subject in ["", "a", "aa", "ab", "aab", "abb", "abab", "aabb", "aaba"] {
            assert!(engines.check(&Input::new(subject.as_bytes(), 0, Lines::default())));
        }
    }
}

/// The backtracker skips the ends of runs that a reference rules out, or that it has tried. Random
/// patterns seldom have enough runs around a reference for that.
#[test]
fn engines_agree_with_the_memo_on_runs_around_references() {
    let groups = [
        "(a*)",
        "(.+)",
        "(.*)",
        r"(\w+)",
        "([^;]{2,})",
        "(a*b*)",
        "(.*;)",
        "(a|.*b)",
        "((.)a*)",
        "(;.*)?",
        "(.{1,4})",
        "(a+;)*",
        "(.+?)",
    ];
    let others = [
        ".*",
        ".*",
        ".+",
        "[ab]*",
        "[^;]*",
        ".{0,5}",
        ".{3,}",
        ";",
        ";",
        "a",
        "é",
        r"\b",
        "$",
        "(a|ab)",
        "(.*;)?",
        "(;|$)",
        "(.*;)*",
        "([^;]*;)*",
        ".*?",
        "(;|.*)",
    ];
    let references = [r"\1", r"\1", r"\1", r"\2", r"\1+", r"\1?", r"(\1|b)", r"(;\1)+", r"\1{2}"];
    for seed in seeds().step_by(3) {
        let dice = &mut Dice::Seeded(seed);
        let kinds: [&[&str]; 4] = [&groups, &others, &others, &references];
        let mut pattern = [dice.pick(&["", "", "^", ".*", "[^;]*;"]), dice.pick(&groups)].concat();
        for kind in [dice.below(3), dice.below(4), dice.below(4), 3, dice.below(4)] {
            if kind == 3 || !dice.one_in(4) {
                pattern += dice.pick(kinds[kind]);
            }
        }
        let mut case = Case::new(pattern.as_bytes(), NOTATIONS[usize::from(dice.one_in(4))]);
        case.options.ignore_case = dice.one_in(4);
        case.options.enhanced = case.options.notation != Notation::Perl;
        let Some(mut engines) = Engines::new(&case) else { continue };
        let letters = ["a", "a", "b", ";", "ab", "a;", "é", "A", "É", "s", "ſ"];
        for _ in 0..3 {
            let letters = &letters[..dice.pick(&[4, 6, 7, letters.len()])];
            let text: String = (0..dice.below(14)).map(|_| dice.pick(letters)).collect();
            engines.cross_check(&case.input(dice, text.as_bytes()));
        }
    }
}

/// What threaded code alone makes of `text`, with every group wanted.
fn threaded_outcome(isa: Isa, pattern: &str, text: &str) -> Outcome {
    let tree = &Case::new(pattern.as_bytes(), NOTATIONS[0]).tree().unwrap();
    let (program, input) =
        (&Program::new(tree).unwrap(), &Input::new(text.as_bytes(), 0, Lines::default()));
    let (budget, wanted) =
        (&Budget { steps: 200, per_byte: 4 }, 2 * (tree.group_count as usize + 1));
    let code = ThreadedCode::new(tree, program).unwrap().unwrap();
    let search = Search { tree, program, input, budget };
    with_lanes!(isa, |lanes| code.search(lanes, search, Starts::All, &mut vec![0; wanted]))
}

/// The comparison with the oracle would also pass an engine that always gave up.
#[test]
fn threaded_code_settles_everyday_patterns() {
    let cases = [
        (r"([0-9]{1,3}\.){3}([0-9]{1,3})", "from 192.0.2.17 port 22"),
        (r"(ftps?)://([^/]+)(/[^#]*)?(#(.*))?", "see ftp://host/a/b#c"),
        (r"(Mr|Mrs|Miss)\.? ([[:alpha:]]{2})", "and Mrs. Éon"),
        (r"(a|ab)(c|bcd)?", "abcd"),
        (r"^(/[a-z]+)+(\.[a-z]+)?$", "/usr/share/words.txt"),
        (r"\<(\w+) \1\>", "это был был он"),
        (r"(.)\1+", "длинный"),
        (r"(.*)[^/]/x", "aé/xbbb"),
    ];
    for (isa, (pattern, text)) in Isa::available().flat_map(|isa| cases.map(|case| (isa, case))) {
        assert_eq!(threaded_outcome(isa, pattern, text), Outcome::Match, "{pattern}");
    }
}

/// The comparison with the oracle would also pass a first path that never settled anything.
#[test]
fn the_first_path_settles_lines_that_leave_no_choice() {
    let cases = [
        (r"^([a-z]+) *= *(.*)$", "width = 80 columns", Some(true)),
        (r"^([a-z]+) *= *(.*)$", "width: 80", Some(false)),
        (r"(GET|PUT|POST) ([^ ]+)( HTTP/[0-9.]+)?$", "POST /a/b HTTP/1.1", Some(true)),
        (r"([a-z]+)(ing|ed)", "singing", Some(true)),
        (r"(reading|ready) ([0-9]+)", "reading 12 files", Some(true)),
        (r"(.+)/([a-z]+|x.*)", "usr/share/words", Some(true)),
        (r"(.+)/([a-z]+|x.*)", "usr/share/words.txt", None),
        (r"(a|ab)(c|bcd)?", "abcd", None),
    ];
    for (isa, (pattern, text, expected)) in
        Isa::available().flat_map(|isa| cases.map(|case| (isa, case)))
    {
        let tree = &Case::new(pattern.as_bytes(), NOTATIONS[0]).tree().unwrap();
        let code = ThreadedCode::new(tree, &Program::new(tree).unwrap()).unwrap().unwrap();
        let (line, slots) = ((text.as_bytes(), Lines::default()), &mut [0; 6]);
        let found = with_lanes!(isa, |lanes| code.try_first_path(lanes, line, 0, slots));
        assert_eq!(found, expected, "{pattern}");
    }
}

/// The comparison with the oracle would also pass a prefilter that ruled nothing out.
#[test]
fn a_prefilter_sees_past_classes_and_back_references_in_ascii_text() {
    let cases = [
        (r"(.)\1\1", "a bookkeeper said hmmm", 19),
        (r"(\w)(\w)\w\2\1", "on a quite level road", 11),
        (r"\w\w:\w\w:\w\w", "at ab:cd and not 12:34:56 now", 17),
    ];
    for (isa, (pattern, text, start)) in
        Isa::available().flat_map(|isa| cases.map(|case| (isa, case)))
    {
        let tree = &Case::new(pattern.as_bytes(), NOTATIONS[0]).tree().unwrap();
        let prefilter = Prefilter::new(isa, tree, Frequencies::TYPICAL).unwrap().expect(pattern);
        assert!(prefilter.is_prefix(), "{pattern}");
        assert_eq!(prefilter.first_hits(text.as_bytes(), 0).first(), start, "{pattern}");
    }
}

#[test]
fn threaded_code_gives_up_before_it_goes_deep_or_slow() {
    let cases = [
        ("(a|aa)*b", "a".repeat(100_000)),
        ("(a|aa)*b", "a".repeat(60)),
        ("x?a*c", "a".repeat(9999)),
    ];
    for (isa, (pattern, text)) in
        Isa::available().flat_map(|isa| cases.clone().map(|case| (isa, case)))
    {
        let small = std::thread::Builder::new().stack_size(128 << 10);
        let outcome =
            small.spawn(move || threaded_outcome(isa, pattern, &text)).unwrap().join().unwrap();
        assert!(matches!(outcome, Outcome::GaveUp { .. }), "{pattern}");
    }
}
