//! Unit vectors in fixed point.

use std::ops::Range;

use super::products::{Pair, ROWS};

pub(super) struct Rows {
    pub(super) vertices: usize,
    /// The pairs in a row. An odd number of coordinates is followed by a zero.
    pub(super) width: usize,
    /// Their size times the number of vertices is at most 2³⁰, so any sum of rows fits in 32 bits.
    pub(super) pairs: Vec<Pair>,
    pub(super) threshold: i32,
}

impl Rows {
    pub(super) fn pairs(&self, vertex: usize) -> &[Pair] {
        &self.pairs[vertex * self.width..][..self.width]
    }

    pub(super) fn coordinates(&self, vertex: usize) -> &[i16] {
        self.pairs(vertex).as_flattened()
    }

    /// The first few of these rows. The last is repeated if they are too few for a tile.
    pub(super) fn for_tile(&self, vertices: Range<usize>) -> [&[Pair]; ROWS] {
        std::array::from_fn(|at| self.pairs((vertices.start + at).min(vertices.end - 1)))
    }

    /// Adds a row to a sum, or with a `sign` of −1 takes it away.
    #[inline]
    pub(super) fn add(&self, vertex: usize, sign: i32, sum: &mut [i32]) {
        for (sum, &coordinate) in sum.iter_mut().zip(self.coordinates(vertex)) {
            *sum += sign * i32::from(coordinate);
        }
    }

    pub(super) fn sum(&self, members: &[u32]) -> Vec<i32> {
        let mut sum = vec![0; 2 * self.width];
        for &member in members {
            self.add(member as usize, 1, &mut sum);
        }
        sum
    }
}
