//! The report for programs. `docs/compare.md` describes its fields.

use super::rule;
use super::summary::{self, Changed, Summary, Verdict};
use rposix_findings::{Difference, Group, Pattern, Search, Span, Tally, Text, UNSET};
use serde_json::{Value, json};
use std::fmt::Write;

/// The entries in each list of timed patterns.
const MAX_TIMED: usize = 100;

pub fn report(summary: &Summary) -> Vec<u8> {
    let timed = |patterns: &[(&Pattern, &Tally)]| -> Vec<_> {
        let entries = patterns.iter().take(MAX_TIMED);
        entries.map(|(pattern, tally)| joined([identity(pattern), counts(tally)])).collect()
    };
    let slower = summary.slower();
    let mut left_out = summary.left_out.clone();
    for (len, list) in [(summary.patterns.len(), "costliest"), (slower.len(), "slower")] {
        if len > MAX_TIMED {
            left_out
                .push(format!("All but {MAX_TIMED} of the {len} patterns that belong in {list}."));
        }
    }
    let verdict = match summary.verdict() {
        Verdict::Same => "same",
        Verdict::Different => "different",
        Verdict::NoCalls => "no_calls",
    };
    let programs = summary.programs.iter();
    let programs =
        programs.map(|(name, calls)| joined([text("program", name), json!({"calls": calls})]));
    let report = joined([
        json!({"verdict": verdict, "reason": summary.reason, "patterns": summary.patterns.len()}),
        counts(summary.total),
        json!({
            "differences": summary.differences.iter().map(difference).collect::<Vec<_>>(),
            "costliest": timed(&summary.patterns),
            "slower": timed(&slower),
            "programs": programs.collect::<Vec<_>>(),
            "left_out": left_out,
        }),
    ]);
    in_ascii(&format!("{report:#}\n")).into_bytes()
}

/// JSON lets DEL and the controls beyond ASCII stand, but a terminal would obey them.
fn in_ascii(json: &str) -> String {
    let mut ascii = String::new();
    for unit in json.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ ..0x7f) => ascii.push(byte.into()),
            _ => write!(ascii, "\\u{unit:04x}").expect("a string takes any text"),
        }
    }
    ascii
}

/// One object with the fields of all of them.
fn joined<const N: usize>(objects: [Value; N]) -> Value {
    objects
        .iter()
        .flat_map(Value::as_object)
        .flatten()
        .map(|(name, value)| (name, value.clone()))
        .collect()
}

/// The field `name`, with the exact bytes beside it if they are not UTF-8, and the whole length if
/// they are only a part.
fn text<const N: usize>(name: &str, text: &Text<N>) -> Value {
    let bytes = text.bytes();
    let mut fields = json!({name: String::from_utf8_lossy(bytes)});
    if str::from_utf8(bytes).is_err() {
        let hex: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        fields[format!("{name}_hex")] = hex.into();
    }
    if text.whole_len() > bytes.len() {
        fields[format!("{name}_length")] = text.whole_len().into();
    }
    fields
}

fn identity(pattern: &Pattern) -> Value {
    let locale = summary::locale(pattern);
    joined([
        text("program", &pattern.program),
        text("pattern", &pattern.text),
        json!({"flags": summary::flags(pattern), "locale": String::from_utf8_lossy(&locale)}),
    ])
}

fn counts(tally: &Tally) -> Value {
    json!({
        "calls": summary::calls(tally),
        "compilations": tally.compilations.get(),
        "searches": tally.searches.get(),
        "changed": tally.changed.get(),
        "nanoseconds": {"libc": tally.nanoseconds.libc.get(), "rposix": tally.nanoseconds.rposix.get()},
    })
}

fn difference(changed: &Changed) -> Value {
    let Difference { pattern, function, refusals, search } = changed.example;
    let answers = if summary::is_refusal(changed.example) {
        let [libc, rposix] =
            [&refusals.libc, &refusals.rposix].map(|message| match message.bytes() {
                [] => json!({"result": "accepted"}),
                _ => joined([json!({"result": "refused"}), text("message", message)]),
            });
        json!({"libc": libc, "rposix": rposix})
    } else {
        let fields = json!({
            "subject_offset": search.subject_offset,
            "start": search.start,
            "options": summary::search_options(search),
            "libc": answer(search, search.results.libc, |group| group.spans.libc),
            "rposix": answer(search, search.results.rposix, |group| group.spans.rposix),
            "groups_left_out": search.groups_left_out,
        });
        joined([text("subject", &search.subject), fields])
    };
    let frequency = json!({"calls": changed.calls, "changed": changed.count, "rule": rule::name(changed.example)});
    joined([identity(pattern), frequency, text("function", function), answers])
}

fn answer(search: &Search, result: i64, span: fn(&Group) -> Span) -> Value {
    let group = |group: &Group| {
        (group.number.to_string(), json!(Some(span(group)).filter(|&span| span != UNSET)))
    };
    match result {
        0.. => {
            let groups: Value = search.groups().iter().map(group).collect();
            json!({"result": "match", "returned": result, "groups": groups})
        }
        Search::NO_MATCH => json!({"result": "no_match"}),
        _ => json!({"result": "failed"}),
    }
}
