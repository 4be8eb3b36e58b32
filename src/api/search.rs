//! The choices that are made for one search.

/// A subject, and where and how to search it.
///
/// Every searching method takes a `Search`, or a reference to a string or to bytes, which stands
/// for a search of all of it.
///
/// ```
/// use rposix::{Regex, Search};
///
/// let word = Regex::new(r"\<[a-z]+")?;
/// // Offset 1 is inside "one", which a slice of the text would hide.
/// assert_eq!(word.find(Search::new("one two").start(1))?.unwrap().range(), 4..7);
/// # Ok::<(), rposix::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Search<'t> {
    pub(super) text: &'t [u8],
    pub(super) start: usize,
    pub(super) anchored: bool,
    pub(super) not_bol: bool,
    pub(super) not_eol: bool,
}

impl<'t> Search<'t> {
    /// A search of all of `text`.
    #[inline]
    pub fn new<T: AsRef<[u8]> + ?Sized>(text: &'t T) -> Self {
        Self { text: text.as_ref(), start: 0, anchored: false, not_bol: false, not_eol: false }
    }

    /// Finds only matches that start at or after `offset`; past the end there are none.
    ///
    /// `^`, `\b` and the like still see the text before it, and the offsets of a match still
    /// count from the start of the text.
    #[inline]
    pub fn start(self, offset: usize) -> Self {
        Self { start: offset, ..self }
    }

    /// Finds only a match that starts exactly at [`start`](Self::start). An iterator then gives only
    /// matches that follow one another, but for the character that it skips after an empty one.
    ///
    /// ```
    /// use rposix::{Regex, Search};
    ///
    /// let (number, text) = (Regex::new("[0-9]+")?, Search::new("x=12").anchored(true));
    /// assert_eq!(number.find(text.start(1))?, None);
    /// assert_eq!(number.find(text.start(2))?.unwrap().range(), 2..4);
    /// # Ok::<(), rposix::Error>(())
    /// ```
    #[inline]
    pub fn anchored(self, yes: bool) -> Self {
        Self { anchored: yes, ..self }
    }

    /// Says that the text does not begin a line, so `^` fails at its start: `REG_NOTBOL`.
    #[inline]
    pub fn not_bol(self, yes: bool) -> Self {
        Self { not_bol: yes, ..self }
    }

    /// Says that the text does not finish a line, so `$` fails at its end: `REG_NOTEOL`.
    #[inline]
    pub fn not_eol(self, yes: bool) -> Self {
        Self { not_eol: yes, ..self }
    }
}

impl<'t, T: AsRef<[u8]> + ?Sized> From<&'t T> for Search<'t> {
    #[inline]
    fn from(text: &'t T) -> Self {
        Self::new(text)
    }
}
