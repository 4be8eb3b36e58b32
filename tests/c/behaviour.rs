//! The manuals and the APIs, through the headers.

use crate::program::{Header, Program, pass};
use crate::support::library::{Library, glibc, rposix};
use crate::support::{ThreadLocale, has_locale, root, skip, succeed};

const VERSION: &str = env!("CARGO_PKG_VERSION");

macro_rules! programs {
    ($($name:ident: $source:literal,)*) => {
        const SOURCES: &[&str] = &[$($source),*];

        $(#[test]
        fn $name() {
            pass(Program::linked($source).command().arg(VERSION));
        })*
    };
}

programs! {
    spencer: "manuals/spencer.c",
    inferno: "manuals/inferno.c",
    ed: "manuals/ed.c",
    perl: "manuals/perl.c",
    enhanced: "manuals/enhanced.c",
    posix: "api/posix.c",
    gnu: "api/gnu.c",
    additions: "api/additions.c",
    handle: "api/handle.c",
}

/// The other promises replace `malloc` or are too large. These two reach every engine and a panic.
#[test]
fn under_valgrind() {
    if std::env::var("CI").as_deref() != Ok("true") {
        return skip("CI=true, being slow");
    }
    let suppressions = format!("--suppressions={}/c_tests/valgrind.supp", root().display());
    let valgrind = ["valgrind", "-q", "--error-exitcode=9", "--leak-check=full", &suppressions];
    for source in [SOURCES, &["promises/errno.c", "promises/panic.c"]].concat() {
        pass(Program::linked(source).under(&valgrind).arg(VERSION));
    }
}

/// glibc vouches for the expectations, and the system's header for the layouts.
#[test]
fn api_tests_pass_with_the_systems_header_on_both_libraries() {
    for source in ["api/posix.c", "api/gnu.c"] {
        pass(&mut Program::build(Header::System, &[source]).command());
        pass(&mut Program::build(Header::System, &[source, "-lrposix"]).command());
    }
}

#[test]
fn layouts_and_constants_are_the_systems() {
    let [ours, systems] = [Header::Ours, Header::System]
        .map(|header| succeed(&mut Program::build(header, &["api/layout.c"]).command()));
    assert!(ours.contains("REG_STARTEND = 4"));
    assert_eq!(ours, systems);
}

#[test]
fn messages_are_glibcs_in_any_language() {
    for locale in ["C", "de_DE.UTF-8", "ru_RU.KOI8-R"].into_iter().filter(|name| has_locale(name)) {
        let _locale = ThreadLocale::enter(locale);
        if locale != "C" && glibc().regerror(libc::REG_NOMATCH) == b"No match" {
            skip("libc's translations");
        }
        for code in 0..=16 {
            assert_eq!(rposix().regerror(code), glibc().regerror(code), "{code} in {locale}");
        }
        let refusal = |library: &'static Library| library.re_compile_pattern("\\(", 0, None).err();
        assert_eq!(refusal(rposix()), refusal(glibc()));
    }
}
