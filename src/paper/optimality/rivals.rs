//! How many multiples of each prime a free mixed rival can hold, and how many friends they make.

use super::counts::{Counts, first_within};
use crate::arithmetic::{Enclosure, exact};

/// This many primes from p on have a bound of their own.
pub(super) const LISTED: usize = 64;
/// In the sum over the primes of friend pairs, the i-th shares the term of the i/`RUN_DIVISOR` after it.
const RUN_DIVISOR: usize = 128;

pub(super) struct Rivals<'a> {
    counts: &'a dyn Counts,
    p: usize,
    /// From p on.
    primes: &'a [u32],
    /// The most distinct primes that a member of R_p has.
    k: usize,
    /// u_q for each listed prime.
    caps: Vec<f64>,
    /// M(qr), for each listed q and the first few r.
    common: Vec<Vec<f64>>,
    /// M(pq) and M′(q), for each listed q > p.
    pair_terms: Vec<(f64, f64)>,
    /// The friend pairs through the primes that are not listed.
    other_pairs: Enclosure,
}

impl<'a> Rivals<'a> {
    pub(super) fn new(counts: &'a dyn Counts, primes: &'a [u32], p: usize, hi: u64) -> Self {
        let (primes, prime) = (&primes[p..], u64::from(primes[p]));
        let k = first_within(primes, hi).len();
        let term = |at: usize| {
            let q = u64::from(primes[at]);
            (counts.multiples(p, prime * q), counts.multiples(p + 1, q))
        };
        let (mut other_pairs, mut at, last) = (exact(0.0), LISTED, primes.len() - 1);
        while at < last && prime * u64::from(primes[at]) <= hi {
            let (run, (in_class, later)) = ((1 + at / RUN_DIVISOR).min(last - at), term(at));
            (other_pairs, at) = (other_pairs + exact(in_class) * later * run as u32, at + run);
        }
        if at == last {
            other_pairs = other_pairs + exact(counts.multiples(p, prime)) * term(at).1 * k as u32;
        }
        let multiples = |&q: &u32| counts.multiples(p, q.into());
        Self {
            counts,
            p,
            primes,
            k,
            caps: primes[..LISTED].iter().map(multiples).collect(),
            common: vec![Vec::new(); LISTED],
            pair_terms: (1..LISTED).map(term).collect(),
            other_pairs,
        }
    }

    /// Π(z): at least the sum of out(a) over the members a of S in free rivals, which each have z
    /// members in T. For z = 0 it is at least the number of friend pairs between S and T.
    pub(super) fn pairs(&self, z: f64) -> f64 {
        let term = |(&(in_class, later), &cap): (&(f64, f64), &f64)| {
            exact(in_class) * if later < z { later.min(cap) } else { later }
        };
        let listed = self.pair_terms.iter().zip(&self.caps[1..]).map(term);
        (self.other_pairs + listed.sum::<Enclosure>()).upper
    }

    /// M′(p′): the most members in T that a pure rival has.
    pub(super) fn largest_pure(&self) -> f64 {
        self.pair_terms[0].1
    }

    /// Updates each u_q once, for rivals with at most λ members in S and at least z in T.
    pub(super) fn tighten(&mut self, lambda: f64, z: f64) {
        self.caps[0] = self.caps[0].min(lambda);
        for q in (0..LISTED).rev() {
            if self.caps[q] > 0.0 {
                let friends = self.mean_friends(q, (exact(z) - self.caps[q]).lower);
                self.caps[q] = self.caps[q].min(self.counts.whole(2.0 * friends));
            }
        }
    }

    /// The mean friends among the multiples of q, over the at least `others` other members of a rival.
    fn mean_friends(&mut self, q: usize, others: f64) -> f64 {
        let (mut budget, mut friends, mut log) = (self.k as f64, exact(0.0), exact(0.0));
        let prime = u64::from(self.primes[q]);
        for r in 0..=LISTED {
            if self.common[q].len() == r {
                let product = prime * u64::from(self.primes[r]);
                self.common[q].push(self.counts.multiples(self.p, product));
            }
            let share = match r {
                LISTED => budget,
                _ if r == q => continue,
                _ if others > 0.0 => (exact(self.caps[r]) / others).upper.min(budget).min(1.0),
                _ => budget.min(1.0),
            };
            friends = friends + exact(share) * self.common[q][r];
            log = log + exact(share) / (self.primes[r] - 1);
            budget = (exact(budget) - share).upper;
            if budget == 0.0 {
                break;
            }
        }
        (friends.upper).min(self.counts.mean_friends(self.p, prime, log))
    }

    /// The left side of test C: the most friends in T that a member of S has in a free mixed rival.
    pub(super) fn most_friends(&self) -> f64 {
        let (prime, next) = (u64::from(self.primes[0]), u64::from(self.primes[LISTED]));
        let by_friends = exact(self.counts.multiples(self.p, prime * next)) * (2 * self.k as u32);
        let unlisted = by_friends.upper.min(self.counts.multiples(self.p, next));
        let mut caps = [&self.caps[1..], &vec![unlisted; self.k]].concat();
        caps.sort_unstable_by(|a, b| b.total_cmp(a));
        caps.into_iter().take(self.k - 1).sum::<Enclosure>().upper
    }
}
