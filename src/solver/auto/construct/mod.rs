//! Making a good partition from nothing.

pub(super) mod coarsening;
pub(super) mod propagation;
pub(super) mod splitting;

use super::parts::{Part, Parts};
use crate::constraints::Rules;
use crate::oracle::Graph;
use crate::solver::problem::Problem;
use crate::solver::search::Scored;
use crate::{Partition, Run};

/// Splits what was merged by mistake, and descends to a local optimum. There must be no rules.
pub(super) fn complete(
    problem: Problem<impl Graph>,
    mut best: Scored,
    parts: Parts,
    run: &mut Run,
) -> Scored {
    if parts.has(Part::Splitting) && !run.is_over() {
        best = splitting::split_clusters(problem.oracle, best, run);
        run.record(best.conflicts);
    }
    problem.descend(best, run)
}

/// A rough partition, for annealing to start from. It is built without the limits that singletons
/// break, and may still break tight rules.
pub(super) fn sketch(problem: Problem<impl Graph>, parts: Parts, run: &mut Run) -> Scored {
    let (oracle, relaxed) = (problem.oracle, problem.rules.map(Rules::relaxed));
    let rules = relaxed.as_ref();
    let sketch = match parts.has(Part::Coarsening) {
        true => coarsening::multilevel(Problem { oracle, rules }, run),
        false => {
            let singletons = Scored::new(oracle, Partition::singletons(oracle.vertices()));
            Problem { oracle, rules }.descend(singletons, run)
        }
    };
    match problem.constrained() {
        Some(problem) if !problem.rules.allows(&sketch.partition) => {
            Scored::new(oracle, problem.approach(&sketch.partition, None, run))
        }
        _ => sketch,
    }
}
