//! An oracle with or without rules, and the few steps of a search that depend on which.
//!
//! Everything above these steps is written once. Without rules they are compiled for each oracle, and
//! with rules once for all.

use super::annealing::{Plain, Schedule, anneal};
use super::constrained::{Constrained, Prices};
use super::descent::{Agenda, follow};
use super::local_search::descend;
use super::search::{Scored, edit};
use crate::constraints::Rules;
use crate::oracle::{Erased, Graph};
use crate::{Oracle, Partition, Run, Tally};

/// Apart from annealing, its methods take a partition that meets the rules, and return one that does.
pub(crate) struct Problem<'a, O> {
    pub oracle: &'a O,
    pub rules: Option<&'a Rules>,
}

impl<O> Clone for Problem<'_, O> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<O> Copy for Problem<'_, O> {}

impl<'a, O: Oracle> Problem<'a, O> {
    pub(super) fn free(oracle: &'a O) -> Self {
        let rules = None;
        Self { oracle, rules }
    }

    pub(super) fn constrained(self) -> Option<Constrained<'a>> {
        let oracle = Erased::new(self.oracle);
        self.rules.map(|rules| Constrained { oracle, rules })
    }

    pub(super) fn allows(self, partition: &Partition) -> bool {
        self.rules.is_none_or(|rules| rules.allows(partition))
    }

    /// About how many elementary steps it takes to offer every vertex a move.
    pub(super) fn sweep_work(self) -> u64 {
        let move_cost = match self.constrained() {
            Some(problem) => problem.tally().move_cost(),
            None => self.oracle.tally().move_cost(),
        };
        (self.oracle.vertices() * move_cost) as u64
    }

    /// Offers each vertex on the agenda its best move.
    pub(super) fn follow(self, agenda: &mut impl Agenda, start: Scored, run: &mut Run) -> Scored {
        match self.constrained() {
            Some(problem) => edit(problem.tally(), start, run, |at, run| {
                follow(agenda, at, run)
            }),
            None => edit(self.oracle.tally(), start, run, |at, run| {
                follow(agenda, at, run)
            }),
        }
    }

    /// The local optimum below a partition.
    pub(super) fn descend(self, start: Scored, run: &mut Run) -> Scored {
        match self.constrained() {
            Some(problem) => problem.descend(start, true, run),
            None => edit(self.oracle.tally(), start, run, descend),
        }
    }

    /// See [`anneal`], which can also start outside the rules.
    pub(super) fn anneal(
        self,
        start: Scored,
        schedule: Schedule,
        run: &mut Run,
    ) -> (Scored, Option<Scored>) {
        match self.constrained() {
            Some(problem) => anneal(problem.tally(), Prices::default(), start, schedule, run),
            None => anneal(self.oracle.tally(), Plain, start, schedule, run),
        }
    }
}

impl<G: Graph> Problem<'_, G> {
    /// Runs `work` on the problem of `groups`, each of which lies within a cluster of `start`. The
    /// totals there are those of this problem, so `work` must carry them on and never recount.
    pub(super) fn on_groups(
        self,
        start: &Scored,
        groups: &Partition,
        work: impl FnOnce(Problem<G>, Scored) -> Scored,
    ) -> Scored {
        // Contraction shifts all totals by one constant, so the fine total can simply be carried along.
        let coarse = Scored {
            partition: groups.project(&start.partition),
            conflicts: start.conflicts,
        };
        let oracle = &self.oracle.contract(groups);
        let rules = self.rules.map(|rules| rules.contract(groups));
        let rules = rules.as_ref();
        let result = work(Problem { oracle, rules }, coarse);
        Scored {
            partition: groups.lift(&result.partition),
            conflicts: result.conflicts,
        }
    }
}
