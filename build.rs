//! Tells the crate which libc the target has and whether it has NEON, and tells the tests
//! what the target is.
//!
//! The tests run cbindgen and `cc` (see `tests/c/`), so that users of the library build neither.

use std::env;

fn main() {
    let setting = |name| env::var(name).unwrap_or_default();
    println!("cargo::rerun-if-changed=build.rs");

    // `make` sets `standalone` for the C library, which has a copy of std to itself.
    println!("cargo::rustc-check-cfg=cfg(glibc, musl, neon, standalone)");
    match (&setting("CARGO_CFG_TARGET_OS")[..], &setting("CARGO_CFG_TARGET_ENV")[..]) {
        ("linux", "gnu") => println!("cargo::rustc-cfg=glibc"),
        // OpenHarmony's libc is musl.
        ("linux", "musl" | "ohos") => println!("cargo::rustc-cfg=musl"),
        _ => {}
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
