//! What vectors and labels each supply, so that one tally, one evaluator and one search serve both.

use std::ops::Range;

use crate::number::grouped;
use crate::oracle::clusters::Clusters;
use crate::oracle::{Dense, Weight};
use crate::{Error, Partition, Result};

/// How many vertices are weighed at once against all those before them.
pub(crate) const BAND: usize = 128;

/// Weights of up to 2 in size then fit in 32 bits.
const MAX_DECIMALS: u32 = 9;
const MIN_DECIMALS: u32 = 5;

/// A row of features for each vertex. The weight of two vertices is bilinear in their rows, so that
/// of two groups follows from the sums of theirs.
pub(crate) trait Table: Send + Sync {
    fn vertices(&self) -> usize;

    /// The weight of two vertices, which may be one and the same.
    fn weight(&self, a: usize, b: usize) -> Weight;

    /// No pair weighs more than this.
    fn ceiling(&self) -> Weight;

    /// The sum of the positive weights from at most [`BAND`] vertices to all those before them.
    fn friendship(&self, band: Range<usize>) -> Weight;

    /// The sum of all weights inside clusters.
    fn inside_weight(&self, partition: &Partition) -> Weight;

    /// The matrix of the total weights between these disjoint groups.
    fn contract(&self, groups: &[&[u32]]) -> Result<Dense>;

    /// The summaries of no clusters yet.
    fn summaries(&self) -> Box<dyn Summaries + '_>;

    /// The memory that the rows take.
    fn bytes(&self) -> u64;

    /// Visits numbers that tell this table from any other.
    fn spell(&self, visit: &mut dyn FnMut(i64));
}

/// What a tally keeps of each cluster. `clusters` are as they stand, after any move.
pub(crate) trait Summaries: Send {
    fn transfer(&mut self, vertex: usize, from: Option<usize>, to: usize, clusters: &Clusters);

    /// The weight from a vertex to all members of a cluster, itself included if it is one.
    fn weight_to(&self, vertex: usize, cluster: usize, clusters: &Clusters) -> Weight;

    /// Adds to `found` each cluster for which that weight is positive. Those of fewer than
    /// `least_size` members may be overlooked.
    fn attractors(
        &mut self,
        vertex: usize,
        least_size: usize,
        clusters: &Clusters,
        found: &mut Vec<(usize, Weight)>,
    );

    /// About how many elementary steps that takes.
    fn search_cost(&self) -> usize;
}

/// The most decimals that weights of up to 2 in size may have, if all pairs of this many vertices
/// are to add up within the limit on totals.
pub(crate) fn affordable_decimals(vertices: usize) -> Result<u32> {
    let most_vertices = |decimals| ((1u64 << 60) / 10u64.pow(decimals)).isqrt();
    let mut choices = (MIN_DECIMALS..=MAX_DECIMALS).rev();
    let fitting = choices.find(|&decimals| vertices as u64 <= most_vertices(decimals));
    fitting.ok_or_else(|| {
        Error::too_large(format_args!(
            "{} rows are more than the limit of {}",
            grouped(vertices as i128),
            grouped(most_vertices(MIN_DECIMALS).into())
        ))
    })
}
