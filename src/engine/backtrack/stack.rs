//! What the backtracker must remember: open choices, and how to undo what it wrote after them.

use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::Grow;
use smallvec::SmallVec;

/// Beyond this many frames, the engines that need no stack take over.
const MAX_FRAMES: usize = 1 << 16;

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

const INLINE_FRAMES: usize = 32;

/// Frames that have been popped stay in `frames`, so that popping and pushing again is cheap.
pub(super) struct Stack {
    frames: SmallVec<[Frame; INLINE_FRAMES]>,
    pub depth: usize,
}

impl Stack {
    #[inline(always)]
    pub fn new() -> Self {
        Self { frames: SmallVec::new(), depth: 0 }
    }

    #[inline(always)]
    pub fn push(&mut self, frame: Frame) -> Fallible<()> {
        match self.frames.get_mut(self.depth) {
            Some(place) => *place = frame,
            None if self.depth == MAX_FRAMES => return Err(Exhausted),
            None => self.frames.try_push(frame)?,
        }
        self.depth += 1;
        Ok(())
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Frame> {
        self.depth = self.depth.checked_sub(1)?;
        Some(self.frames[self.depth])
    }

    #[inline(always)]
    pub fn frames(&self) -> &[Frame] {
        &self.frames[..self.depth]
    }
}
