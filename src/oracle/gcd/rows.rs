//! Which rows of the prime counts an integer's primes have.
//!
//! A prime up to √n has a row of its own. Larger primes share a few rows, whose counts are then
//! upper bounds; each such prime divides too few integers for that to matter.

use std::sync::LazyLock;

use num_integer::gcd;

use super::factors::MAX_PRIMES;
use crate::arithmetic::{primes_up_to, sieve_segment};

/// A row of zeros that pads short lists, so that most integers take the same branches.
const PADDING: u16 = 0;
/// The row that takes what is added to the padding. It is never read.
pub(super) const DISCARD: usize = 1;
const FIRST_SHARED: u16 = 2;
const SHARED: u16 = 64;
const HEAD: usize = 5;
/// The divisors of this make most of the sieve's marks, so one period of them is made once and copied.
const WHEEL: u32 = 8 * 9 * 5 * 7;

/// The rows of one integer's primes, in the order of the primes.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Rows {
    values: [u16; MAX_PRIMES],
    count: u16,
}

impl Rows {
    #[inline]
    fn push(&mut self, row: u16) {
        self.values[self.count as usize] = row;
        self.count += 1;
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.count as usize
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> usize {
        self.values[index] as usize
    }

    #[inline]
    pub(super) fn all(&self) -> &[u16] {
        &self.values[..self.len()]
    }

    /// The first few rows, padded. Most integers have no more.
    #[inline(always)]
    pub(super) fn head(&self) -> [usize; HEAD] {
        std::array::from_fn(|index| self.get(index))
    }

    /// The other rows, if there are any.
    #[inline(always)]
    pub(super) fn tail(&self) -> Option<&[u16]> {
        (self.len() > HEAD).then(|| &self.values[HEAD..self.len()])
    }
}

/// Whether a row counts one prime only.
#[inline]
pub(super) fn is_exact(row: usize) -> bool {
    row >= usize::from(FIRST_SHARED + SHARED)
}

/// For each remainder by [`WHEEL`], its common factor with that, and the rows of that factor.
static SPOKES: LazyLock<(Vec<u32>, Vec<Rows>)> = LazyLock::new(|| {
    let spoke = |rest: u32| {
        let mut rows = Rows::default();
        let primes = (FIRST_SHARED + SHARED..).zip([2, 3, 5, 7]);
        primes
            .filter(|&(_, prime)| rest.is_multiple_of(prime))
            .for_each(|(row, _)| rows.push(row));
        (gcd(rest, WHEEL), rows)
    };
    (0..WHEEL).map(spoke).unzip()
});

/// The row of every prime.
pub(super) struct RowMap {
    /// Indexed by the prime, for those that have a row of their own.
    own_rows: Vec<u16>,
    /// The prime of each exact row.
    primes: Vec<u32>,
}

impl RowMap {
    pub(super) fn new(vertices: usize) -> Self {
        let limit = vertices.isqrt().max(64);
        let own_primes = primes_up_to(limit as u64);
        let mut own_rows = vec![PADDING; limit + 1];
        for (row, &prime) in (FIRST_SHARED + SHARED..).zip(&own_primes) {
            own_rows[prime as usize] = row;
        }
        Self {
            own_rows,
            primes: [&[0; (FIRST_SHARED + SHARED) as usize], &own_primes[..]].concat(),
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.primes.len()
    }

    /// The prime that a row counts, unless it is shared.
    #[inline]
    pub(super) fn prime(&self, row: usize) -> Option<u32> {
        is_exact(row).then(|| self.primes[row])
    }

    #[inline]
    fn row(&self, prime: u32) -> u16 {
        let hash = prime.wrapping_mul(0x9e37_79b1) >> (32 - SHARED.ilog2());
        let own = self.own_rows[(prime as usize).min(self.own_rows.len() - 1)];
        let has_own = (prime as usize) < self.own_rows.len();
        std::hint::select_unpredictable(has_own, own, FIRST_SHARED + hash as u16)
    }

    pub(super) fn of_primes(&self, primes: &[u32]) -> Rows {
        let mut rows = Rows::default();
        primes.iter().for_each(|&prime| rows.push(self.row(prime)));
        rows
    }

    /// The rows of `length` integers from `first` on, given the primes up to the root of the last.
    pub(super) fn sieve(&self, first: u32, length: usize, sieving: &[u32], found: &mut Vec<Rows>) {
        found.clear();
        let mut smooth_parts = Vec::with_capacity(length);
        while found.len() < length {
            let from = ((first + found.len() as u32) % WHEEL) as usize;
            let turn = from..(from + length - found.len()).min(WHEEL as usize);
            smooth_parts.extend_from_slice(&SPOKES.0[turn.clone()]);
            found.extend_from_slice(&SPOKES.1[turn]);
        }
        let (found, last) = (&mut found[..length], first + (length - 1) as u32);
        let smooth_parts = &mut smooth_parts[..length];
        for &prime in sieving.iter().take_while(|&&prime| prime * prime <= last) {
            let (row, mut power) = (self.row(prime), prime);
            if prime <= 7 {
                power = gcd(prime.pow(3), WHEEL);
            } else {
                sieve_segment(first.into(), length, [prime], |at, _| {
                    found[at].push(row);
                    smooth_parts[at] *= prime;
                });
            }
            // A power can have a multiple here only if the one before it has.
            while let Some(next) = power.checked_mul(prime)
                && last % next < length as u32
            {
                power = next;
                sieve_segment(first.into(), length, [power], |at, _| {
                    smooth_parts[at] *= prime
                });
            }
        }
        for (at, (rows, part)) in found.iter_mut().zip(smooth_parts).enumerate() {
            // What is left is one prime, or 1, whose row is the padding.
            let row = self.row((first + at as u32) / *part);
            rows.values[rows.len()] = row;
            rows.count += u16::from(row != PADDING);
        }
    }
}
