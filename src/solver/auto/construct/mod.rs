//! Making a good partition from nothing.

pub(super) mod agglomeration;
pub(super) mod leiden;
pub(super) mod propagation;

use rand::RngExt;

use super::parts::{Part, Parts};
use crate::constraints::Rules;
use crate::oracle::{Graph, Sparse};
use crate::solver::problem::Problem;
use crate::solver::search::Scored;
use crate::solver::tuning::{GROUP_SIZES, is_huge};
use crate::{Partition, Run};
use agglomeration::{agglomerate, has_graded_weights};

/// The quickest way from nothing to a good partition.
pub(super) fn opening(graph: &Sparse, run: &mut Run) -> Scored {
    let problem = Problem::free(graph);
    match has_graded_weights(graph).then(|| agglomerate(graph, run)) {
        Some((clusters, true)) if is_huge(graph) => {
            leiden::passes(problem, Scored::new(graph, clusters), run)
        }
        Some((clusters, _)) if !is_huge(graph) || run.is_over() => {
            leiden::pass(problem, Scored::new(graph, clusters), run)
        }
        _ if is_huge(graph) => multilevel(problem, run),
        _ => leiden::settle(problem, leiden::pass(problem, singletons(graph), run), run),
    }
}

/// Whether descent from a partition is quicker still. It is where one cluster holds most vertices,
/// which would take an opening many levels to gather.
pub(super) fn suits_descent(graph: &Sparse, start: &Partition) -> bool {
    let is_giant = |&size: &usize| 2 * size > start.vertices();
    start.sizes().iter().any(is_giant) && !has_graded_weights(graph)
}

/// A partition from nothing, which is nearly a local optimum. The rules must allow singletons.
fn multilevel(problem: Problem<impl Graph>, run: &mut Run) -> Scored {
    let graph = problem.oracle;
    match graph.as_sparse() {
        Some(graph) if is_huge(graph) && problem.rules.is_none() => {
            propagation::propagate(graph, run)
        }
        _ => {
            let size = run.random().random_range(GROUP_SIZES) as usize;
            leiden::grow(problem, singletons(graph), size, run)
        }
    }
}

fn singletons(graph: &impl Graph) -> Scored {
    Scored::new(graph, Partition::singletons(graph.vertices()))
}

/// Moves groups of all sizes, and descends to a local optimum.
pub(super) fn complete(
    problem: Problem<impl Graph>,
    mut best: Scored,
    parts: Parts,
    run: &mut Run,
) -> Scored {
    // Where only a few noisy signs keep clusters apart, the passes merge them for small gains, and
    // annealing cannot part them again.
    let has_only_signs = |graph: &Sparse| graph.unlisted() == 0 && !has_graded_weights(graph);
    let suits_passes = !problem.oracle.as_sparse().is_some_and(has_only_signs);
    if parts.has(Part::Coarsening) && suits_passes && !run.is_over() {
        best = leiden::passes(problem, best, run);
    }
    problem.descend(best, run)
}

/// A rough partition, for annealing to start from. It is built without the limits that singletons
/// break, and may still break tight rules.
pub(super) fn sketch(problem: Problem<impl Graph>, parts: Parts, run: &mut Run) -> Scored {
    let (oracle, relaxed) = (problem.oracle, problem.rules.map(Rules::relaxed));
    let rules = relaxed.as_ref();
    let sketch = match parts.has(Part::Coarsening) {
        true => multilevel(Problem { oracle, rules }, run),
        false => Problem { oracle, rules }.descend(singletons(oracle), run),
    };
    match problem.constrained() {
        Some(problem) if !problem.rules.allows(&sketch.partition) => {
            Scored::new(oracle, problem.approach(&sketch.partition, None, run))
        }
        _ => sketch,
    }
}
