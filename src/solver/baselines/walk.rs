//! What the metaheuristics share: a walk through the partitions of an oracle of any type.

use rand::Rng;

use crate::oracle::{Erased, ErasedTally, Move};
use crate::solver::annealing::BestSeen;
use crate::solver::ensure_memory;
use crate::solver::problem::Problem;
use crate::solver::search::{Scored, Search};
use crate::{Error, Oracle, Partition, Result, Run, Tally, Weight};

/// Past this, the first descent alone takes longer than anyone would give a baseline.
const MAX_VERTICES: usize = 10_000_000;
/// The work of a run without a time limit, in the steps of [`Tally::move_cost`]: about a second.
const DEFAULT_WORK: u64 = 300_000_000;

/// Refuses the instance if it is too large for this many tallies.
pub(super) fn ensure_fits(oracle: Erased, solver: &str, tallies: usize) -> Result<()> {
    if oracle.vertices() > MAX_VERTICES {
        let message = format!("{solver} takes at most {MAX_VERTICES} vertices");
        return Err(Error::too_large(message));
    }
    ensure_memory(oracle.memory().saturating_mul(tallies as u64), solver)
}

/// The local optimum below a partition, or below singletons.
pub(super) fn descend(oracle: Erased, start: Option<Partition>, run: &mut Run) -> Scored {
    let start = start.unwrap_or_else(|| Partition::singletons(oracle.vertices()));
    let found = Problem::free(&oracle).descend(Scored::new(&oracle, start), &mut run.fork());
    run.record(found.conflicts);
    found
}

/// A partition under edit, which remembers the best that it has been.
pub(super) struct Walk<'a> {
    pub(super) search: Search<ErasedTally<'a>>,
    pub(super) best: BestSeen,
}

impl<'a> Walk<'a> {
    /// It is `None` if the run stops first.
    pub(super) fn new(oracle: Erased<'a>, start: &Scored, run: &mut Run) -> Option<Self> {
        Some(Self {
            search: Search::load(oracle.into_tally(), start.clone(), run).ok()?,
            best: BestSeen::new(start.conflicts),
        })
    }

    pub(super) fn best_move(
        &mut self,
        vertex: usize,
        min_gain: Weight,
        run: &mut Run,
    ) -> Option<Move> {
        (self.search.tally).best_move(vertex, min_gain, run.random().next_u32())
    }

    pub(super) fn apply(&mut self, vertex: usize, step: Move, run: &mut Run) {
        let from = self.search.tally.cluster_of(vertex).unwrap_or(0);
        self.search.apply(vertex, step);
        self.best.moved(&self.search, vertex, from, true);
        run.record(self.best.conflicts);
    }

    pub(super) fn into_best(self) -> Scored {
        self.best.into_scored(&self.search.tally)
    }
}

/// How many steps to take: those that were asked for, or all that the time limit allows, or else as
/// many as the default work pays for at `cost` each, up to `most`.
pub(super) fn step_limit(asked: Option<u64>, cost: usize, most: u64, run: &Run) -> u64 {
    asked.unwrap_or_else(|| match run.time_left() {
        Some(_) => u64::MAX,
        None => (DEFAULT_WORK / cost.max(1) as u64).min(most).max(1),
    })
}
