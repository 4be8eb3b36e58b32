//! glibc's structs and functions, which rposix has too.

use libc::{c_char, c_int, c_uint, c_ulong, c_void};
use rposix_findings::{Search, Span};
use std::ffi::CStr;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// `regex_t`
#[repr(C)]
pub struct Regex {
    pub buffer: *mut c_void,
    allocated: c_ulong,
    used: c_ulong,
    pub syntax: c_ulong,
    fastmap: *mut c_char,
    pub translate: *mut u8,
    pub re_nsub: usize,
    bit_fields: AtomicU8,
}

/// `value` in the bit-field that is `width` wide and has `before` bits declared ahead of it.
const fn bits(before: u32, width: u32, value: u8) -> u8 {
    value << if cfg!(target_endian = "little") { before } else { 8 - before - width }
}

const REGS_ALLOCATED: u8 = bits(1, 2, 3);
const REGS_FIXED: u8 = bits(1, 2, 2);
const NO_SUB: u8 = bits(4, 1, 1);
const NOT_BOL: u8 = bits(5, 1, 1);
const NOT_EOL: u8 = bits(6, 1, 1);
const NEWLINE_ANCHOR: u8 = bits(7, 1, 1);

impl Regex {
    pub fn empty() -> Self {
        // SAFETY: it holds only integers and raw pointers.
        unsafe { std::mem::zeroed() }
    }

    /// A copy for one search, with the fields that programs assign taken from `programs`. It
    /// fills registers without allocating.
    pub fn set_up_like(&self, programs: &Self) -> Self {
        const ASSIGNED: u8 = NO_SUB | NOT_BOL | NOT_EOL | NEWLINE_ANCHOR;
        let kept = self.bit_fields.load(Relaxed) & !(ASSIGNED | REGS_ALLOCATED);
        let bit_fields = kept | programs.bit_fields.load(Relaxed) & ASSIGNED | REGS_FIXED;
        Self { translate: programs.translate, bit_fields: bit_fields.into(), ..*self }
    }

    pub fn reports_groups(&self) -> bool {
        self.bit_fields.load(Relaxed) & NO_SUB == 0
    }

    /// The bit-fields that bear on `^` and `$`, as in [`Search::options`].
    pub fn options(&self) -> u64 {
        let option =
            |bit, option| if self.bit_fields.load(Relaxed) & bit != 0 { option } else { 0 };
        option(NOT_BOL, Search::NOT_BOL)
            | option(NOT_EOL, Search::NOT_EOL)
            | option(NEWLINE_ANCHOR, Search::NEWLINE_ANCHOR)
    }
}

/// `struct re_registers`
#[repr(C)]
pub struct Registers {
    pub num_regs: c_uint,
    pub start: *mut c_int,
    pub end: *mut c_int,
}

pub type Chars = *const c_char;

macro_rules! engine {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        /// One library's functions.
        #[derive(Clone, Copy)]
        pub struct Engine {
            $(pub $name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
        }

        impl Engine {
            /// Looks each function up in `library`, under its own name or under rposix's.
            ///
            /// # Safety
            /// `library` is a handle for `dlsym`.
            pub unsafe fn load(library: *mut c_void, is_rposix: bool) -> Option<Self> {
                Some(Self {$(
                    // SAFETY: the function has the type that <regex.h> declares.
                    $name: unsafe {
                        let name = concat!("rposix_", stringify!($name), "\0");
                        let name = if is_rposix { name } else { &name["rposix_".len()..] };
                        function(library, CStr::from_bytes_with_nul(name.as_bytes()).ok()?)?
                    },
                )*})
            }
        }
    };
}

engine! {
    regcomp(*mut Regex, Chars, c_int) -> c_int;
    regexec(*const Regex, Chars, usize, *mut Span, c_int) -> c_int;
    regerror(c_int, *const Regex, *mut c_char, usize) -> usize;
    regfree(*mut Regex);
    re_compile_pattern(Chars, usize, *mut Regex) -> Chars;
    re_search(*mut Regex, Chars, c_int, c_int, c_int, *mut Registers) -> c_int;
    re_search_2(*mut Regex, Chars, c_int, Chars, c_int, c_int, c_int, *mut Registers, c_int) -> c_int;
    re_match(*mut Regex, Chars, c_int, c_int, *mut Registers) -> c_int;
    re_match_2(*mut Regex, Chars, c_int, Chars, c_int, c_int, *mut Registers, c_int) -> c_int;
    re_comp(Chars) -> Chars;
    re_exec(Chars) -> c_int;
}

/// # Safety
/// `library` is a handle for `dlsym`, and `F` is the type of a pointer to the function.
unsafe fn function<F>(library: *mut c_void, name: &CStr) -> Option<F> {
    // SAFETY: the caller vouches for both.
    unsafe {
        let address = libc::dlsym(library, name.as_ptr());
        (!address.is_null()).then(|| std::mem::transmute_copy(&address))
    }
}

/// # Safety
/// `text` has `len` bytes, if that is more than none.
pub unsafe fn counted<'a>(text: Chars, len: impl TryInto<usize>) -> &'a [u8] {
    match len.try_into() {
        // SAFETY: the caller vouches for the bytes.
        Ok(len @ 1..) if !text.is_null() => unsafe { std::slice::from_raw_parts(text.cast(), len) },
        _ => &[],
    }
}

/// # Safety
/// `text` is null or a string.
pub unsafe fn terminated<'a>(text: Chars) -> &'a [u8] {
    // SAFETY: the caller vouches for it.
    if text.is_null() { &[] } else { unsafe { CStr::from_ptr(text) }.to_bytes() }
}

/// Runs `body`, and then puts `errno` back.
pub fn keeping_errno<T>(body: impl FnOnce() -> T) -> T {
    // SAFETY: the location is this thread's, and lasts as long as the thread. The accesses are
    // volatile because the optimiser believes that `malloc` leaves `errno` alone.
    unsafe {
        let saved = libc::__errno_location().read_volatile();
        let result = body();
        libc::__errno_location().write_volatile(saved);
        result
    }
}
