//! Makes an instance from names and values, by rules that all formats share.

pub(super) mod assemble;
mod extra_vertices;
pub(super) mod fixed_point;
mod graph;
pub(super) mod interner;
pub(super) mod lookalikes;
pub(super) mod name_table;
pub(super) mod names;
pub(super) mod pairs;
pub(super) mod scale;
pub(crate) mod sides;
pub(super) mod square;
pub(super) mod weights;
pub(super) mod words;

pub(crate) use graph::Graph;
pub(crate) use names::Names;
