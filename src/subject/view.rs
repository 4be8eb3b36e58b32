//! How a part of a subject is shown to the engines.

use crate::base::error::Fallible;
use crate::engine::input::{Input, Lines};
use std::num::NonZeroU8;

/// A subject whose length is not known yet, such as a C string.
pub(crate) trait Unmeasured<'t>: Copy {
    /// The first `len` bytes, or the whole subject if it is shorter.
    fn prefix(&mut self, len: usize) -> &'t [u8];

    /// It reads no further than the first such byte.
    fn contains(&self, byte: NonZeroU8) -> bool;
}

impl<'t> Unmeasured<'t> for &'t [u8] {
    fn prefix(&mut self, len: usize) -> &'t [u8] {
        &self[..self.len().min(len)]
    }

    fn contains(&self, byte: NonZeroU8) -> bool {
        memchr::memchr(byte.get(), self).is_some()
    }
}

/// An [`Input`] without its text, whose length may not be known.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(super) start: usize,
    pub(super) last_start: usize,
    pub(super) stop: usize,
    pub(super) lines: Lines,
}

impl Extent {
    #[inline(always)]
    pub fn whole(lines: Lines) -> Self {
        Self { start: 0, last_start: usize::MAX, stop: usize::MAX, lines }
    }
}

impl From<&Input<'_>> for Extent {
    fn from(&Input { start, last_start, stop, lines, .. }: &Input<'_>) -> Self {
        Self { start, last_start, stop, lines }
    }
}

pub(crate) trait View {
    /// The DFA is asked whether a window settles the answer only if it is longer than this.
    const SETTLES_BEYOND: usize;

    /// Moves the window to the subject from `extent.start` to `end`, and says whether it then holds
    /// all that the search can read.
    fn advance(&mut self, extent: Extent, end: usize) -> Fallible<bool>;

    /// The search that `extent` asks for, within the window.
    fn input(&self, extent: Extent) -> Input<'_>;

    /// The place in the subject of a position in the window.
    fn to_subject(&self, at: usize) -> usize;
}

/// The whole of a subject that needs only measuring.
pub(crate) struct Direct<'t, S> {
    subject: S,
    window: &'t [u8],
}

impl<S> Direct<'_, S> {
    #[inline(always)]
    pub fn new(subject: S) -> Self {
        Self { subject, window: &[] }
    }
}

impl<'t, S: Unmeasured<'t>> View for Direct<'t, S> {
    const SETTLES_BEYOND: usize = crate::tuning::MAX_MEASURED_UNASKED;

    #[inline(always)]
    fn advance(&mut self, _: Extent, end: usize) -> Fallible<bool> {
        self.window = self.subject.prefix(end);
        Ok(self.window.len() < end)
    }

    #[inline(always)]
    fn input(&self, extent: Extent) -> Input<'_> {
        Input::new(self.window, extent.start, extent.lines)
    }

    #[inline(always)]
    fn to_subject(&self, at: usize) -> usize {
        at
    }
}
