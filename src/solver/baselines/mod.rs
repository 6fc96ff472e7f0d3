//! The field's standard heuristics, for comparison. They use only what the crate exports, so each is
//! also an example of a solver of one's own.
//!
//! Three of them move vertices on a tally, through [`walk`]. The others need the pairs as lists, from
//! [`network`]. Either hides the oracle's type, so that a baseline is compiled only once.

mod genetic;
mod kernighan_lin;
mod louvain;
mod mutex_watershed;
mod network;
mod tabu;
mod tempering;
mod walk;

pub use genetic::Genetic;
pub use kernighan_lin::KernighanLin;
pub use louvain::Louvain;
pub use mutex_watershed::MutexWatershed;
pub use tabu::Tabu;
pub use tempering::Tempering;
