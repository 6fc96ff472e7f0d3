//! The contraction method of Aszalós and Bakó, "Correlation clustering: divide and conquer", also
//! known as GAEC: greedy additive edge contraction.

mod links;
mod matrix;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::unionfind::UnionFind;
use serde::{Deserialize, Serialize};

use super::{Run, Solver};
use crate::{Oracle, Partition, Result, Total};

/// GAEC: merges the two clusters with the largest total weight between them, while that is
/// positive. It starts from singletons unless it is given a start.
///
/// On a sparse graph it takes O(m log² m). Any other oracle is asked for O(n²) weights.
///
/// ```
/// use corrclust::{Executor, oracle::Sparse, solver::Contraction};
///
/// let graph = Sparse::new(3, vec![(0, 1, 2), (1, 2, 5), (0, 2, -4)], 0)?;
/// let outcome = Executor::new().run(&Contraction::default(), &graph)?;
/// assert_eq!(outcome.partition().members(), [vec![0], vec![1, 2]]);
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Contraction {}

impl Solver for Contraction {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        let start = start.unwrap_or_else(|| Partition::singletons(oracle.vertices()));
        let clusters = start.clusters();
        let merged = match oracle.as_sparse() {
            Some(graph) => contract(links::Links::new(graph, &start, run)?, clusters, run)?,
            None => contract(matrix::ClusterMatrix::new(oracle, &start)?, clusters, run)?,
        };
        Ok(start.lift(&merged))
    }
}

/// Pairs of clusters by their weight when they were offered. Lower numbers win ties.
#[derive(Default)]
struct Offers(BinaryHeap<(Total, Reverse<(u32, u32)>)>);

impl Offers {
    fn add(&mut self, a: usize, b: usize, weight: Total) {
        if weight > 0 {
            self.0.push((weight, Reverse((a as u32, b as u32))));
        }
    }
}

/// The weights between clusters. It keeps this invariant: for every attracting pair, some offer is
/// at least as heavy, and renewing that offer would cover the pair again.
trait ClusterGraph {
    /// Makes the first offers of a cluster.
    fn open(&mut self, cluster: usize, offers: &mut Offers);

    /// The weight between two clusters, or `None` if either has been merged away.
    fn weight(&self, a: usize, b: usize) -> Option<Total>;

    /// Replaces an offer that is out of date.
    fn renew(&mut self, a: usize, b: usize, offers: &mut Offers);

    /// Fails if the graph would outgrow the memory.
    fn merge(&mut self, a: usize, b: usize, offers: &mut Offers) -> Result<()>;
}

fn contract(mut graph: impl ClusterGraph, clusters: usize, run: &mut Run) -> Result<Partition> {
    let mut offers = Offers::default();
    for cluster in 0..clusters {
        run.progress("weighing pairs", cluster as u64, clusters as u64);
        if run.should_stop() {
            return Ok(Partition::singletons(clusters));
        }
        graph.open(cluster, &mut offers);
    }
    let mut merged = UnionFind::<u32>::new(clusters);
    let mut merges = 0;
    while let Some((weight, Reverse((a, b)))) = offers.0.pop() {
        run.progress("contracting", merges, clusters as u64);
        if run.should_stop() {
            break;
        }
        if graph.weight(a as usize, b as usize) == Some(weight) {
            graph.merge(a as usize, b as usize, &mut offers)?;
            merged.union(a, b);
            merges += 1;
        } else {
            graph.renew(a as usize, b as usize, &mut offers);
        }
    }
    Ok(Partition::from_raw(merged.into_labeling()))
}
