//! The promises of `docs/limits.md`, through the C ABI. Each program opens with its promise.

use crate::program::{Header, Program, pass};
use crate::support::{has_locale, shared_library, succeed};

macro_rules! promises {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            pass(&mut Program::linked(concat!("promises/", stringify!($name), ".c")).command());
        }
    )*};
}

promises! {
    aliases allocation cancel copies errno fastmap fork fork_in_regcomp guard_pages jump_locale jump_memory limits linear_time long_subjects memory panic
    scripts threads work_budget
}

#[test]
fn unload() {
    let program = Program::build(Header::System, &["promises/unload.c", "-ldl"]);
    pass(program.command().arg(shared_library()));

    // Unlike the shared library, a plug-in that links the archive really is unmapped.
    let archive = ["-shared", "linking/whose.c", "-l:librposix.a"];
    pass(program.command().arg(&Program::build(Header::Ours, &archive).path));
}

#[test]
fn typical_patterns_take_less_memory_than_in_glibc() {
    let programs = [&["promises/footprint.c", "-lrposix"][..], &["promises/footprint.c"]]
        .map(|arguments| Program::build(Header::System, arguments));
    for locale in ["C", "en_US.UTF-8"].into_iter().filter(|name| has_locale(name)) {
        let [ours, glibcs] = programs.each_ref().map(|program| {
            succeed(program.command().env("LC_ALL", locale).arg("5")).trim().parse::<u32>().unwrap()
        });
        assert!(ours <= glibcs && ours <= 6_000, "{ours} KiB against {glibcs} in {locale}");
    }
}
