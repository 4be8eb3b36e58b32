//! Environment variables, which a program with raised privileges must not take from its user.

use std::ffi::{CStr, c_char};

/// The value of the variable, unless it is unset or the process may not trust it.
///
/// # Safety
/// Nothing changes the environment during `'a`.
pub(super) unsafe fn trusted_variable<'a>(name: &CStr) -> Option<&'a CStr> {
    // SAFETY: the name is a string, and so is the value unless it is null.
    unsafe {
        let value = secure_getenv(name.as_ptr());
        (!value.is_null()).then(|| CStr::from_ptr(value))
    }
}

#[cfg(target_os = "linux")]
unsafe extern "C" {
    fn secure_getenv(name: *const c_char) -> *const c_char;
}

/// macOS and the BSDs tell whether the program is setuid. Windows and WASI have no such thing.
///
/// # Safety
/// `name` is a string.
#[cfg(not(target_os = "linux"))]
unsafe fn secure_getenv(name: *const c_char) -> *const c_char {
    #[cfg(unix)]
    {
        unsafe extern "C" {
            safe fn issetugid() -> std::ffi::c_int;
        }
        if issetugid() != 0 {
            return std::ptr::null();
        }
    }
    // SAFETY: the caller vouches for the name.
    unsafe { libc::getenv(name) }
}
