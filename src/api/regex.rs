//! A compiled pattern, and the questions that it answers.

use super::matches::Slots;
use super::{Captures, Match, Search};
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::Grow;
use crate::engine::input::{Input, Lines, UNSET};
use crate::planner::Matcher;
use crate::syntax::GroupNames;
use std::ffi::CStr;
use std::fmt;

/// A compiled pattern. Many threads can search with one at once, and none waits for another.
///
/// Ask for no more than you need: [`is_match`](Self::is_match) is quicker than
/// [`find`](Self::find), which is quicker than [`captures`](Self::captures).
///
/// # Errors
///
/// A search fails only with [`ErrorKind::Exhausted`]: memory ran out, or the pattern has back
/// references and used up its [work budget](crate::RegexBuilder::work_budget). The pattern still works
/// afterwards.
pub struct Regex {
    pub(super) matcher: Matcher,
    pub(super) names: Option<Box<GroupNames>>,
    pub(super) newline_anchor: bool,
}

impl Regex {
    /// The number of groups in the pattern, not counting the whole match: `re_nsub`.
    #[inline]
    pub fn group_count(&self) -> usize {
        self.matcher.tree().group_count as usize
    }

    /// The number of the group that has this name. Only Perl style names groups.
    ///
    /// ```
    /// use rposix::{RegexBuilder, Syntax};
    ///
    /// let date = RegexBuilder::new().syntax(Syntax::Perl).build(r"(\d{4})-(?<month>\d\d)")?;
    /// let month = date.group_index("month").unwrap();
    /// assert_eq!(date.captures("2024-05")?.unwrap().get(month).unwrap().as_bytes(), b"05");
    /// assert_eq!((date.group_name(1), date.group_name(2)), (None, Some("month")));
    /// # Ok::<(), rposix::Error>(())
    /// ```
    pub fn group_index(&self, name: impl AsRef<[u8]>) -> Option<usize> {
        self.names.as_ref()?.group(name.as_ref()).map(|group| group as usize)
    }

    /// The name of a group, if the pattern has that group and gives it one.
    pub fn group_name(&self, group: usize) -> Option<&str> {
        self.terminated_group_name(group)?.to_str().ok()
    }

    pub(crate) fn terminated_group_name(&self, group: usize) -> Option<&CStr> {
        self.names.as_ref()?.name(group.try_into().ok()?)
    }

    /// Whether the pattern matches anywhere in the subject.
    ///
    /// ```
    /// assert!(rposix::Regex::new("colou?r")?.is_match("watercolor")?);
    /// # Ok::<(), rposix::Error>(())
    /// ```
    #[inline]
    pub fn is_match<'t>(&self, subject: impl Into<Search<'t>>) -> Result<bool, Error> {
        self.search(&subject.into(), &mut [])
    }

    /// The match that starts first. Of those that start there it is the longest, unless the pattern
    /// has a minimal repetition. In Perl style it is the first that the order of the pattern leads to.
    ///
    /// ```
    /// let found = rposix::Regex::new("sam|samwise")?.find("mr samwise")?.unwrap();
    /// assert_eq!(found.as_bytes(), b"samwise");
    /// # Ok::<(), rposix::Error>(())
    /// ```
    #[inline]
    pub fn find<'t>(&self, subject: impl Into<Search<'t>>) -> Result<Option<Match<'t>>, Error> {
        let (search, mut span) = (subject.into(), [UNSET; 2]);
        Ok(self.search(&search, &mut span)?.then(|| Match::new(search.text, span[0], span[1])))
    }

    /// The match that [`find`](Self::find) gives, with its groups.
    #[inline]
    pub fn captures<'t>(
        &self,
        subject: impl Into<Search<'t>>,
    ) -> Result<Option<Captures<'t>>, Error> {
        let (search, mut slots) = (subject.into(), Slots::new());
        slots.try_resize(2 * (self.group_count() + 1), UNSET).map_err(ErrorKind::from)?;
        Ok(self.search(&search, &mut slots)?.then_some(Captures { text: search.text, slots }))
    }

    /// Fills `slots` as [`Matcher::search`] does.
    #[inline]
    pub(crate) fn search(&self, search: &Search<'_>, slots: &mut [usize]) -> Result<bool, Error> {
        let &Search { text, start, anchored, not_bol, not_eol } = search;
        if start > text.len() {
            return Ok(false);
        }
        let lines = Lines::new(not_bol, not_eol, self.newline_anchor);
        let last_start = if anchored { start } else { text.len() };
        let input = Input { last_start, ..Input::new(text, start, lines) };
        Ok(self.matcher.search(&input, slots).map_err(ErrorKind::from)?)
    }
}

impl fmt::Debug for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Regex").field("group_count", &self.group_count()).finish_non_exhaustive()
    }
}

const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<Regex>();
};
