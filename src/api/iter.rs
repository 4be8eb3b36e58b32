//! Walks from one match to the next.

use super::{Captures, Match, Regex, Search};
use crate::base::error::Error;
use std::iter::FusedIterator;

impl Regex {
    /// The matches that sed's `s///g` would replace: from left to right and not overlapping,
    /// leaving out an empty match where the one before it ends. An error is the last item.
    ///
    /// ```
    /// let digits = rposix::Regex::new("[0-9]*")?;
    /// let found = digits.find_iter("é12x").map(|found| Ok(found?.range()));
    /// assert_eq!(found.collect::<Result<Vec<_>, rposix::Error>>()?, [0..0, 2..4, 5..5]);
    /// # Ok::<(), rposix::Error>(())
    /// ```
    #[inline]
    pub fn find_iter<'t>(&self, subject: impl Into<Search<'t>>) -> Matches<'_, 't> {
        Matches(Walk::new(self, subject.into()))
    }

    /// The matches that [`find_iter`](Self::find_iter) gives, with their groups.
    ///
    /// ```
    /// let setting = rposix::Regex::new("([a-z]+)=([0-9]+)")?;
    /// let mut names = Vec::new();
    /// for groups in setting.captures_iter("rows=24 columns=80") {
    ///     names.extend(groups?.get(1).map(|name| name.as_bytes()));
    /// }
    /// assert_eq!(names, [&b"rows"[..], b"columns"]);
    /// # Ok::<(), rposix::Error>(())
    /// ```
    #[inline]
    pub fn captures_iter<'t>(&self, subject: impl Into<Search<'t>>) -> CaptureMatches<'_, 't> {
        CaptureMatches(Walk::new(self, subject.into()))
    }
}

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

impl<'t> Iterator for CaptureMatches<'_, 't> {
    type Item = Result<Captures<'t>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.step(|regex, search| regex.captures(search), Captures::whole)
    }
}

impl FusedIterator for CaptureMatches<'_, '_> {}
