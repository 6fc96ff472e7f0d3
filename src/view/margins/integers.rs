//! The moves among the integers that involve one that is alone, in O(n log log n) steps.

use super::{Margins, offer};
use crate::Oracle;
use crate::arithmetic::primes_up_to;
use crate::oracle::Gcd;

impl Margins<'_> {
    /// Completes offers that know only of the clusters of two integers or more.
    pub(super) fn complete_by_primes(&mut self, integers: &Gcd) -> Option<()> {
        let (partition, sizes, count) = (self.partition, self.sizes, integers.vertices());
        let is_alone = |&vertex: &usize| sizes[partition.cluster_of(vertex)] == 1;
        let multiples = |prime: u32| {
            let first = (u64::from(prime) - integers.first() % u64::from(prime)) % u64::from(prime);
            (first as usize..count).step_by(prime as usize)
        };
        // A larger prime has one multiple at most, and so makes no friends.
        let primes = primes_up_to(count as u64 - 1);
        for &prime in &primes {
            if (self.should_stop)() {
                return None;
            }
            let alone: Vec<usize> = multiples(prime).filter(is_alone).take(2).collect();
            for vertex in multiples(prime) {
                if let Some(&friend) = alone.iter().find(|&&other| other != vertex) {
                    self.consider(vertex, offer(1, partition.cluster_of(friend)));
                }
            }
        }

        let alone: Vec<usize> = (0..count).filter(is_alone).collect();
        if let [only] = alone[..] {
            let others = (0..sizes.len()).filter(|&cluster| sizes[cluster] > 1);
            others.for_each(|cluster| self.weigh(only, cluster));
            return Some(());
        }
        // A stray is an enemy of all others that are alone. To beat that −1, a cluster must be half
        // friends, so it has an even size and a multiple of one of the stray's primes.
        for (at, &vertex) in alone.iter().enumerate() {
            let other = alone[usize::from(at == 0)];
            self.consider(vertex, offer(-1, partition.cluster_of(other)));
        }
        for &prime in &primes {
            if (self.should_stop)() {
                return None;
            }
            // Two that are alone and share a prime are no strays.
            let first = multiples(prime).find(is_alone);
            let Some(stray) = first.filter(|&vertex| self.is_stray(vertex)) else {
                continue;
            };
            let mut clusters: Vec<usize> = (multiples(prime))
                .map(|vertex| partition.cluster_of(vertex))
                .filter(|&cluster| sizes[cluster].is_multiple_of(2))
                .collect();
            clusters.sort_unstable();
            clusters.dedup();
            (clusters.into_iter()).for_each(|cluster| self.weigh(stray, cluster));
        }
        Some(())
    }
}
