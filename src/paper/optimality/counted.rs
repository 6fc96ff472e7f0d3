//! Exact counts for small n: the sizes of classes at `lo`, and all else at `hi`.

use super::counts::{Counts, Interval, Set};
use super::list::{Frequencies, List};
use crate::arithmetic::{Enclosure, SmallestFactors};

/// The primes of each integer up to a limit, and Φ_p that far for the first few p.
pub(super) struct Census<'a> {
    primes: &'a [u32],
    factors: Vec<Vec<u32>>,
    rough: Vec<Vec<u32>>,
}

impl<'a> Census<'a> {
    pub(super) fn new(primes: &'a [u32], limit: u32) -> Self {
        let (sieve, mut factors) = (SmallestFactors::up_to(limit), vec![Vec::new()]);
        for m in 1..=limit {
            factors.push(Vec::new());
            sieve.factor(m, |prime| factors[m as usize].push(prime));
        }
        let running_count = |&p: &u32| {
            let (mut counts, mut count) = (vec![0], 0);
            for factors in &factors[1..] {
                count += u32::from(factors.first().is_none_or(|&smallest| smallest >= p));
                counts.push(count);
            }
            counts
        };
        Self {
            primes,
            rough: primes.iter().map(running_count).collect(),
            factors,
        }
    }

    /// Of the integers that Φ_p(x) counts, those that one of these primes, none below p, divides.
    fn sharing(&self, p: usize, x: u32, primes: &[u32]) -> u32 {
        let with_largest = |at: usize| match x / primes[at] {
            0 => 0,
            x => self.rough[p][x as usize] - self.sharing(p, x, &primes[..at]),
        };
        (0..primes.len()).map(with_largest).sum()
    }
}

pub(super) struct Counted<'a>(pub(super) &'a Census<'a>, pub(super) Interval);

impl Counts for Counted<'_> {
    fn size(&self, p: usize) -> f64 {
        let Self(census, interval) = self;
        census.rough[p][interval.lo as usize / census.primes[p] as usize].into()
    }

    fn multiples(&self, p: usize, d: u64) -> f64 {
        self.0.rough[p][(self.1.hi / d) as usize].into()
    }

    fn friends(&self, of: Set, among: Set) -> List {
        let (census, hi) = (self.0, self.1.hi as u32);
        let (rough, x) = match among {
            Set::Class(t) => (t, hi / census.primes[t]),
            Set::After(p) => (p + 1, hi),
        };
        let mut histogram = vec![0.0; census.rough[rough][x as usize] as usize + 1];
        for factors in &census.factors[2..=hi as usize] {
            let is_member = match of {
                Set::Class(p) => factors[0] == census.primes[p],
                Set::After(p) => factors[0] > census.primes[p],
            };
            if is_member {
                let shared = &factors[usize::from(factors[0] < census.primes[rough])..];
                histogram[census.sharing(rough, x, shared) as usize] += 1.0;
            }
        }
        let runs = (0..).map(f64::from).zip(histogram);
        let (values, counts) = runs.filter(|&(_, count)| count > 0.0).unzip();
        List::new(values, Frequencies::Counts(counts))
    }

    fn mean_friends(&self, p: usize, q: u64, _: Enclosure) -> f64 {
        self.multiples(p, q)
    }

    fn whole(&self, bound: f64) -> f64 {
        bound.floor()
    }
}
