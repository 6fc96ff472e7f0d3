//! Simulated annealing.

mod best;
mod metropolis;
pub(super) mod temperature;

use serde::{Deserialize, Serialize};

use super::constrained::Task;
use super::local_search::descend;
use super::search::{Scored, Search, edit, ensure_search_fits};
use super::{Run, Solver, Stop};
use crate::{ConstraintKind, Constraints, Error, Oracle, Partition, Result, Tally};
use metropolis::walk;
pub(super) use metropolis::{Length, Schedule, anneal};
use temperature::Losses;
pub(super) use temperature::affordable_heat;

/// The default effort, in the elementary steps of [`Tally::move_cost`].
const DEFAULT_WORK: f64 = 1e9;
const MAX_DEFAULT_SWEEPS: f64 = 2000.0;
const MIN_DEFAULT_SWEEPS: u64 = 20;

/// However short a run is, its first temperature would accept this share of the worsening moves.
const MIN_HEAT: f64 = 0.002;

/// How long to anneal, given neither a number of sweeps nor a time limit.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// Multiplies the default work.
    pub(super) factor: f64,
    /// The sweeps to make even if the work does not pay for them.
    pub(super) min_sweeps: u64,
}

/// Offers each vertex in turn its best other cluster, and accepts a move that adds Δ conflicts with
/// probability exp(−Δ/T), while the temperature T falls geometrically.
///
/// It descends to a local optimum first, and sets the temperatures from the moves on offer there,
/// so they suit weights of any size. It returns the best partition seen, after a last descent.
///
/// ```
/// use corrclust::{Executor, oracle::Gcd, solver::Annealing};
///
/// let mut annealing = Annealing::default();
/// annealing.sweeps = Some(200);
/// assert_eq!(Executor::new().run(&annealing, &Gcd::new(2, 100)?)?.conflicts(), 519);
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Annealing {
    /// How many times to go through the vertices. By default the schedule fills the time limit, or
    /// without one takes from 20 to 2,000 sweeps, fewer on larger instances.
    pub sweeps: Option<u64>,
    /// The share of worsening moves that the first temperature would accept at the local optimum.
    pub start_acceptance: f64,
    /// The same for the last temperature.
    pub end_acceptance: f64,
}

impl Default for Annealing {
    fn default() -> Self {
        Self {
            sweeps: None,
            start_acceptance: 0.3,
            end_acceptance: 0.001,
        }
    }
}

impl Solver for Annealing {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        ensure_search_fits(oracle, start.as_ref())?;
        // Results show both counts, even if the run ends before its first sweep.
        run.count("sweeps", 0);
        run.count("uphill_moves", 0);
        let effort = Effort {
            factor: 1.0,
            min_sweeps: MIN_DEFAULT_SWEEPS,
        };
        let start = Scored::start(oracle, start, run);
        let result = match Search::load(oracle.tally(), start, run) {
            Ok(search) => self.improve(oracle, search, effort, run),
            Err(start) => start,
        };
        Ok(result.partition)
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
        let acceptance = self.start_acceptance..self.end_acceptance;
        Task::new(oracle, constraints).annealing(start, acceptance, self.sweeps, run)
    }

    fn check(&self) -> Result<()> {
        let (start, end) = (self.start_acceptance, self.end_acceptance);
        for (name, share) in [("start_acceptance", start), ("end_acceptance", end)] {
            if !(share > 0.0 && share < 1.0) {
                return Err(Error::input(format_args!(
                    "`{name}` must be between 0 and 1, not {share}"
                )));
            }
        }
        if end > start {
            return Err(Error::input(format_args!(
                "`end_acceptance` ({end}) must not be above `start_acceptance` ({start})"
            )));
        }
        Ok(())
    }
}

impl Annealing {
    /// Anneals from a loaded search, and returns the best partition seen, after a last descent.
    pub(super) fn improve(
        &self,
        oracle: &impl Oracle,
        mut search: Search<impl Tally>,
        effort: Effort,
        run: &mut Run,
    ) -> Scored {
        match self.cool(&mut search, effort, run) {
            None => search.scored(),
            Some(earlier_best) => {
                drop(search);
                edit(oracle.tally(), earlier_best, run, descend)
            }
        }
    }

    /// Leaves the search at a local optimum, and returns any better partition seen on the way.
    fn cool(
        &self,
        search: &mut Search<impl Tally>,
        effort: Effort,
        run: &mut Run,
    ) -> Option<Scored> {
        let time_before = run.time_left();
        descend(search, run);
        if search.conflicts == 0 || run.is_over() {
            return None;
        }
        let heat_for = |sweeps| affordable_heat(self.start_acceptance, sweeps);
        let (length, heat) = match (self.sweeps, time_before.zip(run.time_left())) {
            (Some(sweeps), _) => (Length::Sweeps(sweeps), heat_for(sweeps as f64)),
            (None, Some((before, left))) => {
                // The last descent takes no longer than the first, which took a few sweeps.
                let descent = before.saturating_sub(left);
                let time = left.saturating_sub(descent.max(left / 200));
                (
                    Length::Time(time),
                    heat_for(3.0 * time.div_duration_f64(descent)),
                )
            }
            (None, None) => {
                let sweep_work = search.tally.vertices() as f64 * search.tally.move_cost() as f64;
                let paid = effort.factor * (DEFAULT_WORK / sweep_work).min(MAX_DEFAULT_SWEEPS);
                // Sweeps beyond those paid for are so cool that nearly all vertices rest.
                let sweeps = (paid as u64).max(effort.min_sweeps);
                (Length::Sweeps(sweeps), heat_for(paid))
            }
        };
        if matches!(length, Length::Sweeps(0)) {
            return None;
        }
        let heat = heat.max(MIN_HEAT.min(self.start_acceptance));
        let acceptance = heat..self.end_acceptance * (heat / self.start_acceptance);
        let losses = Losses::sample_for(&mut search.tally, &acceptance, run);
        let walk = walk(search, losses.cooling(heat, acceptance.end), length, run);
        run.count("sweeps", walk.sweeps);
        run.count("uphill_moves", walk.moves.uphill);
        if walk.moves.all > 0 {
            descend(search, run);
        }
        if matches!(length, Length::Time(_)) && search.conflicts > 0 {
            run.end(Stop::TimeLimit);
        }
        (walk.passed).filter(|passed| passed.conflicts < search.conflicts)
    }
}
