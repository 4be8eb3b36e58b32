//! The findings, put in order and judged. The text and the JSON report are both written from this.

use super::outline::{RE_ICASE, RE_NO_BK_PARENS};
use crate::launch::program::{self, Program};
use rposix_findings::{Difference, Findings, Name, Pattern, Search, Tally};
use std::cmp::Reverse;
use std::collections::HashMap;

const RE_NO_SUB: u64 = 0x200_0000;

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Same,
    Different,
    NoCalls,
}

pub struct Changed<'f> {
    pub example: &'f Difference,
    pub count: u64,
    /// Missing if the table of patterns was full.
    pub calls: Option<u64>,
}

pub struct Summary<'f> {
    pub total: &'f Tally,
    /// The costliest first.
    pub patterns: Vec<(&'f Pattern, &'f Tally)>,
    /// False if there were more patterns than those.
    pub has_every_pattern: bool,
    /// The most frequent first.
    pub differences: Vec<Changed<'f>>,
    /// Each program's name and its calls, the most first.
    pub programs: Vec<(&'f Name, u64)>,
    /// Why no call was seen, if none was.
    pub reason: Option<String>,
    /// A sentence for each thing that the findings do not cover.
    pub left_out: Vec<String>,
}

impl<'f> Summary<'f> {
    pub fn new(findings: &'f Findings, program: Option<&Program>, is_still_written: bool) -> Self {
        let tallies: HashMap<_, _> =
            findings.patterns.iter().map(|(key, _, tally)| (key, tally)).collect();
        let mut patterns: Vec<_> =
            findings.patterns.iter().map(|(_, pattern, tally)| (pattern, tally)).collect();
        patterns.sort_by_key(|(_, tally)| {
            Reverse(tally.nanoseconds.libc.get().max(tally.nanoseconds.rposix.get()))
        });
        let changed = findings.differences.iter().map(|(key, example, count)| {
            let calls = tallies.get(&key).map(|tally| calls(tally));
            Changed { example, count: count.get(), calls }
        });
        let mut differences: Vec<_> = changed.collect();
        differences
            .sort_by_key(|changed| (Reverse(changed.count), changed.example.pattern.text.bytes()));
        let mut programs: Vec<_> =
            findings.programs.iter().map(|(_, name, calls)| (name, calls.get())).collect();
        programs.sort_by_key(|&(name, calls)| (Reverse(calls), name.bytes()));

        let total = &findings.total;
        let unlisted_calls =
            calls(total).saturating_sub(patterns.iter().map(|(_, tally)| calls(tally)).sum());
        let unlisted_changes = total
            .changed
            .get()
            .saturating_sub(differences.iter().map(|changed| changed.count).sum());
        let gaps = [
            (unlisted_changes, "changed answer", "with patterns that there was no room to show"),
            (
                unlisted_calls,
                "call",
                "compared and in the totals, with patterns that there was no room to time one by one",
            ),
            (
                findings.calls_skipped.get(),
                "call",
                "not compared, because rposix had no compiled pattern to search with",
            ),
            (
                findings.programs_skipped.get(),
                "process",
                "not compared, for using other regex functions than glibc's or failing to load rposix",
            ),
        ];
        let gaps = gaps.into_iter().filter(|&(count, ..)| count > 0);
        let mut left_out: Vec<_> =
            gaps.map(|(count, noun, rest)| format!("{}, {rest}.", counted(count, noun))).collect();
        if is_still_written {
            left_out.push("The later calls of processes that outlived the command.".into());
        }
        let reason = (calls(total) == 0).then(|| why_no_calls(findings, program));
        if let Some(Program { path, obstacle: Some(obstacle), .. }) = program
            && reason.is_none()
        {
            left_out.push(format!("{} {obstacle}.", path.display()));
        }
        let has_every_pattern = unlisted_calls == 0;
        Self { total, patterns, has_every_pattern, differences, programs, reason, left_out }
    }

    pub fn verdict(&self) -> Verdict {
        match (&self.reason, self.total.changed.get()) {
            (Some(_), _) => Verdict::NoCalls,
            (None, 0) => Verdict::Same,
            (None, _) => Verdict::Different,
        }
    }

    /// The patterns on which rposix took longer, the greatest loss first.
    pub fn slower(&self) -> Vec<(&'f Pattern, &'f Tally)> {
        let loss = |Tally { nanoseconds, .. }: &Tally| {
            nanoseconds.rposix.get().saturating_sub(nanoseconds.libc.get())
        };
        let mut slower = self.patterns.clone();
        slower.retain(|(_, tally)| loss(tally) > 0);
        slower.sort_by_key(|(_, tally)| Reverse(loss(tally)));
        slower
    }
}

fn why_no_calls(findings: &Findings, program: Option<&Program>) -> String {
    let name = program.map_or("the command".into(), |program| program.path.display().to_string());
    let reason = if let Some(obstacle) = program.and_then(|program| program.obstacle) {
        obstacle
    } else if findings.programs_started.get() == 0 {
        "did not load the library that compares: it may be static or setuid, or lack access to /proc"
    } else if findings.programs_skipped.get() > 0 {
        "gets its regex functions from another library than glibc, or starts a program that does"
    } else if program.and_then(|program| program::imports_regex(&program.path)) == Some(true) {
        "can call libc's regex functions, but did not in this run. Any program that it started \
         needed none either, has an engine of its own, or is static or setuid"
    } else {
        "does not use libc's regex functions: it has an engine of its own, or needs none. The same \
         goes for any program that it started, unless that was static or setuid"
    };
    format!("{name} {reason}.")
}

pub fn calls(tally: &Tally) -> u64 {
    tally.compilations.get() + tally.searches.get()
}

/// "1 call", "1,234 calls"
pub fn counted(count: u64, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", with_commas(count))
}

pub fn with_commas(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", with_commas(number / 1000), number % 1000),
    }
}

fn names_of(bits: u64, names: &[(u64, &str)]) -> Vec<String> {
    names.iter().filter(|(bit, _)| bits & bit != 0).map(|&(_, name)| name.into()).collect()
}

/// "extended" or "basic", and then the flags as a C program would name them.
pub fn flags(pattern: &Pattern) -> Vec<String> {
    let notation = if pattern.syntax & RE_NO_BK_PARENS != 0 { "extended" } else { "basic" };
    let mut flags = vec![notation.into()];
    if pattern.cflags & Pattern::GNU != 0 {
        flags.extend(names_of(pattern.syntax, &[(RE_ICASE, "RE_ICASE"), (RE_NO_SUB, "RE_NO_SUB")]));
        flags.extend(names_of(pattern.cflags, &[(Pattern::TRANSLATED, "translate")]));
        flags.push(format!("syntax {:#x}", pattern.syntax));
    } else {
        let known = [(1, "REG_EXTENDED"), (2, "REG_ICASE"), (4, "REG_NEWLINE"), (8, "REG_NOSUB")];
        flags.extend(names_of(pattern.cflags, &known));
        flags.extend((pattern.cflags > 0xf).then(|| format!("{:#x}", pattern.cflags & !0xf)));
    }
    flags
}

pub fn search_options(search: &Search) -> Vec<String> {
    let names = [
        (Search::NOT_BOL, "REG_NOTBOL"),
        (Search::NOT_EOL, "REG_NOTEOL"),
        (Search::NEWLINE_ANCHOR, "newline_anchor"),
    ];
    names_of(search.options, &names)
}

/// One name, unless the two categories that matter have different ones.
pub fn locale(pattern: &Pattern) -> Vec<u8> {
    match (pattern.ctype.bytes(), pattern.collate.bytes()) {
        (ctype, collate) if ctype == collate => ctype.into(),
        (ctype, collate) => [b"LC_CTYPE=", ctype, b" LC_COLLATE=", collate].concat(),
    }
}

/// Whether the engines disagreed about compiling the pattern, and not about a search.
pub fn is_refusal(difference: &Difference) -> bool {
    difference.refusals.libc.bytes() != difference.refusals.rposix.bytes()
}
