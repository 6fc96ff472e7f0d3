//! The V-cycle: search on contracted graphs, where one move shifts a whole group of vertices.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use super::crossover::partition_crossover;
use super::reheat::reheat;
use crate::oracle::Graph;
use crate::partition::UNPLACED;
use crate::solver::auto::construct::coarsening::is_last_level;
use crate::solver::problem::Problem;
use crate::solver::search::Scored;
use crate::solver::tuning::V_CYCLE_GROUP;
use crate::{Partition, Run};

/// Contracts groups inside the clusters again and again, then anneals on each level on the way
/// back. The result is no worse than `start`.
pub(crate) fn v_cycle(
    problem: Problem<impl Graph>,
    start: Scored,
    heat: f64,
    sweeps: u64,
    run: &mut Run,
) -> Scored {
    let groups = small_groups(problem.oracle, &start.partition, run);
    if groups.clusters() == groups.vertices() || run.is_over() {
        return start;
    }
    let is_last = is_last_level(&groups);
    problem.on_groups(&start, &groups, |coarse, mut best| {
        if !is_last {
            best = v_cycle(coarse, best, heat, sweeps, run);
        }
        let other = reheat(coarse, best.clone(), heat, sweeps, run);
        partition_crossover(coarse, &best, &other.partition)
    })
}

/// Groups of a few vertices of one cluster, each joined along a heavy link.
fn small_groups(graph: &impl Graph, clusters: &Partition, run: &mut Run) -> Partition {
    let limit = run.random().random_range(2..=V_CYCLE_GROUP);
    let mut order: Vec<u32> = (0..graph.vertices() as u32).collect();
    order.shuffle(run.random());
    let mut groups = vec![UNPLACED; order.len()];
    let mut sizes = vec![0; order.len()];
    for vertex in order.into_iter().map(|vertex| vertex as usize) {
        if groups[vertex] != UNPLACED || run.should_stop() {
            continue;
        }
        let salt = run.random().next_u32() | 1;
        let has_room = |other: usize| {
            sizes
                .get(groups[other] as usize)
                .is_none_or(|&size| size < limit)
        };
        let mates = graph.links(vertex).filter(|&(other, weight)| {
            weight > 0
                && clusters.cluster_of(other) == clusters.cluster_of(vertex)
                && has_room(other)
        });
        let rank = |&(other, weight): &(usize, _)| (weight, (other as u32).wrapping_mul(salt));
        if let Some((mate, _)) = mates.max_by_key(rank) {
            if groups[mate] == UNPLACED {
                (groups[mate], sizes[mate]) = (mate as u32, 1);
            }
            groups[vertex] = groups[mate];
            sizes[groups[mate] as usize] += 1;
        }
    }
    Partition::from_raw(groups)
}
