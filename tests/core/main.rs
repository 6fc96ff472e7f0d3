//! The oracles, tallies and solvers, each held equal to a slow, obvious twin.

mod auto;
mod baselines;
mod evaluator;
mod executor;
mod features;
mod grids;
mod integers;
mod limits;
mod solvers;
mod support;
mod sweeps;
mod tallies;
