//! Blocks of stages, with the tests E and M, and the intervals that cover a range of n.

use super::counted::{Census, Counted};
use super::counts::{Counts, Interval, Set};
use super::estimated::{Estimated, LOG_PRIMES, Tables, WITH_MOMENTS};
use super::rivals::Rivals;
use super::stage::{Class, Stage, Test};
use super::{Open, ShouldStop};
use crate::arithmetic::{exact, primes_up_to};
use crate::paper::movers::Origin;
use crate::parallel;
use crate::sort::sort_by_key;

/// From this n on, the counts are estimated.
pub(super) const ESTIMATED_FROM: u64 = 50_000;
/// From this n on, test M takes the place of test B.
pub(super) const MOVERS_FROM: u64 = 100_000_000;
/// Larger primes need no stage.
const LARGEST_STAGE: u32 = 2000;
/// The friend pairs through larger primes are bounded all at once.
const LARGEST_PAIR_PRIME: u64 = 1 << 20;
/// The primes 2, 3 and 5 make up the first block. Each other block is one prime.
const FIRST_BLOCK: usize = 3;

/// The primes that the stages need for n up to `last`.
pub(super) fn primes_for(last: u64) -> Vec<u32> {
    primes_up_to(last.clamp(2 * u64::from(LOG_PRIMES), LARGEST_PAIR_PRIME))
}

/// The n of the range that fail a test, in ascending order, or `None` if it was told to stop.
/// The range lies on one side of `ESTIMATED_FROM` and of `MOVERS_FROM`, and ends by 10^18.
pub(super) fn open_cases(range: Interval, should_stop: ShouldStop) -> Option<Vec<Open>> {
    let primes = &primes_for(range.hi);
    let cube = |p: usize| u64::from(primes[p]).pow(3);
    let has_stage = |&p: &usize| primes[p] < LARGEST_STAGE && cube(p) <= range.hi;
    let stages = (0..).take_while(has_stage).count();
    let rows = stages.max(WITH_MOMENTS) + 1;
    let cover_all = |test: &(dyn Fn(usize, Interval) -> Result<(), Open> + Sync)| {
        let blocks = (0..stages).filter(|&p| p == 0 || p >= FIRST_BLOCK);
        parallel::map(blocks.collect::<Vec<_>>(), |p| {
            let lo = range.lo.max(cube(p));
            cover(Interval { lo, ..range }, &|at| test(p, at), should_stop)
        })
    };
    let covers = if range.hi < ESTIMATED_FROM {
        let census = Census::new(&primes[..rows], range.hi as u32);
        cover_all(&|p, interval| test_block(&Counted(&census, interval), primes, p, interval))
    } else {
        let tables = Tables::new(primes, rows, range.hi);
        cover_all(&|p, interval| test_block(&Estimated(&tables, interval), primes, p, interval))
    };
    let mut open = covers.into_iter().collect::<Option<Vec<_>>>()?.concat();
    sort_by_key(&mut open, |case| case.n);
    open.dedup_by_key(|case| case.n);
    Some(open)
}

/// Splits the range until each part passes, and returns the single n that do not.
pub(super) fn cover(
    range: Interval,
    test: &dyn Fn(Interval) -> Result<(), Open>,
    should_stop: ShouldStop,
) -> Option<Vec<Open>> {
    let (mut waiting, mut open) = (vec![range], Vec::new());
    while let Some(interval @ Interval { lo, hi }) = waiting.pop() {
        if should_stop() {
            return None;
        }
        match test(interval) {
            Ok(()) => {}
            Err(case) if lo == hi => open.push(case),
            Err(_) => {
                let middle = (u128::from(lo) * u128::from(hi)).isqrt() as u64;
                waiting.push(Interval { lo: middle + 1, hi });
                waiting.push(Interval { lo, hi: middle });
            }
        }
    }
    Some(open)
}

/// Tests the block that starts at `first`. A failure is reported for the interval's first n.
pub(super) fn test_block(
    counts: &dyn Counts,
    primes: &[u32],
    first: usize,
    Interval { lo, hi }: Interval,
) -> Result<(), Open> {
    let last = match first {
        0 if hi < 5 * 5 * 5 => 1,
        0 => 2,
        _ => first,
    };
    let failure = |p: usize| move |test| Open::new(lo, test, primes[p]);
    let (has_movers, mut classes) = (first == 0 && lo >= MOVERS_FROM, Vec::new());
    for p in first..=last {
        let stage = Stage::new(counts, Rivals::new(counts, primes, p, hi), p, &classes);
        classes = stage.run(has_movers && p > 0).map_err(failure(p))?;
    }
    let has_no_guests = classes.iter().all(|class| class.guests == 0.0);
    Test::E.require(has_no_guests).map_err(failure(last))?;
    let are_few = !has_movers || movers_are_few(counts, &classes);
    Test::M.require(are_few).map_err(failure(last))
}

/// Test M. An estimate of the friends of a among the even integers is at least (1 − ρ(a))/2, so
/// that list shows how many a have ρ ≤ θ + 0.001.
fn movers_are_few(counts: &dyn Counts, classes: &[Class]) -> bool {
    let near_threshold = |p: usize, origin: Origin| {
        let rho = exact(origin.threshold() as f64) / 30.0 + exact(1.0) / 1000.0;
        let friends = counts.friends(Set::Class(p), Set::Class(0));
        friends.count_above(((exact(1.0) - rho) / 2.0).lower)
    };
    let strays = exact(classes[1].strays) + classes[2].strays;
    let near = exact(near_threshold(1, Origin::Three)) + near_threshold(2, Origin::Five);
    (strays * 100_000.0).upper < 45.0 && (near * 100_000.0).upper <= 1.0
}
