//! Everything that is asked of the host's libc, and all knowledge of how it keeps a locale.

#![allow(unsafe_code)]

mod registry;

pub(super) use registry::current;

use super::collation::Tables;
use super::{Classes, Encoding};
use crate::base::errno::keeping_errno;
use crate::base::error::{Exhausted, Fallible};
use libc::{c_char, c_int, c_uint, c_ulong, locale_t, nl_item, size_t, wchar_t};
use std::ffi::CStr;

/// glibc's `MB_LEN_MAX`.
pub(super) const MAX_CHAR_LEN: usize = 16;

/// glibc's name for the encoding of the C locale.
const ASCII: &CStr = c"ANSI_X3.4-1968";

/// The `_NL_COLLATE_` items of glibc's `<langinfo.h>`. They lie in one file, in this order.
mod collate {
    use libc::nl_item;

    pub const NRULES: nl_item = 0x3_0000;
    pub const TABLEMB: nl_item = 0x3_0002;
    pub const WEIGHTMB: nl_item = 0x3_0003;
    pub const EXTRAMB: nl_item = 0x3_0004;
    pub const INDIRECTMB: nl_item = 0x3_0005;
    pub const TABLEWC: nl_item = 0x3_0009;
    pub const SYMB_HASH_SIZEMB: nl_item = 0x3_000d;
    pub const SYMB_TABLEMB: nl_item = 0x3_000e;
    pub const SYMB_EXTRAMB: nl_item = 0x3_000f;
    pub const COLLSEQMB: nl_item = 0x3_0010;
    pub const COLLSEQWC: nl_item = 0x3_0011;
    pub const CODESET: nl_item = 0x3_0012;
}

/// Ten times the largest `LC_COLLATE` file that glibc ships.
const MAX_COLLATE_BYTES: usize = 48 << 20;

/// Room for any libc's `mbstate_t`. All zeros is the initial state.
type ShiftState = [u64; 16];

unsafe extern "C" {
    fn __ctype_get_mb_cur_max() -> size_t;
    fn mbrtowc(c: *mut wchar_t, text: *const c_char, len: size_t, _: *mut ShiftState) -> size_t;
    fn wcrtomb(text: *mut c_char, c: wchar_t, _: *mut ShiftState) -> size_t;
    fn wctype_l(name: *const c_char, _: locale_t) -> c_ulong;
    fn iswctype_l(c: c_uint, class: c_ulong, _: locale_t) -> c_int;
    fn towlower_l(c: c_uint, _: locale_t) -> c_uint;
    fn towupper_l(c: c_uint, _: locale_t) -> c_uint;
    fn toupper_l(byte: c_int, _: locale_t) -> c_int;
    fn isalnum_l(byte: c_int, _: locale_t) -> c_int;
    fn isalpha_l(byte: c_int, _: locale_t) -> c_int;
    fn isblank_l(byte: c_int, _: locale_t) -> c_int;
    fn iscntrl_l(byte: c_int, _: locale_t) -> c_int;
    fn isgraph_l(byte: c_int, _: locale_t) -> c_int;
    fn islower_l(byte: c_int, _: locale_t) -> c_int;
    fn isprint_l(byte: c_int, _: locale_t) -> c_int;
    fn ispunct_l(byte: c_int, _: locale_t) -> c_int;
    fn isspace_l(byte: c_int, _: locale_t) -> c_int;
    fn isupper_l(byte: c_int, _: locale_t) -> c_int;
}

/// A `wctype_t`. It is good for the life of the process, as locales are never freed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LocalClass(c_ulong);

/// Our own copy of one of libc's locales, which keeps its tables mapped.
pub(super) struct Host {
    handle: locale_t,
    /// Indexed as [`Classes`] is.
    classes: [Option<LocalClass>; Classes::COUNT],
}

// SAFETY: a locale object is not tied to a thread, and is only read once it has been made.
unsafe impl Send for Host {}
// SAFETY: as above.
unsafe impl Sync for Host {}

impl Host {
    fn of_this_thread() -> Fallible<Self> {
        // SAFETY: a null argument only asks. The answer, the global locale included, can be copied.
        let handle = keeping_errno(|| unsafe { libc::duplocale(libc::uselocale(0 as locale_t)) });
        if handle.is_null() {
            return Err(Exhausted);
        }
        let mut host = Self { handle, classes: [None; Classes::COUNT] };
        let names =
            "alnum alpha blank cntrl digit graph lower print punct space upper xdigit alnum";
        for (index, name) in names.split(' ').enumerate() {
            host.classes[index] = host.class_named(name.as_bytes());
        }
        Ok(host)
    }

    /// Runs the libc calls that take no locale argument.
    fn switched_in<T>(&self, call: impl FnOnce() -> T) -> T {
        // SAFETY: the handle is a valid locale, and outlives its use by this thread.
        let before = unsafe { libc::uselocale(self.handle) };
        let result = keeping_errno(call);
        // SAFETY: this is the locale that the thread was using.
        unsafe { libc::uselocale(before) };
        result
    }

    fn item(&self, item: nl_item) -> *const c_char {
        // SAFETY: the handle is a valid locale, and an unknown item gives an empty string.
        unsafe { libc::nl_langinfo_l(item, self.handle) }
    }

    pub fn codeset(&self) -> &[u8] {
        // SAFETY: this item is a string that lives as long as the handle.
        unsafe { CStr::from_ptr(self.item(libc::CODESET)) }.to_bytes()
    }

    pub fn encoding(&self) -> Encoding {
        // SAFETY: this is `MB_CUR_MAX`, which has no preconditions.
        match self.switched_in(|| unsafe { __ctype_get_mb_cur_max() }) {
            1 => Encoding::SingleByte,
            _ if self.codeset() == b"UTF-8" => Encoding::Utf8,
            _ => Encoding::Legacy,
        }
    }

    /// Makes libc load its converter for an encoding other than UTF-8, so that no search has to.
    ///
    /// If memory runs out meanwhile, libc silently takes the encoding for ASCII from then on, and
    /// our answers would be wrong. It does the same if the converter is not installed, but then
    /// those answers are the host's own.
    pub fn load_converter(&self) -> Fallible<()> {
        let is_loaded = self.codeset() == ASCII.to_bytes()
            || (0xa0..=0xff).any(|byte| self.decode(&[byte, byte]).is_some());
        // SAFETY: both names are strings, and only a descriptor that was opened is closed.
        let is_missing = || unsafe {
            let converter = libc::iconv_open(c"WCHAR_T".as_ptr(), self.item(libc::CODESET));
            if converter.addr() == usize::MAX {
                return *libc::__errno_location() == libc::EINVAL;
            }
            libc::iconv_close(converter);
            false
        };
        if is_loaded || keeping_errno(is_missing) { Ok(()) } else { Err(Exhausted) }
    }

    /// The code point and length of the character that starts `text`, if one does.
    pub fn decode(&self, text: &[u8]) -> Option<(u32, usize)> {
        let (mut c, mut state, len) = (0, ShiftState::default(), text.len().min(MAX_CHAR_LEN));
        // SAFETY: `text` holds `len` bytes, and the other two pointers are to locals.
        let call = || unsafe { mbrtowc(&mut c, text.as_ptr().cast(), len, &mut state) };
        match self.switched_in(call) {
            0 => Some((0, 1)),
            // CP1255 holds a letter back in case a point follows, and stores nothing.
            used => (used <= len && c != 0).then_some((c as u32, used)),
        }
    }

    /// Writes the bytes of a code point, and returns how many there are.
    pub fn encode(&self, code: u32, room: &mut [u8; MAX_CHAR_LEN]) -> Option<usize> {
        let mut state = ShiftState::default();
        // SAFETY: no character takes more than `MB_LEN_MAX` bytes.
        let call = || unsafe { wcrtomb(room.as_mut_ptr().cast(), code as wchar_t, &mut state) };
        Some(self.switched_in(call)).filter(|len| (1..=MAX_CHAR_LEN).contains(len))
    }

    pub fn byte_classes(&self, byte: u8) -> Classes {
        let test = |classes: Classes, is: unsafe extern "C" fn(c_int, locale_t) -> c_int| {
            // SAFETY: the value is that of an `unsigned char`, and the handle is a valid locale.
            classes.when(unsafe { is(byte.into(), self.handle) } != 0)
        };
        test(Classes::ALNUM | Classes::WORD, isalnum_l)
            | test(Classes::ALPHA, isalpha_l)
            | test(Classes::BLANK, isblank_l)
            | test(Classes::CNTRL, iscntrl_l)
            | test(Classes::GRAPH, isgraph_l)
            | test(Classes::LOWER, islower_l)
            | test(Classes::PRINT, isprint_l)
            | test(Classes::PUNCT, ispunct_l)
            | test(Classes::SPACE, isspace_l)
            | test(Classes::UPPER, isupper_l)
            | Classes::DIGIT.when(byte.is_ascii_digit())
            | Classes::XDIGIT.when(byte.is_ascii_hexdigit())
            | Classes::WORD.when(byte == b'_')
    }

    /// Those of `wanted` that hold a code point beyond ASCII.
    #[inline]
    pub fn classes(&self, code: u32, wanted: Classes) -> Classes {
        let holds = |&index: &usize| self.classes[index].is_some_and(|it| self.is_in(code, it));
        Classes::from_bits_retain(wanted.indices().filter(holds).map(|index| 1 << index).sum())
    }

    pub fn class_named(&self, name: &[u8]) -> Option<LocalClass> {
        let mut terminated = [0; 33];
        terminated[..32].get_mut(..name.len())?.copy_from_slice(name);
        // SAFETY: the last byte of the array is still NUL, and the handle is a valid locale.
        let class = unsafe { wctype_l(terminated.as_ptr().cast(), self.handle) };
        (class != 0 && !name.contains(&0)).then_some(LocalClass(class))
    }

    #[inline]
    pub fn is_in(&self, code: u32, class: LocalClass) -> bool {
        // SAFETY: the class came from `wctype_l`, and glibc's lookup takes any code.
        unsafe { iswctype_l(code, class.0, self.handle) != 0 }
    }

    pub fn byte_upper(&self, byte: u8) -> u8 {
        // SAFETY: the value is that of an `unsigned char`, and the handle is a valid locale.
        unsafe { toupper_l(byte.into(), self.handle) as u8 }
    }

    #[inline]
    pub fn upper(&self, code: u32) -> u32 {
        // SAFETY: the handle is a valid locale, and the lookup takes any code.
        unsafe { towupper_l(code, self.handle) }
    }

    pub fn lower(&self, code: u32) -> u32 {
        // SAFETY: the handle is a valid locale, and the lookup takes any code.
        unsafe { towlower_l(code, self.handle) }
    }

    /// The collation tables, if the locale has rules and they are laid out as expected. libc tells
    /// only where a table starts; it ends where the next one does.
    ///
    /// They must not be used once `self` is dropped: keep the two in one value.
    pub fn tables(&self) -> Option<Tables<'static>> {
        use collate::*;
        if !has_rules(self.item(NRULES)) {
            return None;
        }
        let order = [
            TABLEMB,
            WEIGHTMB,
            EXTRAMB,
            INDIRECTMB,
            TABLEWC,
            SYMB_TABLEMB,
            SYMB_EXTRAMB,
            COLLSEQMB,
            COLLSEQWC,
            CODESET,
        ];
        let len = |from, to| self.item(to).addr().wrapping_sub(self.item(from).addr());
        let is_as_expected = order.is_sorted_by_key(|&item| self.item(item))
            && len(TABLEMB, CODESET) <= MAX_COLLATE_BYTES
            && len(TABLEMB, WEIGHTMB) == 256 * 4
            && len(COLLSEQMB, COLLSEQWC) == 256
            && len(SYMB_TABLEMB, SYMB_EXTRAMB) / 8 == number(self.item(SYMB_HASH_SIZEMB)) as usize
            // SAFETY: this item is a string. It is empty, and outside the file, if libc lacks it.
            && unsafe { *self.item(CODESET) } != 0;
        // SAFETY: both items point into one read-only file, in order, as was checked above.
        let table = |from, to| unsafe {
            std::slice::from_raw_parts(self.item(from).cast::<u8>(), len(from, to))
        };
        is_as_expected.then(|| Tables {
            sequences: table(COLLSEQWC, CODESET),
            first_bytes: table(TABLEMB, WEIGHTMB),
            lists: table(EXTRAMB, INDIRECTMB),
            runs: table(INDIRECTMB, TABLEWC),
            weights: table(WEIGHTMB, EXTRAMB),
            element_slots: table(SYMB_TABLEMB, SYMB_EXTRAMB),
            elements: table(SYMB_EXTRAMB, COLLSEQMB),
        })
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        // SAFETY: the handle came from `duplocale`, and no thread has it switched in.
        keeping_errno(|| unsafe { libc::freelocale(self.handle) });
    }
}

/// A numeric item comes in the first four bytes of the pointer; the rest can be anything.
#[inline]
fn number(item: *const c_char) -> u32 {
    item.addr().to_ne_bytes().first_chunk().copied().map_or(0, u32::from_ne_bytes)
}

/// Whether the item `NRULES` says that there are collation tables.
#[inline]
fn has_rules(item: *const c_char) -> bool {
    cfg!(target_env = "gnu") && number(item) != 0
}
