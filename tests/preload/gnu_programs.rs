//! Programs that compile with `re_compile_pattern`.

use crate::Desk;

#[test]
fn sed() {
    let Some(desk) = Desk::with(&["sed"]) else { return };
    desk.improves(r"echo weeknights | sed -E 's/(wee|week)(knights|nights)/\1/'", "week");
    if crate::has_locale("C.UTF-8") {
        // glibc finds an empty match between the two bytes.
        desk.improves("echo é | LC_ALL=C.UTF-8 sed 's/x*/-/g'", "-é-");
    }
    desk.compare(
        0,
        &[
            "sed -E -f markdown.sed long.txt",
            r"printf '12+34\n987+6543\n99999+1\n' | sed -f add.sed",
            r#"sed -nE 's/^([0-9.]+) - (\S+) \[([^]]+)\] "(\w+) ([^ ?]+).*" ([0-9]{3}) .*/\6 \4 \5 \1/p' long.log"#,
            r"sed -n 's/^#define \(RE\w*\) \(0x\)\?\([0-9a-f]\+\).*/\3 \1/p' code.h",
            r"sed '\,^/\*,,\,\*/$,d' code.h",
            r"sed 's/\<\(.\)/\u\1/g; s/x\+/-/g; s/\b\W/|/3' long.txt",
            r"sed -E 's/\b(\w+) \1\b/\1/g' long.txt",
            r"sed 's/STRASSE\|müller\|КАПИТАН/[&]/Ig' long.txt",
            r"sed -z 's/^-/*/g; s/\.$/!/g; s/\n\n/\n/g' prose.txt",
            r"sed 'N;N;s/^-/*/Mg; s/\.$/!/Mg; s/\`./</M; s/^#/>/g' prose.txt",
            r"printf 'a\0b\nc\0' | sed 's/a.b/dot/; s/[^c]$/end/'",
            r"sed -E '/(o)o/{s//\1/}' prose.txt",
            r"sed 's/^/x/;s/\(b\)/<\1>/' prose.txt",
            r"sed --posix 's/e\+/X/; s/\(l\)\{2\}/\1/; s/\w/Y/' prose.txt",
        ],
    );
    desk.compare(
        1,
        &[
            r"sed 's/\(a/b/' prose.txt",
            r"sed -E 's/a)/b/' prose.txt",
            r"sed -E 's/a{2,1}/b/' prose.txt",
            r"sed -E 's/(a)/\2/' prose.txt",
            r"sed 's/[[:nothing:]]//' prose.txt",
        ],
    );
}

#[test]
fn sed_stays_linear_on_a_long_line() {
    let Some(desk) = Desk::with(&["sed"]) else { return };
    desk.0.file("line", "abbc".repeat(1 << 20));
    let mut substitute = desk.shell("C.UTF-8", r"timeout 240 sed -E 's/a(b+)/\1/g' line");
    assert!(crate::on_rposix(&mut substitute, b"").stdout == "bbc".repeat(1 << 20));
}

#[test]
fn grep() {
    let Some(desk) = Desk::with(&["grep"]) else { return };
    desk.improves(r"echo aa | grep -oE '(a){0,2}\1'", "aa");
    desk.compare(
        0,
        &[
            r"grep -oE '([0-9]{1,3}\.){3}[0-9]{1,3}' long.log",
            r"grep -onE '\<(RE|REG)_[A-Z_]+|rposix_\w+' code.h",
            r"grep -ow '[a-z]\{2,3\}' long.txt",
            r"grep -wE '(.)(.).?\2\1' long.txt",
            r"grep -oi 'élodie\|MÜLLER\|the [a-z]*' long.txt",
            r"grep -c '\(\<[[:alpha:]]\+\) \1' long.txt",
            r"grep -x -e '\(#\)\1.*' -e '.*\(o\)\1n.*' prose.txt",
            r"grep --color=always -E '[[:upper:]][[:lower:]]+|a{1' prose.txt",
            r"grep -zo 'passed..She\|[.]$' prose.txt",
        ],
    );
    desk.compare(1, &[r"grep -c '\(q\)\1' prose.txt"]);
    desk.compare(2, &[r"grep '\(a' code.h", r"grep -E '(a)\2' code.h", "grep '[z-a]' code.h"]);
}

#[test]
fn find() {
    let Some(desk) = Desk::with(&["find"]) else { return };
    for name in ["src/main.c", "src/main.cc", "src/a+b.h", "doc/café.txt", "doc/2024-05.TXT"] {
        desk.0.file(&format!("tree/{name}"), "");
    }
    desk.improves("find tree -regextype posix-extended -regex '.*[[:<:]]b.h'", "tree/src/a+b.h");
    desk.compare(
        0,
        &[
            r"find tree -regex '.*\.\(c\|cc\)'",
            r"find tree -regex '.*/[a-z]+\+b?\.h'",
            r"find tree -iregex '.*\.txt'",
            r"find tree -regextype posix-basic -regex '.*/[0-9]\{4\}-.*'",
            r"find tree -regextype posix-extended -regex '.*/(main|[[:alpha:]]{3}.+)\.(c|cc|txt)'",
            r"find tree -regextype posix-awk -regex '.*[\.](c|h)'",
            r"find tree -regextype awk -regex '.*/a\+b.*|.*c{2}'",
            r"find tree -regextype gnu-awk -regex '.*\<\w+\.c+'",
            r"find tree -regextype egrep -regex '.*(c)\1'",
            r"find tree -regextype grep -regex '.*\.c\+'",
            r"find tree -regextype posix-minimal-basic -regex '.*a+b.*'",
        ],
    );
    desk.compare(1, &[r"find tree -regex '\(a'"]);
}

#[test]
fn diff() {
    let Some(desk) = Desk::with(&["diff"]) else { return };
    let code = std::fs::read_to_string(desk.0.join("code.h")).unwrap();
    desk.0
        .file("new.h", code.replace("regcomp:", "Compiling:").replace("regoff_t stop", "int stop"));
    desk.improves("diff -I '[[:<:]]stop' -I '^/' code.h new.h; echo $?", "0");
    desk.compare(
        1,
        &[
            r"diff -I '^/\*' code.h new.h",
            r"diff -I 'nothing' -I '\(int\|regoff_t\) stop' -I '^$' code.h new.h",
            r"diff -u -F '^[[:alpha:]_].*(' code.h new.h",
            "diff -cp code.h new.h",
        ],
    );
    desk.compare(2, &[r"diff -I 'a\{1' code.h new.h"]);
}

#[test]
fn busybox_grep() {
    let Some(desk) = Desk::with(&["busybox"]) else { return };
    desk.improves(r"echo aa | busybox grep -oE '(a){0,2}\1'", "aa");
    desk.compare(
        0,
        &[
            r"busybox grep -oE '(GET|POST) /[^ ]+' long.log",
            r"busybox grep -i -e 'the lighthouse' -e 'strasse\W[0-9]\+' long.txt",
            r"busybox grep -nw 'th[a-z]' long.txt",
            r"busybox grep -vc '^\(.\)\1' long.txt",
        ],
    );
    desk.compare(2, &["busybox grep -E '(a' prose.txt"]);
}

/// A line that runs `command` on a pseudo-terminal, types Return, and prints what is drawn.
fn on_terminal(desk: &Desk, command: &str) -> &'static str {
    desk.0.file("command", command);
    // A keyboard that never ends: at the end of its input `script` would type Control-D.
    "rm -f keyboard; mkfifo keyboard; exec <>keyboard; echo >&0; \
     SHELL=/bin/sh timeout 60 script -E never -qec '. ./command' /dev/null"
}

#[test]
fn less() {
    let Some(desk) = Desk::with(&["less", "script"]) else { return };
    let session = |keys: &str| on_terminal(&desk, &format!("LESSHISTFILE=- less '+{keys}' code.h"));
    let highlights = |keys: &str, text: &str| {
        let screen = crate::on_rposix(&mut desk.shell("C", session(keys)), b"").stdout;
        assert!(screen.contains(&format!("\x1b[7m{text}\x1b[m")), "{screen}");
    };
    highlights("/[[:<:]]RE_SYNTAX_(AWK|ED)\nq", "RE_SYNTAX_ED");
    highlights("/re_(match|search)(_2)?\nnnNq", "re_search_2");
    for keys in ["/re_(match|search)(_2)?\nnnNq", "G?^#define REG_E\\w+\nnq", "/(a\n\nq"] {
        desk.compare(0, &[session(keys)]);
    }
}

#[test]
fn busybox_vi() {
    let Some(desk) = Desk::with(&["busybox", "script"]) else { return };
    let edit = r"busybox vi -c '$' -c '?^- [A-Z]\w*?d' -c '%s/\(o\)\1/<\1>/g' -c wq copy";
    let session = on_terminal(&desk, edit);
    let line =
        format!("cp prose.txt copy; {session} >screen && ! cmp -s prose.txt copy && cat copy");
    desk.compare(0, &[&line]);
}
