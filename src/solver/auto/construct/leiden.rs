//! Descent on every scale, as in the Leiden algorithm of Traag, Waltman and van Eck (arXiv:1810.08473).
//!
//! After the vertices have moved, each cluster is gathered into subgroups, and those move on the next
//! level. So a part of a cluster can leave it whole, or join another.

use rand::Rng;

use crate::oracle::Graph;
use crate::solver::descent::{Queue, shuffled};
use crate::solver::problem::Problem;
use crate::solver::search::Scored;
use crate::solver::tuning::*;
use crate::{Partition, Run, Tally};

/// Makes one pass after another, for as long as they pay.
pub(crate) fn passes(problem: Problem<impl Graph>, mut best: Scored, run: &mut Run) -> Scored {
    let pays = match run.time_left() {
        None if is_huge(problem.oracle) => PASS_PAYS_IF_HUGE,
        _ => PASS_PAYS,
    };
    loop {
        let before = best.conflicts;
        best = pass(problem, best, run);
        run.record(best.conflicts);
        if (before - best.conflicts) as f64 <= pays * before as f64 || run.is_over() {
            return best;
        }
    }
}

/// A partition no worse than `start`.
pub(crate) fn pass<G: Graph>(problem: Problem<G>, start: Scored, run: &mut Run) -> Scored {
    let is_fresh = start.partition.clusters() == start.partition.vertices();
    let moved = settle(problem, start, run);
    if run.is_over() {
        return moved;
    }
    // Clusters that have only just formed are contracted whole, which takes far fewer levels.
    let groups = (!is_fresh).then(|| subgroups(problem.oracle, &moved.partition, run));
    let groups = groups.filter(|groups| !is_last_level(groups));
    let groups = groups.unwrap_or_else(|| moved.partition.clone());
    if is_last_level(&groups) || run.is_over() {
        return moved;
    }
    problem.on_groups(&moved, &groups, |coarse, start| pass(coarse, start, run))
}

/// Clusters singletons so that all clusters grow at one pace: on each level they are kept below `size`,
/// and only on the way back may they grow freely. Plain descent lets one swallow its rivals before they
/// have formed.
pub(crate) fn grow<G: Graph>(
    problem: Problem<G>,
    start: Scored,
    size: usize,
    run: &mut Run,
) -> Scored {
    let mut queue = Queue::empty(problem.oracle);
    queue.full_size = size;
    let mut best = problem.follow(queue.fill(SHUFFLED_SPANS, GROUPING_SWEEPS, run), start, run);
    if !is_last_level(&best.partition) && !run.is_over() {
        best = problem.on_groups(&best, &best.partition, |coarse, start| {
            grow(coarse, start, size, run)
        });
    }
    settle(problem, best, run)
}

pub(crate) fn is_last_level(groups: &Partition) -> bool {
    groups.clusters() as f64 >= LAST_LEVEL * groups.vertices() as f64
}

/// Each vertex that is still alone joins the group in its cluster that attracts it most.
pub(crate) fn subgroups(graph: &impl Graph, clusters: &Partition, run: &mut Run) -> Partition {
    let mut tally = graph.tally();
    // A group has the number of its first vertex.
    for vertex in (0..graph.vertices()).take_while(|_| !run.should_stop()) {
        tally.place(vertex, None);
    }
    let salt = run.random().next_u32() | 1;
    for vertex in shuffled(graph.vertices(), SHUFFLED_SPANS, run) {
        let (vertex, mut best) = (vertex as usize, None);
        if run.should_stop() || tally.size(vertex) != 1 {
            continue;
        }
        tally.candidates(vertex, |group, weight| {
            if weight > 0 && clusters.cluster_of(group) == clusters.cluster_of(vertex) {
                let rank = ((group ^ vertex) as u32).wrapping_mul(salt);
                best = best.max(Some((weight, rank, group)));
            }
        });
        if let Some((_, _, group)) = best {
            tally.place(vertex, Some(group));
        }
    }
    tally.partition()
}

/// Moves vertices until none near a move gains.
pub(crate) fn settle(problem: Problem<impl Graph>, start: Scored, run: &mut Run) -> Scored {
    // Taken in their own order, the first clusters would swallow their rivals.
    problem.follow(
        Queue::empty(problem.oracle).fill(SHUFFLED_SPANS, QUEUE_SWEEPS, run),
        start,
        run,
    )
}
