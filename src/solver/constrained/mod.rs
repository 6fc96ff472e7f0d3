//! The search under constraints, which every built-in solver that honours them goes through.
//!
//! It is compiled once, for all oracles. Must-link pairs are contracted into the units of a
//! [`Problem`], a [`State`](state::State) is a partition of those under edit, and whatever a search
//! holds on to meets the constraints.

mod annealing;
mod assignment;
mod auto;
mod balance;
mod clusters;
mod descent;
mod erased;
mod exchange;
mod exhaustive;
mod graft;
mod greedy;
mod improve;
mod moves;
mod prices;
mod problem;
mod repair;
mod settle;
mod solvers;
mod state;
mod weights;

pub(super) use erased::ErasedOracle;
pub(super) use problem::Stored;
pub(super) use solvers::Task;
