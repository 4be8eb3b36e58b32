//! Puts one question to every engine, and to the planner in every state.

use super::generate::{Case, Dice};
use super::oracle;
use crate::base::limits::Budgets;
use crate::base::utf8;
use crate::engine::automaton::{Automaton, Forward, Scratch, Start};
use crate::engine::backtrack::{Anchor, Outcome, Program, Search, backtrack};
use crate::engine::budget::{Budget, Meter};
use crate::engine::dfa::{ForwardDfa, Goal, ReverseDfa};
use crate::engine::input::{Input, Span};
use crate::engine::memo::Memo;
use crate::engine::nfa::Nfa;
use crate::engine::tagged::TaggedDfa;
use crate::engine::threaded::{Starts, ThreadedCode};
use crate::locale::Locale;
use crate::planner::{Direction, Matcher, Settings};
use crate::prefilter::{Candidates, Frequencies, Prefilter, last_bytes};
use crate::syntax::{Notation, Options, SyntaxBits};
use crate::tree::{Preference, Tree};
use crate::vector::{Isa, with_lanes};

type Answer = Option<Vec<usize>>;

/// Everything that can be built for a pattern. Caches stay warm from one question to the next.
pub struct Engines<'c> {
    case: &'c Case,
    tree: Tree,
    program: Program,
    nfa: Nfa,
    scratch: Scratch,
    /// With roomy caches, with caches that fill now and then, and with caches that are always full.
    dfas: [(ForwardDfa, ReverseDfa, TaggedDfa); 3],
    /// One of each for each instruction set.
    threaded: Option<ThreadedCode>,
    prefilters: Vec<[Option<Prefilter>; 2]>,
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
        let (standard, tiny) =
            (Settings::standard(), Budgets { cache_bytes: 0, ..Budgets::DEFAULT });
        let warm = Settings { warm_after: 0, ..standard };
        let mut variants = vec![
            (Budgets::DEFAULT, Settings { warm_after: usize::MAX, ..standard }),
            (tiny, Settings { is_optimistic: false, first_window: 1, ..warm }),
            (Budgets::DEFAULT, Settings { first_window: 40, ..warm }),
        ];
        let on = |isa| (Budgets::DEFAULT, Settings { isa, first_window: 2, ..warm });
        variants.extend(Isa::available().map(on));
        let matcher = |(budgets, settings)| {
            Matcher::with_settings(case.tree().unwrap(), budgets, settings).unwrap()
        };
        let program = Program::new(&tree).unwrap();
        let prefilters = |isa| {
            let best = Prefilter::new(isa, &tree, Frequencies::TYPICAL).unwrap();
            [best, Prefilter::for_required_bytes(isa, &tree)]
        };
        let dfas = |bytes| (ForwardDfa::new(bytes), ReverseDfa::new(bytes), TaggedDfa::new(bytes));
        Some(Self {
            case,
            threaded: ThreadedCode::new(&tree, &program).unwrap(),
            program,
            scratch: Scratch::new(&tree, &nfa).unwrap(),
            dfas: [1 << 20, 700, 0].map(dfas),
            prefilters: Isa::available().map(prefilters).collect(),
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
        memo_search(&self.tree, input).inspect(|answer| self.check_against(input, answer)).is_some()
    }

    fn check_against(&mut self, input: &Input<'_>, answer: &Answer) {
        let case = self.case;
        self.check_planner(&Question { case, input, answer });
        let Some(input) = &on_boundaries(&self.tree, input) else { return };
        let question = Question { case, input, answer };
        question.ask("memo", &self.tree, |slots| by_memo(&self.tree, input, usize::MAX, slots));
        question.ask("full memo", &self.tree, |slots| by_memo(&self.tree, input, 0, slots));
        for (index, isa) in Isa::available().enumerate() {
            if !self.tree.needs_memo() {
                self.check_backtrackers(isa, &question);
            }
            for prefilter in self.prefilters[index].iter().flatten() {
                check_prefilter(isa, prefilter, &question);
            }
            if !self.tree.splits_characters {
                self.check_dfas(isa, &question);
            }
        }
    }

    fn check_backtrackers(&self, isa: Isa, question: &Question<'_>) {
        let (input, budget) = (question.input, &Budget { steps: 100_000, per_byte: 0 });
        let search = Search { tree: &self.tree, program: &self.program, input, budget };
        let answer = |outcome: Outcome| match outcome {
            Outcome::NoMatch | Outcome::Match => Some(outcome == Outcome::Match),
            Outcome::GaveUp { start } | Outcome::Tie { start } => {
                let is_passed = question.span().is_some_and(|span| span.start < start);
                question.expect("passing the match before giving up", is_passed, false);
                None
            }
        };
        question.ask("backtracker", &self.tree, |slots| {
            answer(backtrack(isa, search, None, &mut Meter::default(), slots))
        });
        question.ask("threaded code", &self.tree, |slots| {
            let code = self.threaded.as_ref()?;
            answer(with_lanes!(isa, |lanes| code.search(lanes, search, Starts::All, slots)))
        });
        question.ask("first path", &self.tree, |slots| {
            let code = self.threaded.as_ref().filter(|_| input.stop == input.text.len())?;
            let text = (input.text, input.lines);
            let starts = input.start..=input.last_start;
            for start in starts.filter(|&at| {
                !self.tree.locale.is_multibyte() || utf8::floor_boundary(input.text, at) == at
            }) {
                let slots = &mut *slots;
                if with_lanes!(isa, |lanes| code.try_first_path(lanes, text, start, slots))? {
                    return Some(true);
                }
            }
            Some(false)
        });
        if let Some(Span { start, end }) = question.span() {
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

    fn check_dfas(&mut self, isa: Isa, question: &Question<'_>) {
        let (tree, input, span) = (&self.tree, question.input, question.span());
        let automaton = &mut Automaton::new(isa, tree, &self.nfa, input, &mut self.scratch);
        let start = Start { at: input.start, idle_after: None };
        let end_of = |forward: Forward| match forward {
            Forward::Done { end, .. } => end,
            Forward::Idle(_) => panic!("an idle report that nobody asked for"),
        };
        for (forward, reverse, tagged) in &mut self.dfas {
            let mut end_for = |goal: Goal| end_of(forward.search(automaton, goal, start).unwrap());
            let (exists, end) = (end_for(Goal::AnyMatch).is_some(), end_for(Goal::BestMatch));
            if tree.referenced != 0 {
                question.expect("DFA's approximation", exists || span.is_none(), true);
                continue;
            }
            question.expect("DFA's yes or no", exists, span.is_some());
            if tree.preference == Preference::First || !tree[tree.root()].has_minimal {
                question.expect("DFA's end", end, span.map(|span| span.end));
            }
            if let Some(span) = span {
                let start = reverse.search(automaton, Goal::BestMatch, input.start, span.end);
                question.expect("DFA's start", start.unwrap(), Some(span.start));
            }
            question.ask("tagged DFA", tree, |slots| {
                let is_asked = !slots.is_empty();
                is_asked.then(|| end_of(tagged.search(automaton, start, slots).unwrap()).is_some())
            });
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
            ask(", converted", &|slots| matcher.search_translated(input, Some(&identity), slots));
            if is_whole {
                ask(", unmeasured", &|slots| match matcher.warm(slots.len() / 2, input.lines) {
                    None => matcher.search_unmeasured(input.text, input.lines, slots),
                    Some(warm)
                        if !warm.can_start_with(input.text.first().map_or(0, |&byte| byte)) =>
                    {
                        Ok(false)
                    }
                    Some(warm) => warm.search_unmeasured(matcher, input.text, input.lines, slots),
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
                matcher.search_range(input, (Direction::Backward, None), slots).ok()
            });
        }
    }
}

/// The engines leave it to the planner to move positions out of characters.
fn on_boundaries<'t>(tree: &Tree, input: &Input<'t>) -> Option<Input<'t>> {
    let boundaries = oracle::boundaries(tree, input.text);
    let floor = |limit: usize| boundaries.iter().copied().rfind(|&at| at <= limit);
    let (last_start, stop) = (floor(input.last_start)?, floor(input.stop)?);
    let start = boundaries.iter().copied().find(|at| (input.start..=last_start).contains(at))?;
    Some(Input { start, last_start, stop, ..*input })
}

fn by_memo(tree: &Tree, input: &Input<'_>, room: usize, slots: &mut [usize]) -> Option<bool> {
    let (mut memo, mut work) =
        (Memo::new(tree, input, false).unwrap(), if room == 0 { 50_000 } else { 2_000_000 });
    memo.room = memo.room.min(room);
    let starts = oracle::boundaries(tree, input.text).into_iter();
    for start in starts.filter(|at| (input.start..=input.last_start).contains(at)) {
        if memo.attempt(start, slots, &mut work).ok()? {
            return Some(true);
        }
    }
    Some(false)
}

/// The answer of a new memo, unless that takes too long.
pub(super) fn memo_search(tree: &Tree, input: &Input<'_>) -> Option<Answer> {
    let mut slots = vec![0; 2 * (tree.group_count as usize + 1)];
    let Some(input) = on_boundaries(tree, input) else { return Some(None) };
    Some(by_memo(tree, &input, usize::MAX, &mut slots)?.then_some(slots))
}

/// The start of the match must be among those that the prefilter allows.
fn check_prefilter(isa: Isa, prefilter: &Prefilter, question: &Question<'_>) {
    let (Some(span), mut from) = (question.span(), question.input.start) else { return };
    let text = &question.input.text
        [..span.start.saturating_add(prefilter.reach()).min(question.input.stop)];
    let mut candidates = Candidates::find(prefilter, text, from);
    while from <= span.start {
        let starts = candidates.as_mut().and_then(|candidates| candidates.advance(isa, from));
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
