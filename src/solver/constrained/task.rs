//! From the user's constraints to rules on units, and back.

use super::Constrained;
use crate::constraints::Rules;
use crate::oracle::{Erased, Graph, Grouped};
use crate::solver::search::{Scored, Solved};
use crate::solver::strangers::separate_strangers;
use crate::{Constraints, Oracle, Partition, Result, Run};

/// An oracle with constraints on it.
pub(crate) struct Task<'a> {
    pub oracle: Erased<'a>,
    pub constraints: &'a Constraints,
    /// The sets of vertices that must-link pairs hold together.
    pub units: Partition,
    pub rules: Rules,
}

type Work<'a, T> = &'a dyn Fn(Constrained, &mut Run) -> Result<T>;

impl<'a> Task<'a> {
    pub fn new(oracle: &'a impl Oracle, constraints: &'a Constraints) -> Self {
        let units = constraints.units(oracle.vertices());
        Self {
            oracle: Erased::new(oracle),
            constraints,
            rules: Rules::new(constraints, &units),
            units,
        }
    }

    /// Does `work` on the units, and gives its partition and bound for the vertices.
    pub fn on_units(&self, run: &mut Run, work: Work<Solved>) -> Result<Solved> {
        let (oracle, units, rules) = (self.oracle, &self.units, &self.rules);
        let solve = |oracle: Erased, offset, run: &mut Run| {
            let solved = run.shifted(offset, |run| work(Constrained { oracle, rules }, run))?;
            Ok(Solved {
                partition: self.finish(units.lift(&solved.partition), run),
                lower_bound: solved.lower_bound.map(|bound| bound + offset),
            })
        };
        let contracted = |graph: Erased, run: &mut Run| {
            let apart = Partition::singletons(units.clusters());
            solve(
                graph,
                oracle.conflicts(units) - graph.conflicts(&apart),
                run,
            )
        };
        // A run that is over only needs an allowed partition, which is not worth a copy of the graph.
        let stored = Some(&oracle).filter(|_| !run.is_over());
        if oracle.as_sparse().is_none() && oracle.as_dense().is_none() {
            run.expect_slow_steps();
        }
        if units.clusters() == units.vertices() {
            solve(oracle, 0, run)
        } else if let Some(graph) = stored.and_then(Oracle::as_sparse) {
            contracted(Erased::new(&graph.contract(units)), run)
        } else if let Some(matrix) = stored.and_then(Oracle::as_dense) {
            contracted(Erased::new(&matrix.contract(units)), run)
        } else {
            solve(Erased::new(&Grouped::new(oracle, units)), 0, run)
        }
    }

    /// What is done last to an allowed partition of the vertices.
    pub fn finish(&self, partition: Partition, run: &mut Run) -> Partition {
        separate_strangers(self.oracle, self.constraints, partition, run)
    }

    /// The same as [`on_units`](Self::on_units) for work that proves nothing.
    pub fn search(&self, run: &mut Run, work: Work<Partition>) -> Result<Partition> {
        let solved = self.on_units(run, &|problem, run| work(problem, run).map(Solved::from))?;
        Ok(solved.partition)
    }

    /// An allowed partition near any other.
    pub fn repair(&self, draft: &Partition, run: &mut Run) -> Result<Partition> {
        self.search(run, &|problem, run| {
            problem.repair(self.by_majority(draft), run)
        })
    }

    /// Improves the allowed start. Without one it starts from singletons, or if those break a limit,
    /// from a repaired local optimum without that limit.
    pub fn improve(
        &self,
        start: Option<Partition>,
        run: &mut Run,
        improve: &dyn Fn(Constrained, Scored, &mut Run) -> Scored,
    ) -> Result<Partition> {
        self.search(run, &|problem, run| {
            let apart = Partition::singletons(self.rules.units());
            let start = match &start {
                Some(start) => self.units.project(start),
                None if self.rules.allows(&apart) => apart,
                None => {
                    let rules = &self.rules.relaxed();
                    let apart = Scored::new(&problem.oracle, apart);
                    let draft = Constrained { rules, ..problem }.descend(apart, true, run);
                    run.clear_trace();
                    problem.repair(draft.partition, run)?
                }
            };
            Ok(match run.is_over() {
                true => start,
                false => {
                    improve(
                        problem,
                        Scored::start(&problem.oracle, Some(start), run),
                        run,
                    )
                    .partition
                }
            })
        })
    }

    /// The partition of the units that puts each where most of its vertices are, if there is such a
    /// place.
    pub fn by_majority(&self, partition: &Partition) -> Partition {
        let mut leaders = vec![(0, 0u32); self.units.clusters()];
        for (unit, &cluster) in self.units.labels().zip(partition.as_slice()) {
            leaders[unit] = match leaders[unit] {
                (_, 0) => (cluster, 1),
                (leader, lead) if leader == cluster => (leader, lead + 1),
                (leader, lead) => (leader, lead - 1),
            };
        }
        Partition::from_raw(leaders.into_iter().map(|leader| leader.0).collect())
    }
}
