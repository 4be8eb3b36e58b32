//! `rposix try`: matches a pattern and shows what it found.

mod hints;
mod host;
mod options;
mod report;

pub use options::Arguments;

use crate::{complain, escape};
use anstream::AutoStream;
use anyhow::{Context, Result};
use host::HostRegex;
use rposix::Regex;
use std::io::{self, BufRead, ErrorKind, IsTerminal, Write};
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;

// The statuses of grep(1).
const MATCHED: u8 = 0;
const NOT_MATCHED: u8 = 1;
const TROUBLE: u8 = 2;

/// What a library says about one text.
#[derive(PartialEq)]
enum Answer {
    /// The whole match, then each group.
    Match(Vec<Option<Range<usize>>>),
    NoMatch,
    Failed(String),
}

pub fn run(arguments: &Arguments) -> u8 {
    // SAFETY: the name is a C string, and there is no other thread.
    if unsafe { libc::setlocale(libc::LC_ALL, c"".as_ptr()) }.is_null() {
        complain("warning: the locale is not installed, so the C locale is used");
    }
    let mut trial = match Trial::new(arguments) {
        Ok(trial) => trial,
        Err(error) => {
            complain(error);
            return TROUBLE;
        }
    };
    for hint in hints::for_accepted(arguments) {
        complain(format_args!("hint: {hint}"));
    }
    if let Err(error) = trial.check_all(arguments)
        && error.downcast_ref().map(io::Error::kind) != Some(ErrorKind::BrokenPipe)
    {
        complain(error);
        return TROUBLE;
    }
    trial.status
}

struct Trial {
    regex: Regex,
    host: Option<HostRegex>,
    output: AutoStream<io::StdoutLock<'static>>,
    status: u8,
}

impl Trial {
    fn new(arguments: &Arguments) -> Result<Self> {
        let pattern = arguments.pattern.as_bytes();
        let host =
            arguments.libc_flags()?.map(|flags| HostRegex::compile(pattern, flags)).transpose()?;
        let regex = arguments.builder()?.build(pattern).map_err(|error| {
            let verdict = match &host {
                None => String::new(),
                Some(Ok(_)) => "\nlibc accepts the pattern".into(),
                Some(Err(message)) => format!("\nlibc refuses the pattern too: {message}"),
            };
            let hint = hints::for_refused(arguments, &error)
                .map_or(String::new(), |hint| format!("\nhint: {hint}"));
            anyhow::anyhow!("{}{hint}{verdict}", report::refusal(pattern, &error))
        })?;
        if let Some(Err(message)) = &host {
            complain(format_args!("libc refuses the pattern: {message}"));
        }
        let output = AutoStream::new(io::stdout().lock(), arguments.colour());
        Ok(Self { regex, host: host.and_then(Result::ok), output, status: NOT_MATCHED })
    }

    fn check_all(&mut self, arguments: &Arguments) -> Result<()> {
        if !arguments.texts.is_empty() {
            return arguments.texts.iter().try_for_each(|text| self.check(text.as_bytes(), true));
        }
        let typed = io::stdin().is_terminal();
        let mut lines = io::stdin().lock().split(b'\n');
        lines.try_for_each(|line| self.check(&line.context("cannot read the input")?, typed))
    }

    fn check(&mut self, text: &[u8], show_misses: bool) -> Result<()> {
        let ours = match self.regex.captures(text) {
            Ok(Some(groups)) => {
                if self.status == NOT_MATCHED {
                    self.status = MATCHED;
                }
                Answer::Match(groups.iter().map(|group| Some(group?.range())).collect())
            }
            Ok(None) => Answer::NoMatch,
            Err(_) => {
                complain("the search ran out of memory, or of the work budget for back references");
                self.status = TROUBLE;
                Answer::Failed("no answer".into())
            }
        };
        let theirs = self.host.as_ref().map(|host| host.search(text, self.regex.group_count()));
        if show_misses || theirs.iter().chain([&ours]).any(|answer| *answer != Answer::NoMatch) {
            let report = report::answers(&self.regex, text, &ours, theirs.as_ref());
            self.output.write_all(report.as_slice()).context("cannot write the output")?;
        }
        Ok(())
    }
}
