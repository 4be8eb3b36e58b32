//! How a compiled pattern hangs off a `regex_t`.
//!
//! Callers zero, move, copy and reuse the struct, and some arrive with a `buffer` of their own. So
//! `buffer` counts as ours only while `used` holds a seal made from its address, a test that
//! survives a move and never reads through a pointer that someone else made.
//!
//! Copies of a struct share one block. As in glibc, compiling again into one of them keeps that
//! block, so that they all get the new pattern and none is left with freed memory.

use super::abi::{Flags, regex_t};
use super::guard::silence_panics;
use super::work_budget::BUDGETS;
use crate::base::error::{ErrorKind, Exhausted};
use crate::base::memory::boxed;
use crate::locale::Locale;
use crate::planner::Matcher;
use crate::syntax::{self, Options, Refusal};
use std::ffi::{c_ulong, c_void};
use std::ptr::null_mut;
use std::sync::atomic::AtomicBool;

/// What `allocated` holds beside one of our buffers. No caller asks `malloc` for this much.
const OUR_SIZE: c_ulong = 0x7270_6f73;

pub(super) struct Compiled {
    pub matcher: Matcher,
    /// The `malloc` block that the caller brought, or null. glibc would compile into it and free it
    /// in `regfree`, so it is freed then and no sooner.
    callers_block: *mut c_void,
    /// Set while a thread fills the caller's fastmap, so that no other does.
    pub is_filling_fastmap: AtomicBool,
}

/// What the `buffer` of a struct held.
#[must_use]
pub(super) enum Buffer {
    Ours(Box<Compiled>),
    /// Null, or a block from `malloc`.
    Callers(*mut c_void),
}

impl Buffer {
    /// Puts `new` where the struct's last pattern was, or else makes it own the caller's block.
    pub fn reuse(self, mut new: Box<Compiled>) -> Box<Compiled> {
        match self {
            Self::Ours(mut old) => {
                std::mem::swap(&mut old.matcher, &mut new.matcher);
                old
            }
            Self::Callers(block) => {
                new.callers_block = block;
                new
            }
        }
    }

    #[inline]
    pub fn free(self) {
        let block = match self {
            Self::Ours(compiled) => compiled.callers_block,
            Self::Callers(block) => block,
        };
        if !block.is_null() {
            // SAFETY: only `detach` takes in a block, and its caller gives up one from `malloc`.
            unsafe { libc::free(block) };
        }
    }
}

#[inline(always)]
fn seal(buffer: *mut c_void) -> c_ulong {
    !(buffer.addr() as c_ulong) ^ OUR_SIZE
}

pub(super) fn refusal(kind: ErrorKind) -> Refusal {
    Refusal { error: kind.into(), groups_opened: 0 }
}

impl Compiled {
    /// Compiles `pattern` with the options that `options` makes for the calling thread's locale.
    #[inline]
    pub fn new<'a>(
        pattern: &[u8],
        options: impl FnOnce(&'static Locale) -> Options<'a>,
    ) -> Result<Box<Self>, Refusal> {
        silence_panics();
        let exhausted = |_: Exhausted| refusal(ErrorKind::Exhausted);
        let tree = syntax::parse(pattern, &options(Locale::current().map_err(exhausted)?))?.tree;
        let matcher = Matcher::new(tree, BUDGETS).map_err(exhausted)?;
        let is_filling_fastmap = AtomicBool::new(false);
        boxed(Self { matcher, callers_block: null_mut(), is_filling_fastmap }).map_err(exhausted)
    }
}

impl regex_t {
    /// A struct that holds no pattern and nothing to free.
    pub(super) const fn empty(syntax: c_ulong, flags: Flags) -> Self {
        Self {
            buffer: null_mut(),
            allocated: 0,
            used: 0,
            syntax,
            fastmap: null_mut(),
            translate: null_mut(),
            re_nsub: 0,
            flags: flags.into_field(),
        }
    }

    /// Stores the outcome of compiling in a struct that holds no pattern.
    #[inline]
    pub(super) fn attach(
        &mut self,
        outcome: Result<Box<Compiled>, Refusal>,
    ) -> Result<(), ErrorKind> {
        let compiled = outcome.map_err(|refusal| {
            self.re_nsub = refusal.groups_opened as usize;
            refusal.error.kind()
        })?;
        self.re_nsub = compiled.matcher.tree().group_count as usize;
        if compiled.matcher.can_match_empty() {
            *self.flags.get_mut() |= Flags::CAN_BE_NULL.bits();
        }
        self.buffer = Box::into_raw(compiled).cast();
        self.allocated = OUR_SIZE;
        self.used = seal(self.buffer);
        Ok(())
    }

    /// The compiled pattern, unless the struct is zeroed, refused, freed or not ours.
    #[inline(always)]
    pub(super) fn compiled(&self) -> Option<&Compiled> {
        // SAFETY: only `attach` seals a buffer, and `detach` breaks the seal before it is freed.
        (self.used == seal(self.buffer)).then(|| unsafe { &*self.buffer.cast::<Compiled>() })
    }

    #[inline(always)]
    pub(super) fn matcher(&self) -> Option<&Matcher> {
        self.compiled().map(|compiled| &compiled.matcher)
    }

    /// Takes what `buffer` holds out of the struct.
    ///
    /// # Safety
    /// `this` is writable, and nothing is searching. Its `buffer` and `allocated` are initialised,
    /// and describe nothing, a compiled pattern or a block from `malloc`.
    #[inline]
    pub(super) unsafe fn detach(this: *mut Self) -> Buffer {
        // SAFETY: `used` is read only if the other two show that `attach` may have written it, and
        // the seal shows that `buffer` is the box that `attach` gave up.
        unsafe {
            let buffer = (&raw mut (*this).buffer).replace(null_mut());
            // Some callers zero `allocated` before they compile again, and leave `buffer`.
            let is_callers = !matches!((&raw mut (*this).allocated).replace(0), 0 | OUR_SIZE);
            let is_ours = !is_callers && !buffer.is_null() && (*this).used == seal(buffer);
            (*this).used = 0;
            if is_ours {
                Buffer::Ours(Box::from_raw(buffer.cast()))
            } else {
                Buffer::Callers(if is_callers { buffer } else { null_mut() })
            }
        }
    }

    /// The caller's byte map.
    ///
    /// # Safety
    /// `translate` is null or points to 256 bytes.
    #[inline(always)]
    pub(super) unsafe fn table(&self) -> Option<&[u8; 256]> {
        // SAFETY: the caller vouches for it.
        unsafe { self.translate.cast::<[u8; 256]>().as_ref() }
    }
}
