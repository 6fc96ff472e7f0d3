//! One annealing run from a good partition.

use super::crossover::partition_crossover;
use crate::Run;
use crate::oracle::Graph;
use crate::solver::annealing::{Length, Schedule, affordable_heat, anneal};
use crate::solver::auto::tuning::{
    FINAL_STIRS, LAST_RUN_SHARE, LONG_RUN_HEAT, LONG_RUN_LINGER, MIN_COOLING,
};
use crate::solver::search::{Scored, edit};

/// Anneals from `start`, accepting a share `heat` of the worsening moves at first. Returns the local
/// optimum where that ends, or any better partition passed on the way. It may be worse than `start`.
pub(crate) fn reheat(
    graph: &impl Graph,
    start: Scored,
    heat: f64,
    sweeps: u64,
    run: &mut Run,
) -> Scored {
    let hot = affordable_heat(heat, sweeps as f64);
    let schedule = Schedule {
        acceptance: hot..(FINAL_STIRS / graph.vertices() as f64).min(hot / MIN_COOLING),
        length: Length::Sweeps(sweeps),
        linger: 1.0,
    };
    anneal_from(graph, start, schedule, run)
}

/// The same through the heats that matter most, cut to end within the time limit.
pub(super) fn long_run(graph: &impl Graph, start: Scored, length: Length, run: &mut Run) -> Scored {
    let length = match (length, run.time_left()) {
        (Length::Time(time), Some(left)) => Length::Time(time.min(left.mul_f64(LAST_RUN_SHARE))),
        _ => length,
    };
    let acceptance = LONG_RUN_HEAT.start..LONG_RUN_HEAT.end;
    anneal_from(
        graph,
        start,
        Schedule {
            acceptance,
            length,
            linger: LONG_RUN_LINGER,
        },
        run,
    )
}

fn anneal_from(graph: &impl Graph, start: Scored, schedule: Schedule, run: &mut Run) -> Scored {
    let (before, mut passed) = (start.conflicts, None);
    let last = edit(graph.tally(), start, run, |search, run| {
        passed = anneal(search, schedule, run);
    });
    match passed {
        Some(passed) if passed.conflicts < before.min(last.conflicts) => {
            partition_crossover(graph, &passed, &last.partition)
        }
        _ => last,
    }
}
