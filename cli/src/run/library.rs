//! Finds the shared library.

use anyhow::{Context, Result, ensure};
use std::env;
use std::path::{self, PathBuf};

const SONAME: &str = "librposix.so.0";

/// Beside the folder that holds this program. `make install` leaves a link in the first whenever
/// `LIBDIR` is not the second.
const FOLDERS: [&str; 2] = ["libexec/rposix", "lib"];

/// An absolute path, since the command may change directory before it starts another.
pub fn find() -> Result<PathBuf> {
    if let Some(named) = env::var_os("RPOSIX_LIBRARY").filter(|name| !name.is_empty()) {
        let library = path::absolute(named)?;
        ensure!(
            library.is_file(),
            "RPOSIX_LIBRARY names {}, which is not a file",
            library.display()
        );
        return Ok(library);
    }
    let program = env::current_exe().context("cannot tell where this program is")?;
    let prefix = program.ancestors().take(3).last().unwrap_or(&program);
    let mut places = FOLDERS.iter().map(|folder| prefix.join(folder).join(SONAME));
    places.find(|place| place.is_file()).with_context(|| {
        let prefix = prefix.display();
        format!(
            "the shared library {prefix}/lib/{SONAME} is missing.\n\
             `rposix run` needs it, and `cargo install` installs only this command. In rposix's source, run\n    \
             make install-lib PREFIX='{prefix}'\n\
             or set RPOSIX_LIBRARY to the path of a copy."
        )
    })
}
