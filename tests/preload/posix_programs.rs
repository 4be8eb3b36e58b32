//! Programs that use only POSIX's four functions.

use crate::Desk;
use crate::support::succeed;

#[test]
fn bash() {
    let Some(desk) = Desk::with(&["bash"]) else { return };
    let groups = "[[ weeknights =~ (wee|week)(knights|nights) ]]; echo ${BASH_REMATCH[1]}";
    desk.improves(&format!("bash -c '{groups}'"), "week");
    desk.compare(
        0,
        &[
            "bash report.bash < long.log",
            r#"bash -c 'shopt -s nocasematch; [[ Zoë =~ ^z(O)(x)?(.*)$ ]]; declare -p BASH_REMATCH'"#,
            r#"bash -c 'for p in "a(" "*" "a{2" "" "[b-a]" "\<a\>"; do [[ a =~ $p ]]; echo $?; done'"#,
        ],
    );
}

#[test]
fn git() {
    let Some(desk) = Desk::with(&["git"]) else { return };
    let history = "git init -q && git config user.name Test && git config user.email test@example.org \
        && echo '*.h diff=cpp' > .gitattributes && git add . && git commit -qm 'Add the ledger' \
        && sed -i 's/keeper/warden/; s/regoff_t stop/int stop/' prose.txt code.h \
        && git commit -qam 'Fix #12: rename'";
    succeed(&mut desk.shell("C", history));
    desk.improves("git grep -hoE '[[:<:]]gul+s' prose.txt", "gulls");
    desk.compare(
        0,
        &[
            r"git grep -nE '[0-9]{2}(:[0-9]{2})+'",
            r"git grep --threads=4 -ciE '\<(get|élodie|re_[a-z]+)\>'",
            r"git grep -ow 'th[a-z]*' long.txt",
            r"git grep -e '^#' --and --not -e 'define\|endif'",
            r"git grep -p 'int stop)' code.h",
            r"git log --format=%s -E --grep='^Fix #[0-9]+'",
            r"git log --format=%s -G'w.rden'",
            r"git log --format=%s -L'/^On week/,+1:prose.txt'",
            r"git diff --word-diff HEAD~",
            r"git diff --word-diff-regex='[[:alpha:]]+|.' HEAD~",
            r"git config --get-regexp '^user\.(name|e.*)$'",
        ],
    );
    desk.compare(128, &["git grep -E 'a(b'"]);
}

#[test]
fn ed() {
    let Some(desk) = Desk::with(&["ed"]) else { return };
    let session = |commands: &str| {
        desk.0.file("commands", commands);
        "ed -s long.txt < commands"
    };
    desk.improves(
        session("3s/.*\\(wee\\|week\\)\\(knights\\|nights\\).*/&/\ns/[[:<:]]On.*/x/p\nQ\n"),
        "x",
    );
    desk.compare(
        0,
        &[session("g/^- /s/\\([^ ]*\\) \\([^ ]*\\)/\\2 \\1/g\n,s/[0-9]\\{4,\\}/<&>/g\n,p\nQ\n")],
    );
    desk.compare(0, &[session("/Visitors/n\n//n\n?\\(.\\)\\1n?n\nv/[[:alpha:]]/d\n$=\nQ\n")]);
    desk.compare(1, &[session("H\n/a\\{1/\nQ\n")]);
}

#[test]
fn file() {
    let Some(desk) = Desk::with(&["file"]) else { return };
    desk.0.file(
        "module.py",
        "import os\n\nclass Ledger(object):\n    def __init__(self):\n        pass\n",
    );
    desk.0.file("page", "<!DOCTYPE html>\n<html><head><title>Tides</title></head></html>\n");
    desk.0.file("rules", "CFLAGS = -O2\n\nall: main.o\n\t$(CC) -o $@ $^\n");
    desk.0.file("word.magic", "0 regex [[:\\<:]]gul+s a note on %s\n");
    desk.improves("file -b -m word.magic prose.txt | cut -c1-15", "a note on gulls");
    desk.compare(0, &["file *", "file --mime --keep-going *"]);
}

#[test]
fn busybox() {
    let Some(desk) = Desk::with(&["busybox"]) else { return };
    desk.improves(r"echo weeknights | busybox sed -E 's/(wee|week)(knights|nights)/\1/'", "week");
    desk.improves(r"busybox expr weeknights : '\(wee\|week\)\(knights\|nights\)'", "week");
    desk.improves(r"echo a b | busybox awk '{ print match($0, /[[:<:]]b/) }'", "3");
    desk.compare(
        0,
        &[
            "busybox sed -E -f markdown.sed long.txt",
            r"printf '987+6543\n' | busybox sed -f add.sed",
            r"busybox sed 's/^./[&]/g; s/ *$//; s/THE/a/Ig' long.txt",
            r"busybox awk '$9 ~ /^[45]/ { errors[$1]++ } END { for (who in errors) print who, errors[who] }' long.log",
            r#"busybox awk -F'[][]+' '{ gsub(/[0-9]+/, "<&>", $2); print $2, match($0, /"[A-Z]+/), RLENGTH }' long.log"#,
            r"busybox awk 'BEGIN { IGNORECASE = 1 } /^- herr|visitors$/' prose.txt",
            r"busybox expr tides/2024-05-17.html : '.*/\([0-9-]*\)\.'",
            r"busybox expr café : '[a-z]\{3\}'",
        ],
    );
    desk.compare(1, &[r"busybox sed 's/\(a//' prose.txt", "busybox expr abc : b"]);
}
