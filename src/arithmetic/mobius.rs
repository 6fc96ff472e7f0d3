//! The Möbius function μ, its sums, and the coprime pairs of an interval.
//!
//! With c(d) the multiples of d in a set, its coprime pairs number Σ μ(d)·C(c(d), 2). In an
//! interval ending at n, c takes O(√n) values, so sums of μ (the Mertens function) give the total
//! in O(n^(2/3)) time and memory. Only d below the interval's length has two multiples in it, so a
//! short interval costs no more than its length.

use rustc_hash::FxHashMap;

use super::{primes_up_to, sieve_segment};
use crate::parallel;
use crate::partition::pairs;

const SEGMENT: usize = 1 << 15;

/// The most values of the Mertens function that are tabulated, at five bytes each.
const MAX_TABLE: u64 = 1 << 26;

/// μ(0), …, μ(`limit`), where μ(0) is 0 and `limit` is below 2³².
pub(crate) fn mobius_up_to(limit: u64) -> Vec<i8> {
    let primes = primes_up_to(limit.isqrt());
    let mut mobius = vec![1i8; limit as usize + 1];
    let fill = |(index, segment): (usize, &mut [i8])| {
        let first = (index * SEGMENT) as u64;
        let mut smooth_part = vec![1u32; segment.len()];
        sieve_segment(first, segment.len(), primes.iter().copied(), |at, p| {
            segment[at] = -segment[at];
            smooth_part[at] = smooth_part[at].wrapping_mul(p);
        });
        let squares = primes.iter().map(|p| p * p);
        sieve_segment(first, segment.len(), squares, |at, _| segment[at] = 0);
        for ((value, part), m) in segment.iter_mut().zip(smooth_part).zip(first..) {
            // What is left of m is one prime above the square root.
            *value *= if u64::from(part) == m { 1 } else { -1 };
        }
    };
    parallel::map(mobius.chunks_mut(SEGMENT).enumerate(), fill);
    mobius[0] = 0;
    mobius
}

/// The number of coprime pairs of distinct integers in `first..=last`, where `first` ≥ 2.
pub(crate) fn coprime_pairs(first: u64, last: u64) -> i128 {
    let (before, widest) = (first - 1, last - first);
    let balanced = (libm::cbrt(last as f64) as u64 + 1).pow(2);
    let mut mertens = Mertens::new(balanced.min(widest).clamp(1, MAX_TABLE));
    let (mut total, mut d, mut sum_before) = (0, 1, 0);
    while d <= widest {
        let (upper, lower) = (last / d, before / d);
        let end = (last / upper).min(before.checked_div(lower).unwrap_or(u64::MAX));
        let sum = mertens.at(end.min(widest));
        total += i128::from(sum - sum_before) * pairs(upper - lower);
        (d, sum_before) = (end.saturating_add(1), sum);
    }
    total
}

/// M(x) = Σ μ(d) over d ≤ x: from a table, and beyond it by M(x) = 1 − Σ M(x/k) over k ≥ 2.
struct Mertens {
    table: Vec<i32>,
    beyond: FxHashMap<u64, i64>,
}

impl Mertens {
    fn new(limit: u64) -> Self {
        let mut sum = 0;
        let add = |value| {
            sum += i32::from(value);
            sum
        };
        Self {
            table: mobius_up_to(limit).into_iter().map(add).collect(),
            beyond: FxHashMap::default(),
        }
    }

    #[inline]
    fn at(&mut self, x: u64) -> i64 {
        match self.table.get(x as usize) {
            Some(&sum) => sum.into(),
            None => self.beyond_table(x),
        }
    }

    fn beyond_table(&mut self, x: u64) -> i64 {
        if let Some(&sum) = self.beyond.get(&x) {
            return sum;
        }
        let root = x.isqrt();
        let mut sum = 1;
        for k in 2..=root {
            sum -= self.at(x / k);
        }
        // The k above the root, grouped by their quotient.
        let mut upper = x;
        for quotient in 1..=x / (root + 1) {
            let lower = (x / (quotient + 1)).max(root);
            sum -= (upper - lower) as i64 * self.at(quotient);
            upper = lower;
        }
        self.beyond.insert(x, sum);
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mobius_agrees_with_factoring() {
        let sieve = primal::Sieve::new(1000);
        for (m, &found) in mobius_up_to(70_000).iter().enumerate().skip(1) {
            let factors = sieve.factor(m).unwrap();
            let sign = |&(_, power): &(usize, usize)| if power == 1 { -1 } else { 0 };
            assert_eq!(found, factors.iter().map(sign).product::<i8>(), "{m}");
        }
    }

    #[test]
    fn coprime_pairs_agree_with_counting() {
        for first in [2, 3, 10, 97, 1000, u64::MAX - 200] {
            let mut count = 0;
            for last in first..=first + 200 {
                count += (first..last)
                    .filter(|&m| num_integer::gcd(m, last) == 1)
                    .count();
                assert_eq!(coprime_pairs(first, last), count as i128, "{first}..{last}");
            }
        }
    }
}
