//! The cluster that repels a stray least, in a sparse graph and where every pair has a weight.

use super::{Margins, Offer, offer};
use crate::oracle::Sparse;
use crate::view::largest_first;
use crate::{Instance, Oracle, Partition, Weight, parallel};

/// The weight to a cluster of up to this size is added up pair by pair. That is quicker than a tally's
/// answer, and can be done on all threads.
const MAX_SUMMED: usize = 6;
/// This many strays are weighed against a cluster while its members are in the cache.
const STRAYS_PER_JOB: usize = 16;

impl Margins<'_> {
    pub(super) fn place_strays_by_neighbours(&mut self, graph: &Sparse) -> Option<()> {
        let order = largest_first(self.sizes);
        for (vertex, own) in self.partition.labels().enumerate() {
            if (self.should_stop)() {
                return None;
            }
            if self.is_stray(vertex) {
                let smallest_first = order.iter().rev().map(|&cluster| cluster as usize);
                let others = smallest_first.filter(|&other| other != own);
                self.offers[vertex] = least_bad(graph, vertex, self.partition, self.sizes, others);
            }
        }
        Some(())
    }

    pub(super) fn place_strays_by_scanning(&mut self, instance: &Instance) -> Option<()> {
        let strays: Vec<usize> = (0..self.offers.len())
            .filter(|&vertex| self.is_stray(vertex))
            .collect();
        let (groups, partition) = (self.partition.groups(), self.partition);
        let (small, large): (Vec<usize>, Vec<usize>) =
            (0..groups.len()).partition(|&cluster| self.sizes[cluster] <= MAX_SUMMED);
        let should_stop = self.should_stop;
        let best_of_small = |strays: &[usize]| {
            let mut best = [(Weight::MIN, 0); STRAYS_PER_JOB];
            if should_stop() {
                return None;
            }
            for &cluster in &small {
                let members = groups.get(cluster);
                for (&stray, best) in strays.iter().zip(&mut best) {
                    let weights = members
                        .iter()
                        .map(|&at| instance.weight(at as usize, stray));
                    // No cluster attracts a stray, so 0 cannot be beaten.
                    if best.0 < 0 && partition.cluster_of(stray) != cluster {
                        let weight = weights.sum();
                        if weight > best.0 {
                            *best = (weight, cluster);
                        }
                    }
                }
            }
            Some(best)
        };
        let jobs = strays.chunks(STRAYS_PER_JOB);
        for (strays, best) in jobs.clone().zip(parallel::map(jobs, best_of_small)) {
            for (&stray, (weight, cluster)) in strays.iter().zip(best?) {
                if should_stop() {
                    return None;
                }
                self.consider(
                    stray,
                    offer(weight, cluster).filter(|_| weight > Weight::MIN),
                );
                large.iter().for_each(|&cluster| self.weigh(stray, cluster));
            }
        }
        Some(())
    }
}

/// Of the clusters that hold no neighbour, none is better than the smallest.
fn least_bad(
    graph: &Sparse,
    vertex: usize,
    partition: &Partition,
    sizes: &[usize],
    mut smallest_first: impl Iterator<Item = usize>,
) -> Option<Offer> {
    let background = |cluster: usize| graph.unlisted() * sizes[cluster] as Weight;
    let mut links: Vec<(usize, Weight)> = (graph.neighbours(vertex))
        .map(|(other, weight)| (partition.cluster_of(other), weight - graph.unlisted()))
        .collect();
    links.sort_unstable();
    let is_strange = |cluster: &usize| links.binary_search_by_key(cluster, |link| link.0).is_err();
    let stranger = smallest_first.find(is_strange);
    let near = links.chunk_by(|a, b| a.0 == b.0).map(|links| {
        let bonus: Weight = links.iter().map(|link| link.1).sum();
        offer(bonus + background(links[0].0), links[0].0)
    });
    let far = stranger.and_then(|cluster| offer(background(cluster), cluster));
    near.fold(far, Option::max)
}
