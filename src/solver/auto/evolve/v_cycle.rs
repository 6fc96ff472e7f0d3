//! The V-cycle: search on contracted graphs, where one move shifts a whole group of vertices.

use super::crossover::partition_crossover;
use super::reheat::reheat;
use crate::Run;
use crate::oracle::Graph;
use crate::solver::auto::construct::leiden::{is_last_level, subgroups};
use crate::solver::problem::Problem;
use crate::solver::search::Scored;

/// Contracts groups inside the clusters again and again, then anneals on each level on the way
/// back. The result is no worse than `start`.
pub(crate) fn v_cycle(
    problem: Problem<impl Graph>,
    start: Scored,
    heat: f64,
    sweeps: u64,
    run: &mut Run,
) -> Scored {
    let groups = subgroups(problem.oracle, &start.partition, run);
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
