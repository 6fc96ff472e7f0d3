//! Python's values as the library's, and the library's errors as Python's.
//!
//! Arrays are copied, since another thread may write to them once the interpreter lock is released.

use corrclust::interop::{self, Array};
use corrclust::{Error, ErrorKind, Partition, ReadOptions, Vertices};
use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use serde::de::DeserializeOwned;

use crate::frame::Frame;

pub fn raised(error: Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Input => PyValueError::new_err(message),
        ErrorKind::TooLarge => PyMemoryError::new_err(message),
        ErrorKind::Io => PyOSError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// Options by the names that a config has for them.
pub fn from_json<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    serde_json::from_str(json).map_err(|error| {
        let message = error.to_string().replace("unknown field", "unknown option");
        let message = message.split(" at line ").next().unwrap_or("").to_owned();
        match message.starts_with("unknown option") || message.starts_with("invalid type") {
            true => PyTypeError::new_err(message),
            false => PyValueError::new_err(message),
        }
    })
}

/// The options of the reader, with any further vertices in memory.
pub fn read_options(json: &str, vertices: Option<Frame>) -> PyResult<ReadOptions> {
    Ok(interop::with_vertices(
        from_json(json)?,
        vertices.map(|frame| frame.0),
    ))
}

pub fn copied<T: Element>(array: &Bound<'_, PyAny>) -> PyResult<Vec<T>> {
    match array.len()? {
        // An empty array need not be aligned.
        0 => Ok(Vec::new()),
        _ => PyBuffer::get(array)?.to_vec(array.py()),
    }
}

pub fn partition(labels: &Bound<'_, PyAny>) -> PyResult<Partition> {
    Ok(Partition::from_labels(copied::<u32>(labels)?))
}

pub fn labels<'py>(py: Python<'py>, labels: &[u32]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, size_of_val(labels), |bytes| {
        for (bytes, label) in bytes.as_chunks_mut().0.iter_mut().zip(labels) {
            *bytes = label.to_ne_bytes();
        }
        Ok(())
    })
}

#[derive(FromPyObject)]
pub enum Names {
    Count(usize),
    Texts(Vec<String>),
}

impl From<Names> for Vertices {
    fn from(names: Names) -> Self {
        match names {
            Names::Count(count) => count.into(),
            Names::Texts(texts) => (&texts).into(),
        }
    }
}

pub fn array(numbers: &Bound<'_, PyAny>) -> PyResult<Array> {
    Ok(
        match numbers.getattr("dtype")?.getattr("char")?.extract()? {
            'd' => Array::Double(copied(numbers)?),
            'f' => Array::Single(copied(numbers)?),
            'b' => Array::Truth(copied::<i8>(numbers)?.into_iter().map(f32::from).collect()),
            _ => Array::Whole(copied(numbers)?),
        },
    )
}
