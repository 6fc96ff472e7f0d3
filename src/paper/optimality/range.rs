//! Covers a range of n with intervals, once for each block.

use super::block::{Block, Claim, Failure, RESOLUTION};
use super::counts::{Primes, Rough};
use super::stage::Interval;

use crate::sort::sort_by_key;

/// The primes of the first block.
const FIRST_BLOCK: usize = 3;

/// An n that the tests do not prove.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Open {
    pub(super) n: u64,
    pub(super) failure: Failure,
}

impl Open {
    /// The last of the integers.
    pub fn n(&self) -> u64 {
        self.n
    }

    /// The name that the proof gives to the test that failed, such as `B`.
    pub fn test(&self) -> &'static str {
        self.failure.test.name()
    }

    /// The prime in whose stage it failed.
    pub fn prime(&self) -> u64 {
        self.failure.prime.into()
    }
}

/// The n of the range that fail a test, in ascending order, or `None` if it was told to stop.
pub(super) fn open_cases(
    claim: Claim,
    range: Interval,
    should_stop: &dyn Fn() -> bool,
) -> Option<Vec<Open>> {
    let mut open = Vec::new();
    for_each_block(range, &mut |block, range| {
        let (mut counted_at, mut friends) = (range.hi, block.friends(range.hi, RESOLUTION));
        // The lists take nearly all the time, so those of a larger n serve until they fail.
        let mut test = |interval: Interval| {
            let result = block.test(claim, interval, &friends);
            if result.is_ok() || counted_at == interval.hi {
                return result;
            }
            (counted_at, friends) = (interval.hi, block.friends(interval.hi, RESOLUTION));
            block.test(claim, interval, &friends)
        };
        open.extend(cover(range, &mut test, should_stop)?);
        Some(())
    })?;
    sort_by_key(&mut open, |case| case.n);
    open.dedup_by_key(|case| case.n);
    Some(open)
}

/// Visits each block with the part of the range from the cube of its first prime on, until `visit`
/// returns `None`. Lemma 8 settles the primes that are left.
pub(super) fn for_each_block(
    Interval { lo, hi }: Interval,
    visit: &mut dyn FnMut(&Block, Interval) -> Option<()>,
) -> Option<()> {
    let primes = &Primes::new(hi);
    let (mut rough, mut stages) = (vec![Rough::first(hi)], FIRST_BLOCK);
    while let Some(cube) = rough[0].p.checked_pow(3).filter(|&cube| cube <= hi) {
        for at in 0..stages {
            rough.push(rough[at].next(primes, hi));
        }
        let block = Block {
            primes,
            rough: &rough,
        };
        let lo = lo.max(cube);
        visit(&block, Interval { lo, hi })?;
        rough.drain(..stages);
        stages = 1;
    }
    Some(())
}

/// Works down the range, and returns the n that lie in no interval that passed. An interval is
/// widened after a pass and narrowed after a failure, which affects only the time.
pub(super) fn cover(
    range: Interval,
    test: &mut dyn FnMut(Interval) -> Result<(), Failure>,
    should_stop: &dyn Fn() -> bool,
) -> Option<Vec<Open>> {
    let (mut hi, mut width, mut open) = (range.hi, range.hi - range.lo, Vec::new());
    while hi >= range.lo {
        if should_stop() {
            return None;
        }
        width = width.min(hi - range.lo);
        let lo = hi - width;
        match test(Interval { lo, hi }) {
            Ok(()) => (hi, width) = (lo - 1, width + width / 8 + 1),
            Err(_) if lo < hi => width -= width.div_ceil(4),
            Err(failure) => {
                let n = hi.into();
                open.push(Open { n, failure });
                hi -= 1;
            }
        }
    }
    Some(open)
}
