//! Prints the results as Markdown tables.

use crate::engine::Contestant;
use crate::measure::Row;
use crate::workload::{Interface, Mode};

pub fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) =
        values.fold((0.0, 0.0), |(sum, count), value| (sum + value.ln(), count + 1.0));
    (count > 0.0).then(|| f64::exp(sum / count))
}

pub fn table_line(label: &str, cells: impl IntoIterator<Item = impl AsRef<str>>) {
    let cells: String = cells.into_iter().map(|cell| format!(" {:>10} |", cell.as_ref())).collect();
    println!("| {label:28} |{cells}");
}

pub fn table_head(title: &str, label: &str, columns: &[&str]) {
    println!("\n{title}\n");
    table_line(label, columns);
    table_line(&"-".repeat(28), columns.iter().map(|_| "---------:"));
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
    let twins: Vec<_> =
        rows.iter().filter(|row| row.time(Contestant::RposixExtended).is_some()).collect();
    if !twins.is_empty() {
        let title =
            "rposix on patterns that mean the same in both notations. Nanoseconds, as above.";
        table_head(title, "Workload", &["Perl style", "extended", "ratio"]);
    }
    for row in twins {
        let [perl, extended] =
            [Contestant::Rposix, Contestant::RposixExtended].map(|who| row.time(who));
        let ratio = perl.zip(extended).map(|(perl, extended)| perl / extended);
        table_line(&row.workload.id(), [perl, extended, ratio].map(figure));
    }

    let title = "How many times faster rposix is: geometric means, then the worst row. \
                 \"best\" is the fastest peer of each row.";
    let others = Contestant::COLUMNS[1..].iter().map(|other| other.name());
    let columns: Vec<_> = others.chain(["best", "min glibc", "min best"]).collect();
    table_head(title, "Rows", &columns);
    for mode in Mode::ALL {
        means(&mode.name(), rows.iter().filter(|row| row.workload.mode == mode));
    }
    for interface in [Interface::Gnu, Interface::Perl] {
        means(&interface.name(), rows.iter().filter(|row| row.workload.interface == interface));
    }
    means("all", rows.iter());
}

fn means<'a>(label: &str, rows: impl Iterator<Item = &'a Row<'a>>) {
    let rows: Vec<_> = rows.collect();
    if rows.is_empty() {
        return;
    }
    let each = Contestant::COLUMNS[1..]
        .iter()
        .map(|&other| geometric_mean(rows.iter().filter_map(|row| row.lead_over(row.time(other)))));
    let best = geometric_mean(rows.iter().filter_map(|row| over_best(row)));
    let worst = [over_glibc, over_best]
        .map(|lead| rows.iter().filter_map(|row| lead(row)).reduce(f64::min));
    table_line(&format!("{label} ({})", rows.len()), each.chain([best]).chain(worst).map(figure));
}
