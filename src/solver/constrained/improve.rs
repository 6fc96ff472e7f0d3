//! Improving an allowed partition by trials. Each anneals a copy, perhaps on several levels or with
//! another number of clusters, and what it does better is grafted on.

use std::ops::Range;
use std::time::Duration;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::annealing::{Schedule, anneal};
use super::balance::balance;
use super::descent::descend;
use super::graft::graft;
use super::problem::Problem;
use super::repair::reshape;
use super::state::State;
use super::weights::Weights;
use crate::partition::UNPLACED;
use crate::random::log_uniform;
use crate::solver::annealing::temperature::affordable_heat;
use crate::solver::search::Scored;
use crate::{Partition, Run, parallel};

/// The work without a time limit, in elementary steps, and the most sweeps that it buys for each unit.
const DEFAULT_WORK: f64 = 1e9;
const SWEEPS_PER_UNIT: f64 = 100.0;
/// About what one core does in a second. It only shapes the search: the clock ends the run.
const WORK_PER_SECOND: f64 = 3e8;
/// The number of trials is this times the square root of all the sweeps, within these bounds.
const TRIALS_SCALE: f64 = 0.2;
const TRIALS: (f64, f64) = (2.0, 96.0);
/// How many trials are made side by side without a time limit.
const BATCH: usize = 2;
/// What loading, descent and grafting add to a trial, in sweeps.
const OVERHEAD: f64 = 15.0;
/// The share of worsening moves that a trial accepts at first, and at last.
const HEAT: Range<f64> = 0.02..0.4;
const LAST_HEAT: f64 = 0.002;
/// The length of the cool run that follows repair.
const POLISH_SWEEPS: f64 = 16.0;
/// The firmness of that run, and of half the trials. It suits clusters that nearly fit by themselves.
const LAX: f64 = 0.5;
/// After this many trials without a gain the search starts afresh, and what it then finds is grafted
/// on the best so far.
const PATIENCE: usize = 14;
/// The shares of trials that anneal on several levels, and that change the number of clusters.
const MULTILEVEL_CHANCE: f64 = 0.4;
const RECOUNT_CHANCE: f64 = 0.3;
/// The most units that one level contracts into one, and the most of them all that it may keep.
const MAX_BUNDLE: u32 = 8;
const LAST_LEVEL: f64 = 0.85;

/// How much is done without a time limit.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub factor: f64,
    /// The part of the whole instance's work that is for this problem.
    pub share: f64,
}

impl Effort {
    pub fn part(self, share: f64) -> Self {
        Self {
            share: self.share * share,
            ..self
        }
    }
}

/// An allowed partition that is no worse than `best`.
pub(super) fn improve(
    problem: &Problem,
    mut best: Scored,
    effort: Effort,
    run: &mut Run,
) -> Scored {
    if best.conflicts == 0 || run.is_over() {
        return best;
    }
    let sweep_cost = State::load(problem, &best, run).sweep_cost();
    let (time, longest) = (run.time_left(), SWEEPS_PER_UNIT * problem.units() as f64);
    let sweeps = match time {
        Some(time) => time.as_secs_f64() * WORK_PER_SECOND / sweep_cost,
        None => effort.factor * (DEFAULT_WORK * effort.share / sweep_cost).min(longest),
    };
    let trials = (TRIALS_SCALE * sweeps.sqrt())
        .clamp(TRIALS.0, TRIALS.1)
        .round();
    let (batch, batches) = match time {
        Some(_) => (run.threads(), usize::MAX),
        None => (BATCH, (trials as usize).div_ceil(BATCH)),
    };
    let (mut current, mut idle) = (best.clone(), 0);
    for _ in 0..batches {
        if best.conflicts == 0 || run.is_over() {
            break;
        }
        let planned = (sweeps / trials - OVERHEAD).max(OVERHEAD / 3.0);
        // The last trial must have the time to cool and to be finished.
        let length = |(time, left): (Duration, Duration)| {
            time.div_f64(trials)
                .min(left)
                .mul_f64(0.95 * planned / (planned + OVERHEAD))
        };
        let schedule = Schedule {
            acceptance: affordable_heat(HEAT.end, planned)..LAST_HEAT,
            sweeps: if time.is_some() { longest } else { planned },
            time: time.zip(run.time_left()).map(length),
            firmness: 1.0,
        };
        let is_afresh = idle >= PATIENCE;
        let attempt = |run: &mut Run| trial(problem, &current, schedule.clone(), is_afresh, run);
        let mut forks: Vec<Run> = (1..batch).map(|_| run.fork()).collect();
        let runs: Vec<&mut Run> = std::iter::once(&mut *run).chain(&mut forks).collect();
        for child in parallel::map(runs, attempt).into_iter().flatten() {
            let before = current.conflicts;
            (current, idle) = match is_afresh && idle >= PATIENCE {
                true => (child, 0),
                false => (join(problem, child, current, run), idle + 1),
            };
            if current.conflicts < before {
                idle = 0;
            }
        }
        best = join(problem, current.clone(), best, run);
    }
    best
}

/// A partition no worse than either of two allowed ones. On a tie it builds on the first.
pub(super) fn join(problem: &Problem, one: Scored, other: Scored, run: &mut Run) -> Scored {
    let (better, worse) = if other.conflicts < one.conflicts {
        (other, one)
    } else {
        (one, other)
    };
    run.record(better.conflicts);
    if problem.sparse().is_none() || better.partition == worse.partition || run.is_over() {
        return better;
    }
    let mut state = State::load(problem, &better, run);
    graft(&mut state, &worse.partition, run);
    state.record(run);
    state.scored()
}

/// Anneals by a schedule that begins at a random heat, up to that of the one given.
fn trial(
    problem: &Problem,
    best: &Scored,
    mut schedule: Schedule,
    is_hottest: bool,
    run: &mut Run,
) -> Option<Scored> {
    let (rules, counts) = (&problem.rules, problem.rules.counts());
    let hottest = schedule.acceptance.start;
    let heat = log_uniform(hottest * HEAT.start / HEAT.end..hottest, run.random()).max(LAST_HEAT);
    schedule.acceptance.start = if is_hottest { hottest.max(heat) } else { heat };
    if run.random().random() {
        schedule.firmness = LAX;
    }
    let mut start = best.clone();
    // Under a minimum size, single moves can hardly found or dissolve a cluster.
    if rules.size.least > 1
        && counts.least < counts.most
        && run.random().random_bool(RECOUNT_CHANCE)
    {
        let count = best.partition.clusters();
        let change = log_uniform(1.0..2.0 + count as f64 / 20.0, run.random()) as usize;
        let count = if run.random().random() {
            count + change
        } else {
            count.saturating_sub(change)
        };
        start = problem.score(reshape(problem, &best.partition, Some(count), run)?);
    }
    if !is_hottest && run.random().random_bool(MULTILEVEL_CHANCE) {
        start = anneal_coarser(problem, start, &mut schedule, run);
        schedule.acceptance.start = heat.min(HEAT.start * 2.0);
    }
    let mut state = State::load(problem, &start, run);
    anneal(&mut state, &schedule, run);
    quench(state, run)
}

/// A local optimum that is no worse than a partition fresh from repair.
pub(super) fn polish(problem: &Problem, repaired: Scored, run: &mut Run) -> Scored {
    // Full clusters bar the very moves that would mend the most, unless sizes are soft for a while.
    if problem.rules.has_size_limits() && !run.is_over() {
        let mut state = State::load(problem, &repaired, run);
        let schedule = Schedule {
            acceptance: HEAT.start..LAST_HEAT,
            sweeps: POLISH_SWEEPS,
            time: run.time_left().map(|time| time / 4),
            firmness: LAX,
        };
        anneal(&mut state, &schedule, run);
        if let Some(polished) =
            quench(state, run).filter(|polished| polished.conflicts <= repaired.conflicts)
        {
            return polished;
        }
    }
    descend(problem, repaired, run)
}

/// Restores the limits on size after annealing, and descends. It is `None` if that fails.
pub(super) fn quench(mut state: State, run: &mut Run) -> Option<Scored> {
    let problem = state.problem;
    if !state.is_feasible() && (run.is_over() || !balance(&mut state, run)) {
        return None;
    }
    let cooled = match state.weights {
        Weights::Ignored => problem.score(state.scored().partition),
        _ => state.scored(),
    };
    drop(state);
    Some(descend(problem, cooled, run))
}

/// Anneals bundles of units, and first bundles of those. Each level takes a part of the schedule.
fn anneal_coarser(
    problem: &Problem,
    start: Scored,
    schedule: &mut Schedule,
    run: &mut Run,
) -> Scored {
    let Some(bundles) = bundle(problem, &start.partition, run) else {
        return start;
    };
    schedule.sweeps *= 0.6;
    let mut own = schedule.clone();
    own.time = schedule.time.map(|time| time.mul_f64(0.4));
    schedule.time = schedule.time.map(|time| time.mul_f64(0.6));
    let coarse = problem.contract(&bundles);
    // Contraction shifts all totals by one constant, so the fine total is carried along.
    let projected = Scored {
        partition: bundles.project(&start.partition),
        conflicts: start.conflicts,
    };
    let projected = anneal_coarser(&coarse, projected, &mut own, run);
    let mut state = State::load(&coarse, &projected, run);
    anneal(&mut state, &own, run);
    Scored {
        partition: bundles.lift(&state.scored().partition),
        conflicts: state.conflicts,
    }
}

/// Small sets of friends within the clusters, unless there are too few to be worth a level.
fn bundle(problem: &Problem, partition: &Partition, run: &mut Run) -> Option<Partition> {
    let graph = problem.stored()?;
    let (clusters, limit) = (
        partition.as_slice(),
        run.random().random_range(2..=MAX_BUNDLE),
    );
    let mut order: Vec<u32> = problem.rules.each_unit().collect();
    order.shuffle(run.random());
    let (mut bundles, mut sizes) = (vec![UNPLACED; order.len()], Vec::new());
    for unit in order {
        if run.should_stop() {
            return None;
        } else if bundles[unit as usize] != UNPLACED {
            continue;
        }
        let (mut best, salt) = (None, run.random().random::<u32>());
        graph.links(unit, &mut |other, weight| {
            if weight > 0
                && clusters[other as usize] == clusters[unit as usize]
                && sizes
                    .get(bundles[other as usize] as usize)
                    .is_none_or(|&size| size < limit)
            {
                best = best.max(Some((weight, (other ^ salt).wrapping_mul(salt | 1), other)));
            }
        });
        let Some((_, _, friend)) = best else { continue };
        if bundles[friend as usize] == UNPLACED {
            bundles[friend as usize] = sizes.len() as u32;
            sizes.push(1);
        }
        bundles[unit as usize] = bundles[friend as usize];
        sizes[bundles[unit as usize] as usize] += 1;
    }
    let bundles = Partition::from_raw(bundles);
    ((bundles.clusters() as f64) < LAST_LEVEL * bundles.vertices() as f64).then_some(bundles)
}
