//! Splitting clusters that hold groups with nothing but neutral pairs between them.
//!
//! Such a split leaves the total as it is, so a search has no reason to make it. A user has: records
//! that nothing connects are not duplicates.

use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;

use crate::oracle::{Erased, Sparse};
use crate::partition::UNPLACED;
use crate::{Constraints, Limits, Oracle, Partition, Run};

/// Once the run is over, this many more pairs may be weighed for each vertex, and this many in all.
const LATE_PAIRS: (usize, usize) = (8, 1 << 20);
/// Up to this many parts of a cluster, every way to halve it is tried.
const FEW_PARTS: usize = 16;

/// The partition with those clusters split.
pub(super) fn without_strangers(
    oracle: &impl Oracle,
    partition: Partition,
    run: &mut Run,
) -> Partition {
    separate_strangers(Erased::new(oracle), &Constraints::new(), partition, run)
}

/// The same, as far as the constraints allow. The partition must meet them.
pub(crate) fn separate_strangers(
    oracle: Erased,
    constraints: &Constraints,
    partition: Partition,
    run: &mut Run,
) -> Partition {
    let most = constraints.cluster_limits().most.min(partition.vertices());
    if !oracle.has_neutral_pairs() || partition.clusters() >= most {
        return partition;
    }
    let mut parts = match oracle.as_sparse().filter(|graph| graph.unlisted() == 0) {
        Some(graph) => parts_by_links(graph, &partition),
        None => parts_by_pairs(oracle, &partition, run),
    };
    if parts.clusters() > partition.clusters() && !constraints.must_links().is_empty() {
        let mut linked = UnionFind::<u32>::new(parts.clusters());
        for &(a, b) in constraints.must_links() {
            linked.union(parts.as_slice()[a], parts.as_slice()[b]);
        }
        parts = parts.lift(&Partition::from_raw(linked.into_labeling()));
    }
    let size = constraints.size_limits();
    if parts.clusters() == partition.clusters() || parts.clusters() <= most && size.least == 1 {
        return parts;
    }
    let splits = most - partition.clusters();
    parts.lift(&regroup(
        &parts.project(&partition),
        &parts.sizes(),
        size,
        splits,
    ))
}

/// The sets within the clusters that listed pairs connect.
fn parts_by_links(graph: &Sparse, partition: &Partition) -> Partition {
    // The cluster of each vertex that has not been reached, and how many such each cluster has.
    let (mut unreached, mut left) = (partition.as_slice().to_vec(), partition.sizes());
    let (mut parts, mut open) = (vec![UNPLACED; unreached.len()], Vec::new());
    for first in 0..unreached.len() {
        let cluster = std::mem::replace(&mut unreached[first], UNPLACED);
        open.extend((cluster != UNPLACED).then_some(first as u32));
        let mut next = 0;
        while next < open.len() && open.len() < left[cluster as usize] {
            graph
                .bonuses(open[next] as usize)
                .for_each(|(other, weight)| {
                    if unreached[other as usize] == cluster && weight != 0 {
                        unreached[other as usize] = UNPLACED;
                        open.push(other);
                    }
                });
            next += 1;
        }
        for vertex in open.drain(..) {
            parts[vertex as usize] = first as u32;
            left[cluster as usize] -= 1;
        }
    }
    Partition::from_raw(parts)
}

/// The same for any oracle. Where few pairs are neutral, it weighs about one for each vertex.
fn parts_by_pairs(oracle: Erased, partition: &Partition, run: &mut Run) -> Partition {
    let mut late_pairs = LATE_PAIRS.0 * partition.vertices() + LATE_PAIRS.1;
    let (mut parts, mut open) = (vec![UNPLACED; partition.vertices()], Vec::new());
    for members in partition.groups().iter().filter(|all| all.len() > 1) {
        let mut unreached = members.to_vec();
        while let Some(first) = unreached.pop() {
            open.push(first);
            while let Some(vertex) = open.pop() {
                parts[vertex as usize] = first;
                if run.should_stop() {
                    late_pairs = late_pairs.saturating_sub(unreached.len());
                }
                let weight = |other: u32| oracle.weight(vertex as usize, other as usize);
                open.extend(unreached.extract_if(.., |&mut at| late_pairs == 0 || weight(at) != 0));
            }
        }
    }
    Partition::from_raw(parts)
}

/// Splits clusters of parts, at most `splits` times, and never into a cluster that is too small.
fn regroup(clusters: &Partition, masses: &[usize], size: Limits, mut splits: usize) -> Partition {
    let mut labels = clusters.as_slice().to_vec();
    let mut pending: Vec<Vec<u32>> = clusters.groups().iter().map(<[u32]>::to_vec).collect();
    let mut next_label = pending.len() as u32;
    while let Some(mut parts) = pending.pop() {
        let mass = |parts: &[u32]| parts.iter().map(|&at| masses[at as usize]).sum::<usize>();
        parts.sort_unstable_by_key(|&at| (Reverse(masses[at as usize]), at));
        let mut left = mass(&parts);
        while splits > 0 && left >= 2 * size.least {
            let fits = |piece: &[u32]| (size.least..=left - size.least).contains(&mass(piece));
            // The lightest parts go first, as many as make a cluster.
            let mut sums = (parts.iter().rev()).scan(0, |sum, &at| {
                *sum += masses[at as usize];
                Some(*sum)
            });
            let kept = parts.len() - 1 - sums.position(|sum| sum >= size.least).unwrap_or(0);
            let piece = if fits(&parts[kept..]) {
                parts.split_off(kept)
            } else {
                let count = parts.len().min(FEW_PARTS);
                let subset = |set: u32| (0..count).filter(move |at| set >> at & 1 == 1);
                let mut subsets = (1..1 << count).map(|set| subset(set).map(|at| parts[at]));
                let found = subsets.find_map(|at| Some(Vec::from_iter(at)).filter(|at| fits(at)));
                let Some(piece) = found else { break };
                parts.retain(|part| !piece.contains(part));
                piece
            };
            piece
                .iter()
                .for_each(|&at| labels[at as usize] = next_label);
            (left, splits, next_label) = (left - mass(&piece), splits - 1, next_label + 1);
            pending.push(piece);
        }
    }
    Partition::from_raw(labels)
}
