//! Any instance as a sparse graph, which is how the graph heuristics are written in the textbooks.

use std::borrow::Cow;

use crate::oracle::{Erased, Sparse};
use crate::solver::ensure_memory;
use crate::{Error, Oracle, Result, Run};

/// The most vertices of an oracle whose every pair must be listed: 12.5 million pairs.
const MAX_COMPLETE: usize = 5000;
/// A pair in the lists of both its ends, and what a solver keeps besides.
const BYTES_PER_PAIR: u64 = 64;

/// The oracle's own graph, or one of all its pairs. It is `None` if the run stops first.
pub(super) fn listed<'a>(
    oracle: &'a Erased,
    solver: &str,
    run: &mut Run,
) -> Result<Option<Cow<'a, Sparse>>> {
    let vertices = oracle.vertices();
    if let Some(graph) = oracle.as_sparse() {
        ensure_memory(BYTES_PER_PAIR * (graph.listed() + vertices) as u64, solver)?;
        return Ok(Some(Cow::Borrowed(graph)));
    } else if vertices > MAX_COMPLETE {
        return Err(Error::too_large(format!(
            "{solver} lists every pair of an instance that is not a sparse graph, and takes at \
             most {MAX_COMPLETE} vertices of one, not {vertices}"
        )));
    }
    ensure_memory(BYTES_PER_PAIR * (vertices * vertices / 2) as u64, solver)?;
    let mut pairs = Vec::new();
    for b in 0..vertices {
        run.progress("weighing pairs", b as u64, vertices as u64);
        if run.should_stop() {
            return Ok(None);
        }
        let row = (0..b).map(|a| (a as u32, b as u32, oracle.weight(a, b)));
        pairs.extend(row.filter(|pair| pair.2 != 0));
    }
    Ok(Some(Cow::Owned(Sparse::new(vertices, pairs, 0)?)))
}
