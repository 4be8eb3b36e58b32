//! The probe by which a GNU package's `configure` decides whether to use its own copy of regex.

use crate::program::{Header, Program};
use crate::support::preload::on_rposix;
use crate::support::{Scratch, has_locale, skip};

const MACRO: &str = "/usr/share/gnulib/m4/regex.m4";

/// The C program in the macro's `AC_LANG_PROGRAM`, as `configure` would write it.
fn probe(m4: &str) -> String {
    let (_, rest) = m4.split_once("AC_LANG_PROGRAM(").expect("a program");
    let (_, rest) = rest.split_once("[[").expect("its prologue");
    let (prologue, rest) = rest.split_once("]],").expect("the end of its prologue");
    let (_, rest) = rest.split_once("[[").expect("its body");
    let (body, _) = rest.split_once("]])]").expect("the end of its body");
    assert!(body.contains("re_compile_pattern") && body.contains("return result;"));
    let program = format!("{prologue}\nint main(void) {{\n{body}\n}}\n");
    // Autoconf has its own spellings for brackets, and the shell halves pairs of backslashes.
    program.replace("@<:@", "[").replace("@:>@", "]").replace(r"\\", r"\")
}

#[test]
fn the_probe_passes_linked_and_preloaded() {
    let Ok(m4) = std::fs::read_to_string(MACRO) else { return skip("gnulib") };
    // Without this locale the probe leaves out some of its checks.
    has_locale("en_US.UTF-8");
    let scratch = Scratch::new();
    let source = scratch.file("probe.c", probe(&m4));
    let source = source.to_str().unwrap();
    let arguments = ["-w", "-D_GNU_SOURCE", "-DHAVE_DECL_ALARM", "-DHAVE_MALLOC_H", source];

    let linked = Program::build(Header::Ours, &[&arguments[..], &["-lrposix"]].concat());
    assert_eq!(linked.command().status().unwrap().code(), Some(0), "linked");

    let plain = Program::build(Header::System, &arguments);
    assert_eq!(on_rposix(&mut plain.command(), b"").status, Some(0), "preloaded");
}
