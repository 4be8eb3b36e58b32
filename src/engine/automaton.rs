//! What the two lazy DFAs work with during one search.

use super::alphabet::{Alphabet, ClassId};
use super::input::Input;
use super::nfa::{Nfa, Walker};
use super::table::Header;
use crate::base::error::Fallible;
use crate::tree::Tree;
use crate::vector::Isa;

/// The working memory that the DFAs share. It belongs to one pattern, and to one thread at a time.
pub(crate) struct Scratch {
    pub(super) alphabet: Alphabet,
    pub(super) walker: Walker,
}

impl Scratch {
    pub fn new(tree: &Tree, nfa: &Nfa) -> Fallible<Self> {
        Ok(Self { alphabet: Alphabet::new(tree)?, walker: Walker::new(nfa)? })
    }
}

/// A pattern's NFA, ready to be run over one input.
pub(crate) struct Automaton<'a> {
    pub(super) isa: Isa,
    pub(super) tree: &'a Tree,
    pub(super) nfa: &'a Nfa,
    pub input: &'a Input<'a>,
    pub(super) scratch: &'a mut Scratch,
}

/// How a forward run of either DFA ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Forward {
    /// The best match ends at `end`. Text after `settled` has no bearing on that.
    Done { end: Option<usize>, settled: usize },
    /// No match starts before this position, and no thread is under way.
    Idle(usize),
}

/// Where a forward run begins, and when it hands back control.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Start {
    pub at: usize,
    /// Once the run is past this position with no thread under way, it ends as [`Forward::Idle`],
    /// so that a prefilter can skip ahead.
    pub idle_after: Option<usize>,
}

impl<'a> Automaton<'a> {
    #[inline(always)]
    pub fn new(
        isa: Isa,
        tree: &'a Tree,
        nfa: &'a Nfa,
        input: &'a Input<'a>,
        scratch: &'a mut Scratch,
    ) -> Self {
        scratch.alphabet.set_newline_anchor(input.lines.newline_anchor());
        Self { isa, tree, nfa, input, scratch }
    }

    /// The same automaton for another search of the same lines.
    #[inline(always)]
    pub fn over<'b>(&'b mut self, input: &'b Input<'b>) -> Automaton<'b> {
        Automaton { isa: self.isa, tree: self.tree, nfa: self.nfa, input, scratch: self.scratch }
    }

    /// The class and the length of the character after `at`.
    #[inline(always)]
    pub(super) fn class_after(&mut self, at: usize) -> Fallible<(ClassId, usize)> {
        self.scratch.alphabet.after(self.tree, self.input, at)
    }

    /// The header of the state in which a forward run begins.
    #[inline(always)]
    pub(super) fn first_header(&mut self, start: Start) -> Fallible<Header> {
        let alphabet = &mut self.scratch.alphabet;
        let (before, _) = alphabet.before(self.tree, self.input, start.at)?;
        let mut header = Header::STARTS_HERE.with_context(alphabet.class(before).context);
        if start.at < self.input.last_start {
            header.insert(Header::STARTS_LATER);
            header.set(Header::REPORTS_IDLE, start.idle_after.is_some());
        }
        Ok(header)
    }

    /// Where a run that is at `at` must next pause: to stop starting attempts, or for good.
    #[inline(always)]
    pub(super) fn next_pause(&self, at: usize) -> usize {
        if at < self.input.last_start { self.input.last_start } else { self.input.stop }
    }
}
