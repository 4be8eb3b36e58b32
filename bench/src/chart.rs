//! Draws each engine's speed relative to glibc's, mode by mode, as an SVG bar chart.

use crate::engine::Contestant;
use crate::measure::Row;
use crate::report::{figure, mean_and_worst, processor};
use crate::workload::Mode;

const WIDTH: usize = 720;
const BARS_LEFT: f64 = 110.0;
const LONGEST_BAR: f64 = 450.0;
const BAR_PITCH: usize = 18;

/// How many times as fast as glibc an engine is in one mode.
struct Speed {
    contestant: Contestant,
    mean: f64,
    worst: f64,
}

pub fn draw(rows: &[Row<'_>]) -> String {
    let title = "Speed relative to glibc: geometric mean of the workloads that all engines run";
    let mut body =
        format!(r#"<text x="16" y="26" font-size="15" font-weight="bold">{title}</text>"#);
    body += &format!("\n<text x=\"16\" y=\"44\">{}</text>", processor().replace('&', "&amp;"));
    let mut y = 50;
    for mode in Mode::ALL {
        let speeds = speeds(rows.iter().filter(|row| row.workload.mode == mode).collect());
        let Some(fastest) = speeds.iter().map(|speed| speed.mean).reduce(f64::max) else {
            continue;
        };
        y += 24;
        let (name, description) = (mode.name(), mode.description());
        body += &format!(
            "\n<text x=\"16\" y=\"{y}\" font-weight=\"bold\">{name}: {description}</text>"
        );
        for speed in &speeds {
            y += BAR_PITCH;
            body += &bar(y, speed, LONGEST_BAR * speed.mean / fastest);
        }
    }
    let height = y + 20;
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="sans-serif" font-size="12" fill="#1f2328">
<title>{title}</title>
<rect width="100%" height="100%" fill="#fff"/>
{body}
</svg>
"##
    )
}

/// Leaves out the rows that an engine cannot run, so that all bars stand for the same work.
fn speeds(mut rows: Vec<&Row<'_>>) -> Vec<Speed> {
    let mut present = Contestant::COLUMNS.to_vec();
    present.retain(|&who| rows.iter().any(|row| row.time(who).is_some()));
    rows.retain(|row| present.iter().all(|&who| row.time(who).is_some()));
    let speed = |contestant| {
        let lead = |row: &&Row<'_>| Some(row.time(Contestant::Glibc)? / row.time(contestant)?);
        let (mean, worst) = mean_and_worst(rows.iter().filter_map(lead))?;
        Some(Speed { contestant, mean, worst })
    };
    present.into_iter().filter_map(speed).collect()
}

fn bar(baseline: usize, &Speed { contestant, mean, worst }: &Speed, width: f64) -> String {
    let colour = if contestant == Contestant::Rposix { "#0969da" } else { "#afb8c1" };
    let mut label = format!("{}×", figure(Some(mean)));
    if contestant != Contestant::Glibc {
        label += &format!(" (worst row {}×)", figure(Some(worst)));
    }
    let (name, top) = (contestant.name(), baseline - 11);
    let (name_x, label_x) = (BARS_LEFT - 8.0, BARS_LEFT + width + 6.0);
    format!(
        r#"
<text x="{name_x}" y="{baseline}" text-anchor="end">{name}</text>
<rect x="{BARS_LEFT}" y="{top}" width="{width:.1}" height="14" fill="{colour}"/>
<text x="{label_x:.1}" y="{baseline}">{label}</text>"#
    )
}
