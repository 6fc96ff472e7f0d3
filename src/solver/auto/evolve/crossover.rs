//! Partition crossover: making one partition from the best of two.

use petgraph::unionfind::UnionFind;

use crate::constraints::Rules;
use crate::oracle::Graph;
use crate::solver::problem::Problem;
use crate::solver::search::Scored;
use crate::{Partition, Total};

/// The best of two partitions in each place where they differ, which is no worse than either.
///
/// Clusters that overlap form blocks of vertices that both partitions fill with whole clusters, and
/// the total is a sum over clusters, so each block can be chosen by itself. `other` wins ties.
/// Whole clusters keep to all rules but a limit on their number.
pub(crate) fn partition_crossover(
    problem: Problem<impl Graph>,
    base: &Scored,
    other: &Partition,
) -> Scored {
    let graph = problem.oracle;
    let offset = base.partition.clusters() as u32;
    let label_pairs = || base.partition.as_slice().iter().zip(other.as_slice());
    let mut blocks = UnionFind::<u32>::new(offset as usize + other.clusters());
    for (&ours, &theirs) in label_pairs() {
        blocks.union(ours, offset + theirs);
    }
    let blocks = blocks.into_labeling();
    let mut gains = vec![0; blocks.len()];
    let ours = graph
        .inside_weights(&base.partition)
        .into_iter()
        .map(|weight| -weight);
    for (&block, weight) in blocks.iter().zip(ours.chain(graph.inside_weights(other))) {
        gains[block as usize] += weight;
    }
    let whole_gain: Total = gains.iter().map(|&gain| Total::from(gain)).sum();
    if let Some(counts) = problem.rules.map(Rules::counts) {
        let mut growths = vec![0; blocks.len()];
        for (cluster, &block) in (0..).zip(&blocks) {
            growths[block as usize] += if cluster < offset { -1 } else { 1 };
        }
        let mut count = offset as usize;
        for (gain, growth) in gains.iter_mut().zip(growths).filter(|block| *block.0 >= 0) {
            match count.saturating_add_signed(growth) {
                grown if counts.contains(grown) => count = grown,
                _ => *gain = -1,
            }
        }
    }
    let choose = |(&ours, &theirs): (&u32, &u32)| match gains[blocks[ours as usize] as usize] {
        0.. => offset + theirs,
        _ => ours,
    };
    let gain: Total = gains.iter().map(|&gain| Total::from(gain.max(0))).sum();
    let child = Scored {
        partition: Partition::from_raw(label_pairs().map(choose).collect()),
        conflicts: base.conflicts - gain,
    };
    match whole_gain > gain {
        true => Scored {
            partition: other.clone(),
            conflicts: base.conflicts - whole_gain,
        },
        false => child,
    }
}

/// The number of pairs that one partition joins and the other separates.
pub(crate) fn distance(one: &Partition, other: &Partition) -> Total {
    one.pairs_inside() + other.pairs_inside() - 2 * one.meet(other).pairs_inside()
}
