//! Tells the crate whether the target has glibc, and tells the tests what the target is.
//!
//! The tests run cbindgen and `cc` (see `tests/c/`), so that users of the library build neither.

use std::env;

fn main() {
    let setting = |name| env::var(name).unwrap_or_default();
    println!("cargo::rerun-if-changed=build.rs");

    // `make` sets `standalone` for the C library, which has a copy of std to itself.
    println!("cargo::rustc-check-cfg=cfg(glibc, neon, standalone)");
    if setting("CARGO_CFG_TARGET_OS") == "linux" && setting("CARGO_CFG_TARGET_ENV") == "gnu" {
        println!("cargo::rustc-cfg=glibc");
    } else if env::var_os("CARGO_FEATURE_CAPI").is_some() {
        // Another libc has another `regex_t`: taking over its symbols would corrupt its callers.
        println!("cargo::warning=the C functions have glibc's ABI and are left out on this target");
    }

    if setting("CARGO_CFG_TARGET_ARCH") == "aarch64"
        && setting("CARGO_CFG_TARGET_ENDIAN") == "little"
        && setting("CARGO_CFG_TARGET_FEATURE").split(',').any(|feature| feature == "neon")
    {
        println!("cargo::rustc-cfg=neon");
    }

    // Outside a build script, the `cc` crate has to be told this.
    println!("cargo::rustc-env=RPOSIX_TARGET={}", setting("TARGET"));
}
