//! What the backtracker must remember: open choices, and how to undo what it wrote after them.

use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::Grow;
use crate::tuning::INLINE_FRAMES;
use arrayvec::ArrayVec;

#[derive(Clone, Copy)]
pub(super) enum Frame {
    /// The other side of a choice.
    Branch {
        pc: u32,
        at: usize,
        ordered: bool,
    },
    /// The run at `pc` ended at `at`, and may end anywhere down to `floor`.
    Shorten {
        pc: u32,
        at: usize,
        floor: usize,
        ordered: bool,
    },
    /// The lazy run at `pc` ended at `at`, after `chars` characters.
    Lengthen {
        pc: u32,
        at: usize,
        chars: usize,
    },
    RestoreSlot {
        slot: u32,
        value: usize,
    },
    RestoreRegister {
        register: u32,
        value: usize,
    },
}

/// The top is always in `recent`. When that fills up, half of it moves to the heap.
pub(super) struct Stack {
    /// With more frames than this, the search gives up.
    limit: usize,
    older: Vec<Frame>,
    recent: ArrayVec<Frame, INLINE_FRAMES>,
}

impl Stack {
    #[inline(always)]
    pub fn new(limit: usize) -> Self {
        Self { limit, older: Vec::new(), recent: ArrayVec::new() }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.recent.is_empty()
    }

    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.older.len() + self.recent.len()
    }

    #[inline(always)]
    pub fn push(&mut self, frame: Frame) -> Fallible<()> {
        if self.recent.is_full() {
            self.spill()?;
        }
        self.recent.try_push(frame).map_err(|_| Exhausted)
    }

    #[cold]
    fn spill(&mut self) -> Fallible<()> {
        if self.depth() >= self.limit {
            return Err(Exhausted);
        }
        self.older.try_extend(&self.recent[..INLINE_FRAMES / 2])?;
        self.recent.drain(..INLINE_FRAMES / 2);
        Ok(())
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Frame> {
        let frame = self.recent.pop()?;
        if self.recent.is_empty() && !self.older.is_empty() {
            self.refill();
        }
        Some(frame)
    }

    #[cold]
    fn refill(&mut self) {
        self.recent.extend(self.older.drain(self.older.len() - INLINE_FRAMES / 2..));
    }

    #[inline(always)]
    pub fn all(&self, test: impl Fn(Frame) -> bool) -> bool {
        self.recent.iter().all(|&frame| test(frame)) && self.older.iter().all(|&frame| test(frame))
    }
}
