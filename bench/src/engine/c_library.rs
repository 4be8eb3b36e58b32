//! A shared library with glibc's regex ABI: rposix, or glibc itself.

use super::{Engine, Matcher, Request, Span};
use crate::workload::{Interface, Mode};
use anyhow::{Result, bail, ensure};
use libc::{c_char, c_int, c_uint, c_ulong, c_void, regmatch_t};
use std::ffi::{CStr, CString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::null_mut;

const REG_ENHANCED: c_int = 0x400;
const REG_PERL: c_int = 0x8000;
const RE_SYNTAX_POSIX_EXTENDED: c_ulong = 0x3_b2fc;
const RE_DOT_NEWLINE: c_ulong = 0x40;
const RE_HAT_LISTS_NOT_NEWLINE: c_ulong = 0x100;
const RE_ICASE: c_ulong = 0x40_0000;
const RE_NO_SUB: c_ulong = 0x200_0000;
const MAX_SPANS: usize = 16;

/// `regex_t`
#[repr(C)]
#[derive(Default)]
struct Pattern {
    head: [usize; 4],
    fastmap: *mut c_void,
    translate: *mut c_void,
    re_nsub: usize,
    flags: c_uint,
}

/// `struct re_registers`
#[repr(C)]
#[derive(Default)]
struct Registers {
    num_regs: c_uint,
    start: *mut c_int,
    end: *mut c_int,
}

type Text = *const c_char;

#[derive(Clone, Copy)]
pub struct CLibrary {
    regcomp: unsafe extern "C" fn(*mut Pattern, Text, c_int) -> c_int,
    regexec: unsafe extern "C" fn(*const Pattern, Text, usize, *mut regmatch_t, c_int) -> c_int,
    regfree: unsafe extern "C" fn(*mut Pattern),
    re_set_syntax: unsafe extern "C" fn(c_ulong) -> c_ulong,
    re_compile_pattern: unsafe extern "C" fn(Text, usize, *mut Pattern) -> Text,
    re_search:
        unsafe extern "C" fn(*mut Pattern, Text, c_int, c_int, c_int, *mut Registers) -> c_int,
}

impl CLibrary {
    pub fn open(path: &Path) -> Result<Self> {
        let file = CString::new(path.as_os_str().as_bytes())?;
        // SAFETY: `file` is a C string. The handle is never closed.
        let handle = unsafe { libc::dlopen(file.as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL) };
        if handle.is_null() {
            // SAFETY: after a failed `dlopen`, `dlerror` returns a C string.
            bail!("{}", unsafe { CStr::from_ptr(libc::dlerror()) }.to_string_lossy());
        }
        // SAFETY: the handle is open, and each field has the type that <regex.h> declares.
        unsafe {
            Ok(Self {
                regcomp: function(handle, &file, c"regcomp")?,
                regexec: function(handle, &file, c"regexec")?,
                regfree: function(handle, &file, c"regfree")?,
                re_set_syntax: function(handle, &file, c"re_set_syntax")?,
                re_compile_pattern: function(handle, &file, c"re_compile_pattern")?,
                re_search: function(handle, &file, c"re_search")?,
            })
        }
    }

    fn compile_posix(&self, request: &Request<'_>) -> Result<Compiled> {
        let notation = match request.interface {
            Interface::Basic => 0,
            Interface::Enhanced => libc::REG_EXTENDED | REG_ENHANCED,
            Interface::Perl => REG_PERL,
            Interface::Extended | Interface::Gnu => libc::REG_EXTENDED,
        };
        let usage = match request.mode {
            Mode::Test | Mode::List => libc::REG_NOSUB,
            Mode::Scan | Mode::Walk => libc::REG_NEWLINE,
            Mode::Groups | Mode::Each | Mode::Few | Mode::Once => 0,
        };
        let flags = notation | usage | if request.ignore_case { libc::REG_ICASE } else { 0 };
        let mut pattern = Pattern::default();
        // SAFETY: a `regex_t` and a C string.
        let code = unsafe { (self.regcomp)(&mut pattern, request.pattern.as_ptr(), flags) };
        ensure!(code == 0, "regcomp returned {code}");
        Ok(Compiled { library: *self, pattern })
    }

    fn compile_gnu(&self, request: &Request<'_>) -> Result<Compiled> {
        let syntax = match request.mode {
            Mode::Test | Mode::List => RE_SYNTAX_POSIX_EXTENDED | RE_NO_SUB,
            Mode::Groups | Mode::Each | Mode::Few | Mode::Once => RE_SYNTAX_POSIX_EXTENDED,
            Mode::Scan | Mode::Walk => {
                RE_SYNTAX_POSIX_EXTENDED & !RE_DOT_NEWLINE | RE_HAT_LISTS_NOT_NEWLINE
            }
        };
        let (text, len) = (request.pattern.as_ptr(), request.pattern.count_bytes());
        let mut compiled = Compiled { library: *self, pattern: Pattern::default() };
        // SAFETY: the pattern has `len` bytes, and `regfree` frees the fastmap, as in sed.
        let message = unsafe {
            compiled.pattern.fastmap = libc::malloc(256);
            (self.re_set_syntax)(syntax | if request.ignore_case { RE_ICASE } else { 0 });
            (self.re_compile_pattern)(text, len, &mut compiled.pattern)
        };
        ensure!(message.is_null(), "re_compile_pattern failed");
        Ok(compiled)
    }
}

/// Looks a function up in `file` itself: `dlsym` alone would fall back on libc's.
///
/// # Safety
///
/// `handle` is open, and `F` is the type of a pointer to the function.
unsafe fn function<F>(handle: *mut c_void, file: &CStr, name: &CStr) -> Result<F> {
    let base_name =
        |path: &CStr| path.to_bytes().rsplit(|&byte| byte == b'/').next().map(Vec::from);
    // SAFETY: the caller's promises, and `dladdr` fills in a C string when it succeeds.
    unsafe {
        let address = libc::dlsym(handle, name.as_ptr());
        let mut place: libc::Dl_info = std::mem::zeroed();
        ensure!(
            libc::dladdr(address, &mut place) != 0
                && base_name(CStr::from_ptr(place.dli_fname)) == base_name(file),
            "{file:?} does not define {name:?}"
        );
        Ok(std::mem::transmute_copy(&address))
    }
}

impl Engine for CLibrary {
    fn can_run(&self, _: &Request<'_>) -> bool {
        true
    }

    fn compile(&self, request: &Request<'_>) -> Result<Box<dyn Matcher>> {
        Ok(if request.interface == Interface::Gnu {
            Box::new(Gnu { compiled: self.compile_gnu(request)?, registers: Registers::default() })
        } else {
            let found = [regmatch_t { rm_so: 0, rm_eo: 0 }; MAX_SPANS];
            Box::new(Posix { compiled: self.compile_posix(request)?, mode: request.mode, found })
        })
    }
}

struct Compiled {
    library: CLibrary,
    pattern: Pattern,
}

impl Drop for Compiled {
    fn drop(&mut self) {
        // SAFETY: this library compiled the pattern.
        unsafe { (self.library.regfree)(&mut self.pattern) }
    }
}

struct Posix {
    compiled: Compiled,
    mode: Mode,
    found: [regmatch_t; MAX_SPANS],
}

impl Matcher for Posix {
    fn group_count(&self) -> usize {
        self.compiled.pattern.re_nsub
    }

    fn search(&mut self, subject: &CStr, start: usize, spans: &mut [Span]) -> bool {
        let (skipped, flags) = if self.mode == Mode::Scan {
            self.found[0] =
                regmatch_t { rm_so: start as c_int, rm_eo: subject.count_bytes() as c_int };
            (0, libc::REG_STARTEND)
        } else {
            (start, if start > 0 { libc::REG_NOTBOL } else { 0 })
        };
        let (rest, found) =
            (subject.to_bytes_with_nul()[skipped..].as_ptr(), &mut self.found[..spans.len()]);
        let Compiled { library, pattern } = &self.compiled;
        // SAFETY: a compiled pattern, a C string, and as many entries as we say.
        let code = unsafe {
            (library.regexec)(pattern, rest.cast(), found.len(), found.as_mut_ptr(), flags)
        };
        if code == 0 {
            for (span, found) in spans.iter_mut().zip(found) {
                *span = [found.rm_so, found.rm_eo].map(|offset| offset as isize + skipped as isize);
            }
        }
        code == 0
    }
}

struct Gnu {
    compiled: Compiled,
    registers: Registers,
}

impl Matcher for Gnu {
    fn group_count(&self) -> usize {
        self.compiled.pattern.re_nsub
    }

    fn search(&mut self, subject: &CStr, start: usize, spans: &mut [Span]) -> bool {
        let (len, start) = (subject.count_bytes() as c_int, start as c_int);
        let registers = if spans.is_empty() { null_mut() } else { &raw mut self.registers };
        let Compiled { library, pattern } = &mut self.compiled;
        // SAFETY: a compiled pattern, `len` bytes, and registers that only this pattern fills.
        let at = unsafe {
            (library.re_search)(pattern, subject.as_ptr(), len, start, len - start, registers)
        };
        if at >= 0 {
            let Registers { num_regs, start, end } = self.registers;
            for (group, span) in spans.iter_mut().enumerate().take(num_regs as usize) {
                // SAFETY: both arrays have `num_regs` entries.
                *span = unsafe { [*start.add(group) as isize, *end.add(group) as isize] };
            }
        }
        at >= 0
    }
}

impl Drop for Gnu {
    fn drop(&mut self) {
        // SAFETY: the arrays are null, or come from `malloc` and belong to the caller.
        unsafe {
            libc::free(self.registers.start.cast());
            libc::free(self.registers.end.cast());
        }
    }
}
