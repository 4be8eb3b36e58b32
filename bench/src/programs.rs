//! Times real programs with and without the preload, and compares what they print.

use crate::measure::enter_locale;
use crate::report::{figure, table_head, table_line};
use crate::text::Text;
use anyhow::{Context, Result, ensure};
use std::ffi::CStr;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const LOCALE: &CStr = c"en_US.UTF-8";
const LARGE: usize = 4_000_000;
const MIN_ROUNDS: usize = 5;
const MIN_TIME: Duration = Duration::from_secs(2);

const BASH_LOOP: &str = r#"
pattern='^([A-Z][a-z]{2}) +([0-9]+) ([0-9:]+) ([[:alnum:]-]+) ([[:alpha:]/]+)\[([0-9]+)\]: (.*)$'
mapfile -t lines < short.log
for line in "${lines[@]}"; do
    [[ $line =~ $pattern ]] && ((sum += BASH_REMATCH[6]))
done
echo "$sum"
"#;

struct Job {
    name: &'static str,
    /// Run in a folder that holds the files of [`write_texts`].
    command: &'static [&'static str],
    uses_regex: bool,
}

const fn job(name: &'static str, command: &'static [&'static str]) -> Job {
    Job { name, command, uses_regex: true }
}

#[rustfmt::skip]
const JOBS: &[Job] = &[
    job("sed -E, reorder fields", &["sed", "-E", r"s/^([A-Z][a-z]+) +([0-9]+) ([0-9:]+) ([^ ]+) (.*)$/\4 \2 \1 \3 \5/", "system.log"]),
    job("sed -E, s///g", &["sed", "-E", r"s/([0-9]+)\.([0-9]+)\.[0-9]+\.[0-9]+/\1.\2.x.x/g", "system.log"]),
    job("git grep -E", &["git", "grep", "--no-index", "--threads=1", "-nE", "[[:upper:]][[:lower:]]+ [[:alpha:]]+ [0-9]+", "prose.txt"]),
    job("bash, loop over =~", &["bash", "-c", BASH_LOOP]),
    job("busybox awk", &["busybox", "awk", "/[[:alpha:]]+@[[:alnum:].]+>.*(deferred|bounced)/ { n++ } END { print n }", "system.log"]),
    job("file, on 200 texts", &["file", "--files-from", "list"]),
    Job { name: "/bin/true", command: &["/bin/true"], uses_regex: false },
];

fn write_texts(folder: &Path, large: usize) -> Result<()> {
    fs::write(folder.join("system.log"), Text::Syslog.generate(large))?;
    fs::write(folder.join("short.log"), Text::Syslog.generate(large / 4))?;
    fs::write(folder.join("prose.txt"), Text::English.generate(large))?;
    let mut list = String::new();
    for kind in [Text::English, Text::Source, Text::Html, Text::Csv, Text::Russian] {
        let text = kind.generate(large / 5);
        let lines: Vec<_> = text.split_inclusive('\n').collect();
        for (number, part) in lines.chunks(lines.len() / 40).take(40).enumerate() {
            let name = format!("{kind:?}-{number}");
            fs::write(folder.join(&name), part.concat())?;
            list += &(name + "\n");
        }
    }
    Ok(fs::write(folder.join("list"), list)?)
}

impl Job {
    fn command(&self, folder: &Path, preload: Option<&Path>) -> Result<Command> {
        let mut command = Command::new(self.command[0]);
        command.args(&self.command[1..]).current_dir(folder).stdin(Stdio::null());
        // Cargo's library path would slow down the start of both runs alike, and flatter us.
        command
            .env("LC_ALL", LOCALE.to_str()?)
            .env_remove("LD_LIBRARY_PATH")
            .env_remove("LD_PRELOAD");
        command.envs(preload.map(|library| ("LD_PRELOAD", library)));
        Ok(command)
    }

    /// Compares the outputs. Returns why the job cannot be timed on this machine, if it cannot.
    fn check(&self, folder: &Path, library: &Path) -> Result<Option<String>> {
        let plain = match self.command(folder, None)?.output() {
            Ok(output) => output,
            Err(error) => return Ok(Some(format!("{}: {error}", self.command[0]))),
        };
        ensure!(plain.status.success(), "it fails on glibc: {}", plain.stderr.escape_ascii());
        let preloaded = self.command(folder, Some(library))?.output()?;
        ensure!(preloaded == plain, "the preload changes its output or its exit status");
        let trace =
            self.command(folder, Some(library))?.env("LD_DEBUG", "bindings").output()?.stderr;
        let target = format!(" to {} ", library.display());
        let bound = String::from_utf8_lossy(&trace).lines().any(|line| {
            line.contains(&target) && (line.contains("`regexec'") || line.contains("`re_search'"))
        });
        Ok((self.uses_regex && !bound).then(|| "this build does not call libc's regex".into()))
    }

    /// The median milliseconds without and with the preload. The two take turns.
    fn time(&self, folder: &Path, library: &Path) -> Result<[f64; 2]> {
        let (began, mut samples) = (Instant::now(), [Vec::new(), Vec::new()]);
        while samples[0].len() < MIN_ROUNDS || began.elapsed() < MIN_TIME {
            for (samples, preload) in samples.iter_mut().zip([None, Some(library)]) {
                let mut command = self.command(folder, preload)?;
                let start = Instant::now();
                ensure!(command.stdout(Stdio::null()).status()?.success(), "a timed run failed");
                samples.push(start.elapsed());
            }
        }
        Ok(samples.map(|mut samples| {
            samples.sort();
            samples[samples.len() / 2].as_secs_f64() * 1e3
        }))
    }
}

pub fn run(library: &Path, filter: &str, check_only: bool) -> Result<()> {
    let jobs: Vec<_> = JOBS.iter().filter(|job| job.name.contains(filter)).collect();
    ensure!(!jobs.is_empty(), "no command's name holds {filter:?}");
    if !enter_locale(LOCALE) {
        return crate::skip("all programs", &format!("no locale {LOCALE:?}"));
    }
    let folder = tempfile::tempdir()?;
    write_texts(folder.path(), if check_only { LARGE / 20 } else { LARGE })?;
    if !check_only {
        let title = format!("Whole programs in {}. Median milliseconds.", LOCALE.to_str()?);
        table_head(&title, "Command", &["glibc", "rposix", "speed-up"]);
    }
    for job in jobs {
        match job.check(folder.path(), library).context(job.name)? {
            Some(why) => crate::skip(job.name, &why)?,
            None if check_only => println!("agreed: {}", job.name),
            None => {
                let [plain, preloaded] = job.time(folder.path(), library).context(job.name)?;
                table_line(job.name, [plain, preloaded, plain / preloaded].map(Some).map(figure));
            }
        }
    }
    Ok(())
}
