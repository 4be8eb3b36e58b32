//! Each way to get the source, built from nothing outside the checkout: `make test-packages`.

#[path = "../support/mod.rs"]
mod support;

#[path = "../install/prefix.rs"]
mod prefix;

use prefix::{Prefix, assert_posix_groups, command, make_in, setting};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use support::{root, succeed};
use tempfile::TempDir;

const NAME: &str = concat!("rposix-", env!("CARGO_PKG_VERSION"));

/// An empty directory, and a git repository that holds the source as it is now, committed or not.
struct Site(TempDir);

impl Site {
    fn new() -> Self {
        let site = Self(TempDir::new().unwrap());
        fs::create_dir(site.path("origin")).unwrap();
        let git = |arguments: &[&str]| {
            let mut git = command("git");
            git.env("GIT_CONFIG_GLOBAL", "/dev/null").current_dir(site.path("origin"));
            succeed(
                git.args(["-c", "user.name=test", "-c", "user.email=test@invalid"]).args(arguments),
            )
        };
        git(&["init"]);
        git(&[&setting("--work-tree", root()), "add", "--all"]);
        git(&["commit", "-m", "Snapshot"]);
        git(&["reset", "--hard"]);
        site
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn url(&self) -> String {
        format!("file://{}", self.path("origin").display())
    }

    fn run(&self, program: &str, arguments: &[&str]) -> String {
        succeed(command(program).args(arguments).current_dir(self.0.path()))
    }

    fn cargo(&self, folder: &str) -> Command {
        let mut cargo = command(env!("CARGO"));
        cargo.current_dir(self.path(folder)).env_remove("CARGO_TARGET_DIR");
        cargo
    }

    /// Installs from `source`, removes that, and uses what was installed.
    fn assert_installs(&self, source: &Path, profile: &str) {
        let prefix = Prefix(self.path("prefix"));
        let mut make = make_in(source);
        succeed(
            make.args(["install", &setting("PREFIX", &prefix.0)]).env("CARGO_PROFILE", profile),
        );
        fs::remove_dir_all(source).unwrap();
        prefix.assert_links_through_pkg_config();
        prefix.assert_preloads();
    }

    /// Builds the Rust example with `source` in place of its path to the library, and runs it.
    fn assert_rust_example_works(&self, source: &str) {
        self.run("cp", &["-r", "origin/examples/rust", "user"]);
        let manifest = fs::read_to_string(self.path("user/Cargo.toml")).unwrap();
        fs::write(self.path("user/Cargo.toml"), manifest.replace(r#"path = "../..""#, source))
            .unwrap();
        assert_posix_groups(self.cargo("user").args(["run", "--"]));
        let symbols = self.run("nm", &["user/target/debug/rposix-example"]);
        assert!(symbols.contains("rposix") && !symbols.contains("regcomp"));
    }
}

#[test]
fn the_archive_installs() {
    let site = Site::new();
    succeed(make_in(&site.path("origin")).arg("dist"));
    let archive = format!("target/dist/{NAME}.tar.gz");
    site.run("tar", &["-xf", &format!("origin/{archive}")]);

    // Without git, it packs the same files.
    succeed(make_in(&site.path(NAME)).arg("dist"));
    let [first, second] = ["origin", NAME].map(|folder| {
        let names = site.run("tar", &["-tf", &format!("{folder}/{archive}")]);
        names.lines().map(String::from).collect::<std::collections::BTreeSet<_>>()
    });
    assert_eq!(first, second);
    site.assert_installs(&site.path(NAME), "release");
}

#[test]
fn a_clone_installs() {
    let site = Site::new();
    site.run("git", &["clone", &site.url(), "clone"]);
    // The archive's test pays for an optimised build.
    site.assert_installs(&site.path("clone"), "dev");
}

#[test]
fn the_crate_builds_outside_the_checkout() {
    let site = Site::new();
    succeed(site.cargo("origin").args(["package", "--locked", "--no-verify"]));
    site.run("tar", &["-xf", &format!("origin/target/package/{NAME}.crate")]);
    succeed(site.cargo(NAME).arg("build"));
    site.assert_rust_example_works(&format!(r#"path = "../{NAME}""#));
    let dependencies = succeed(site.cargo("user").arg("tree"));
    assert!(dependencies.contains("rposix") && !dependencies.contains("clap"), "{dependencies}");
}

#[test]
fn a_rust_program_depends_on_it_by_git_url() {
    let site = Site::new();
    site.assert_rust_example_works(&format!(r#"git = "{}""#, site.url()));
}

#[test]
fn cargo_install_gives_a_command_that_says_what_it_lacks() {
    let site = Site::new();
    let prefix = Prefix(site.path("cargo"));
    let install =
        ["install", "--debug", "--locked", "--git", &site.url(), "rposix-cli", "--root", "cargo"];
    succeed(site.cargo("").args(install));
    assert_eq!(prefix.shell("rposix try 'a|ab' ab"), "ab\n  0: 0-2 \"ab\"\n");

    let message = prefix.shell("! rposix run true 2>&1");
    let advice =
        message.lines().find(|line| line.trim_start().starts_with("make ")).expect(&message);
    let mut shell = command("sh");
    prefix::forget_make(&mut shell);
    succeed(
        shell.args(["-c", advice]).current_dir(site.path("origin")).env("CARGO_PROFILE", "dev"),
    );
    prefix.assert_preloads();
}
