//! glibc's locales, and all knowledge of how it keeps them.

mod load;
mod lock;
mod registry;

pub(crate) use lock::may_locale_lock_be_stuck;
pub(in crate::locale) use registry::current;

use super::MAX_CHAR_LEN;
use crate::base::errno::keeping_errno;
use crate::base::error::{Exhausted, Fallible};
use crate::locale::collation::Tables;
use crate::locale::{Classes, Encoding};
use libc::{c_char, c_int, c_uint, c_ulong, c_void, locale_t, nl_item, size_t, wchar_t};
use lock::{locking, without_signals};
use std::ffi::CStr;
use std::ptr::null_mut;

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
    fn wctype(name: *const c_char) -> c_ulong;
    fn iswctype(c: c_uint, class: c_ulong) -> c_int;
    fn wctrans(name: *const c_char) -> *const c_void;
    fn towctrans(c: c_uint, map: *const c_void) -> c_uint;
}

/// `LC_GLOBAL_LOCALE`
const GLOBAL: locale_t = usize::MAX as locale_t;

/// A `wctype_t`. It is good for the life of the process, as locales are never freed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LocalClass(c_ulong);

/// One of libc's locales, known by where its tables lie.
///
/// Classes and case are looked up in those tables directly, whichever locale a thread is in.
pub(in crate::locale) struct Host {
    /// The name of the encoding. Its address tells one `LC_CTYPE` from another.
    codeset: *const c_char,
    encoding: Encoding,
    /// Indexed as [`Classes`] is.
    classes: [Option<LocalClass>; Classes::COUNT],
    to_upper: *const c_void,
    to_lower: *const c_void,
    /// Our own copy, which keeps the tables of a thread's locale mapped and lets us decode a legacy
    /// encoding later. Making one takes libc's lock, so there is none unless it is needed: libc
    /// never unloads what `setlocale` has loaded. Nor is there one if that lock may be stuck.
    copy: Option<locale_t>,
}

// SAFETY: neither a locale object nor its tables are tied to a thread, and both are only read.
unsafe impl Send for Host {}
// SAFETY: as above.
unsafe impl Sync for Host {}

impl Host {
    fn of_this_thread() -> Fallible<Self> {
        // SAFETY: a null argument only asks, and the thread then enters the locale that it is in.
        // That renews the thread's tables for `isalpha` and its kin, which glibc leaves stale if
        // another thread has called `setlocale`.
        let in_use = unsafe { libc::uselocale(libc::uselocale(null_mut())) };
        let codeset = item(libc::CODESET);
        // SAFETY: the first is `MB_CUR_MAX`, which has no preconditions, and the item is a string.
        let encoding = match unsafe { (__ctype_get_mb_cur_max(), CStr::from_ptr(codeset)) } {
            (1, _) => Encoding::SingleByte,
            (_, name) if name == c"UTF-8" => Encoding::Utf8,
            _ => Encoding::Legacy,
        };
        let needs_copy = in_use != GLOBAL || encoding == Encoding::Legacy;
        // SAFETY: the thread's locale can be copied, even if it is the global one.
        let copy = (needs_copy && !may_locale_lock_be_stuck())
            .then(|| locking(|| unsafe { libc::duplocale(in_use) }));
        if copy.is_some_and(|copy| copy.is_null()) {
            return Err(Exhausted);
        }
        // SAFETY: the names are strings.
        let [to_upper, to_lower] =
            [c"toupper", c"tolower"].map(|name| unsafe { wctrans(name.as_ptr()) });
        let classes = [None; Classes::COUNT];
        let mut host = Self { codeset, encoding, classes, to_upper, to_lower, copy };
        host.classes = Classes::LIBC_NAMES.map(|name| host.class_named(name.to_bytes()));
        Ok(host)
    }

    /// Makes a libc call that depends on `LC_CTYPE` and takes no locale argument.
    ///
    /// The thread is nearly always in this locale already. If it is not, signals wait while our
    /// copy is switched in, since a handler that jumped out would leave the thread there.
    fn in_locale<T>(&self, mut call: impl FnMut() -> Option<T>) -> Option<T> {
        let is_current = || item(libc::CODESET) == self.codeset;
        keeping_errno(|| {
            // The second test notices a `setlocale` that another thread made meanwhile.
            if let Some(result) = is_current().then(&mut call).filter(|_| is_current()) {
                return result;
            }
            let copy = self.copy?;
            // SAFETY: the copy outlives its use, and the thread returns to the locale it was in.
            without_signals(|| unsafe {
                let before = libc::uselocale(copy);
                let result = call();
                libc::uselocale(before);
                result
            })
        })
    }

    pub fn codeset(&self) -> &[u8] {
        // SAFETY: this is a string among the locale's tables.
        unsafe { CStr::from_ptr(self.codeset) }.to_bytes()
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Makes libc load its converter for an encoding other than UTF-8, so that no search has to.
    ///
    /// If memory runs out meanwhile, libc silently takes the encoding for ASCII from then on, and
    /// our answers would be wrong. It does the same if the converter is not installed, but then
    /// those answers are the host's own.
    pub fn load_converter(&self) -> Fallible<()> {
        let is_loaded = || {
            self.codeset() == ASCII.to_bytes()
                || (0xa0..=0xff).any(|byte| self.decode(&[byte, byte]).is_some())
        };
        // SAFETY: both names are strings, and only a descriptor that was opened is closed.
        let is_missing = || unsafe {
            let converter = libc::iconv_open(c"WCHAR_T".as_ptr(), self.codeset);
            if converter.addr() == usize::MAX {
                return *libc::__errno_location() == libc::EINVAL;
            }
            libc::iconv_close(converter);
            false
        };
        if locking(|| is_loaded() || is_missing()) { Ok(()) } else { Err(Exhausted) }
    }

    /// The code point and length of the character that starts `text`, if one does.
    pub fn decode(&self, text: &[u8]) -> Option<(u32, usize)> {
        let len = text.len().min(MAX_CHAR_LEN);
        self.in_locale(|| {
            let (mut c, mut state) = (0, ShiftState::default());
            // SAFETY: `text` holds `len` bytes, and the other two pointers are to locals.
            match unsafe { mbrtowc(&mut c, text.as_ptr().cast(), len, &mut state) } {
                0 => Some((0, 1)),
                // CP1255 holds a letter back in case a point follows, and stores nothing.
                used => {
                    (used <= len && c != 0).then_some((u32::from_ne_bytes(c.to_ne_bytes()), used))
                }
            }
        })
    }

    /// Writes the bytes of a code point, and returns how many there are.
    pub fn encode(&self, code: u32, room: &mut [u8; MAX_CHAR_LEN]) -> Option<usize> {
        self.in_locale(|| {
            let mut state = ShiftState::default();
            // SAFETY: no call writes more than `MB_LEN_MAX` bytes.
            let mut write = |c| unsafe { wcrtomb(room.as_mut_ptr().cast(), c, &mut state) };
            let len = match write(code as wchar_t) {
                // BIG5-HKSCS holds Ê back in case an accent follows. A NUL pushes it out.
                0 => write(0).wrapping_sub(1),
                len => len,
            };
            (1..=MAX_CHAR_LEN).contains(&len).then_some(len)
        })
    }

    /// Those of `wanted` that hold a code point beyond ASCII.
    #[inline]
    pub fn classes(&self, code: u32, wanted: Classes) -> Classes {
        wanted.filter(|index| self.classes[index].is_some_and(|it| self.is_in(code, it)))
    }

    pub fn class_named(&self, name: &[u8]) -> Option<LocalClass> {
        let mut terminated = [0; 33];
        terminated[..32].get_mut(..name.len())?.copy_from_slice(name);
        // SAFETY: the last byte of the array is still NUL.
        let class = self.in_locale(|| Some(unsafe { wctype(terminated.as_ptr().cast()) }))?;
        (class != 0 && !name.contains(&0)).then_some(LocalClass(class))
    }

    #[inline]
    pub fn is_in(&self, code: u32, class: LocalClass) -> bool {
        // SAFETY: the class came from `wctype`, and glibc's lookup takes any code.
        unsafe { iswctype(code, class.0) != 0 }
    }

    #[inline]
    pub fn upper(&self, code: u32) -> u32 {
        // SAFETY: the map came from `wctrans`, and the lookup takes any code.
        unsafe { towctrans(code, self.to_upper) }
    }

    pub fn lower(&self, code: u32) -> u32 {
        // SAFETY: the map came from `wctrans`, and the lookup takes any code.
        unsafe { towctrans(code, self.to_lower) }
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        if let Some(copy) = self.copy {
            // SAFETY: it came from `duplocale`, and no thread has it switched in.
            locking(|| unsafe { libc::freelocale(copy) });
        }
    }
}

/// The classes of a one-byte character in the thread's locale.
fn byte_classes(byte: u8) -> Classes {
    let test = |classes: Classes, is: unsafe extern "C" fn(c_int) -> c_int| {
        // SAFETY: the value is that of an `unsigned char`.
        classes.when(unsafe { is(byte.into()) } != 0)
    };
    test(Classes::ALNUM | Classes::WORD, libc::isalnum)
        | test(Classes::ALPHA, libc::isalpha)
        | test(Classes::BLANK, libc::isblank)
        | test(Classes::CNTRL, libc::iscntrl)
        | test(Classes::GRAPH, libc::isgraph)
        | test(Classes::LOWER, libc::islower)
        | test(Classes::PRINT, libc::isprint)
        | test(Classes::PUNCT, libc::ispunct)
        | test(Classes::SPACE, libc::isspace)
        | test(Classes::UPPER, libc::isupper)
        | Classes::DIGIT.when(byte.is_ascii_digit())
        | Classes::XDIGIT.when(byte.is_ascii_hexdigit())
        | Classes::WORD.when(byte == b'_')
}

/// The upper case of a one-byte character in the thread's locale.
fn byte_upper(byte: u8) -> u8 {
    // SAFETY: the value is that of an `unsigned char`.
    unsafe { libc::toupper(byte.into()) as u8 }
}

/// The collation tables, if the thread's locale has rules and they are laid out as expected. libc
/// tells only where a table starts; it ends where the next one does.
///
/// They must not be used once the [`Host`] of that locale is dropped: keep the two in one value.
fn tables() -> Option<Tables<'static>> {
    use collate::*;
    if !has_rules(item(NRULES)) {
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
    let len = |from, to| item(to).addr().wrapping_sub(item(from).addr());
    let is_as_expected = order.is_sorted_by_key(|&it| item(it))
            && len(TABLEMB, CODESET) <= MAX_COLLATE_BYTES
            && len(TABLEMB, WEIGHTMB) == 256 * 4
            && len(COLLSEQMB, COLLSEQWC) == 256
            && len(SYMB_TABLEMB, SYMB_EXTRAMB) / 8 == number(item(SYMB_HASH_SIZEMB)) as usize
            // SAFETY: this item is a string. It is empty, and outside the file, if libc lacks it.
            && unsafe { *item(CODESET) } != 0;
    // SAFETY: both items point into one read-only file, in order, as was checked above.
    let table =
        |from, to| unsafe { std::slice::from_raw_parts(item(from).cast::<u8>(), len(from, to)) };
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

/// An item of the thread's locale.
#[inline]
fn item(item: nl_item) -> *const c_char {
    // SAFETY: any item may be asked for. An unknown one gives an empty string.
    unsafe { libc::nl_langinfo(item) }
}

/// A numeric item comes in the first four bytes of the pointer; the rest can be anything.
#[inline]
fn number(item: *const c_char) -> u32 {
    item.addr().to_ne_bytes().first_chunk().copied().map_or(0, u32::from_ne_bytes)
}

/// Whether the item `NRULES` says that there are collation tables.
#[inline]
fn has_rules(item: *const c_char) -> bool {
    number(item) != 0
}
