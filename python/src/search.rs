//! Runs the engine over a subject, once or from match to match. The interpreter's lock is released
//! whenever much of the subject is left.

use crate::errors::exhausted;
use crate::subject::Subject;
use pyo3::prelude::*;
use rposix::{Regex, Search};
use smallvec::SmallVec;
use std::collections::VecDeque;

/// Below this many bytes, releasing the lock would cost more than the search.
const LONG: usize = 4096;
/// Taking the lock back can mean a wait of milliseconds, so matches are found in batches.
const MAX_BATCH: usize = 16384;

/// A start and an end in Python's terms.
pub type Span = [usize; 2];
/// The span of a group that took no part. As a signed number, each end is -1.
pub const UNSET: Span = [usize::MAX; 2];
/// The whole match, then each group.
pub type Spans = SmallVec<[Span; 4]>;

/// The arguments `pos` and `endpos`, brought inside the subject.
#[derive(Clone, Copy)]
pub struct Window {
    pub pos: usize,
    pub endpos: usize,
}

impl Window {
    #[inline]
    pub fn new(subject: &Subject, pos: isize, endpos: isize) -> Self {
        let [pos, endpos] = [pos, endpos].map(|offset| (offset.max(0) as usize).min(subject.len));
        Self { pos, endpos }
    }

    /// As in `re`, the subject ends at `endpos`, but does not begin at `pos`.
    #[inline]
    fn in_bytes(self, subject: &Subject) -> (usize, usize) {
        (subject.byte_offset(self.pos), subject.byte_offset(self.endpos))
    }
}

#[inline(always)]
fn unlocked_if_long<T: Send>(py: Python<'_>, len: usize, work: impl FnOnce() -> T + Send) -> T {
    if len < LONG { work() } else { py.detach(work) }
}

/// The spans of a match, with the byte at which it ends.
#[inline(always)]
fn find(
    regex: &Regex,
    subject: &Subject,
    search: Search<'_>,
    wants_groups: bool,
) -> Result<Option<(Spans, usize)>, rposix::Error> {
    let span =
        |found: rposix::Match<'_>| [found.start(), found.end()].map(|at| subject.python_offset(at));
    if !wants_groups || regex.group_count() == 0 {
        return Ok(regex
            .find(search)?
            .map(|found| (Spans::from_elem(span(found), 1), found.end())));
    }
    Ok(regex.captures(search)?.map(|groups| {
        (groups.iter().map(|group| group.map_or(UNSET, span)).collect(), groups.whole().end())
    }))
}

#[inline(always)]
pub fn first(
    py: Python<'_>,
    regex: &Regex,
    subject: &Subject,
    window: Window,
    anchored: bool,
) -> PyResult<Option<Spans>> {
    let (start, end) = window.in_bytes(subject);
    let search = Search::new(&subject.bytes()[..end]).start(start).anchored(anchored);
    let found =
        unlocked_if_long(py, end.saturating_sub(start), || find(regex, subject, search, true));
    Ok(found.map_err(exhausted)?.map(|(spans, _)| spans))
}

/// Goes through the matches that do not overlap. As in `re`, and unlike in sed, an empty match may
/// come right after another match.
pub struct Walk {
    pub subject: Subject,
    wants_groups: bool,
    /// The bytes at which the next search starts and ends. It starts past the end when all is done.
    start: usize,
    end: usize,
    /// The matches that may still be looked for.
    limit: usize,
    batch_len: usize,
    max_batch: usize,
    found: VecDeque<Result<Spans, rposix::Error>>,
}

impl Walk {
    pub fn new(subject: Subject, window: Window, limit: usize, wants_groups: bool) -> Self {
        let (start, end) = window.in_bytes(&subject);
        Self {
            subject,
            wants_groups,
            start,
            end,
            limit,
            batch_len: 1,
            max_batch: MAX_BATCH,
            found: VecDeque::new(),
        }
    }

    /// Says that the program runs between one match and the next, and so may write to the subject.
    pub fn interleave(&mut self) {
        if self.subject.is_writable() {
            self.max_batch = 1;
        }
    }

    pub fn next(&mut self, py: Python<'_>, regex: &Regex) -> PyResult<Option<Spans>> {
        if self.found.is_empty() && self.limit > 0 && self.start <= self.end {
            py.check_signals()?;
            unlocked_if_long(py, self.end - self.start, || self.find_batch(regex));
            // Batches grow, so that a caller who stops early has paid for few matches in vain.
            self.batch_len = self.max_batch.min(2 * self.batch_len);
        }
        self.found.pop_front().transpose().map_err(exhausted)
    }

    fn find_batch(&mut self, regex: &Regex) {
        let text = Search::new(&self.subject.bytes()[..self.end]);
        while self.found.len() < self.batch_len && self.limit > 0 {
            match find(regex, &self.subject, text.start(self.start), self.wants_groups) {
                Ok(Some((spans, end))) => {
                    // The engine moves a start inside a character on to the next.
                    self.start = end + usize::from(spans[0][0] == spans[0][1]);
                    self.limit -= 1;
                    self.found.push_back(Ok(spans));
                }
                outcome => {
                    self.limit = 0;
                    self.found.extend(outcome.err().map(Err));
                }
            }
        }
    }
}
