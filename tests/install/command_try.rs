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
    let cases: [(&[&str], &str); 17] = [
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
        (&["--enhanced", r"\d+?", "d12"], "1"),
        (&["--enhanced", "-G", r"\d\+", "d12"], "12"),
        (&["--minimal", ".*,", "a,b,"], "a,"),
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
fn shows_the_names_of_groups() {
    let scratch = Scratch::new();
    let report = lines(&["b", r#"  0: 0-1 "b""#, "  1 <left>: unset", r#"  2 <right>: 0-1 "b""#]);
    let arguments = ["-P", "(?<left>a)|(?P<right>b)", "b"];
    assert_eq!(trial(&install(&scratch), &arguments, b""), (0, report, "".into()));
}

#[test]
fn hints_at_what_was_meant() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let file = scratch.file("my notes", "z\n");
    let file = file.to_str().unwrap();
    let cases: &[(&[&str], i32, &str)] = &[
        (&[r"\d+\d", "12"], 1, "write [0-9] for a digit, or use --enhanced"),
        (&[r"a\tb", "a\tb"], 1, "--enhanced"),
        (&[r"\p{L}", "é"], 1, "[[:alpha:]]"),
        (&["-P", r"\P{Lu}", "é"], 2, "[^[:upper:]]"),
        (&[r"[\w-]", "a"], 1, "a backslash and a letter"),
        (&["a.*?b", "abab"], 0, "--enhanced"),
        (&["[:alpha:]+", "xyz"], 1, "write [[:alpha:]]"),
        (&["-P", "[^:digit:]", "1"], 0, "write [^[:digit:]]"),
        (&["*.txt", "a.txt"], 2, r"write .*\.txt$"),
        (&["*.[!ch]?", "a.txt"], 2, r"write .*\.[^ch].$"),
        (&[r"\(a\)\1", "aa"], 2, "use -G"),
        (&["-G", r"(a)\1", "aa"], 2, "use -E"),
        (&["^z", file], 1, &format!("< '{file}'")),
        (&["(?i)a", "a"], 2, "try -P"),
        (&["--enhanced", "(?s)a", "a"], 2, "i, n and U"),
        (&["-P", "(?<=a)", "a"], 2, "no look-around"),
        (&["-P", r"\K", "a"], 2, "no such escape"),
        (&["-P", "(?<n>a)(?<n>b)", "a"], 2, "a name of its own"),
        (&["-P", r"(?<n>a)\k<m>", "a"], 2, "that number or name"),
    ];
    for &(arguments, wanted_status, advice) in cases {
        let (status, _, message) = trial(&prefix, arguments, b"");
        let hints: Vec<_> = message.lines().filter(|line| line.contains("hint: ")).collect();
        let is_apt = matches!(hints[..], [hint] if hint.contains(advice));
        assert!(status == wanted_status && is_apt, "{arguments:?}: {status} {message}");
    }

    let (status, _, message) = trial(&prefix, &["-i", "-?[0-9]+", "1"], b"");
    assert!(status == 2 && message.contains("-- '-?[0-9]+'"), "{message}");
    for wrong in [["--enhanced", "-P", "a"], ["--minimal", "-G", "a"]] {
        let (status, _, message) = trial(&prefix, &wrong, b"");
        assert!(status == 2 && message.contains(&format!("{} needs", wrong[0])), "{message}");
    }
}

#[test]
fn gives_no_hint_for_a_pattern_that_says_what_it_means() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let cases: [&[&str]; 8] = [
        &[r"\\d\*?\w"],
        &["[*?][]*?][[:alpha:]*?][:;]"],
        &["-G", "a+?"],
        &["-F", r"\d*?[:alpha:]"],
        &["-P", r"\d*?[\d\][:alpha:]]"],
        &["--minimal", "a*?"],
        &["--enhanced", r"\d*?\Q\p[:alpha:]"],
        &["a", "/"],
    ];
    for arguments in cases {
        assert_eq!(trial(&prefix, arguments, b"").2, "", "{arguments:?}");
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
