//! Real programs under `LD_PRELOAD`.

#[path = "../support/mod.rs"]
mod support;

use support::library::{glibc, rposix};

#[test]
fn messages_are_glibcs() {
    for code in 0..=16 {
        assert_eq!(rposix().regerror(code), glibc().regerror(code));
    }
}
