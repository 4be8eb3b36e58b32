//! The report for people. Every byte that came from the command is escaped on its way in.

use super::rule;
use super::summary::{self, Changed, Summary, Verdict, counted, with_commas};
use crate::escape::Shown;
use rposix_findings::{Both, Difference, Pattern, Search, Span, Tally, Text, UNSET};
use std::time::Duration;

const MAX_COSTLIEST: usize = 5;
const MAX_SLOWER: usize = 10;
const MAX_PROGRAMS: usize = 40;
/// The bytes of a group, and of a pattern in a table of times.
const MAX_QUOTE: usize = 48;
/// A loss below this is within what one interruption by the system can cause.
const NOISE: Duration = Duration::from_millis(5);

pub fn report(summary: &Summary) -> Vec<u8> {
    // SAFETY: the name is a C string, and there is no other thread.
    unsafe { libc::setlocale(libc::LC_CTYPE, c"".as_ptr()) };
    let mut report = Report(Shown::default());
    report.verdict(summary);
    for (index, changed) in summary.differences.iter().enumerate() {
        report.difference(index + 1, changed);
    }
    if summary.verdict() != Verdict::NoCalls {
        report.times(summary);
    }
    report.programs(summary);
    if !summary.left_out.is_empty() {
        report.line("\nLeft out");
        summary.left_out.iter().for_each(|sentence| report.quoting("  ", sentence.as_bytes()));
    }
    report.0.bytes
}

struct Report(Shown);

impl Report {
    fn line(&mut self, words: &str) {
        self.0.plain(words);
        self.0.plain("\n");
    }

    /// A line of our `words` and then of anyone's bytes.
    fn quoting(&mut self, words: &str, bytes: &[u8]) {
        self.0.plain(words);
        self.0.pattern(bytes);
        self.line("");
    }

    fn verdict(&mut self, summary: &Summary) {
        let Summary { total, patterns, has_every_pattern, .. } = summary;
        if let Some(reason) = &summary.reason {
            self.line("rposix compare: no regex call was seen, so nothing was compared.");
            return self.quoting("Likely reason: ", reason.as_bytes());
        }
        let changed = match total.changed.get() {
            0 => "no answer".into(),
            count => counted(count, "answer"),
        };
        self.line(&format!(
            "rposix compare: {changed} would change, in {} with {}{}.",
            counted(summary::calls(total), "call"),
            if *has_every_pattern { "" } else { "more than " },
            counted(patterns.len() as u64, "pattern"),
        ));
    }

    fn difference(&mut self, number: usize, changed: &Changed) {
        let Difference { pattern, function, refusals, search } = changed.example;
        self.line(&format!("\nDifference {number}"));
        self.quoting("  program  ", pattern.program.bytes());
        self.quoting("  pattern  ", &shortened(&pattern.text, usize::MAX));
        self.line(&format!("  flags    {}", summary::flags(pattern).join(", ")));
        self.quoting("  locale   ", &summary::locale(pattern));
        self.line(&match changed.calls {
            Some(all) => {
                format!("  changed  {} of {}", with_commas(changed.count), counted(all, "call"))
            }
            None => format!("  changed  {}", counted(changed.count, "call")),
        });
        let rule = rule::name(changed.example).unwrap_or("none recognised");
        self.line(&format!("  rule     {rule}"));
        let mut call = summary::search_options(search);
        call.insert(0, String::from_utf8_lossy(function.bytes()).into());
        call.extend((search.start != 0).then(|| format!("from byte {}", search.start)));
        self.quoting("  call     ", call.join(", ").as_bytes());
        if summary::is_refusal(changed.example) {
            let [libc, rposix] =
                [&refusals.libc, &refusals.rposix].map(|message| match message.bytes() {
                    [] => cell(b"accepted"),
                    message => cell(&[b"refused: ", message].concat()),
                });
            return self.side_by_side(vec![Both { libc, rposix }]);
        }
        self.subject(search);
        self.side_by_side(rows(search, function.bytes()));
        if search.groups_left_out > 0 {
            self.line(&format!("    and {}", counted(search.groups_left_out.into(), "more group")));
        }
    }

    fn subject(&mut self, search: &Search) {
        let (part, whole_len) = (search.subject.bytes(), search.subject.whole_len());
        self.0.plain("  subject  \"");
        self.0.text(part);
        self.0.plain("\"");
        if part.len() < whole_len {
            let (start, end) = (search.subject_offset, search.subject_offset + part.len() as u64);
            self.0.plain(&format!(" (bytes {start}-{end} of {whole_len})"));
        }
        self.line("");
    }

    fn side_by_side(&mut self, rows: Vec<Both<Shown>>) {
        let column = rows.iter().map(|row| row.libc.width).fold("libc".len(), usize::max);
        self.line(&format!("    {:column$}    rposix", "libc"));
        for Both { libc, rposix } in rows {
            let gap = " ".repeat(column - libc.width);
            let mark = if libc.bytes == rposix.bytes { "    " } else { " != " };
            let row = [b"    ", &libc.bytes[..], gap.as_bytes(), mark.as_bytes(), &rposix.bytes];
            self.0.bytes.extend(row.concat().trim_ascii_end());
            self.line("");
        }
    }

    fn times(&mut self, summary: &Summary) {
        self.line(&format!("\nTime\n{:>12}{:>11}{:>12}", "libc", "rposix", "calls"));
        self.line(&format!("{}  in all", figures(summary.total)));
        self.timed(&summary.patterns, MAX_COSTLIEST);

        let slower = summary.slower();
        let Some((_, worst)) = slower.first() else {
            return self.line("rposix was slower on no pattern.");
        };
        let loss = worst.nanoseconds.rposix.get().saturating_sub(worst.nanoseconds.libc.get());
        let doubt = match Duration::from_nanos(loss) < NOISE {
            true => ", by so little that it may be noise",
            false => "",
        };
        self.line(&format!(
            "rposix was slower on {}{doubt}:",
            counted(slower.len() as u64, "pattern")
        ));
        self.timed(&slower, MAX_SLOWER);
    }

    fn timed(&mut self, patterns: &[(&Pattern, &Tally)], limit: usize) {
        for (pattern, tally) in patterns.iter().take(limit) {
            let name =
                [pattern.program.bytes(), b": ", &shortened(&pattern.text, MAX_QUOTE)].concat();
            self.quoting(&format!("{}  ", figures(tally)), &name);
        }
        if patterns.len() > limit {
            let more = counted((patterns.len() - limit) as u64, "more pattern");
            self.line(&format!("{:37}and {more}", ""));
        }
    }

    /// A program that made no call may have an engine of its own, and the user should know.
    fn programs(&mut self, summary: &Summary) {
        let (callers, others): (Vec<_>, Vec<_>) =
            summary.programs.iter().partition(|(_, calls)| *calls > 0);
        let lists = [("\nPrograms compared: ", callers), ("Programs that made no call: ", others)];
        for (heading, programs) in lists.into_iter().filter(|(_, programs)| !programs.is_empty()) {
            let mut names: Vec<_> =
                programs.iter().take(MAX_PROGRAMS).map(|(name, _)| name.bytes()).collect();
            let more = format!("and {} more", programs.len() - names.len());
            names.extend((programs.len() > MAX_PROGRAMS).then_some(more.as_bytes()));
            self.quoting(heading, &names.join(&b", "[..]));
        }
    }
}

fn figures(tally: &Tally) -> String {
    let [libc, rposix] = [&tally.nanoseconds.libc, &tally.nanoseconds.rposix]
        .map(|time| format!("{:.1?}", Duration::from_nanos(time.get())).replace('µ', "u"));
    format!("{libc:>12}{rposix:>11}{:>12}", with_commas(summary::calls(tally)))
}

fn shortened<const N: usize>(text: &Text<N>, limit: usize) -> Vec<u8> {
    let mut bytes = text.bytes()[..limit.min(text.bytes().len())].to_vec();
    if bytes.len() < text.whole_len() {
        bytes.extend(format!("... ({})", counted(text.whole_len() as u64, "byte")).bytes());
    }
    bytes
}

fn cell(bytes: &[u8]) -> Shown {
    let mut cell = Shown::default();
    cell.pattern(bytes);
    cell
}

/// A row for the match and for each group, or one row if the program asked for no spans.
fn rows(search: &Search, function: &[u8]) -> Vec<Both<Shown>> {
    let outcome = |result: i64| match result {
        Search::NO_MATCH => cell(b"no match"),
        ..0 => cell(b"failed"),
        _ if function.starts_with(b"re_search") => cell(format!("match at {result}").as_bytes()),
        _ if function.starts_with(b"re_match") => {
            cell(format!("match of length {result}").as_bytes())
        }
        _ => cell(b"match"),
    };
    let Both { libc, rposix } = search.results;
    if search.groups().is_empty() || libc < 0 && rposix < 0 {
        return vec![Both { libc: outcome(libc), rposix: outcome(rposix) }];
    }
    let entry = |result: i64, number: u64, span: Span| match (result, number) {
        (0.., _) => group(search, number, span),
        (_, 0) => outcome(result),
        _ => Shown::default(),
    };
    let rows = search.groups().iter().map(|group| Both {
        libc: entry(libc, group.number, group.spans.libc),
        rposix: entry(rposix, group.number, group.spans.rposix),
    });
    rows.collect()
}

fn group(search: &Search, number: u64, span: Span) -> Shown {
    if span == UNSET {
        return cell(format!("{number}: unset").as_bytes());
    }
    let mut cell = cell(format!("{number}: {}-{}", span[0], span[1]).as_bytes());
    // The span may lie outside the part that was kept, and glibc's can end before it starts.
    let [start, end] =
        span.map(|offset| (offset as u64).wrapping_sub(search.subject_offset) as usize);
    if let Some(text) = search.subject.bytes().get(start..end) {
        cell.plain(" \"");
        cell.text(&text[..text.len().min(MAX_QUOTE)]);
        cell.plain(if text.len() > MAX_QUOTE { "\"..." } else { "\"" });
    }
    cell
}
