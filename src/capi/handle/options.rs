//! Options are set by number on an opaque object, so that adding one changes no layout.

use super::common::{RPOSIX_BADPAT, RPOSIX_ESPACE, RPOSIX_OK, release};
use crate::api::{Encoding, Regex, RegexBuilder, Syntax};
use crate::base::error::{Error, Fallible};
use crate::base::memory::{Grow, boxed};
use crate::capi::counted;
use crate::capi::guard::guarded;
use std::ffi::{c_char, c_int};
use std::ptr::null_mut;

/// The notation: one of RPOSIX_SYNTAX_.
pub const RPOSIX_OPTION_SYNTAX: c_int = 1;
/// What a character is: one of RPOSIX_ENCODING_.
pub const RPOSIX_OPTION_ENCODING: c_int = 2;
/// 1 to ignore case, as REG_ICASE does. The default is 0.
pub const RPOSIX_OPTION_IGNORE_CASE: c_int = 3;
/// 1 to treat the subject as lines, as REG_NEWLINE does. The default is 0.
pub const RPOSIX_OPTION_NEWLINE: c_int = 4;
/// The code point that ends the pattern unless it is escaped, or -1 for none, the default. The text
/// to compile starts after the opening delimiter. See `rposix_pattern_end`.
pub const RPOSIX_OPTION_DELIMITER: c_int = 5;
/// The bytes of automaton states kept for each thread. It changes the speed, never an answer.
pub const RPOSIX_OPTION_CACHE_BUDGET: c_int = 6;
/// The steps that a search with back references may take, besides those it earns for each byte.
pub const RPOSIX_OPTION_WORK_BUDGET: c_int = 7;
/// 1 for macOS's additions to basic and extended syntax, as REG_ENHANCED gives. The default is 0.
pub const RPOSIX_OPTION_ENHANCED: c_int = 8;
/// 1 to make repetition minimal unless `?` follows it, as REG_MINIMAL does. The default is 0.
pub const RPOSIX_OPTION_MINIMAL: c_int = 9;

/// POSIX extended with GNU's operators. The default.
pub const RPOSIX_SYNTAX_EXTENDED: i64 = 0;
/// POSIX basic with GNU's operators.
pub const RPOSIX_SYNTAX_BASIC: i64 = 1;
/// Extended, to the letter of Henry Spencer's regex(7).
pub const RPOSIX_SYNTAX_SPENCER_EXTENDED: i64 = 2;
/// Basic, to the letter of Henry Spencer's regex(7).
pub const RPOSIX_SYNTAX_SPENCER_BASIC: i64 = 3;
/// Plain text.
pub const RPOSIX_SYNTAX_LITERAL: i64 = 4;
/// Inferno's regexp(6), which is UTF-8 whatever the encoding.
pub const RPOSIX_SYNTAX_INFERNO: i64 = 5;
/// The simple expressions of ed.
pub const RPOSIX_SYNTAX_ED: i64 = 6;
/// Perl style.
pub const RPOSIX_SYNTAX_PERL: i64 = 7;

/// UTF-8, with ranges in code point order, whatever the locale. The default.
pub const RPOSIX_ENCODING_UTF8: i64 = 0;
/// One character a byte, with ASCII's classes and case, whatever the locale.
pub const RPOSIX_ENCODING_BYTES: i64 = 1;
/// As in the locale of the thread that calls `rposix_compile`.
pub const RPOSIX_ENCODING_LOCALE: i64 = 2;

/// The choices made when compiling. One object can serve any number of patterns.
#[derive(Default)]
pub struct rposix_options {
    builder: RegexBuilder<'static>,
    delimiter: Option<char>,
    previous: Option<Vec<u8>>,
}

impl rposix_options {
    pub(super) fn compile(&self, pattern: &[u8]) -> Result<(Regex, usize), Error> {
        self.builder.clone().previous(self.previous.as_deref()).compile(pattern, self.delimiter)
    }

    fn set(&mut self, option: c_int, value: i64) -> Option<()> {
        let switch = (0..=1).contains(&value).then_some(value == 1);
        let amount = u64::try_from(value).ok();
        match option {
            RPOSIX_OPTION_SYNTAX => _ = self.builder.syntax(syntax(value)?),
            RPOSIX_OPTION_ENCODING => _ = self.builder.encoding(encoding(value)?),
            RPOSIX_OPTION_IGNORE_CASE => _ = self.builder.ignore_case(switch?),
            RPOSIX_OPTION_NEWLINE => _ = self.builder.newline(switch?),
            RPOSIX_OPTION_ENHANCED => _ = self.builder.enhanced(switch?),
            RPOSIX_OPTION_MINIMAL => _ = self.builder.minimal(switch?),
            RPOSIX_OPTION_DELIMITER if value == -1 => self.delimiter = None,
            RPOSIX_OPTION_DELIMITER => {
                self.delimiter = Some(char::from_u32(value.try_into().ok()?)?)
            }
            RPOSIX_OPTION_CACHE_BUDGET => {
                self.builder.cache_budget(amount?.try_into().unwrap_or(usize::MAX));
            }
            RPOSIX_OPTION_WORK_BUDGET => _ = self.builder.work_budget(amount?),
            _ => return None,
        }
        Some(())
    }
}

fn syntax(value: i64) -> Option<Syntax> {
    Some(match value {
        RPOSIX_SYNTAX_EXTENDED => Syntax::Extended,
        RPOSIX_SYNTAX_BASIC => Syntax::Basic,
        RPOSIX_SYNTAX_SPENCER_EXTENDED => Syntax::SpencerExtended,
        RPOSIX_SYNTAX_SPENCER_BASIC => Syntax::SpencerBasic,
        RPOSIX_SYNTAX_LITERAL => Syntax::Literal,
        RPOSIX_SYNTAX_INFERNO => Syntax::Inferno,
        RPOSIX_SYNTAX_ED => Syntax::Ed,
        RPOSIX_SYNTAX_PERL => Syntax::Perl,
        _ => return None,
    })
}

fn encoding(value: i64) -> Option<Encoding> {
    Some(match value {
        RPOSIX_ENCODING_UTF8 => Encoding::Utf8,
        RPOSIX_ENCODING_BYTES => Encoding::Bytes,
        RPOSIX_ENCODING_LOCALE => Encoding::Locale,
        _ => return None,
    })
}

/// Makes a set of options with the default values. Returns NULL if memory has run out.
#[unsafe(no_mangle)]
pub extern "C" fn rposix_options_new() -> *mut rposix_options {
    let options = guarded(|| boxed(rposix_options::default()));
    options.and_then(Result::ok).map_or(null_mut(), Box::into_raw)
}

/// Sets one of the RPOSIX_OPTION_ values. Returns RPOSIX_OK, or RPOSIX_BADPAT and changes nothing
/// if this version does not know the option or the value.
///
/// # Safety
/// No other thread is using `options`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_options_set(
    options: *mut rposix_options,
    option: c_int,
    value: i64,
) -> c_int {
    // SAFETY: it is null or live, and not shared.
    let options = unsafe { options.as_mut() };
    options.and_then(|options| options.set(option, value)).map_or(RPOSIX_BADPAT, |()| RPOSIX_OK)
}

/// Keeps a copy of the pattern that an empty one stands for, as `//` repeats the last search in ed.
/// NULL forgets it. Returns RPOSIX_OK, RPOSIX_ESPACE or RPOSIX_BADPAT.
///
/// # Safety
/// `pattern` is NULL or has `length` bytes, and no other thread is using `options`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_options_set_previous(
    options: *mut rposix_options,
    pattern: *const c_char,
    length: usize,
) -> c_int {
    // SAFETY: the caller vouches for both.
    let (Some(options), Some(text)) = (unsafe { (options.as_mut(), counted(pattern, length)) })
    else {
        return RPOSIX_BADPAT;
    };
    let stored = guarded(|| -> Fallible<c_int> {
        let mut copy = Vec::new();
        copy.try_extend(text)?;
        options.previous = (!pattern.is_null()).then_some(copy);
        Ok(RPOSIX_OK)
    });
    stored.and_then(Result::ok).unwrap_or(RPOSIX_ESPACE)
}

/// Frees a set of options. NULL is harmless.
///
/// # Safety
/// No other thread is using it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_options_free(options: *mut rposix_options) {
    // SAFETY: it is null, or the box that `rposix_options_new` gave up.
    unsafe { release(options) }
}
