use super::check::{Engines, check_random};
use super::generate::{Case, Dice, seeds};
use crate::engine::backtrack::{Outcome, Program, Search};
use crate::engine::budget::Budget;
use crate::engine::input::{Input, Lines};
use crate::engine::threaded::{Starts, ThreadedCode};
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
            let case = Case::new(format!("({body}){rest}").as_bytes(), NOTATIONS[0]);
            let mut engines = Engines::new(&case).unwrap();
            for subject in ["", "b", "aaab", "abab", "baabaa", "aéaaé", "aaяaaя"] {
                assert!(engines.check(&Input::new(subject.as_bytes(), 0, Lines::default())));
            }
        }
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
