//! N_a(x): how many of the integers from 1 to x are coprime to a.
//!
//! Split the primes of a into a product c of the first few, and the rest. Then N_a(x) is the sum of
//! μ(d)·N_c(x/d) over the products d of the rest, and N_c is read from a table of one period.

use rustc_hash::FxHashMap;

/// Counts for any a, with a table for each c that it has met.
pub(crate) struct CoprimeCounts {
    longest_period: u64,
    periods: FxHashMap<u64, Period>,
}

/// N_c over one period.
pub(crate) struct Period {
    /// c.
    pub(crate) length: u64,
    /// φ(c).
    pub(crate) totient: u64,
    /// The greatest |c·N_c(x) − φ(c)·x| over the real x ≥ 0.
    pub(crate) deviation: u64,
    counts: Vec<u32>,
}

impl CoprimeCounts {
    /// A table takes four bytes for each integer of its period.
    pub(crate) fn new(longest_period: u32) -> Self {
        Self {
            longest_period: longest_period.into(),
            periods: FxHashMap::default(),
        }
    }

    /// The table for the first of these distinct primes, and the primes that it leaves.
    pub(crate) fn split<'a>(&mut self, primes: &'a [u32]) -> (&Period, &'a [u32]) {
        let (mut length, mut taken) = (1, 0);
        while taken < primes.len() && length * u64::from(primes[taken]) <= self.longest_period {
            (length, taken) = (length * u64::from(primes[taken]), taken + 1);
        }
        let period = self.periods.entry(length);
        let period = period.or_insert_with(|| Period::new(&primes[..taken], length));
        (period, &primes[taken..])
    }

    /// N_a(x), where a has these distinct primes.
    pub(crate) fn count(&mut self, primes: &[u32], x: u64) -> u64 {
        let (period, rest) = self.split(primes);
        period.count_without(rest, x)
    }
}

impl Period {
    fn new(primes: &[u32], length: u64) -> Self {
        let mut counts = vec![1; length as usize];
        for &prime in primes {
            let multiples = counts.iter_mut().step_by(prime as usize);
            multiples.for_each(|count| *count = 0);
        }
        let totient = primes.iter().map(|&prime| u64::from(prime) - 1).product();
        let (mut total, mut deviation) = (0, 0);
        for (x, count) in (0..).zip(&mut counts) {
            total += if x == 0 { 0 } else { *count };
            *count = total;
            // N_c is constant from x to just before x + 1, so the extremes lie at those ends.
            let at = |x: u64| (length * u64::from(total)).abs_diff(totient * x);
            deviation = at(x).max(at(x + 1)).max(deviation);
        }
        Self {
            length,
            totient,
            deviation,
            counts,
        }
    }

    /// N_c(x).
    #[inline]
    pub(crate) fn count(&self, x: u64) -> u64 {
        x / self.length * self.totient + u64::from(self.counts[(x % self.length) as usize])
    }

    fn count_without(&self, primes: &[u32], x: u64) -> u64 {
        let mut count = self.count(x);
        for (at, &prime) in primes.iter().enumerate() {
            count -= self.count_without(&primes[..at], x / u64::from(prime));
        }
        count
    }
}

/// The products of the subsets of these distinct primes, each with its Möbius sign.
pub(crate) fn signed_divisors<T: Copy + Into<u64>>(primes: &[T]) -> Vec<(u64, i64)> {
    let mut divisors = vec![(1, 1)];
    for &prime in primes {
        for at in 0..divisors.len() {
            divisors.push((divisors[at].0 * prime.into(), -divisors[at].1));
        }
    }
    divisors
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_and_deviations_agree_with_gcds() {
        let sets: [&[u32]; 4] = [&[], &[7], &[2, 3, 5, 7], &[3, 5, 11, 13, 101]];
        for (primes, longest) in sets.into_iter().flat_map(|set| [(set, 1), (set, 200)]) {
            let a: u64 = primes.iter().map(|&prime| u64::from(prime)).product();
            let (mut counts, mut expected, mut greatest) = (CoprimeCounts::new(longest), 0, 0);
            for x in 0..3000 {
                expected += u64::from(x > 0 && num_integer::gcd(x, a) == 1);
                assert_eq!(counts.count(primes, x), expected, "{a} {x}");
                let period = counts.split(primes).0;
                let at = |y: u64| (period.length * period.count(x)).abs_diff(period.totient * y);
                greatest = at(x).max(at(x + 1)).max(greatest);
            }
            assert_eq!(counts.split(primes).0.deviation, greatest);
        }
    }
}
