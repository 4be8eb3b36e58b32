//! Makes patterns and subjects from a stream of choices: a seeded generator's, or a fuzzer's bytes.

use crate::engine::input::{Input, Lines};
use crate::locale::Locale;
use crate::syntax::{self, Notation, Options};
use crate::tree::Tree;

/// `RPOSIX_SEEDS=FIRST..LAST` runs other seeds than the usual ones.
#[cfg(test)]
pub fn seeds() -> std::ops::Range<u64> {
    std::env::var("RPOSIX_SEEDS").map_or(0..6000, |range| {
        let (first, last) = range.split_once("..").unwrap();
        first.parse().unwrap()..last.parse().unwrap()
    })
}

pub enum Dice<'a> {
    Seeded(u64),
    Bytes(&'a [u8]),
}

impl Dice<'_> {
    pub fn below(&mut self, limit: usize) -> usize {
        match self {
            Self::Seeded(state) => {
                *state =
                    state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(0x1405_7b7e_f767_814f);
                (*state >> 33) as usize % limit
            }
            Self::Bytes(bytes) => {
                bytes.split_off_first().map_or(0, |&byte| usize::from(byte) % limit)
            }
        }
    }

    pub fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == chances - 1
    }

    pub fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.below(from.len())]
    }
}

type Words = &'static [&'static [u8]];

/// The atoms of patterns, and the pieces of subjects that suit them.
#[derive(Clone, Copy)]
struct Vocabulary {
    atoms: Words,
    text: Words,
}

const VOCABULARIES: [Vocabulary; 6] = [
    Vocabulary { atoms: &[b"a", b"b", b"a", b".", b"[ab]", b"ab"], text: &[b"a", b"b"] },
    Vocabulary {
        atoms: &[b"a", b"b", b"c", b".", b"[^a]", b"[bc]", b"abc", b"bc", b" ", b"\\w", b"\n"],
        text: &[b"a", b"b", b"c", b"abc", b" ", b"\n", b"B", b"\r", b"-"],
    },
    Vocabulary {
        atoms: &[
            b"foo", b"bar", b"fo", b"o", b"[0-9]", b"[a-z]", b"[^ ]", b" ", b"=", b".", b"barn",
        ],
        text: &[b"foo", b"bar", b"f", b"o", b"n", b"12", b" ", b"=", b"\n", b"FOO"],
    },
    Vocabulary {
        atoms: &[
            b"s",
            b"i",
            "é".as_bytes(),
            "я".as_bytes(),
            "中".as_bytes(),
            "ɐ".as_bytes(),
            b".",
            b"\\w",
            b"\\W",
            "[^é]".as_bytes(),
            "[sя]".as_bytes(),
            "[α-я]".as_bytes(),
            b"[^s]",
            b"\xa9",
        ],
        text: &[
            b"s",
            b"I",
            "ſ".as_bytes(),
            "ı".as_bytes(),
            "é".as_bytes(),
            "Я".as_bytes(),
            "я".as_bytes(),
            "中".as_bytes(),
            "Ɐ".as_bytes(),
            "ɐ".as_bytes(),
            "😀".as_bytes(),
            "\u{2028}".as_bytes(),
            b" ",
            b"\xa9",
            b"\xe4\xb8",
            b"\xff",
        ],
    },
    Vocabulary {
        atoms: &[b"a", b"\xc3", b"\xa9", b".", "é".as_bytes(), b"\\w", b"\xff"],
        text: &[b"a", b"\xc3", b"\xa9", "é".as_bytes(), "è".as_bytes(), b"\xff"],
    },
    // Fixed text that fills a step of threaded code, or overflows it.
    Vocabulary {
        atoms: &[
            b"sssssisssi",
            b"sssssisssisssssisssi",
            b"[is]{5}",
            b"(.{3})",
            b"(s)(s)",
            b"[acegis]",
            b"i",
        ],
        text: &[b"sssssisssi", b"sssssisssi", b"SSSSSISSSI", b"s", b"i", "ſ".as_bytes()],
    },
];

/// A pattern with its options.
pub struct Case {
    pub pattern: Vec<u8>,
    pub options: Options<'static>,
    vocabulary: Vocabulary,
}

impl Case {
    pub fn new(pattern: &[u8], notation: Notation) -> Self {
        let options = Options::new(notation, Locale::utf8().unwrap());
        Self { pattern: pattern.to_vec(), options, vocabulary: VOCABULARIES[0] }
    }

    pub fn random(dice: &mut Dice<'_>) -> Self {
        let is_perl = dice.one_in(3);
        let notation = if is_perl { Notation::Perl } else { Notation::Posix { extended: true } };
        let locale = if dice.one_in(3) { Locale::bytes() } else { Locale::utf8() }.unwrap();
        let (ignore_case, newline) = (dice.one_in(4), dice.one_in(4));
        let vocabulary = VOCABULARIES[dice.pick(&[0, 0, 0, 1, 1, 1, 2, 2, 3, 3, 4, 5])];
        let (enhanced, minimal) = (!is_perl && dice.one_in(3), dice.one_in(16));
        let (refers, depth) = (dice.one_in(4), dice.below(4));
        let mut writer = Writer {
            dice,
            vocabulary,
            is_perl,
            enhanced,
            has_modifier: is_perl || enhanced || minimal,
            refers,
            out: Vec::new(),
            opened: 0,
            closed: Vec::new(),
        };
        if (is_perl || !refers) && writer.dice.one_in(if refers { 6 } else { 12 }) {
            // The engines keep the first groups in fixed places, so go past those.
            writer.opened = writer.dice.pick(&[8, 14, 15]);
            writer.out = b"()".repeat(writer.opened.into());
        }
        writer.alternation(depth);
        let options =
            Options { ignore_case, newline, enhanced, minimal, ..Options::new(notation, locale) };
        Self { pattern: writer.out, options, vocabulary }
    }

    /// `None` if the pattern is refused, as a reference into another branch is.
    pub fn tree(&self) -> Option<Tree> {
        syntax::parse(&self.pattern, &self.options).ok().map(|parsed| parsed.tree)
    }

    /// Up to `pieces` pieces, each repeated up to `run` times.
    pub fn subject(&self, dice: &mut Dice<'_>, pieces: usize, run: usize) -> Vec<u8> {
        let count = dice.below(pieces + 1);
        let mut piece = || {
            let times = if dice.one_in(4) { 1 + dice.below(run) } else { 1 };
            dice.pick(self.vocabulary.text).repeat(times)
        };
        (0..count).flat_map(|_| piece()).collect()
    }

    /// Mostly the whole of `text`, but also odd ranges and flags.
    pub fn input<'t>(&self, dice: &mut Dice<'_>, text: &'t [u8]) -> Input<'t> {
        let newline_anchor = self.options.newline_anchor() != dice.one_in(6);
        let lines = Lines::new(dice.one_in(8), dice.one_in(8), newline_anchor);
        let mut input = Input::new(text, 0, lines);
        let mut at_most = |limit: usize, otherwise: usize| {
            if dice.one_in(6) { dice.below(limit + 1) } else { otherwise }
        };
        input.stop = at_most(text.len(), text.len());
        input.last_start = at_most(input.stop, input.stop);
        input.start = at_most(input.last_start, 0);
        input
    }
}

struct Writer<'a, 'd> {
    dice: &'a mut Dice<'d>,
    vocabulary: Vocabulary,
    is_perl: bool,
    enhanced: bool,
    /// A `?` after a repetition changes its preference.
    has_modifier: bool,
    refers: bool,
    out: Vec<u8>,
    opened: u8,
    closed: Vec<u8>,
}

impl Writer<'_, '_> {
    fn alternation(&mut self, depth: usize) {
        if self.dice.one_in(16) {
            return self.words();
        }
        let branches = self.dice.pick(&[1, 1, 1, 1, 2, 2, 2, 3, 6, 1, 1, 1, 2, 2, 2, 3, 10]);
        for branch in 0..branches {
            if branch > 0 {
                self.out.push(b'|');
            }
            if branches > 3 {
                (0..self.dice.below(4)).for_each(|_| self.atom());
            } else {
                (0..self.dice.pick(&[1, 1, 2, 2, 2, 3, 3, 4, 0])).for_each(|_| self.piece(depth));
            }
        }
    }

    /// A list that is long enough for a trie, in any order, where words extend one another.
    fn words(&mut self) {
        let mut words: Vec<Vec<u8>> = Vec::new();
        for count in 0..4 + self.dice.below(4) {
            let stem = words.get(self.dice.below(count + 1)).map_or(&[][..], Vec::as_slice);
            let word = [stem, self.dice.pick(self.vocabulary.text)].concat();
            words.insert(self.dice.below(count + 1), word);
        }
        self.out.extend(words.join(&b'|'));
    }

    fn piece(&mut self, depth: usize) {
        match self.dice.below(12) {
            8.. if depth > 0 && self.out.len() < 48 => self.group(depth - 1),
            7 => {
                let common = ["^", "$", "^", "$", "\\b", "\\B"];
                let own: &[&str] = match (self.is_perl, self.enhanced) {
                    (true, _) => &["\\A", "\\Z", "(?m)", "(?i)", "\\R"],
                    (_, true) => &["\\<", "(?n)", "(?-n)", "(?i)", "(?U)"],
                    _ => &["\\<", "\\>", "\\`", "\\'"],
                };
                return self.out.extend(self.dice.pick(&[&common[..], own].concat()).bytes());
            }
            4..7 if self.refers && !self.closed.is_empty() => {
                let reference = match self.dice.pick(&self.closed) {
                    number @ ..10 => format!("\\{number}"),
                    number => format!("\\g{{{number}}}"),
                };
                self.out.extend(reference.bytes());
            }
            3 if (self.is_perl || self.enhanced) && self.dice.one_in(4) => {
                let own = if self.is_perl {
                    ["\\h", "\\H", "[[:^alpha:]]"]
                } else {
                    ["\\d", "\\D", "\\x61"]
                };
                self.out.extend(self.dice.pick(&[&own[..], &["\\Qab\\E"]].concat()).bytes());
            }
            _ => self.atom(),
        }
        if self.dice.one_in(2) {
            let repeats =
                ["*", "*", "*", "+", "+", "?", "?", "{2}", "{0,2}", "{1,3}", "{2,}", "{0}", "{1}"];
            self.out.extend(self.dice.pick(&repeats).bytes());
            if self.dice.one_in(if self.has_modifier { 3 } else { 12 }) {
                self.out.push(if self.has_modifier { b'?' } else { self.dice.pick(b"*+?") });
            }
        }
    }

    fn atom(&mut self) {
        let atom = self.dice.pick(self.vocabulary.atoms);
        self.opened =
            self.opened.saturating_add(atom.iter().filter(|&&byte| byte == b'(').count() as u8);
        self.out.extend(atom);
    }

    fn group(&mut self, depth: usize) {
        let captures = !(self.is_perl || self.enhanced) || !self.dice.one_in(4);
        self.out.extend(if captures { &b"("[..] } else { b"(?:" });
        self.opened = self.opened.saturating_add(captures.into());
        let number = self.opened;
        self.alternation(depth);
        self.out.push(b')');
        if captures && (number <= 9 || self.is_perl) {
            self.closed.push(number);
        }
    }
}
