//! Instances from arrays in memory, by the rules and with the options of files.

use super::Instance;
use crate::format::{Graph, Names, Notes, arrays};
use crate::number::counted;
use crate::{Error, Numbers, ReadOptions, Result};

/// The vertices of an instance in memory: a count, which numbers them from 0, or a slice, array or
/// vector of distinct names.
pub struct Vertices(Result<Names>);

impl From<usize> for Vertices {
    fn from(count: usize) -> Self {
        let count = crate::format::check_vertices(count as u64);
        Self(count.map(|count| Names::Range { first: 0, count }))
    }
}

impl<S: AsRef<str>> From<&[S]> for Vertices {
    fn from(names: &[S]) -> Self {
        Self(Names::distinct(&mut names.iter().map(S::as_ref)))
    }
}

impl<S: AsRef<str>> From<&Vec<S>> for Vertices {
    fn from(names: &Vec<S>) -> Self {
        names.as_slice().into()
    }
}

impl<S: AsRef<str>, const N: usize> From<&[S; N]> for Vertices {
    fn from(names: &[S; N]) -> Self {
        names.as_slice().into()
    }
}

impl Instance {
    /// An instance from pairs of vertices, numbered from 0, and a value for each. As in an edge
    /// list, repeated pairs add up and loops are dropped.
    ///
    /// ```
    /// use corrclust::{Instance, Oracle, ReadOptions};
    ///
    /// let options = ReadOptions::default().threshold(0.5);
    /// let (names, pairs) = (["Ada", "Ben", "Cy"], [[0, 1], [1, 2]]);
    /// let instance = Instance::from_pairs(&names, &pairs, &[0.9_f64, 0.2], &options)?;
    /// assert_eq!(instance.scale().format(instance.weight(1, 2).into()), "-0.3");
    /// # Ok::<(), corrclust::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a name is repeated, a vertex is out of range, the lengths differ, or a value is infinite
    /// or is NaN with no [`missing`](ReadOptions::missing).
    pub fn from_pairs<'a>(
        vertices: impl Into<Vertices>,
        pairs: &[[u32; 2]],
        values: impl Into<Numbers<'a>>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let values = values.into();
        Self::from_arrays(vertices.into(), options, &|names, notes| {
            arrays::pairs(names, pairs, values, options, notes)
        })
    }

    /// An instance from a square matrix in compressed sparse rows: row `a` has the entries
    /// `starts[a]..starts[a + 1]` of `columns`, in ascending order, and of `values`.
    ///
    /// A symmetric or triangular matrix counts each pair once. In any other, the two entries of a
    /// pair add up, with a warning.
    ///
    /// # Errors
    /// As [`from_pairs`](Self::from_pairs), or if the rows are malformed.
    pub fn from_rows<'a>(
        vertices: impl Into<Vertices>,
        starts: &[usize],
        columns: &[u32],
        values: impl Into<Numbers<'a>>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let values = values.into();
        Self::from_arrays(vertices.into(), options, &|names, notes| {
            arrays::rows(names, starts, columns, values, options, notes)
        })
    }

    /// An instance from the cells of a square matrix, row by row. The diagonal is ignored, and
    /// pairs count as in [`from_rows`](Self::from_rows).
    ///
    /// # Errors
    /// As [`from_pairs`](Self::from_pairs).
    pub fn from_matrix<'a>(
        vertices: impl Into<Vertices>,
        cells: impl Into<Numbers<'a>>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let cells = cells.into();
        Self::from_arrays(vertices.into(), options, &|names, notes| {
            arrays::matrix(names, cells, options, notes)
        })
    }

    /// The same instance, with other names for its vertices.
    ///
    /// # Errors
    /// If a name is repeated, or there is not one for each vertex.
    pub fn named(mut self, vertices: impl Into<Vertices>) -> Result<Self> {
        let names = vertices.into().0?;
        if names.len() != self.graph.names.len() {
            let (names, vertices) = (names.len(), self.graph.names.len());
            let (names, vertices) = (counted(names, "name"), counted(vertices, "vertex"));
            return Err(Error::input(format!("{names} for {vertices}")));
        }
        self.graph.names = names;
        Ok(self)
    }

    pub(crate) fn from_arrays(
        vertices: Vertices,
        options: &ReadOptions,
        make: &dyn Fn(Names, &mut Notes) -> Result<Graph>,
    ) -> Result<Self> {
        options.check()?;
        let names = vertices.0?;
        if names.len() == 0 {
            return Err(Error::input("there are no vertices"));
        }
        let mut notes = Notes::default();
        let graph = make(names, &mut notes)?;
        Ok(Self {
            graph,
            notes: notes.0,
            truth: None,
        })
    }
}
