//! Which locale a pattern follows, and for how long.

use crate::setup::{LOCALES, encode, in_locale, is_available};
use crate::support::ThreadLocale;
use crate::support::library::{Pattern, rposix};
use libc::{REG_EXTENDED, REG_ICASE};
use std::ptr::null_mut;

fn compile(pattern: &str, cflags: libc::c_int) -> Pattern {
    rposix().regcomp(encode(pattern).unwrap(), cflags | REG_EXTENDED).unwrap()
}

#[test]
fn a_pattern_keeps_its_locale_after_that_is_freed_and_others_are_loaded() {
    let cases = [
        ("en_US.UTF-8", "^[a-z][[=e=]][[:alpha:]]$", "ßĚ中"),
        ("zh_CN.GB18030", "^[a-z][[=e=]][[:alpha:]]$", "ßĚ中"),
        ("ru_RU.KOI8-R", "^[а-я]$", "ё"),
    ];
    let mut compiled = Vec::new();
    for (locale, pattern, subject) in cases {
        in_locale(locale, || compiled.push((compile(pattern, 0), encode(subject).unwrap())));
    }
    for locale in ["C"].into_iter().chain(LOCALES) {
        in_locale(locale, || {
            assert!(compiled.iter().all(|(pattern, subject)| pattern.spans(subject).is_some()));
        });
    }
}

#[test]
fn threads_compile_in_their_own_locales_at_once() {
    let pairs_i_with_capital_i = |locale: &str| !locale.starts_with("tr_");
    std::thread::scope(|scope| {
        for locale in LOCALES.into_iter().filter(|it| is_available(it)).flat_map(|it| [it; 2]) {
            scope.spawn(move || {
                for _ in 0..50 {
                    let _locale = ThreadLocale::enter(locale).unwrap();
                    let matches = compile("i", REG_ICASE).spans("I").is_some();
                    assert_eq!(matches, pairs_i_with_capital_i(locale), "{locale}");
                }
            });
        }
    });
}

#[test]
fn classes_and_collation_can_come_from_different_locales() {
    if !is_available("en_US.UTF-8") {
        return;
    }
    let takes_e_acute = |categories| {
        // SAFETY: the name is a string, and the thread leaves the new locale before it is freed.
        unsafe {
            let locale = libc::newlocale(categories, c"en_US.UTF-8".as_ptr(), null_mut());
            let before = libc::uselocale(locale);
            let patterns = ["^[[:alpha:]]$", "^[a-z]$"].map(|pattern| compile(pattern, 0));
            libc::uselocale(before);
            libc::freelocale(locale);
            patterns.map(|pattern| pattern.spans("é").is_some())
        }
    };
    assert_eq!(takes_e_acute(libc::LC_CTYPE_MASK), [true, false]);
    assert_eq!(takes_e_acute(libc::LC_COLLATE_MASK), [false, false]);
    assert_eq!(takes_e_acute(libc::LC_CTYPE_MASK | libc::LC_COLLATE_MASK), [true, true]);
}
