//! Each parser against a table of patterns, with the tree or the error that each must give.
//!
//! A tree is written with its literals quoted (`i'..'` if folded), its sets as their ASCII members
//! and every repetition as a bound. An error is written as its kind, `@` and its offset.

mod delimited;
mod enhanced;
mod gnu;
mod manuals;
mod perl;

use super::{Notation, Options, SyntaxBits, parse};
use crate::base::byte_set::ByteSet;
use crate::locale::Locale;
use crate::tree::{Bounds, Kind, NodeId, Tree, UNBOUNDED};

fn options(notation: Notation) -> Options<'static> {
    Options::new(notation, Locale::bytes().unwrap())
}

fn in_utf8(options: Options<'static>) -> Options<'static> {
    Options { locale: Locale::utf8().unwrap(), ..options }
}

fn ignoring_case(options: Options<'static>) -> Options<'static> {
    Options { ignore_case: true, ..options }
}

#[track_caller]
fn check(options: Options<'_>, table: &[(&str, &str)]) {
    let wrong: Vec<_> = (table.iter())
        .map(|&(pattern, expected)| (pattern, outcome(pattern.as_bytes(), &options), expected))
        .filter(|(_, got, expected)| got != expected)
        .map(|(pattern, got, expected)| format!("{pattern}\n   gave {got}\n    not {expected}\n"))
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.concat());
}

fn outcome(pattern: &[u8], options: &Options<'_>) -> String {
    match parse(pattern, options) {
        Ok(parsed) if parsed.end == pattern.len() => show(&parsed.tree, parsed.tree.root()),
        Ok(parsed) => format!("{} until {}", show(&parsed.tree, parsed.tree.root()), parsed.end),
        Err(refusal) => match refusal.error.offset() {
            Some(offset) => format!("{:?}@{offset}", refusal.error.kind()),
            None => format!("{:?}", refusal.error.kind()),
        },
    }
}

fn show(tree: &Tree, id: NodeId) -> String {
    let all = |first| tree.siblings(first).map(|id| show(tree, id)).collect::<Vec<_>>();
    match tree[id].kind {
        Kind::Empty => "''".into(),
        Kind::Literal(literal) => {
            let fold = if literal.fold { "i" } else { "" };
            format!("{fold}'{}'", String::from_utf8_lossy(tree.bytes(literal)))
        }
        Kind::Set(set) => show_set(tree.sets[set].bytes),
        Kind::Look(look) => format!("{look:?}"),
        Kind::BackReference { group, fold } => format!("{}\\{group}", if fold { "i" } else { "" }),
        Kind::Group { child, .. } => format!("({})", show(tree, child)),
        Kind::Repeat { child, bounds: Bounds { min, max, greedy } } => {
            let max = if max == UNBOUNDED { String::new() } else { max.to_string() };
            format!("{}{{{min},{max}}}{}", show(tree, child), if greedy { "" } else { "?" })
        }
        Kind::Concat(first) => all(first).join(" "),
        Kind::Alternate(first) => format!("<{}>", all(first).join("|")),
    }
}

fn show_set(bytes: ByteSet) -> String {
    let negated = (bytes & ByteSet::ASCII).iter().count() > 100;
    let members: Vec<u8> = (0..0x80).filter(|&byte| bytes.contains(byte) != negated).collect();
    let show_byte = |byte: u8| match byte {
        b' '..=b'~' => char::from(byte).to_string(),
        _ => byte.escape_ascii().to_string(),
    };
    let runs = members.chunk_by(|one, next| one + 1 == *next).map(|run| match *run {
        [first, _, .., last] => format!("{}..{}", show_byte(first), show_byte(last)),
        _ => run.iter().copied().map(show_byte).collect(),
    });
    format!("[{}{}]", if negated { "not " } else { "" }, runs.collect::<String>())
}

const NOTATIONS: [Notation; 9] = [
    Notation::Posix { extended: false },
    Notation::Posix { extended: true },
    Notation::Gnu(SyntaxBits::empty()),
    Notation::Spencer { extended: false },
    Notation::Spencer { extended: true },
    Notation::Literal,
    Notation::Inferno,
    Notation::Ed,
    Notation::Perl,
];

#[test]
fn every_short_pattern_gives_a_tree_or_an_error_inside_it() {
    let alphabet = b"a1\\[]^-(){},*?|:.x\xc3";
    for notation in NOTATIONS {
        let plain = in_utf8(options(notation));
        for options in [plain, Options { delimiter: Some('x'), ..ignoring_case(plain) }] {
            for index in 0..alphabet.len().pow(4) {
                let pattern = [0, 1, 2, 3]
                    .map(|place| alphabet[index / alphabet.len().pow(place) % alphabet.len()]);
                let place = match parse(&pattern, &options) {
                    Ok(parsed) => parsed.end,
                    Err(refusal) => refusal.error.offset().unwrap(),
                };
                assert!(place <= pattern.len(), "{notation:?} {}", pattern.escape_ascii());
            }
        }
    }
}

#[test]
fn a_run_of_malformed_bounds_is_read_once() {
    let lenient = SyntaxBits::POSIX_EXTENDED | SyntaxBits::INVALID_INTERVAL_ORD;
    let pattern = b"a{1".repeat(300_000);
    for notation in [Notation::Gnu(lenient), Notation::Perl] {
        let tree = parse(&pattern, &options(notation)).unwrap().tree;
        assert_eq!(tree.text, pattern);
    }
}

#[test]
fn the_simplified_pattern_of_a_pattern_has_no_slack_at_its_ends() {
    let table = [
        (".*a+b[0-9]{2,}", Some("[a] 'b' [0..9]{2,2}")),
        ("(x?(a+b+)+|c*d)e*", Some("<[a] [b]|'d'>")),
        ("(a+b){2,}c", Some("[a]{1,} 'b'{2,2} 'c'")),
        ("^(a|b)*c+$", Some("LineStart [ab]{0,} [c]{1,} LineEnd")),
        ("(a*|b)c?", Some("''")),
        ("^a*(b|cd)+$", None),
        (r"(a+)\1", None),
    ];
    for (pattern, wanted) in table {
        let options = options(Notation::Posix { extended: true });
        let simplified = parse(pattern.as_bytes(), &options).unwrap().tree.simplified().unwrap();
        assert_eq!(simplified.map(|tree| show(&tree, tree.root())).as_deref(), wanted, "{pattern}");
    }
}

#[test]
fn a_loop_ends_after_one_iteration_only_if_that_can_match_whatever_several_can() {
    let table = [
        ("(.*/)*", true),
        ("(/[a-z/]+b?){1,4}", true),
        ("(a*)+", true),
        (r"(x)(.*/)*\1", true),
        ("([a-z]*/)*", false),
        ("(.*/){2,}", false),
        ("(.{0,9}/)*", false),
        ("(.*/$)*", false),
        (r"(.*/)*\1", false),
    ];
    for (pattern, is_cut_short) in table {
        let options = options(Notation::Posix { extended: true });
        let mut tree = parse(pattern.as_bytes(), &options).unwrap().tree;
        let before = show(&tree, tree.root());
        tree.drop_needless_iterations();
        assert_eq!(show(&tree, tree.root()) != before, is_cut_short, "{pattern}");
    }
}
