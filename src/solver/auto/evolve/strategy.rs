//! How much work `auto` does, and how it divides that work.
//!
//! Work is counted in elementary steps, as [`Tally::move_cost`](crate::Tally::move_cost) counts them, so that a run without
//! a time limit never reads the clock.

use crate::oracle::Graph;
use crate::solver::annealing::Length;
use crate::solver::auto::parts::{Part, Parts};
use crate::solver::problem::Problem;
use crate::solver::search::Scored;
use crate::solver::tuning::*;
use crate::{Partition, Run};

/// What is left to spend on a piece of the instance, and with which parts.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub(crate) effort: f64,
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

    /// The budget of a run with this many times the effort.
    pub(crate) fn times(self, factor: f64) -> Self {
        Self {
            effort: self.effort * factor,
            ..self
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
    pub(super) glass: Option<Glass>,
    pub(super) population: usize,
    /// How many more partitions are constructed, in case the first has its large clusters wrong.
    pub(super) restarts: usize,
    /// How many trials are under way at once.
    pub(super) under_way: usize,
    /// How many are made in all, or `None` to go on until the time is up.
    pub(super) trials: Option<u64>,
    /// The most steps to spend on a lower bound.
    proof_work: u64,
}

/// On a glassy matrix founders are not constructed, but annealed at length from random clusters.
#[derive(Clone, Copy, Debug)]
pub(super) struct Glass {
    pub(super) clusters: u32,
    pub(super) length: Length,
}

impl Strategy {
    pub(super) fn new(
        problem: Problem<impl Graph>,
        start: &Scored,
        budget: Budget,
        run: &Run,
    ) -> Self {
        let (graph, is_free) = (problem.oracle, problem.rules.is_none());
        let vertices = graph.vertices() as f64;
        let sweep_work = problem.sweep_work();
        let threads = run.threads();
        let total = match run.time_left() {
            Some(time) => time.as_secs_f64() * WORK_PER_SECOND * threads as f64 / sweep_work as f64,
            None => {
                let affordable = DEFAULT_WORK * budget.share / sweep_work as f64;
                let each = if is_free {
                    SWEEPS_PER_VERTEX
                } else {
                    CONSTRAINED_SWEEPS_PER_VERTEX
                };
                budget.effort * affordable.min(each * vertices)
            }
        };
        let proof_share = match run.time_left() {
            _ if is_huge(graph) || !is_free || !budget.parts.has(Part::Bound) => 0.0,
            Some(_) if graph.vertices() <= EASY_TO_PROVE => EASY_PROOF_SHARE,
            _ => PROOF_SHARE,
        };
        let proof_work = (proof_share * total * sweep_work as f64) as u64;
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
        let strategy = Self {
            parts: budget.parts,
            glass: None,
            sweep_work,
            sweeps: sweeps as u64,
            population,
            restarts,
            under_way,
            trials,
            proof_work,
        };
        match is_free && is_glassy(graph, start) {
            true => strategy.for_glass(&start.partition, total, run),
            false => strategy,
        }
    }

    /// The steps that the lower bound may have taken once this many trials have been begun.
    pub(super) fn proof_work_after(&self, trials: u64) -> u64 {
        let sweeps = CONSTRUCTION_SWEEPS + 2.0 * trials as f64 * self.sweeps as f64;
        ((PROOF_PACE * sweeps * self.sweep_work as f64) as u64).min(self.proof_work)
    }

    /// There a sweep is cheap and all else takes n² steps, so runs are longer and fewer. Where the
    /// sweeps are too few for a population, they all go to one run for each thread.
    fn for_glass(self, start: &Partition, total: f64, run: &Run) -> Self {
        let vertices = start.vertices() as f64;
        let total = run.time_left().map_or(total, |_| MATRIX_SPEED * total);
        let (founders, share) = if total < POPULATION_SWEEPS * vertices {
            (run.time_left().map_or(2, |_| run.threads()), LAST_RUN_SHARE)
        } else {
            let affordable = FOUNDERS_SHARE * total / (FOUNDER_SWEEPS * vertices);
            (affordable.min(MAX_POPULATION) as usize, FOUNDERS_SHARE)
        };
        let founder_sweeps = share * total / founders as f64;
        let length = match run.time_left() {
            Some(time) => {
                let turns = founders.div_ceil(run.threads());
                Length::Time(time.mul_f64(share / turns as f64))
            }
            None => Length::Sweeps(founder_sweeps as u64),
        };
        let sweeps = CHILD_SWEEPS * vertices;
        // A child also takes a few passes over the whole matrix.
        let children = (1.0 - share) * total / (3.0 * sweeps);
        // With a long limit, the first results must not wait for an hour's share.
        let longest = MAX_FOUNDER_SWEEPS * vertices;
        let is_too_long = share == FOUNDERS_SHARE && founder_sweeps > longest;
        Self {
            sweeps: sweeps as u64,
            glass: Some(Glass {
                clusters: start.clusters() as u32,
                length: if is_too_long {
                    Length::Sweeps(longest as u64)
                } else {
                    length
                },
            }),
            // The bound stays far below the optimum there.
            proof_work: 0,
            population: founders,
            restarts: 0,
            trials: self.trials.map(|_| founders as u64 + children as u64),
            ..self
        }
    }
}

/// Whether a graph is a matrix like a spin glass: a few large clusters, which save few of the
/// conflicts that singletons have. It has no structure for construction or compound moves to find.
fn is_glassy(graph: &impl Graph, start: &Scored) -> bool {
    let vertices = graph.vertices();
    let alone = || graph.conflicts(&Partition::singletons(vertices)) as f64;
    graph.as_dense().is_some()
        && vertices >= GLASS_VERTICES
        && start.partition.clusters() <= vertices.isqrt()
        && start.conflicts as f64 >= GLASS_CONFLICTS * alone()
}
