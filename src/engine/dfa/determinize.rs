//! One step of the subset construction.
//!
//! A state is a sequence of words: a [`Header`], then its threads. Going forwards each group of
//! threads ends with [`END_OF_GROUP`].

use super::table::{DEAD, IDLE, MATCHED, Move};
use crate::base::error::Fallible;
use crate::base::memory::Grow;
use crate::engine::alphabet::Class;
use crate::engine::nfa::{Nfa, State, StateId, Walker};
use crate::tree::{Context, Preference, Tree};

const END_OF_GROUP: u32 = u32::MAX;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(super) struct Header: u32 {
        /// The [`Context`] of the character just consumed.
        const CONTEXT = 0xffff;
        const REVERSE = 1 << 16;
        /// A new thread starts here.
        const SEEDS = 1 << 17;
        /// And at each later position, until there is a match.
        const SEEDS_LATER = 1 << 18;
        /// Any match will do, so all threads form one group.
        const UNORDERED = 1 << 19;
        const REPORTS_IDLE = 1 << 20;
    }
}

impl Header {
    #[inline(always)]
    pub fn with_context(self, context: Context) -> Self {
        self.difference(Self::CONTEXT) | Self::from_bits_retain(context.bits().into())
    }

    fn context(self) -> Context {
        Context::from_bits_retain(self.bits() as u16)
    }
}

/// Writes to `next` the state that follows `state` on `class`, and returns the move's flags.
pub(super) fn step(
    tree: &Tree,
    nfa: &Nfa,
    walker: &mut Walker,
    state: &[u32],
    class: Class,
    next: &mut Vec<u32>,
) -> Fallible<Move> {
    let (header, threads) = (Header::from_bits_retain(state[0]), &state[1..]);
    next.clear();
    next.try_push(0)?;
    let step = if header.contains(Header::REVERSE) { backward } else { forward };
    let matched = step(tree, nfa, walker, header, threads, class, next)?;
    let mut header = header.with_context(class.context);
    if matched || !header.contains(Header::SEEDS_LATER) {
        header.remove(Header::SEEDS | Header::SEEDS_LATER | Header::REPORTS_IDLE);
    }
    next[0] = header.bits();
    let fate = match next.len() {
        _ if class.sample.is_none() => DEAD,
        1 if !header.contains(Header::SEEDS) => DEAD,
        1 if header.contains(Header::REPORTS_IDLE) => IDLE,
        _ => 0,
    };
    Ok(fate | if matched { MATCHED } else { 0 })
}

fn forward(
    tree: &Tree,
    nfa: &Nfa,
    walker: &mut Walker,
    header: Header,
    threads: &[u32],
    class: Class,
    next: &mut Vec<u32>,
) -> Fallible<bool> {
    let is_unordered = header.contains(Header::UNORDERED);
    let is_by_preference = tree.preference == Preference::First && !is_unordered;
    let passes = |_, state: State| match state {
        State::Look(look) => look.holds(header.context(), class.context),
        _ => true,
    };
    let seed: &[u32] = if header.contains(Header::SEEDS) { &[0] } else { &[] };
    let mut matched = false;
    walker.visited.clear();
    for group in threads.split(|&word| word == END_OF_GROUP).chain([seed]) {
        walker.reached.clear();
        group.iter().try_for_each(|&thread| walker.forward(nfa, thread, passes))?;
        for &id in &walker.reached {
            match nfa.state(id) {
                State::Consume(label) if class.sample.is_some_and(|c| label.accepts(tree, c)) => {
                    next.try_push(past_jumps(nfa, id + 1))?;
                }
                State::Stop => matched = true,
                _ => {}
            }
            if matched && is_by_preference {
                break;
            }
        }
        if !is_unordered && !is_by_preference {
            next.try_push(END_OF_GROUP)?;
        }
        if matched {
            break;
        }
    }
    next.try_push(END_OF_GROUP)?;
    canonicalize(walker, next, is_by_preference);
    Ok(matched)
}

/// Branches that end alike then give the same state.
fn past_jumps(nfa: &Nfa, mut id: StateId) -> StateId {
    for _ in 0..4 {
        if let State::Jump(target) = nfa.state(id) {
            id = target;
        }
    }
    id
}

/// Drops repeated threads and empty groups, and sorts each group unless its order matters.
fn canonicalize(walker: &mut Walker, state: &mut Vec<u32>, keep_order: bool) {
    walker.visited.clear();
    let (mut len, mut group_start) = (1, 1);
    for index in 1..state.len() {
        let word = state[index];
        if word == END_OF_GROUP && len > group_start {
            if !keep_order {
                state[group_start..len].sort_unstable();
            }
            state[len] = word;
            (len, group_start) = (len + 1, len + 1);
        } else if word != END_OF_GROUP && walker.visited.insert(word) {
            state[len] = word;
            len += 1;
        }
    }
    state.truncate(len);
}

fn backward(
    tree: &Tree,
    nfa: &Nfa,
    walker: &mut Walker,
    header: Header,
    threads: &[u32],
    class: Class,
    next: &mut Vec<u32>,
) -> Fallible<bool> {
    walker.backward(nfa, nfa.whole(), threads, (class.context, header.context()))?;
    if let Some(c) = class.sample {
        nfa.step_back(tree, &walker.reached, 0, c, next)?;
        next[1..].sort_unstable();
    }
    Ok(walker.reached.contains(&0))
}
