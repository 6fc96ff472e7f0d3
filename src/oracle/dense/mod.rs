//! A weighted graph that stores every pair.

mod derive;
mod lanes;
mod matrix;
mod tally;
#[cfg(test)]
mod tests;

use super::{Oracle, Tally, Total, Weight, assert_covers, ensure_fits, ensure_total_fits};
use crate::{Partition, Result};
use lanes::Lane;
use matrix::{Matrix, each_width};
use tally::DenseTally;

const WEIGHTS_PER_POLL: usize = 64;

/// A symmetric matrix of weights.
///
/// Its tally keeps the weight from every vertex to every cluster, so that finding a vertex's best
/// move takes O(clusters) and making it O(n).
///
/// ```
/// use corrclust::{Oracle, oracle::Dense};
///
/// let matrix = Dense::from_fn(4, |a, b| if a / 2 == b / 2 { 3 } else { -1 })?;
/// assert_eq!((matrix.weight(1, 0), matrix.weight(1, 2)), (3, -1));
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Dense {
    matrix: Matrix,
}

impl Dense {
    /// The matrix of `weight(a, b)`, which is called once for each `a < b`, row by row.
    ///
    /// It is an error if the matrix does not fit in memory, or if the absolute weights add up to
    /// more than 2⁶¹.
    pub fn from_fn(vertices: usize, weight: impl FnMut(usize, usize) -> Weight) -> Result<Self> {
        let whole = Self::from_fn_until(vertices, weight, &mut || false)?;
        Ok(whole.expect("nothing stops the copy"))
    }

    /// The same, or `None` once `should_stop` says so. That is asked after every few weights, so it
    /// should be as cheap as [`Run::should_stop`](crate::Run::should_stop).
    pub(crate) fn from_fn_until(
        vertices: usize,
        mut weight: impl FnMut(usize, usize) -> Weight,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Result<Option<Self>> {
        let bytes = (vertices as u64).saturating_pow(2).saturating_mul(12);
        ensure_fits(vertices, bytes, "a matrix of")?;
        let (mut matrix, mut row) = (Matrix::zeros(vertices), Vec::new());
        let mut total = 0;
        for a in 0..vertices {
            row.clear();
            for first in (a + 1..vertices).step_by(WEIGHTS_PER_POLL) {
                if should_stop() {
                    return Ok(None);
                }
                let others = first..vertices.min(first + WEIGHTS_PER_POLL);
                row.extend(others.map(|b| weight(a, b)));
            }
            total += row
                .iter()
                .map(|&weight| Total::from(weight).abs())
                .sum::<Total>();
            matrix.write(a, a + 1, &row);
        }
        ensure_total_fits(total)?;
        Ok(matrix.mirror(should_stop).then_some(Self { matrix }))
    }

    /// Sets the number that [`trusted_bound`](super::trusted_bound) keeps to.
    pub(crate) fn with_largest_bound(mut self, largest: Option<Weight>) -> Self {
        self.matrix.largest_bound = largest;
        self
    }

    pub(super) fn largest_bound(&self) -> Option<Weight> {
        self.matrix.largest_bound
    }
}

impl Oracle for Dense {
    #[inline]
    fn vertices(&self) -> usize {
        self.matrix.vertices
    }

    #[inline]
    fn weight(&self, a: usize, b: usize) -> Weight {
        self.matrix.get(b, a)
    }

    fn conflicts(&self, partition: &Partition) -> Total {
        #[multiversion::multiversion(targets("x86_64+avx2"))]
        fn count<C: Lane>(row: &[C], labels: &[u32], own: u32) -> Weight {
            let pair = |(&cell, &label): (&C, &u32)| {
                let inside = cell & C::wrap(-Weight::from(label == own));
                // The positive part of the weight, less the weight if the two are together.
                cell.max(C::default()).into() - inside.into()
            };
            row.iter().zip(labels).map(pair).sum()
        }
        assert_covers(self.vertices(), partition);
        let labels = partition.as_slice();
        let row =
            |a: usize| each_width!(self.matrix, a, row => count(row, &labels[..a], labels[a]));
        (0..labels.len()).map(row).sum::<Weight>().into()
    }

    fn tally(&self) -> impl Tally {
        DenseTally::new(&self.matrix)
    }

    fn memory(&self) -> u64 {
        // A gain table with every vertex alone, and a contracted copy of the matrix.
        20 * (self.vertices() as u64).pow(2)
    }

    fn as_dense(&self) -> Option<&Dense> {
        Some(self)
    }
}
