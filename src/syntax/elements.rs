//! Collating elements: what `[. .]` names, and how a bracket matches one of several characters.

use super::names;
use super::parser::{Parser, Step};
use crate::base::error::ErrorKind;
use crate::locale::{Collation, Element, Locale};
use crate::tree::{Multibyte, SetDraft};

/// A collating element.
#[derive(Clone, Copy)]
pub(super) enum Point {
    Char(u32),
    Several(Element<'static>),
}

impl Point {
    /// Its place in the order that ranges follow.
    #[inline]
    pub fn place(self, locale: &Locale) -> Step<u32> {
        match self {
            Self::Several(element) => Ok(element.sequence),
            // As in glibc: git's word patterns hold ranges of stray bytes, and must compile.
            Self::Char(c) if locale.collation().is_none() => {
                Ok(if locale.is_stray(c) { c & 0xff } else { locale.unaliased(c) })
            }
            Self::Char(c) => locale.sequence(c).ok_or(ErrorKind::BadCollatingElement),
        }
    }
}

fn all_elements(locale: &Locale) -> impl Iterator<Item = Element<'static>> {
    locale.collation().into_iter().flat_map(Collation::elements)
}

/// The element that `text` spells, or that POSIX calls `name`; with `upper`, its upper case.
pub(super) fn look_up(locale: &Locale, text: &[u8], name: &[u8], upper: bool) -> Step<Point> {
    let cased = |c| if upper { locale.upper(c) } else { c };
    let chars = locale.native_chars(text);
    if let (Some(c), None) = (chars.clone().next(), chars.clone().nth(1)) {
        return Ok(Point::Char(cased(c)));
    }
    let is_cased = |it: &Element<'_>| locale.native_chars(it.text).eq(chars.clone().map(cased));
    (upper.then(|| all_elements(locale).find(is_cased)).flatten())
        .or_else(|| all_elements(locale).find(|element| element.text == text))
        .map(Point::Several)
        .or_else(|| names::character(name).map(Point::Char))
        .ok_or(ErrorKind::BadCollatingElement)
}

/// Adds one piece that matches any of `elements`, or a member of `singles`.
pub(super) fn add_alternatives(
    parser: &mut Parser<'_>,
    singles: SetDraft,
    elements: &[Element<'_>],
) -> Step {
    let (locale, fold) = (parser.locale, singles.folds());
    let singles = parser.finish_set(singles, false)?;
    parser.builder.open(false)?;
    for (index, element) in elements.iter().enumerate() {
        if index > 0 {
            parser.builder.alternative()?;
        }
        locale.native_chars(element.text).try_for_each(|c| parser.builder.char(c, fold))?;
        refuse_longer(parser, element, fold)?;
    }
    let set = &parser.builder.sets()[singles];
    if !set.bytes.is_empty() || set.multibyte != Multibyte::None {
        parser.builder.alternative()?;
        parser.builder.set(singles)?;
    }
    parser.builder.close().map(|_| ())
}

/// Only the longest element at a place counts: in Hungarian "dzs" does not start with dz.
fn refuse_longer(parser: &mut Parser<'_>, element: &Element<'_>, fold: bool) -> Step {
    let locale = parser.locale;
    let mut extensions = all_elements(locale)
        .filter_map(|longer| {
            let mut rest = locale.native_chars(longer.text.strip_prefix(element.text)?);
            rest.next().filter(|_| rest.next().is_none())
        })
        .peekable();
    if extensions.peek().is_none() {
        return Ok(());
    }
    let mut draft = parser.begin_set(fold);
    extensions.try_for_each(|c| parser.add_char(&mut draft, c))?;
    parser.not_before(draft)
}
