//! The conflicts of any partition of the integers, in O(n log n) time and O(n) memory.
//!
//! With F the friend pairs, conflicts = F − (pairs inside clusters) + 2·(enemy pairs inside), and
//! the enemy pairs in a cluster C number Σ μ(d)·C(c(C, d), 2), where c(C, d) counts its multiples
//! of d.
//!
//! Most of that sum can often be skipped. Give each cluster an *anchor* above 1, and call a member
//! a *stray* if the anchor does not divide it. No two other members are enemies, so the sum over
//! them alone is zero; subtracting it leaves only the terms whose d divides a stray.

use num_integer::gcd;

use super::Gcd;
use crate::arithmetic::{mobius_up_to, primes_up_to, sieve_segment};
use crate::parallel;
use crate::partition::pairs;
use crate::{Partition, Total};

/// The anchor is the common factor of up to this many first members.
const ANCHOR_SAMPLE: u32 = 8;

/// Up to so many counts, one for each divisor and cluster with a stray, are all taken in one pass.
const FEW_COUNTS: usize = 1 << 10;
const SEGMENT: usize = 1 << 15;

pub(super) fn conflicts(integers: &Gcd, partition: &Partition) -> Total {
    if partition.clusters() == partition.vertices() {
        return integers.friend_pairs();
    }
    let (friends, (inside, enemies)) = parallel::join(
        || integers.friend_pairs(),
        || {
            let census = Census::take(integers, partition);
            let inside = census.sizes.iter().map(|&size| pairs(size.into()));
            (inside.sum::<Total>(), census.enemies_inside())
        },
    );
    friends - inside + 2 * enemies
}

struct Census<'a> {
    integers: &'a Gcd,
    labels: &'a [u32],
    sizes: Vec<u32>,
    /// One bit a vertex, set for the strays.
    strays: Vec<u64>,
}

impl<'a> Census<'a> {
    fn take(integers: &'a Gcd, partition: &'a Partition) -> Self {
        let labels = partition.as_slice();
        let mut sizes = vec![0u32; partition.clusters()];
        let mut anchors = vec![0u64; partition.clusters()];
        for (vertex, cluster) in partition.labels().enumerate() {
            if sizes[cluster] < ANCHOR_SAMPLE {
                let common = gcd(anchors[cluster], integers.integer(vertex));
                if common > 1 {
                    anchors[cluster] = common;
                }
            }
            sizes[cluster] += 1;
        }
        let word = |(index, labels): (usize, &[u32])| {
            let is_stray = |(bit, &label): (usize, &u32)| {
                let integer = integers.integer(index * 64 + bit);
                u64::from(!integer.is_multiple_of(anchors[label as usize])) << bit
            };
            labels.iter().enumerate().map(is_stray).sum()
        };
        let mut strays = vec![0; labels.len().div_ceil(64)];
        let parts = labels.chunks(SEGMENT).zip(strays.chunks_mut(SEGMENT / 64));
        parallel::map(parts.enumerate(), |(part, (labels, words))| {
            let indexed = (part * SEGMENT / 64..).zip(labels.chunks(64));
            (words.iter_mut().zip(indexed)).for_each(|(bits, labels)| *bits = word(labels));
        });
        Self {
            integers,
            labels,
            sizes,
            strays,
        }
    }

    #[inline]
    fn is_stray(&self, vertex: usize) -> bool {
        self.strays[vertex / 64] >> (vertex % 64) & 1 == 1
    }

    fn stray_vertices(&self) -> impl Iterator<Item = usize> {
        let words = self
            .strays
            .iter()
            .enumerate()
            .filter(|(_, word)| **word != 0);
        let vertices = words.flat_map(|(index, _)| index * 64..index * 64 + 64);
        vertices.filter(|&vertex| self.is_stray(vertex))
    }

    fn enemies_inside(&self) -> Total {
        // Only clusters with a stray have enemies inside. They are numbered from 1.
        let mut numbers = vec![0u32; self.sizes.len()];
        let (mut mixed, mut strays) = (0, 0u64);
        for vertex in self.stray_vertices() {
            let number = &mut numbers[self.labels[vertex] as usize];
            if *number == 0 {
                mixed += 1;
                *number = mixed;
            }
            strays += 1;
        }
        if strays == 0 {
            return 0;
        }
        let length = self.labels.len() as u64;
        let scratch = || (vec![[0u32; 2]; mixed as usize + 1], Vec::new());
        let term = |(counts, touched): &mut (Vec<[u32; 2]>, Vec<u32>), (d, sign): (u64, i8)| {
            Total::from(sign) * self.pairs_with_a_stray(d, &numbers, counts, touched)
        };
        // Only a d below the length has two multiples. Trial division finds those that divide a
        // stray, if the strays are few enough for that to beat taking every d.
        let trial_limit = self.integers.last.isqrt().min(length);
        if strays.saturating_mul(trial_limit) <= 32 * length {
            let divisors = self.stray_divisors(&primes_up_to(trial_limit));
            if divisors.len().saturating_mul(mixed as usize) <= FEW_COUNTS {
                return self.enemies_by_segments(&divisors, &numbers, mixed as usize + 1);
            }
            return parallel::map_with(divisors, scratch, term).iter().sum();
        }
        let mobius = mobius_up_to(length - 1);
        // Small d take far longer than large ones, so the shares are interleaved.
        let shares = rayon::current_num_threads();
        let share = |share: usize| {
            let mut scratch = scratch();
            let squarefree = (0..).zip(mobius.iter().copied()).filter(|term| term.1 != 0);
            let mine = squarefree.skip(share).step_by(shares);
            mine.map(|divisor| term(&mut scratch, divisor))
                .sum::<Total>()
        };
        parallel::map(0..shares, share).iter().sum()
    }

    /// The sum over few divisors and clusters. Each segment of the labels is fetched once, and
    /// serves all divisors from the cache.
    fn enemies_by_segments(
        &self,
        divisors: &[(u64, i8)],
        numbers: &[u32],
        clusters: usize,
    ) -> Total {
        let zeros = || vec![[0u32; 2]; divisors.len() * clusters];
        let count = |mut counts: Vec<[u32; 2]>, (index, labels): (usize, &[u32])| {
            let start = index * SEGMENT;
            let place = |(at, &label): (usize, &u32)| {
                2 * numbers[label as usize] as u16 + u16::from(self.is_stray(start + at))
            };
            let places: Vec<u16> = labels.iter().enumerate().map(place).collect();
            for (counts, &(d, _)) in counts.chunks_mut(clusters).zip(divisors) {
                let (first, counts) = (self.integers.integer(start), counts.as_flattened_mut());
                sieve_segment(first, places.len(), [d as u32], |at, _| {
                    counts[usize::from(places[at])] += 1;
                });
            }
            counts
        };
        let add = |mut sums: Vec<[u32; 2]>, counts: Vec<[u32; 2]>| {
            let terms = sums
                .as_flattened_mut()
                .iter_mut()
                .zip(counts.as_flattened());
            terms.for_each(|(sum, count)| *sum += count);
            sums
        };
        let shares = rayon::current_num_threads();
        let share = |share: usize| {
            let segments = self.labels.chunks(SEGMENT).enumerate();
            segments.skip(share).step_by(shares).fold(zeros(), count)
        };
        let counts = parallel::map(0..shares, share)
            .into_iter()
            .fold(zeros(), add);
        let term = |(counts, &(_, sign)): (&[[u32; 2]], &(u64, i8))| {
            Total::from(sign) * counts.iter().copied().map(stray_pairs).sum::<Total>()
        };
        counts.chunks(clusters).zip(divisors).map(term).sum()
    }

    /// Each squarefree d below the length that divides a stray, with μ(d).
    fn stray_divisors(&self, primes: &[u32]) -> Vec<(u64, i8)> {
        let length = self.labels.len() as u64;
        let mut all = Vec::new();
        for vertex in self.stray_vertices() {
            let mut rest = self.integers.integer(vertex);
            let mut factors = Vec::new();
            for prime in primes.iter().map(|&prime| u64::from(prime)) {
                factors.extend(rest.is_multiple_of(prime).then_some(prime));
                while rest.is_multiple_of(prime) {
                    rest /= prime;
                }
            }
            // What is left is a prime, or has only factors too large to matter.
            factors.extend((rest > 1).then_some(rest));
            let start = all.len();
            all.push((1, 1));
            for factor in factors {
                for at in start..all.len() {
                    let (d, sign): (u64, i8) = all[at];
                    all.extend((d * factor < length).then_some((d * factor, -sign)));
                }
            }
        }
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The pairs of multiples of `d` that share a cluster and hold at least one stray.
    fn pairs_with_a_stray(
        &self,
        d: u64,
        numbers: &[u32],
        counts: &mut [[u32; 2]],
        touched: &mut Vec<u32>,
    ) -> Total {
        let start = ((d - self.integers.first % d) % d) as usize;
        for vertex in (start..self.labels.len()).step_by(d as usize) {
            let number = numbers[self.labels[vertex] as usize];
            let count = &mut counts[number as usize];
            if *count == [0, 0] {
                touched.push(number);
            }
            count[usize::from(self.is_stray(vertex))] += 1;
        }
        let in_cluster = |number: u32| stray_pairs(std::mem::take(&mut counts[number as usize]));
        touched.drain(..).map(in_cluster).sum()
    }
}

/// The pairs that hold a stray, among so many other members and strays.
fn stray_pairs([anchored, strays]: [u32; 2]) -> Total {
    Total::from(u64::from(anchored) * u64::from(strays)) + pairs(strays.into())
}
