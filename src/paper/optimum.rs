//! The proved optimum of one instance of the integers.

use super::optimality::{Claim, prove};
use super::reference::{MAX_COUNTED, greedy_conflicts};
use crate::oracle::Gcd;
use crate::{Result, Total};

/// The fewest conflicts of any partition of the integers, by running [`prove`] for their last one.
///
/// It is `None` unless they start at 2 and end by 10^14, past which conflicts are not counted. So it
/// is if a test fails, or if `should_stop` says so before the count. The proof takes about a second
/// at most, and the count as long as [`spf_conflicts`](super::spf_conflicts).
///
/// # Errors
/// Those of [`prove`] and of the count.
pub fn optimum(integers: &Gcd, should_stop: &(dyn Fn() -> bool + Sync)) -> Result<Option<Total>> {
    let n = integers.last();
    if integers.first() != 2 || n > MAX_COUNTED {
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
        for integers in [Gcd::new(3, 100).unwrap(), up_to(MAX_COUNTED + 1)] {
            assert_eq!(optimum(&integers, &|| false).unwrap(), None);
        }
        assert_eq!(optimum(&up_to(100), &|| true).unwrap(), None);
    }
}
