//! What a process sets up once: both engines, and its mapping of the findings.

use crate::abi::{Chars, Engine, keeping_errno, terminated};
use libc::{RTLD_LAZY, RTLD_NOLOAD, c_void};
use rposix_findings::{Counter, FINDINGS_VARIABLE, Findings, LIBRARY_VARIABLE, MAGIC, Name};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

unsafe extern "C" {
    static program_invocation_short_name: Chars;
}

pub struct Process {
    /// The functions that the program would have called without this library.
    pub next: Engine,
    /// `None` if calls are only passed on.
    pub comparison: Option<Comparison>,
    /// `__libc_single_threaded`, which glibc has had since 2.32.
    single_threaded: Option<&'static AtomicBool>,
}

pub struct Comparison {
    pub rposix: Engine,
    pub findings: &'static Findings,
    pub program: Name,
    pub program_calls: Option<&'static Counter>,
}

impl Process {
    /// Another library's constructor may call this before ours has run.
    pub fn get() -> &'static Self {
        static PROCESS: OnceLock<Process> = OnceLock::new();
        PROCESS.get_or_init(|| {
            keeping_errno(|| {
                // SAFETY: `RTLD_NEXT` is a handle.
                let next = unsafe { Engine::load(libc::RTLD_NEXT, false) };
                let next = next.expect("glibc, which this library links, has every function");
                let comparison = Comparison::start(&next);
                // SAFETY: the name is a string, and the variable is a byte that holds 0 or 1.
                let single_threaded = unsafe {
                    let name = c"__libc_single_threaded".as_ptr();
                    libc::dlsym(libc::RTLD_DEFAULT, name).cast::<AtomicBool>().as_ref()
                };
                // SAFETY: no precondition. It clears any error that the program would find.
                unsafe { libc::dlerror() };
                Self { next, comparison, single_threaded }
            })
        })
    }

    pub fn is_single_threaded(&self) -> bool {
        self.single_threaded.is_some_and(|flag| flag.load(Relaxed))
    }
}

impl Comparison {
    fn start(next: &Engine) -> Option<Self> {
        let findings = map_findings()?;
        findings.programs_started.add(1);
        let Some(rposix) = is_glibc(next).then(load_rposix).flatten() else {
            findings.programs_skipped.add(1);
            return None;
        };
        // SAFETY: glibc points it at a string before any constructor runs.
        let program = Name::new(unsafe { terminated(program_invocation_short_name) });
        let program_calls = findings.programs.entry(hash(program.bytes()), || program);
        Some(Self { rposix, findings, program, program_calls })
    }
}

/// The same in every process.
pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Whether the program's `regex_t` is glibc's. Oniguruma, for one, has a `regcomp` of its own.
fn is_glibc(next: &Engine) -> bool {
    // SAFETY: the names are strings, and the handle is checked.
    unsafe {
        let glibc = libc::dlopen(c"libc.so.6".as_ptr(), RTLD_LAZY | RTLD_NOLOAD);
        let regcomp = next.regcomp as *mut c_void;
        // A sanitizer's runtime defines regcomp only to pass the call on.
        !glibc.is_null() && regcomp == libc::dlsym(glibc, c"regcomp".as_ptr())
            || regcomp == libc::dlsym(libc::RTLD_NEXT, c"__interceptor_regcomp".as_ptr())
    }
}

/// Loaded privately, rposix takes over none of the program's calls.
fn load_rposix() -> Option<Engine> {
    // SAFETY: the name and the path are strings, and the handle is checked.
    unsafe {
        let path = libc::getenv(LIBRARY_VARIABLE.as_ptr()).as_ref()?;
        Engine::load(libc::dlopen(path, RTLD_LAZY | libc::RTLD_LOCAL).as_mut()?, true)
    }
}

fn map_findings() -> Option<&'static Findings> {
    const SIZE: usize = size_of::<Findings>();
    // SAFETY: the path is a string. The mapping is never removed, its file is sealed against
    // shrinking, and any bytes are valid findings.
    unsafe {
        let path: Chars = libc::getenv(FINDINGS_VARIABLE.as_ptr());
        // If `rposix compare` has ended, the path may by now lead to some other file.
        let mut file: libc::stat64 = std::mem::zeroed();
        if path.is_null() || libc::stat64(path, &mut file) != 0 || file.st_size != SIZE as i64 {
            return None;
        }
        let descriptor = libc::open(path, libc::O_RDWR | libc::O_CLOEXEC);
        if descriptor < 0 {
            return None;
        }
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let block = libc::mmap(std::ptr::null_mut(), SIZE, access, libc::MAP_SHARED, descriptor, 0);
        libc::close(descriptor);
        if block == libc::MAP_FAILED {
            return None;
        }
        // A core file should not gain the subjects of other programs.
        libc::madvise(block, SIZE, libc::MADV_DONTDUMP);
        Some(&*block.cast::<Findings>()).filter(|findings| findings.magic == MAGIC)
    }
}
