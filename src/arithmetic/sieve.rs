//! Sieves of Eratosthenes: O(n log log n) time, in segments that fit in the cache.

use crate::parallel;

const SEGMENT: usize = 1 << 16;

/// The primes up to and including `limit`, which must be below 2³².
pub(crate) fn primes_up_to(limit: u64) -> Vec<u32> {
    if limit < 4 {
        return (2..=limit as u32).collect();
    }
    let sieving = primes_up_to(limit.isqrt());
    let segment = |index: usize| {
        let index = index as u64;
        let first = (index * SEGMENT as u64).max(2);
        let last = ((index + 1) * SEGMENT as u64 - 1).min(limit);
        let mut is_prime = vec![true; (last - first + 1) as usize];
        sieve_segment(first, is_prime.len(), sieving.iter().copied(), |at, p| {
            is_prime[at] &= first + at as u64 == u64::from(p);
        });
        (first..=last)
            .zip(is_prime)
            .filter_map(|(m, is_prime)| is_prime.then_some(m as u32))
            .collect::<Vec<_>>()
    };
    parallel::map(0..limit as usize / SEGMENT + 1, segment).concat()
}

/// Calls `visit(i, d)` for each of `divisors` in turn and each `i < length` with d | first + i.
#[inline]
pub(crate) fn sieve_segment(
    first: u64,
    length: usize,
    divisors: impl IntoIterator<Item = u32>,
    mut visit: impl FnMut(usize, u32),
) {
    for divisor in divisors {
        let step = u64::from(divisor);
        let mut at = ((step - first % step) % step) as usize;
        while at < length {
            visit(at, divisor);
            at += divisor as usize;
        }
    }
}

/// The smallest prime factor of every integer up to a limit below 2³², in one byte an integer.
pub(crate) struct SmallestFactors {
    /// Entry i is for 2i + 1, and is 0 for a prime. Any other factor is below 2¹⁶.
    odd: Vec<u16>,
}

impl SmallestFactors {
    pub(crate) fn up_to(limit: u32) -> Self {
        let primes = primes_up_to(limit.isqrt().into());
        let mut odd = vec![0u16; limit as usize / 2 + 1];
        let fill = |(index, segment): (usize, &mut [u16])| {
            let start = index * SEGMENT;
            // Descending, so that the smallest factor is written last and no entry is read.
            for &prime in primes.iter().skip(1).rev() {
                let step = prime as usize;
                let square = step * step / 2;
                let mut at = match square.checked_sub(start) {
                    Some(at) => at,
                    None => (step - (start - square) % step) % step,
                };
                while at < segment.len() {
                    segment[at] = prime as u16;
                    at += step;
                }
            }
        };
        parallel::map(odd.chunks_mut(SEGMENT).enumerate(), fill);
        Self { odd }
    }

    /// Calls `visit` with each distinct prime factor of `m`, in ascending order.
    #[inline]
    pub(crate) fn factor(&self, m: u32, mut visit: impl FnMut(u32)) {
        if m.is_multiple_of(2) {
            visit(2);
        }
        let mut rest = m >> m.trailing_zeros();
        let mut last = 1;
        loop {
            let prime = u32::from(self.odd[rest as usize / 2]);
            if prime == 0 {
                break;
            }
            if prime != last {
                visit(prime);
            }
            last = prime;
            rest /= prime;
            if rest < prime * prime {
                break;
            }
        }
        if rest != last {
            visit(rest);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primes_agree_with_primal() {
        for limit in (0..50).chain([65_535, 65_536, 65_537, 300_000]) {
            let expected = primal::Primes::all().take_while(|&p| p as u64 <= limit);
            let found = primes_up_to(limit).into_iter().map(|p| p as usize);
            assert!(found.eq(expected), "{limit}");
        }
    }

    #[test]
    fn factors_agree_with_primal() {
        let (ours, theirs) = (SmallestFactors::up_to(300_000), primal::Sieve::new(1000));
        for m in 1..=300_000 {
            let mut found = Vec::new();
            ours.factor(m, |p| found.push(p as usize));
            let expected = theirs.factor(m as usize).unwrap();
            assert!(expected.iter().map(|f| f.0).eq(found), "{m}");
        }
    }
}
