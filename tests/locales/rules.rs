//! What glibc refuses or gets wrong, and the notations that it lacks, against the right answers.

use crate::setup::{encode, in_locale};
use crate::support::library::rposix;
use libc::{REG_ECOLLATE, REG_ECTYPE, REG_ERANGE, REG_EXTENDED, REG_ICASE, c_int};

const REG_SPENCER: c_int = 0x1000;
const REG_ED: c_int = 0x4000;
const REG_PERL: c_int = 0x8000;

/// Each row is a pattern and a subject, with the match marked `<so>` if there is one.
#[track_caller]
fn check(locale: &str, cflags: c_int, table: &[(&str, &str)]) {
    in_locale(locale, || {
        for (pattern, marked) in table {
            let parts: Vec<_> = marked.split(['<', '>']).map(|it| encode(it).unwrap()).collect();
            let expected =
                (parts.len() == 3).then(|| [parts[0].len(), parts[0].len() + parts[1].len()]);
            let compiled = rposix().regcomp(encode(pattern).unwrap(), cflags | REG_EXTENDED);
            let found = compiled.expect(pattern).spans(parts.concat());
            let found = found.map(|spans| spans[0].map(|offset| offset as usize));
            assert_eq!(found, expected, "{locale}: {pattern} on {marked}");
        }
    });
}

#[test]
fn a_bracket_takes_only_the_elements_that_it_names() {
    for locale in ["cs_CZ.UTF-8", "cs_CZ.ISO-8859-2"] {
        let table = [
            ("[[.ch.]]*c", "<chchc>c"),
            ("[[.ch.]č]+", "c<chčch>h"),
            ("[[=ch=]]+", "c<chChCH>"),
            ("[[.ch.]-i]+", "<chi>"),
            ("[^x]", "<c>h"),
            ("[^[.ch.]]", "<c>h"),
            ("[[.ch.]]", "CH"),
        ];
        check(locale, 0, &table);
        check(locale, REG_ICASE, &[("[[.ch.]]+", "<cHCh>")]);
    }
    check("hu_HU.UTF-8", 0, &[("[a-z]", "<c>s")]);
}

#[test]
fn only_the_longest_element_counts() {
    let many = "[[.dz.]][a][b][c][d][e][f][g][h][i]|".repeat(12) + "[[.dz.]]";
    let table = [("[[.dz.]]", "dzs <dz>a"), ("[[.dz.][.dzs.]]", "<dzs>"), (&many, "dzs<dz>")];
    check("hu_HU.UTF-8", 0, &table);
    check("hu_HU.UTF-8", REG_ICASE, &[("[[.dz.]]", "dzs DZS <Dz>")]);
}

#[test]
fn what_posix_allows_is_accepted() {
    let table = [
        ("[[.é.]]", "e<é>"),
        ("[[=가=]]", "각<가>"),
        ("[a-[.z.]]+", "!<abéz>"),
        ("[[.b.]-z]", "a!<b>"),
        ("[[:combining:]]", "e<\u{301}>"),
    ];
    check("en_US.UTF-8", 0, &table);
    check("C.UTF-8", 0, &[("[а-я]+", "Я<ая>ё"), ("[[=é=]]", "e<é>")]);
    check("C.UTF-8", REG_ICASE, &[("[à-ÿ]+", "ā<àŸÉ>")]);
    for locale in ["ja_JP.UTF-8", "ja_JP.EUC-JP"] {
        check(locale, 0, &[("[[:jhira:]]+", "aア<あい>"), ("[^[:jkata:]]", "ア<あ>")]);
    }
}

#[test]
fn what_has_no_meaning_is_still_refused() {
    in_locale("en_US.UTF-8", || {
        let refusal = |pattern: &[u8]| rposix().regcomp(pattern, REG_EXTENDED).err();
        assert_eq!(refusal(b"[[:jhira:]]"), Some(REG_ECTYPE));
        assert_eq!(refusal(b"[\x80-\xff]"), Some(REG_ECOLLATE));
        assert_eq!(refusal(b"[[=\xff=]]"), Some(REG_ECOLLATE));
        assert_eq!(refusal(b"[[.z.]-a]"), Some(REG_ERANGE));
    });
}

#[test]
fn cases_can_differ_in_length() {
    let turkish = [("ig", "bil<ig>"), ("i$", "bilg<İ>"), ("[i]+", "ıI<iİ>"), (r"(i)\1", "iI<İi>")];
    check("tr_TR.UTF-8", REG_ICASE, &turkish);
    check("tr_TR.ISO-8859-9", REG_ICASE, &turkish);
    check("en_US.UTF-8", REG_ICASE, &[(".*", "<ɐɐɐ>"), ("ɐ+x", "<ⱯɐX>"), (r"\é", "<É>")]);
    check("zh_CN.GB18030", REG_ICASE, &[("à+", "a<àÀ>")]);
    check("el_GR.ISO-8859-7", REG_ICASE, &[("σ", "<ς>")]);
}

#[test]
fn a_high_byte_can_be_a_whole_character() {
    check("zh_CN.GBK", 0, &[("[[:punct:]].", "中<€€>")]);
}

#[test]
fn each_notation_has_its_own_ranges() {
    check("en_US.UTF-8", REG_SPENCER, &[("[a-z]", "B<é>")]);
    check(
        "en_US.UTF-8",
        REG_SPENCER | REG_ICASE,
        &[("[a-z]+", "1<ßÉB>"), ("[[:upper:]]", "中<é>")],
    );
    check("en_US.UTF-8", REG_ED, &[("[a-z]", "é<b>"), ("[A-z]", "<_>")]);
    check("en_US.UTF-8", REG_PERL, &[("[a-z]", "é<b>"), ("(?i)[ς-ς]+", "<Σσς>")]);
    check("tr_TR.UTF-8", REG_PERL | REG_ICASE, &[("[a-z]+", "ıI<iİ>"), ("[A-Z]+", "iİ<ıI>")]);
}

#[test]
fn perl_style_follows_the_encoding() {
    check(
        "ru_RU.KOI8-R",
        REG_PERL,
        &[("[а-я]+", "Я<аёюя>"), ("[а-Я]+", "z<аЁЯ>"), (r"\xc1", "<а>")],
    );
    check("ja_JP.EUC-JP", REG_PERL, &[(r"\x{3042}", "<あ>")]);
}

#[test]
fn next_line_separates_lines_in_each_encoding_that_has_it() {
    let table = [("(?m)^b", "ab\u{85}<b>"), ("(?m)a$", "ab<a>\u{85}"), ("(?-s)a.", "a\u{85}<ab>")];
    for locale in ["de_DE.ISO-8859-1", "el_GR.ISO-8859-7", "ja_JP.EUC-JP", "zh_CN.GB18030"] {
        check(locale, REG_PERL, &table);
    }
    // These have the byte 0x85 for another character.
    check("ru_RU.KOI8-R", REG_PERL, &[("(?m-s)^b|a.", "┘b<a┘>")]);
    check("yi_US.CP1255", REG_PERL, &[("(?m-s)^b|a.", "…b<a…>")]);
}
