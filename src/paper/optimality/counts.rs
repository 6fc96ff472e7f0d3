//! What a stage must know about the integers, for every n of an interval at once.

use super::list::List;
use crate::arithmetic::Enclosure;

/// The n from `lo` to `hi`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Interval {
    pub(super) lo: u64,
    pub(super) hi: u64,
}

/// A set of integers. A prime is always given as the number of primes below it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Set {
    /// S_p.
    Class(usize),
    /// R_p′: the classes after that of p.
    After(usize),
}

/// Bounds on counts, all in one unit, which is either one integer or n of them.
pub(super) trait Counts {
    /// s_p ≤ |S_p|.
    fn size(&self, p: usize) -> f64;

    /// At least Φ_p(n/d), the number of multiples of d ≥ p in R_p.
    fn multiples(&self, p: usize, d: u64) -> f64;

    /// A list with an entry for each member of one set, which is at least its number of friends in
    /// the other. Those are S_t with t ≤ p for `After(p)`, and S_t with t < p or R_p′ for `Class(p)`.
    fn friends(&self, of: Set, among: Set) -> List;

    /// At least the mean number of friends among the multiples of q in R_p, over members v of R_p
    /// that q does not divide, if their mean of −log ρ(v) is at most `mean_log`.
    fn mean_friends(&self, p: usize, q: u64, mean_log: Enclosure) -> f64;

    /// A bound on a number of integers, rounded down if the unit allows it.
    fn whole(&self, bound: f64) -> f64;
}

/// As many of these primes as have a product of at most x.
pub(super) fn first_within(primes: &[u32], mut x: u64) -> &[u32] {
    let fits = |&&q: &&u32| {
        x /= u64::from(q);
        x > 0
    };
    &primes[..primes.iter().take_while(fits).count()]
}
