//! Real programs behave the same under `LD_PRELOAD`, except where glibc's answer is wrong.

#[path = "../support/mod.rs"]
mod support;

mod gnu_programs;
mod posix_programs;

use std::fs;
use std::process::Command;
use support::preload::{command, on_glibc, on_rposix, same_on_both};
use support::{Scratch, has_locale, has_program, root};

/// A directory of texts and scripts, in which to run shell commands.
struct Desk(Scratch);

impl Desk {
    /// `None` if one of the programs is not installed.
    fn with(programs: &[&str]) -> Option<Self> {
        let scratch = Scratch::new();
        for entry in fs::read_dir(root().join("tests/preload/data")).unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), scratch.join(entry.file_name())).unwrap();
        }
        fs::copy(root().join("include/regex.h"), scratch.join("code.h")).unwrap();
        // Long enough for a pattern to build its tables.
        scratch.file("long.log", fs::read(scratch.join("access.log")).unwrap().repeat(400));
        scratch.file("long.txt", fs::read(scratch.join("prose.txt")).unwrap().repeat(100));
        programs.iter().all(|program| has_program(program)).then_some(Self(scratch))
    }

    fn shell(&self, locale: &str, line: &str) -> Command {
        let mut shell = command(locale, "sh", &["-c", line]);
        shell.current_dir(&*self.0).env("HOME", &*self.0).env("TERM", "vt100");
        shell
    }

    /// Runs each line on both libraries, in the C locale and in two of UTF-8. It must print
    /// something, and exit with `status`.
    #[track_caller]
    fn compare(&self, status: i32, lines: &[&str]) {
        for locale in ["C", "C.UTF-8", "de_DE.UTF-8"].into_iter().filter(|name| has_locale(name)) {
            for line in lines {
                let outcome = same_on_both(&mut self.shell(locale, line), b"");
                assert_eq!(outcome.status, Some(status), "{line} in {locale}: {outcome:?}");
                assert!(outcome.stdout.len() + outcome.stderr.len() > 0, "{line} in {locale}");
            }
        }
    }

    /// Checks an answer that only rposix gives, which shows that the calls reached it.
    #[track_caller]
    fn improves(&self, line: &str, expected: &str) {
        assert_eq!(on_rposix(&mut self.shell("C", line), b"").stdout.trim(), expected, "{line}");
        assert_ne!(on_glibc(&mut self.shell("C", line), b"").stdout.trim(), expected, "{line}");
    }
}
