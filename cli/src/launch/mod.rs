//! Starts a command with a library preloaded, for `rposix run` and `rposix compare`.

pub mod library;
pub mod program;

use crate::complain;
use anyhow::{Result, ensure};
use program::Program;
use std::env;
use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::Command;

// The statuses of env(1).
pub const OUR_FAILURE: u8 = 125;
const CANNOT_EXECUTE: u8 = 126;
const NOT_FOUND: u8 = 127;

/// The command that `words` spell, and what is known of the program that it runs.
pub fn prepare(words: &[OsString]) -> (Command, Option<Program>) {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]);
    let program = program::inspect(&words[0]);
    if program.as_ref().is_some_and(|program| program.uses_address_sanitizer) {
        // It refuses to start behind a preload, lest that replace malloc. Ours does not.
        append(&mut command, "ASAN_OPTIONS", "verify_asan_link_order=0".as_ref());
    }
    (command, program)
}

/// Says why the command did not start, and returns the exit status for that.
pub fn report_failure(name: &OsStr, error: &io::Error) -> u8 {
    let not_found = error.kind() == ErrorKind::NotFound;
    // The kernel's "no such file" would seem to be about the script.
    let reason = match program::missing_interpreter(name).filter(|_| not_found) {
        Some(path) if path.ends_with(b"\r") => format!(
            "its interpreter {} is missing: the script has Windows line ends",
            path.escape_ascii()
        ),
        Some(path) => format!("its interpreter {} is missing", OsStr::from_bytes(&path).display()),
        None => error.to_string(),
    };
    complain(format_args!("cannot run {}: {reason}", name.display()));
    if not_found { NOT_FOUND } else { CANNOT_EXECUTE }
}

/// Adds `library` to the command's preloads.
pub fn preload(command: &mut Command, library: &Path) -> Result<()> {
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
    let changed = command.get_envs().find(|(name, _)| *name == variable);
    let list = changed.map_or_else(|| env::var_os(variable), |(_, list)| list.map(OsString::from));
    let mut list = list.unwrap_or_default();
    if !env::split_paths(&list).any(|present| present == Path::new(item)) {
        if !list.is_empty() {
            list.push(":");
        }
        list.push(item);
        command.env(variable, list);
    }
}
