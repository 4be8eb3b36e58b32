//! Prints the results as Markdown tables.

use crate::engine::Contestant;
use crate::measure::Row;
use crate::workload::{Interface, Mode};

const LABEL_WIDTH: usize = 32;
const CELL_WIDTH: usize = 12;

/// The geometric mean of some ratios, and the least of them.
pub fn mean_and_worst(ratios: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let ratios: Vec<_> = ratios.collect();
    let worst = ratios.iter().copied().reduce(f64::min)?;
    let logarithms: f64 = ratios.iter().map(|ratio| ratio.ln()).sum();
    Some((f64::exp(logarithms / ratios.len() as f64), worst))
}

/// The processor's name, and on x86 the widest vectors that it has.
pub fn processor() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    let name = field("model name").unwrap_or(std::env::consts::ARCH);
    let has = |flag| field("flags").is_some_and(|flags| flags.split(' ').any(|one| one == flag));
    match (has("avx512bw"), has("avx2")) {
        (true, _) => format!("{name}, with AVX-512"),
        (false, true) => format!("{name}, with AVX2 but not AVX-512"),
        (false, false) => name.to_owned(),
    }
}

pub fn table_line(label: &str, cells: impl IntoIterator<Item = impl AsRef<str>>) {
    let cells: String =
        cells.into_iter().map(|cell| format!(" {:>CELL_WIDTH$} |", cell.as_ref())).collect();
    println!("| {label:LABEL_WIDTH$} |{cells}");
}

pub fn table_head(title: &str, label: &str, columns: &[&str]) {
    println!("\n{title}\n");
    table_line(label, columns);
    table_line(&"-".repeat(LABEL_WIDTH), columns.iter().map(|_| "-".repeat(CELL_WIDTH - 1) + ":"));
}

/// About three significant digits, or a dash for a contestant that did not run.
pub fn figure(value: Option<f64>) -> String {
    match value {
        None => "-".into(),
        Some(value @ ..10.0) => format!("{value:.2}"),
        Some(value @ ..100.0) => format!("{value:.1}"),
        Some(value) => format!("{value:.0}"),
    }
}

fn over_glibc(row: &Row<'_>) -> Option<f64> {
    row.lead_over(row.time(Contestant::Glibc))
}

fn over_best(row: &Row<'_>) -> Option<f64> {
    row.lead_over(row.best_peer_time())
}

pub fn heading(mode: Mode) {
    let unit = if mode.is_whole_text() { "kilobyte" } else { "line" };
    let title = format!("{}: {}. Nanoseconds for a {unit}.", mode.name(), mode.description());
    let names = Contestant::COLUMNS.map(Contestant::name);
    table_head(&title, "Workload", &[&["matches"][..], &names, &["x glibc", "x best"]].concat());
}

pub fn row(row: &Row<'_>) {
    let times = Contestant::COLUMNS.map(|contestant| row.time(contestant));
    let figures = times.into_iter().chain([over_glibc(row), over_best(row)]).map(figure);
    let label = format!("{}/{}", row.workload.interface.name(), row.workload.name);
    table_line(&label, [row.matches.to_string()].into_iter().chain(figures));
}

pub fn summary(rows: &[Row<'_>]) {
    twins(rows, Interface::Perl, Interface::Extended);
    twins(rows, Interface::Enhanced, Interface::Perl);

    let title = "How many times faster rposix is: the geometric mean, and in brackets the worst \
                 row. \"best\" is the fastest peer of each row.";
    let others = Contestant::COLUMNS[1..].iter().map(|other| other.name());
    let columns: Vec<_> = others.chain(["best", "worst row against best"]).collect();
    table_head(title, "Rows", &columns);
    for mode in Mode::ALL {
        means(&mode.name(), rows.iter().filter(|row| row.workload.mode == mode));
    }
    for interface in [Interface::Gnu, Interface::Enhanced, Interface::Perl] {
        means(&interface.name(), rows.iter().filter(|row| row.workload.interface == interface));
    }
    means("repeat-*", rows.iter().filter(|row| row.workload.name.starts_with("repeat-")));
    means("all", rows.iter());
}

/// Compares the rows in one notation with their twins in another.
fn twins(rows: &[Row<'_>], own: Interface, other: Interface) {
    let pairs: Vec<_> = rows
        .iter()
        .filter(|row| row.workload.interface == own)
        .filter_map(|row| Some((row, row.time(Contestant::Rposix)?, row.time(Contestant::Twin)?)))
        .collect();
    if pairs.is_empty() {
        return;
    }
    let title = "rposix on patterns that mean the same in two notations. Nanoseconds, as above.";
    table_head(title, "Workload", &[&own.name(), &other.name(), "x as long"]);
    for (row, time, twin) in pairs {
        table_line(&row.workload.id(), [time, twin, time / twin].map(Some).map(figure));
    }
}

fn means<'a>(label: &str, rows: impl Iterator<Item = &'a Row<'a>>) {
    let rows: Vec<_> = rows.collect();
    if rows.is_empty() {
        return;
    }
    let each = Contestant::COLUMNS[1..]
        .iter()
        .map(|&other| mean_and_worst(rows.iter().filter_map(|row| row.lead_over(row.time(other)))));
    let best = mean_and_worst(rows.iter().filter_map(|row| over_best(row)));
    let cells = each.chain([best]).map(|leads| match leads {
        Some((mean, worst)) => format!("{} ({})", figure(Some(mean)), figure(Some(worst))),
        None => figure(None),
    });
    let worst_row = rows
        .iter()
        .filter_map(|row| Some((over_best(row)?, row.workload.id())))
        .min_by(|a, b| a.0.total_cmp(&b.0));
    table_line(&format!("{label} ({})", rows.len()), cells.chain(worst_row.map(|(_, id)| id)));
}
