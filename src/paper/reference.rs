//! The reference partitions of the integers, and their totals without building them.
//!
//! A class of `spf` has no enemies inside, so its conflicts are the friend pairs less the pairs
//! inside classes, and only the class sizes are needed.

use crate::arithmetic::{RoughCounts, primes_up_to, sieve_segment};
use crate::number::N0;
use crate::oracle::{Gcd, Oracle, ensure_partition_fits};
use crate::parallel;
use crate::partition::{UNPLACED, pairs};
use crate::{Error, Partition, Result, Total};

/// Past this, counting a long interval would take hours.
const MAX_COUNTED: u64 = 100_000_000_000_000;
/// A mover has exactly these primes and one of the next four, as docs/optimality.md defines it.
const MOVER_PRIMES: [u64; 7] = [3, 5, 7, 11, 13, 17, 19];
const MOVER_LAST_PRIMES: [u64; 4] = [23, 29, 31, 37];

/// The totals of a reference partition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference {
    /// Its conflicts.
    pub conflicts: Total,
    /// Its number of clusters.
    pub clusters: usize,
}

/// The partition of the integers by smallest prime factor: the paper's classes S(i, n).
///
/// ```
/// use corrclust::{oracle::Gcd, paper};
///
/// let partition = paper::spf(&Gcd::new(2, 6)?)?;
/// assert_eq!(partition.members(), [vec![0, 2, 4], vec![1], vec![3]]);
/// # Ok::<(), corrclust::Error>(())
/// ```
pub fn spf(integers: &Gcd) -> Result<Partition> {
    Ok(Partition::from_raw(shared_smallest_factors(integers)?))
}

/// [`spf`] with n0 = 111,546,435 moved to the even class. It is an error where the integers do not
/// hold n0.
///
/// ```
/// use corrclust::{oracle::Gcd, paper};
///
/// let partition = paper::modified(&Gcd::new(111_546_432, 111_546_435)?)?;
/// assert_eq!(partition.cluster_of(3), partition.cluster_of(0));
/// assert!(paper::modified(&Gcd::new(2, 500)?).is_err());
/// # Ok::<(), corrclust::Error>(())
/// ```
pub fn modified(integers: &Gcd) -> Result<Partition> {
    let n0 = integers.vertex(N0).ok_or_else(|| {
        Error::input(format_args!(
            "the partition 'modified' moves n0 = {N0}, which is not among the integers {} to {}",
            integers.first(),
            integers.last()
        ))
    })?;
    let mut labels = shared_smallest_factors(integers)?;
    labels[n0] = 2;
    Ok(Partition::from_raw(labels))
}

/// The totals of [`spf`], in O(n^(3/4)) time or in the length of the interval, whichever is less.
///
/// ```
/// use corrclust::{oracle::Gcd, paper};
///
/// assert_eq!(paper::spf_conflicts(&Gcd::new(2, 500)?)?.conflicts, 13_312);
/// # Ok::<(), corrclust::Error>(())
/// ```
pub fn spf_conflicts(integers: &Gcd) -> Result<Reference> {
    let last = integers.last();
    let is_short =
        (integers.vertices() as u64) < last.isqrt().saturating_mul(last.isqrt().isqrt()) / 16;
    let (inside, clusters) = if last <= MAX_COUNTED && !is_short {
        count_classes(integers)
    } else {
        let partition = spf(integers).map_err(|error| {
            error.context("totals are counted without a partition only up to 1e14")
        })?;
        (partition.pairs_inside(), partition.clusters())
    };
    Ok(Reference {
        conflicts: integers.friend_pairs() - inside,
        clusters,
    })
}

/// The totals of [`modified`] at the cost of [`spf_conflicts`], or `None` without n0.
///
/// ```
/// use corrclust::{oracle::Gcd, paper};
///
/// let integers = Gcd::new(2, 111_546_435)?;
/// let spf = paper::spf_conflicts(&integers)?;
/// let modified = paper::modified_conflicts(&integers)?.expect("n0 is there");
/// assert_eq!(spf.conflicts - modified.conflicts, 686_785);
/// # Ok::<(), corrclust::Error>(())
/// ```
pub fn modified_conflicts(integers: &Gcd) -> Result<Option<Reference>> {
    if integers.vertex(N0).is_none() {
        return Ok(None);
    }
    with_even_movers(integers, &[N0]).map(Some)
}

/// The totals of `spf` with every mover in the even class, which is greedy's partition of 2..=n
/// for n < 29·n0.
pub(crate) fn greedy_conflicts(integers: &Gcd) -> Result<Reference> {
    let mut movers = movers(integers.last());
    movers.retain(|&mover| mover >= integers.first());
    with_even_movers(integers, &movers)
}

/// The integers up to `last` whose primes are all of `MOVER_PRIMES` and one of `MOVER_LAST_PRIMES`.
fn movers(last: u64) -> Vec<u64> {
    let mut movers = Vec::new();
    for last_prime in MOVER_LAST_PRIMES {
        let mut products = vec![1];
        for prime in MOVER_PRIMES.into_iter().chain([last_prime]) {
            let times_prime = |&m: &u64| m.checked_mul(prime).filter(|&m| m <= last);
            let times_powers = |m| std::iter::successors(times_prime(m), times_prime);
            products = products.iter().flat_map(times_powers).collect();
        }
        movers.extend(products);
    }
    movers.sort_unstable();
    movers
}

/// The totals of [`spf`] after these movers have left the class of 3 for the even class.
fn with_even_movers(integers: &Gcd, movers: &[u64]) -> Result<Reference> {
    let spf = spf_conflicts(integers)?;
    let multiples = |d| Total::from(integers.multiples(d));
    let left_behind = multiples(3) - multiples(6) - movers.len() as Total;
    let saving = |mover: &u64| {
        let primes = MOVER_PRIMES.into_iter().chain(MOVER_LAST_PRIMES);
        let mut signed_divisors = vec![(1, 1)];
        for prime in primes.filter(|&prime| mover.is_multiple_of(prime)) {
            let times_prime = signed_divisors.iter().map(|&(d, sign)| (d * prime, -sign));
            signed_divisors.extend(times_prime.collect::<Vec<_>>());
        }
        let even_enemies: Total = (signed_divisors.into_iter())
            .map(|(d, sign)| sign * multiples(2 * d))
            .sum();
        multiples(2) - 2 * even_enemies - left_behind
    };
    let is_emptied = !movers.is_empty() && left_behind == 0 && multiples(2) > 0;
    Ok(Reference {
        conflicts: spf.conflicts - movers.iter().map(saving).sum::<Total>(),
        clusters: spf.clusters - usize::from(is_emptied),
    })
}

/// The pairs inside classes and the number of classes, as differences of counts from 2.
fn count_classes(integers: &Gcd) -> (Total, usize) {
    let (upper, lower) = parallel::join(
        || RoughCounts::up_to(integers.last()),
        || RoughCounts::up_to(integers.first() - 1),
    );
    let (mut inside, mut clusters) = (0, upper.primes - lower.primes);
    for (index, &(prime, composites)) in upper.composites.iter().enumerate() {
        let composites = composites - lower.composites.get(index).map_or(0, |class| class.1);
        let holds_prime = integers.vertex(prime.into()).is_some();
        inside += pairs(composites + u64::from(holds_prime));
        clusters += u64::from(composites > 0 && !holds_prime);
    }
    (inside, clusters as usize)
}

/// Each integer's smallest prime factor, or [`UNPLACED`] where no other can have the same one.
fn shared_smallest_factors(integers: &Gcd) -> Result<Vec<u32>> {
    let length = integers.vertices();
    ensure_partition_fits(length)?;
    let primes = primes_up_to(integers.last().isqrt().min(length as u64).max(2));
    let segment = primes.len().max(1 << 16);
    let mut labels = vec![UNPLACED; length];
    let fill = |(index, labels): (usize, &mut [u32])| {
        let first = integers.integer(index * segment);
        let descending = primes.iter().rev().copied();
        sieve_segment(first, labels.len(), descending, |at, p| labels[at] = p);
    };
    parallel::map(labels.chunks_mut(segment).enumerate(), fill);
    Ok(labels)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_movers_are_the_integers_that_greedy_is_seen_to_move() {
        let irregular = [
            111_546_435,
            140_645_505,
            150_345_195,
            179_444_265,
            334_639_305,
            421_936_515,
            451_035_585,
            538_332_795,
            557_732_175,
            703_227_525,
            751_725_975,
            780_825_045,
            897_221_325,
            984_518_535,
        ];
        assert_eq!(movers(1_000_000_000), irregular);
        assert_eq!((movers(N0 - 1).len(), movers(29 * N0 - 1).len()), (0, 45));
    }

    /// Any odd multiples of 3 that have only the movers' primes will do for the formula.
    #[test]
    fn moving_several_integers_saves_what_a_recount_shows() {
        let (integers, moved) = (Gcd::new(2, 3000).unwrap(), [105, 315, 1155, 2001]);
        let mut labels: Vec<usize> = spf(&integers).unwrap().labels().collect();
        moved.iter().for_each(|&m| labels[m as usize - 2] = 0);
        let recount = integers.conflicts(&Partition::from_labels(labels));
        assert_eq!(
            with_even_movers(&integers, &moved).unwrap().conflicts,
            recount
        );
    }
}
