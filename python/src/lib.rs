//! `corrclust._core`: flat arrays and JSON in, plain values out. `corrclust/_core.pyi` gives the
//! types, and the Python beside it turns the user's objects into them.

mod arguments;
mod constraints;
mod frame;
mod instance;
mod worker;

use std::ffi::OsString;
use std::path::PathBuf;

use corrclust::{Registry, interop};
use pyo3::prelude::*;

use arguments::raised;

/// Runs the command line, and returns its exit status.
#[pyfunction]
fn main(py: Python<'_>, launcher: Vec<PathBuf>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| interop::run_command(launcher, arguments))
}

#[pyfunction]
fn solvers() -> Vec<String> {
    Registry::default().names().map(String::from).collect()
}

#[pyfunction]
fn seconds(duration: &str) -> PyResult<f64> {
    let duration = interop::parse_duration(duration).map_err(raised)?;
    Ok(duration.as_secs_f64())
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", interop::VERSION)?;
    module.add("SAMPLE_ROWS", interop::SAMPLE_ROWS)?;
    module.add_class::<frame::Frame>()?;
    module.add_class::<instance::Instance>()?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(solvers, module)?)?;
    module.add_function(wrap_pyfunction!(seconds, module)?)
}
