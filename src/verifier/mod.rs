//! The verifier: all that a sceptic must trust. It shares no code with any search, and learns
//! nothing of an instance but the weights of the pairs that a certificate names.

mod certificate;
mod flaw;
mod ledger;
mod packing;
mod web;

pub use certificate::Certificate;
pub(crate) use packing::{Shape, Verifier};
