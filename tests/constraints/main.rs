//! Constraints, held to exhaustive search and to a check of every pair.

#[cfg(feature = "cli")]
mod commands;
mod draw;
mod optima;
mod proofs;
mod refusals;
mod solvers;
#[allow(dead_code, unused_imports, unused_macros)]
#[path = "../core/support.rs"]
mod support;
mod twins;
