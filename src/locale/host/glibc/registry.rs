//! The locales met so far: a list that only grows, so that it needs no lock and survives `fork`.

use super::{ASCII, Host, collate, has_rules, item, may_locale_lock_be_stuck};
use crate::base::error::Fallible;
use crate::base::memory;
use crate::locale::Locale;
use libc::c_char;
use std::ffi::CStr;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ptr;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::{AcqRel, Acquire};

/// Where `LC_CTYPE` and `LC_COLLATE` are mapped. A name does not reveal a thread's own locale, and
/// the address of a `locale_t` is reused; these cannot be while they stay mapped.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key {
    codeset: *const c_char,
    sequences: *const c_char,
    /// 0, unless nothing keeps the two mapped. Then it is a hash of their names.
    names: u64,
}

impl Key {
    #[inline]
    fn of_this_thread() -> Self {
        let collates = has_rules(item(collate::NRULES));
        let sequences = if collates { item(collate::COLLSEQWC) } else { ptr::null() };
        Self { codeset: item(libc::CODESET), sequences, names: 0 }
    }

    /// The key for a new entry. If the locale cannot be copied, the program may free it, and
    /// another may then come to lie at the same addresses.
    fn for_new_entry() -> Self {
        if !may_locale_lock_be_stuck() {
            return Self::of_this_thread();
        }
        let mut hasher = DefaultHasher::new();
        for category in [libc::LC_CTYPE, libc::LC_COLLATE] {
            // SAFETY: this item, `_NL_LOCALE_NAME`, is a string.
            unsafe { CStr::from_ptr(item(category << 16 | 0xffff)) }.hash(&mut hasher);
        }
        Self { names: hasher.finish() | 1, ..Self::of_this_thread() }
    }
}

#[repr(C)]
struct Entry {
    key: Key,
    next: *const Entry,
    locale: Locale,
}

static NEWEST: AtomicPtr<Entry> = AtomicPtr::new(ptr::null_mut());

#[inline]
pub(in crate::locale) fn current() -> Fallible<&'static Locale> {
    let key = Key::of_this_thread();
    if let Some(locale) = find(NEWEST.load(Acquire), key) {
        return Ok(locale);
    }
    // SAFETY: this item is a string that lasts as long as the thread's locale.
    if key.sequences.is_null() && unsafe { CStr::from_ptr(key.codeset) } == ASCII {
        return Locale::bytes();
    }
    add_current()
}

#[inline]
fn find(mut next: *const Entry, key: Key) -> Option<&'static Locale> {
    loop {
        // SAFETY: entries are complete before they are published, and never change or go away.
        let entry = unsafe { next.as_ref() }?;
        if entry.key == key {
            return Some(&entry.locale);
        }
        next = entry.next;
    }
}

#[cold]
#[inline(never)]
fn add_current() -> Fallible<&'static Locale> {
    let (key, locale) = loop {
        let key = Key::for_new_entry();
        if let Some(locale) = find(NEWEST.load(Acquire), key) {
            return Ok(locale);
        }
        let locale = Locale::of_this_thread(Host::of_this_thread()?)?;
        // If another thread has called `setlocale` meanwhile, this is a mixture of two locales.
        if key == Key::for_new_entry() {
            break (key, locale);
        }
    };
    let entry = Entry { key, next: ptr::null(), locale };
    let entry = Box::into_raw(memory::boxed(entry)?);
    loop {
        let newest = NEWEST.load(Acquire);
        if let Some(locale) = find(newest, key) {
            // SAFETY: another thread was quicker, so ours is still the unpublished box.
            drop(unsafe { Box::from_raw(entry) });
            return Ok(locale);
        }
        // SAFETY: no other thread can see the entry yet.
        unsafe { (*entry).next = newest };
        if NEWEST.compare_exchange(newest, entry, AcqRel, Acquire).is_ok() {
            // SAFETY: a published entry is never freed.
            return Ok(unsafe { &(*entry).locale });
        }
    }
}
