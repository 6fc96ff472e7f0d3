//! The field's standard heuristics, for comparison.
//!
//! Three of them move vertices on a tally, through [`walk`]. The others need the pairs as a sparse
//! graph, from [`listed`]. All work on an erased oracle, so that a baseline is compiled only once.

mod genetic;
mod kernighan_lin;
mod listed;
mod louvain;
mod mutex_watershed;
mod tabu;
mod tempering;
mod walk;

pub use genetic::Genetic;
pub use kernighan_lin::KernighanLin;
pub use louvain::Louvain;
pub use mutex_watershed::MutexWatershed;
pub use tabu::Tabu;
pub use tempering::Tempering;
