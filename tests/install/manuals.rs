//! The man pages keep up with the headers and the command.

use crate::prefix::command;
use crate::support::{Scratch, has_program, root, succeed};
use crate::{install, outcome};
use std::collections::BTreeSet;
use std::fs;

fn words(text: &str) -> BTreeSet<&str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '-').collect()
}

/// The pages of a section, without the markup inside words.
fn section(number: &str) -> String {
    let pages = fs::read_dir(root().join("man")).unwrap().map(|page| page.unwrap().path());
    let pages = pages.filter(|page| page.extension().unwrap() == number);
    let text: String = pages.map(|page| fs::read_to_string(page).unwrap()).collect();
    text.replace(r"\fB", " ").replace(r"\-", "-")
}

#[test]
fn section_3_has_every_constant() {
    let headers = ["regex.h", "rposix.h"]
        .map(|name| fs::read_to_string(root().join("include").join(name)).unwrap())
        .concat();
    let defined = headers.lines().filter_map(|line| line.strip_prefix("#define ")?.split_once(' '));
    let constants: BTreeSet<_> = defined
        .map(|(name, _)| name)
        .filter(|name| name.starts_with('R') && !name.contains('(') && *name != "RE_TRANSLATE_TYPE")
        .collect();
    assert!(constants.len() > 90, "{constants:?}");
    let text = section("3");
    let missing: Vec<_> = constants.difference(&words(&text)).copied().collect();
    assert_eq!(missing, [""; 0]);
}

#[test]
fn every_function_has_a_page_under_its_own_name() {
    let scratch = Scratch::new();
    let symbols = install(&scratch).shell("nm -D --defined-only lib/librposix.so");
    let functions: Vec<_> =
        words(&symbols).into_iter().filter(|word| word.starts_with("rposix_")).collect();
    assert!(functions.len() > 20, "{functions:?}");
    for function in functions {
        assert!(scratch.join(format!("share/man/man3/{function}.3")).is_file(), "{function}");
    }
}

#[test]
fn section_1_has_every_option() {
    let scratch = Scratch::new();
    let help = install(&scratch)
        .shell("for action in compare run try; do rposix $action --help; done; rposix --help");
    let options = help.lines().filter(|line| line.trim_start().starts_with('-')).flat_map(words);
    let options: BTreeSet<_> = options.filter(|word| word.starts_with("--")).collect();
    assert!(options.contains("--libc"), "{options:?}");
    let text = section("1");
    let missing: Vec<_> = options.difference(&words(&text)).copied().collect();
    assert_eq!(missing, [""; 0]);
}

#[test]
fn man_formats_each_page_without_warnings() {
    let scratch = Scratch::new();
    if !has_program("man") {
        return;
    }
    install(&scratch);
    for page in fs::read_dir(root().join("man")).unwrap() {
        let (status, text, warnings) =
            outcome(command("man").args(["--warnings=w", "-l"]).arg(page.unwrap().path()), b"");
        assert!(status == 0 && text.contains("SYNOPSIS") && warnings.is_empty(), "{warnings}");
    }
    let page =
        succeed(command("man").arg("rposix_regexec").env("MANPATH", scratch.join("share/man")));
    assert!(page.contains("REG_STARTEND"));
}
