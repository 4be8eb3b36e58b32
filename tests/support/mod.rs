//! What the integration tests share. A test binary takes it in with
//! `#[path = "../support/mod.rs"] mod support;`.

// Each binary uses only a part.
#![allow(dead_code)]

pub mod library;
pub mod preload;
pub mod rng;

use std::ffi::CString;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The top of the source tree.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Says that a test lacks something optional. Under `CI=true` that is a failure.
pub fn skip(lacking: &str) {
    assert!(std::env::var("CI").as_deref() != Ok("true"), "CI lacks {lacking}");
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    // Unlike `eprintln!`, this gets past the harness's capture.
    let _ = writeln!(std::io::stderr(), "skipped: {test} needs {lacking}");
}

/// Whether `name` is on the `PATH`. If not, the test is skipped.
pub fn has_program(name: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&path).any(|dir| dir.join(name).is_file());
    if !found {
        skip(name);
    }
    found
}

/// The path of a file that comes with the compiler. If there is none, the test is skipped.
pub fn compiler_file(name: &str) -> Option<String> {
    let path = succeed(Command::new("cc").arg(format!("-print-file-name={name}")));
    if !path.starts_with('/') {
        skip(name);
    }
    path.starts_with('/').then(|| path.trim().into())
}

/// Runs a command that must succeed, and returns its standard output.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let Output { status, stdout, stderr } = match command.output() {
        Ok(output) => output,
        Err(error) => panic!("cannot run {command:?}: {error}"),
    };
    let [stdout, stderr] = [stdout, stderr].map(|text| String::from_utf8_lossy(&text).into_owned());
    assert!(status.success(), "{command:?}: {status}\n{stdout}{stderr}");
    stdout
}

/// `make` at the top of the source tree, apart from any `make` that started the tests.
pub fn make() -> Command {
    let mut make = Command::new("make");
    make.current_dir(root()).env_remove("MAKEFLAGS").env_remove("MAKELEVEL");
    make
}

/// The directory that holds the libraries, which the first call brings up to date.
///
/// `CARGO_PROFILE=dev cargo test` tests a library that builds sooner and has debug assertions.
pub fn lib_dir() -> &'static Path {
    static DIR: OnceLock<PathBuf> = OnceLock::new();
    DIR.get_or_init(|| {
        // Tests may run as separate processes.
        let lock = File::create(Path::new(env!("CARGO_TARGET_TMPDIR")).join("make.lock")).unwrap();
        lock.lock().unwrap();
        succeed(&mut make());
        root().join("target/lib")
    })
}

pub fn shared_library() -> PathBuf {
    lib_dir().join("librposix.so")
}

/// A new, empty directory under `target/`, removed on drop unless the test has failed.
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new() -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("scratch-{}-{}", std::process::id(), COUNT.fetch_add(1, Relaxed));
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        let _ = fs::remove_dir_all(&path);
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    /// Writes a file, and any directories above it, and returns its path.
    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }
}

impl std::ops::Deref for Scratch {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            let _ = fs::remove_dir_all(&self.0);
        }
    }
}

/// Puts the calling thread in a locale until it is dropped.
pub struct ThreadLocale {
    ours: libc::locale_t,
    previous: libc::locale_t,
}

impl ThreadLocale {
    /// `None` if the locale is not installed.
    pub fn enter(name: &str) -> Option<Self> {
        let name = CString::new(name).unwrap();
        // SAFETY: `name` is a string, and a null base asks for a new object.
        let ours =
            unsafe { libc::newlocale(libc::LC_ALL_MASK, name.as_ptr(), std::ptr::null_mut()) };
        // SAFETY: `ours` is a live locale object.
        (!ours.is_null()).then(|| Self { ours, previous: unsafe { libc::uselocale(ours) } })
    }
}

impl Drop for ThreadLocale {
    fn drop(&mut self) {
        // SAFETY: the thread leaves `ours` before it is freed.
        unsafe {
            libc::uselocale(self.previous);
            libc::freelocale(self.ours);
        }
    }
}

/// Whether the locale is installed. If not, the test is skipped.
pub fn has_locale(name: &str) -> bool {
    let found = ThreadLocale::enter(name).is_some();
    if !found {
        skip(&format!("the locale {name}"));
    }
    found
}
