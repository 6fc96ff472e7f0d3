//! A first partition, built from the bottom up.
//!
//! Descent from singletons lets one cluster swallow its rivals before they have formed. Here
//! clusters are kept small, contracted, and clustered again, so that all grow at the same pace.

use std::ops::Range;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::propagation::propagate;
use crate::oracle::{Graph, Move};
use crate::solver::auto::tuning::{GROUP_LIMITS, GROUPING_ROUNDS, LAST_LEVEL, is_huge};
use crate::solver::descent::{Agenda, follow};
use crate::solver::search::{Scored, edit, stages};
use crate::{Partition, Run, Tally};

/// A partition that is nearly a local optimum.
pub(crate) fn multilevel(graph: &impl Graph, run: &mut Run) -> Scored {
    if let Some(graph) = graph.as_sparse().filter(|_| is_huge(graph)) {
        return propagate(graph, run);
    }
    let limit = run.random().random_range(GROUP_LIMITS) as usize;
    let singletons = Scored::new(graph, Partition::singletons(graph.vertices()));
    coarsen_and_refine(graph, singletons, limit, run)
}

fn coarsen_and_refine<G: Graph>(graph: &G, start: Scored, limit: usize, run: &mut Run) -> Scored {
    let mut grouped = gather(graph, start, limit, run);
    if !is_last_level(&grouped.partition) && !run.is_over() {
        grouped = on_groups(graph, &grouped, &grouped.partition, |coarse, singletons| {
            coarsen_and_refine(coarse, singletons, limit, run)
        });
    }
    gather(graph, grouped, usize::MAX, run)
}

pub(crate) fn is_last_level(groups: &Partition) -> bool {
    groups.clusters() as f64 >= LAST_LEVEL * groups.vertices() as f64
}

/// Runs `work` on the graph of `groups`, each of which lies within a cluster of `start`.
pub(crate) fn on_groups<G: Graph>(
    graph: &G,
    start: &Scored,
    groups: &Partition,
    work: impl FnOnce(&G, Scored) -> Scored,
) -> Scored {
    // Contraction shifts all totals by one constant, so the fine total can simply be carried along.
    let coarse = Scored {
        partition: groups.project(&start.partition),
        conflicts: start.conflicts,
    };
    let result = work(&graph.contract(groups), coarse);
    Scored {
        partition: groups.lift(&result.partition),
        conflicts: result.conflicts,
    }
}

/// Moves vertices, in random order, into clusters of fewer than `limit` members.
fn gather(graph: &impl Graph, start: Scored, limit: usize, run: &mut Run) -> Scored {
    let mut stages: Vec<_> = stages(graph.vertices()).collect();
    stages.shuffle(run.random());
    let mut agenda = Shuffled {
        stages: vec![stages; GROUPING_ROUNDS].concat(),
        vertices: Vec::new(),
        limit,
    };
    edit(graph.tally(), start, run, |search, run| {
        follow(&mut agenda, search, run)
    })
}

struct Shuffled {
    stages: Vec<Range<usize>>,
    /// What is left of the current stage.
    vertices: Vec<usize>,
    limit: usize,
}

impl Agenda for Shuffled {
    fn next(&mut self, tally: &mut impl Tally, run: &mut Run) -> Option<usize> {
        if self.vertices.is_empty() {
            let stage = self.stages.pop()?;
            tally.prepare(stage.clone());
            self.vertices.extend(stage);
            self.vertices.shuffle(run.random());
        }
        self.vertices.pop()
    }

    fn allows(&self, tally: &impl Tally, step: Move) -> bool {
        step.to.is_none_or(|to| tally.size(to) < self.limit)
    }
}
