//! One step of the subset construction, in either direction.

use crate::base::error::Fallible;
use crate::base::memory::Grow;
use crate::engine::alphabet::{Class, ClassId};
use crate::engine::automaton::Automaton;
use crate::engine::cells::{PLAIN, Row, Transition};
use crate::engine::nfa::{State, Visited};
use crate::engine::table::{Header, Table};
use crate::tree::Preference;

/// Going forwards, this word follows the threads of each attempt.
const END_OF_ATTEMPT: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Stop at the first sign of a match.
    AnyMatch,
    /// Go on to the far end of the best match.
    BestMatch,
}

impl Goal {
    #[inline(always)]
    pub fn for_slots(slots: &[usize]) -> Self {
        if slots.is_empty() { Self::AnyMatch } else { Self::BestMatch }
    }
}

/// Appends the threads that follow a state's on a class, and says whether the state has a match.
type Step = fn(&mut Automaton<'_>, &[u32], Class, &mut Vec<u32>) -> Fallible<bool>;

/// Works out a transition and stores it. A table that has outgrown `budget` is emptied first, so
/// rows from before the call may be void after it.
#[cold]
pub(super) fn build(
    automaton: &mut Automaton<'_>,
    (table, budget): (&mut Table<PLAIN>, usize),
    (mut row, id): (Row, ClassId),
    step: Step,
) -> Fallible<Transition> {
    let alphabet = &automaton.scratch.alphabet;
    if table.size() > budget || table.is_too_narrow(alphabet) {
        table.copy_to_next(row)?;
        table.clear(alphabet);
        row = table.intern_next()?;
    }
    let (class, (state, next)) = (alphabet.class(id), table.state_and_next(row));
    next.try_push(0)?;
    let matched = step(automaton, state, class, next)?;
    let flags = Header::of(state).advance(class, matched, next);
    table.store((row, id), flags, 0)
}

pub(super) fn forward(
    automaton: &mut Automaton<'_>,
    state: &[u32],
    class: Class,
    next: &mut Vec<u32>,
) -> Fallible<bool> {
    let (tree, nfa, walker) = (automaton.tree, automaton.nfa, &mut automaton.scratch.walker);
    let header = Header::of(state);
    let is_unordered = header.contains(Header::UNORDERED);
    let is_by_preference = tree.preference == Preference::First && !is_unordered;
    let new_attempt: &[u32] = if header.contains(Header::STARTS_HERE) { &[0] } else { &[] };
    let mut matched = false;
    walker.visited.clear();
    for attempt in state[1..].split(|&word| word == END_OF_ATTEMPT).chain([new_attempt]) {
        walker.reached.clear();
        for &thread in attempt {
            walker.forward(nfa, thread, (header.context(), class.context))?;
        }
        for &id in &walker.reached {
            match nfa.state(id) {
                State::Consume(label) if class.sample.is_some_and(|c| label.accepts(tree, c)) => {
                    next.try_push(nfa.successor(id))?;
                }
                State::Accept => matched = true,
                _ => {}
            }
            if matched && is_by_preference {
                break;
            }
        }
        if !is_unordered && !is_by_preference {
            next.try_push(END_OF_ATTEMPT)?;
        }
        if matched {
            break;
        }
    }
    next.try_push(END_OF_ATTEMPT)?;
    canonicalize(&mut walker.visited, next, is_by_preference);
    Ok(matched)
}

/// Drops repeated threads and empty attempts, and sorts each attempt unless its order matters.
fn canonicalize(visited: &mut Visited, state: &mut Vec<u32>, keep_order: bool) {
    visited.clear();
    let (mut len, mut attempt_start) = (1, 1);
    for index in 1..state.len() {
        let word = state[index];
        if word == END_OF_ATTEMPT && len > attempt_start {
            if !keep_order {
                state[attempt_start..len].sort_unstable();
            }
            state[len] = word;
            (len, attempt_start) = (len + 1, len + 1);
        } else if word != END_OF_ATTEMPT && visited.insert(word) {
            state[len] = word;
            len += 1;
        }
    }
    state.truncate(len);
}

pub(super) fn backward(
    automaton: &mut Automaton<'_>,
    state: &[u32],
    class: Class,
    next: &mut Vec<u32>,
) -> Fallible<bool> {
    let (tree, nfa, walker) = (automaton.tree, automaton.nfa, &mut automaton.scratch.walker);
    walker.backward(nfa, &state[1..], (class.context, Header::of(state).context()))?;
    for source in walker.reached.iter().filter_map(|id| id.checked_sub(1)) {
        if let (State::Consume(label), Some(c)) = (nfa.state(source), class.sample)
            && label.accepts(tree, c)
        {
            next.try_push(source)?;
        }
    }
    next[1..].sort_unstable();
    Ok(walker.reached.contains(&0))
}
