//! Tables with one row for each vertex: a vector, or its labels in several clusterings.

mod graph;
pub(super) mod labels;
pub(super) mod vectors;

pub(crate) use graph::graph;
