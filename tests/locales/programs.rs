//! Preloaded sed and grep over one text, saved in the ways in which people save text.

use crate::setup::{encode, in_locale, is_available};
use crate::support::has_program;
use crate::support::preload::{command, same_on_both};

const TEXT: &str = "\
Le café de l’Étoile ouvre à 7 h 30.
Straße 12, 80331 München – “Grüße” für 5 €

naïve naïve résumé, ÉCOLE école\t
the end: key=value; clé=valeur
";

const COMMANDS: [&[&str]; 12] = [
    &["sed", "-E", r"s/([[:alpha:]]+) ([a-z]+)/\2 \1/g"],
    &["sed", r"s/.*/[&]/"],
    &["sed", r"s/\<./\u&/g"],
    &["sed", "s/[[:space:]]*$//"],
    &["sed", "s/école/_/Ig"],
    &["sed", "s/[^ -~]/?/g"],
    &["sed", "-n", "/^Le/p; /valeur$/p; /^$/="],
    &["sed", "-z", "s/^[[:upper:]]/#/Mg"],
    &["grep", "-a", "-o", "[[=e=]][a-z]*"],
    &["grep", "-a", "-o", "-b", "-i", "-w", r"[a-z]*cole"],
    &["grep", "-a", "-n", "-E", r"(\w+) \1"],
    &["grep", "-c", "^[^=]*$"],
];

fn windows_1252(text: &str) -> Vec<u8> {
    let signs = [('€', 0x80), ('’', 0x92), ('“', 0x93), ('”', 0x94), ('–', 0x96)];
    let byte = |c| signs.iter().find(|sign| sign.0 == c).map_or(c as u8, |sign| sign.1);
    text.chars().map(byte).collect()
}

fn saved_forms() -> [Vec<u8>; 8] {
    let with_mark = format!("\u{feff}{TEXT}");
    [
        TEXT.into(),
        TEXT.trim_end().into(),
        TEXT.replace('\n', "\r\n").into(),
        TEXT.replace('é', "e\u{301}").into(),
        windows_1252(TEXT),
        with_mark.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        with_mark.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        with_mark.into(),
    ]
}

fn run_all(locale: &str, input: &[u8]) {
    for words in COMMANDS.into_iter().filter(|words| has_program(words[0])) {
        let outcome = same_on_both(&mut command(locale, words[0], &words[1..]), input);
        assert!(matches!(outcome.status, Some(0 | 1)) && outcome.stderr.is_empty(), "{outcome:?}");
    }
}

#[test]
fn every_saved_form_gives_what_it_gives_on_glibc() {
    for locale in ["en_US.UTF-8", "C.UTF-8", "C"].into_iter().filter(|it| is_available(it)) {
        saved_forms().iter().for_each(|input| run_all(locale, input));
    }
}

#[test]
fn so_does_text_in_a_legacy_encoding() {
    for locale in ["de_DE.ISO-8859-1", "ja_JP.EUC-JP", "zh_TW.BIG5"] {
        in_locale(locale, || {
            let text = format!("{TEXT}成功 成功 也乙\n");
            let input: Vec<_> = text.chars().filter_map(|c| encode(&c.to_string())).collect();
            run_all(locale, &input.concat());
        });
    }
}
