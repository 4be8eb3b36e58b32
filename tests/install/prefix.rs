//! An installed copy of rposix, used as its users would use it.

use crate::support::{root, succeed};
use std::path::{Path, PathBuf};
use std::process::Command;

/// glibc splits the text after "wee".
pub const PATTERN: &str = "(wee|week)(knights|nights)";
pub const TEXT: &str = "weeknights";
/// What every example prints for them.
pub const GROUPS: &str = "0: weeknights\n1: week\n2: nights\n";

/// Drops the settings of any `make` that started the tests, and leaves the loader's cache alone.
pub fn forget_make(command: &mut Command) {
    let directories = ["PREFIX", "BINDIR", "LIBDIR", "INCLUDEDIR", "MANDIR", "DESTDIR"];
    for name in directories.into_iter().chain(["RPATH", "MAKEFLAGS", "MAKELEVEL"]) {
        command.env_remove(name);
    }
    command.env("LDCONFIG", "true");
}

pub fn make_in(source: &Path) -> Command {
    let mut make = Command::new("make");
    forget_make(make.current_dir(source));
    make
}

/// `NAME=path`
pub fn setting(name: &str, path: &Path) -> String {
    format!("{name}={}", path.display())
}

/// A command that inherits no way to find a library.
pub fn command(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    for name in ["LD_LIBRARY_PATH", "LD_PRELOAD", "RPOSIX_LIBRARY", "NO_COLOR", "CLICOLOR_FORCE"] {
        command.env_remove(name);
    }
    command.env("LC_ALL", "C.UTF-8").env_remove("LANGUAGE");
    command
}

#[track_caller]
pub fn assert_posix_groups(example: &mut Command) {
    assert_eq!(succeed(example.args([PATTERN, TEXT])), GROUPS);
}

pub struct Prefix(pub PathBuf);

impl Prefix {
    pub fn rposix(&self) -> Command {
        command(self.0.join("bin/rposix"))
    }

    /// Runs a shell script in the prefix, with pkg-config and `rposix` at hand. `$EXAMPLES` is
    /// the directory of the examples.
    #[track_caller]
    pub fn shell(&self, script: &str) -> String {
        let mut shell = command("sh");
        let path = format!("{}/bin:{}", self.0.display(), std::env::var("PATH").unwrap());
        shell.args(["-ec", script]).current_dir(&self.0).env("PATH", path);
        shell.env("PKG_CONFIG_PATH", self.0.join("lib/pkgconfig"));
        succeed(shell.env("EXAMPLES", root().join("examples")))
    }

    /// Builds the C example with `flags`, which the shell expands, and returns the program.
    #[track_caller]
    pub fn build_c_example(&self, flags: &str) -> PathBuf {
        // The second expansion undoes pkg-config's escapes, as in a Makefile.
        self.shell(&format!(
            r#"eval "cc -Wall -Wextra -Werror \"\$EXAMPLES/c/groups.c\" -o groups {flags}""#
        ));
        self.0.join("groups")
    }

    #[track_caller]
    pub fn assert_links_through_pkg_config(&self) {
        assert_posix_groups(&mut command(
            self.build_c_example("$(pkg-config --cflags --libs rposix)"),
        ));
    }

    #[track_caller]
    pub fn assert_preloads(&self) {
        let script = format!(r"echo {TEXT} | rposix run sed -E 's/{PATTERN}/\1/'");
        assert_eq!(self.shell(&script), "week\n");
    }
}
