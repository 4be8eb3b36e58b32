//! Perl style beside `perl` itself: the whole match and every group.
//!
//! The patterns keep to where the manual and Perl agree. So the subjects have no line separator
//! but a newline, and never end in one, where Perl has rules of its own for `^`, `$` and `\Z`. Only a
//! pattern that cannot show those rules also meets CR.
//!
//! Inside a repetition, Perl can keep a group from a path that it abandoned, or lose one that it
//! had. So where rposix differs from Perl, PCRE2 must side with rposix, unless it has no say
//! on the groups because it alone finds another whole match.

use crate::pcre2::Pcre2;
use crate::support::library::{Span, rposix};
use crate::support::rng::Rng;
use crate::support::{Scratch, ThreadLocale, has_locale, has_program, skip, succeed};
use crate::{assert_none, scaled};
use std::process::Command;

const REG_PERL: libc::c_int = 0x8000;

/// Reads lines of a pattern and subjects, split by tabs, and prints byte offsets for each subject.
const SCRIPT: &str = r#"
    use feature 'unicode_strings';
    while (<>) {
        chomp; tr/~/\n/; utf8::decode($_);
        my ($pattern, @subjects) = split /\t/, $_, -1;
        tr/%&/\r\t/ for @subjects;
        # Perl expands a quotation when it reads a program, before its regex engine sees it.
        $pattern =~ s/\\Q(.*?)\\E/quotemeta $1/ge;
        # The empty alternative keeps Perl's optimiser, which has faults, from skipping work.
        my $regex = qr/(?s:$pattern)|(*FAIL)/;
        for my $subject (@subjects) {
            my @offsets = $subject =~ $regex ? map { ($-[$_], $+[$_]) } 0 .. $#+ : ();
            print join(' ', map {
                defined $_ ? do { utf8::encode(my $head = substr $subject, 0, $_); length $head } : -1
            } @offsets), "\n";
        }
    }
"#;

struct Generator {
    rng: Rng,
    letters: &'static [&'static str],
    groups_opened: usize,
    groups_closed: Vec<usize>,
}

impl Generator {
    fn alternatives(&mut self, depth: usize) -> String {
        let count = self.rng.pick(&[1, 1, 2, 3]);
        (0..count).map(|_| self.branch(depth)).collect::<Vec<_>>().join("|")
    }

    fn branch(&mut self, depth: usize) -> String {
        (0..self.rng.below(4)).map(|_| self.piece(depth)).collect()
    }

    fn piece(&mut self, depth: usize) -> String {
        const EMPTY: [&str; 13] = [
            r"\z", "^", "$", r"\b", r"\B", r"\A", r"\Z", "(?i)", "(?-i)", "(?m)", "(?-s)", "(?x)",
            "(?#c)",
        ];
        const ITERATORS: [&str; 8] = ["*", "?", "{0,2}", "{0,}", "+", "{2}", "{1,2}", "{2,}"];
        match self.rng.below(7) {
            0 => self.rng.pick(&EMPTY).into(),
            1..4 => self.atom(depth),
            _ => self.atom(depth) + self.rng.pick(&ITERATORS) + self.rng.pick(&["", "", "?"]),
        }
    }

    fn atom(&mut self, depth: usize) -> String {
        const SETS: [&str; 14] = [
            ".", r"\w", r"\W", r"\d", r"\D", r"\s", r"\S", "[ab]", "[^a]", r"[-\db]", "[A-a]",
            r"[^\W1]", r"\x61", r"\n",
        ];
        const FROM_PERL: [&str; 16] = [
            r"\h",
            r"\H",
            r"[\h1]",
            r"[^\Ha]",
            r"\R",
            r"\R",
            "[[:alpha:]]",
            "[[:^digit:]]",
            "[^[:space:][:digit:]]",
            "[_[:^word:]]",
            "[[:blank:][:xdigit:]]",
            r"[\b\141]",
            r"[\60-\102]",
            r"\Qa.\E",
            r"\Q a\E",
            r"[\Q]a-c\E]",
        ];
        match self.rng.below(11) {
            10 => self.rng.pick(&FROM_PERL).into(),
            0..3 if depth > 0 => self.group(depth - 1),
            3 if !self.groups_closed.is_empty() => self.reference(),
            4..6 => self.rng.pick(&SETS).into(),
            _ => self.rng.pick(self.letters).into(),
        }
    }

    fn reference(&mut self) -> String {
        let number = self.rng.pick(&self.groups_closed);
        match self.rng.below(6) {
            0 if is_named(number) => format!(r"\k<n{number}>"),
            1 if is_named(number) => format!("(?P=n{number})"),
            2 => format!(r"\g{{-{}}}", self.groups_opened + 1 - number),
            3.. if number < 10 => format!(r"\{number}"),
            _ => format!(r"\g{{{number}}}"),
        }
    }

    fn group(&mut self, depth: usize) -> String {
        if self.rng.one_in(4) {
            return format!("(?:{})", self.alternatives(depth));
        }
        self.groups_opened += 1;
        let number = self.groups_opened;
        let name = format!("{}<n{number}>", self.rng.pick(&["?", "?P"]));
        let name = if is_named(number) { &name } else { "" };
        let text = format!("({name}{})", self.alternatives(depth));
        self.groups_closed.push(number);
        text
    }
}

fn is_named(group: usize) -> bool {
    group % 2 == 1
}

struct Case {
    pattern: String,
    subject: String,
    span_count: usize,
    ours: String,
}

fn offsets(spans: Vec<Span>) -> String {
    spans.concat().iter().map(i32::to_string).collect::<Vec<_>>().join(" ")
}

fn compare(seed: u64, letters: &'static [&'static str]) {
    let Some(pcre2) = Pcre2::load() else { return skip("libpcre2-8") };
    let rng = Rng::new(seed);
    let mut generator = Generator { rng, letters, groups_opened: 0, groups_closed: Vec::new() };
    let usual = [letters, &["1", " ", "\na", "_", "\t", "."]].concat();
    let with_returns = [&usual[..], &["\r", "\r\na"]].concat();
    let (mut input, mut cases) = (String::new(), Vec::new());
    for _ in 0..scaled(10_000) {
        let skipped = generator.rng.pick(&[0, 0, 0, 0, 0, 0, 8, 15]);
        (generator.groups_opened, generator.groups_closed) = (skipped, Vec::new());
        let pattern = "()".repeat(skipped) + &generator.alternatives(2);
        let heeds_lines = pattern.contains("(?m)") || pattern.contains("(?-s)");
        let pieces = if heeds_lines { &usual } else { &with_returns };
        let compiled = rposix().regcomp(&pattern, REG_PERL).expect(&pattern);
        input += &pattern;
        for _ in 0..6 {
            let subject = String::from_utf8(generator.rng.text(pieces, 7)).unwrap();
            input +=
                &format!("\t{}", subject.replace('\n', "~").replace('\r', "%").replace('\t', "&"));
            let ours = offsets(compiled.spans(&subject).unwrap_or_default());
            let span_count = generator.groups_opened + 1;
            cases.push(Case { pattern: pattern.clone(), subject, span_count, ours });
        }
        input += "\n";
    }
    let scratch = Scratch::new();
    let output = succeed(Command::new("perl").args(["-e", SCRIPT]).arg(scratch.file("in", input)));
    assert_eq!(output.lines().count(), cases.len());
    let disputed = cases.iter().zip(output.lines()).filter(|(case, perl)| case.ours != *perl);
    let differences = disputed.filter_map(|(Case { pattern, subject, span_count, ours }, perl)| {
        let pcre2 = offsets(pcre2.spans(pattern, subject, *span_count));
        let same_whole =
            |one: &str, other: &str| one.split(' ').take(2).eq(other.split(' ').take(2));
        let is_settled = *ours == pcre2 || same_whole(ours, perl) && !same_whole(perl, &pcre2);
        (!is_settled)
            .then(|| format!("{pattern} on {subject:?}: [{ours}], not [{perl}] or [{pcre2}]"))
    });
    assert_none(differences.collect());
}

#[test]
fn on_ascii() {
    if has_program("perl") {
        compare(4, &["a", "a", "a", "b", "b", "B"]);
    }
}

#[test]
fn on_utf8() {
    if has_program("perl") && has_locale("C.UTF-8") {
        let _locale = ThreadLocale::enter("C.UTF-8");
        compare(5, &["a", "é", "é", "É", "中", "«"]);
    }
}
