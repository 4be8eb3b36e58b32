//! `rposix run`: becomes the command, with the library preloaded.

use crate::complain;
use crate::launch::{self, OUR_FAILURE, library};
use std::ffi::OsString;
use std::os::unix::process::CommandExt;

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
    let (mut command, program) = launch::prepare(&arguments.command);
    if let Err(error) = library::rposix().and_then(|path| launch::preload(&mut command, &path)) {
        complain(error);
        return OUR_FAILURE;
    }
    if let Some(program) = program
        && let Some(obstacle) = program.obstacle
    {
        complain(format_args!("warning: {} {obstacle}", program.path.display()));
    }
    launch::report_failure(&arguments.command[0], &command.exec())
}
