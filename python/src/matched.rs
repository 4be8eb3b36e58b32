//! `rposix.Match`

use crate::search::{Span, Spans, UNSET, Window};
use crate::subject::slice;
use crate::template::{self, Template};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};
use std::cmp::Reverse;

type Object<'py> = Bound<'py, PyAny>;

/// What a pattern matched in a subject, with its groups.
#[pyclass(module = "rposix", frozen, generic)]
pub struct Match {
    /// The pattern.
    #[pyo3(get)]
    pub re: Py<PyAny>,
    /// The subject.
    #[pyo3(get)]
    pub string: Py<PyAny>,
    /// The name of each group, or `None`, from group 0 on.
    pub names: Py<PyTuple>,
    pub window: Window,
    pub spans: Spans,
}

/// The text of a group, or `default` if it took no part.
pub fn group_text<'py>(
    subject: &Object<'py>,
    span: Span,
    default: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    match span {
        UNSET => {
            Ok(default.cloned().unwrap_or_else(|| subject.py().None().into_bound(subject.py())))
        }
        [start, end] => slice(subject, start, end),
    }
}

/// A tuple of the texts of the groups, from group 1 on.
pub fn group_texts<'py>(
    subject: &Object<'py>,
    spans: &[Span],
    default: Option<&Object<'py>>,
) -> PyResult<Bound<'py, PyTuple>> {
    let texts = spans[1..].iter().map(|&span| group_text(subject, span, default));
    PyTuple::new(subject.py(), texts.collect::<PyResult<Vec<_>>>()?)
}

/// A group's number or name, as an argument.
enum Group<'py> {
    Number(usize),
    Other(Object<'py>),
}

impl<'py> FromPyObject<'_, 'py> for Group<'py> {
    type Error = PyErr;

    fn extract(group: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let number = (!group.is_instance_of::<PyString>()).then(|| group.extract().ok()).flatten();
        Ok(number.map_or_else(|| Self::Other(group.to_owned()), Self::Number))
    }
}

impl Match {
    fn span_of(&self, group: &Group<'_>) -> PyResult<Span> {
        let number = match group {
            Group::Number(number) => Some(*number),
            Group::Other(name) if name.is_none() => None,
            Group::Other(name) => self.names.bind(name.py()).index(name).ok(),
        };
        let span = number.and_then(|number| self.spans.get(number));
        span.copied().ok_or_else(|| PyIndexError::new_err("no such group"))
    }
}

fn signed([start, end]: Span) -> (isize, isize) {
    (start as isize, end as isize)
}

#[pymethods]
impl Match {
    /// The text of a group, or a tuple of the texts of several. Group 0 is the whole match.
    #[pyo3(signature = (*groups))]
    fn group<'py>(&self, groups: &Bound<'py, PyTuple>) -> PyResult<Object<'py>> {
        let py = groups.py();
        let mut texts = groups.iter().map(|group| self.__getitem__(py, group.extract()?));
        if texts.len() > 1 {
            return Ok(PyTuple::new(py, texts.collect::<PyResult<Vec<_>>>()?)?.into_any());
        }
        texts.next().unwrap_or_else(|| self.__getitem__(py, Group::Number(0)))
    }

    fn __getitem__<'py>(&self, py: Python<'py>, group: Group<'py>) -> PyResult<Object<'py>> {
        group_text(self.string.bind(py), self.span_of(&group)?, None)
    }

    /// The texts of the groups, with `default` for one that took no part.
    #[pyo3(signature = (default = None))]
    fn groups<'py>(
        &self,
        py: Python<'py>,
        default: Option<&Object<'py>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        group_texts(self.string.bind(py), &self.spans, default)
    }

    /// The texts of the named groups, with `default` for one that took no part.
    #[pyo3(signature = (default = None))]
    fn groupdict<'py>(
        &self,
        py: Python<'py>,
        default: Option<&Object<'py>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let texts = PyDict::new(py);
        for (name, &span) in self.names.bind(py).iter().zip(&self.spans) {
            if !name.is_none() {
                texts.set_item(name, group_text(self.string.bind(py), span, default)?)?;
            }
        }
        Ok(texts)
    }

    /// Where a group starts and ends, or (-1, -1) if it took no part.
    #[pyo3(signature = (group = Group::Number(0), /), text_signature = "($self, group=0, /)")]
    fn span(&self, group: Group<'_>) -> PyResult<(isize, isize)> {
        self.span_of(&group).map(signed)
    }

    /// Where a group starts, or -1 if it took no part.
    #[pyo3(signature = (group = Group::Number(0), /), text_signature = "($self, group=0, /)")]
    fn start(&self, group: Group<'_>) -> PyResult<isize> {
        Ok(self.span(group)?.0)
    }

    /// Where a group ends, or -1 if it took no part.
    #[pyo3(signature = (group = Group::Number(0), /), text_signature = "($self, group=0, /)")]
    fn end(&self, group: Group<'_>) -> PyResult<isize> {
        Ok(self.span(group)?.1)
    }

    /// The template with its references to groups filled in, as `sub` does it.
    fn expand<'py>(&self, template: &Object<'py>) -> PyResult<Object<'py>> {
        let (subject, pieces) = (self.string.bind(template.py()), PyList::empty(template.py()));
        let is_str = subject.is_instance_of::<PyString>();
        Template::new(template, is_str, &self.names)?.fill(&pieces, subject, &self.spans)?;
        template::join(&pieces, subject)
    }

    /// Where the search began.
    #[getter]
    fn pos(&self) -> usize {
        self.window.pos
    }

    /// Where the subject was taken to end.
    #[getter]
    fn endpos(&self) -> usize {
        self.window.endpos
    }

    /// The span of the match and of each group.
    #[getter]
    fn regs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.spans.iter().copied().map(signed))
    }

    /// The number of the group that ends last. If several do, it is the lowest.
    #[getter]
    fn lastindex(&self) -> Option<usize> {
        let numbers = (1..self.spans.len()).filter(|&number| self.spans[number] != UNSET);
        numbers.min_by_key(|&number| Reverse(self.spans[number][1]))
    }

    /// The name of the group that `lastindex` gives.
    #[getter]
    fn lastgroup<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.lastindex().map(|number| self.names.bind(py).get_item(number)).transpose()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let text = self.__getitem__(py, Group::Number(0))?.repr()?;
        let (span, text) = (signed(self.spans[0]), text.to_str()?);
        Ok(format!("<rposix.Match object; span={span:?}, match={text:.50}>"))
    }

    fn __copy__(this: Py<Self>) -> Py<Self> {
        this
    }

    #[pyo3(signature = (_memo, /))]
    fn __deepcopy__(this: Py<Self>, _memo: &Object<'_>) -> Py<Self> {
        this
    }
}
