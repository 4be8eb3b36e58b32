//! A DFA's transitions: a row for each state, with a cell for each class of characters.
//!
//! A DFA's speed is the time from one row to the next. So a row is named by its offset in bytes, and
//! the hot loops slice by the class first. That leaves one load between row and row, with nothing to
//! add or to scale.

use super::alphabet::ClassId;
use crate::base::error::Fallible;
use crate::base::memory::Grow;

/// The offset of a state's first cell, in bytes.
pub(super) type Row = u32;

/// The row that a transition leads to, with flags in the high bits. One comparison shows both that
/// there are none and that the row exists.
pub(super) type Transition = u32;

/// What a new cell holds.
pub(super) const UNKNOWN: Transition = Transition::MAX;

/// The bytes in a cell of each DFA.
pub(super) const PLAIN: usize = size_of::<Transition>();
pub(super) const TAGGED: usize = size_of::<Cell>();

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Cell {
    pub next: Transition,
    /// The number of the transition's first link. Only the tagged DFA stores it.
    pub first_link: u32,
}

impl Cell {
    pub const UNKNOWN: Self = Self { next: UNKNOWN, first_link: 0 };

    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        let word =
            |index: usize| bytes.as_chunks().0.get(index).map_or(0, |&it| u32::from_ne_bytes(it));
        Self { next: word(0), first_link: word(1) }
    }
}

/// Cells of `SIZE` bytes.
#[derive(Default)]
pub(super) struct Cells<const SIZE: usize> {
    bytes: Vec<u8>,
    /// The cells in a row.
    width: usize,
    last_row: Row,
}

impl<const SIZE: usize> Cells<SIZE> {
    /// Bytes in use.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn clear(&mut self, width: usize) {
        self.bytes.clear();
        self.width = width;
    }

    /// The offset of the row for the state with this number.
    pub fn offset_of(&self, state: u32) -> usize {
        state as usize * self.width * SIZE
    }

    pub fn state_at(&self, row: Row) -> u32 {
        row / (self.width * SIZE) as u32
    }

    pub fn add_row(&mut self) -> Fallible<()> {
        self.last_row = self.bytes.len() as Row;
        self.bytes.try_resize(self.bytes.len() + self.width * SIZE, u8::MAX)
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_, SIZE> {
        View { bytes: &self.bytes, last_row: self.last_row }
    }

    #[inline(always)]
    pub fn get(&self, row: Row, class: ClassId) -> Cell {
        self.view().get(row, class)
    }

    pub fn set(&mut self, row: Row, class: ClassId, cell: Cell) {
        let words = [cell.next, cell.first_link].map(u32::to_ne_bytes);
        self.bytes[row as usize + class as usize * SIZE..][..SIZE]
            .copy_from_slice(&words.as_flattened()[..SIZE]);
    }
}

/// What a hot loop reads of the cells. It is small enough to stay in registers.
#[derive(Clone, Copy)]
pub(super) struct View<'a, const SIZE: usize> {
    bytes: &'a [u8],
    last_row: Row,
}

impl<const SIZE: usize> View<'_, SIZE> {
    /// Whether `next` has no flags.
    #[inline(always)]
    pub fn is_row(self, next: Transition) -> bool {
        next <= self.last_row
    }

    #[inline(always)]
    pub fn get(self, row: Row, class: ClassId) -> Cell {
        let (first, len) = (class as usize * SIZE, self.last_row as usize + SIZE);
        Cell::read(&self.bytes[first..first + len][row as usize..row as usize + SIZE])
    }
}
