//! Columns of typed cells, which the library reads as it does any table.

use std::sync::Arc;

use corrclust::interop::{self, Cells, Column, Heading, Kind};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::arguments::{array, copied, from_json, raised};

#[derive(FromPyObject)]
enum Given<'py> {
    /// Numbers row by row, how many a row has, and whether they make one column or one each.
    Numbers(Bound<'py, PyAny>, usize, bool),
    /// The code of each row, and the text and the kind of each code. Without kinds all are text.
    Cells(Bound<'py, PyAny>, Vec<Bound<'py, PyString>>, Vec<u8>),
}

#[pyclass(frozen, from_py_object, module = "corrclust._core")]
#[derive(Clone)]
pub struct Frame(pub Arc<interop::Frame>);

#[pymethods]
impl Frame {
    #[new]
    fn new(
        given: Vec<Given<'_>>,
        rows: usize,
        titles: Option<Vec<String>>,
        index: usize,
    ) -> PyResult<Self> {
        let mut columns = Vec::new();
        for column in given {
            match column {
                Given::Numbers(numbers, width, false) => {
                    columns.extend(Column::all_of(array(&numbers)?, width))
                }
                Given::Numbers(numbers, width, true) => {
                    columns.push(Column::Numbers(Arc::new(array(&numbers)?), 0..width, width));
                }
                Given::Cells(codes, texts, kinds) => {
                    let mut cells = Cells::default();
                    cells.codes = copied(&codes)?;
                    for (at, text) in texts.iter().enumerate() {
                        let kind = [Kind::Text, Kind::Number, Kind::Truth]
                            [kinds.get(at).map_or(0, |&k| k.into())];
                        cells.add(text.to_str()?, kind).map_err(raised)?;
                    }
                    columns.push(Column::Cells(cells));
                }
            }
        }
        let heading = titles.map_or(Heading::Absent, |titles| Heading::Titles(titles, index));
        Ok(Self(Arc::new(interop::Frame::new(
            columns, rows, heading, 0,
        ))))
    }

    #[getter]
    fn name_columns(&self) -> Vec<usize> {
        self.0.name_columns()
    }

    /// A table in which no pairs are found may be a matrix, so all its columns matter.
    fn pair_columns(&self, options: &str) -> PyResult<(Option<Vec<usize>>, bool)> {
        let found = interop::pair_columns(Arc::clone(&self.0), &from_json(options)?);
        Ok(found.map_or((None, false), |(used, is_linked)| (Some(used), is_linked)))
    }
}
