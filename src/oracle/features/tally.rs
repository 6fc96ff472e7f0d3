//! The tally of vectors and labels, which keeps a summary of each cluster.

use super::table::{Summaries, Table};
use crate::oracle::clusters::{Clusters, answer_from_clusters};
use crate::oracle::tally::{Choice, best_partner};
use crate::oracle::{Move, Tally, Weight};

pub(super) struct FeatureTally<'a> {
    table: &'a dyn Table,
    clusters: Clusters,
    summaries: Box<dyn Summaries + 'a>,
    found: Vec<(usize, Weight)>,
}

impl<'a> FeatureTally<'a> {
    pub(super) fn new(table: &'a dyn Table) -> Self {
        Self {
            table,
            clusters: Clusters::unplaced(table.vertices()),
            summaries: table.summaries(),
            found: Vec::new(),
        }
    }

    /// The other clusters that attract a vertex. Those below `least_size` may be overlooked.
    #[inline(never)]
    fn attractors(&mut self, vertex: usize, least_size: usize) -> &[(usize, Weight)] {
        let own = self.clusters.of(vertex);
        self.found.clear();
        (self.summaries).attractors(vertex, least_size, &self.clusters, &mut self.found);
        self.found.retain(|&(cluster, _)| Some(cluster) != own);
        &self.found
    }

    #[inline(never)]
    fn merge_of(&mut self, members: &[usize]) -> Option<(usize, Weight)> {
        // A positive total needs a member whose own weight is positive.
        let mut partners = Vec::new();
        for &member in members {
            partners.extend(
                self.attractors(member, members.len())
                    .iter()
                    .map(|found| found.0),
            );
        }
        partners.retain(|&partner| self.size(partner) >= members.len());
        partners.sort_unstable();
        partners.dedup();
        best_partner(self, members.iter().copied(), partners)
    }
}

impl Tally for FeatureTally<'_> {
    answer_from_clusters!();

    #[inline(never)]
    fn place(&mut self, vertex: usize, to: Option<usize>) -> usize {
        let (from, to) = self.clusters.place(vertex, to);
        if from != Some(to) {
            self.summaries.transfer(vertex, from, to, &self.clusters);
        }
        to
    }

    #[inline(never)]
    fn weight_to(&mut self, vertex: usize, cluster: usize) -> Weight {
        if self.size(cluster) == 0 {
            return 0;
        }
        let to_all = self.summaries.weight_to(vertex, cluster, &self.clusters);
        match self.clusters.of(vertex) == Some(cluster) {
            true => to_all - self.table.weight(vertex, vertex),
            false => to_all,
        }
    }

    fn candidates(&mut self, vertex: usize, mut visit: impl FnMut(usize, Weight)) {
        for &(cluster, weight) in self.attractors(vertex, 0) {
            visit(cluster, weight);
        }
    }

    #[inline(never)]
    fn best_move(&mut self, vertex: usize, min_gain: Weight, salt: u32) -> Option<Move> {
        let own = self.clusters.of(vertex)?;
        let staying = self.weight_to(vertex, own);
        let least_size = staying.saturating_add(min_gain).max(0) / self.table.ceiling().max(1);
        let mut choice = Choice::new(self.size(own) > 1, salt);
        for &(cluster, weight) in
            self.attractors(vertex, least_size.try_into().unwrap_or(usize::MAX))
        {
            choice.offer(cluster, weight);
        }
        choice.into_move(staying, min_gain)
    }

    fn best_merge(
        &mut self,
        members: impl Iterator<Item = usize> + Clone,
    ) -> Option<(usize, Weight)> {
        self.merge_of(&members.collect::<Vec<_>>())
    }

    fn move_cost(&self) -> usize {
        self.summaries.search_cost()
    }
}
