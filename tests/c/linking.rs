//! The built files, and every way of linking them.

use crate::program::{Header, Program, pass};
use crate::support::{Scratch, compiler_file, lib_dir, root, shared_library, succeed};
use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

const STANDARD_FUNCTIONS: &str = "regcomp regexec regerror regfree re_set_syntax re_compile_pattern \
    re_compile_fastmap re_search re_search_2 re_match re_match_2 re_set_registers re_comp re_exec";

/// These have no name without the prefix.
const OWN_FUNCTIONS: &str = "version message compile group_count group_index group_name pattern_end \
    search free options_new options_set options_set_previous options_free regncomp regnexec";

fn standard_names() -> impl Iterator<Item = &'static str> {
    STANDARD_FUNCTIONS.split(' ').chain(["re_syntax_options"])
}

fn our_names() -> impl Iterator<Item = String> {
    let names = STANDARD_FUNCTIONS.split(' ').chain(OWN_FUNCTIONS.split(' '));
    names.map(|name| format!("rposix_{name}"))
}

/// The symbols that `nm` lists, with their versions, but not the versions' own entries.
fn symbols(options: [&str; 2], file: &Path) -> BTreeSet<String> {
    let listing = succeed(Command::new("nm").args(options).arg("--format=posix").arg(file));
    let entries = listing.lines().filter_map(|line| line.split_once(' '));
    let entries = entries.filter(|(name, rest)| !rest.starts_with('A') && !name.starts_with('/'));
    entries.map(|(name, _)| name.to_owned()).collect()
}

fn unversioned(symbol: &str) -> &str {
    symbol.split('@').next().unwrap()
}

#[test]
fn exports_are_glibcs_regex_symbols_and_our_own() {
    let libc = compiler_file("libc.so.6").unwrap();
    let mut expected = symbols(["--dynamic", "--defined-only"], Path::new(&libc));
    expected.retain(|symbol| standard_names().any(|name| name == unversioned(symbol)));
    assert!(expected.len() >= standard_names().count());
    expected.extend(our_names().map(|name| name + "@@RPOSIX_0"));
    assert_eq!(symbols(["--dynamic", "--defined-only"], &shared_library()), expected);
}

#[test]
fn the_archive_shows_nothing_of_rust() {
    let expected: BTreeSet<_> = standard_names().map(String::from).chain(our_names()).collect();
    let archive = lib_dir().join("librposix.a");
    assert_eq!(symbols(["--extern-only", "--defined-only"], &archive), expected);
}

#[test]
fn imports_are_those_of_a_guest() {
    let imports = symbols(["--dynamic", "--undefined-only"], &shared_library());
    assert!(imports.iter().any(|symbol| unversioned(symbol) == "malloc"));
    let forbidden = "dlsym dlvsym dlopen pthread_create pthread_atfork pthread_key_create sigaction \
        signal mprotect __cxa_atexit __cxa_thread_atexit_impl __register_atfork setlocale";
    for name in standard_names().chain(forbidden.split(' ')) {
        assert!(imports.iter().all(|symbol| unversioned(symbol) != name), "it imports {name}");
    }
}

#[test]
fn needs_only_libc_and_runs_nothing_at_load() {
    let mut readelf = Command::new("readelf");
    let elf = succeed(readelf.env("LC_ALL", "C").arg("-dlW").arg(shared_library()));
    assert!(elf.contains("soname: [librposix.so.0]") && elf.contains("[libc.so.6]"), "{elf}");
    for line in elf.lines() {
        let is_libc = line.contains("[libc.so.6]") || line.contains("[ld");
        assert!(!line.contains("(NEEDED)") || is_libc, "{line}");
        assert!(
            !["(INIT", "(FINI", "TEXTREL", " RWE "].iter().any(|tag| line.contains(tag)),
            "{line}"
        );
    }
}

const SOURCES: [&str; 2] = ["linking/main.c", "linking/whose.c"];

fn with_sources(header: Header, before: &[&str], after: &[&str]) -> Program {
    Program::build(header, &[before, &SOURCES, after].concat())
}

/// Whose functions the program reached.
#[track_caller]
fn reached(command: &mut Command) -> String {
    succeed(command).trim().into()
}

#[test]
fn the_systems_header_works_linked_and_preloaded() {
    let plain = with_sources(Header::System, &[], &[]);
    assert_eq!(reached(&mut plain.command()), "glibc");
    assert_eq!(reached(plain.command().env("LD_PRELOAD", shared_library())), "rposix");
    for library in ["-lrposix", "-l:librposix.a"] {
        let program = with_sources(Header::System, &[], &[library]);
        assert_eq!(reached(&mut program.command()), "rposix", "{library}");
    }
}

#[test]
fn our_header_never_reaches_libc() {
    for (header, expected) in [(Header::System, "glibc"), (Header::Ours, "rposix")] {
        let libc_first = with_sources(header, &[], &["-lc", "-lrposix"]);
        assert_eq!(reached(&mut libc_first.command()), expected);

        let plugin = Program::build(header, &["-shared", "linking/whose.c", "-lrposix"]);
        let host = Program::build(header, &[Path::new("linking/main.c"), &plugin.path]);
        assert_eq!(reached(&mut host.command()), expected);
    }

    // Without the library, or with it ahead of the objects, the link fails instead.
    for before in [&[][..], &["-Wl,--as-needed", "-lrposix"]] {
        let (mut compiler, scratch) = (crate::program::compiler(Header::Ours), Scratch::new());
        let output = compiler.args(before).args(SOURCES).arg("-o").arg(scratch.join("a")).output();
        assert!(String::from_utf8_lossy(&output.unwrap().stderr).contains("rposix_regcomp"));
    }
}

#[test]
fn every_function_survives_an_undef_and_still_never_reaches_libc() {
    let names: Vec<_> = STANDARD_FUNCTIONS.split(' ').chain(["regncomp", "regnexec"]).collect();
    let lines = |line: fn(&str) -> String| names.iter().map(|name| line(name)).collect::<String>();
    let source = format!(
        "#include \"check.h\"\n{}int main(void) {{\nvoid *volatile address;\n{}return verdict(); }}",
        lines(|name| format!("#undef {name}\n")),
        lines(|name| format!("address = {name}; CHECK(address == rposix_{name});\n")),
    );
    let scratch = Scratch::new();
    let source = scratch.file("undef.c", source);
    let arguments = ["-I.", source.to_str().unwrap(), "-lc", "-lrposix"];
    pass(&mut Program::build(Header::Ours, &arguments).command());
}

#[test]
fn an_unversioned_reference_gets_the_new_regexec() {
    let plugin = Program::build(Header::System, &["-shared", "-nostdlib", "linking/whose.c"]);
    let host = Program::build(Header::System, &[Path::new("linking/main.c"), &plugin.path]);
    assert_eq!(reached(host.command().env("LD_PRELOAD", shared_library())), "rposix");
}

#[test]
fn old_binaries_get_the_old_regexec() {
    let program = Program::build(Header::System, &["linking/old_binary.c"]);
    pass(program.command().env("LD_PRELOAD", shared_library()));
}

#[test]
fn fully_static_programs_link() {
    if compiler_file("libc.a").is_some() {
        for header in [Header::Ours, Header::System] {
            let program = with_sources(header, &["-static"], &["-lrposix"]);
            assert_eq!(reached(&mut program.command()), "rposix");
        }
    }
}

#[test]
fn linking_is_silent() {
    let scratch = Scratch::new();
    for options in [&["-l:librposix.a"][..], &["-shared", "-l:librposix.a"], &["-lrposix"]] {
        let mut compiler = crate::program::compiler(Header::Ours);
        let output = compiler.args(SOURCES).args(options).arg("-o").arg(scratch.join("a")).output();
        let output = output.unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{options:?}");
        assert!(output.status.success());
    }
}

#[test]
fn the_archive_links_beside_another_rust_library() {
    let scratch = Scratch::new();
    let source = "#[no_mangle] pub extern \"C\" fn other() -> bool { \
        std::panic::catch_unwind(|| panic!()).is_err() }";
    let (source, other) = (scratch.file("other.rs", source), scratch.join("libother.a"));
    let mut rustc = Command::new("rustc");
    succeed(
        rustc.current_dir(root()).arg("--crate-type=staticlib").arg(source).arg("-o").arg(&other),
    );
    let (ours, other) = ("-l:librposix.a", other.to_str().unwrap());
    for libraries in [[ours, other], [other, ours]] {
        let program = with_sources(Header::Ours, &["-Wl,-u,other"], &libraries);
        assert_eq!(reached(&mut program.command()), "rposix");
        let arguments = [&["promises/panic.c", "-Wl,-u,other"][..], &libraries].concat();
        pass(&mut Program::build(Header::Ours, &arguments).command());
    }
}

#[test]
fn address_sanitizer_works_linked_and_preloaded() {
    let Some(runtime) = compiler_file("libasan.so") else { return };
    let sanitize = ["-fsanitize=address"];
    for header in [Header::Ours, Header::System] {
        let linked = with_sources(header, &sanitize, &["-Wl,--no-as-needed", "-lrposix"]);
        assert_eq!(reached(&mut linked.command()), "rposix");
    }

    // The sanitizer insists on coming first, unless it is told not to look.
    let (program, library) = (with_sources(Header::System, &sanitize, &[]), shared_library());
    let preloaded = |list: String| program.under(&["env", &format!("LD_PRELOAD={list}")]);
    assert_eq!(reached(&mut preloaded(format!("{runtime} {}", library.display()))), "rposix");
    let mut alone = preloaded(library.display().to_string());
    assert_eq!(reached(alone.env("ASAN_OPTIONS", "verify_asan_link_order=0")), "rposix");
}
