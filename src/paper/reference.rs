//! The reference partitions of the integers, and their totals without building them.
//!
//! A class of `spf` has no enemies inside, so its conflicts are the friend pairs less the pairs
//! inside classes, and only the class sizes are needed.

use super::movers::{self, Moved, Origin};
use crate::arithmetic::{CoprimeCounts, RoughCounts, primes_up_to, sieve_segment};
use crate::number::N0;
use crate::oracle::{Gcd, Oracle, ensure_partition_fits};
use crate::parallel;
use crate::partition::{UNPLACED, pairs};
use crate::{Error, Partition, Result, Total};

/// Past this, counting a long interval would take hours.
pub(super) const MAX_COUNTED: u64 = 100_000_000_000_000;
/// Up to here a total takes under a second, so commands give it unasked.
#[cfg(feature = "cli")]
const QUICKLY_COUNTED: u64 = 10_000_000_000;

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

/// What the greedy algorithm builds from 2 on, worked out from its movers and not by running it:
/// [`spf`] with a few odd integers in the even class. An interval gets its part of that partition.
///
/// ```
/// use corrclust::{oracle::Gcd, paper};
///
/// let partition = paper::greedy(&Gcd::new(140_645_502, 140_645_505)?)?;
/// assert_eq!(partition.cluster_of(3), partition.cluster_of(0));
/// # Ok::<(), corrclust::Error>(())
/// ```
///
/// # Errors
/// If the integers go past 10^17, or the partition would not fit in memory.
pub fn greedy(integers: &Gcd) -> Result<Partition> {
    movers::ensure_listed(integers.last())?;
    let mut labels = shared_smallest_factors(integers)?;
    let all = movers::windows(integers.last()).flat_map(|window| window.movers.concat());
    for vertex in all.filter_map(|mover| integers.vertex(mover)) {
        labels[vertex] = 2;
    }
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
    let (range, primes) = (integers.first()..=integers.last(), &primes_up_to(23)[1..]);
    let saving = movers::lone_gain(Origin::Three, primes, &range, &mut CoprimeCounts::new(1));
    let spf = spf_conflicts(integers)?;
    Ok(Some(after_moves(spf, integers, [1, 0], saving)))
}

/// The totals of [`greedy`], at little more than the cost of [`spf_conflicts`].
///
/// ```
/// use corrclust::{oracle::Gcd, paper};
///
/// let greedy = paper::greedy_conflicts(&Gcd::new(2, 1_000_000_000)?)?;
/// assert_eq!(greedy.conflicts, 53_637_593_898_298_422);
/// # Ok::<(), corrclust::Error>(())
/// ```
///
/// # Errors
/// If the integers go past 10^17, or [`spf_conflicts`] cannot count them.
pub fn greedy_conflicts(integers: &Gcd) -> Result<Reference> {
    movers::ensure_listed(integers.last())?;
    let spf = spf_conflicts(integers)?;
    let saving = movers::saving(integers.first()..=integers.last(), &|| false);
    let (moved, saving) = saving.expect("nothing stops it");
    Ok(after_moves(spf, integers, moved, saving))
}

/// The conflicts of greedy's partition of 2..=n, unless they would take long to count.
#[cfg(feature = "cli")]
pub(crate) fn greedy_conflicts_if_quick(n: u64) -> Result<Option<Total>> {
    match n {
        ..=QUICKLY_COUNTED => Ok(Some(greedy_conflicts(&Gcd::new(2, n)?)?.conflicts)),
        _ => Ok(None),
    }
}

/// The totals once some integers have left `spf` for the even class. In a short interval they may
/// have been the whole of their class.
fn after_moves(spf: Reference, integers: &Gcd, moved: Moved, saving: Total) -> Reference {
    let is_emptied = |origin: &Origin| {
        let size = origin.size(integers.last()) - origin.size(integers.first() - 1);
        size > 0 && size == moved[*origin as usize] && integers.multiples(2) > 0
    };
    Reference {
        conflicts: spf.conflicts - saving,
        clusters: spf.clusters - Origin::BOTH.into_iter().filter(is_emptied).count(),
    }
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
