//! Puts one question to every engine, and to the planner in every state.

use super::generate::{Case, Dice};
use super::oracle;
use crate::base::limits::Budgets;
use crate::engine::automata::{Automata, Cache};
use crate::engine::backtrack::{
    Anchor, Backtracker, Fuel, Fused, FusedSearch, Outcome, Program, Sweep, Thrift,
};
use crate::engine::dfa::{Forward, Goal};
use crate::engine::input::{Input, Span};
use crate::engine::memo::Memo;
use crate::engine::nfa::Nfa;
use crate::engine::prefilter::{Frequencies, Prefilter, Screen, last_bytes};
use crate::locale::Locale;
use crate::planner::{Matcher, Tuning};
use crate::syntax::{Notation, Options, SyntaxBits};
use crate::tree::Tree;
use crate::vector::Isa;

type Answer = Option<Vec<usize>>;

/// Everything that can be built for a pattern. Caches stay warm from one question to the next.
pub struct Engines<'c> {
    case: &'c Case,
    tree: Tree,
    program: Program,
    nfa: Nfa,
    caches: [Cache; 2],
    /// One of each for each instruction set.
    fused: Vec<Option<Fused>>,
    prefilters: Vec<Option<Prefilter>>,
    matchers: Vec<Matcher>,
}

/// One question, with its right answer.
struct Question<'a> {
    case: &'a Case,
    input: &'a Input<'a>,
    answer: &'a Answer,
}

impl Question<'_> {
    #[track_caller]
    fn expect<T: PartialEq + std::fmt::Debug>(&self, what: &str, got: T, wanted: T) {
        let Input { text, start, last_start, stop, lines } = *self.input;
        assert!(
            got == wanted,
            "{what}: got {got:?}, wanted {wanted:?}\n  /{}/ on \"{}\" from {start}..={last_start} to {stop}\n  \
             {lines:?}, {:?}, icase {}, newline {}, enhanced {}, minimal {}, multibyte {}",
            self.case.pattern.escape_ascii(),
            text.escape_ascii(),
            self.case.options.notation,
            self.case.options.ignore_case,
            self.case.options.newline,
            self.case.options.enhanced,
            self.case.options.minimal,
            self.case.options.locale.is_multibyte(),
        );
    }

    /// Asks for yes or no, the span, one group and all groups, since each takes another path.
    /// `search` returns `None` if it declines.
    #[track_caller]
    fn ask(&self, what: &str, tree: &Tree, mut search: impl FnMut(&mut [usize]) -> Option<bool>) {
        let all = 2 * (tree.group_count as usize + 1);
        for len in
            [0, 2, 4, all].into_iter().enumerate().filter(|&(index, len)| len < all || index == 3)
        {
            let mut slots = vec![77; len.1];
            if let Some(found) = search(&mut slots) {
                let wanted = self.answer.as_ref().map(|slots| &slots[..len.1]);
                self.expect(what, found.then_some(&slots[..]), wanted);
            }
        }
    }

    fn span(&self) -> Option<Span> {
        self.answer.as_ref().map(|slots| Span { start: slots[0], end: slots[1] })
    }
}

impl<'c> Engines<'c> {
    pub fn new(case: &'c Case) -> Option<Self> {
        let tree = case.tree()?;
        let nfa = Nfa::new(&tree).unwrap();
        let (standard, tiny) = (Tuning::standard(), Budgets { cache_bytes: 0, ..Budgets::DEFAULT });
        let mut variants = vec![
            (Budgets::DEFAULT, Tuning { warm_after: usize::MAX, ..standard }),
            (tiny, Tuning { warm_after: 0, patience: 0, first_window: 1, ..standard }),
            (Budgets::DEFAULT, Tuning { warm_after: 0, first_window: 40, ..standard }),
        ];
        let warm =
            |isa| (Budgets::DEFAULT, Tuning { isa, warm_after: 0, first_window: 2, ..standard });
        variants.extend(Isa::available().map(warm));
        let matcher =
            |(budgets, tuning)| Matcher::tuned(case.tree().unwrap(), budgets, tuning).unwrap();
        let program = Program::new(&tree).unwrap();
        let prefilter = |isa| Prefilter::new(isa, &tree, Frequencies::TYPICAL).unwrap();
        Some(Self {
            case,
            fused: Isa::available().map(|isa| Fused::new(isa, &tree, &program).unwrap()).collect(),
            program,
            caches: [1 << 20, 0].map(|budget| Cache::new(&tree, &nfa, budget).unwrap()),
            prefilters: Isa::available().map(prefilter).collect(),
            matchers: variants.into_iter().map(matcher).collect(),
            tree,
            nfa,
        })
    }

    /// Compares everything with the oracle. Returns whether the oracle could answer in time.
    pub fn check(&mut self, input: &Input<'_>) -> bool {
        let Ok(answer) = oracle::search(&self.tree, input) else { return false };
        self.check_against(input, &answer);
        true
    }

    /// For subjects that are too long for the oracle: the memoising engine takes its place.
    pub fn cross_check(&mut self, input: &Input<'_>) -> bool {
        let mut slots = vec![0; 2 * (self.tree.group_count as usize + 1)];
        let found =
            self.on_boundaries(input).map_or(Some(false), |input| self.by_memo(&input, &mut slots));
        found.inspect(|&found| self.check_against(input, &found.then_some(slots))).is_some()
    }

    fn check_against(&mut self, input: &Input<'_>, answer: &Answer) {
        let case = self.case;
        self.check_planner(&Question { case, input, answer });
        let Some(input) = &self.on_boundaries(input) else { return };
        let question = Question { case, input, answer };
        question.ask("memo", &self.tree, |slots| self.by_memo(input, slots));
        if self.tree.needs_memo() {
            return;
        }
        for (index, isa) in Isa::available().enumerate() {
            self.check_backtracker(isa, self.fused[index].as_ref(), &question);
            check_prefilter(isa, self.prefilters[index].as_ref(), &question);
            self.check_sweep(index, &question);
            if !self.tree.splits_characters {
                self.check_automata(isa, &question);
            }
        }
    }

    /// The engines leave it to the planner to move positions out of characters.
    fn on_boundaries<'t>(&self, input: &Input<'t>) -> Option<Input<'t>> {
        let boundaries = oracle::boundaries(&self.tree, input.text);
        let floor = |limit: usize| boundaries.iter().copied().rfind(|&at| at <= limit);
        let (last_start, stop) = (floor(input.last_start)?, floor(input.stop)?);
        let start =
            boundaries.iter().copied().find(|at| (input.start..=last_start).contains(at))?;
        Some(Input { start, last_start, stop, ..*input })
    }

    fn by_memo(&self, input: &Input<'_>, slots: &mut [usize]) -> Option<bool> {
        let (mut memo, mut work) = (Memo::new(&self.tree, input).unwrap(), 2_000_000);
        let starts = oracle::boundaries(&self.tree, input.text).into_iter();
        for start in starts.filter(|at| (input.start..=input.last_start).contains(at)) {
            if memo.attempt(start, slots, &mut work).ok()? {
                return Some(true);
            }
        }
        Some(false)
    }

    fn check_backtracker(&self, isa: Isa, fused: Option<&Fused>, question: &Question<'_>) {
        let run = |input: &Input<'_>, slots: &mut [usize], min_end: usize| {
            let (tree, program, fuel) =
                (&self.tree, &self.program, Fuel::new(100_000, 0, input.start));
            let outcome = Backtracker { isa, tree, program, input, screen: None, min_end, fuel }
                .search(slots);
            match outcome {
                Outcome::NoMatch => return Some(false),
                Outcome::Match => return Some(true),
                Outcome::Ambiguous(span) => {
                    question.expect("tied span", Some(span), question.span())
                }
                Outcome::GaveUp { .. } => {}
            }
            None
        };
        question.ask("backtracker", &self.tree, |slots| run(question.input, slots, 0));
        let run_fused = |input: &Input<'_>, slots: &mut [usize], min_end: usize| {
            let (tree, program, thrift) =
                (&self.tree, &self.program, &Thrift { free: 1 << 20, per_byte: 0 });
            let starts = (input.start, input.last_start);
            let search = FusedSearch { tree, program, input, starts, min_end, thrift };
            match fused?.search(&search, None, slots) {
                Outcome::GaveUp { .. } => None,
                outcome => Some(outcome == Outcome::Match),
            }
        };
        question.ask("fused", &self.tree, |slots| run_fused(question.input, slots, 0));
        if let Some(Span { start, end }) = question.span() {
            let input = Input { start, last_start: start, stop: end, ..*question.input };
            question.ask("backtracker in a span", &self.tree, |slots| run(&input, slots, end));
            question.ask("fused in a span", &self.tree, |slots| run_fused(&input, slots, end));
            let text = input.text;
            let is_last = text[start..end]
                .last()
                .is_none_or(|&byte| last_bytes(&self.tree).unwrap().contains(byte));
            question.expect("last bytes", is_last, true);
            let is_first =
                text.get(start).is_none_or(|&byte| self.program.first_bytes().contains(byte));
            question.expect("first bytes", is_first, true);
            question.expect(
                "start anchor",
                self.program.start_anchor == Anchor::Text && start > 0,
                false,
            );
        }
    }

    fn check_sweep(&self, index: usize, question: &Question<'_>) {
        let Input { text, start, last_start, stop, .. } = *question.input;
        if let (Some(fused), Some(prefilter)) = (&self.fused[index], &self.prefilters[index])
            && let Some(sweep) =
                Sweep::new(&self.tree, fused, prefilter).filter(|_| last_start == stop)
        {
            question.ask("sweep", &self.tree, |slots| {
                sweep
                    .find(prefilter, &text[..stop], start)
                    .report(slots)
                    .filter(|_| slots.len() <= 2)
            });
        }
    }

    fn check_automata(&mut self, isa: Isa, question: &Question<'_>) {
        let (input, span) = (question.input, question.span());
        for cache in &mut self.caches {
            let automata = &mut Automata::new(isa, &self.tree, &self.nfa, input, cache);
            let mut end_for = |goal: Goal| match automata.forward(goal, input.start, None).unwrap()
            {
                Forward::Done { end, .. } => end,
                Forward::Idle(_) => panic!("an idle report that nobody asked for"),
            };
            let exists = end_for(Goal::Existence).is_some();
            if self.tree.referenced != 0 {
                question.expect("DFA's approximation", exists || span.is_none(), true);
                continue;
            }
            question.expect("DFA's yes or no", exists, span.is_some());
            question.expect("DFA's end", end_for(Goal::End), span.map(|span| span.end));
            let Some(span) = span else { continue };
            let start = automata.reverse(Goal::End, input.start, span.end);
            question.expect("DFA's start", start.unwrap(), Some(span.start));
            question.ask("groups", &self.tree, |slots| Some(automata.groups(span, slots).is_ok()));
        }
    }

    fn check_planner(&self, question: &Question<'_>) {
        let (input, identity) = (question.input, std::array::from_fn(|byte| byte as u8));
        let is_whole = (input.start, input.last_start) == (0, input.text.len());
        for (index, matcher) in self.matchers.iter().enumerate() {
            let ask =
                |how: &str, search: &dyn Fn(&mut [usize]) -> crate::base::error::Fallible<bool>| {
                    question.ask(&format!("planner {index}{how}"), &self.tree, |slots| {
                        Some(search(slots).unwrap())
                    });
                };
            ask("", &|slots| matcher.search(input, slots));
            ask(", converted", &|slots| matcher.search_translated(input, &identity, slots));
            if is_whole {
                ask(", unmeasured", &|slots| {
                    matcher.search_unmeasured(input.text, input.lines, slots)
                });
            }
        }
    }

    /// A backward search must find what trying each start from the last one down finds.
    pub fn check_backward(&self, input: &Input<'_>) {
        let mut answers = (input.start..=input.last_start)
            .rev()
            .map(|start| oracle::search(&self.tree, &Input { start, last_start: start, ..*input }));
        let Ok(answer) = answers.find(|answer| !matches!(answer, Ok(None))).unwrap_or(Ok(None))
        else {
            return;
        };
        for matcher in &self.matchers {
            let question = Question { case: self.case, input, answer: &answer };
            question.ask("backward", &self.tree, |slots| {
                matcher.search_backward(input, None, slots).ok()
            });
        }
    }
}

/// The start of the match must be among those that the prefilter allows.
fn check_prefilter(isa: Isa, prefilter: Option<&Prefilter>, question: &Question<'_>) {
    let (Some(prefilter), Some(span)) = (prefilter, question.span()) else { return };
    let (mut screen, mut from) = (Screen::new(prefilter, question.input), question.input.start);
    while from <= span.start {
        let starts = screen.as_mut().and_then(|screen| screen.advance(isa, from));
        question.expect("prefilter", starts.is_some_and(|starts| starts.first <= span.start), true);
        from = starts.unwrap().last + 1;
    }
}

/// Checks one generated pattern on a few subjects. Returns how many could be checked.
pub fn check_random(dice: &mut Dice<'_>) -> usize {
    let case = Case::random(dice);
    let Some(mut engines) = Engines::new(&case) else { return 0 };
    let mut checked = 0;
    for round in 0..6 {
        let is_long = round >= 4;
        let text = if is_long { case.subject(dice, 30, 70) } else { case.subject(dice, 7, 1) };
        let input = case.input(dice, &text);
        checked +=
            usize::from(if is_long { engines.cross_check(&input) } else { engines.check(&input) });
        if round == 0 {
            engines.check_backward(&input);
        }
    }
    checked
}

/// The fuzz target for the engines: `data` drives the generator.
pub fn fuzz_engines(data: &[u8]) {
    check_random(&mut Dice::Bytes(data));
}

/// The fuzz target for the parsers: `data` holds options, a pattern and, after a NUL, a subject.
/// Whatever is accepted must be a tree on which the engines agree with the oracle.
pub fn fuzz_parsers(data: &[u8]) {
    let Some((&[notation, flags, a, b, c, d], rest)) = data.split_first_chunk() else { return };
    let (extended, bits) = (flags & 1 != 0, u32::from_le_bytes([a, b, c, d]));
    let notations = [
        Notation::Posix { extended },
        Notation::Gnu(SyntaxBits::from_bits_truncate(bits.into())),
        Notation::Spencer { extended },
        Notation::Literal,
        Notation::Inferno,
        Notation::Ed,
        Notation::Perl,
    ];
    let mut parts = rest.splitn(2, |&byte| byte == 0);
    let (pattern, text) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let mut case = Case::new(pattern, notations[usize::from(notation) % notations.len()]);
    case.options = Options {
        locale: if flags & 2 == 0 { Locale::utf8() } else { Locale::bytes() }.unwrap(),
        ignore_case: flags & 4 != 0,
        newline: flags & 8 != 0,
        enhanced: flags & 64 != 0,
        minimal: flags & 128 != 0,
        delimiter: (flags & 16 != 0).then_some('/'),
        previous: (flags & 32 != 0).then_some(b"a*"),
        ..case.options
    };
    match crate::syntax::parse(pattern, &case.options) {
        Err(refusal) => {
            assert!(refusal.error.offset().is_none_or(|offset| offset <= pattern.len()))
        }
        // The oracle recurses on the tree and on each iteration.
        Ok(parsed) if parsed.tree[parsed.tree.root()].expanded_size > 200 => {}
        Ok(_) => {
            let text = &text[..text.len().min(10)];
            let input = case.input(&mut Dice::Seeded(bits.into()), text);
            Engines::new(&case).unwrap().check(&input);
        }
    }
}
