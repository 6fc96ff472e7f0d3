//! Simulated annealing.

mod best;
mod layer;
mod metropolis;
mod temperature;

use serde::{Deserialize, Serialize};

use super::constrained::{Constrained, Prices, Task};
use super::search::{Scored, Search, edit, ensure_search_fits};
use super::strangers::without_strangers;
use super::tuning::{DEFAULT_WORK, MAX_DEFAULT_SWEEPS, MIN_DEFAULT_SWEEPS, MIN_HEAT};
use super::{Run, Solver, Stop};
use crate::{ConstraintKind, Constraints, Error, Oracle, Partition, Result, Tally};
pub(super) use best::BestSeen;
pub(super) use layer::{Layer, Plain, Response};
pub(super) use metropolis::{Length, Schedule, anneal};
use metropolis::{Walk, walk};
use temperature::Losses;
pub(super) use temperature::{Cooling, affordable_heat};

/// How long to anneal, given neither a number of sweeps nor a time limit.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// Multiplies the default work.
    factor: f64,
    /// The sweeps to make even if the work does not pay for them.
    min_sweeps: u64,
}

impl Effort {
    const DEFAULT: Self = Self {
        factor: 1.0,
        min_sweeps: MIN_DEFAULT_SWEEPS,
    };

    /// No more than this multiple of the default work.
    pub(super) fn at_most(factor: f64) -> Self {
        let min_sweeps = 0;
        Self { factor, min_sweeps }
    }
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
        count(&Walk::default(), run);
        let start = Scored::start(oracle, start, run);
        let search = Search::load(oracle.tally(), start, run);
        let result = self.improve(search, || oracle.tally(), Plain, Effort::DEFAULT, run);
        Ok(without_strangers(oracle, result.partition, run))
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
        count(&Walk::default(), run);
        Task::new(oracle, constraints).improve(start, run, &|problem, start, run| {
            self.improve_under(problem, start, Effort::DEFAULT, run)
        })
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
    /// [`improve`](Self::improve) from an allowed partition.
    pub(super) fn improve_under(
        &self,
        problem: Constrained,
        start: Scored,
        effort: Effort,
        run: &mut Run,
    ) -> Scored {
        let search = Search::load(problem.tally(), start, run);
        self.improve(search, || problem.tally(), Prices::default(), effort, run)
    }

    /// Anneals from a search, if it was loaded in time, and returns the best partition seen, after a
    /// last descent.
    pub(super) fn improve<T: Tally, L: Layer<T>>(
        &self,
        search: std::result::Result<Search<T>, Scored>,
        new_tally: impl Fn() -> T,
        layer: L,
        effort: Effort,
        run: &mut Run,
    ) -> Scored {
        let mut search = match search {
            Ok(search) => search,
            Err(start) => return start,
        };
        match self.cool(&mut search, layer, effort, run) {
            None => search.scored(),
            Some(earlier_best) => {
                drop(search);
                edit(new_tally(), earlier_best, run, L::descend)
            }
        }
    }

    /// Leaves the search at a local optimum, or returns a better partition seen on the way.
    fn cool<T: Tally, L: Layer<T>>(
        &self,
        search: &mut Search<T>,
        mut layer: L,
        effort: Effort,
        run: &mut Run,
    ) -> Option<Scored> {
        let time_before = run.time_left();
        L::descend(search, run);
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
        let losses = Losses::sample_for::<T, L>(&mut search.tally, &acceptance, run);
        let cooling = losses.cooling(heat, acceptance.end);
        let walk = walk(search, &mut layer, cooling, length, run);
        count(&walk, run);
        if matches!(length, Length::Time(_)) && search.conflicts > 0 {
            run.end(Stop::TimeLimit);
        }
        walk.passed
    }
}

/// Results show both counts, even if the run ends before its first sweep.
fn count(walk: &Walk, run: &mut Run) {
    run.count("sweeps", walk.sweeps);
    run.count("uphill_moves", walk.uphill_moves);
}
