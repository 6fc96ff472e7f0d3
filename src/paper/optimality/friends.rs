//! The lists of f and g_t, by Lemma 12, without visiting every integer.
//!
//! Γ(v) depends only on the primes of v, so the walk is over sets of primes, in ascending order.

use super::counts::{Primes, Rough};
use super::list::List;

/// Primes share an entry while their gains differ by about the tolerance and the gain over this.
const GAIN_DIVISOR: i64 = 4;

/// The values f(a) for a ∈ S_p at `hi`: exact if `tolerance` is 0, and otherwise a little raised.
/// `next` is the table of the prime after p.
pub(super) fn in_later_classes(
    p: u32,
    next: &Rough,
    primes: &Primes,
    hi: u32,
    tolerance: i64,
) -> List {
    let cofactor_bounds = std::iter::successors(Some(hi / p), |&x| (x >= p).then_some(x / p));
    Walk::list(
        next,
        primes,
        hi,
        next.p,
        cofactor_bounds.collect(),
        tolerance,
    )
}

/// The values g_t(v) for v ∈ R_p at `hi`, raised likewise. `class` is the table of t < p.
pub(super) fn in_class(class: &Rough, p: u32, primes: &Primes, hi: u32, tolerance: i64) -> List {
    Walk::list(class, primes, hi / class.p, p, vec![hi], tolerance)
}

struct Walk<'a> {
    rough: &'a Rough,
    primes: &'a Primes,
    /// Lemma 12's X.
    x: u32,
    tolerance: i64,
    /// The number of entries at each multiple of `tolerance + 1`.
    histogram: Vec<u32>,
    /// ⌊X/d⌋ and μ(d), for the divisors d of the product of the primes chosen so far.
    terms: Vec<(u32, i32)>,
    /// A stack. Its top part holds ⌊bound/v⌋ for each bound and each v made of exactly those primes.
    cofactor_bounds: Vec<u32>,
}

impl<'a> Walk<'a> {
    /// Γ(v) for each of the `bounds` and each v up to it that has no prime factor below `least`.
    fn list(
        rough: &'a Rough,
        primes: &'a Primes,
        x: u32,
        least: u32,
        bounds: Vec<u32>,
        tolerance: i64,
    ) -> List {
        let mut walk = Self {
            rough,
            primes,
            x,
            tolerance,
            histogram: Vec::new(),
            terms: vec![(x, 1)],
            cofactor_bounds: bounds,
        };
        walk.extend(0, least, 0);
        let values = (0..).map(|steps| steps * (tolerance + 1));
        let runs = values.zip(walk.histogram).filter(|&(_, count)| count > 0);
        List::new(runs.map(|(value, count)| (value, count.into())).collect())
    }

    /// Records every v·u, where Γ(v) = `value`, and u > 1 has no prime factor below r. The bounds
    /// on u are `cofactor_bounds[start..]`.
    fn extend(&mut self, value: i64, mut r: u32, start: usize) {
        let (end, terms) = (self.cofactor_bounds.len(), self.terms.len());
        let bounds = self.cofactor_bounds[start..].iter();
        let mut largest = bounds.copied().max().unwrap_or(0);
        while r <= largest / r {
            let (value, mut count) = (value + self.gain(r), 0);
            for at in start..end {
                let mut bound = self.cofactor_bounds[at];
                while bound >= r {
                    (bound, count) = (bound / r, count + 1);
                    if bound > r {
                        self.cofactor_bounds.push(bound);
                    }
                }
            }
            self.record(value, count);
            for at in 0..terms {
                let (quotient, sign) = self.terms[at];
                // A term below r adds nothing for any later prime.
                if quotient / r >= r {
                    self.terms.push((quotient / r, -sign));
                }
            }
            r = self.primes.after(r);
            self.extend(value, r, end);
            self.terms.truncate(terms);
            self.cofactor_bounds.truncate(end);
        }
        // From here on u is a prime. For v = 1, those past X have the value 0.
        if value == 0 {
            largest = largest.min(self.x);
        }
        while r <= largest {
            // The gain never grows with r, so any `last` is sound. It falls about as 1/r does.
            let gain = self.gain(r);
            let excess = match self.tolerance {
                0 => 0,
                tolerance => tolerance + gain / GAIN_DIVISOR,
            };
            let last = match gain - excess {
                ..=0 => largest,
                least_gain => (i64::from(r) * gain / least_gain).min(largest.into()) as u32,
            };
            let before = self.primes.count(r - 1);
            let bounds = self.cofactor_bounds[start..].iter().filter(|&&b| b >= r);
            let count = bounds.map(|&bound| self.primes.count(bound.min(last)) - before);
            self.record(value + gain, count.sum());
            r = self.primes.after(last);
        }
    }

    /// Γ(v·r) − Γ(v), by Lemma 12.
    fn gain(&self, r: u32) -> i64 {
        let term = |&(quotient, sign): &(u32, i32)| i64::from(sign) * self.rough.phi(quotient / r);
        self.terms.iter().map(term).sum()
    }

    fn record(&mut self, value: i64, count: u32) {
        let steps = (value as u32).div_ceil(self.tolerance as u32 + 1) as usize;
        if steps >= self.histogram.len() {
            self.histogram.resize(steps + 1, 0);
        }
        self.histogram[steps] += count;
    }
}
