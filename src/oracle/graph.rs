//! What the oracles that store their pairs can do beyond answering for weights.

use super::{Oracle, Weight};
use crate::Partition;

/// An oracle that can list a vertex's links and be cut down to a smaller instance.
pub(crate) trait Graph: Oracle + Clone + Send {
    /// The vertices linked to one, ascending, with their weights. All its friends are among them.
    fn links(&self, vertex: usize) -> impl ExactSizeIterator<Item = (usize, Weight)> + Clone;

    /// One of those links, by its position.
    fn link(&self, vertex: usize, index: usize) -> (usize, Weight);

    /// About how many elementary steps the tally takes to find a vertex's best move.
    fn visit_cost(&self, vertex: usize) -> usize;

    /// The number of links of all vertices together.
    fn volume(&self) -> usize;

    /// The sum of a vertex's absolute weights to all others, linked or not, or an upper bound.
    fn strength(&self, vertex: usize) -> Weight;

    /// Whether two vertices have the same weight to each vertex that neither is linked to.
    fn same_background(&self, a: usize, b: usize) -> bool;

    /// The total weight inside each cluster. Conflicts are a constant less the sum of these.
    fn inside_weights(&self, partition: &Partition) -> Vec<Weight>;

    /// The graph whose vertices are these groups. Any partition of it has the conflicts of the same
    /// grouping here, less a constant.
    fn contract(&self, groups: &Partition) -> Self;

    /// The graph on some vertices, given in ascending order. `position` gives the index in
    /// `vertices` of each vertex that is there.
    fn induce(&self, vertices: &[u32], position: impl Fn(usize) -> Option<u32> + Sync) -> Self;

    /// The graph in which the weight from each vertex to its `others`, which are ascending, is less by
    /// `penalty`. Both must be symmetric, and the absolute weights must still add up to at most 2⁶¹.
    fn with_penalties<'a>(
        &self,
        others: &(dyn Fn(usize) -> &'a [u32] + Sync),
        penalty: &(dyn Fn(usize, usize) -> Weight + Sync),
    ) -> Self;
}
