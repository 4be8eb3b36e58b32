//! POSIX's bracket expressions: ranges by collation, `[: :]`, `[. .]` and `[= =]`.
//!
//! A bracket that names collating elements of several characters becomes a group of alternatives.

use super::elements::{self, Point};
use super::parser::{NEWLINE, Parser, Step};
use crate::base::error::ErrorKind;
use crate::base::memory::Grow;
use crate::locale::{Classes, Element, Locale};
use crate::tree::{Item, Look, SetDraft};

/// glibc takes a name of this many bytes for a bracket that was never closed.
const NAME_LIMIT: usize = 32;

/// The ways in which the notations' brackets differ.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub fold: bool,
    /// A negated bracket does not match a newline.
    pub excludes_newline: bool,
    /// `[:name:]` is recognised.
    pub has_classes: bool,
    /// A backslash makes the next character a plain member.
    pub has_escapes: bool,
    /// A range that runs backwards is empty, rather than an error.
    pub allows_backward_ranges: bool,
    /// Where Spencer's manual and glibc part, follow the manual.
    pub is_spencer: bool,
}

/// One term of the list. A name is looked up only once the syntax around it is known to be good.
#[derive(Clone, Copy)]
enum Term<'p> {
    Char(u32),
    Symbol(Name<'p>),
    Equivalence(Name<'p>),
    Class(Name<'p>),
}

#[derive(Clone, Copy)]
struct Name<'p> {
    text: &'p [u8],
    untranslated: &'p [u8],
}

struct Bracket<'a, 'p> {
    parser: &'a mut Parser<'p>,
    rules: Rules,
    /// The offset of the opening bracket.
    start: usize,
    draft: SetDraft,
    elements: Vec<Element<'static>>,
}

/// Reads a bracket expression from after its `[`, and adds it as one piece.
pub(super) fn parse(parser: &mut Parser<'_>, rules: Rules) -> Step {
    let delimiter = parser.cursor.delimiter.take();
    if rules.has_classes && parser.cursor.eat(b"[:<:]]") {
        parser.builder.look(Look::WordStart)?;
    } else if rules.has_classes && parser.cursor.eat(b"[:>:]]") {
        parser.builder.look(Look::WordEnd)?;
    } else {
        let (start, draft) = (parser.mark, parser.begin_set(rules.fold));
        Bracket { parser, rules, start, draft, elements: Vec::new() }.read()?;
    }
    parser.cursor.delimiter = delimiter;
    Ok(())
}

impl<'p> Bracket<'_, 'p> {
    #[inline]
    fn read(mut self) -> Step {
        let negated = self.parser.cursor.eat(b"^");
        if self.parser.cursor.is_at_end() && !self.rules.is_spencer {
            return Err(ErrorKind::BadPattern);
        }
        let mut is_first = true;
        while is_first || !self.parser.cursor.eat(b"]") {
            self.read_member(is_first)?;
            is_first = false;
        }
        self.parser.mark = self.start;
        if negated && self.rules.excludes_newline {
            self.parser.add_char(&mut self.draft, NEWLINE)?;
        }
        if negated || self.elements.is_empty() {
            self.parser.end_set(self.draft, negated)
        } else {
            elements::add_alternatives(self.parser, self.draft, &self.elements)
        }
    }

    /// Reads a term, or a range of two.
    #[inline]
    fn read_member(&mut self, is_first: bool) -> Step {
        let cursor = &self.parser.cursor;
        self.parser.mark = cursor.at();
        let is_hyphen = cursor.sees(b"-");
        if is_hyphen && !is_first && !cursor.sees(b"-]") {
            return Err(ErrorKind::BadRange);
        }
        let low = self.read_term()?;
        let cursor = &mut self.parser.cursor;
        if let Term::Class(_) | Term::Equivalence(_) = low {
            return self.add_term(low);
        } else if cursor.is_at_end() {
            return Err(self.unclosed());
        } else if cursor.sees(b"-]") || !cursor.eat(b"-") {
            return self.add_term(low);
        } else if self.rules.is_spencer && (is_hyphen || cursor.is_at_end()) {
            return Err(ErrorKind::BadRange);
        }
        let high = self.read_term()?;
        match self.plain_range(low, high) {
            Some(item) => self.parser.add(&mut self.draft, item),
            None => self.add_range(low, high),
        }
    }

    #[inline(always)]
    fn read_term(&mut self) -> Step<Term<'p>> {
        let cursor = &mut self.parser.cursor;
        let Some(c) = cursor.next() else { return Err(self.unclosed()) };
        Ok(match c.sign {
            b'\\' if self.rules.has_escapes => Term::Char(cursor.next().unwrap_or(c).code),
            b'[' if cursor.eat(b".") => Term::Symbol(self.read_name(b".]")?),
            b'[' if cursor.eat(b"=") => Term::Equivalence(self.read_name(b"=]")?),
            b'[' if self.rules.has_classes && cursor.eat(b":") => {
                Term::Class(self.read_name(b":]")?)
            }
            _ => Term::Char(c.code),
        })
    }

    #[inline(never)]
    fn read_name(&mut self, closer: &[u8; 2]) -> Step<Name<'p>> {
        let cursor = &mut self.parser.cursor;
        let start = cursor.at();
        while cursor.at() - start < NAME_LIMIT {
            let (text, untranslated) = cursor.since(start);
            if cursor.eat(closer) {
                return Ok(Name { text, untranslated });
            } else if cursor.next().is_none() {
                break;
            }
        }
        Err(self.unclosed())
    }

    fn unclosed(&mut self) -> ErrorKind {
        self.parser.blame(self.start, ErrorKind::UnmatchedBracket)
    }

    #[inline]
    fn add_term(&mut self, term: Term<'_>) -> Step {
        match term {
            Term::Equivalence(name) => self.add_equivalents(name),
            Term::Class(name) => self.add_class(name.untranslated),
            _ => self.add_point(self.point(term, self.rules.fold)?),
        }
    }

    /// The collating element that a term stands for, in upper case if that is asked for.
    #[inline(always)]
    fn point(&self, term: Term<'_>, upper: bool) -> Step<Point> {
        let locale = self.parser.locale;
        match term {
            Term::Char(c) => Ok(Point::Char(if upper { locale.upper(c) } else { c })),
            Term::Symbol(name) => elements::look_up(locale, name.text, name.untranslated, upper),
            Term::Equivalence(_) | Term::Class(_) => Err(ErrorKind::BadRange),
        }
    }

    #[inline]
    fn add_point(&mut self, point: Point) -> Step {
        match point {
            Point::Char(c) => self.parser.add_char(&mut self.draft, c),
            Point::Several(element) if self.elements.contains(&element) => Ok(()),
            Point::Several(element) => Ok(self.elements.try_push(element)?),
        }
    }

    fn add_class(&mut self, name: &[u8]) -> Step {
        let Rules { fold, is_spencer, .. } = self.rules;
        let class = match Classes::named(name) {
            Some(Classes::UPPER | Classes::LOWER) if fold && !is_spencer => {
                Item::Class(Classes::ALPHA)
            }
            Some(Classes::LOWER) if fold => Item::Class(Classes::LOWER | Classes::UPPER),
            Some(classes) => Item::Class(classes),
            None => Item::Local(self.parser.locale.local_class(name).ok_or(ErrorKind::BadClass)?),
        };
        self.parser.add_class(&mut self.draft, class)
    }

    #[cold]
    fn add_equivalents(&mut self, name: Name<'_>) -> Step {
        let locale = self.parser.locale;
        let point = self.point(Term::Symbol(name), self.rules.fold)?;
        let Some(collation) = locale.collation() else { return self.add_point(point) };
        let weight = match point {
            Point::Char(c) if locale.is_stray(c) => return Err(ErrorKind::BadCollatingElement),
            Point::Char(c) => locale.weight(c),
            Point::Several(element) => collation.weight(element.text),
        };
        let Some(weight) = weight else { return self.add_point(point) };
        for element in collation.equivalent_elements(weight) {
            self.add_point(Point::Several(element))?;
        }
        self.parser.add(&mut self.draft, Item::Equivalent(weight))
    }

    /// The range, if it is of the usual kind: valid, between two characters, and heeding case.
    #[inline(always)]
    fn plain_range(&self, low: Term<'_>, high: Term<'_>) -> Option<Item> {
        let (Term::Char(low), Term::Char(high), false) = (low, high, self.rules.fold) else {
            return None;
        };
        between(Point::Char(low), Point::Char(high), false, self.parser.locale).ok()
    }

    #[inline(never)]
    fn add_range(&mut self, low: Term<'_>, high: Term<'_>) -> Step {
        if let Term::Class(_) | Term::Equivalence(_) = high {
            return Err(ErrorKind::BadRange);
        }
        let item = match self.range(low, high) {
            Err(ErrorKind::BadRange) if self.rules.allows_backward_ranges => return Ok(()),
            range => range?,
        };
        for end in [low, high] {
            if let Term::Symbol(_) = end
                && let point @ Point::Several(_) = self.point(end, self.rules.fold)?
            {
                self.add_point(point)?;
            }
        }
        self.parser.add(&mut self.draft, item)
    }

    /// When case is ignored, glibc takes the range between the upper cases of the ends. Where it
    /// has no answer, the range as written takes the other case of each member.
    fn range(&self, low: Term<'_>, high: Term<'_>) -> Step<Item> {
        let Rules { fold, is_spencer, allows_backward_ranges, .. } = self.rules;
        let locale = self.parser.locale;
        let as_written =
            || between(self.point(low, false)?, self.point(high, false)?, fold, locale);
        if !fold || is_spencer {
            return as_written();
        }
        let is_beyond_glibc = locale.collation().is_none()
            && matches!(high, Term::Char(c) if c > locale.last_single_byte() && !locale.is_stray(c));
        match between(self.point(low, true)?, self.point(high, true)?, false, locale) {
            upper_cased if is_beyond_glibc => as_written().or(upper_cased),
            Err(ErrorKind::BadRange) if allows_backward_ranges => Err(ErrorKind::BadRange),
            Err(refusal) => as_written().map_err(|_| refusal),
            upper_cased => upper_cased,
        }
    }
}

/// The range from `low` to `high` in the locale's order.
#[inline(always)]
fn between(low: Point, high: Point, in_any_case: bool, locale: &Locale) -> Step<Item> {
    let (low, high) = (low.place(locale)?, high.place(locale)?);
    match (locale.collation(), in_any_case) {
        _ if low > high => Err(ErrorKind::BadRange),
        (None, false) => Ok(Item::Range(low, high)),
        (None, true) => Ok(Item::RangeInAnyCase(low, high)),
        (Some(_), false) => Ok(Item::Collated(low, high)),
        (Some(_), true) => Ok(Item::CollatedInAnyCase(low, high)),
    }
}
