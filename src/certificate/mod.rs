//! Lower bounds on the conflicts of every partition, with evidence that anyone can check.
//!
//! [`certify`] packs stars and conflicted cycles, and [`Certificate::verify`] checks a packing with
//! code that shares nothing with the search. docs/certificates.md says why the bound holds.

mod certify;
pub(crate) mod exact;

pub use crate::verifier::Certificate;
pub(crate) use certify::ensure_fits;
pub use certify::{Bound, certify};
