//! Partitions from fractions. Either rule gives the partition that whole fractions describe.

use petgraph::unionfind::UnionFind;
use rand::RngExt;

use super::draw::shuffled;
use super::relaxation::Relaxation;
use crate::Partition;
use crate::partition::UNPLACED;
use crate::random::Random;

pub(super) fn round(relaxation: &Relaxation, random: &mut Random) -> Partition {
    let network = &relaxation.network;
    let threshold = random.random_range(0.35..0.75);
    let pairs = network.ends.iter().zip(&relaxation.fractions);
    let joined = pairs.filter(|(_, fraction)| **fraction > threshold);
    let joined = joined.map(|(&ends, _)| ends);
    match network.is_neutral {
        true => components(network.vertices(), joined),
        false => pivot(network.vertices(), joined, random),
    }
}

fn components(vertices: usize, joined: impl Iterator<Item = [u32; 2]>) -> Partition {
    let mut clusters = UnionFind::<u32>::new(vertices);
    for [a, b] in joined {
        clusters.union(a, b);
    }
    Partition::from_raw(clusters.into_labeling())
}

/// In random order, each vertex that is still alone gathers those that are joined to it.
fn pivot(
    vertices: usize,
    joined: impl Iterator<Item = [u32; 2]>,
    random: &mut Random,
) -> Partition {
    let mut neighbours = vec![Vec::new(); vertices];
    for [a, b] in joined {
        neighbours[a as usize].push(b);
        neighbours[b as usize].push(a);
    }
    let mut pivots = vec![UNPLACED; vertices];
    for pivot in shuffled(vertices, random) {
        if pivots[pivot as usize] == UNPLACED {
            for &member in neighbours[pivot as usize].iter().chain([&pivot]) {
                if pivots[member as usize] == UNPLACED {
                    pivots[member as usize] = pivot;
                }
            }
        }
    }
    Partition::from_raw(pivots)
}
