//! `auto` on an oracle that cannot be contracted: greedy, then annealing.

use crate::solver::search::Scored;
use crate::solver::{Annealing, Greedy};
use crate::{Oracle, Partition, Result, Run, Solver, exhaustive};

pub(super) fn solve(
    oracle: &impl Oracle,
    start: Option<Partition>,
    effort: f64,
    run: &mut Run,
) -> Result<Partition> {
    if oracle.vertices() <= exhaustive::MAX_VERTICES {
        run.report_optimal();
        return Ok(exhaustive::optimum(oracle));
    }
    let start = start_or_greedy(oracle, start, run)?;
    Ok((Annealing::default().improve(oracle, start, effort, run)).partition)
}

/// From here on there is a fair answer to give, whenever the run is stopped.
pub(super) fn start_or_greedy(
    oracle: &impl Oracle,
    start: Option<Partition>,
    run: &mut Run,
) -> Result<Scored> {
    let start = match start {
        Some(start) => start,
        None => Greedy::default().solve(oracle, None, run)?,
    };
    Ok(Scored::start(oracle, Some(start), run))
}
