//! The project's benchmark. It reaches rposix only through the built shared library.

mod chart;
mod engine;
mod measure;
mod programs;
mod report;
mod text;
mod workload;

use anyhow::{Result, ensure};
use clap::Parser;
use std::path::PathBuf;

/// Times rposix beside glibc, PCRE2, Rust regex, RE2 and Hyperscan, and compares their answers.
#[derive(Parser)]
struct Arguments {
    /// The path of librposix.so
    library: PathBuf,
    /// Run only the rows whose "mode/interface/name" holds this text
    #[arg(default_value = "")]
    filter: String,
    /// Time whole programs with and without the preload instead
    #[arg(long)]
    programs: bool,
    /// Compare the answers and time nothing
    #[arg(long)]
    check: bool,
    /// Print each row's name and patterns, and run nothing
    #[arg(long, conflicts_with_all = ["programs", "check", "chart"])]
    rows: bool,
    /// Also write a chart
    #[arg(long, value_name = "FILE.svg", conflicts_with_all = ["programs", "check"])]
    chart: Option<PathBuf>,
}

fn main() -> Result<()> {
    // SAFETY: there is no other thread. Without this, `println!` panics on a closed pipe.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
    let Arguments { library, filter, programs, check, rows: only_names, chart } =
        Arguments::parse();
    ensure!(library.is_file(), "{} is missing: run make first", library.display());
    let library = library.canonicalize()?;
    if !check && !only_names {
        println!("Processor: {}", report::processor());
    }
    if programs {
        return programs::run(&library, &filter, check);
    }

    let mut workloads = workload::all();
    workloads.retain(|workload| workload.id().contains(&filter));
    ensure!(!workloads.is_empty(), "no row's mode/interface/name holds {filter:?}");
    if only_names {
        for workload in &workloads {
            println!("{}\t{}", workload.id(), workload.patterns.join("\t"));
        }
        return Ok(());
    }
    let engines = engine::Engines::load(&library)?;
    let (mut rows, mut failures) = (Vec::new(), 0);
    for same_mode in workloads.chunk_by(|a, b| a.mode == b.mode) {
        if !check {
            report::heading(same_mode[0].mode);
        }
        for workload in same_mode {
            if !measure::enter_locale(workload.locale) {
                skip(&workload.id(), &format!("no locale {:?}", workload.locale))?;
                continue;
            }
            match measure::Contest::check(workload, &engines) {
                Ok(_) if check => println!("agreed: {}", workload.id()),
                Ok(contest) => {
                    let row = contest.time()?;
                    report::row(&row);
                    rows.push(row);
                }
                Err(error) => {
                    println!("WRONG: {}: {error:#}", workload.id());
                    failures += 1;
                }
            }
        }
    }
    if !rows.is_empty() {
        report::summary(&rows);
    }
    ensure!(failures == 0, "the answers differ in {failures} rows");
    if let Some(path) = chart {
        std::fs::write(path, chart::draw(&rows))?;
    }
    Ok(())
}

/// Reports something that this machine lacks. CI must lack nothing.
fn skip(what: &str, why: &str) -> Result<()> {
    println!("skipped: {what}: {why}");
    ensure!(std::env::var_os("CI").is_none_or(|ci| ci != "true"), "CI=true allows no skipping");
    Ok(())
}
