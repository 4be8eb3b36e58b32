//! Searches text that the engines cannot read as it is: in a legacy multibyte encoding, or to be
//! mapped through GNU's `translate` table.
//!
//! The text is copied a window at a time, so that finding the next match costs only as much as the
//! distance to it.

use super::window::{GROWTH, Verdict};
use super::{Matcher, Unmeasured};
use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::Grow;
use crate::base::utf8;
use crate::engine::input::{Input, Lines, UNSET};
use crate::locale::Locale;
use smallvec::SmallVec;

/// Converting is dearer than measuring, so its windows start this many times smaller.
const SMALLER: usize = 2;

/// While matches cannot span windows, these stop growing here.
const MAX_SLIDING_WINDOW: usize = 32 << 10;

/// An [`Input`] without its text, whose length may not be known.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    start: usize,
    last_start: usize,
    stop: usize,
    lines: Lines,
}

impl Extent {
    pub fn whole(lines: Lines) -> Self {
        Self { start: 0, last_start: usize::MAX, stop: usize::MAX, lines }
    }
}

impl From<&Input<'_>> for Extent {
    fn from(&Input { start, last_start, stop, lines, .. }: &Input<'_>) -> Self {
        Self { start, last_start, stop, lines }
    }
}

/// A converted copy of part of the subject.
#[derive(Default)]
struct Window {
    text: SmallVec<[u8; 512]>,
    /// Where the part starts in the subject.
    origin: usize,
    /// For each position of `text`, its character's distance from `origin`. Empty if they agree.
    offsets: Vec<u32>,
}

impl Window {
    /// Copies `subject` from one character before `start`, which assertions need to see.
    fn fill(
        &mut self,
        locale: &Locale,
        table: Option<&[u8; 256]>,
        subject: &[u8],
        start: usize,
        is_complete: bool,
    ) -> Fallible<()> {
        self.origin = if locale.is_legacy() {
            locale.native_boundary(subject, start.saturating_sub(1))
        } else {
            start.saturating_sub(utf8::MAX_LEN)
        };
        self.text.clear();
        self.offsets.clear();
        self.text.try_extend(&subject[self.origin..])?;
        if let Some(table) = table {
            self.text.iter_mut().for_each(|byte| *byte = table[usize::from(*byte)]);
        }
        if locale.is_legacy() && !self.text.is_ascii() {
            self.transcode(locale, is_complete)
        } else {
            Ok(())
        }
    }

    fn transcode(&mut self, locale: &Locale, is_complete: bool) -> Fallible<()> {
        let native = std::mem::take(&mut self.text);
        // A character that the window cuts short would be taken for stray bytes.
        let end = native.len().saturating_sub(if is_complete { 0 } else { utf8::MAX_LEN });
        u32::try_from(native.len()).map_err(|_| Exhausted)?;
        self.offsets.try_room(native.len() * 3 / 2 + 1)?;
        let mut at = 0;
        while at < end {
            let (c, len) = locale.decode_native(&native[at..]);
            for &byte in &*locale.encode(c) {
                self.text.try_push(byte)?;
                self.offsets.try_push(at as u32)?;
            }
            at += len;
        }
        self.offsets.try_push(at as u32)
    }

    fn to_subject(&self, at: usize) -> usize {
        self.origin + self.offsets.get(at).map_or(at, |&offset| offset as usize)
    }

    /// The first position whose character starts at `at` or later in the subject.
    fn first_from(&self, at: usize) -> usize {
        let offset = at - self.origin;
        if self.offsets.is_empty() {
            offset
        } else {
            self.offsets.partition_point(|&other| (other as usize) < offset)
        }
    }

    /// The last position whose character starts at `at` or earlier in the subject.
    fn last_until(&self, at: usize) -> usize {
        (self.first_from(at.saturating_add(1)) - 1).min(self.text.len())
    }
}

impl Matcher {
    #[inline(never)]
    pub(super) fn search_converted<'t>(
        &self,
        mut subject: impl Unmeasured<'t>,
        Extent { mut start, last_start, stop, lines }: Extent,
        table: Option<&[u8; 256]>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let (mut window, mut end) = (Window::default(), start);
        let mut step = self.tuning.first_window / SMALLER + 2 * utf8::MAX_LEN;
        // The character after the stop is needed too, whole.
        let needed = stop.saturating_add(2 * utf8::MAX_LEN);
        let found = loop {
            end = end.saturating_add(step).min(needed);
            let native = subject.prefix(end);
            window.fill(self.tree.locale, table, native, start, native.len() < end)?;
            let is_last = native.len() < end || end == needed;
            let input = Input {
                text: &window.text,
                start: window.first_from(start),
                last_start: window.last_until(last_start),
                stop: window.last_until(stop),
                lines,
            };
            if is_last {
                break input.start <= input.last_start && self.search_as_is(&input, slots)?;
            }
            let verdict = if input.start <= input.last_start && input.stop == input.text.len() {
                self.search_window(&input, true, slots)?
            } else {
                Verdict::Open(input.start)
            };
            match verdict {
                Verdict::Final(found) => break found,
                Verdict::Open(next) if next == input.start => step = step.saturating_mul(GROWTH),
                Verdict::Open(next) => {
                    (start, step) =
                        (window.to_subject(next), (step * GROWTH).min(MAX_SLIDING_WINDOW));
                }
            }
            if start > last_start {
                break false;
            }
        };
        for slot in slots.iter_mut().filter(|slot| found && **slot != UNSET) {
            *slot = window.to_subject(*slot);
        }
        Ok(found)
    }
}
