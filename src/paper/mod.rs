//! The network of integers as Aszalós, Hajdu and Pethő study it in arXiv:1404.0904.

#[cfg(feature = "cli")]
pub(crate) mod irregular;
pub(crate) mod movers;
mod optimality;
mod optimum;
#[cfg(any(feature = "cli", test))]
pub(crate) mod packing;
pub(crate) mod reference;
#[cfg(feature = "cli")]
pub(crate) mod replicate;
pub(crate) mod signatures;

pub use optimality::{Claim, Gain, Open, Proof, prove};
pub use optimum::optimum;
pub use reference::{
    Reference, greedy, greedy_conflicts, modified, modified_conflicts, spf, spf_conflicts,
};
