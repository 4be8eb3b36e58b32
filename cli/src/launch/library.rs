//! Finds the shared libraries. Their paths are absolute, since the command may change directory
//! before it starts another.

use super::program;
use anyhow::{Context, Result, ensure};
use std::env;
use std::path::{self, PathBuf};

const SONAME: &str = "librposix.so.0";
const COMPARISON: &str = "librposix-compare.so";

/// Beside the folder that holds this program. `make install` leaves a link to the library there
/// whenever `LIBDIR` is not the `lib` beside it.
const PRIVATE_FOLDER: &str = "libexec/rposix";

fn prefix() -> Result<PathBuf> {
    let program = env::current_exe().context("cannot tell where this program is")?;
    Ok(program.ancestors().take(3).last().unwrap_or(&program).into())
}

/// `librposix.so`
pub fn rposix() -> Result<PathBuf> {
    let library = find_rposix()?;
    ensure!(program::is_rposix(&library), "{} is not rposix's shared library", library.display());
    Ok(library)
}

fn find_rposix() -> Result<PathBuf> {
    if let Some(named) = env::var_os("RPOSIX_LIBRARY").filter(|name| !name.is_empty()) {
        let library = path::absolute(named)?;
        ensure!(
            library.is_file(),
            "RPOSIX_LIBRARY names {}, which is not a file",
            library.display()
        );
        return Ok(library);
    }
    let prefix = prefix()?;
    let places = [PRIVATE_FOLDER, "lib"].map(|folder| prefix.join(folder).join(SONAME));
    places.into_iter().find(|place| place.is_file()).with_context(|| {
        let prefix = prefix.display();
        format!(
            "the shared library {prefix}/lib/{SONAME} is missing.\n\
             `cargo install` installs only this command. In rposix's source, run\n    \
             make install-lib PREFIX='{prefix}'\n\
             or set RPOSIX_LIBRARY to the path of a copy."
        )
    })
}

/// The library that passes each call to both engines.
pub fn comparison() -> Result<PathBuf> {
    ensure!(cfg!(target_env = "gnu"), "`rposix compare` works only with glibc");
    let prefix = prefix()?;
    let library = prefix.join(PRIVATE_FOLDER).join(COMPARISON);
    ensure!(
        library.is_file(),
        "the library {} is missing.\n\
         `cargo install` installs only this command. In rposix's source, run\n    \
         make install PREFIX='{}'",
        library.display(),
        prefix.display()
    );
    Ok(library)
}
