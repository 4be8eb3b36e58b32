//! Reads a pattern one character at a time, in the locale's own encoding, up to its delimiter.

use crate::base::error::ErrorKind;
use crate::locale::Locale;

/// A character of the pattern.
#[derive(Clone, Copy, Debug)]
pub(super) struct Char {
    pub code: u32,
    /// The character as a parser should switch on it: its byte, or [`Char::PLAIN`].
    pub sign: u8,
}

impl Char {
    /// The sign of what can only be ordinary: anything beyond ASCII, and an escaped delimiter.
    const PLAIN: u8 = 0xff;
}

/// A place in the pattern. To look ahead, read from a copy.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'p> {
    text: &'p [u8],
    /// `text` before GNU's byte map, which spares escapes and the names in brackets.
    untranslated: &'p [u8],
    at: usize,
    pub locale: &'static Locale,
    pub delimiter: Option<u32>,
}

impl<'p> Cursor<'p> {
    pub fn new(
        text: &'p [u8],
        untranslated: &'p [u8],
        locale: &'static Locale,
        delimiter: Option<u32>,
    ) -> Self {
        Self { text, untranslated, at: 0, locale, delimiter }
    }

    #[inline(always)]
    pub fn at(&self) -> usize {
        self.at
    }

    /// Goes back to an offset that [`Cursor::at`] gave.
    #[inline(always)]
    pub fn rewind(&mut self, at: usize) {
        self.at = at;
    }

    /// The next character and its length, even if it is the delimiter.
    #[inline(always)]
    fn decode(&self) -> Option<(Char, usize)> {
        let byte = *self.text.get(self.at)?;
        if byte.is_ascii() {
            return Some((Char { code: byte.into(), sign: byte }, 1));
        }
        let (code, len) = decode_beyond_ascii(self.locale, &self.text[self.at..]);
        Some((Char { code, sign: Char::PLAIN }, len))
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<u8> {
        self.decode().filter(|(c, _)| Some(c.code) != self.delimiter).map(|(c, _)| c.sign)
    }

    pub fn is_at_end(&self) -> bool {
        self.peek().is_none()
    }

    #[inline(always)]
    pub fn next(&mut self) -> Option<Char> {
        let (c, len) = self.decode().filter(|(c, _)| Some(c.code) != self.delimiter)?;
        self.at += len;
        Some(c)
    }

    /// Reads the letters, digits and spaces that come next: ordinary in every POSIX notation.
    #[inline(always)]
    pub fn plain_run(&mut self) -> &'p [u8] {
        let rest = &self.text[self.at..];
        let is_plain = |&&byte: &&u8| {
            (byte.is_ascii_alphanumeric() || byte == b' ') && Some(byte.into()) != self.delimiter
        };
        let run = &rest[..rest.iter().take_while(is_plain).count()];
        self.at += run.len();
        run
    }

    /// The character after a backslash that has just been read.
    #[inline]
    pub fn escaped(&mut self) -> Result<Char, ErrorKind> {
        let (mut c, len) = self.decode().ok_or(ErrorKind::BadEscape)?;
        let byte = self.untranslated[self.at];
        if len == 1 && u32::from(byte) <= self.locale.last_single_byte() {
            c = Char { code: byte.into(), sign: if byte.is_ascii() { byte } else { Char::PLAIN } };
        }
        if Some(c.code) == self.delimiter {
            c.sign = Char::PLAIN;
        }
        self.at += len;
        Ok(c)
    }

    /// The next character of quoted text, where a backslash can escape only the delimiter.
    pub fn next_quoted(&mut self) -> Option<Char> {
        let c = self.next()?;
        if c.sign == b'\\' && self.is_at_end() { self.escaped().ok().or(Some(c)) } else { Some(c) }
    }

    /// Whether the ASCII text `signs` comes next.
    #[inline(always)]
    pub fn sees(&self, signs: &[u8]) -> bool {
        self.text[self.at..].starts_with(signs)
            && !signs.iter().any(|&sign| Some(sign.into()) == self.delimiter)
    }

    /// Skips the ASCII text `signs` if it comes next.
    #[inline(always)]
    pub fn eat(&mut self, signs: &[u8]) -> bool {
        let seen = self.sees(signs);
        self.at += if seen { signs.len() } else { 0 };
        seen
    }

    /// Reads up to `most` digits. None if there is not one; a huge number is cut to `u32::MAX - 1`.
    pub fn number(&mut self, radix: u32, most: usize) -> Option<u32> {
        let mut number: Option<u32> = None;
        for _ in 0..most {
            let Some(digit) = self.peek().and_then(|sign| char::from(sign).to_digit(radix)) else {
                break;
            };
            let next = number.unwrap_or(0).saturating_mul(radix).saturating_add(digit);
            number = Some(next.min(u32::MAX - 1));
            self.at += 1;
        }
        number
    }

    /// Whether the byte before `at` is a newline.
    pub fn follows_newline(&self, at: usize) -> bool {
        self.text[..at].ends_with(b"\n")
    }

    /// The text from `start` up to here, and the same before translation.
    pub fn since(&self, start: usize) -> (&'p [u8], &'p [u8]) {
        (&self.text[start..self.at], &self.untranslated[start..self.at])
    }
}

#[inline(never)]
fn decode_beyond_ascii(locale: &Locale, text: &[u8]) -> (u32, usize) {
    locale.decode_native(text)
}
