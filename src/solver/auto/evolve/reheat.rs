//! One annealing run from a good partition.

use super::crossover::partition_crossover;
use crate::oracle::Graph;
use crate::solver::annealing::{Length, Schedule, affordable_heat};
use crate::solver::problem::Problem;
use crate::solver::search::Scored;
use crate::solver::tuning::{
    FINAL_STIRS, LAST_RUN_SHARE, LONG_RUN_HEAT, LONG_RUN_LINGER, MIN_COOLING,
};
use crate::{Run, Total};

/// Anneals from `start`, accepting a share `heat` of the worsening moves at first. Returns the local
/// optimum where that ends, or any better partition passed on the way. It may be worse than `start`.
pub(crate) fn reheat(
    problem: Problem<impl Graph>,
    start: Scored,
    heat: f64,
    sweeps: u64,
    run: &mut Run,
) -> Scored {
    let hot = affordable_heat(heat, sweeps as f64);
    let schedule = Schedule {
        acceptance: hot..(FINAL_STIRS / start.partition.vertices() as f64).min(hot / MIN_COOLING),
        length: Length::Sweeps(sweeps),
        linger: 1.0,
    };
    anneal_from(problem, start, schedule, run)
}

/// The same through the heats that matter most, cut to end within the time limit.
pub(super) fn long_run(
    problem: Problem<impl Graph>,
    start: Scored,
    length: Length,
    run: &mut Run,
) -> Scored {
    let length = match (length, run.time_left()) {
        (Length::Time(time), Some(left)) => Length::Time(time.min(left.mul_f64(LAST_RUN_SHARE))),
        _ => length,
    };
    let acceptance = LONG_RUN_HEAT.start..LONG_RUN_HEAT.end;
    anneal_from(
        problem,
        start,
        Schedule {
            acceptance,
            length,
            linger: LONG_RUN_LINGER,
        },
        run,
    )
}

fn anneal_from(
    problem: Problem<impl Graph>,
    start: Scored,
    schedule: Schedule,
    run: &mut Run,
) -> Scored {
    let before = match problem.allows(&start.partition) {
        true => start.conflicts,
        false => Total::MAX,
    };
    let (last, passed) = problem.anneal(start, schedule, run);
    match passed {
        Some(passed) if passed.conflicts < before.min(last.conflicts) => {
            partition_crossover(problem, &passed, &last.partition)
        }
        _ => last,
    }
}
