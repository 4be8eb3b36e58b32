//! Unchanged C source, built against the installed copy.

use crate::install;
use crate::prefix::{PATTERN, TEXT, assert_posix_groups, command};
use crate::support::{Scratch, has_program, skip, succeed};

const FLAGS: &str = "$(pkg-config --cflags --libs rposix)";

#[test]
fn through_pkg_config() {
    let scratch = Scratch::new();
    if !has_program("pkg-config") {
        return;
    }
    let prefix = install(&scratch);
    assert_eq!(prefix.shell("pkg-config --modversion rposix").trim(), env!("CARGO_PKG_VERSION"));
    prefix.assert_links_through_pkg_config();
    assert!(prefix.shell("readelf -d groups").contains("[librposix.so.0]"));
    assert_posix_groups(&mut command(prefix.build_c_example(&format!("-lc {FLAGS}"))));

    let forgotten = "! cc \"$EXAMPLES/c/groups.c\" $(pkg-config --cflags rposix) 2>&1";
    assert!(prefix.shell(forgotten).contains("rposix_regcomp"));
}

#[test]
fn statically() {
    let scratch = Scratch::new();
    if !has_program("pkg-config") {
        return;
    }
    let prefix = install(&scratch);
    let mut ways = vec![
        "$(pkg-config --cflags rposix) -Wl,-Bstatic $(pkg-config --libs rposix) -Wl,-Bdynamic",
    ];
    if has_runtime("libc.a") {
        ways.push("-static $(pkg-config --static --cflags --libs rposix)");
    }
    for flags in ways {
        assert_posix_groups(&mut command(prefix.build_c_example(flags)));
        assert!(!prefix.shell("readelf -d groups").contains("librposix"));
    }
}

#[test]
fn under_address_sanitizer() {
    let scratch = Scratch::new();
    if !has_program("pkg-config") || !has_runtime("libasan.so") {
        return;
    }
    let prefix = install(&scratch);
    assert_posix_groups(&mut command(
        prefix.build_c_example(&format!("-fsanitize=address {FLAGS}")),
    ));
    assert_posix_groups(
        prefix.rposix().arg("run").arg(prefix.build_c_example("-fsanitize=address")),
    );
}

#[test]
fn with_the_systems_header() {
    let scratch = Scratch::new();
    let prefix = install(&scratch);
    let on_glibc = succeed(command(prefix.build_c_example("")).args([PATTERN, TEXT]));
    assert!(on_glibc.contains("1: wee\n"), "these tests can no longer tell rposix from glibc");
    let program = prefix.build_c_example("-Llib -lrposix");
    assert_posix_groups(command(program).env("LD_LIBRARY_PATH", scratch.join("lib")));
}

/// Whether the C compiler has an optional library. If not, that part of the test is skipped.
pub fn has_runtime(file: &str) -> bool {
    let found = succeed(command("cc").arg(format!("-print-file-name={file}"))).starts_with('/');
    if !found {
        skip(file);
    }
    found
}
