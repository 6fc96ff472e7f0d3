//! Lower bounds on the conflicts of every partition, with evidence that anyone can check.
//!
//! [`certify`] searches for the evidence, and [`Certificate::verify`] checks it with code that shares
//! nothing with the search. [`Instance::certify`](crate::Instance::certify) solves first, and
//! [`Certificate::write`] and [`Certificate::read`] make and take files. docs/certificates.md says
//! why the bound holds.

mod certify;
mod evidence;
pub(crate) mod file;

pub use crate::verifier::Certificate;
pub use certify::{Bound, certify};
pub use evidence::Evidence;
