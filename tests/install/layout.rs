//! Where the files go, and that they go away again.

use crate::prefix::{Prefix, command, forget_make, make_in, setting};
use crate::support::{Scratch, has_program, root, succeed};
use crate::{install, make, outcome};
use std::fs;
use std::path::Path;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Every file with its mode, and every link with its target.
fn listing(folder: &Path) -> Vec<String> {
    let formats = ["-type", "f", "-printf", "%P %m\n", "-o", "-type", "l", "-printf", "%P -> %l\n"];
    let mut lines: Vec<_> =
        succeed(command("find").arg(folder).args(formats)).lines().map(String::from).collect();
    lines.sort();
    lines
}

#[test]
fn installs_the_conventional_files() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let (manuals, others): (Vec<_>, Vec<_>) =
        listing(&scratch).into_iter().partition(|line| line.starts_with("share/man/"));
    let expected = [
        "bin/rposix 755",
        "include/rposix/regex.h 644",
        "include/rposix/rposix.h 644",
        "lib/cmake/rposix/rposix-config-version.cmake 644",
        "lib/cmake/rposix/rposix-config.cmake 644",
        "lib/librposix.a 644",
        "lib/librposix.so -> librposix.so.0",
        &format!("lib/librposix.so.0 -> librposix.so.{VERSION}"),
        &format!("lib/librposix.so.{VERSION} 755"),
        "lib/pkgconfig/rposix.pc 644",
        "libexec/rposix/librposix-compare.so 755",
    ];
    assert_eq!(others, expected);
    assert!(manuals.contains(&"share/man/man1/rposix.1 644".into()));
    assert!(
        manuals.iter().all(|line| line.contains("/rposix")),
        "one could replace the system's: {manuals:?}"
    );
    assert!(prefix.shell("readelf -d lib/librposix.so").contains("soname: [librposix.so.0]"));
    assert_eq!(prefix.shell("rposix --version"), format!("rposix {VERSION}\n"));
}

#[test]
fn uninstall_removes_ours_and_nothing_else() {
    let scratch = Scratch::new();
    scratch.file("include/regex.h", "the system's");
    scratch.file("share/man/man3/regcomp.3", "the system's");
    let before = listing(&scratch);
    for goal in ["install", "install", "uninstall", "uninstall"] {
        make(&[goal, &setting("PREFIX", &scratch), "LIBDIR=lib64"]);
    }
    assert_eq!(listing(&scratch), before);
    assert_eq!(fs::read_to_string(scratch.join("include/regex.h")).unwrap(), "the system's");
    assert_eq!(
        succeed(command("find").arg(".").args(["-name", "*rposix*"]).current_dir(&*scratch)),
        ""
    );
}

#[test]
fn destdir_only_stages() {
    let stage = Scratch::new();
    let settings = [&setting("DESTDIR", &stage), "PREFIX=/usr", "LIBDIR=/usr/lib/some-triplet"];
    make(&[&["install"], &settings[..]].concat());
    let mentions = outcome(command("grep").arg("-rlF").args([&*stage, &*stage]), b"");
    assert_eq!(mentions, (1, String::new(), String::new()));
    assert!(listing(&stage).iter().all(|line| line.starts_with("usr/") && !line.contains("-> /")));

    let pc = fs::read_to_string(stage.join("usr/lib/some-triplet/pkgconfig/rposix.pc")).unwrap();
    assert!(pc.starts_with("prefix=/usr\nlibdir=${prefix}/lib/some-triplet\n"), "{pc}");
    assert!(!pc.contains("rpath"), "{pc}");
    Prefix(stage.join("usr")).assert_preloads();

    make(&[&["uninstall"], &settings[..]].concat());
    assert_eq!(listing(&stage), [""; 0]);
}

#[test]
fn the_command_finds_a_library_outside_the_prefix() {
    let scratch = Scratch::new();
    let prefix = Prefix(scratch.join("prefix"));
    make(&[
        "install",
        &setting("PREFIX", &prefix.0),
        &setting("LIBDIR", &scratch.join("elsewhere")),
    ]);
    assert!(scratch.join("elsewhere/librposix.a").is_file());
    prefix.assert_preloads();
}

#[test]
fn a_prefix_may_hold_a_space() {
    let scratch = Scratch::new();
    let prefix = Prefix(scratch.join("my tools"));
    make(&["install", &setting("PREFIX", &prefix.0)]);
    prefix.assert_preloads();
    if has_program("pkg-config") {
        prefix.assert_links_through_pkg_config();
    }
}

#[test]
fn each_part_installs_alone() {
    let scratch = Scratch::new();
    make(&["install-lib", &setting("PREFIX", &scratch)]);
    assert!(!scratch.join("bin").exists());
    make(&["install-cli", &setting("PREFIX", &scratch)]);
    Prefix(scratch.to_path_buf()).assert_preloads();
}

#[test]
fn uninstall_says_when_it_finds_nothing() {
    let scratch = Scratch::new();
    let uninstall = || succeed(make_in(root()).args(["uninstall", &setting("PREFIX", &scratch)]));
    install(&scratch);
    assert!(uninstall().contains("uninstalled: "));
    assert!(uninstall().contains("nothing to uninstall"));
}

#[test]
fn install_says_what_to_do_without_the_right_to_write() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    prefix.shell("rm bin/rposix; chmod a-w share/man/man1");
    // Root gives up its power to write anywhere.
    let is_root = prefix.shell("id -u") == "0\n";
    if is_root && !has_program("setpriv") {
        return;
    }
    let mut make = command(if is_root { "setpriv" } else { "env" });
    make.args(is_root.then_some("--bounding-set=-dac_override")).current_dir(root());
    forget_make(make.args(["make", "install", "CARGO=no-cargo", &setting("PREFIX", &scratch)]));
    let (status, _, message) = outcome(&mut make, b"");
    prefix.shell("chmod u+w share/man/man1");
    assert!(status != 0 && message.contains("sudo") && message.contains("PREFIX="), "{message}");
    assert!(!scratch.join("bin/rposix").exists(), "it installed a part");
}

#[test]
fn make_help_lists_the_goals() {
    let help = succeed(make_in(root()).arg("help"));
    for goal in ["demo", "test", "install", "uninstall", "bench"] {
        assert!(help.contains(&format!("\nmake {goal} ")), "{help}");
    }
}

/// As under sudo.
#[test]
fn without_cargo_it_installs_what_is_built_or_says_what_to_do() {
    let (scratch, no_cargo) = (Scratch::new(), "CARGO=there-is-no-cargo");
    let prefix = Prefix(scratch.join("prefix"));
    let source = scratch.join("source");
    fs::create_dir(&source).unwrap();
    let parts = ["Cargo.toml", "Makefile", "mk", "packaging", "include", "man"];
    succeed(command("cp").arg("-r").args(parts).arg(&source).current_dir(root()));
    let (status, _, messages) =
        outcome(make_in(&source).args(["install", no_cargo, &setting("PREFIX", &prefix.0)]), b"");
    assert!(status != 0 && messages.contains("first run 'make all cli'"), "{messages}");
    assert!(!prefix.0.exists());

    make(&["all", "cli"]);
    make(&["install", no_cargo, &setting("PREFIX", &prefix.0)]);
    prefix.assert_preloads();
}
