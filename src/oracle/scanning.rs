//! The tally that any oracle gets: each question scans all vertices, in O(n) time and memory.

use super::clusters::{Clusters, answer_from_clusters};
use super::tally::strongest;
use super::{MAX_TOTAL, Oracle, Tally, Total, Weight};

pub(super) struct ScanningTally<'a, O: ?Sized> {
    oracle: &'a O,
    clusters: Clusters,
}

impl<'a, O: Oracle + ?Sized> ScanningTally<'a, O> {
    pub(super) fn new(oracle: &'a O) -> Self {
        let clusters = Clusters::unplaced(oracle.vertices());
        Self { oracle, clusters }
    }

    /// The weight from `members`, which share a cluster or are unplaced, to every other cluster.
    fn weights(
        &self,
        members: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = (usize, Weight)> {
        let mut sums = vec![0; self.clusters.sizes.len()];
        let mut own = None;
        for member in members {
            own = self.clusters.of(member);
            for other in 0..self.vertices() {
                if let Some(cluster) = self.clusters.of(other).filter(|&c| Some(c) != own) {
                    sums[cluster] += Total::from(self.oracle.weight(member, other));
                }
            }
        }
        (sums.into_iter().map(narrow).enumerate())
            .filter(move |&(cluster, _)| self.size(cluster) > 0 && Some(cluster) != own)
    }
}

/// Nothing bounds a user's weights. Sums past the limit are capped, which can mislead the search
/// but never the evaluator.
fn narrow(sum: Total) -> Weight {
    sum.clamp(-MAX_TOTAL, MAX_TOTAL) as Weight
}

impl<O: Oracle + ?Sized> Tally for ScanningTally<'_, O> {
    answer_from_clusters!();

    fn place(&mut self, vertex: usize, to: Option<usize>) -> usize {
        self.clusters.place(vertex, to).1
    }

    fn weight_to(&mut self, vertex: usize, cluster: usize) -> Weight {
        let others = (0..self.vertices())
            .filter(|&other| other != vertex && self.clusters.of(other) == Some(cluster));
        narrow(
            others
                .map(|other| Total::from(self.oracle.weight(vertex, other)))
                .sum(),
        )
    }

    fn candidates(&mut self, vertex: usize, mut visit: impl FnMut(usize, Weight)) {
        for (cluster, weight) in self.weights([vertex].into_iter()) {
            visit(cluster, weight);
        }
    }

    fn best_merge(
        &mut self,
        members: impl Iterator<Item = usize> + Clone,
    ) -> Option<(usize, Weight)> {
        strongest(self.weights(members))
    }

    fn is_scanning(&self) -> bool {
        true
    }
}
