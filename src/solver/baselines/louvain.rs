//! The Louvain method of Blondel, Guillaume, Lambiotte and Lefebvre, "Fast unfolding of communities
//! in large networks" (arXiv:0803.0476), with conflicts in place of modularity.

use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use super::network::{Network, Sums};
use crate::{Error, Oracle, Partition, Result, Run, Solver, Weight};

/// Moves nodes, in random order, to their best clusters until none gains. The clusters then become
/// the nodes of a smaller network, on which the same is done, until nothing moves.
///
/// A sweep takes time in proportion to the listed pairs.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Louvain {
    /// How many times to run the method, each from the result before. It is 1 by default.
    pub passes: u32,
}

impl Default for Louvain {
    fn default() -> Self {
        Self { passes: 1 }
    }
}

impl Solver for Louvain {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        let network = Network::new(oracle, "louvain", run)?;
        let mut partition = start.unwrap_or_else(|| Partition::singletons(oracle.vertices()));
        if let Some(network) = network {
            for _ in 0..self.passes {
                if run.is_over() {
                    break;
                }
                partition = unfold(&network, &partition, run);
            }
        }
        Ok(partition)
    }

    fn check(&self) -> Result<()> {
        match self.passes {
            0 => Err(Error::input("`passes` must be at least 1")),
            _ => Ok(()),
        }
    }
}

fn unfold(network: &Network, start: &Partition, run: &mut Run) -> Partition {
    let mut clusters = move_nodes(network, start, run);
    let (mut partition, mut coarse) = (clusters.clone(), None);
    while clusters.clusters() < clusters.vertices() && !run.is_over() {
        let smaller = coarse.as_ref().unwrap_or(network).aggregate(&clusters);
        clusters = move_nodes(&smaller, &Partition::singletons(smaller.len()), run);
        partition =
            Partition::from_labels(partition.labels().map(|node| clusters.cluster_of(node)));
        coarse = Some(smaller);
    }
    partition
}

fn move_nodes(network: &Network, start: &Partition, run: &mut Run) -> Partition {
    let mut labels: Vec<usize> = start.labels().collect();
    let mut sizes: Vec<Weight> = vec![0; network.len()];
    for (&label, size) in labels.iter().zip(&network.sizes) {
        sizes[label] += size;
    }
    let mut unused: Vec<usize> = (start.clusters()..network.len()).collect();
    let mut order: Vec<usize> = (0..network.len()).collect();
    order.shuffle(run.random());
    let (mut sums, mut settled) = (Sums::new(network.len()), 0);
    for &node in order.iter().cycle() {
        run.progress("moving nodes", settled as u64, order.len() as u64);
        if settled == order.len() || run.should_stop() {
            break;
        }
        let (own, size) = (labels[node], network.sizes[node]);
        sizes[own] -= size;
        sums.add(own, 0);
        for &(other, link) in &network.links[node] {
            sums.add(labels[other], link);
        }
        // Its own cluster comes first, and so wins a tie.
        let mut best = (Weight::MIN, own);
        for (cluster, links) in sums.drain() {
            let weight = links + network.unlisted * size * sizes[cluster];
            if weight > best.0 {
                best = (weight, cluster);
            }
        }
        let to = if best.0 < 0 {
            unused.pop().unwrap_or(own)
        } else {
            best.1
        };
        (labels[node], sizes[to]) = (to, sizes[to] + size);
        unused.extend((sizes[own] == 0).then_some(own));
        settled = if to == own { settled + 1 } else { 0 };
    }
    Partition::from_labels(labels)
}
