//! `rposix.Pattern`

use crate::matched::{Match, group_text, group_texts};
use crate::search::{self, Spans, Walk, Window};
use crate::subject::{Subject, slice};
use crate::template::{self, Template};
use crate::{errors, flags};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyList, PyMappingProxy, PyTuple};
use rposix::Regex;

type Object<'py> = Bound<'py, PyAny>;

/// A compiled pattern. Threads can share one.
#[pyclass(module = "rposix", frozen, generic, weakref)]
pub struct Pattern {
    /// The text that was compiled.
    #[pyo3(get)]
    pattern: Py<PyAny>,
    /// The flags that it was compiled with.
    #[pyo3(get)]
    flags: i64,
    is_str: bool,
    /// The name of each group, or `None`, from group 0 on.
    names: Py<PyTuple>,
    regex: Regex,
    /// For `fullmatch`. Where the longest match is not the one that wins, checking the end of an
    /// ordinary match would not do.
    anchored_at_end: PyOnceLock<Regex>,
}

fn build(source: &Subject, py: Python<'_>, flags: i64, anchor_end: bool) -> PyResult<Regex> {
    let regex = flags::builder(flags, source.is_str)?.anchor_end(anchor_end).build(source.bytes());
    regex.map_err(|error| {
        let position = error.offset().map(|at| source.python_offset(at.min(source.bytes().len())));
        errors::refused(error.kind(), source.object.clone_ref(py), position)
    })
}

/// Compiles a `str` or `bytes`. `rposix.compile` adds a cache.
#[pyfunction]
pub fn compile(pattern: &Object<'_>, flags: i64) -> PyResult<Pattern> {
    let (py, source) = (pattern.py(), Subject::new(pattern)?);
    let regex = build(&source, py, flags, false)?;
    let names =
        PyTuple::new(py, (0..regex.group_count() + 1).map(|group| regex.group_name(group)))?
            .unbind();
    let Subject { object: pattern, is_str, .. } = source;
    Ok(Pattern { pattern, flags, is_str, names, regex, anchored_at_end: PyOnceLock::new() })
}

fn new_match(
    pattern: &Bound<'_, Pattern>,
    subject: &Subject,
    window: Window,
    spans: Spans,
) -> Match {
    let py = pattern.py();
    let (re, names) = (pattern.clone().into_any().unbind(), pattern.get().names.clone_ref(py));
    Match { re, string: subject.object.clone_ref(py), names, window, spans }
}

/// `count` and `maxsplit`: 0 means no limit, and a negative number means none at all.
fn limit(count: isize) -> usize {
    if count == 0 { usize::MAX } else { count.max(0) as usize }
}

impl Pattern {
    #[inline(always)]
    fn subject(&self, string: &Object<'_>) -> PyResult<Subject> {
        let subject = Subject::new(string)?;
        match (self.is_str, subject.is_str) {
            (true, false) => {
                Err(PyTypeError::new_err("cannot use a string pattern on a bytes-like object"))
            }
            (false, true) => {
                Err(PyTypeError::new_err("cannot use a bytes pattern on a string-like object"))
            }
            _ => Ok(subject),
        }
    }

    fn walk(
        &self,
        string: &Object<'_>,
        (pos, endpos): (isize, isize),
        limit: usize,
        wants_groups: bool,
    ) -> PyResult<(Walk, Window)> {
        let subject = self.subject(string)?;
        let window = Window::new(&subject, pos, endpos);
        Ok((Walk::new(subject, window, limit, wants_groups), window))
    }

    #[inline(always)]
    fn first(
        this: &Bound<'_, Self>,
        regex: &Regex,
        string: &Object<'_>,
        (pos, endpos): (isize, isize),
        anchored: bool,
    ) -> PyResult<Option<Match>> {
        let subject = this.get().subject(string)?;
        let window = Window::new(&subject, pos, endpos);
        let spans = search::first(this.py(), regex, &subject, window, anchored)?;
        Ok(spans.map(|spans| new_match(this, &subject, window, spans)))
    }
}

const WHOLE: (isize, isize) = (0, isize::MAX);

#[pymethods]
impl Pattern {
    /// The match that starts first, or None.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    fn search(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Option<Match>> {
        Self::first(this, &this.get().regex, string, (pos, endpos), false)
    }

    /// The match that starts at `pos`, or None.
    #[pyo3(name = "match", signature = (string, pos = 0, endpos = isize::MAX))]
    fn match_at(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Option<Match>> {
        Self::first(this, &this.get().regex, string, (pos, endpos), true)
    }

    /// The match that takes in everything from `pos` to `endpos`, or None.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    fn fullmatch(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Option<Match>> {
        let (py, Self { pattern, flags, anchored_at_end, .. }) = (this.py(), this.get());
        let regex = anchored_at_end
            .get_or_try_init(py, || build(&Subject::new(pattern.bind(py))?, py, *flags, true))?;
        Self::first(this, regex, string, (pos, endpos), true)
    }

    /// An iterator over the matches that do not overlap.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    fn finditer(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Matches> {
        let (mut walk, window) = this.get().walk(string, (pos, endpos), usize::MAX, true)?;
        walk.interleave();
        Ok(Matches { pattern: this.clone().unbind(), walk: Some(walk), window })
    }

    /// The text of each match, or of its one group, or a tuple of the texts of its groups.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    fn findall<'py>(
        &self,
        string: &Object<'py>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Bound<'py, PyList>> {
        let (mut walk, _) = self.walk(string, (pos, endpos), usize::MAX, true)?;
        let (found, empty) = (PyList::empty(string.py()), slice(string, 0, 0)?);
        while let Some(spans) = walk.next(string.py(), &self.regex)? {
            match spans[..] {
                [span] | [_, span] => found.append(group_text(string, span, Some(&empty))?)?,
                _ => found.append(group_texts(string, &spans, Some(&empty))?)?,
            }
        }
        Ok(found)
    }

    /// The parts of `string` between the matches, with each match's groups in between.
    #[pyo3(signature = (string, maxsplit = 0))]
    fn split<'py>(&self, string: &Object<'py>, maxsplit: isize) -> PyResult<Bound<'py, PyList>> {
        let (mut walk, window) = self.walk(string, WHOLE, limit(maxsplit), true)?;
        let (parts, mut done) = (PyList::empty(string.py()), 0);
        while let Some(spans) = walk.next(string.py(), &self.regex)? {
            parts.append(slice(string, done, spans[0][0])?)?;
            for &span in &spans[1..] {
                parts.append(group_text(string, span, None)?)?;
            }
            done = spans[0][1];
        }
        parts.append(slice(string, done, window.endpos)?)?;
        Ok(parts)
    }

    /// `string` with each match replaced. `repl` is a template, or a function of the match.
    #[pyo3(signature = (repl, string, count = 0))]
    fn sub<'py>(
        this: &Bound<'py, Self>,
        repl: &Object<'py>,
        string: &Object<'py>,
        count: isize,
    ) -> PyResult<Object<'py>> {
        Ok(Self::subn(this, repl, string, count)?.0)
    }

    /// What `sub` returns, and the number of replacements.
    #[pyo3(signature = (repl, string, count = 0))]
    fn subn<'py>(
        this: &Bound<'py, Self>,
        repl: &Object<'py>,
        string: &Object<'py>,
        count: isize,
    ) -> PyResult<(Object<'py>, usize)> {
        let (py, pattern) = (this.py(), this.get());
        let template = (!repl.is_callable())
            .then(|| Template::new(repl, pattern.is_str, &pattern.names))
            .transpose()?;
        let wants_groups = template.as_ref().is_none_or(Template::uses_groups);
        let (mut walk, window) = pattern.walk(string, WHOLE, limit(count), wants_groups)?;
        if template.is_none() {
            walk.interleave();
        }
        let (pieces, mut done, mut replaced) = (PyList::empty(py), 0, 0);
        while let Some(spans) = walk.next(py, &pattern.regex)? {
            pieces.append(slice(string, done, spans[0][0])?)?;
            (done, replaced) = (spans[0][1], replaced + 1);
            if let Some(template) = &template {
                template.fill(&pieces, string, &spans)?;
            } else {
                let text = repl.call1((new_match(this, &walk.subject, window, spans),))?;
                if !text.is_none() {
                    pieces.append(text)?;
                }
            }
        }
        pieces.append(slice(string, done, window.endpos)?)?;
        Ok((template::join(&pieces, string)?, replaced))
    }

    /// The number of groups.
    #[getter]
    fn groups(&self) -> usize {
        self.regex.group_count()
    }

    /// The number of each named group.
    #[getter]
    fn groupindex<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyMappingProxy>> {
        let numbers = PyDict::new(py);
        for (number, name) in self.names.bind(py).iter().enumerate() {
            if !name.is_none() {
                numbers.set_item(name, number)?;
            }
        }
        Ok(PyMappingProxy::new(py, numbers.as_mapping()))
    }

    fn __eq__(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        let is_alike = (self.flags, self.is_str) == (other.flags, other.is_str);
        Ok(is_alike && self.pattern.bind(py).eq(&other.pattern)?)
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        Ok(self.pattern.bind(py).hash()? ^ self.flags as isize)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let names = flags::NAMES.iter().filter(|(_, flag)| self.flags & flag != 0);
        let names: Vec<_> = names.map(|(name, _)| format!("rposix.{name}")).collect();
        let (text, comma) =
            (self.pattern.bind(py).repr()?, if names.is_empty() { "" } else { ", " });
        Ok(format!("rposix.compile({:.200}{comma}{})", text.to_str()?, names.join("|")))
    }

    /// For `pickle` and `copy`.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (py.import("rposix")?.getattr("compile")?, (&self.pattern, self.flags)).into_pyobject(py)
    }
}

/// The iterator of `finditer`.
#[pyclass(module = "rposix")]
struct Matches {
    pattern: Py<Pattern>,
    /// Dropped at the end, so that a `bytearray` can be resized again.
    walk: Option<Walk>,
    window: Window,
}

#[pymethods]
impl Matches {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Match>> {
        let (Some(walk), pattern) = (&mut self.walk, self.pattern.bind(py)) else {
            return Ok(None);
        };
        let spans = walk.next(py, &pattern.get().regex)?;
        let found = spans.map(|spans| new_match(pattern, &walk.subject, self.window, spans));
        self.walk.take_if(|_| found.is_none());
        Ok(found)
    }
}
