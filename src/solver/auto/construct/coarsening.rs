//! A first partition, built from the bottom up.
//!
//! Descent from singletons lets one cluster swallow its rivals before they have formed. Here
//! clusters are kept small, contracted, and clustered again, so that all grow at the same pace.

use std::ops::Range;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::propagation::propagate;
use crate::oracle::{Graph, Move};
use crate::solver::descent::Agenda;
use crate::solver::problem::Problem;
use crate::solver::search::{Scored, stages};
use crate::solver::tuning::{GROUP_LIMITS, GROUPING_ROUNDS, LAST_LEVEL, is_huge};
use crate::{Partition, Run, Tally};

/// A partition that is nearly a local optimum. The rules must allow singletons.
pub(crate) fn multilevel<G: Graph>(problem: Problem<G>, run: &mut Run) -> Scored {
    let graph = problem.oracle;
    if let Some(graph) = graph
        .as_sparse()
        .filter(|_| is_huge(graph) && problem.rules.is_none())
    {
        return propagate(graph, run);
    }
    let limit = run.random().random_range(GROUP_LIMITS) as usize;
    let singletons = Scored::new(graph, Partition::singletons(graph.vertices()));
    coarsen_and_refine(problem, singletons, limit, run)
}

fn coarsen_and_refine<G: Graph>(
    problem: Problem<G>,
    start: Scored,
    limit: usize,
    run: &mut Run,
) -> Scored {
    let mut grouped = gather(problem, start, limit, run);
    if !is_last_level(&grouped.partition) && !run.is_over() {
        grouped = problem.on_groups(&grouped, &grouped.partition, |coarse, singletons| {
            coarsen_and_refine(coarse, singletons, limit, run)
        });
    }
    gather(problem, grouped, usize::MAX, run)
}

pub(crate) fn is_last_level(groups: &Partition) -> bool {
    groups.clusters() as f64 >= LAST_LEVEL * groups.vertices() as f64
}

/// Moves vertices, in random order, into clusters of fewer than `limit` members.
fn gather(problem: Problem<impl Graph>, start: Scored, limit: usize, run: &mut Run) -> Scored {
    let mut stages: Vec<_> = stages(start.partition.vertices()).collect();
    stages.shuffle(run.random());
    let mut agenda = Shuffled {
        stages: vec![stages; GROUPING_ROUNDS].concat(),
        vertices: Vec::new(),
        limit,
    };
    problem.follow(&mut agenda, start, run)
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
