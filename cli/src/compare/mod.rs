//! `rposix compare`: runs a command on libc's regex functions, and reports what rposix would change.
//!
//! The preloaded library in `compare/library` does the comparing. This side gives it memory to write
//! in, waits for the command, and explains what is there.

mod child;
mod json;
mod memory;
mod outline;
mod rule;
mod summary;
mod text;

use crate::complain;
use crate::launch::{self, OUR_FAILURE, library};
use anyhow::{Context, Result};
use memory::SharedMemory;
use rposix_findings::{FINDINGS_VARIABLE, LIBRARY_VARIABLE};
use std::env;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use summary::Summary;

const AFTER_HELP: &str = r"Every regex call of the command, and of the programs that it starts, goes to both
engines. The command gets libc's answers, so it behaves as it always has.

The exit status is the command's, whatever the report says, or 125 if the
comparison fails, 126 if the command cannot be run, and 127 if it is not found.

Examples:
  echo weeknights | rposix compare sed -E 's/(wee|week)(knights|nights)/\1/'
  rposix compare --output report.txt ./configure
  rposix compare --json --output report.json make check";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// Write the report to FILE, and not to standard error
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write the report as JSON
    #[arg(long)]
    json: bool,

    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
}

pub fn run(arguments: &Arguments) -> u8 {
    compare(arguments).unwrap_or_else(|error| {
        complain(error);
        OUR_FAILURE
    })
}

fn compare(arguments: &Arguments) -> Result<u8> {
    let (mut command, program) = launch::prepare(&arguments.command);
    let memory = SharedMemory::new().context("cannot set up the memory for the findings")?;
    command.env(OsStr::from_bytes(LIBRARY_VARIABLE.to_bytes()), library::rposix()?);
    command.env(OsStr::from_bytes(FINDINGS_VARIABLE.to_bytes()), memory.path()?);
    drop_rposix_preload(&mut command);
    launch::preload(&mut command, &library::comparison()?)?;
    // Before the command, which may take hours.
    let file = arguments.output.as_deref().map(create).transpose()?;

    let status = match child::run(&mut command) {
        Ok(status) => status,
        Err(error) => return Ok(launch::report_failure(&arguments.command[0], &error)),
    };
    let is_still_written = memory.is_mapped_elsewhere();
    let findings = memory.read().context("cannot read the findings")?;
    let summary = Summary::new(findings, program.as_ref(), is_still_written);
    let report = if arguments.json { json::report(&summary) } else { text::report(&summary) };
    match file {
        Some(mut file) => file.write_all(&report).context("cannot write the report")?,
        // Nobody may be reading, and then there is nowhere to say so.
        None => drop(io::stderr().write_all(&report)),
    }
    Ok(child::end_like(status))
}

/// The report quotes subjects, so a new file is private. It is appended to because the path may be
/// `/dev/stdout`, where the command writes too.
fn create(path: &Path) -> Result<File> {
    let mut options = File::options();
    options.write(true).create(true).truncate(true).custom_flags(libc::O_APPEND).mode(0o600);
    options.open(path).with_context(|| format!("cannot write the report to {}", path.display()))
}

/// The command is to get libc's answers, even inside `rposix run`.
fn drop_rposix_preload(command: &mut Command) {
    let Some(list) = env::var_os("LD_PRELOAD") else { return };
    let is_rposix = |path: &[u8]| {
        let path = Path::new(OsStr::from_bytes(path));
        launch::program::is_rposix(path)
            || path.file_name().is_some_and(|name| name.as_bytes().starts_with(b"librposix"))
    };
    let libraries = list.as_bytes().split(|byte| b": ".contains(byte));
    let others: Vec<_> = libraries.filter(|path| !path.is_empty() && !is_rposix(path)).collect();
    command.env("LD_PRELOAD", OsStr::from_bytes(&others.join(&b':')));
}
