//! The network of integers.

mod concentration;
mod divisor_counts;
mod evaluate;
mod factors;
mod margins;
mod multiples;
mod prime_counts;
mod roster;
mod rows;
mod tally;
mod window;

use std::fmt;
use std::sync::OnceLock;

use super::{Oracle, Tally, Total, Weight, assert_covers};
use crate::arithmetic::coprime_pairs;
use crate::partition::pairs;
use crate::{Error, Partition, Result};
use factors::Factors;

/// An interval of integers, in which two are friends (+1) if they have a common factor and enemies
/// (−1) otherwise. Vertex 0 is the first integer.
///
/// No pair is ever stored. The tally counts by divisors, and the evaluator takes O(n log n) for any
/// partition of n integers, however large they are.
///
/// ```
/// use corrclust::{Executor, oracle::Gcd, solver::Greedy};
///
/// let outcome = Executor::new().run(&Greedy::default(), &Gcd::new(2, 500)?)?;
/// assert_eq!(outcome.conflicts(), 13_312);
/// # Ok::<(), corrclust::Error>(())
/// ```
pub struct Gcd {
    first: u64,
    last: u64,
    /// Sieved when the first tally needs it.
    factors: OnceLock<Factors>,
    friend_pairs: OnceLock<Total>,
}

impl Gcd {
    /// The integers `first..=last`, in O(1). It is an error unless 2 ≤ `first` ≤ `last`.
    pub fn new(first: u64, last: u64) -> Result<Self> {
        if first < 2 || last < 2 {
            return Err(Error::input("the network of integers starts at 2"));
        }
        if last < first {
            return Err(Error::input(format_args!(
                "the interval {first}..{last} ends before it starts"
            )));
        }
        if usize::try_from(last - first + 1).is_err() {
            return Err(Error::too_large(
                "the interval is too long for this platform",
            ));
        }
        Ok(Self {
            first,
            last,
            factors: OnceLock::new(),
            friend_pairs: OnceLock::new(),
        })
    }

    /// The smallest integer.
    pub fn first(&self) -> u64 {
        self.first
    }

    /// The largest integer.
    pub fn last(&self) -> u64 {
        self.last
    }

    /// The integer of a vertex.
    #[inline]
    pub fn integer(&self, vertex: usize) -> u64 {
        self.first + vertex as u64
    }

    /// The vertex of an integer, if the interval holds it.
    pub fn vertex(&self, integer: u64) -> Option<usize> {
        let is_held = (self.first..=self.last).contains(&integer);
        is_held.then(|| (integer - self.first) as usize)
    }

    /// The number of pairs with a common factor, in O(last^(2/3)) or O(length), whichever is less.
    pub fn friend_pairs(&self) -> Total {
        *cached(&self.friend_pairs, || {
            pairs(self.vertices() as u64) - coprime_pairs(self.first, self.last)
        })
    }

    fn factors(&self) -> &Factors {
        cached(&self.factors, || Factors::new(self))
    }

    /// The number of multiples of `divisor` in the interval.
    pub(crate) fn multiples(&self, divisor: u64) -> u64 {
        self.last / divisor - (self.first - 1) / divisor
    }
}

/// Fills a cell without holding its lock: `compute` uses rayon, whose work stealing could re-enter
/// `get_or_init` on the same thread and deadlock.
fn cached<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = compute();
        cell.get_or_init(|| value)
    })
}

impl fmt::Debug for Gcd {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "gcd:{}..{}", self.first, self.last)
    }
}

impl Oracle for Gcd {
    #[inline]
    fn vertices(&self) -> usize {
        (self.last - self.first + 1) as usize
    }

    #[inline]
    fn weight(&self, a: usize, b: usize) -> Weight {
        match num_integer::gcd(self.integer(a), self.integer(b)) {
            1 => -1,
            _ => 1,
        }
    }

    fn conflicts(&self, partition: &Partition) -> Total {
        assert_covers(self.vertices(), partition);
        evaluate::conflicts(self, partition)
    }

    fn tally(&self) -> impl Tally {
        tally::DivisorTally::new(self.factors(), self.vertices())
    }

    fn weights_from(&self, vertex: usize, weights: &mut [Weight]) {
        weights.fill(-1);
        for &prime in self.factors().primes(vertex).iter() {
            let multiples = weights[vertex % prime as usize..].iter_mut();
            multiples
                .step_by(prime as usize)
                .for_each(|weight| *weight = 1);
        }
        weights[vertex] = 0;
    }

    fn has_neutral_pairs(&self) -> bool {
        false
    }

    fn memory(&self) -> u64 {
        // The tally's labels and counts, the start, and the result or the member lists.
        let partitions = (self.vertices() as u64).saturating_mul(15);
        partitions.saturating_add(Factors::memory(self))
    }
}
