//! The locales met so far: a list that only grows, so that it needs no lock and survives `fork`.

use super::{ASCII, Host, collate, has_rules};
use crate::base::error::Fallible;
use crate::base::memory;
use crate::locale::Locale;
use libc::{c_char, nl_item};
use std::ffi::CStr;
use std::ptr;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::{AcqRel, Acquire};

/// Where `LC_CTYPE` and `LC_COLLATE` are mapped. A name does not reveal a thread's own locale, and
/// the address of a `locale_t` is reused; these cannot be while an entry holds its copy.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key {
    codeset: *const c_char,
    sequences: *const c_char,
}

impl Key {
    #[inline]
    fn new(item: impl Fn(nl_item) -> *const c_char) -> Self {
        let collates = has_rules(item(collate::NRULES));
        let sequences = if collates { item(collate::COLLSEQWC) } else { ptr::null() };
        Self { codeset: item(libc::CODESET), sequences }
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
    // SAFETY: any item may be asked for.
    let key = Key::new(|item| unsafe { libc::nl_langinfo(item) });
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
    let host = Host::of_this_thread()?;
    let key = Key::new(|item| host.item(item));
    let entry = Entry { key, next: ptr::null(), locale: Locale::from_host(host)? };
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
