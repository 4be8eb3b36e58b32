//! `rposix run`

use crate::linking::has_runtime;
use crate::prefix::{GROUPS, PATTERN, Prefix, TEXT, assert_posix_groups, command};
use crate::support::Scratch;
use crate::{install, outcome};
use std::fs;
use std::os::unix::process::ExitStatusExt;

fn run(prefix: &Prefix, arguments: &[&str]) -> (i32, String, String) {
    outcome(prefix.rposix().arg("run").args(arguments).current_dir(&prefix.0), b"")
}

#[test]
fn preloads_the_command_and_its_children() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    prefix.assert_preloads();
    let script = format!(r"cd /; echo {TEXT} | sed -E 's/{PATTERN}/\1/'");
    assert_eq!(run(&prefix, &["sh", "-c", &script]), (0, "week\n".into(), "".into()));
}

#[test]
fn finds_the_library_after_a_move_and_through_a_link() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    prefix.shell(
        "mkdir moved linked linked/bin; mv bin lib moved; ln -s ../../moved/bin/rposix linked/bin",
    );
    Prefix(scratch.join("linked")).assert_preloads();
}

#[test]
fn says_what_is_missing_without_the_library() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    fs::rename(scratch.join("lib"), scratch.join("hidden")).unwrap();
    let (status, output, message) = run(&prefix, &["echo", "ran"]);
    assert_eq!((status, &*output), (125, ""));
    assert!(
        message.contains("/lib/librposix.so.0 is missing") && message.contains("make install-lib"),
        "{message}"
    );

    let with = |library: &str| {
        let mut rposix = prefix.rposix();
        rposix.env("RPOSIX_LIBRARY", library).current_dir(&prefix.0).arg("run");
        rposix
    };
    assert_posix_groups(with("hidden/librposix.so").arg(prefix.build_c_example("")));
    prefix.shell("cp hidden/librposix.so a:b.so");
    for (library, why) in [
        ("nowhere.so", "is not a file"),
        ("a:b.so", "without a colon"),
        ("hidden/librposix.a", "is not rposix's"),
        ("bin/rposix", "is not rposix's"),
    ] {
        let (status, _, message) = outcome(with(library).arg("true"), b"");
        assert!(status == 125 && message.contains(why), "{message}");
    }
}

#[test]
fn keeps_an_existing_preload_and_adds_ours_once() {
    let scratch = Scratch::new();
    let list =
        install(&scratch).shell("LD_PRELOAD=libm.so.6 rposix run rposix run printenv LD_PRELOAD");
    let library = scratch.canonicalize().unwrap().join("lib/librposix.so.0");
    assert_eq!(list, format!("libm.so.6:{}\n", library.display()));
}

#[test]
fn passes_on_arguments_and_status() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    assert_eq!(run(&prefix, &["printf", "%s|", "--help", "--", "-V", ""]).1, "--help|--|-V||");
    assert!(!run(&prefix, &["sed", "--help"]).1.contains("rposix"));
    assert_eq!(prefix.shell(r#"rposix run printf %s "$(printf '\377')" | od -An -tx1"#), " ff\n");
    assert_eq!(run(&prefix, &["--", "sh", "-c", "exit 42"]).0, 42);
    // A Rust program ignores this signal, which the command must not inherit.
    let killed = prefix.rposix().args(["run", "sh", "-c", "kill -PIPE $$"]).status().unwrap();
    assert_eq!(killed.signal(), Some(libc::SIGPIPE));

    let (status, _, message) = run(&prefix, &["no-such-program"]);
    assert!(status == 127 && message.contains("no-such-program"), "{message}");
    assert_eq!(run(&prefix, &["include/rposix/regex.h"]).0, 126);
    assert_eq!(run(&prefix, &[]).0, 2);
}

#[track_caller]
fn assert_warns(prefix: &Prefix, program: &str, about: &str) {
    let (status, output, warning) = run(prefix, &[program, "a", "a"]);
    assert!(warning.starts_with("rposix: warning: ") && warning.contains(about), "{warning}");
    assert_eq!((status, &*output), (0, "0: a\n"));
}

#[test]
fn warns_about_a_privileged_program() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    prefix.build_c_example("");
    assert_eq!(run(&prefix, &["./groups", PATTERN, TEXT]), (0, GROUPS.into(), "".into()));
    prefix.shell("chmod u+s groups");
    assert_warns(&prefix, "./groups", "setuid");
    prefix.shell("chmod u-s,g+s groups");
    assert_warns(&prefix, "./groups", "setgid");
}

#[test]
fn warns_about_a_program_that_does_not_call_libc() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    prefix.build_c_example("lib/librposix.a -rdynamic");
    assert_warns(&prefix, "./groups", "its own regex functions");
    if !has_runtime("libc.a") {
        return;
    }
    for flags in ["-static", "-static-pie -fPIE"] {
        prefix.build_c_example(flags);
        assert_warns(&prefix, "./groups", "statically linked");
    }
    // On the PATH, and as the interpreter of a script.
    prefix.shell("mv groups bin; echo '#!/usr/bin/env groups' > script; chmod +x script");
    for name in ["groups", "./script"] {
        let warning = prefix.shell(&format!("rposix run {name} 2>&1 || true"));
        assert!(warning.contains("bin/groups is statically linked"), "{warning}");
    }
}

#[test]
fn help_has_examples() {
    let scratch = Scratch::new();
    let rposix = install(&scratch).0.join("bin/rposix");
    for arguments in
        [&["--help"][..], &["compare", "--help"], &["run", "--help"], &["try", "--help"]]
    {
        let (status, help, _) = outcome(command(&rposix).args(arguments), b"");
        assert!(status == 0 && help.contains("Examples:"), "{help}");
    }
}

#[test]
fn names_a_missing_interpreter() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    scratch.file("script", "#! /no/python3 -u\n");
    scratch.file("windows", "#!/bin/sh\r\n");
    scratch.file("nested", "#!./script\n");
    prefix.shell("chmod +x script windows nested");
    for (script, message) in [
        ("./script", "interpreter /no/python3 is missing"),
        ("./nested", "interpreter /no/python3 is missing"),
        ("./windows", r"/bin/sh\r is missing: the script has Windows line ends"),
    ] {
        let (status, _, said) = run(&prefix, &[script]);
        assert!(status == 127 && said.contains(message), "{said}");
    }
}

#[test]
fn a_program_in_place_of_a_subcommand_gets_a_tip() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let (status, _, message) = outcome(prefix.rposix().args(["sed", "-E", "p"]), b"");
    assert!(status == 2 && message.contains("'rposix run sed ...'"), "{message}");
    let (_, _, message) = outcome(prefix.rposix().arg("compar"), b"");
    assert!(message.contains("'compare'") && !message.contains("rposix run"), "{message}");
}
