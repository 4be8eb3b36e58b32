//! A `str` or a bytes-like object, seen as the bytes that the engine searches. Nothing is copied,
//! except for a `str` that holds surrogates.

use crate::text_index::{self, TextIndex};
use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use pyo3::{ffi, intern};
use std::sync::Arc;

/// Up to this many characters, counting them costs less than an index.
const SHORT: usize = 512;

enum Form {
    /// `bytes`, or a `str` of ASCII: offsets need no converting.
    Direct,
    /// While it is held, the object cannot move or resize its memory.
    Buffer(PyUntypedBuffer),
    Utf8(Option<Arc<TextIndex>>),
}

pub struct Subject {
    pub object: Py<PyAny>,
    pub is_str: bool,
    /// As `len` counts a `str`, and otherwise in bytes.
    pub len: usize,
    /// Belongs to `object` or to `form`.
    bytes: *const [u8],
    form: Form,
}

// SAFETY: the bytes are only read, and the other fields keep them alive.
unsafe impl Send for Subject {}
// SAFETY: as above.
unsafe impl Sync for Subject {}

impl Subject {
    /// The usual subjects, short text and `bytes`, take only a few instructions.
    #[inline(always)]
    pub fn new(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(text) = object.cast::<PyString>() {
            // SAFETY: the object is a `str`, whose length is never negative.
            let len = unsafe { ffi::PyUnicode_GetLength(text.as_ptr()) } as usize;
            if len <= SHORT
                && let Ok(utf8) = text.to_str()
            {
                let form = if utf8.len() == len { Form::Direct } else { Form::Utf8(None) };
                return Ok(Self::of_str(text, len, utf8.as_bytes(), form));
            }
            Self::of_other_str(text, len)
        } else if let Ok(bytes) = object.cast_exact::<PyBytes>() {
            Ok(Self::of_bytes(object, bytes.as_bytes(), Form::Direct))
        } else {
            Self::of_buffer(object)
        }
    }

    #[inline(always)]
    fn of_str(text: &Bound<'_, PyString>, len: usize, bytes: *const [u8], form: Form) -> Self {
        Self { object: text.clone().into_any().unbind(), is_str: true, len, bytes, form }
    }

    #[inline(always)]
    fn of_bytes(object: &Bound<'_, PyAny>, bytes: *const [u8], form: Form) -> Self {
        Self { object: object.clone().unbind(), is_str: false, len: bytes.len(), bytes, form }
    }

    /// A string that is long, or holds surrogates.
    fn of_other_str(text: &Bound<'_, PyString>, len: usize) -> PyResult<Self> {
        if text_index::call_str_method(intern!(text.py(), "isascii"), text)?.is_truthy()? {
            return Ok(Self::of_str(text, len, text.to_str()?.as_bytes(), Form::Direct));
        }
        let index = TextIndex::remembered(text, len)?;
        let bytes: *const [u8] = match &index.with_stand_ins {
            Some(bytes) => bytes.as_slice(),
            None => text.to_str()?.as_bytes(),
        };
        Ok(Self::of_str(text, len, bytes, Form::Utf8(Some(index))))
    }

    fn of_buffer(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let buffer = PyUntypedBuffer::get(object).ok().filter(PyUntypedBuffer::is_c_contiguous);
        let Some(buffer) = buffer else {
            let name = object.get_type().name()?;
            return Err(PyTypeError::new_err(format!(
                "expected string or bytes-like object, got '{name}'"
            )));
        };
        let bytes: *const [u8] = match buffer.len_bytes() {
            0 => &[],
            len => std::ptr::slice_from_raw_parts(buffer.buf_ptr().cast(), len),
        };
        Ok(Self::of_bytes(object, bytes, Form::Buffer(buffer)))
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the memory lasts as long as `self`. As with `hashlib`, it is for the program not
        // to write to a buffer from one thread while another is searching it.
        unsafe { &*self.bytes }
    }

    pub fn is_writable(&self) -> bool {
        matches!(&self.form, Form::Buffer(buffer) if !buffer.readonly())
    }

    /// Python's offset for one of the engine's.
    #[inline]
    pub fn python_offset(&self, offset: usize) -> usize {
        match &self.form {
            Form::Utf8(index) => {
                text_index::character_offset(self.bytes(), index.as_deref(), offset)
            }
            _ => offset,
        }
    }

    /// The engine's offset for one of Python's.
    #[inline]
    pub fn byte_offset(&self, offset: usize) -> usize {
        match &self.form {
            _ if offset == self.len => self.bytes.len(),
            Form::Utf8(index) => text_index::byte_offset(self.bytes(), index.as_deref(), offset),
            _ => offset,
        }
    }
}

/// `object[start:end]`, as a `str` or as `bytes`.
pub fn slice<'py>(
    object: &Bound<'py, PyAny>,
    start: usize,
    end: usize,
) -> PyResult<Bound<'py, PyAny>> {
    let py = object.py();
    if object.is_instance_of::<PyString>() {
        // SAFETY: the object is a `str`, and the result is a new reference or null.
        return unsafe {
            let part = ffi::PyUnicode_Substring(object.as_ptr(), start as isize, end as isize);
            Bound::from_owned_ptr_or_err(py, part)
        };
    }
    // A `bytearray` may have shrunk since it was searched.
    let subject = Subject::new(object)?;
    let part = &subject.bytes()[start.min(subject.len)..end.min(subject.len)];
    let copy = PyBytes::new_with(py, part.len(), |copy| {
        copy.copy_from_slice(part);
        Ok(())
    });
    copy.map(Bound::into_any)
}
