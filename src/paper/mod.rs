//! The network of integers as Aszalós, Hajdu and Pethő study it in arXiv:1404.0904.

pub(crate) mod irregular;
pub(crate) mod optimality;
mod optimum;
pub(crate) mod packing;
pub(crate) mod reference;
pub(crate) mod replicate;
pub(crate) mod signatures;

pub use optimality::{Claim, Open, Proof, prove};
pub use optimum::optimum;
pub use reference::{Reference, modified, modified_conflicts, spf, spf_conflicts};
