//! Making a good partition from nothing.

pub(super) mod coarsening;
pub(super) mod propagation;
pub(super) mod splitting;

use super::parts::{Part, Parts};
use crate::oracle::Graph;
use crate::solver::local_search::descend;
use crate::solver::search::{Scored, edit};
use crate::{Partition, Run};

/// A good local optimum, soon.
pub(super) fn construct(graph: &impl Graph, parts: Parts, run: &mut Run) -> Scored {
    let sketch = sketch(graph, parts, run);
    run.record(sketch.conflicts);
    complete(graph, sketch, parts, run)
}

/// Splits what was merged by mistake, and descends to a local optimum.
pub(super) fn complete(
    graph: &impl Graph,
    mut best: Scored,
    parts: Parts,
    run: &mut Run,
) -> Scored {
    if parts.has(Part::Splitting) && !run.is_over() {
        best = splitting::split_clusters(graph, best, run);
        run.record(best.conflicts);
    }
    edit(graph.tally(), best, run, descend)
}

/// A rough partition, for annealing to start from.
pub(super) fn sketch(graph: &impl Graph, parts: Parts, run: &mut Run) -> Scored {
    if parts.has(Part::Coarsening) {
        return coarsening::multilevel(graph, run);
    }
    let singletons = Scored::new(graph, Partition::singletons(graph.vertices()));
    edit(graph.tally(), singletons, run, descend)
}
