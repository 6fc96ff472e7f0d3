//! The prime factors of each integer in an interval.

use std::sync::Arc;

use super::Gcd;
use crate::arithmetic::{SmallestFactors, primes_up_to, sieve_segment};
use crate::oracle::Oracle;
use crate::parallel;

/// No 64-bit integer has more distinct prime factors.
pub(super) const MAX_PRIMES: usize = 15;

/// The distinct primes of one integer, ascending. A prime that divides no other integer of the
/// interval may be left out, since it makes no friends.
#[derive(Clone, Copy, Default)]
pub(super) struct Primes {
    values: [u32; MAX_PRIMES],
    count: u32,
}

impl Primes {
    #[inline]
    pub(super) fn push(&mut self, prime: u32) {
        self.values[self.count as usize] = prime;
        self.count += 1;
    }
}

impl std::ops::Deref for Primes {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        &self.values[..self.count as usize]
    }
}

pub(super) enum Factors {
    /// For an interval that covers much of `2..=last`: a table for all of that.
    Table {
        first: u32,
        table: SmallestFactors,
        /// The primes up to √last.
        sieving: Arc<[u32]>,
    },
    /// For a short interval of large integers: each one's primes below the length of the interval,
    /// in segments of `1 << shift` integers.
    Lists { shift: u32, segments: Vec<Segment> },
}

pub(super) struct Segment {
    ends: Vec<u32>,
    primes: Vec<u32>,
}

/// About what [`Factors::Lists`] takes for each integer; the table takes one byte for each.
const LIST_BYTES: u64 = 18;

impl Factors {
    pub(super) fn new(integers: &Gcd) -> Self {
        if uses_table(integers) {
            let (first, last) = (integers.first as u32, integers.last as u32);
            let table = SmallestFactors::up_to(last);
            let sieving = primes_up_to(last.isqrt().into()).into();
            return Self::Table {
                first,
                table,
                sieving,
            };
        }
        let length = integers.vertices();
        let primes = primes_up_to(length as u64 - 1);
        let size = primes.len().next_power_of_two().max(1 << 15);
        let segment = |start: usize| {
            Segment::sieve(integers.integer(start), size.min(length - start), &primes)
        };
        Self::Lists {
            shift: size.ilog2(),
            segments: parallel::map((0..length).step_by(size), segment),
        }
    }

    pub(super) fn memory(integers: &Gcd) -> u64 {
        let lists = (integers.vertices() as u64).saturating_mul(LIST_BYTES);
        integers.last.min(lists)
    }

    #[inline]
    pub(super) fn primes(&self, vertex: usize) -> Primes {
        let mut primes = Primes::default();
        match self {
            Self::Table { first, table, .. } => {
                table.factor(first + vertex as u32, |p| primes.push(p))
            }
            Self::Lists { shift, segments } => {
                let (segment, at) = (&segments[vertex >> shift], vertex & ((1 << shift) - 1));
                let listed = segment.ends[at] as usize..segment.ends[at + 1] as usize;
                segment.primes[listed].iter().for_each(|&p| primes.push(p));
            }
        }
        primes
    }
}

fn uses_table(integers: &Gcd) -> bool {
    integers.last <= u32::MAX.into() && integers.last <= LIST_BYTES * integers.vertices() as u64
}

impl Segment {
    fn sieve(first: u64, length: usize, sieving: &[u32]) -> Self {
        let mut ends = vec![0u32; length + 1];
        sieve_segment(first, length, sieving.iter().copied(), |at, _| {
            ends[at + 1] += 1
        });
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut primes = vec![0; total as usize];
        sieve_segment(first, length, sieving.iter().copied(), |at, prime| {
            primes[ends[at + 1] as usize] = prime;
            ends[at + 1] += 1;
        });
        Self { ends, primes }
    }
}
