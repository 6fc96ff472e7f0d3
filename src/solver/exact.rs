//! The exact solver: a branch and cut, with heuristics to give it partitions to beat.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::constrained::Task;
use super::local_search::descend;
use super::search::{Scored, Solved, edit};
use super::{Auto, Solver, separate_strangers};
use crate::bound::{self, Search};
use crate::oracle::{AnyOracle, Erased};
use crate::verifier::fixings;
use crate::{ConstraintKind, Constraints, ErrorKind, Oracle, Partition, Result, Run};

/// After this many steps, and at each fourfold of it, `auto` tries the pieces that are still open.
const FIRST_RETRY: u64 = 1 << 26;
/// It then has an effort of 1 for this many steps of the search, which is a tenth of the time.
const WORK_PER_EFFORT: f64 = 6e9;

/// Finds a partition with the fewest conflicts, and proves that none has fewer, by branch and cut.
///
/// It runs until it has the proof, which on a hard instance may be never. At a time limit or a
/// cancellation, or if the search outgrows the memory, it gives the best partition so far, and
/// [`Outcome::lower_bound`](crate::Outcome::lower_bound) the best bound. For a proof that others can
/// check, see [`certify`](crate::certificate::certify()).
///
/// The proof takes in must-link pairs, cannot-link pairs and one-per groups. Limits on the number and
/// the size of clusters hold for the result, but do not raise the bound, so a gap may remain.
///
/// An oracle that stores no pairs is copied into a matrix, or refused if that would not fit.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Exact {
    /// Whether heuristics look for good partitions. Without them the search has only its start and
    /// what it rounds from its own fractional solutions. True by default.
    pub heuristics: bool,
}

impl Default for Exact {
    fn default() -> Self {
        Self { heuristics: true }
    }
}

impl Solver for Exact {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        self.solve_constrained(oracle, &Constraints::new(), start, run)
    }

    fn honours(&self, _: ConstraintKind) -> bool {
        true
    }

    fn solve_constrained<O: Oracle>(
        &self,
        oracle: &O,
        constraints: &Constraints,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        bound::ensure_fits(oracle)?;
        let first = match (self.heuristics, start) {
            (true, start) => first_solved(oracle, constraints, start, None, run)?,
            (false, Some(start)) => start.into(),
            (false, None) => any_allowed(&Task::new(oracle, constraints), run)?.into(),
        };
        let is_proved =
            (first.lower_bound).is_some_and(|at| at == oracle.conflicts(&first.partition));
        let incumbent = first.report(run);
        if is_proved {
            return Ok(incumbent);
        }
        let mut search = Search::new(oracle, &incumbent, &fixings(constraints), false, run)?;
        self.pursue(&mut search, &|_| false, run);
        let best = constraints.allowed_or(search.partition(), incumbent);
        Ok(separate_strangers(
            Erased::new(oracle),
            constraints,
            best,
            run,
        ))
    }
}

impl Exact {
    /// The effort of `auto` for the first partition. Most instances that can be closed need no more.
    pub(crate) const FIRST_EFFORT: f64 = 0.01;

    /// Advances the search until it can go no further, or `is_enough`.
    pub(crate) fn pursue(
        &self,
        search: &mut Search,
        is_enough: &dyn Fn(&Search) -> bool,
        run: &mut Run,
    ) {
        let polish = |graph: &AnyOracle, rounded: Partition, run: &mut Run| match self.heuristics {
            true => edit(graph.tally(), Scored::new(graph, rounded), run, descend).partition,
            false => rounded,
        };
        let mut retry = FIRST_RETRY;
        loop {
            let (conflicts, lower_bound) = (search.conflicts(), search.lower_bound());
            run.record(conflicts);
            run.record_bound(lower_bound);
            run.progress(
                "branch and cut",
                (1000 * lower_bound / conflicts.max(1)) as u64,
                1000,
            );
            if is_enough(search) || !search.advance(&polish, run) {
                return;
            }
            if self.heuristics && search.work() >= retry && search.open_pieces() > 0 {
                retry = search.work().saturating_mul(4);
                let effort = search.work() as f64 / WORK_PER_EFFORT / search.open_pieces() as f64;
                let improve = |graph: &AnyOracle, best: Partition, run: &mut Run| {
                    let improved = auto(effort).solve(graph, Some(best.clone()), run);
                    improved.unwrap_or(best)
                };
                run.at_most(share(run, 8), |run| search.improve(&improve, run));
            }
        }
    }
}

/// What `auto` finds with this effort, in a third of a time limit at most.
pub(crate) fn first_partition(
    oracle: &impl Oracle,
    start: Option<Partition>,
    effort: f64,
    run: &mut Run,
) -> Result<Partition> {
    Ok(first_solved(oracle, &Constraints::new(), start, Some(effort), run)?.partition)
}

/// The same under constraints.
pub(crate) fn first_constrained(
    oracle: &impl Oracle,
    constraints: &Constraints,
    start: Option<Partition>,
    run: &mut Run,
) -> Result<Partition> {
    Ok(first_solved(oracle, constraints, start, None, run)?.partition)
}

fn first_solved(
    oracle: &impl Oracle,
    constraints: &Constraints,
    start: Option<Partition>,
    effort: Option<f64>,
    run: &mut Run,
) -> Result<Solved> {
    // The search knows nothing of limits, so under those it will hardly find a better partition.
    let usual = if constraints.has_limits() {
        1.0
    } else {
        Exact::FIRST_EFFORT
    };
    let auto = auto(effort.unwrap_or(usual));
    match run.at_most(share(run, 3), |run| {
        auto.search(oracle, constraints, start, run)
    }) {
        // Nothing can be done without an allowed partition, so finding one may take all the time.
        Err(error) if error.kind() == ErrorKind::Solver && run.time_left().is_some() => {
            Ok(any_allowed(&Task::new(oracle, constraints), run)?.into())
        }
        solved => solved,
    }
}

fn any_allowed(task: &Task, run: &mut Run) -> Result<Partition> {
    task.repair(&task.units, run)
}

fn auto(effort: f64) -> Auto {
    let mut auto = Auto::default();
    auto.effort = effort;
    auto
}

fn share(run: &Run, parts: u32) -> Duration {
    run.time_left().map_or(Duration::MAX, |left| left / parts)
}
