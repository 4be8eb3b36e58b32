//! Runs one workload on every contestant: first for the answers, then for the time.

use crate::engine::{Contestant, Engine, Engines, Matcher, Request, Span};
use crate::workload::{Interface, Mode, Workload};
use anyhow::{Context, Result, ensure};
use std::ffi::{CStr, CString};
use std::hint::black_box;

const TEXT_BYTES: usize = 400_000;
const LINES_FOR_ONCE: usize = 200;
const LINES_FOR_FEW: usize = 1000;
const ROUNDS: usize = 7;
const SECONDS_PER_SAMPLE: f64 = 0.005;
/// A contestant that has used this much time sits out the remaining rounds.
const SECONDS_PER_CONTESTANT: f64 = 0.25;
/// Another engine is checked and timed only on the lines that it can first answer in this time.
/// The text is alike throughout, so its time for a line stays comparable.
const SECONDS_FOR_ANSWERS: f64 = 0.25;
const LINES_BETWEEN_CLOCK_READINGS: usize = 100;

/// Sets the process's locale, and says whether the machine has it.
pub fn enter_locale(name: &CStr) -> bool {
    // SAFETY: `name` is a C string, and this program has one thread.
    !unsafe { libc::setlocale(libc::LC_ALL, name.as_ptr()) }.is_null()
}

/// This thread's processor time, which other programs disturb less than they do the clock.
fn cpu_seconds() -> f64 {
    let mut now = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `now` is a valid place for the result.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut now) };
    now.tv_sec as f64 + now.tv_nsec as f64 / 1e9
}

/// A match, as the contestants must agree on it.
#[derive(Debug, PartialEq)]
struct Answer {
    subject: usize,
    pattern: usize,
    spans: Vec<Span>,
}

/// A contestant, ready to run.
struct Entry<'a> {
    contestant: Contestant,
    engine: &'a dyn Engine,
    patterns: Vec<CString>,
    /// Everything but the pattern.
    request: Request<'static>,
    /// One for each pattern.
    matchers: Vec<Box<dyn Matcher>>,
    /// How many of the subjects it has answered, and will be timed on.
    subject_count: usize,
}

impl Entry<'_> {
    fn compile(&mut self) -> Result<()> {
        self.matchers.clear();
        for pattern in &self.patterns {
            self.matchers.push(self.engine.compile(&Request { pattern, ..self.request })?);
        }
        Ok(())
    }

    /// Does the workload once, and reports each match with the numbers of its subject and pattern.
    fn pass(
        &mut self,
        subjects: &[CString],
        mut report: impl FnMut(usize, usize, &[Span]),
    ) -> Result<()> {
        let mode = self.request.mode;
        let wanted = match mode {
            Mode::Test | Mode::List => 0,
            Mode::Scan | Mode::Walk => 1,
            Mode::Groups | Mode::Each | Mode::Few | Mode::Once => {
                1 + self.matchers[0].group_count()
            }
        };
        let spans = &mut vec![[0; 2]; wanted];
        if mode == Mode::List {
            for (number, subject) in subjects.iter().enumerate() {
                let mut matchers = self.matchers.iter_mut();
                if let Some(pattern) = matchers.position(|one| one.search(subject, 0, spans)) {
                    report(number, pattern, spans);
                }
            }
            return Ok(());
        }
        let batch_len = mode.lines_per_compile().unwrap_or(subjects.len());
        for (batch_number, batch) in subjects.chunks(batch_len).enumerate() {
            if mode.lines_per_compile().is_some() {
                self.compile()?;
            }
            let matcher = &mut *self.matchers[0];
            for (number, subject) in (batch_number * batch_len..).zip(batch) {
                let mut start = 0;
                while matcher.search(subject, start, spans) {
                    report(number, 0, spans);
                    if !mode.finds_all_matches() {
                        break;
                    }
                    ensure!(spans[0][1] > start as isize, "the search does not advance");
                    start = spans[0][1] as usize;
                }
            }
        }
        Ok(())
    }

    /// Answers for as many subjects as `seconds` allow, and keeps `compared` spans of each match.
    fn answers(
        &mut self,
        subjects: &[CString],
        compared: usize,
        seconds: f64,
    ) -> Result<Vec<Answer>> {
        let (began, mut all) = (cpu_seconds(), Vec::new());
        for chunk in subjects.chunks(LINES_BETWEEN_CLOCK_READINGS) {
            let first = self.subject_count;
            self.pass(chunk, |number, pattern, spans| {
                let spans = spans.iter().take(compared).copied().collect();
                all.push(Answer { subject: first + number, pattern, spans });
            })?;
            self.subject_count += chunk.len();
            if cpu_seconds() - began > seconds {
                break;
            }
        }
        Ok(all)
    }

    /// The seconds that one pass takes, and the seconds spent on finding out.
    fn sample(&mut self, subjects: &[CString]) -> Result<(f64, f64)> {
        let (began, mut passes) = (cpu_seconds(), 0.0);
        loop {
            self.pass(&subjects[..self.subject_count], |_, _, spans| _ = black_box(spans))?;
            passes += 1.0;
            let spent = cpu_seconds() - began;
            if spent >= SECONDS_PER_SAMPLE {
                return Ok((spent / passes, spent));
            }
        }
    }
}

/// A workload on which all contestants agree.
pub struct Contest<'a> {
    workload: &'a Workload,
    subjects: Vec<CString>,
    entries: Vec<Entry<'a>>,
    matches: usize,
}

/// The result of a contest.
pub struct Row<'a> {
    pub workload: &'a Workload,
    pub matches: usize,
    /// Nanoseconds for a line, or for a kilobyte where the text is searched whole.
    times: Vec<(Contestant, f64)>,
}

impl Row<'_> {
    /// The better time, if the contestant ran in two ways.
    pub fn time(&self, contestant: Contestant) -> Option<f64> {
        let own = self.times.iter().filter(|(who, _)| *who == contestant);
        own.map(|&(_, time)| time).reduce(f64::min)
    }

    pub fn best_peer_time(&self) -> Option<f64> {
        Contestant::PEERS.into_iter().filter_map(|peer| self.time(peer)).reduce(f64::min)
    }

    /// How many times faster rposix is than something that takes `time`.
    pub fn lead_over(&self, time: Option<f64>) -> Option<f64> {
        Some(time? / self.time(Contestant::Rposix)?)
    }
}

impl<'a> Contest<'a> {
    pub fn check(workload: &'a Workload, engines: &'a Engines) -> Result<Self> {
        let text = workload.text.generate(TEXT_BYTES);
        let subjects: Result<Vec<_>, _> = match workload.mode {
            Mode::Scan | Mode::Walk => CString::new(&*text).map(|whole| vec![whole]),
            Mode::Test | Mode::Groups | Mode::Each | Mode::List => {
                text.lines().map(CString::new).collect()
            }
            Mode::Few => text.lines().take(LINES_FOR_FEW).map(CString::new).collect(),
            Mode::Once => text.lines().take(LINES_FOR_ONCE).map(CString::new).collect(),
        };
        let (subjects, mut entries) = (subjects?, enter(workload, engines, !text.is_ascii())?);
        let (ours, others) = entries.split_first_mut().context("no contestants")?;
        let compared = if workload.groups_differ { 1 } else { usize::MAX };
        let expected = ours.answers(&subjects, compared, f64::INFINITY)?;
        for other in others {
            let found = other.answers(&subjects, compared, SECONDS_FOR_ANSWERS)?;
            let same = expected.iter().zip(&found).take_while(|(a, b)| a == b).count();
            let ours = expected.get(same).filter(|answer| answer.subject < other.subject_count);
            let (name, theirs) = (other.contestant.name(), found.get(same));
            ensure!(ours == theirs, "rposix gives {ours:?}, and {name} gives {theirs:?}");
        }
        Ok(Self { workload, subjects, entries, matches: expected.len() })
    }

    /// Takes each contestant's best sample. They take turns, so that all meet the same noise.
    pub fn time(mut self) -> Result<Row<'a>> {
        let units_per_subject = match self.workload.mode.is_whole_text() {
            true => self.subjects[0].count_bytes() as f64 / 1000.0,
            false => 1.0,
        };
        let mut times: Vec<_> =
            self.entries.iter().map(|entry| (entry.contestant, f64::MAX)).collect();
        let mut used = vec![0.0; times.len()];
        for _ in 0..ROUNDS {
            for ((entry, (_, best)), used) in self.entries.iter_mut().zip(&mut times).zip(&mut used)
            {
                if *used < SECONDS_PER_CONTESTANT {
                    let (seconds, spent) = entry.sample(&self.subjects)?;
                    let units = entry.subject_count as f64 * units_per_subject;
                    *best = best.min(seconds * 1e9 / units);
                    *used += spent;
                }
            }
        }
        Ok(Row { workload: self.workload, matches: self.matches, times })
    }
}

/// Compiles the workload's patterns for everyone who can run them, rposix first.
fn enter<'a>(workload: &Workload, engines: &'a Engines, unicode: bool) -> Result<Vec<Entry<'a>>> {
    let &Workload { mode, ignore_case, interface, twin, for_peers, .. } = workload;
    let has_back_reference = workload.has_back_reference();
    let mut entries = Vec::new();
    // `spelling` replaces the workload's own pattern.
    let mut add =
        |contestant: Contestant, engine: &'a dyn Engine, interface, spelling: Option<&str>| {
            let request =
                Request { pattern: c"", mode, interface, ignore_case, unicode, has_back_reference };
            if engine.can_run(&request) {
                let patterns =
                    workload.patterns.iter().map(|own| CString::new(spelling.unwrap_or(own)));
                let patterns = patterns.collect::<Result<_, _>>()?;
                let mut entry = Entry {
                    contestant,
                    engine,
                    patterns,
                    request,
                    matchers: Vec::new(),
                    subject_count: 0,
                };
                entry.compile().context(contestant.name())?;
                entries.push(entry);
            }
            anyhow::Ok(())
        };
    add(Contestant::Rposix, &engines.rposix, interface, None)?;
    if interface.is_in_glibc() {
        add(Contestant::Glibc, &engines.glibc, interface, None)?;
    }
    if let Some((interface, pattern)) = twin {
        add(Contestant::Twin, &engines.rposix, interface, Some(pattern))?;
        if interface.is_in_glibc() {
            add(Contestant::Glibc, &engines.glibc, interface, Some(pattern))?;
        }
    }
    for (peer, engine) in &engines.peers {
        add(*peer, &**engine, Interface::Perl, for_peers)?;
    }
    Ok(entries)
}
