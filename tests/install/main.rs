//! `make install`, and all that it installs.

#[path = "../support/mod.rs"]
mod support;

mod command_compare;
mod command_run;
mod command_try;
mod examples;
mod layout;
mod linking;
mod manuals;
mod prefix;

use prefix::{Prefix, make_in, setting};
use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use support::{Scratch, root, succeed};

/// Runs `make` in the source tree, one test at a time.
#[track_caller]
fn make(arguments: &[&str]) {
    let lock = File::create(Path::new(env!("CARGO_TARGET_TMPDIR")).join("make.lock")).unwrap();
    lock.lock().unwrap();
    succeed(make_in(root()).args(arguments));
}

/// Installs everything in `scratch`.
fn install(scratch: &Scratch) -> Prefix {
    make(&["install", &setting("PREFIX", scratch)]);
    Prefix(scratch.to_path_buf())
}

/// The exit status, the output and the messages.
fn outcome(command: &mut Command, input: &[u8]) -> (i32, String, String) {
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // The input fits in a pipe, and the command need not read it.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), stdout, stderr)
}
