//! Shows the engines text that they cannot read as it is: in a legacy multibyte encoding, or to be
//! mapped through GNU's `translate` table. They get a converted copy of each window.

use super::view::{Extent, Unmeasured, View};
use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::Grow;
use crate::base::utf8;
use crate::engine::input::Input;
use crate::locale::Locale;
use smallvec::SmallVec;

pub(crate) struct Converted<'a, S> {
    subject: S,
    locale: &'a Locale,
    table: Option<&'a [u8; 256]>,
    window: Window,
}

impl<'a, S> Converted<'a, S> {
    pub fn new(subject: S, locale: &'a Locale, table: Option<&'a [u8; 256]>) -> Self {
        Self { subject, locale, table, window: Window::default() }
    }
}

impl<'t, S: Unmeasured<'t>> View for Converted<'_, S> {
    const SETTLES_BEYOND: usize = 0;

    fn advance(&mut self, extent: Extent, end: usize) -> Fallible<bool> {
        // The character after the stop is needed too, whole.
        let needed = extent.stop.saturating_add(2 * utf8::MAX_LEN);
        let native = self.subject.prefix(end.min(needed));
        let is_complete = native.len() < end.min(needed);
        self.window.fill(self.locale, self.table, native, extent.start, is_complete)?;
        Ok(is_complete || end >= needed)
    }

    fn input(&self, extent: Extent) -> Input<'_> {
        let window = &self.window;
        Input {
            text: &window.text,
            start: window.first_from(extent.start),
            last_start: window.last_until(extent.last_start),
            stop: window.last_until(extent.stop),
            lines: extent.lines,
        }
    }

    fn to_subject(&self, at: usize) -> usize {
        let Window { origin, offsets, .. } = &self.window;
        origin + offsets.get(at).map_or(at, |&offset| offset as usize)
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
        if locale.is_legacy() && !utf8::is_ascii(&self.text) {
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
        self.offsets.try_room(native.len() + native.len() / 2 + 1)?;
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
