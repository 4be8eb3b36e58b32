//! The states and transitions of a lazy DFA, plain or tagged.
//!
//! A state is a sequence of words: a [`Header`], and then its threads in a form that the DFA
//! chooses. Each state has a row of [`Cells`].
//!
//! A state that loops to itself on long runs of text is *accelerated*: a vector scan passes the run.
//! Which states those are depends on the text, so the search loops sample where they are now and
//! then, and a state whose runs turn out short loses the mark again.

use super::alphabet::{Alphabet, Class, ClassId};
use super::cells::{Cell, Cells, Row, Transition, UNKNOWN};
use crate::base::byte_set::ByteSet;
use crate::base::error::{Exhausted, Fallible};
use crate::base::interner::Interner;
use crate::base::memory::Grow;
use crate::tree::Context;
use crate::tuning::{ACCELERATION_CREDIT, SAMPLE_INTERVALS, SPARE_CLASSES};
use std::ops::Range;

/// A match ends just before the character.
pub(super) const MATCHED: Transition = 1 << 28;
/// No thread is under way after it, and the search has asked to hear of that.
pub(super) const IDLE: Transition = 1 << 29;
/// It leads from an accelerated state to itself.
pub(super) const ACCELERATED: Transition = 1 << 30;
pub(super) const DEAD: Transition = 1 << 31;
pub(super) const FIRST_FLAG: Transition = MATCHED;

/// A table may grow to twice its budget, and its rows must stay below the flags.
pub(super) const MAX_BUDGET: usize = FIRST_FLAG as usize / 4;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(super) struct Header: u32 {
        /// The [`Context`] of the character just consumed.
        const CONTEXT = 0xffff;
        /// A new attempt starts here.
        const STARTS_HERE = 1 << 16;
        /// And at each later position, until there is a match.
        const STARTS_LATER = 1 << 17;
        const REPORTS_IDLE = 1 << 18;
        /// Any match will do, so the order of the threads does not matter.
        const UNORDERED = 1 << 19;
    }
}

impl Header {
    pub fn of(state: &[u32]) -> Self {
        Self::from_bits_retain(state[0])
    }

    #[inline(always)]
    pub fn with_context(self, context: Context) -> Self {
        self.difference(Self::CONTEXT) | Self::from_bits_retain(context.bits().into())
    }

    pub fn context(self) -> Context {
        Context::from_bits_retain(self.bits() as u16)
    }

    /// Writes the header of `next`, the state that follows on `class`. Returns the transition's flags.
    pub fn advance(self, class: Class, matched: bool, next: &mut [u32]) -> Transition {
        let mut header = self.with_context(class.context);
        if matched || !header.contains(Self::STARTS_LATER) {
            header.remove(Self::STARTS_HERE | Self::STARTS_LATER | Self::REPORTS_IDLE);
        }
        next[0] = header.bits();
        let fate = match next.len() {
            _ if class.sample.is_none() => DEAD,
            1 if !header.contains(Self::STARTS_HERE) => DEAD,
            1 if header.contains(Self::REPORTS_IDLE) => IDLE,
            _ => 0,
        };
        fate | if matched { MATCHED } else { 0 }
    }
}

/// Searches write the credit, so it gets a cache line that no other thread reads.
#[repr(align(64))]
struct Acceleration {
    /// The bytes on which the state loops.
    bytes: ByteSet,
    /// What its scans have saved lately, in bytes.
    credit: usize,
}

#[derive(Default)]
pub(super) struct Table<const SIZE: usize> {
    /// A row has a cell for each class, and a last one that may index `accelerations`.
    pub cells: Cells<SIZE>,
    states: Interner,
    starts: Vec<(Header, Row)>,
    accelerations: Vec<Acceleration>,
    /// Bytes that a search passes before it next calls [`Table::accelerate`].
    pub sample_interval: usize,
    /// Room for the state that is being built.
    pub next: Vec<u32>,
}

impl<const SIZE: usize> Table<SIZE> {
    /// Bytes in use.
    pub fn size(&self) -> usize {
        self.cells.size() + size_of_val(&self.accelerations[..]) + self.states.size()
    }

    /// Whether the alphabet has outgrown the rows.
    pub fn is_too_narrow(&self, alphabet: &Alphabet) -> bool {
        alphabet.len() >= self.cells.width()
    }

    /// Forgets every state, and makes the rows wide enough for the alphabet.
    pub fn clear(&mut self, alphabet: &Alphabet) {
        self.states.clear();
        self.starts.clear();
        self.accelerations.clear();
        self.sample_interval = self.sample_interval.max(*SAMPLE_INTERVALS.start());
        let spare = SPARE_CLASSES.max(alphabet.multibyte_class_count() / 2);
        let is_too_narrow = self.is_too_narrow(alphabet);
        self.cells.clear(if is_too_narrow {
            alphabet.len() + spare + 1
        } else {
            self.cells.width()
        });
    }

    pub fn state(&self, row: Row) -> &[u32] {
        self.states.key(self.cells.state_at(row))
    }

    /// The state at `row`, and the room for the one that follows it.
    pub fn state_and_next(&mut self, row: Row) -> (&[u32], &mut Vec<u32>) {
        self.next.clear();
        (self.states.key(self.cells.state_at(row)), &mut self.next)
    }

    /// Copies the state at `row` to [`Table::next`].
    pub fn copy_to_next(&mut self, row: Row) -> Fallible<()> {
        let (state, next) = self.state_and_next(row);
        next.try_extend(state)
    }

    /// The row of the state in [`Table::next`], which is added if it is new.
    pub fn intern_next(&mut self) -> Fallible<Row> {
        let row = self.cells.offset_of(self.states.intern(&self.next)?);
        if row + self.cells.offset_of(1) >= FIRST_FLAG as usize {
            return Err(Exhausted);
        } else if row == self.cells.size() {
            self.cells.add_row()?;
        }
        Ok(row as Row)
    }

    /// The classes that a row has room for. The last cell comes after them.
    #[inline(always)]
    pub fn classes(&self) -> Range<ClassId> {
        0..self.cells.width() as ClassId - 1
    }

    /// The stored cell. Its transition may be [`UNKNOWN`].
    #[inline(always)]
    pub fn cell(&self, row: Row, class: ClassId) -> Cell {
        if class < self.classes().end { self.cells.get(row, class) } else { Cell::UNKNOWN }
    }

    /// Stores the transition to the state in [`Table::next`], and returns it.
    pub fn store(
        &mut self,
        (row, class): (Row, ClassId),
        flags: Transition,
        first_link: u32,
    ) -> Fallible<Transition> {
        let next = flags | if flags & DEAD == 0 { self.intern_next()? } else { 0 };
        self.cells.set(row, class, Cell { next, first_link });
        Ok(next)
    }

    /// The state with this header and with `threads`, which the header must determine.
    #[inline(always)]
    pub fn start(&mut self, alphabet: &Alphabet, header: Header, threads: &[u32]) -> Fallible<Row> {
        match self.starts.iter().find(|start| start.0 == header) {
            Some(&(_, row)) => Ok(row),
            None => self.add_start(alphabet, header, threads),
        }
    }

    #[cold]
    fn add_start(&mut self, alphabet: &Alphabet, header: Header, threads: &[u32]) -> Fallible<Row> {
        if self.cells.size() == 0 {
            self.clear(alphabet);
        }
        self.next.clear();
        self.next.try_push(header.bits())?;
        self.next.try_extend(threads)?;
        let row = self.intern_next()?;
        self.starts.try_push((header, row))?;
        Ok(row)
    }

    /// The state at `row`, but starting no attempt after the one that starts now.
    #[cold]
    pub fn with_last_start(&mut self, row: Row) -> Fallible<Row> {
        self.copy_to_next(row)?;
        self.next[0] &= !(Header::STARTS_LATER | Header::REPORTS_IDLE).bits();
        self.intern_next()
    }

    /// Accelerates the state at `row` if it loops to itself on `class` with the `required` flags. The
    /// run takes in the other bytes whose cells are the same.
    #[cold]
    pub fn accelerate(
        &mut self,
        alphabet: &Alphabet,
        (row, class): (Row, ClassId),
        required: Transition,
    ) -> Fallible<()> {
        self.sample_interval = (self.sample_interval + 1).min(*SAMPLE_INTERVALS.end());
        let (transition, classes) = (self.cell(row, class).next, alphabet.byte_classes());
        if transition & !MATCHED != row
            || transition & required != required
            || !classes.contains(&class)
        {
            return Ok(());
        }
        let accelerated = Cell { next: transition | ACCELERATED, ..self.cell(row, class) };
        self.mark(row, classes, |cell| {
            Cell { next: cell.next | ACCELERATED, ..cell } == accelerated
        });
        let bytes =
            ByteSet::from_fn(|byte| self.cells.get(row, alphabet.of_byte(byte)) == accelerated);
        let last = self.classes().end;
        let acceleration = Acceleration { bytes, credit: *ACCELERATION_CREDIT.start() };
        match self.accelerations.get_mut(self.cells.get(row, last).next as usize) {
            Some(earlier) => *earlier = acceleration,
            None => {
                self.cells.set(
                    row,
                    last,
                    Cell { next: self.accelerations.len() as u32, first_link: 0 },
                );
                self.accelerations.try_push(acceleration)?;
            }
        }
        Ok(())
    }

    /// Passes a run of the accelerated state at `row`. `scan` takes its bytes and returns its
    /// length. A run that is shorter than `price` would have been quicker without the scan.
    #[inline(always)]
    pub fn skip(&mut self, row: Row, price: usize, scan: impl FnOnce(&ByteSet) -> usize) -> usize {
        let index = self.cells.get(row, self.classes().end).next;
        let Acceleration { bytes, credit } = &mut self.accelerations[index as usize];
        let len = scan(bytes);
        match (*credit + len).checked_sub(price) {
            Some(left) => *credit = left.min(*ACCELERATION_CREDIT.end()),
            None => self.decelerate(row),
        }
        len
    }

    #[cold]
    fn decelerate(&mut self, row: Row) {
        self.sample_interval = (2 * self.sample_interval).min(*SAMPLE_INTERVALS.end());
        self.mark(row, self.classes(), |_| false);
    }

    /// Sets or clears [`ACCELERATED`] in the known transitions on `classes`.
    fn mark(&mut self, row: Row, classes: Range<ClassId>, is_accelerated: impl Fn(Cell) -> bool) {
        for class in classes {
            let cell = self.cells.get(row, class);
            if cell.next != UNKNOWN {
                let flag = if is_accelerated(cell) { ACCELERATED } else { 0 };
                self.cells.set(row, class, Cell { next: cell.next & !ACCELERATED | flag, ..cell });
            }
        }
    }
}
