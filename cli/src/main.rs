//! The `rposix` command.

mod escape;
mod run;
mod trial;

use clap::{Parser, Subcommand};
use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

const EXAMPLES: &str = r"Examples:
  rposix run sed -E 's/(wee|week)(knights|nights)/\1/' notes.txt
  rposix run bash
  rposix try '([0-9]+)-([0-9]+)' 'pages 12-34'
  rposix try --libc '(wee|week)(knights|nights)' weeknights";

/// Exact and fast POSIX regular expressions: run a program on them, or try a pattern
#[derive(Parser)]
#[command(name = "rposix", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Run a command with rposix in place of libc's regex functions
    Run(run::Arguments),
    /// Match a pattern, and show the match and each group
    Try(trial::Arguments),
}

fn main() -> ExitCode {
    ExitCode::from(match Arguments::parse().action {
        Action::Run(arguments) => run::run(&arguments),
        Action::Try(arguments) => trial::run(&arguments),
    })
}

/// Unlike `eprintln!`, this does not panic when nobody is reading.
fn complain(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "rposix: {message:#}");
}
