//! Builds and runs the programs in `c_tests/`.

use crate::support::{Scratch, lib_dir, root, skip, succeed};
use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;

/// Whose `<regex.h>` a program includes.
#[derive(Clone, Copy, PartialEq)]
pub enum Header {
    Ours,
    System,
}

/// The C compiler, with every warning an error, and with the built libraries on its path.
pub fn compiler(header: Header) -> Command {
    let mut build = cc::Build::new();
    build.target(env!("RPOSIX_TARGET")).host(env!("RPOSIX_TARGET")).cargo_metadata(false);
    build.opt_level(1).debug(true).std("c99").warnings(true).warnings_into_errors(true);
    if header == Header::Ours {
        build.include(root().join("include"));
    }
    let mut command = build.get_compiler().to_command();
    command.current_dir(root().join("c_tests")).arg("-pthread").arg("-L").arg(lib_dir());
    command.arg(format!("-Wl,-rpath,{}", lib_dir().display()));
    command
}

pub struct Program {
    pub path: PathBuf,
    _directory: Scratch,
}

impl Program {
    /// `arguments` name sources in `c_tests/`, libraries and options, in the linker's order.
    #[track_caller]
    pub fn build(header: Header, arguments: &[impl AsRef<OsStr>]) -> Self {
        let directory = Scratch::new();
        let path = directory.join("program");
        succeed(compiler(header).args(arguments).arg("-o").arg(&path));
        Self { path, _directory: directory }
    }

    /// One source, with our header and the shared library.
    #[track_caller]
    pub fn linked(source: &str) -> Self {
        Self::build(Header::Ours, &[source, "-lrposix"])
    }

    /// Runs the program through `wrapper`, with a deadline that only a hang reaches.
    pub fn under(&self, wrapper: &[&str]) -> Command {
        let mut command = Command::new("timeout");
        command.arg("240").args(wrapper).arg(&self.path).env_remove("LANGUAGE");
        command
    }

    pub fn command(&self) -> Command {
        self.under(&[])
    }
}

/// Runs a test program, which must succeed and print nothing but what it lacks.
#[track_caller]
pub fn pass(command: &mut Command) {
    let output = command.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && errors.is_empty(),
        "{command:?}: {}\n{errors}",
        output.status
    );
    let output = String::from_utf8_lossy(&output.stdout);
    for line in output.lines().collect::<std::collections::BTreeSet<_>>() {
        skip(line.strip_prefix("lacks ").expect(line));
    }
}
