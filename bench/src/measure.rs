//! Runs one workload on every contestant: first for the answers, then for the time.

use crate::engine::{Contestant, Engine, Engines, Matcher, Request, Span};
use crate::workload::{Interface, Mode, Workload};
use anyhow::{Context, Result, ensure};
use std::ffi::{CStr, CString};
use std::hint::black_box;

const TEXT_BYTES: usize = 400_000;
const LINES_FOR_ONCE: usize = 200;
const ROUNDS: usize = 7;
const SECONDS_PER_SAMPLE: f64 = 0.005;
/// A contestant that has used this much time sits out the remaining rounds.
const SECONDS_PER_CONTESTANT: f64 = 0.25;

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

/// A contestant, ready to run.
struct Entry<'a> {
    contestant: Contestant,
    engine: &'a dyn Engine,
    pattern: CString,
    /// Everything but the pattern.
    request: Request<'static>,
    matcher: Box<dyn Matcher>,
}

impl Entry<'_> {
    /// Does the workload once, and reports each match with the number of its subject.
    fn pass(&mut self, subjects: &[CString], mut report: impl FnMut(usize, &[Span])) -> Result<()> {
        let mode = self.request.mode;
        let wanted = match mode {
            Mode::Test => 0,
            Mode::Scan | Mode::Walk => 1,
            Mode::Groups | Mode::Once => 1 + self.matcher.group_count(),
        };
        let spans = &mut vec![[0; 2]; wanted];
        for (number, subject) in subjects.iter().enumerate() {
            if mode == Mode::Once {
                self.matcher =
                    self.engine.compile(&Request { pattern: &self.pattern, ..self.request })?;
            }
            let mut start = 0;
            while self.matcher.search(subject, start, spans) {
                report(number, spans);
                if !mode.is_whole_text() {
                    break;
                }
                ensure!(spans[0][1] > start as isize, "the search does not advance");
                start = spans[0][1] as usize;
            }
        }
        Ok(())
    }

    fn answers(&mut self, subjects: &[CString]) -> Result<Vec<(usize, Vec<Span>)>> {
        let mut all = Vec::new();
        self.pass(subjects, |number, spans| all.push((number, spans.to_vec())))?;
        Ok(all)
    }

    /// The seconds that one pass takes, and the seconds spent on finding out.
    fn sample(&mut self, subjects: &[CString]) -> Result<(f64, f64)> {
        let (began, mut passes) = (cpu_seconds(), 0.0);
        loop {
            self.pass(subjects, |_, spans| _ = black_box(spans))?;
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
    pub fn time(&self, contestant: Contestant) -> Option<f64> {
        self.times.iter().find(|(who, _)| *who == contestant).map(|&(_, time)| time)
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
            Mode::Test | Mode::Groups => text.lines().map(CString::new).collect(),
            Mode::Once => text.lines().take(LINES_FOR_ONCE).map(CString::new).collect(),
        };
        let (subjects, mut entries) = (subjects?, enter(workload, engines, !text.is_ascii())?);
        let (ours, others) = entries.split_first_mut().context("no contestants")?;
        let expected = ours.answers(&subjects)?;
        for other in others {
            let (name, found) = (other.contestant.name(), other.answers(&subjects)?);
            let same = expected.iter().zip(&found).take_while(|(a, b)| a == b).count();
            let (ours, theirs) = (expected.get(same), found.get(same));
            ensure!(ours == theirs, "(line, spans) is {ours:?} in rposix and {theirs:?} in {name}");
        }
        Ok(Self { workload, subjects, entries, matches: expected.len() })
    }

    /// Takes each contestant's best sample. They take turns, so that all meet the same noise.
    pub fn time(mut self) -> Result<Row<'a>> {
        let units = match self.workload.mode.is_whole_text() {
            true => self.subjects[0].count_bytes() as f64 / 1000.0,
            false => self.subjects.len() as f64,
        };
        let mut times: Vec<_> =
            self.entries.iter().map(|entry| (entry.contestant, f64::MAX)).collect();
        let mut used = vec![0.0; times.len()];
        for _ in 0..ROUNDS {
            for ((entry, (_, best)), used) in self.entries.iter_mut().zip(&mut times).zip(&mut used)
            {
                if *used < SECONDS_PER_CONTESTANT {
                    let (seconds, spent) = entry.sample(&self.subjects)?;
                    *best = best.min(seconds * 1e9 / units);
                    *used += spent;
                }
            }
        }
        Ok(Row { workload: self.workload, matches: self.matches, times })
    }
}

/// Compiles the workload's pattern for everyone who can run it, rposix first.
fn enter<'a>(workload: &Workload, engines: &'a Engines, unicode: bool) -> Result<Vec<Entry<'a>>> {
    let mut entries = Vec::new();
    let mut add = |contestant: Contestant, engine: &'a dyn Engine, pattern: &str, interface| {
        let &Workload { mode, ignore_case, .. } = workload;
        let request = Request { pattern: c"", mode, interface, ignore_case, unicode };
        let pattern = CString::new(pattern)?;
        let matcher =
            engine.compile(&Request { pattern: &pattern, ..request }).context(contestant.name())?;
        entries.push(Entry { contestant, engine, pattern, request, matcher });
        anyhow::Ok(())
    };
    add(Contestant::Rposix, &engines.rposix, &workload.pattern, workload.interface)?;
    if workload.interface != Interface::Perl {
        add(Contestant::Glibc, &engines.glibc, &workload.pattern, workload.interface)?;
    } else if let Some(twin) = workload.extended_twin {
        add(Contestant::RposixExtended, &engines.rposix, twin, Interface::Extended)?;
        add(Contestant::Glibc, &engines.glibc, twin, Interface::Extended)?;
    }
    for (peer, engine) in &engines.peers {
        if *peer == Contestant::Pcre2 || !workload.has_back_reference() {
            add(
                *peer,
                &**engine,
                workload.for_peers.unwrap_or(&workload.pattern),
                Interface::Perl,
            )?;
        }
    }
    Ok(entries)
}
