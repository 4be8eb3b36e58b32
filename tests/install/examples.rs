//! The programs in examples/. All print the groups of a match. The C one is in `linking`.

use crate::prefix::{Prefix, assert_posix_groups, command, setting};
use crate::support::{Scratch, has_program, root, succeed};
use crate::{install, make, outcome};
use std::path::Path;
use std::process::Command;

#[track_caller]
fn check(example: impl Fn() -> Command) {
    assert_posix_groups(&mut example());
    let run = |pattern, text| outcome(example().args([pattern, text]), b"");
    assert_eq!(run("(x)?(é.)", "déjà"), (0, "0: éj\n2: éj\n".into(), "".into()));
    assert_eq!(run("a", "b"), (1, "".into(), "No match\n".into()));
    let message = "Unmatched ( or \\( at byte 2\n";
    assert_eq!(run("ab(c", ""), (1, "".into(), message.into()));
}

fn check_script(interpreter: &str, script: &str) {
    let scratch = Scratch::new();
    if has_program(interpreter) {
        install(&scratch);
        check(|| {
            let mut example = command(interpreter);
            example.arg(root().join(script)).env("LD_LIBRARY_PATH", scratch.join("lib"));
            example
        });
    }
}

#[test]
fn python() {
    check_script("python3", "examples/python/groups.py");
}

#[test]
fn ruby() {
    check_script("ruby", "examples/ruby/groups.rb");
}

#[test]
fn rust() {
    let build = ["build", "--quiet", "--package", "rposix-example", "--target-dir", "target"];
    succeed(Command::new(env!("CARGO")).args(build).current_dir(root()));
    check(|| command(root().join("target/debug/rposix-example")));
}

fn configure(source: &Path, prefix: &Prefix) -> Command {
    let mut cmake = command("cmake");
    cmake.arg("-S").arg(source).arg("-B").arg(prefix.0.join("build"));
    cmake.arg(setting("-DCMAKE_PREFIX_PATH", &prefix.0));
    cmake
}

#[test]
fn cpp_through_cmake_from_a_staged_tree() {
    let scratch = Scratch::new();
    if !has_program("cmake") || !has_program("c++") {
        return;
    }
    make(&["install-lib", "PREFIX=/opt/rposix", &setting("DESTDIR", &scratch)]);
    let prefix = Prefix(scratch.join("opt/rposix"));
    succeed(
        configure(&root().join("examples/cmake"), &prefix)
            .arg("-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror"),
    );
    prefix.shell("cmake --build build");
    check(|| command(prefix.0.join("build/groups")));
}

#[test]
fn cmake_has_a_static_target_and_compares_versions() {
    let scratch = Scratch::new();
    if !has_program("cmake") {
        return;
    }
    let prefix = install(&scratch);
    let (version, source) = (env!("CARGO_PKG_VERSION"), root().join("examples/c/groups.c"));
    let project = format!(
        r#"cmake_minimum_required(VERSION 3.19)
        project(groups LANGUAGES C)
        foreach(wanted {version}.1 99 0...<{version})
          find_package(rposix ${{wanted}} QUIET)
          if(rposix_FOUND)
            message(FATAL_ERROR "{version} was taken for ${{wanted}}")
          endif()
        endforeach()
        find_package(rposix 0...{version} REQUIRED)
        find_package(rposix {version} EXACT REQUIRED)
        add_executable(groups "{}")
        target_link_libraries(groups rposix::static)"#,
        source.display()
    );
    scratch.file("project/CMakeLists.txt", project);
    succeed(&mut configure(&scratch.join("project"), &prefix));
    assert!(
        !prefix.shell("cmake --build build >&2; readelf -d build/groups").contains("librposix")
    );
    assert_posix_groups(&mut command(scratch.join("build/groups")));
}
