//! Makes an instance from names and values, by rules that all formats share.

pub(super) mod assemble;
mod graph;
pub(super) mod interner;
pub(super) mod name_table;
pub(super) mod names;
pub(super) mod scale;
pub(super) mod square;
pub(super) mod weights;

pub(crate) use graph::Graph;
pub(crate) use names::Names;
