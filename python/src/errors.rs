//! Turns the engine's errors into the exceptions of `rposix._errors`.

use pyo3::prelude::*;
use rposix::ErrorKind;

pyo3::import_exception!(rposix._errors, error);
pyo3::import_exception!(rposix._errors, Exhausted);

/// A search fails in only one way.
pub fn exhausted(_: rposix::Error) -> PyErr {
    Exhausted::new_err("the search ran out of memory, or of the work budget for back references")
}

/// `position` is the fault's offset in Python's terms.
pub fn refused(kind: ErrorKind, pattern: Py<PyAny>, position: Option<usize>) -> PyErr {
    let arguments = (kind.to_string(), pattern, position);
    match kind {
        ErrorKind::Exhausted => Exhausted::new_err(arguments),
        _ => error::new_err(arguments),
    }
}
