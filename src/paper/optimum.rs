//! The proved optimum of one instance of the integers.

use super::optimality::{Claim, N1, prove};
use super::reference::greedy_conflicts;
use crate::oracle::Gcd;
use crate::{Result, Total};

/// The fewest conflicts of any partition of the integers, by running [`prove`] for their last one.
///
/// It is `None` unless they start at 2 and end below 29·n0, and also if a test fails, or if
/// `should_stop` says so first. It takes about a second at n0.
///
/// # Errors
/// If the proof would not fit in memory.
pub fn optimum(integers: &Gcd, should_stop: &(dyn Fn() -> bool + Sync)) -> Result<Option<Total>> {
    let n = integers.last();
    if integers.first() != 2 || n >= N1 {
        return Ok(None);
    }
    let proof = prove(Claim::Greedy, n..=n, should_stop, &|_| {})?;
    if proof.reached != Some(n) || !proof.open.is_empty() {
        return Ok(None);
    }
    Ok(Some(greedy_conflicts(integers)?.conflicts))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paper::packing::pack;

    fn up_to(n: u64) -> Gcd {
        Gcd::new(2, n).unwrap()
    }

    fn assert_agrees_with_stars(n: u64) {
        let stars = pack(&up_to(n), 1, &|_| false).unwrap().unwrap();
        let bound = stars.verify(&up_to(n)).unwrap();
        assert_eq!(optimum(&up_to(n), &|| false).unwrap(), Some(bound), "{n}");
    }

    #[test]
    fn the_optimum_is_the_bound_of_verified_stars() {
        let sizes = (2..=200).chain([343, 500, 1000, 1331, 2000]);
        sizes.for_each(assert_agrees_with_stars);
    }

    #[test]
    #[ignore = "2,000 packings are slow"]
    fn the_optimum_is_the_bound_of_verified_stars_for_every_n_up_to_2000() {
        (2..=2000).for_each(assert_agrees_with_stars);
    }

    #[test]
    fn nothing_is_claimed_outside_the_proof_or_before_its_end() {
        for integers in [Gcd::new(3, 100).unwrap(), up_to(N1)] {
            assert_eq!(optimum(&integers, &|| false).unwrap(), None);
        }
        assert_eq!(optimum(&up_to(100), &|| true).unwrap(), None);
    }
}
