//! How much work `auto` does, and how it divides that work.
//!
//! Work is counted in elementary steps, as [`Tally::move_cost`] counts them, so that a run without
//! a time limit never reads the clock.

use crate::oracle::Graph;
use crate::solver::auto::parts::{Part, Parts};
use crate::solver::auto::tuning::*;
use crate::{Run, Tally};

/// What is left to spend on a piece of the instance, and with which parts.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    effort: f64,
    share: f64,
    pub(crate) parts: Parts,
}

impl Budget {
    pub(crate) fn new(effort: f64, parts: Parts) -> Self {
        Self {
            effort,
            share: 1.0,
            parts,
        }
    }

    pub(crate) fn part(self, share: f64) -> Self {
        Self {
            share: self.share * share,
            ..self
        }
    }
}

/// The shape of the search on one piece.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strategy {
    pub(super) parts: Parts,
    /// The steps in one sweep through the vertices.
    pub(super) sweep_work: u64,
    /// The sweeps in one annealing run.
    pub(super) sweeps: u64,
    pub(super) population: usize,
    /// How many more partitions are constructed, in case the first has its large clusters wrong.
    pub(super) restarts: usize,
    /// How many trials are under way at once.
    pub(super) under_way: usize,
    /// How many are made in all, or `None` to go on until the time is up.
    pub(super) trials: Option<u64>,
}

impl Strategy {
    pub(super) fn new(graph: &impl Graph, budget: Budget, run: &Run) -> Self {
        let vertices = graph.vertices() as f64;
        let sweep_work = (graph.vertices() * graph.tally().move_cost()) as u64;
        let threads = run.threads();
        let total = match run.time_left() {
            Some(time) => time.as_secs_f64() * WORK_PER_SECOND * threads as f64 / sweep_work as f64,
            None => {
                let affordable = DEFAULT_WORK * budget.share / sweep_work as f64;
                budget.effort * affordable.min(SWEEPS_PER_VERTEX * vertices)
            }
        };
        let total = (total - CONSTRUCTION_SWEEPS).max(0.0);
        let sweeps = (RUN_LENGTH * total.sqrt())
            .min(total / MIN_RUNS)
            .min(MAX_RUN_PER_VERTEX * vertices)
            .max(MIN_RUN);
        let trials = total / (2.0 * sweeps);
        let population = match budget.parts.has(Part::Population) && !is_huge(graph) {
            true => (trials / TRIALS_PER_MEMBER).clamp(1.0, MAX_POPULATION) as usize,
            false => 1,
        };
        let restarts = match population == 1 && !is_huge(graph) {
            true => (RESTART_SHARE * total / CONSTRUCTION_SWEEPS).min(MAX_RESTARTS) as usize,
            false => 0,
        };
        // That number decides the result, so it may follow the threads only under a time limit.
        let (under_way, trials) = match run.time_left() {
            Some(_) => (2 * threads - 1, None),
            None => (TRIALS_UNDER_WAY, Some(trials as u64)),
        };
        Self {
            parts: budget.parts,
            sweep_work,
            sweeps: sweeps as u64,
            population,
            restarts,
            under_way,
            trials,
        }
    }
}
