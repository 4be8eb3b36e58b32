//! The built library and the host's glibc behind one safe interface, so that tests can compare them.

use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_ulong, c_void};
use std::os::unix::ffi::OsStrExt;
use std::ptr::null_mut;
use std::sync::{Mutex, OnceLock, PoisonError};

/// A start and an end, both -1 for a group that took no part.
pub type Span = [c_int; 2];

/// glibc's `regex_t`.
#[repr(C)]
pub struct Fields {
    buffer: *mut c_void,
    allocated: c_ulong,
    used: c_ulong,
    pub syntax: c_ulong,
    fastmap: *mut [u8; 256],
    translate: *mut [u8; 256],
    pub re_nsub: usize,
    /// The bit-fields: see [`NOT_BOL`] and its neighbours.
    pub flags: u8,
}

pub const NOT_BOL: u8 = 0x20;
pub const NOT_EOL: u8 = 0x40;
pub const NEWLINE_ANCHOR: u8 = 0x80;
const REGS_FIXED: u8 = 0x04;

#[repr(C)]
struct Registers {
    num_regs: c_uint,
    start: *mut c_int,
    end: *mut c_int,
}

type Text = *const c_char;
type Regs = *mut Registers;

#[rustfmt::skip]
pub struct Library {
    regcomp: unsafe extern "C" fn(*mut Fields, Text, c_int) -> c_int,
    regexec: unsafe extern "C" fn(*const Fields, Text, usize, *mut Span, c_int) -> c_int,
    regerror: unsafe extern "C" fn(c_int, *const Fields, *mut c_char, usize) -> usize,
    regfree: unsafe extern "C" fn(*mut Fields),
    re_set_syntax: unsafe extern "C" fn(c_ulong) -> c_ulong,
    re_compile_pattern: unsafe extern "C" fn(Text, usize, *mut Fields) -> Text,
    re_compile_fastmap: unsafe extern "C" fn(*mut Fields) -> c_int,
    re_search: unsafe extern "C" fn(*mut Fields, Text, c_int, c_int, c_int, Regs) -> c_int,
    re_match: unsafe extern "C" fn(*mut Fields, Text, c_int, c_int, Regs) -> c_int,
    re_search_2: unsafe extern "C" fn(*mut Fields, Text, c_int, Text, c_int, c_int, c_int, Regs, c_int) -> c_int,
    re_match_2: unsafe extern "C" fn(*mut Fields, Text, c_int, Text, c_int, c_int, Regs, c_int) -> c_int,
}

/// `target/lib/librposix.so`.
pub fn rposix() -> &'static Library {
    static LIBRARY: OnceLock<Library> = OnceLock::new();
    LIBRARY.get_or_init(|| {
        let library = Library::open(super::shared_library().as_os_str().as_bytes());
        assert_ne!(library.regcomp as usize, glibc().regcomp as usize);
        assert_ne!(library.regexec as usize, glibc().regexec as usize);
        library
    })
}

/// glibc's own functions, even in a binary that links ours.
pub fn glibc() -> &'static Library {
    static LIBRARY: OnceLock<Library> = OnceLock::new();
    LIBRARY.get_or_init(|| Library::open(b"libc.so.6"))
}

/// The function `name`, which must be defined in the file at `path` itself.
///
/// # Safety
/// `F` is the function's type.
unsafe fn function<F>(path: &CStr, name: &CStr) -> F {
    // SAFETY: the arguments are strings, and `dladdr` fills `found` if it succeeds.
    unsafe {
        let handle = libc::dlopen(path.as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL);
        assert!(!handle.is_null(), "{:?}", CStr::from_ptr(libc::dlerror()));
        // On x86-64 this asks as AddressSanitizer does. Elsewhere the default version serves.
        let address = if cfg!(target_arch = "x86_64") {
            let version = if name == c"regexec" { c"GLIBC_2.3.4" } else { c"GLIBC_2.2.5" };
            libc::dlvsym(handle, name.as_ptr(), version.as_ptr())
        } else {
            libc::dlsym(handle, name.as_ptr())
        };
        let mut found: libc::Dl_info = std::mem::zeroed();
        assert_ne!(libc::dladdr(address, &mut found), 0, "{path:?} lacks {name:?}");
        let file = CStr::from_ptr(found.dli_fname);
        assert!(file.to_bytes().ends_with(path.to_bytes()), "{name:?} comes from {file:?}");
        std::mem::transmute_copy(&address)
    }
}

impl Library {
    fn open(path: &[u8]) -> Self {
        let path = &CString::new(path).unwrap();
        // SAFETY: the fields have the types that <regex.h> declares.
        unsafe {
            Self {
                regcomp: function(path, c"regcomp"),
                regexec: function(path, c"regexec"),
                regerror: function(path, c"regerror"),
                regfree: function(path, c"regfree"),
                re_set_syntax: function(path, c"re_set_syntax"),
                re_compile_pattern: function(path, c"re_compile_pattern"),
                re_compile_fastmap: function(path, c"re_compile_fastmap"),
                re_search: function(path, c"re_search"),
                re_match: function(path, c"re_match"),
                re_search_2: function(path, c"re_search_2"),
                re_match_2: function(path, c"re_match_2"),
            }
        }
    }

    fn blank(&'static self) -> Pattern {
        // SAFETY: every field is an integer or a raw pointer.
        Pattern { library: self, fields: unsafe { std::mem::zeroed() } }
    }

    /// The pattern, or the error code.
    pub fn regcomp(&'static self, text: impl AsRef<[u8]>, cflags: c_int) -> Result<Pattern, c_int> {
        let (text, mut pattern) = (CString::new(text.as_ref()).unwrap(), self.blank());
        // SAFETY: the arguments are a struct and a string.
        match unsafe { (self.regcomp)(&mut pattern.fields, text.as_ptr(), cflags) } {
            0 => Ok(pattern),
            code => Err(code),
        }
    }

    pub fn regerror(&self, code: c_int) -> Vec<u8> {
        let mut text = [0; 256];
        // SAFETY: the size is the buffer's.
        unsafe { (self.regerror)(code, null_mut(), text.as_mut_ptr().cast(), text.len()) };
        CStr::from_bytes_until_nul(&text).unwrap().to_bytes().to_vec()
    }

    /// The pattern, or the message.
    pub fn re_compile_pattern(
        &'static self,
        text: impl AsRef<[u8]>,
        syntax: c_ulong,
        translate: Option<&[u8; 256]>,
    ) -> Result<Pattern, String> {
        // Both libraries read the process's one `re_syntax_options`.
        static SYNTAX: Mutex<()> = Mutex::new(());
        let _turn = SYNTAX.lock().unwrap_or_else(PoisonError::into_inner);
        let (text, mut pattern) = (text.as_ref(), self.blank());
        pattern.fields.translate = translate.map_or(null_mut(), malloc_copy);
        // SAFETY: the struct is zeroed but for a table from `malloc`, and a message is a string.
        unsafe {
            (self.re_set_syntax)(syntax);
            let message =
                (self.re_compile_pattern)(text.as_ptr().cast(), text.len(), &mut pattern.fields);
            if message.is_null() {
                Ok(pattern)
            } else {
                Err(CStr::from_ptr(message).to_string_lossy().into_owned())
            }
        }
    }
}

fn malloc_copy(table: &[u8; 256]) -> *mut [u8; 256] {
    // SAFETY: the block is checked, and has the table's size.
    unsafe {
        let block = libc::malloc(256).cast::<[u8; 256]>();
        assert!(!block.is_null());
        block.write(*table);
        block
    }
}

/// A compiled pattern, which serves both families of functions.
pub struct Pattern {
    library: &'static Library,
    pub fields: Fields,
}

/// What one of GNU's searches returned, and every span after a match.
pub type Found = (c_int, Vec<Span>);

impl Pattern {
    /// The whole match and every group, or `None`. Panics on an error code.
    #[track_caller]
    pub fn spans(&self, subject: impl AsRef<[u8]>) -> Option<Vec<Span>> {
        match self.regexec(subject, self.fields.re_nsub + 1, 0) {
            Err(libc::REG_NOMATCH) => None,
            result => Some(result.unwrap()),
        }
    }

    /// `nmatch` spans, or the code. A subject that holds a NUL goes by `REG_STARTEND`.
    pub fn regexec(
        &self,
        subject: impl AsRef<[u8]>,
        nmatch: usize,
        eflags: c_int,
    ) -> Result<Vec<Span>, c_int> {
        let subject = subject.as_ref();
        let eflags = if subject.contains(&0) { eflags | libc::REG_STARTEND } else { eflags };
        self.execute(subject, 0, nmatch, eflags)
    }

    /// `regexec` with `REG_STARTEND`, from `start` to the end of `subject`.
    pub fn regexec_from(
        &self,
        subject: impl AsRef<[u8]>,
        start: usize,
        nmatch: usize,
        eflags: c_int,
    ) -> Result<Vec<Span>, c_int> {
        self.execute(subject.as_ref(), start, nmatch, eflags | libc::REG_STARTEND)
    }

    fn execute(
        &self,
        subject: &[u8],
        start: usize,
        nmatch: usize,
        eflags: c_int,
    ) -> Result<Vec<Span>, c_int> {
        assert!(start <= subject.len());
        let text = [subject, &[0]].concat();
        let mut spans = vec![[start as c_int, subject.len() as c_int]; nmatch.max(1)];
        // SAFETY: the text is terminated, the range lies in it, and `spans` has `nmatch` entries.
        let code = unsafe {
            let (text, spans) = (text.as_ptr().cast(), spans.as_mut_ptr());
            (self.library.regexec)(&self.fields, text, nmatch, spans, eflags)
        };
        spans.truncate(nmatch);
        if code == 0 { Ok(spans) } else { Err(code) }
    }

    pub fn set_flag(&mut self, flag: u8, on: bool) {
        self.fields.flags = if on { self.fields.flags | flag } else { self.fields.flags & !flag };
    }

    pub fn fastmap(&mut self) -> [u8; 256] {
        if self.fields.fastmap.is_null() {
            self.fields.fastmap = malloc_copy(&[7; 256]);
        }
        // SAFETY: the pattern is compiled and has a fastmap.
        unsafe {
            assert_eq!((self.library.re_compile_fastmap)(&mut self.fields), 0);
            self.fields.fastmap.read()
        }
    }

    pub fn re_search(&mut self, subject: impl AsRef<[u8]>, start: c_int, range: c_int) -> Found {
        let ((text, len), call) = (counted(subject.as_ref()), self.library.re_search);
        // SAFETY: the length is the text's.
        self.with_registers(|fields, regs| unsafe { call(fields, text, len, start, range, regs) })
    }

    pub fn re_match(&mut self, subject: impl AsRef<[u8]>, start: c_int) -> Found {
        let ((text, len), call) = (counted(subject.as_ref()), self.library.re_match);
        // SAFETY: the length is the text's.
        self.with_registers(|fields, regs| unsafe { call(fields, text, len, start, regs) })
    }

    pub fn re_search_2(
        &mut self,
        parts: [&[u8]; 2],
        start: c_int,
        range: c_int,
        stop: c_int,
    ) -> Found {
        let ([(one, len1), (two, len2)], call) = (parts.map(counted), self.library.re_search_2);
        // SAFETY: the lengths are the texts'.
        self.with_registers(|fields, regs| unsafe {
            call(fields, one, len1, two, len2, start, range, regs, stop)
        })
    }

    pub fn re_match_2(&mut self, parts: [&[u8]; 2], start: c_int, stop: c_int) -> Found {
        let ([(one, len1), (two, len2)], call) = (parts.map(counted), self.library.re_match_2);
        // SAFETY: the lengths are the texts'.
        self.with_registers(|fields, regs| unsafe {
            call(fields, one, len1, two, len2, start, regs, stop)
        })
    }

    fn with_registers(&mut self, search: impl FnOnce(*mut Fields, Regs) -> c_int) -> Found {
        let count = self.fields.re_nsub + 1;
        let (mut starts, mut ends) = (vec![-1; count], vec![-1; count]);
        let (start, end) = (starts.as_mut_ptr(), ends.as_mut_ptr());
        self.fields.flags |= REGS_FIXED;
        let result =
            search(&mut self.fields, &mut Registers { num_regs: count as c_uint, start, end });
        let spans = starts.into_iter().zip(ends).map(Span::from).filter(|_| result >= 0);
        (result, spans.collect())
    }
}

fn counted(text: &[u8]) -> (Text, c_int) {
    (text.as_ptr().cast(), text.len().try_into().unwrap())
}

impl Drop for Pattern {
    fn drop(&mut self) {
        // SAFETY: the struct has been through this library's compiler, and its tables are `malloc`'s.
        unsafe { (self.library.regfree)(&mut self.fields) }
    }
}
