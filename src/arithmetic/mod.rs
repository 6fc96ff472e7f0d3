//! Sieves and sums of elementary number theory, and arithmetic that rounds outward.

mod coprime;
mod density;
mod enclosure;
mod mobius;
mod rough;
mod sieve;
#[cfg(feature = "cli")]
mod totient_law;

pub(crate) use coprime::{CoprimeCounts, signed_divisors};
pub(crate) use density::RoughDensities;
pub(crate) use enclosure::{Enclosure, exact};
pub(crate) use mobius::{coprime_pairs, mobius_up_to};
pub(crate) use rough::RoughCounts;
pub(crate) use sieve::{SmallestFactors, primes_up_to, sieve_segment};
#[cfg(feature = "cli")]
pub(crate) use totient_law::TotientLaw;
