//! `rposix run`: becomes the command, with the library preloaded.

mod library;
mod program;

use crate::complain;
use anyhow::{Result, ensure};
use std::env;
use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

// The statuses of env(1).
const OUR_FAILURE: u8 = 125;
const CANNOT_EXECUTE: u8 = 126;
const NOT_FOUND: u8 = 127;

const AFTER_HELP: &str = r"The programs that the command starts get rposix too.
The library is found relative to this program, unless RPOSIX_LIBRARY names it.

The exit status is the command's, or 125 if the library cannot be preloaded,
126 if the command cannot be run, and 127 if it is not found.

Examples:
  echo weeknights | rposix run sed -E 's/(wee|week)(knights|nights)/\1/'
  rposix run git grep -E '[[:upper:]]{3}-[0-9]+'
  rposix run bash";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
}

/// Returns only if the command could not be started.
pub fn run(arguments: &Arguments) -> u8 {
    let name = &arguments.command[0];
    let mut command = Command::new(name);
    command.args(&arguments.command[1..]);
    if let Err(error) = library::find().and_then(|library| preload(&mut command, &library)) {
        complain(error);
        return OUR_FAILURE;
    }
    if let Some(program) = program::inspect(name) {
        if let Some(obstacle) = program.obstacle {
            complain(format_args!("warning: {} {obstacle}", program.path.display()));
        }
        if program.uses_address_sanitizer {
            // It refuses to start behind a preload, lest that replace malloc. Ours does not.
            append(&mut command, "ASAN_OPTIONS", "verify_asan_link_order=0".as_ref());
        }
    }
    let error = command.exec();
    complain(format_args!("cannot run {}: {error}", name.display()));
    if error.kind() == ErrorKind::NotFound { NOT_FOUND } else { CANNOT_EXECUTE }
}

fn preload(command: &mut Command, library: &Path) -> Result<()> {
    ensure!(program::is_rposix(library), "{} is not rposix's shared library", library.display());
    let holds = |byte| library.as_os_str().as_bytes().contains(&byte);
    // LD_PRELOAD splits at spaces and colons, LD_LIBRARY_PATH at colons and semicolons.
    ensure!(
        !(holds(b':') || holds(b' ') && holds(b';')),
        "the loader cannot preload {}: move it to a path without a colon or a semicolon",
        library.display()
    );
    match library.parent().zip(library.file_name()) {
        Some((folder, file)) if holds(b' ') => {
            ensure!(
                !file.as_bytes().contains(&b' '),
                "the loader cannot preload a file whose name has a space: {file:?}"
            );
            append(command, "LD_LIBRARY_PATH", folder.as_os_str());
            append(command, "LD_PRELOAD", file);
        }
        _ => append(command, "LD_PRELOAD", library.as_os_str()),
    }
    Ok(())
}

/// Adds `item` to a variable that holds a list, unless it is there. It goes last because some
/// preloads work only in first place.
fn append(command: &mut Command, variable: &str, item: &OsStr) {
    let mut list = env::var_os(variable).unwrap_or_default();
    if !env::split_paths(&list).any(|present| present == Path::new(item)) {
        if !list.is_empty() {
            list.push(":");
        }
        list.push(item);
        command.env(variable, list);
    }
}
