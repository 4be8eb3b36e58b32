//! A replacement such as `\2-\1`, ready to be filled in. `rposix._template` reads its escapes.

use crate::search::{Span, UNSET};
use crate::subject::{Subject, slice};
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyList, PyTuple};

enum Piece<'py> {
    Text(Bound<'py, PyAny>),
    Group(usize),
}

pub struct Template<'py>(Vec<Piece<'py>>);

impl<'py> Template<'py> {
    /// `names` has the name of each group, or `None`, from group 0 on.
    pub fn new(text: &Bound<'py, PyAny>, is_str: bool, names: &Py<PyTuple>) -> PyResult<Self> {
        static PARSE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let source = Subject::new(text)?;
        if source.is_str != is_str {
            let wanted = if is_str { "a string" } else { "a bytes-like object" };
            return Err(PyTypeError::new_err(format!(
                "the replacement must be {wanted}, as the pattern is"
            )));
        }
        let text = slice(text, 0, source.len)?;
        if !source.bytes().contains(&b'\\') {
            return Ok(Self(vec![Piece::Text(text)]));
        }
        let pieces = PARSE.import(text.py(), "rposix._template", "parse")?.call1((text, names))?;
        let pieces = pieces.cast_into::<PyTuple>()?.into_iter();
        let piece = |piece: Bound<'py, PyAny>| match piece.cast_exact::<PyInt>() {
            Ok(number) => number.extract().map(Piece::Group),
            Err(_) => Ok(Piece::Text(piece)),
        };
        pieces.map(piece).collect::<PyResult<_>>().map(Self)
    }

    pub fn uses_groups(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Group(1..)))
    }

    /// Appends the pieces of the replacement for one match.
    pub fn fill(
        &self,
        pieces: &Bound<'py, PyList>,
        subject: &Bound<'py, PyAny>,
        spans: &[Span],
    ) -> PyResult<()> {
        self.0.iter().try_for_each(|piece| match piece {
            Piece::Text(text) => pieces.append(text),
            &Piece::Group(number) => match spans[number] {
                UNSET => Ok(()),
                [start, end] => pieces.append(slice(subject, start, end)?),
            },
        })
    }
}

/// The pieces joined into a `str` if `subject` is one, and otherwise into `bytes`.
pub fn join<'py>(
    pieces: &Bound<'py, PyList>,
    subject: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    slice(subject, 0, 0)?.call_method1(intern!(subject.py(), "join"), (pieces,))
}
