//! The built-in locales. Those of the host are compared with glibc in `tests/locales`.

use super::*;

fn utf8() -> &'static Locale {
    Locale::utf8().unwrap()
}

#[test]
fn a_process_starts_in_the_built_in_c_locale() {
    assert!(std::ptr::eq(Locale::current().unwrap(), Locale::bytes().unwrap()));
}

#[test]
fn high_bytes_have_no_class_and_no_case_in_c() {
    let c = Locale::bytes().unwrap();
    assert_eq!(c.class_bytes(Classes::all()), ByteSet::ASCII);
    assert_eq!((c.upper(0xe9), c.upper(0x61)), (0xe9, 0x41));
    assert_eq!(format!("{:?}", c.case_bytes(0x41)), "[Aa]");
    assert_eq!(c.case_bytes(0x61), ByteSet::EMPTY);
}

#[test]
fn a_character_has_the_same_classes_when_it_is_met_again() {
    for _ in 0..2 {
        let members = |classes| -> String {
            let sample = "é中Я«\u{a0}\u{85}\u{2003}\u{2028}".chars();
            sample.filter(|&c| utf8().is_in(c.into(), classes)).collect()
        };
        assert_eq!(members(Classes::WORD), "é中Я");
        assert_eq!(members(Classes::UPPER | Classes::PUNCT), "Я«\u{a0}");
        assert_eq!(members(Classes::SPACE), "\u{2003}\u{2028}");
        assert_eq!(members(Classes::CNTRL), "\u{85}\u{2028}");
    }
}

#[test]
fn a_stray_has_the_classes_of_its_latin_1_character_and_no_case() {
    assert!(utf8().is_in(utf8::STRAY | 0xe9, Classes::WORD));
    assert!(!utf8().is_in(utf8::STRAY | 0xd7, Classes::WORD));
    assert_eq!(utf8().upper(utf8::STRAY | 0xe9), utf8::STRAY | 0xe9);
}

#[test]
fn case_variants_invert_the_upper_case_over_all_of_unicode() {
    let locale = utf8();
    for c in (0..=u32::from(char::MAX)).filter(|&c| locale.upper(c) != c) {
        let upper = locale.upper(c);
        let variants = locale.case_variants(upper).unwrap();
        assert_eq!(variants.iter().filter(|&&it| it == c).count(), 1, "U+{c:04X}");
        assert!(variants.contains(&upper) && variants.iter().all(|&it| locale.upper(it) == upper));
        assert_eq!(c >= 0x80 && upper < 0x80, locale.partners_of_bytes().any(|it| it == c));
    }
    let kelvin = 0x212a;
    assert_eq!(*locale.case_variants(kelvin).unwrap(), [kelvin]);
}
