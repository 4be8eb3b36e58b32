//! The locale that libc has chosen for the calling thread.

use super::{Locale, host};
use crate::base::error::Fallible;

impl Locale {
    /// The calling thread's locale. It stays valid after libc's is changed or freed.
    #[inline]
    pub fn current() -> Fallible<&'static Self> {
        host::current()
    }
}
