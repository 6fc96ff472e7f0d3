//! Bounds on the weight from the current vertex m to one cluster C.
//!
//! Its friends there lie between the largest c(C, p) and the sum of the c(C, p) over the primes p
//! of m. The bounds are tightened one prime at a time by inclusion and exclusion, which ends at the
//! exact count: the enemies number Σ μ(d)·c(C, d) over the divisors d of m.

use super::{DivisorTally, form};
use crate::oracle::gcd::roster::Form;
use crate::oracle::gcd::rows::is_exact;
use crate::oracle::{Tally, Weight};

#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub(super) low: Weight,
    pub(super) high: Weight,
    cluster: u32,
    /// How many of the vertex's primes have been counted exactly, and the friends that they make.
    depth: u32,
    friends: Weight,
}

impl Estimate {
    #[inline]
    pub(super) fn exact(cluster: usize, weight: Weight) -> Self {
        Self {
            cluster: cluster as u32,
            low: weight,
            high: weight,
            depth: 0,
            friends: 0,
        }
    }

    #[inline]
    pub(super) fn cluster(&self) -> usize {
        self.cluster as usize
    }
}

impl DivisorTally<'_> {
    /// 1 if the current vertex is in the cluster. It must not count as its own friend.
    #[inline]
    fn own_share(&self, cluster: usize) -> Weight {
        Weight::from(self.clusters.labels[self.vertex] as usize == cluster)
    }

    pub(super) fn estimate(&self, cluster: usize) -> Estimate {
        let weight = match self.form(cluster) {
            Form::Counted(slot) => {
                return self.estimate_counted(slot as usize, self.own_share(cluster));
            }
            Form::Listed(index) => self.weight_to_members(self.roster.list(index)),
            Form::Single(member) if member as usize != self.vertex => {
                self.weight_to_members(&[member])
            }
            Form::Single(_) | Form::Empty => 0,
        };
        Estimate::exact(cluster, weight)
    }

    #[inline]
    pub(super) fn estimate_counted(&self, slot: usize, own: Weight) -> Estimate {
        let sum = self.prime_counts.most_friends(slot, &self.rows);
        let others = Weight::from(self.prime_counts.size(slot)) - own;
        let largest = self.prime_counts.fewest_friends(slot, &self.rows);
        let fewest = (Weight::from(largest) - own).max(0);
        let most = (sum as Weight - own * self.rows.len() as Weight).min(others);
        Estimate {
            high: 2 * most - others,
            ..Estimate::exact(self.prime_counts.cluster(slot), 2 * fewest - others)
        }
    }

    fn weight_to_members(&self, members: &[u32]) -> Weight {
        let primes = self.primes();
        let weight = |&member: &u32| match member.abs_diff(self.vertex as u32) {
            0 => 0,
            gap if primes.iter().any(|&prime| gap.is_multiple_of(prime)) => 1,
            _ => -1,
        };
        members.iter().map(weight).sum()
    }

    /// Counts one more prime exactly. The estimate must not be exact yet.
    pub(super) fn tighten(&mut self, estimate: &mut Estimate) {
        let Form::Counted(slot) = self.form(estimate.cluster()) else {
            unreachable!("only counted clusters have inexact estimates");
        };
        let (primes, depth) = (self.primes(), estimate.depth as usize);
        let own = self.own_share(estimate.cluster());
        let tabled = |at| self.prime_counts.count(slot as usize, self.rows.get(at));
        let later: Weight = (depth + 1..primes.len())
            .map(|at| Weight::from(tabled(at)) - own)
            .sum();
        if depth > 0 || !is_exact(self.rows.get(0)) {
            (0..=depth).for_each(|at| self.is_row_tabled[self.rows.get(at)] = true);
        }
        // The multiples of this prime that no earlier one divides.
        let (clusters, roster) = (&self.clusters, &self.roster);
        let slot_of = |vertex: usize| match form(clusters, roster, clusters.labels[vertex]) {
            Form::Counted(slot) => Some(slot),
            _ => None,
        };
        for subset in 0..1u32 << depth {
            let count = if subset == 0 && is_exact(self.rows.get(depth)) {
                tabled(depth)
            } else {
                let earlier = (0..depth).filter(|bit| subset >> bit & 1 == 1);
                let divisor = earlier.chain([depth]).map(|at| primes[at]);
                self.divisor_counts.get(divisor, self.vertex, slot, slot_of)
            };
            let sign = if subset.count_ones() % 2 == 0 { 1 } else { -1 };
            estimate.friends += sign * (Weight::from(count) - own);
        }
        let others = self.size(estimate.cluster()) as Weight - own;
        estimate.depth += 1;
        estimate.low = estimate.low.max(2 * estimate.friends - others);
        estimate.high = estimate.high.min(2 * (estimate.friends + later) - others);
    }

    /// The exact weight, unless it proves to be below `floor` first.
    pub(super) fn settle(&mut self, mut estimate: Estimate, floor: Weight) -> Option<Weight> {
        while estimate.low < estimate.high && estimate.high >= floor {
            self.tighten(&mut estimate);
        }
        (estimate.high >= floor).then_some(estimate.high)
    }
}
