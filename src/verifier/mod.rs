//! The verifier: all that a sceptic must trust. It shares no code with any search, and learns
//! nothing of an instance but the weights of the pairs that a certificate names.

mod certificate;
mod flaw;
mod given;
mod ledger;
mod packing;
mod steps;
mod tree;
mod web;

pub use certificate::Certificate;
pub(crate) use flaw::Flaw;
pub(crate) use given::fixings;
pub(crate) use packing::{Shape, Verifier};
pub(crate) use steps::{Fixing, Inequality, Step, Steps};
pub(crate) use tree::MAX_DEPTH;
#[cfg(feature = "cli")]
pub(crate) use tree::TreeVerifier;
