//! Walks from one match to the next.

use super::{Captures, Match, Regex, Search};
use crate::base::error::Error;
use std::iter::FusedIterator;

#[derive(Clone, Debug)]
struct Walk<'r, 't> {
    regex: &'r Regex,
    /// What is left to search. `None` once the walk is over.
    rest: Option<Search<'t>>,
    last_end: Option<usize>,
}

impl<'r, 't> Walk<'r, 't> {
    fn new(regex: &'r Regex, search: Search<'t>) -> Self {
        Self { regex, rest: Some(search), last_end: None }
    }

    #[inline]
    fn step<T>(
        &mut self,
        find: impl Fn(&Regex, Search<'t>) -> Result<Option<T>, Error>,
        whole: impl Fn(&T) -> Match<'t>,
    ) -> Option<Result<T, Error>> {
        loop {
            let search = self.rest.take()?;
            let found = match find(self.regex, search).transpose()? {
                Ok(found) => found,
                Err(error) => return Some(Err(error)),
            };
            let span = whole(&found).range();
            self.rest = if span.is_empty() {
                self.skip(search, span.end)
            } else {
                Some(search.start(span.end))
            };
            if self.last_end.replace(span.end) != Some(span.end) {
                return Some(Ok(found));
            }
        }
    }

    /// The search that starts one whole character after `at`.
    fn skip(&self, search: Search<'t>, at: usize) -> Option<Search<'t>> {
        let rest = &search.text[at..];
        let locale = self.regex.matcher.tree().locale;
        (!rest.is_empty()).then(|| search.start(at + locale.decode_native(rest).1))
    }
}

/// The iterator of [`Regex::find_iter`].
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Matches<'r, 't>(Walk<'r, 't>);

impl<'r, 't> Matches<'r, 't> {
    pub(super) fn new(regex: &'r Regex, search: Search<'t>) -> Self {
        Self(Walk::new(regex, search))
    }
}

impl<'t> Iterator for Matches<'_, 't> {
    type Item = Result<Match<'t>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.step(|regex, search| regex.find(search), |&found| found)
    }
}

impl FusedIterator for Matches<'_, '_> {}

/// The iterator of [`Regex::captures_iter`].
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct CaptureMatches<'r, 't>(Walk<'r, 't>);

impl<'r, 't> CaptureMatches<'r, 't> {
    pub(super) fn new(regex: &'r Regex, search: Search<'t>) -> Self {
        Self(Walk::new(regex, search))
    }
}

impl<'t> Iterator for CaptureMatches<'_, 't> {
    type Item = Result<Captures<'t>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.step(|regex, search| regex.captures(search), Captures::whole)
    }
}

impl FusedIterator for CaptureMatches<'_, '_> {}
