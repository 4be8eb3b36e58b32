//! Shares the prefixes of a long list of words.
//!
//! Without this, each step of the DFA's construction for `w1|w2|...|w50000` would visit every word.

use super::{Fragment, Label, State, StateId};
use crate::base::error::Fallible;
use crate::base::memory::Grow;
use crate::tree::{Kind, Literal, NodeId, Preference, Tree};
use std::ops::Range;

const MIN_WORDS: usize = 4;

pub(super) fn labels(tree: &Tree, literal: Literal) -> impl Iterator<Item = Label> + '_ {
    tree.chars(literal).map(if literal.fold { Label::Folded } else { Label::Char })
}

fn pieces(tree: &Tree, branch: NodeId) -> impl Iterator<Item = Kind> + '_ {
    let (first, count) = match tree[branch].kind {
        Kind::Concat(first) => (first, usize::MAX),
        _ => (branch, 1),
    };
    tree.siblings(first).take(count).map(|piece| tree[piece].kind)
}

/// Whether the branch is a fixed sequence of characters and sets.
pub(super) fn is_word(tree: &Tree, branch: NodeId) -> bool {
    pieces(tree, branch).all(|kind| matches!(kind, Kind::Literal(_) | Kind::Set(_)))
}

/// The branches of an alternation that are words, sorted.
pub(super) struct Words {
    labels: Vec<Label>,
    words: Vec<Range<usize>>,
}

impl Words {
    /// `None` if there are too few to matter, or if their order does.
    pub fn of(tree: &Tree, first: NodeId) -> Fallible<Option<Self>> {
        let (mut all, mut words) = (Vec::new(), Vec::new());
        for branch in tree.siblings(first).filter(|&branch| is_word(tree, branch)) {
            let start = all.len();
            for kind in pieces(tree, branch) {
                if let Kind::Literal(literal) = kind {
                    labels(tree, literal).try_for_each(|label| all.try_push(label))?;
                } else if let Kind::Set(set) = kind {
                    all.try_push(Label::Set(set.0))?;
                }
            }
            words.try_push(start..all.len())?;
        }
        words.sort_unstable_by_key(|word| &all[word.clone()]);
        let words = Self { labels: all, words };
        let may_reorder = tree.preference == Preference::Longest
            || words.words.len() == tree.siblings(first).count() && words.are_exclusive();
        Ok((words.words.len() >= MIN_WORDS && may_reorder).then_some(words))
    }

    fn word(&self, index: usize) -> &[Label] {
        &self.labels[self.words[index].clone()]
    }

    /// Whether at most one of the words can match at any position.
    fn are_exclusive(&self) -> bool {
        let all_are = |test: fn(&Label) -> bool| self.labels.iter().all(test);
        (all_are(|label| matches!(label, Label::Char(_)))
            || all_are(|label| matches!(label, Label::Folded(_))))
            && (1..self.words.len())
                .all(|index| !self.word(index).starts_with(self.word(index - 1)))
    }

    /// Fills `fragment`, which has room for two states more than each word's length.
    ///
    /// A word adds only what it does not share with the one before it. The words are written last
    /// first, so that the addresses of those that branch off from a word are known in time.
    pub fn emit(&self, states: &mut [State], fragment: Fragment) -> Fallible<()> {
        let mut at = fragment.entry + 1;
        // The depth at which each later word branches off, and its address. The deepest is last.
        let mut waiting: Vec<(usize, StateId)> = Vec::new();
        for index in (0..self.words.len()).rev() {
            let (word, address) = (self.word(index), at);
            let previous = index.checked_sub(1).map_or(&[][..], |previous| self.word(previous));
            let shared =
                word.iter().zip(previous).take_while(|(left, right)| left == right).count();
            let own = waiting.partition_point(|&(depth, _)| depth < shared);
            let mut branches = waiting.drain(own..).peekable();
            for depth in shared..=word.len() {
                while let Some((_, other)) = branches.next_if(|branch| branch.0 == depth) {
                    states[at as usize] = State::Split(at + 1, other);
                    at += 1;
                }
                states[at as usize] = word
                    .get(depth)
                    .map_or(State::Jump(fragment.exit), |&label| State::Consume(label));
                at += 1;
            }
            drop(branches);
            waiting.try_push((shared, address))?;
            states[fragment.entry as usize] = State::Jump(address);
        }
        Ok(())
    }
}
