//! The `rposix` command.

mod compare;
mod escape;
mod launch;
mod run;
mod trial;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Parser, Subcommand};
use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

const EXAMPLES: &str = r"Examples:
  rposix compare ./backup.sh
  rposix run sed -E 's/(wee|week)(knights|nights)/\1/' notes.txt
  rposix run bash
  rposix try '([0-9]+)-([0-9]+)' 'pages 12-34'
  rposix try --libc '(wee|week)(knights|nights)' weeknights";

/// Exact and fast POSIX regular expressions: compare them with libc's, run a program on them,
/// or try a pattern
#[derive(Parser)]
#[command(name = "rposix", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Run a command on libc's regex functions, and report what rposix would change
    Compare(compare::Arguments),
    /// Run a command with rposix in place of libc's regex functions
    Run(run::Arguments),
    /// Match a pattern, and show the match and each group
    Try(trial::Arguments),
}

fn main() -> ExitCode {
    ExitCode::from(match parse().action {
        Action::Compare(arguments) => compare::run(&arguments),
        Action::Run(arguments) => run::run(&arguments),
        Action::Try(arguments) => trial::run(&arguments),
    })
}

fn parse() -> Arguments {
    Arguments::try_parse().unwrap_or_else(|mut error| {
        if error.kind() == ErrorKind::InvalidSubcommand
            && let Some(ContextValue::String(name)) = error.get(ContextKind::InvalidSubcommand)
            && launch::program::locate(name.as_ref()).is_some()
        {
            let tip = format!("to run {name} on rposix, use 'rposix run {name} ...'");
            error.remove(ContextKind::SuggestedSubcommand);
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        } else if let Some(word) = hyphenated_pattern() {
            let tip = format!("if '{word}' is a pattern or a text, put -- before it: -- '{word}'");
            error.insert(ContextKind::InvalidArg, ContextValue::String(word));
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        error.exit()
    })
}

/// The argument of `rposix try` that was taken for unknown short options. clap names only one letter.
fn hyphenated_pattern() -> Option<String> {
    let words: Vec<_> = std::env::args_os().collect();
    let is_unknown = |&last: &usize| {
        let error = Arguments::try_parse_from(&words[..=last]).err();
        error.is_some_and(|error| error.kind() == ErrorKind::UnknownArgument)
    };
    words.get(1).filter(|action| *action == "try")?;
    let mut word = escape::Shown::default();
    word.pattern(words[(2..words.len()).find(is_unknown)?].as_encoded_bytes());
    (!word.bytes.starts_with(b"--")).then(|| String::from_utf8_lossy(&word.bytes).into_owned())
}

/// Unlike `eprintln!`, this does not panic when nobody is reading.
fn complain(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "rposix: {message:#}");
}
