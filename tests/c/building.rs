//! What `make` says when a tool is missing.

use crate::support::make;

#[track_caller]
fn assert_advice(settings: &[&str], advice: &str) {
    let output = make().arg("tools").args(settings).env_remove("CC").output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && errors.contains(advice), "{errors}");
}

#[test]
fn without_cargo_it_says_where_to_get_rust() {
    assert_advice(&["CARGO=no-such-cargo", "all"], "rustup.rs");
}

#[test]
fn without_a_compiler_it_names_the_package() {
    let settings = ["TARGET=riscv64gc-unknown-linux-gnu", "CC=no-such-cc"];
    assert_advice(&settings, "apt-get install gcc-riscv64-linux-gnu");
}

/// rustup has no standard library for this target, so no machine has it installed.
#[test]
fn without_the_rust_target_it_names_the_command() {
    assert_advice(&["TARGET=x86_64-unknown-haiku"], "rustup target add x86_64-unknown-haiku");
    assert_advice(&["TARGET=no-such-target"], "Rust knows no target no-such-target");
}
