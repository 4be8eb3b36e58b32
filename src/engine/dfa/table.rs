//! The DFA's states and transitions.

use super::determinize::{self, Header};
use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::base::interner::Interner;
use crate::base::memory::Grow;
use crate::engine::alphabet::{Alphabet, ClassId};
use crate::engine::automata::Shared;
use crate::engine::nfa::Nfa;
use crate::engine::prefilter::Frequencies;
use crate::tree::Tree;

/// Where a state's transitions start in the table.
pub(super) type Row = u32;

/// A transition: the row that it leads to, with flags in the high bits. The search loops take one
/// comparison to see that there are none.
pub(super) type Move = u32;

/// A match ends just before the character.
pub(super) const MATCHED: Move = 1 << 28;
/// No thread is under way after it, and the search has asked to hear of that.
pub(super) const IDLE: Move = 1 << 29;
/// The state leads to itself on so many bytes that a vector scan for the others pays.
pub(super) const LOOPS: Move = 1 << 30;
pub(super) const DEAD: Move = 1 << 31;
pub(super) const UNKNOWN: Move = Move::MAX;
pub(super) const FIRST_FLAG: Move = MATCHED;

/// A state is skipped over with vectors if it stays put on this share of typical text.
const MIN_STAY_RATE: f32 = 0.94;

/// Room in each row for classes that are yet to be met.
const SPARE_CLASSES: usize = 3;

/// What the last cell of a row holds: one of these, or an index into [`Table::stay_sets`].
const NOT_EXAMINED: u32 = UNKNOWN;
const DOES_NOT_LOOP: u32 = UNKNOWN - 1;

pub(crate) struct Table {
    pub(super) moves: Vec<Move>,
    /// The cells in a row: one for each class, and one more.
    stride: usize,
    states: Interner,
    starts: Vec<(Header, Row)>,
    stay_sets: Vec<ByteSet>,
    /// The state that is being built.
    key: Vec<u32>,
    budget: usize,
}

impl Table {
    pub fn new(budget: usize) -> Self {
        Self {
            moves: Vec::new(),
            stride: 0,
            states: Interner::default(),
            starts: Vec::new(),
            stay_sets: Vec::new(),
            key: Vec::new(),
            // Rows must stay clear of the flags.
            budget: budget.min(FIRST_FLAG as usize),
        }
    }

    /// The stored move, or [`UNKNOWN`].
    #[inline(always)]
    pub(super) fn known(&self, row: Row, class: ClassId) -> Move {
        if (class as usize) + 1 < self.stride {
            self.moves[(row + class) as usize]
        } else {
            UNKNOWN
        }
    }

    /// The bytes on which the state at `row`, reached by a move with [`LOOPS`], repeats that move.
    #[inline(always)]
    pub(super) fn stay_set(&self, row: Row) -> &ByteSet {
        &self.stay_sets[self.moves[row as usize + self.stride - 1] as usize]
    }

    /// The state with this header and with `threads`, which the header must determine.
    #[inline(always)]
    pub(super) fn start(
        &mut self,
        alphabet: &Alphabet,
        header: Header,
        threads: &[u32],
    ) -> Fallible<Row> {
        match self.starts.iter().find(|start| start.0 == header) {
            Some(&(_, row)) => Ok(row),
            None => self.add_start(alphabet, header, threads),
        }
    }

    #[cold]
    fn add_start(&mut self, alphabet: &Alphabet, header: Header, threads: &[u32]) -> Fallible<Row> {
        self.key.clear();
        self.key.try_push(header.bits())?;
        self.key.try_extend(threads)?;
        let (row, _) = self.intern(alphabet)?;
        self.starts.try_push((header, row))?;
        Ok(row)
    }

    /// The state at `row`, but starting no thread after the one that starts now.
    #[cold]
    pub(super) fn with_last_seed(&mut self, alphabet: &Alphabet, row: Row) -> Fallible<Row> {
        self.key.clear();
        self.key.try_extend(self.states.key(row / self.stride as u32))?;
        self.key[0] &= !(Header::SEEDS_LATER | Header::REPORTS_IDLE).bits();
        Ok(self.intern(alphabet)?.0)
    }

    /// Works out a move and stores it. Rows from before the call may be void after it.
    #[cold]
    pub(super) fn build(
        &mut self,
        tree: &Tree,
        nfa: &Nfa,
        shared: &mut Shared,
        row: Row,
        class: ClassId,
    ) -> Fallible<Move> {
        let flags = self.successor(tree, nfa, shared, row, class)?;
        let (target, kept_rows) =
            if flags & DEAD == 0 { self.intern(&shared.alphabet)? } else { (0, true) };
        if !kept_rows || class as usize + 1 >= self.stride {
            return Ok(target | flags);
        }
        self.moves[(row + class) as usize] = target | flags;
        let examined = &mut self.moves[row as usize + self.stride - 1];
        if target == row && flags & (DEAD | IDLE) == 0 && *examined == NOT_EXAMINED {
            *examined = DOES_NOT_LOOP;
            self.find_loop(tree, nfa, shared, row, flags)?;
        }
        Ok(target | flags)
    }

    /// Leaves the next state in `key`, and returns the move's flags.
    fn successor(
        &mut self,
        tree: &Tree,
        nfa: &Nfa,
        shared: &mut Shared,
        row: Row,
        class: ClassId,
    ) -> Fallible<Move> {
        let (state, class) =
            (self.states.key(row / self.stride as u32), shared.alphabet.class(class));
        determinize::step(tree, nfa, &mut shared.walker, state, class, &mut self.key)
    }

    /// Marks the moves from `row` to itself if they cover most text.
    fn find_loop(
        &mut self,
        tree: &Tree,
        nfa: &Nfa,
        shared: &mut Shared,
        row: Row,
        flags: Move,
    ) -> Fallible<()> {
        let (id, mut staying) = (row / self.stride as u32, ByteSet::EMPTY);
        // A large state is dear to try on every class, and is seldom visited for long.
        if self.states.key(id).len() > 64 {
            return Ok(());
        }
        let first = shared.alphabet.byte_classes().start;
        for class in shared.alphabet.byte_classes() {
            if self.successor(tree, nfa, shared, row, class)? == flags
                && self.key == self.states.key(id)
            {
                staying.insert((class - first) as u8);
            }
        }
        let alphabet = &shared.alphabet;
        let stays = |byte: u8| {
            alphabet
                .of_byte(byte)
                .checked_sub(first)
                .is_some_and(|class| staying.contains(class as u8))
        };
        let stay_set = ByteSet::from_fn(stays);
        if Frequencies::TYPICAL.of_set(&(!stay_set & ByteSet::ASCII)) <= 1.0 - MIN_STAY_RATE {
            self.stay_sets.try_push(stay_set)?;
            self.moves[row as usize + self.stride - 1] = self.stay_sets.len() as u32 - 1;
            for class in staying.iter() {
                self.moves[(row + first) as usize + usize::from(class)] = row | flags | LOOPS;
            }
        }
        Ok(())
    }

    /// The row for `key`, and whether the other rows are still there.
    fn intern(&mut self, alphabet: &Alphabet) -> Fallible<(Row, bool)> {
        let is_too_narrow = alphabet.len() >= self.stride;
        if !is_too_narrow && let Some(id) = self.states.get(&self.key) {
            return Ok((id * self.stride as u32, true));
        }
        let size = 4 * (self.moves.len() + self.stride) + self.states.size();
        let must_clear = is_too_narrow || size > self.budget;
        if must_clear {
            self.moves.clear();
            self.states.clear();
            self.starts.clear();
            self.stay_sets.clear();
        }
        if is_too_narrow {
            let wide_classes = alphabet.len() - alphabet.byte_classes().end as usize;
            self.stride = alphabet.len() + SPARE_CLASSES.max(wide_classes / 2) + 1;
        }
        self.moves.try_room(self.stride)?;
        let id = self.states.intern(&self.key)?;
        self.moves.try_resize(self.moves.len() + self.stride, UNKNOWN)?;
        Ok((id * self.stride as u32, !must_clear))
    }
}
