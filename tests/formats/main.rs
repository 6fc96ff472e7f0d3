//! Readers, writers, generators, and the commands that are built on them.

mod arrays;
#[cfg(feature = "cli")]
mod commands;
mod containers;
mod datasets;
mod edge_lists;
mod encodings;
mod features;
mod fuzz;
mod generators;
mod graph_files;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod limits;
mod matrices;
mod numbered;
mod options;
mod partitions;
mod petgraph;
mod phylip;
mod real_tables;
mod round_trip;
mod support;
mod tables;
mod view;
mod weights;
