//! `corrclust._core`: flat arrays and JSON in, plain values out. `corrclust/_core.pyi` gives the
//! types, and the Python beside it turns the user's objects into them.

mod arguments;
mod constraints;
mod instance;
mod worker;

use std::ffi::OsString;
use std::path::PathBuf;

use corrclust::{Registry, interop};
use pyo3::prelude::*;

use arguments::{from_json, raised};
use instance::{Notes, notes};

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

#[pyfunction]
fn spelled_values(texts: Vec<String>, options: &str) -> PyResult<Vec<f64>> {
    interop::spelled_values(&texts, &from_json(options)?).map_err(raised)
}

type Roles = (
    [usize; 2],
    Option<usize>,
    Option<usize>,
    Option<[usize; 2]>,
    Notes,
);

#[pyfunction]
fn column_roles(rows: Vec<Vec<String>>, chosen: Vec<usize>, options: &str) -> PyResult<Roles> {
    let roles = interop::column_roles(rows, &chosen, &from_json(options)?).map_err(raised)?;
    Ok((
        roles.ends,
        roles.weight,
        roles.sign,
        roles.tables,
        notes(&roles.notes),
    ))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", interop::VERSION)?;
    module.add_class::<instance::Instance>()?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(solvers, module)?)?;
    module.add_function(wrap_pyfunction!(seconds, module)?)?;
    module.add_function(wrap_pyfunction!(spelled_values, module)?)?;
    module.add_function(wrap_pyfunction!(column_roles, module)?)
}
