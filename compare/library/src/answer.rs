//! Times both engines on one call, and describes two answers that differ.

use crate::abi::keeping_errno;
use rposix_findings::{Both, Group, MAX_GROUPS, Search, Span, Text, UNSET};
use std::time::Instant;

/// The bytes of a long subject that are kept from before the place where the answers part.
const CONTEXT: usize = 80;

fn timed<T>(call: impl FnOnce() -> T) -> (T, u64) {
    let start = Instant::now();
    (call(), start.elapsed().as_nanos() as u64)
}

/// Makes both calls, and returns their results and their nanoseconds. `errno` ends as libc left it.
pub fn call_both<T>(
    rposix_first: bool,
    libc: impl FnOnce() -> T,
    rposix: impl FnOnce() -> T,
) -> (Both<T>, Both<u64>) {
    let rposix = || keeping_errno(|| timed(rposix));
    let (libc, rposix) = if rposix_first {
        let rposix = rposix();
        (timed(libc), rposix)
    } else {
        (timed(libc), rposix())
    };
    (Both { libc: libc.0, rposix: rposix.0 }, Both { libc: libc.1, rposix: rposix.1 })
}

/// Both answers to one search.
pub struct Answers<Spans> {
    /// As in [`Search::results`].
    pub results: Both<i64>,
    /// The spans that the program asked for, the whole match included.
    pub span_count: usize,
    /// Gives a span by its number. It is called only for an engine that found a match.
    pub spans: Both<Spans>,
}

impl<Spans: Fn(usize) -> Span> Answers<Spans> {
    fn groups(&self) -> impl Iterator<Item = Group> {
        let span =
            |result: i64, spans: &Spans, number| if result >= 0 { spans(number) } else { UNSET };
        (0..self.span_count).map(move |number| Group {
            number: number as u64,
            spans: Both {
                libc: span(self.results.libc, &self.spans.libc, number),
                rposix: span(self.results.rposix, &self.spans.rposix, number),
            },
        })
    }

    pub fn differ(&self) -> bool {
        self.results.libc != self.results.rposix
            || self.results.libc >= 0 && self.groups().any(|group| group.differs())
    }

    /// The subject is in two pieces, as `re_search_2` takes it.
    pub fn describe(&self, subject: [&[u8]; 2], start: i64, options: u64) -> Search {
        let mut search = Search { start, options, results: self.results, ..Search::default() };
        // Where there are too many groups, the later ones are kept only if they differ.
        let keeps_all = self.span_count <= MAX_GROUPS;
        let groups = self
            .groups()
            .filter(|group| keeps_all || group.number < MAX_GROUPS as u64 / 2 || group.differs());
        for (place, group) in search.groups.iter_mut().zip(groups) {
            *place = group;
            search.groups_kept += 1;
        }
        search.groups_left_out = self.span_count as u32 - search.groups_kept;

        let len = subject[0].len() + subject[1].len();
        let from = |offset| subject[0].iter().chain(subject[1]).skip(offset).copied();
        search.subject = Text::part(from(0), len);
        if search.subject.bytes().len() < len {
            let offset = (parting(&search) as usize).min(len).saturating_sub(CONTEXT);
            (search.subject, search.subject_offset) =
                (Text::part(from(offset), len), offset as u64);
        }
        search
    }
}

/// The first offset that only one of the answers names, or else where the search began.
fn parting(search: &Search) -> i64 {
    let spans = search.groups().iter().map(|group| group.spans);
    let offsets = spans.flat_map(|Both { libc, rposix }| libc.into_iter().zip(rposix));
    let disputed = offsets.filter(|(libc, rposix)| libc != rposix).flat_map(<[i32; 2]>::from);
    disputed.filter(|&offset| offset >= 0).min().map_or(search.start.max(0), i64::from)
}
