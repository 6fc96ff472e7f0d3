//! A block of stages, and its test on an interval.

use super::counts::{Primes, Rough};
use super::friends;
use super::stage::{Friends, Interval, Stage, Test, test_e};
use crate::number::N0;

/// The entries of a list are raised by about the size of their class divided by this.
pub(super) const RESOLUTION: i64 = 1024;
/// The first block leaves out the prime 5 below its cube.
const FIVE_CUBED: u32 = 125;

/// Which partition is to be proved optimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The classes by smallest prime factor.
    Spf,
    /// The greedy solver's: `spf` with n0 and the 44 integers like it in the even class.
    Greedy,
}

/// The test that failed, and the prime of its stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Failure {
    pub(super) test: Test,
    pub(super) prime: u32,
}

/// The primes 2, 3 and 5, or one larger prime.
pub(super) struct Block<'a> {
    pub(super) primes: &'a Primes,
    /// The table of each prime of the block, and of the one after.
    pub(super) rough: &'a [Rough],
}

impl Block<'_> {
    /// The lists of each stage. They serve any interval that ends at `hi` or before, and are exact
    /// at `hi` if `resolution` exceeds it.
    pub(super) fn friends(&self, hi: u32, resolution: i64) -> Vec<Friends> {
        let tolerance = |class: &Rough| class.class_size(hi) / resolution;
        let of_stage = |at: usize| {
            let (class, next) = (&self.rough[at], &self.rough[at + 1]);
            let g_t = |t| friends::in_class(t, next.p, self.primes, hi, tolerance(t));
            Friends {
                f: friends::in_later_classes(class.p, next, self.primes, hi, tolerance(class)),
                g: self.rough[..=at].iter().map(g_t).collect(),
            }
        };
        (0..self.rough.len() - 1).map(of_stage).collect()
    }

    /// Whether the classes of the block are clusters for each n of the interval, given that those
    /// of the earlier blocks are.
    pub(super) fn test(
        &self,
        claim: Claim,
        interval: Interval,
        friends: &[Friends],
    ) -> Result<(), Failure> {
        let has_movers = claim == Claim::Greedy && u64::from(interval.hi) >= N0;
        let (mut classes, mut prime) = (Vec::new(), 0);
        for class in &self.rough[..self.rough.len() - 1] {
            if class.p == 5 && interval.hi < FIVE_CUBED {
                break;
            }
            let stage = Stage::new(interval, self.primes, self.rough, friends, &classes);
            prime = class.p;
            let result = match has_movers && prime == 3 {
                true => stage.run_with_movers(),
                false => stage.run(),
            };
            classes = result.map_err(|test| Failure { test, prime })?;
        }
        test_e(&classes).map_err(|test| Failure { test, prime })
    }
}
