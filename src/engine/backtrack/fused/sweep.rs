//! Finds the matches of the simplest programs: fixed text, one run and more fixed text, or less.
//!
//! `foo`, `[0-9]+` and `<[^>]*>` are what scripts split and substitute with, and their matches are so
//! close together that setting up a runner would be most of the work. A sweep needs no state: it takes
//! each start that the prefilter names, and the run as far as it goes. It leaves the whole search to
//! the routines if it meets a character of several bytes that might match, or fails after the run.

use super::{Fused, Op, Step, Text};
use crate::base::byte_set::ByteSet;
use crate::engine::backtrack::program::{GiveBack, Run};
use crate::engine::input::Span;
use crate::engine::prefilter::{Frequencies, Prefilter, Screen};
use crate::tree::{Tree, Wide};
use crate::vector::{Isa, Lanes, Spans, Template, for_lanes};

/// A start that fails costs up to this many bytes of its run, and the next start does so again.
const MAX_RUN_MIN: usize = 12;

/// What `Sweep::end_from` returns in place of an end. A bare number comes back in a register.
const MISSED: usize = usize::MAX;
const DOUBTFUL: usize = usize::MAX - 1;

pub(crate) struct Sweep {
    isa: Isa,
    head: Template,
    /// The one-byte members of the run's set, and its bounds. Without a run `max` is 0.
    set: ByteSet,
    min: usize,
    max: usize,
    tail: Template,
    /// The head or the run may take a character of several bytes.
    is_wide: bool,
    /// Only a start that is closer than this to the end of the text can fail for want of more.
    pub reach: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Swept {
    Found(Span),
    Nothing,
    Undecided,
}

impl Swept {
    /// Fills the slots as a search does, and says whether there is a match, unless that is undecided.
    #[inline(always)]
    pub fn report(self, slots: &mut [usize]) -> Option<bool> {
        if let Self::Found(span) = self {
            span.write(slots, 0);
        }
        (self != Self::Undecided).then_some(self != Self::Nothing)
    }
}

impl Sweep {
    /// `None` if the program is not that simple, or the prefilter does not name its starts.
    pub fn new(tree: &Tree, fused: &Fused, prefilter: &Prefilter) -> Option<Self> {
        const TRAILS: ByteSet = ByteSet::range(0x80, 0xbf);
        let (first, lead) = (fused.steps.first(), prefilter.distance_from_start()?);
        let (Step { template: head, op, set, careful, text, .. }, next) =
            (&first.step, &first.next().step);
        let (min, max, is_wide, tail) = match (op, &next.op) {
            (Op::Match, _) => (0, 0, false, Template::EMPTY),
            (&Op::One(set), Op::Match) => (1, 1, tree.sets[set].wide != Wide::None, next.template),
            (
                &Op::Run(Run { min: min @ ..=MAX_RUN_MIN, max, is_wide, give_back, .. }),
                Op::Match,
            ) if give_back != GiveBack::Maybe => (min, max, is_wide, next.template),
            _ => return None,
        };
        let may_start_inside = *text != Text::None
            && tree.locale.is_multibyte()
            && !(head.first_set() & TRAILS).is_empty();
        let (is_wide, reach) = (is_wide || careful.is_some(), lead + Template::LANES + MAX_RUN_MIN);
        (!may_start_inside).then_some(Self {
            isa: fused.isa,
            head: *head,
            set: *set,
            min,
            max,
            tail,
            is_wide,
            reach,
        })
    }

    /// A sweep that may take characters of several bytes is undecided at each of them.
    pub fn pays(&self, frequencies: &Frequencies<'_>) -> bool {
        !self.is_wide || frequencies.is_nearly_ascii()
    }

    /// The first match from `from` on. `prefilter` is the one that the sweep was made with.
    #[inline(always)]
    pub fn find(&self, prefilter: &Prefilter, text: &[u8], from: usize) -> Swept {
        let candidates = prefilter.first_candidates(text, from);
        if candidates.is_empty() {
            return Swept::Nothing;
        }
        let mut screen = Screen::resume(prefilter, text, candidates);
        while let Some(start) = screen.take_start(from) {
            let end = for_lanes!(self.isa, |lanes| lanes.enter_with(
                (self, text, start, (), ()),
                #[inline(always)]
                move |sweep, text, start, (), ()| sweep.end_from(lanes, text, start),
            ));
            match end {
                MISSED => {}
                DOUBTFUL => return Swept::Undecided,
                end => return Swept::Found(Span { start, end }),
            }
        }
        Swept::Nothing
    }

    #[inline(always)]
    fn end_from<L: Lanes>(&self, lanes: L, text: &[u8], start: usize) -> usize {
        let may_be_wide =
            |at: usize| self.is_wide && text.get(at).is_some_and(|&byte| byte >= 0x80);
        let from = match lanes.first_misfit(&self.head, text, start) {
            None => start + self.head.len(),
            Some(at) => return if may_be_wide(at) { DOUBTFUL } else { MISSED },
        };
        if self.max == 0 {
            return from;
        }
        let end =
            lanes.skip(&self.set, &text[..text.len().min(from.saturating_add(self.max))], from);
        if may_be_wide(end) {
            DOUBTFUL
        } else if end - from < self.min {
            MISSED
        } else if lanes.first_misfit(&self.tail, text, end).is_some() {
            DOUBTFUL
        } else {
            end + self.tail.len()
        }
    }
}
