//! The classes S(i, n), and friends and enemies in them, by direct counting and nothing cleverer.

use crate::arithmetic::{SmallestFactors, primes_up_to};

/// The classes of the integers up to a limit. Primes and classes are numbered from 1.
pub(super) struct Classes {
    factors: SmallestFactors,
    primes: Vec<u64>,
    members: Vec<Vec<u64>>,
}

impl Classes {
    pub(super) fn up_to(limit: u64) -> Self {
        let primes: Vec<u64> = primes_up_to(limit).into_iter().map(u64::from).collect();
        let members = vec![Vec::new(); primes.len()];
        let mut classes = Self {
            factors: SmallestFactors::up_to(limit as u32),
            primes,
            members,
        };
        for m in 2..=limit {
            let class = classes.class_of(m);
            classes.members[class - 1].push(m);
        }
        classes
    }

    /// p_i.
    pub(super) fn prime(&self, i: usize) -> u64 {
        self.primes[i - 1]
    }

    /// The distinct prime factors, ascending.
    pub(super) fn factors(&self, m: u64) -> Vec<u64> {
        let mut factors = Vec::new();
        self.factors
            .factor(m as u32, |prime| factors.push(prime.into()));
        factors
    }

    pub(super) fn class_of(&self, m: u64) -> usize {
        self.primes
            .partition_point(|&prime| prime <= self.factors(m)[0])
    }

    /// S(i, n).
    pub(super) fn class(&self, i: usize, n: u64) -> &[u64] {
        let members = &self.members[i - 1];
        &members[..members.partition_point(|&m| m <= n)]
    }

    /// B(j, n) and E(j, n): the friends and the enemies of n in S(j, n − 1).
    pub(super) fn split(&self, j: usize, n: u64) -> (Vec<u64>, Vec<u64>) {
        let (factors, class) = (self.factors(n.max(1)), self.class(j, n.saturating_sub(1)));
        let is_friend = |m: &&u64| factors.iter().any(|&q| m.is_multiple_of(q));
        class.iter().partition(is_friend)
    }

    /// |B(j, n)| − |E(j, n)|.
    pub(super) fn score(&self, j: usize, n: u64) -> i64 {
        let (friends, enemies) = self.split(j, n);
        friends.len() as i64 - enemies.len() as i64
    }
}

/// Euler's function of `n`, given its distinct prime factors.
pub(super) fn totient(n: u64, factors: &[u64]) -> u64 {
    factors
        .iter()
        .fold(n, |rest, prime| rest / prime * (prime - 1))
}

/// The first hundred primes.
pub(super) fn small_primes() -> Vec<u64> {
    primes_up_to(541).into_iter().map(u64::from).collect()
}
