//! rposix's copy of each of the program's patterns.
//!
//! Programs move a `regex_t` by copying it, so a shadow is filed under the address of glibc's
//! compiled form, which stays put until `regfree`.

use crate::abi::{Regex, keeping_errno};
use crate::process::{Comparison, Process};
use rposix_findings::{Both, Difference, Name, Pattern, Search, Tally, Text};
use std::cell::UnsafeCell;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, DefaultHasher};
use std::ptr::NonNull;
use std::sync::atomic::AtomicBool;

pub struct Shadow {
    pub comparison: &'static Comparison,
    /// Holds nothing if rposix refused the pattern.
    pub regex: Regex,
    pub pattern: Pattern,
    /// The hash of the whole pattern and of all that decides its meaning.
    pub key: u64,
    pub tally: Option<&'static Tally>,
    /// Whether rposix takes the next search first.
    pub goes_first: AtomicBool,
}

impl Shadow {
    /// Adds a call to the totals and to the pattern's tally.
    pub fn count(&self, is_search: bool, nanoseconds: Both<u64>) {
        self.comparison.program_calls.inspect(|calls| calls.add(1));
        for tally in self.tallies() {
            if is_search { &tally.searches } else { &tally.compilations }.add(1);
            tally.nanoseconds.libc.add(nanoseconds.libc);
            tally.nanoseconds.rposix.add(nanoseconds.rposix);
        }
    }

    /// Counts a changed answer. Only the first with each pattern is described.
    pub fn count_difference(
        &self,
        function: &str,
        describe: impl FnOnce() -> (Both<Text<120>>, Search),
    ) {
        self.tallies().for_each(|tally| tally.changed.add(1));
        let count = self.comparison.findings.differences.entry(self.key, || {
            let (refusals, search) = describe();
            let function = Name::new(function.as_bytes());
            Difference { pattern: self.pattern, function, refusals, search }
        });
        count.inspect(|count| count.add(1));
    }

    fn tallies(&self) -> impl Iterator<Item = &'static Tally> {
        self.tally.into_iter().chain([&self.comparison.findings.total])
    }
}

impl Drop for Shadow {
    fn drop(&mut self) {
        // The table is the program's, and libc frees it.
        self.regex.translate = std::ptr::null_mut();
        // SAFETY: the struct is zeroed or rposix has filled it, and nothing is searching with it.
        unsafe { (self.comparison.rposix.regfree)(&mut self.regex) }
    }
}

/// A `Vec` of one item is the box that can be allocated without aborting on failure.
type Shadows = HashMap<usize, Vec<Shadow>, BuildHasherDefault<DefaultHasher>>;

/// The lock is libc's, because `fork` must take it in one function and release it in another.
struct Registry {
    lock: UnsafeCell<libc::pthread_mutex_t>,
    shadows: UnsafeCell<Shadows>,
}

// SAFETY: the map is used only under the lock, or by the only thread.
unsafe impl Sync for Registry {}

static REGISTRY: Registry = Registry {
    lock: UnsafeCell::new(libc::PTHREAD_MUTEX_INITIALIZER),
    shadows: UnsafeCell::new(HashMap::with_hasher(BuildHasherDefault::new())),
};

unsafe extern "C" fn lock() {
    // SAFETY: the mutex is initialised and never moves.
    unsafe { libc::pthread_mutex_lock(REGISTRY.lock.get()) };
}

unsafe extern "C" fn unlock() {
    // SAFETY: as above, and the caller holds it.
    unsafe { libc::pthread_mutex_unlock(REGISTRY.lock.get()) };
}

/// Keeps a child from inheriting the lock from a thread that does not exist there.
pub fn prepare_for_fork() {
    // SAFETY: the handlers lock and unlock in pairs.
    keeping_errno(|| unsafe { libc::pthread_atfork(Some(lock), Some(unlock), Some(unlock)) });
}

fn with_shadows<T>(work: impl FnOnce(&mut Shadows) -> T) -> T {
    // ed and shells jump out of a search on an interrupt, which must not leave the lock held.
    let needs_lock = !Process::get().is_single_threaded();
    // SAFETY: the lock is held for as long as the reference lasts, unless there is no other thread.
    unsafe {
        needs_lock.then(|| lock());
        let result = work(&mut *REGISTRY.shadows.get());
        needs_lock.then(|| unlock());
        result
    }
}

/// Files a shadow, or drops it if memory is short. Its searches then count as skipped.
pub fn keep(address: usize, shadow: Shadow) {
    forget(address);
    let mut boxed = Vec::new();
    if boxed.try_reserve_exact(1).is_ok() {
        boxed.push(shadow);
        with_shadows(|shadows| shadows.try_reserve(1).map(|()| shadows.insert(address, boxed)))
            .ok();
    }
}

pub fn forget(address: usize) {
    drop(with_shadows(|shadows| shadows.remove(&address)));
}

/// # Safety
/// The program neither frees nor recompiles the pattern while the result is in use.
pub unsafe fn find<'a>(address: usize) -> Option<&'a Shadow> {
    let shadow = with_shadows(|shadows| shadows.get(&address)?.first().map(NonNull::from))?;
    // SAFETY: a shadow stays where it is until its pattern is freed or recompiled.
    Some(unsafe { shadow.as_ref() })
}

/// What the hidden pattern of `re_comp` is filed under. No block of memory has this address.
pub const HIDDEN_PATTERN: usize = 1;
