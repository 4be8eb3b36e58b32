//! `rposix try`

use crate::prefix::{PATTERN, Prefix, TEXT};
use crate::support::{Scratch, has_locale, has_program};
use crate::{install, outcome};

fn trial(prefix: &Prefix, arguments: &[&str], input: &[u8]) -> (i32, String, String) {
    outcome(prefix.rposix().arg("try").args(arguments), input)
}

fn lines(lines: &[&str]) -> String {
    lines.join("\n") + "\n"
}

#[test]
fn shows_each_group_and_exits_as_grep_does() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let report =
        lines(&["xyz", "  no match", "a été", r#"  0: 2-5 "ét""#, "  1: unset", r#"  2: 2-4 "é""#]);
    assert_eq!(trial(&prefix, &["(x)?(.)t", "xyz", "a été"], b""), (0, report, "".into()));
    assert_eq!(trial(&prefix, &["a", "b"], b"").0, 1);
    assert_eq!(trial(&prefix, &["a", ""], b"a").0, 1);
    assert_eq!(trial(&prefix, &["--", "-+", "--"], b"").0, 0);
    for wrong in [&[][..], &["-E", "-P", "a"], &["--syntax", "ruby", "a"], &["--libc", "-P", "a"]] {
        let (status, output, message) = trial(&prefix, wrong, b"a");
        assert!(status == 2 && output.is_empty() && !message.is_empty(), "{wrong:?}");
    }
}

#[test]
fn reads_lines_and_shows_those_that_match() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let report = lines(&["b1", r#"  0: 1-2 "1""#, "22", r#"  0: 0-2 "22""#]);
    assert_eq!(trial(&prefix, &["[0-9]+$"], b"a\nb1\n\n22"), (0, report, "".into()));
    assert_eq!(trial(&prefix, &["^$"], b""), (1, "".into(), "".into()));
    assert!(prefix.shell("rposix try a < / 2>&1 || echo $?").ends_with("(os error 21)\n2\n"));
}

#[test]
fn takes_every_notation_and_option() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let cases: [(&[&str], &str); 14] = [
        (&["a|ab", "ab"], "ab"),
        (&["-E", "a+", "aa+"], "aa"),
        (&["-G", "a+", "aa+"], "a+"),
        (&["-F", "a.", "aba."], "a."),
        (&["-P", "a|ab", "ab"], "a"),
        (&["-s", "perl", r"\d+?", "d12"], "1"),
        (&["-s", "basic", r"a\+", "aa+"], "aa"),
        (&["-s", "spencer-basic", r"a\+", "aa+"], "a+"),
        (&["-s", "spencer-extended", r"\w+", "aww"], "ww"),
        (&["-s", "inferno", "a{2}", "aaa{2}"], "a{2}"),
        (&["-s", "ed", r"^b\{2\}", "a\nbbb"], "bb"),
        (&["-s", "literal", "[a]", "a[a]"], "[a]"),
        (&["-i", "é", "É"], "É"),
        (&["--newline", "^b.*", "a\nb\nc"], "b"),
    ];
    for (arguments, found) in cases {
        let (_, report, message) = trial(&prefix, arguments, b"");
        assert!(report.ends_with(&format!(" \"{found}\"\n")), "{arguments:?}: {report}{message}");
    }
}

#[test]
fn follows_the_locale() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    assert_eq!(
        prefix.shell("LC_ALL=C rposix try . é"),
        lines(&[r"\xc3\xa9", r#"  0: 0-1 "\xc3""#])
    );
    if has_locale("en_US.UTF-8") {
        assert_eq!(
            prefix.shell("LC_ALL=en_US.UTF-8 rposix try '[a-z]' é"),
            lines(&["é", r#"  0: 0-2 "é""#])
        );
    }
}

#[test]
fn puts_a_caret_under_the_fault() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    // Two wide characters and an escaped tab come first.
    let message = lines(&[r"rposix: Unmatched ( or \( at byte 7", r"  日本\t(a", "        ^"]);
    assert_eq!(trial(&prefix, &["日本\t(a", "a"], b""), (2, "".into(), message));
}

#[test]
fn explains_what_belongs_to_perl_style_and_what_does_not() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    for (notation, pattern, hint) in [
        ("-P", r"\p{L}", "no such escape"),
        ("-P", "(?=a)", "no look-around"),
        ("-E", "(?i)a", "try -P"),
    ] {
        let (status, _, message) = trial(&prefix, &[notation, pattern, "a"], b"");
        assert!(status == 2 && message.contains(hint), "{message}");
    }
}

#[test]
fn escapes_what_a_terminal_would_obey_or_hide() {
    let scratch = Scratch::new();
    let input = b"\xef\xbb\xbf\x1b[2J\0\xff\\\xc2\x9b\xe2\x80\xae\t\"a\x7f\r\n";
    let report =
        lines(&[r#"\u{feff}\x1b[2J\x00\xff\\\u{9b}\u{202e}\t"a\x7f\r"#, r#"  0: 17-20 "a\x7f\r""#]);
    assert_eq!(trial(&install(&scratch), &["a.*"], input), (0, report, "".into()));
}

#[test]
fn colours_a_terminal() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let coloured = "a\x1b[1m\x1b[31mb\x1b[0m\x1b[1m\x1b[32mc\x1b[0md";
    assert!(trial(&prefix, &["--color=always", "b(c)", "abcd"], b"").1.starts_with(coloured));
    if has_program("script") {
        let on_terminal =
            |command| prefix.shell(&format!("TERM=xterm script -qec '{command} b abc' /dev/null"));
        assert!(on_terminal("rposix try").contains("\x1b[31mb"));
        assert!(!on_terminal("NO_COLOR=1 rposix try").contains('\x1b'));
        assert!(!on_terminal("rposix try --color never").contains('\x1b'));
    }
}

#[test]
fn stops_quietly_at_a_closed_pipe_but_not_at_a_full_disk() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let script = "yes 2>/dev/null | { rposix try y 2>messages; echo $? >>messages; } | head -n 1; cat messages";
    assert_eq!(prefix.shell(script), "y\n0\n");
    let message = prefix.shell("rposix try a a 2>&1 >/dev/full || echo $?");
    assert!(message.starts_with("rposix: cannot write") && message.ends_with("\n2\n"), "{message}");
}

#[test]
fn shows_glibcs_answer_even_under_the_preload() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let report = lines(&[
        "weeknights",
        "  rposix                  libc differs",
        r#"  0: 0-10 "weeknights"    0: 0-10 "weeknights""#,
        r#"  1: 0-4 "week"        != 1: 0-3 "wee""#,
        r#"  2: 4-10 "nights"     != 2: 3-10 "knights""#,
    ]);
    for launcher in ["", "rposix run"] {
        assert_eq!(
            prefix.shell(&format!("{launcher} rposix try --libc '{PATTERN}' {TEXT}")),
            report
        );
    }
    assert!(trial(&prefix, &["--libc", "-Gi", r"B\+"], b"a\0bb").1.contains("libc agrees"));

    let (status, _, message) = trial(&prefix, &["--libc", "[[:<:]]a", "a"], b"");
    assert_eq!(
        (status, &*message),
        (0, "rposix: libc refuses the pattern: Invalid character class name\n")
    );
    let (status, _, message) = trial(&prefix, &["--libc", "(", "a"], b"");
    assert!(status == 2 && message.contains("libc refuses the pattern too"), "{message}");
}
