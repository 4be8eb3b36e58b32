//! Acceptance, error, group count and whole match beside glibc's, under all kinds of syntax bits.

use crate::support::library::{Library, Pattern, Span, glibc, rposix};
use crate::support::rng::Rng;
use crate::{assert_none, scaled};
use libc::{REG_EXTENDED, REG_ICASE, REG_NEWLINE, c_int, c_ulong};

const BK_PLUS_QM: c_ulong = 1 << 1;
const NO_BK_BRACES: c_ulong = 1 << 12;
const NO_BK_PARENS: c_ulong = 1 << 13;
const NO_BK_VBAR: c_ulong = 1 << 15;
const NO_GNU_OPS: c_ulong = 1 << 19;
const ICASE: c_ulong = 1 << 22;
const NO_SUB: c_ulong = 1 << 25;
const BASIC: c_ulong = 0x101_02c6;
const EXTENDED: c_ulong = 0x3_b2fc;

/// Emacs, POSIX's two, grep, egrep, the three awks, the two minimal ones, and sed's three.
const PREDEFINED: [c_ulong; 13] = [
    0, BASIC, EXTENDED, 0x1_0a46, 0x23_ba5c, 0xb_e0cd, 0x23_b24d, 0x2b_b2fd, 0x1_06c4, 0x3_f2ec,
    0x105_0246, 0x5_b27c, 0x10f_0646,
];

#[derive(Clone, Copy, Debug)]
enum Compiler {
    Regcomp { cflags: c_int },
    Gnu { syntax: c_ulong, translates: bool },
}

impl Compiler {
    fn syntax(self) -> c_ulong {
        match self {
            Self::Gnu { syntax, .. } => syntax,
            Self::Regcomp { cflags } => {
                let case = if cflags & REG_ICASE == 0 { 0 } else { ICASE };
                case | if cflags & REG_EXTENDED == 0 { BASIC } else { EXTENDED }
            }
        }
    }

    fn newlines_anchor(self) -> bool {
        !matches!(self, Self::Regcomp { cflags } if cflags & REG_NEWLINE == 0)
    }

    fn compile(self, library: &'static Library, pattern: &str) -> Result<Pattern, String> {
        let upper = std::array::from_fn(|byte| (byte as u8).to_ascii_uppercase());
        match self {
            Self::Regcomp { cflags } => (library.regcomp(pattern, cflags))
                .map_err(|code| String::from_utf8(glibc().regerror(code)).unwrap()),
            Self::Gnu { syntax, translates } => {
                library.re_compile_pattern(pattern, syntax, translates.then_some(&upper))
            }
        }
    }

    fn whole_match(self, pattern: &mut Pattern, subject: &[u8]) -> Option<Span> {
        match self {
            Self::Regcomp { .. } => pattern.spans(subject).map(|spans| spans[0]),
            Self::Gnu { .. } => {
                let (result, spans) = pattern.re_search(subject, 0, subject.len() as c_int);
                assert!(result >= -1);
                spans.first().copied()
            }
        }
    }
}

/// Tokens in a row, mostly spelled as `syntax` wants them, with no regard for grammar.
fn random_pattern(rng: &mut Rng, syntax: c_ulong) -> String {
    const MEMBERS: [&str; 24] = [
        "a",
        "b",
        "B",
        "z",
        "_",
        "-",
        "-",
        "]",
        "^",
        "[",
        "\\",
        "\n",
        ".",
        ":",
        "=",
        "a-c",
        "%--",
        "[:alpha:]",
        "[:upper:]",
        "[:foo:]",
        "[.a.]",
        "[.-.]",
        "[=b=]",
        "[.ab.]",
    ];
    const COUNTS: [&str; 16] = [
        "0", "1", "2", "1,", ",2", "1,2", "0,1", ",", "", "2,1", "1,2,3", "x", "1,x", "32768",
        "\\0", "1\\,",
    ];
    const OTHERS: [&str; 22] = [
        "^", "$", ".", "\n", "\\", "]", "-", ",", "1", " ", "\\1", "\\2", "\\w", "\\W", "\\s",
        "\\b", "\\B", "\\<", "\\>", "\\`", "\\'", "\\a",
    ];
    let spell = |rng: &mut Rng, sign: &str, is_bare: bool| {
        if is_bare != rng.one_in(10) { sign.to_owned() } else { format!("\\{sign}") }
    };
    let (mut pattern, mut depth) = (String::new(), 0);
    let bare_parens = syntax & NO_BK_PARENS != 0;
    for _ in 0..rng.below(9) {
        pattern += &match rng.below(16) {
            0..5 => rng.pick(&["a", "a", "b", "B"]).to_owned(),
            5 | 6 => {
                depth += 1;
                spell(rng, "(", bare_parens)
            }
            7 | 8 if depth > 0 || rng.one_in(4) => {
                depth -= 1;
                spell(rng, ")", bare_parens)
            }
            9 => spell(rng, "|", syntax & NO_BK_VBAR != 0),
            10 => match rng.pick(&["*", "*", "+", "?"]) {
                "*" => spell(rng, "*", true),
                sign => spell(rng, sign, syntax & BK_PLUS_QM == 0),
            },
            11 => {
                let [open, close] = ["{", "}"].map(|it| spell(rng, it, syntax & NO_BK_BRACES != 0));
                open + rng.pick(&COUNTS) + if rng.one_in(8) { "" } else { &close }
            }
            12 => {
                let members = String::from_utf8(rng.text(&MEMBERS, 4)).unwrap();
                format!("[{}{members}{}", rng.pick(&["", "", "^"]), rng.pick(&["]", "]", "]", ""]))
            }
            _ => rng.pick(&OTHERS).to_owned(),
        };
    }
    while depth > 0 && !rng.one_in(10) {
        pattern += &spell(rng, ")", bare_parens);
        depth -= 1;
    }
    pattern
}

/// The only refusals of glibc's that rposix may lift on these patterns.
fn is_wrongly_refused(compiler: Compiler, pattern: &str, refusal: &str) -> bool {
    let starts_no_bound =
        |after: &str| !after.starts_with(|c: char| c.is_ascii_digit() || c == ',');
    let has_plain_brace = matches!(compiler, Compiler::Regcomp { cflags } if cflags & REG_EXTENDED != 0)
        && pattern.split('{').skip(1).any(starts_no_bound)
        && ["Unmatched \\{", "Invalid content", "Invalid preceding"]
            .iter()
            .any(|it| refusal.starts_with(it));
    // Such as `[_-z]`, which glibc turns into `[_-Z]`.
    let is_reversed = |range: &[u8]| matches!(*range, [low, b'-', high] if low <= high && low.to_ascii_uppercase() > high.to_ascii_uppercase());
    let plain = pattern.replace("[.a.]", "a");
    let has_range_reversed_by_case = compiler.syntax() & ICASE != 0
        && refusal == "Invalid range end"
        && [plain.replace("-\\", "-"), plain]
            .iter()
            .any(|it| it.as_bytes().windows(3).any(is_reversed));
    has_plain_brace || has_range_reversed_by_case
}

/// Whether the pattern has a shape on which glibc is known to find the wrong match, or to crash.
fn meets_a_glibc_fault(compiler: Compiler, pattern: &str) -> bool {
    let is_repeated = |rest: &str| rest.trim_start_matches('\\').starts_with(['*', '+', '?', '{']);
    let first = |any: &[&str]| any.iter().filter_map(|it| pattern.find(it)).min();
    let last_repeated_group =
        pattern.rmatch_indices(')').map(|(at, _)| at).find(|at| is_repeated(&pattern[at + 1..]));
    let anchor = first(&["^", "$", "\\b", "\\B", "\\<", "\\>", "\\`", "\\'"]);
    let reference = first(&["\\1", "\\2"]);

    let anchor_in_repeated_group = anchor.is_some() && anchor < last_repeated_group;
    let reference_and_repeated_group = reference.is_some() && last_repeated_group.is_some();
    let non_boundary_after_repetition =
        pattern.rfind("\\B") > first(&["*", "+", "{"]) && first(&["*", "+", "{"]).is_some();
    let escaped_small_letter_ignoring_case = compiler.syntax() & ICASE != 0
        && pattern.split('\\').skip(1).any(|rest| {
            rest.starts_with(|c: char| c.is_ascii_lowercase()) && is_ordinary(rest, compiler)
        });
    anchor_in_repeated_group
        || reference_and_repeated_group
        || non_boundary_after_repetition
        || escaped_small_letter_ignoring_case
}

/// Whether a backslash before `rest` only quotes its first letter.
fn is_ordinary(rest: &str, compiler: Compiler) -> bool {
    compiler.syntax() & NO_GNU_OPS != 0 || !rest.starts_with(['w', 's', 'b'])
}

/// Compares one pattern, and tells whether it got as far as searching.
fn compare(rng: &mut Rng, compiler: Compiler, pattern: &str) -> Result<bool, String> {
    let differ = |what: String| Err(format!("{compiler:x?} {pattern:?}: {what}"));
    let [mut ours, mut theirs] = match [rposix(), glibc()].map(|it| compiler.compile(it, pattern)) {
        [Ok(ours), Ok(theirs)] => [ours, theirs],
        [Err(ours), Err(theirs)] if ours == theirs => return Ok(false),
        [_, Err(refusal)] if is_wrongly_refused(compiler, pattern, &refusal) => return Ok(false),
        [ours, theirs] => return differ(format!("{:?}, not {:?}", ours.err(), theirs.err())),
    };
    if ours.fields.re_nsub != theirs.fields.re_nsub {
        return differ(format!("{} groups, not {}", ours.fields.re_nsub, theirs.fields.re_nsub));
    } else if meets_a_glibc_fault(compiler, pattern) {
        return Ok(false);
    }
    let mut pieces: Vec<_> = pattern.as_bytes().chunks(1).collect();
    pieces.extend([&b"a"[..], b"a", b"ab", b"b", b"A", b"c", b" ", b"\n", b"\0", b"\xe9"]);
    // glibc lets `^` and `$` match at a newline that the pattern consumes, whatever the flags.
    if !compiler.newlines_anchor() && pattern.contains(['^', '$']) {
        pieces.retain(|piece| piece != b"\n");
    }
    let as_text = pattern.replace(['\\', '\n'], "").into_bytes();
    for subject in (0..8).map(|_| rng.text(&pieces, 6)).chain([as_text]) {
        let [got, expected] = [&mut ours, &mut theirs].map(|it| compiler.whole_match(it, &subject));
        if got != expected {
            return differ(format!("{got:?}, not {expected:?}, on \"{}\"", subject.escape_ascii()));
        }
    }
    Ok(true)
}

fn compare_many(seed: u64, choose: impl Fn(&mut Rng) -> Compiler) {
    let (mut rng, count) = (Rng::new(seed), scaled(30_000));
    let (mut searched, mut differences) = (0, Vec::new());
    for _ in 0..count {
        let compiler = choose(&mut rng);
        let pattern = random_pattern(&mut rng, compiler.syntax());
        match compare(&mut rng, compiler, &pattern) {
            Ok(did_search) => searched += usize::from(did_search),
            Err(difference) => differences.push(difference),
        }
    }
    assert_none(differences);
    assert!(searched > count / 2, "only {searched} of {count} patterns were searched with");
}

#[test]
fn regcomp_with_every_flag() {
    compare_many(1, |rng| Compiler::Regcomp { cflags: rng.below(8) as c_int });
}

#[test]
fn every_predefined_syntax() {
    compare_many(2, |rng| Compiler::Gnu {
        syntax: rng.pick(&PREDEFINED) | rng.pick(&[0, 0, ICASE]),
        translates: rng.one_in(8),
    });
}

#[test]
fn random_syntax_bits() {
    compare_many(3, |rng| Compiler::Gnu {
        syntax: rng.bits() as c_ulong % NO_SUB,
        translates: rng.one_in(8),
    });
}
