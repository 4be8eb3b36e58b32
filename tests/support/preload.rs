//! Runs real programs on glibc and on rposix.

use super::{Scratch, shared_library};
use std::fs;
use std::process::{Command, Output, Stdio};

/// What a program did, with its bytes escaped so that a failed comparison is readable.
#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

fn readable(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}

/// `program` with `arguments`, in `locale`.
pub fn command(locale: &str, program: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments).env("LC_ALL", locale).env_remove("LANGUAGE");
    command
}

fn run(command: &mut Command, input: &[u8]) -> Outcome {
    let scratch = Scratch::new();
    let input = fs::File::open(scratch.file("input", input)).unwrap();
    let Output { status, stdout, stderr } = command.stdin(Stdio::from(input)).output().unwrap();
    Outcome { status: status.code(), stdout: readable(&stdout), stderr: readable(&stderr) }
}

pub fn on_glibc(command: &mut Command, input: &[u8]) -> Outcome {
    run(command.env_remove("LD_PRELOAD").env_remove("LD_DEBUG"), input)
}

/// Runs with the preload, and checks in the loader's log that the program bound a compiling
/// function to rposix and no regex function to anything else.
#[track_caller]
pub fn on_rposix(command: &mut Command, input: &[u8]) -> Outcome {
    let logs = Scratch::new();
    command.env("LD_PRELOAD", shared_library()).env("LD_DEBUG", "bindings");
    let outcome = run(command.env("LD_DEBUG_OUTPUT", logs.join("bindings")), input);

    let mut compiles = false;
    for log in fs::read_dir(&*logs).unwrap() {
        for line in readable(&fs::read(log.unwrap().path()).unwrap()).lines() {
            // binding file sed [0] to /lib/libc.so.6 [0]: normal symbol `regfree' [GLIBC_2.2.5]
            let Some((files, symbol)) = line.split_once(": normal symbol `") else { continue };
            let symbol = symbol.split('\'').next().unwrap();
            let compiler = matches!(symbol, "regcomp" | "re_compile_pattern");
            if compiler || matches!(symbol, "regexec" | "regfree" | "re_search" | "re_match") {
                assert!(files.split_once(" to ").unwrap().1.contains("librposix.so"), "{line}");
                compiles |= compiler;
            }
        }
    }
    assert!(compiles, "{command:?} never bound to rposix: {outcome:?}");
    outcome
}

/// Checks that the preload changes neither output, messages nor status, and returns them.
#[track_caller]
pub fn same_on_both(command: &mut Command, input: &[u8]) -> Outcome {
    let expected = on_glibc(command, input);
    let outcome = on_rposix(command, input);
    assert_eq!(outcome, expected, "rposix (left) and glibc (right) differ on {command:?}");
    outcome
}
