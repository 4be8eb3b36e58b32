//! Tells which of musl's two locales the thread is in, and makes the UTF-8 one when first needed.

use super::{__ctype_get_mb_cur_max, Host, towupper, wctype};
use crate::base::error::Fallible;
use crate::base::once::OnceBox;
use crate::locale::case_tables::Partners;
use crate::locale::{Classes, Encoding, Locale, builtin};
use std::ffi::CStr;

#[inline]
pub(in crate::locale) fn current() -> Fallible<&'static Locale> {
    static UTF8: OnceBox<Locale> = OnceBox::new();

    if __ctype_get_mb_cur_max() == 1 {
        return Locale::bytes();
    }
    UTF8.get_or_try_init(|| {
        let partners = Partners::find(|c| towupper(c));
        let mut locale = Locale::new(Encoding::Utf8, &builtin::ascii_facts::<128>(), partners);
        // SAFETY: each name is a string.
        let class_of = |name: &CStr| unsafe { wctype(name.as_ptr()) };
        locale.host = Some(Host { classes: Classes::LIBC_NAMES.map(class_of) });
        Ok(locale)
    })
}
