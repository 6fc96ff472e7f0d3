//! Readers, writers, generators, and the commands that are built on them.

#[cfg(feature = "cli")]
mod commands;
mod datasets;
mod edge_lists;
mod encodings;
mod fuzz;
mod generators;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod limits;
mod matrices;
mod numbered;
mod options;
mod partitions;
mod petgraph;
mod real_tables;
mod round_trip;
mod support;
mod weights;
