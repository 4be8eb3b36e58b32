//! The backward run: which states of a fragment can reach its exit at the end of a span.
//!
//! Sets of states are interned and their steps remembered, so the run is a lazy DFA that keeps its
//! trail. The trail of a long span is cut into segments. Only the sets at the cuts are kept, and a
//! segment is run again when the forward pass comes to it.

use crate::base::error::{Exhausted, Fallible};
use crate::base::hash::Map;
use crate::base::interner::Interner;
use crate::base::memory::Grow;
use crate::engine::alphabet::ClassId;
use crate::engine::automata::Automata;
use crate::engine::input::Span;
use crate::engine::nfa::{Fragment, StateId};

/// Names an interned set until [`Liveness::generation`] changes.
pub(super) type LiveId = u32;

/// A set's key starts with its fragment's entry and exit.
const KEY_HEADER: usize = 2;

pub(super) struct Liveness {
    sets: Interner,
    /// From a set, by the character before it and the context before that.
    steps: Map<(LiveId, ClassId, u32), LiveId>,
    pub generation: u32,
    /// The set at each position of the current segment, from its end back.
    trail: Vec<LiveId>,
    segment_end: usize,
    /// The end of each later segment, the nearest last, and where its key starts in `saved_keys`.
    cuts: Vec<(usize, usize)>,
    saved_keys: Vec<u32>,
    key: Vec<u32>,
    budget: usize,
}

impl Liveness {
    pub fn new(budget: usize) -> Self {
        Self {
            sets: Interner::default(),
            steps: Map::default(),
            generation: 0,
            trail: Vec::new(),
            segment_end: 0,
            cuts: Vec::new(),
            saved_keys: Vec::new(),
            key: Vec::new(),
            budget,
        }
    }

    /// The members of a set, sorted.
    pub fn states(&self, id: LiveId) -> &[StateId] {
        &self.sets.key(id)[KEY_HEADER..]
    }

    pub fn contains(&self, id: LiveId, state: StateId) -> bool {
        self.states(id).binary_search(&state).is_ok()
    }

    /// Gives back what a long or hard span took beyond the budget.
    pub fn release(&mut self) {
        if 4 * self.saved_keys.capacity() > self.budget {
            *self = Self { generation: self.generation.wrapping_add(1), ..Self::new(self.budget) };
        }
    }

    /// Letting a segment grow as large as all the cuts keeps both near the square root of the whole.
    fn segment_budget(&self) -> usize {
        self.budget.max(4 * self.saved_keys.len())
    }

    fn table_size(&self) -> usize {
        self.sets.size() + self.steps.size()
    }

    /// Starts a segment at `end`, from the set in `key`.
    fn begin_segment(&mut self, end: usize) -> Fallible<LiveId> {
        if self.table_size() > self.segment_budget() / 2 {
            self.sets.clear();
            self.steps.clear();
            self.generation = self.generation.wrapping_add(1);
        }
        let id = self.sets.intern(&self.key)?;
        self.segment_end = end;
        self.trail.clear();
        self.trail.try_push(id)?;
        Ok(id)
    }

    /// Puts the current segment aside, and starts another from the set `id` at `at`.
    fn cut(&mut self, id: LiveId, at: usize) -> Fallible<LiveId> {
        self.cuts.try_push((self.segment_end, self.saved_keys.len()))?;
        self.saved_keys.try_extend(self.sets.key(self.trail[0]))?;
        self.key.clear();
        self.key.try_extend(self.sets.key(id))?;
        self.begin_segment(at)
    }
}

impl Automata<'_> {
    /// Runs `fragment` backwards over `span`. [`Automata::live_at`] then answers for its positions.
    pub(super) fn find_live_states(&mut self, fragment: Fragment, span: Span) -> Fallible<()> {
        let alphabet = &mut self.cache.shared.alphabet;
        let (after, _) = alphabet.after(self.tree, self.input, span.end)?;
        let (before, _) = alphabet.before(self.tree, self.input, span.end)?;
        let liveness = &mut self.cache.groups.liveness;
        liveness.cuts.clear();
        liveness.saved_keys.clear();
        liveness.key.clear();
        liveness.key.try_push(fragment.exit)?;
        self.close_key(fragment, before, after)?;
        let id = self.cache.groups.liveness.begin_segment(span.end)?;
        self.run_back(id, span, true)
    }

    /// The live states at `at`. Positions must be asked for in ascending order.
    #[inline]
    pub(super) fn live_at(&mut self, at: usize) -> Fallible<LiveId> {
        while at > self.cache.groups.liveness.segment_end {
            self.run_next_segment()?;
        }
        let liveness = &self.cache.groups.liveness;
        Ok(liveness.trail[liveness.segment_end - at])
    }

    #[cold]
    fn run_next_segment(&mut self) -> Fallible<()> {
        let liveness = &mut self.cache.groups.liveness;
        let (start, (end, saved)) = (liveness.segment_end, liveness.cuts.pop().ok_or(Exhausted)?);
        liveness.key.clear();
        liveness.key.try_extend(&liveness.saved_keys[saved..])?;
        liveness.saved_keys.truncate(saved);
        let id = liveness.begin_segment(end)?;
        self.run_back(id, Span { start, end }, false)
    }

    fn run_back(&mut self, mut id: LiveId, span: Span, may_cut: bool) -> Fallible<()> {
        let mut at = span.end;
        let (mut class, mut len) = self.cache.shared.alphabet.before(self.tree, self.input, at)?;
        while at > span.start {
            at -= len;
            let alphabet = &mut self.cache.shared.alphabet;
            let (before, before_len) = alphabet.before(self.tree, self.input, at)?;
            let step = (id, class, alphabet.class(before).context.bits().into());
            id = match self.cache.groups.liveness.steps.get(step) {
                Some(id) => id,
                None => self.build_step(step, before)?,
            };
            let liveness = &mut self.cache.groups.liveness;
            (0..len).try_for_each(|_| liveness.trail.try_push(id))?;
            let size = 4 * liveness.trail.len() + liveness.table_size();
            if may_cut && size > liveness.segment_budget() {
                id = liveness.cut(id, at)?;
            }
            (class, len) = (before, before_len);
        }
        Ok(())
    }

    #[cold]
    fn build_step(&mut self, step: (LiveId, ClassId, u32), before: ClassId) -> Fallible<LiveId> {
        let (liveness, (from, class, _)) = (&mut self.cache.groups.liveness, step);
        let c = self.cache.shared.alphabet.class(class).sample.ok_or(Exhausted)?;
        let key = liveness.sets.key(from);
        let fragment = Fragment { entry: key[0], exit: key[1] };
        liveness.key.clear();
        self.nfa.step_back(self.tree, &key[KEY_HEADER..], fragment.entry, c, &mut liveness.key)?;
        self.close_key(fragment, before, class)?;
        let liveness = &mut self.cache.groups.liveness;
        let id = liveness.sets.intern(&liveness.key)?;
        liveness.steps.insert(step, id)?;
        Ok(id)
    }

    /// Turns the bare states in `key` into the key of all that lead to them without consuming.
    fn close_key(&mut self, fragment: Fragment, before: ClassId, after: ClassId) -> Fallible<()> {
        let (shared, key) = (&mut self.cache.shared, &mut self.cache.groups.liveness.key);
        let contexts =
            (shared.alphabet.class(before).context, shared.alphabet.class(after).context);
        shared.walker.backward(self.nfa, fragment, key, contexts)?;
        key.clear();
        key.try_extend(&[fragment.entry, fragment.exit])?;
        key.try_extend(&shared.walker.reached)?;
        key[KEY_HEADER..].sort_unstable();
        Ok(())
    }
}
