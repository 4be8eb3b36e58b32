//! `rposix compare`

use crate::linking::has_runtime;
use crate::prefix::{PATTERN, Prefix, TEXT};
use crate::support::{Scratch, has_program, root};
use crate::{install, outcome};
use serde_json::{Value, json};
use std::ffi::OsStr;
use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

fn compare(prefix: &Prefix) -> Command {
    let mut command = prefix.rposix();
    command.current_dir(&prefix.0).arg("compare");
    command
}

/// The report on a command that succeeds.
#[track_caller]
fn report(prefix: &Prefix, command: &[impl AsRef<OsStr>]) -> Value {
    let (status, _, messages) =
        outcome(compare(prefix).args(["--json", "--output", "report"]).args(command), b"");
    assert_eq!((status, &*messages), (0, ""));
    let report = fs::read(prefix.0.join("report")).unwrap();
    assert!(report.iter().all(|byte| matches!(byte, b'\n' | b' '..=b'~')));
    serde_json::from_slice(&report).unwrap()
}

/// Builds `./program` from a file in `c_tests/`, with the system's header and libc alone.
fn build(prefix: &Prefix, source: &str, flags: &str) {
    let source = root().join("c_tests").join(source);
    prefix.shell(&format!("cc -pthread {flags} '{}' -o program", source.display()));
}

fn sed_script() -> String {
    format!(r"echo {TEXT} | sed -E 's/{PATTERN}/\1/'")
}

#[test]
fn the_program_gets_libcs_answer_and_the_report_has_both() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let edit = format!(r"s/{PATTERN}/\1/");
    let (status, output, report) =
        outcome(compare(&prefix).args(["sed", "-E", &edit]), b"weeknights\nMonday\nweeknights\n");
    assert_eq!((status, &*output), (0, "wee\nMonday\nwee\n"));
    let expected = r#"
  program  sed
  pattern  (wee|week)(knights|nights)
  flags    extended, syntax 0x5b27c
  locale   C.UTF-8
  changed  2 of "#;
    let table = r#"
  subject  "weeknights"
    libc                    rposix
    0: 0-10 "weeknights"    0: 0-10 "weeknights"
    1: 0-3 "wee"         != 1: 0-4 "week"
    2: 3-10 "knights"    != 2: 4-10 "nights"
"#;
    for part in ["2 answers would change", expected, "as long as it can be", table, "  in all\n"] {
        assert!(report.contains(part), "no {part} in {report}");
    }
    // Even where rposix is preloaded already.
    let nested =
        prefix.shell(&format!("echo {TEXT} | rposix run rposix compare sed -E '{edit}' 2>&1"));
    assert!(nested.starts_with("wee\nrposix compare: 1 answer would change"), "{nested}");
}

#[test]
fn every_function_is_compared() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    build(&prefix, "compare/calls.c", "");
    let report = report(&prefix, &["./program", "functions"]);
    let differences = report["differences"].as_array().unwrap();
    let mut functions: Vec<_> =
        differences.iter().map(|difference| difference["function"].as_str().unwrap()).collect();
    functions.sort_unstable();
    let expected = "re_exec re_match re_match_2 re_search re_search_2 regcomp regexec";
    assert_eq!(functions.join(" "), expected);
    assert_eq!([&report["changed"], &report["compilations"], &report["searches"]], [7, 10, 16]);

    let joined = differences.iter().find(|entry| entry["function"] == "re_search_2").unwrap();
    assert_eq!(joined["subject"], "xabc");
    assert_eq!(joined["libc"]["groups"], json!({"0": [1, 4], "1": [1, 2], "2": [2, 4]}));
    assert_eq!(joined["rposix"]["groups"], json!({"0": [1, 4], "1": [1, 3], "2": [3, 4]}));
}

#[test]
fn the_api_tests_pass_and_find_no_difference() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    for source in ["api/posix.c", "api/gnu.c"] {
        build(&prefix, source, "");
        let report = report(&prefix, &["./program"]);
        assert!(report["calls"].as_u64().unwrap() > 50);
        assert_eq!((&report["verdict"], &report["differences"]), (&json!("same"), &json!([])));
    }
}

#[test]
fn no_finding_is_lost_to_threads_forks_or_sudden_death() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    build(&prefix, "compare/calls.c", "");
    let report = report(&prefix, &["./program", "threads"]);
    assert_eq!([&report["patterns"], &report["changed"], &report["calls"]], [1, 4040, 6042]);
    assert_eq!(report["differences"][0]["changed"], 4040);
}

#[test]
fn a_program_that_jumps_out_of_searches_goes_on_being_served() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    build(&prefix, "compare/calls.c", "");
    let report = report(&prefix, &["timeout", "60", "./program", "jumps"]);
    assert!(report["searches"].as_u64().unwrap() > 1000, "{report:#}");
}

#[test]
fn a_flood_of_patterns_gives_exact_totals_and_says_what_is_left_out() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    build(&prefix, "compare/calls.c", "");
    let report = report(&prefix, &["./program", "flood"]);
    assert_eq!([&report["changed"], &report["calls"]], [300, 20600]);
    assert_eq!(report["differences"].as_array().unwrap().len(), 256);
    let text = outcome(compare(&prefix).args(["./program", "flood"]), b"").2;
    assert!(text.contains("with more than 16,") && text.contains("\n  44 changed answers, with"));
}

/// The rows of the tables in `docs/preload.md`.
#[test]
fn known_differences_are_named() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    build(&prefix, "compare/calls.c", "");
    let cases: [(&[&[u8]], &str); 15] = [
        (&[b"(a|ab)(bc|c)", b"abc"], "Each group is as long"),
        (&[b"[(]*(a|ab)(bc|c)[]*)]*", b"abc"], "Each group is as long"),
        (&[b"(a|ab|b)*", b"ab"], "Each iteration is as long"),
        (&[b"((a)|b)*", b"ab"], "resets the groups"),
        (&[b"(a?){1,3}", b"aa"], "no needless empty"),
        (&[b"(a*){2,3}", b"a"], "required empty"),
        (&[b"(^a)+", b"aa"], "anchor in a repeated group"),
        (&[br"b*\B", b"ab"], r"\B after"),
        (&[b".*^b", b"a\nb"], "at a newline"),
        (&[br"(a){0,2}\1", b"aa"], "back references"),
        (&[br"\a", b"a", b"ignoring case"], "escaped small letter"),
        (&[b"\xa9", "é".as_bytes()], "inside a UTF-8 character"),
        (&[b"^.$", b"\xed\xa0\x80"], "surrogate"),
        (&[b"[[:<:]]a", b"a"], "accepts some patterns"),
        (&[br"^(.?)(.?).?\2\1$", b"ab"], "back references"),
    ];
    for (arguments, rule) in cases {
        let words = [&b"./program"[..]].into_iter().chain(arguments.iter().copied());
        let report = report(&prefix, &words.map(OsStr::from_bytes).collect::<Vec<_>>());
        let named = report["differences"][0]["rule"].as_str().unwrap_or_default();
        assert!(named.contains(rule), "no {rule} in {report:#}");
    }
}

#[test]
fn any_bytes_and_any_length_are_safe_to_show() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    build(&prefix, "compare/calls.c", "");
    let pattern = format!("\x1b?{}(a|ab)(bc|c)|{}", "(y?)".repeat(30), "z".repeat(600));
    let subject = [&[b'x'; 50_000][..], b"\x1b[2J\x7f\xc2\x9b\xff\"abc", &[b'x'; 50_000]].concat();
    let words = [b"./program", pattern.as_bytes(), &subject].map(OsStr::from_bytes);

    let difference = &report(&prefix, &words)["differences"][0];
    assert!(difference["subject_hex"].as_str().unwrap().contains("1b5b324a7fc29bff22616263"));
    assert_eq!(difference["subject_length"], subject.len());
    assert_eq!(difference["pattern_length"], pattern.len());
    assert_eq!(difference["rposix"]["groups"]["31"], json!([50_009, 50_011]));

    let text = outcome(compare(&prefix).args(words), b"").2;
    assert!(text.len() < 4000 && !text.contains(|c: char| c.is_control() && c != '\n'), "{text}");
    for part in
        [r"\x1b[2J\x7f\u{9b}\xff", "of 100012)", "!= 31: 50009-50011 \"ab\"", "21 more groups"]
    {
        assert!(text.contains(part), "no {part} in {text}");
    }
}

#[test]
fn follows_a_script_into_its_programs_and_leaves_no_file() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    if !has_program("bash") {
        return;
    }
    let script = format!("[[ ab =~ ((a)|b)* ]]; cd /; {}; cat /dev/null; exit 3", sed_script());
    fs::create_dir(scratch.join("tmp")).unwrap();
    let mut command = compare(&prefix);
    command.env("TMPDIR", scratch.join("tmp")).args(["-o", "report", "bash", "-c", &script]);
    assert_eq!(outcome(&mut command, b""), (3, "wee\n".into(), "".into()));
    let report = fs::read_to_string(scratch.join("report")).unwrap();
    for part in ["program  bash", "program  sed", "Programs that made no call: cat"] {
        assert!(report.contains(part) && !report.contains("Left out"), "{part}: {report}");
    }
    assert_eq!(fs::metadata(scratch.join("report")).unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(fs::read_dir(scratch.join("tmp")).unwrap().count(), 0);
}

#[test]
fn a_signal_reaches_the_command_and_the_report_is_still_written() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let script = format!("{}; exec sleep 600", sed_script());
    let mut command = compare(&prefix);
    command.args(["sh", "-c", &script]).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    prefix.shell(&format!("kill -TERM {}", child.id()));
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.signal(), Some(libc::SIGTERM));
    assert!(String::from_utf8_lossy(&output.stderr).contains("1 answer would change"));

    // The command inherits no blocked signal and no descriptor.
    let state = "grep SigBlk /proc/self/status; $run ls /proc/self/fd";
    let [plain, compared] = ["", "rposix compare -o report"]
        .map(|run| prefix.shell(&format!("run='{run}'; $run {state}")));
    assert_eq!(plain, compared);
}

#[test]
fn says_that_a_process_outlived_the_command() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let script = "mkfifo pipe; (read line < pipe) > /dev/null 2>&1 &";
    let report = report(&prefix, &["sh", "-c", script]);
    fs::write(scratch.join("pipe"), "\n").unwrap();
    assert!(report["left_out"][0].as_str().unwrap().contains("outlived"), "{report:#}");
}

#[test]
fn seeing_no_call_is_not_finding_no_difference() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let assert_blames = |command: &[&str], reason: &str| {
        assert_eq!(report(&prefix, command)["verdict"], "no_calls");
        let text = outcome(compare(&prefix).args(command), b"").2;
        assert!(text.contains("nothing was compared") && text.contains(reason), "{text}");
        assert!(!text.contains("would change"), "{text}");
    };
    assert_blames(&["true"], "an engine of its own, or needs none");
    assert_blames(&["sed", "p"], "did not in this run");
    prefix.build_c_example("lib/librposix.a -rdynamic");
    assert_blames(&["./groups", "a", "a"], "its own regex functions");
    prefix.build_c_example("-Llib -Wl,-rpath,$PWD/lib -lrposix");
    assert_blames(&["./groups", "a", "a"], "from another library");
    if has_runtime("libc.a") {
        prefix.build_c_example("-static");
        assert_blames(&["./groups", "a", "a"], "statically linked");
    }
}

#[test]
fn works_under_address_sanitizer() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    if has_runtime("libasan.so") {
        prefix.build_c_example("-fsanitize=address");
        assert_eq!(report(&prefix, &["./groups", PATTERN, TEXT])["changed"], 1);
    }
}

#[test]
fn its_own_failures_come_before_the_command() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let assert_fails = |arguments: &[&str], expected: i32, about: &str| {
        let (status, output, message) = outcome(compare(&prefix).args(arguments), b"");
        assert!((status, &*output) == (expected, "") && message.contains(about), "{message}");
    };
    assert_fails(&["--output", "no/folder", "echo", "ran"], 125, "cannot write the report");
    assert_fails(&["no-such-program"], 127, "cannot run no-such-program");
    fs::remove_dir_all(scratch.join("libexec")).unwrap();
    assert_fails(&["echo", "ran"], 125, "librposix-compare.so is missing");
}
