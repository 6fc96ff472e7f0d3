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

    /// Gives each row that is not zero exactly this square of its length, so that equal rows have a
    /// cosine of 1 and no others reach it. A row is shortened until it falls short, and four more
    /// coordinates make up the rest. Returns the furthest that a row moved, and the largest rest.
    pub(super) fn make_lengths_exact(&mut self, square: i64) -> (f64, f64) {
        let (mut pairs, mut steps, mut largest) = (Vec::new(), 0, 0);
        for row in self.pairs.chunks_mut(self.width) {
            let cells = row.as_flattened_mut();
            let mut rest = square
                - cells
                    .iter()
                    .map(|&cell| i64::from(cell).pow(2))
                    .sum::<i64>();
            // No coordinate was rounded up by more than a half, so one pass is enough.
            let mut taken = 0;
            for cell in cells.iter_mut().filter(|cell| **cell != 0) {
                if rest < 0 {
                    rest += 2 * i64::from(cell.abs()) - 1;
                    (*cell, taken) = (*cell - cell.signum(), taken + 1);
                }
            }
            let (rest, mut roots) = (rest % square, [0; 4]);
            split_into_squares(rest, &mut roots);
            pairs.extend(row.iter().chain(roots.as_chunks().0));
            (steps, largest) = (steps.max(taken), largest.max(rest));
        }
        (self.pairs, self.width) = (pairs, self.width + 2);
        (f64::from(steps).sqrt(), largest as f64)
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

/// Fills `roots` so that their squares add up to `sum`, as four always can (Lagrange).
fn split_into_squares(sum: i64, roots: &mut [i16]) -> bool {
    let (count, Some((first, others))) = (roots.len() as i64, roots.split_first_mut()) else {
        return sum == 0;
    };
    ((sum / count).isqrt()..=sum.isqrt()).rev().any(|root| {
        *first = root as i16;
        split_into_squares(sum - root * root, others)
    })
}
