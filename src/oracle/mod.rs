//! Oracles, which give the weight of each pair, and tallies, which keep a partition under edit.
//!
//! | Oracle | Holds | Its tally |
//! |---|---|---|
//! | [`from_fn`], or your own | nothing | scans all vertices |
//! | [`Gcd`] | an interval of integers | counts by divisors |
//! | [`Sparse`] | the listed pairs | walks the neighbours |
//! | [`Dense`] | every pair | keeps a gain table |
//! | [`Vectors`] | a vector for each vertex | keeps the sum of each cluster |
//! | [`Labels`] | columns of labels | counts the labels of each cluster |
//! | [`Petgraph`] | the edges of a petgraph graph | walks the neighbours |

mod any;
mod closure;
mod clusters;
mod dense;
mod erased;
mod features;
mod gcd;
mod graph;
mod grouped;
mod labels;
mod petgraph;
mod scanning;
mod sparse;
mod tally;
mod vectors;

use std::ops::Range;

pub use self::petgraph::Petgraph;
pub(crate) use any::AnyOracle;
pub use closure::from_fn;
pub(crate) use clusters::{Clusters, answer_from_clusters};
pub use dense::Dense;
pub(crate) use erased::{Erased, ErasedTally};
pub use features::Features;
pub use gcd::Gcd;
pub(crate) use graph::Graph;
pub(crate) use grouped::Grouped;
pub use labels::Labels;
pub use sparse::Sparse;
pub(crate) use sparse::level::{Labelling, Level, Proposal, Rule, Scratch};
pub use tally::{Move, Tally, Tolerance};
pub(crate) use vectors::Directions;
pub use vectors::Vectors;

use crate::parallel;
use crate::partition::MAX_VERTICES;
use crate::{Error, Partition, Result, memory};

/// The weight of a pair: positive for friends, negative for enemies and zero for neutral.
pub type Weight = i64;

/// A total of conflicts.
pub type Total = i128;

/// The most that the absolute weights of a stored instance may add up to. It leaves room for any
/// sum or difference of two tallied weights in a [`Weight`].
pub(crate) const MAX_TOTAL: Total = 1 << 61;

/// An instance of the problem: a number of vertices, and a weight for each pair of them.
///
/// Only [`vertices`](Self::vertices) and [`weight`](Self::weight) are required. The other methods
/// have slow, general defaults that an oracle may replace.
///
/// ```
/// use corrclust::{Oracle, Partition, Weight};
///
/// struct SameParity(usize);
///
/// impl Oracle for SameParity {
///     fn vertices(&self) -> usize {
///         self.0
///     }
///     fn weight(&self, a: usize, b: usize) -> Weight {
///         if a % 2 == b % 2 { 1 } else { -1 }
///     }
/// }
///
/// assert_eq!(SameParity(4).conflicts(&Partition::singletons(4)), 2);
/// ```
pub trait Oracle: Sync {
    /// The number of vertices, which are numbered from 0.
    fn vertices(&self) -> usize;

    /// The weight of two distinct vertices, the same in either order.
    fn weight(&self, a: usize, b: usize) -> Weight;

    /// Writes the weight from a vertex to each vertex, and 0 for itself.
    #[doc(hidden)]
    fn weights_from(&self, vertex: usize, weights: &mut [Weight]) {
        for (other, weight) in weights.iter_mut().enumerate() {
            *weight = if other == vertex {
                0
            } else {
                self.weight(vertex, other)
            };
        }
    }

    /// The positive weight between clusters plus the absolute negative weight inside them.
    ///
    /// This is the evaluator: it shares no state with any tally. The default asks for every pair.
    ///
    /// # Panics
    ///
    /// If the partition is of another number of vertices.
    fn conflicts(&self, partition: &Partition) -> Total {
        assert_covers(self.vertices(), partition);
        let labels = partition.as_slice();
        let row = |a: usize| {
            let pair = |b: usize| conflict(self.weight(b, a), labels[a] == labels[b]);
            (0..a).map(pair).sum::<Total>()
        };
        let rows = |rows: Range<usize>| rows.map(row).sum::<Total>();
        parallel::map(parallel::ranges(labels.len(), 256), rows)
            .iter()
            .sum()
    }

    /// A tally in which no vertex is placed yet. The default takes O(n) for each question.
    fn tally(&self) -> impl Tally {
        scanning::ScanningTally::new(self)
    }

    /// About how many bytes one solver run takes, beyond what the oracle holds already.
    fn memory(&self) -> u64 {
        (self.vertices() as u64).saturating_mul(64)
    }

    /// False if no pair weighs zero. Solvers then need not look for clusters that only neutral
    /// pairs hold together.
    fn has_neutral_pairs(&self) -> bool {
        true
    }

    /// The listed pairs, if the oracle stores them. Algorithms that contract the graph use this.
    fn as_sparse(&self) -> Option<&Sparse> {
        None
    }

    /// The matrix, if the oracle stores one. Algorithms that contract the graph use this.
    fn as_dense(&self) -> Option<&Dense> {
        None
    }

    /// The vectors or labels, if the weights follow from such. A wrapper around another oracle
    /// should forward this, like the two methods above.
    fn as_features(&self) -> Option<&Features> {
        None
    }
}

/// Implements [`Oracle`] for a wrapper by handing every method to one of its fields:
/// `forward_oracle!(Instance, oracle);`.
macro_rules! forward_oracle {
    ($wrapper:ty, $field:ident) => {
        impl $crate::Oracle for $wrapper {
            fn vertices(&self) -> usize {
                self.$field.vertices()
            }
            #[inline]
            fn weight(&self, a: usize, b: usize) -> $crate::Weight {
                self.$field.weight(a, b)
            }
            fn weights_from(&self, vertex: usize, weights: &mut [$crate::Weight]) {
                self.$field.weights_from(vertex, weights)
            }
            fn conflicts(&self, partition: &$crate::Partition) -> $crate::Total {
                self.$field.conflicts(partition)
            }
            fn tally(&self) -> impl $crate::Tally {
                self.$field.tally()
            }
            fn memory(&self) -> u64 {
                self.$field.memory()
            }
            fn has_neutral_pairs(&self) -> bool {
                self.$field.has_neutral_pairs()
            }
            fn as_sparse(&self) -> Option<&$crate::oracle::Sparse> {
                self.$field.as_sparse()
            }
            fn as_dense(&self) -> Option<&$crate::oracle::Dense> {
                self.$field.as_dense()
            }
            fn as_features(&self) -> Option<&$crate::oracle::Features> {
                self.$field.as_features()
            }
        }
    };
}
pub(crate) use forward_oracle;

/// What one pair adds to the conflicts.
#[inline]
pub(crate) fn conflict(weight: Weight, together: bool) -> Total {
    let weight = Total::from(weight);
    if together { -weight } else { weight }.max(0)
}

/// As much of a lower bound as may be set beside a total.
///
/// A reader may have cut huge weights down. Constraints can force such a pair into conflict, and the
/// total is then too low for the user's instance, so no bound may reach it.
pub(crate) fn trusted_bound(oracle: &impl Oracle, bound: Total) -> Total {
    let largest = (oracle.as_sparse().and_then(|graph| graph.largest_bound))
        .or_else(|| oracle.as_dense()?.largest_bound());
    largest.map_or(bound, |largest| bound.min(largest.into()))
}

/// Refuses a number of vertices whose partition could not be built and evaluated.
pub(crate) fn ensure_partition_fits(vertices: usize) -> Result<()> {
    ensure_fits(
        vertices,
        (vertices as u64).saturating_mul(6),
        "a partition of",
    )
}

/// Refuses to solve an instance that is too large, with the estimate.
pub(crate) fn ensure_run_fits(oracle: &impl Oracle) -> Result<()> {
    ensure_fits(oracle.vertices(), oracle.memory(), "solving")
}

fn ensure_fits(vertices: usize, bytes: u64, job: &str) -> Result<()> {
    memory::ensure(bytes, format_args!("{job} {vertices} vertices"))?;
    if vertices > MAX_VERTICES {
        return Err(Error::too_large(format_args!(
            "{vertices} vertices are more than the limit of {MAX_VERTICES}"
        )));
    }
    Ok(())
}

fn assert_covers(vertices: usize, partition: &Partition) {
    assert_eq!(
        partition.vertices(),
        vertices,
        "the partition is of another instance"
    );
}

fn ensure_total_fits(total: Total) -> Result<()> {
    if total > MAX_TOTAL {
        return Err(Error::too_large(
            "the absolute weights add up to more than 2^61; scale them down",
        ));
    }
    Ok(())
}
