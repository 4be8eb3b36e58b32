//! `rposix._native`: the `Pattern` and `Match` classes of the Python package.
//!
//! The engine counts bytes of UTF-8 and Python counts characters. [`subject::Subject`] converts, so
//! that every offset above it is Python's.

mod errors;
mod flags;
mod matched;
mod pattern;
mod search;
mod subject;
mod template;
mod text_index;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<pattern::Pattern>()?;
    module.add_class::<matched::Match>()?;
    module.add_function(wrap_pyfunction!(pattern::compile, module)?)?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    flags::NAMES.into_iter().try_for_each(|(name, flag)| module.add(name, flag))
}
