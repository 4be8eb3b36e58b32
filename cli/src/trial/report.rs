//! Lays out answers and errors. Colours are always written; the output stream may strip them.

use super::Answer;
use super::escape::Shown;
use anstyle::{AnsiColor, Style};
use rposix::Regex;
use std::ops::Range;

/// The rposix column is padded to its widest cell, but no further than this.
const MAX_COLUMN: usize = 60;

fn style(group: usize) -> Style {
    use AnsiColor::{Blue, Cyan, Green, Magenta, Red, Yellow};
    let colour =
        if group == 0 { Red } else { [Green, Yellow, Blue, Magenta, Cyan][(group - 1) % 5] };
    colour.on_default().bold()
}

fn paint(shown: &mut Shown, text: &[u8], group: Option<usize>) {
    let style = group.map_or(Style::new(), style);
    shown.bytes.extend(format!("{style}").bytes());
    shown.text(text);
    shown.bytes.extend(format!("{style:#}").bytes());
}

/// The message for a bad pattern, and the pattern with a caret under the fault.
pub fn refusal(pattern: &[u8], error: &rposix::Error) -> String {
    let Some(offset) = error.offset() else { return error.to_string() };
    let (mut before, mut whole) = (Shown::default(), Shown::default());
    before.pattern(&pattern[..offset.min(pattern.len())]);
    whole.pattern(pattern);
    let (whole, indent) = (String::from_utf8_lossy(&whole.bytes), " ".repeat(before.width));
    format!("{error}\n  {whole}\n  {indent}^")
}

/// The text, then a line for the match and each group.
pub fn answers(regex: &Regex, text: &[u8], ours: &Answer, theirs: Option<&Answer>) -> Vec<u8> {
    let mut report =
        highlight(text, if let Answer::Match(spans) = ours { spans } else { &[] }).bytes;
    report.push(b'\n');
    let left = cells(regex, text, ours);
    let Some(theirs) = theirs else {
        for cell in left {
            report.extend([b"  ", &cell.bytes[..], b"\n"].concat());
        }
        return report;
    };

    let right = cells(regex, text, theirs);
    let column =
        left.iter().map(|cell| cell.width).fold("rposix".len(), usize::max).min(MAX_COLUMN);
    let verdict = if ours == theirs { "agrees" } else { "differs" };
    report.extend(format!("  {:column$}    libc {verdict}\n", "rposix").bytes());
    let blank = Shown::default();
    for row in 0..left.len().max(right.len()) {
        let [left, right] = [&left, &right].map(|cells| cells.get(row).unwrap_or(&blank));
        report.extend([b"  ", &left.bytes[..]].concat());
        if right.width > 0 {
            let gap = " ".repeat(column.saturating_sub(left.width));
            let mark = if left.bytes == right.bytes { "    " } else { " != " };
            report.extend([gap.as_bytes(), mark.as_bytes(), &right.bytes].concat());
        }
        report.push(b'\n');
    }
    report
}

/// The text, each part in the colour of the innermost group that holds it.
fn highlight(text: &[u8], spans: &[Option<Range<usize>>]) -> Shown {
    let edges = spans.iter().flatten().flat_map(|span| [span.start, span.end]);
    let mut edges: Vec<_> = edges.chain([0, text.len()]).collect();
    edges.sort_unstable();
    edges.dedup();
    let mut shown = Shown::default();
    for part in edges.windows(2) {
        let group = spans
            .iter()
            .rposition(|span| span.as_ref().is_some_and(|span| span.contains(&part[0])));
        paint(&mut shown, &text[part[0]..part[1]], group);
    }
    shown
}

fn cells(regex: &Regex, text: &[u8], answer: &Answer) -> Vec<Shown> {
    let cell = |words: &str| {
        let mut cell = Shown::default();
        cell.plain(words);
        cell
    };
    let group = |(number, span): (usize, &Option<Range<usize>>)| {
        let name = regex.group_name(number).map_or(String::new(), |name| format!(" <{name}>"));
        let Some(span) = span else { return cell(&format!("{number}{name}: unset")) };
        let mut cell = cell(&format!("{number}{name}: {}-{} \"", span.start, span.end));
        // glibc can report a group that ends before it starts.
        paint(&mut cell, text.get(span.clone()).unwrap_or_default(), Some(number));
        cell.plain("\"");
        cell
    };
    match answer {
        Answer::Match(spans) => spans.iter().enumerate().map(group).collect(),
        Answer::NoMatch => vec![cell("no match")],
        Answer::Failed(message) => vec![cell(&format!("failed: {message}"))],
    }
}
