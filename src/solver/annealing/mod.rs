//! Simulated annealing.

mod best;
mod metropolis;
pub(super) mod temperature;

use serde::{Deserialize, Serialize};

use super::constrained::Task;
use super::local_search::descend;
use super::search::{Scored, Search, edit};
use super::{Run, Solver, Stop};
use crate::{ConstraintKind, Constraints, Error, Oracle, Partition, Result, Tally};
pub(super) use metropolis::{Length, Schedule, anneal};
pub(super) use temperature::affordable_heat;

/// The default effort, in the elementary steps of [`Tally::move_cost`].
const DEFAULT_WORK: u64 = 1_000_000_000;
const MAX_DEFAULT_SWEEPS: u64 = 2000;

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
    /// without one takes up to 2,000 sweeps, fewer on large instances.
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
        let start = Scored::start(oracle, start, run);
        Ok(self.improve(oracle, start, 1.0, run).partition)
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
    /// Anneals, with the default number of sweeps multiplied by `effort`.
    pub(super) fn improve(
        &self,
        oracle: &impl Oracle,
        start: Scored,
        effort: f64,
        run: &mut Run,
    ) -> Scored {
        let mut earlier_best = None;
        let last = edit(oracle.tally(), start, run, |search, run| {
            earlier_best = self.cool(search, effort, run);
        });
        earlier_best.map_or(last, |best| edit(oracle.tally(), best, run, descend))
    }

    /// Leaves the search at a local optimum, and returns any better partition seen on the way.
    fn cool(&self, search: &mut Search<impl Tally>, effort: f64, run: &mut Run) -> Option<Scored> {
        let time_before = run.time_left();
        descend(search, run);
        if search.conflicts == 0 || run.is_over() {
            return None;
        }
        let vertices = search.tally.vertices() as u64;
        let affordable = DEFAULT_WORK / (vertices * search.tally.move_cost().max(1) as u64);
        let (length, sweeps) = match (self.sweeps, time_before.zip(run.time_left())) {
            (Some(sweeps), _) => (Length::Sweeps(sweeps), sweeps as f64),
            (None, Some((before, left))) => {
                // The last descent takes no longer than the first, which took a few sweeps.
                let descent = before.saturating_sub(left);
                let time = left.saturating_sub(descent.max(left / 200));
                (Length::Time(time), 3.0 * time.div_duration_f64(descent))
            }
            (None, None) => {
                let sweeps = (effort * affordable.clamp(1, MAX_DEFAULT_SWEEPS) as f64).ceil();
                (Length::Sweeps(sweeps as u64), sweeps)
            }
        };
        let heat = affordable_heat(self.start_acceptance, sweeps);
        let acceptance = heat.max(self.end_acceptance)..self.end_acceptance;
        let best = anneal(search, Schedule { acceptance, length }, run);
        if matches!(length, Length::Time(_)) && search.conflicts > 0 {
            run.end(Stop::TimeLimit);
        }
        best
    }
}
