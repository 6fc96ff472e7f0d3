//! `auto` on an oracle that cannot be contracted: greedy, a descent, and what annealing the work
//! allows.

use crate::solver::annealing::Effort;
use crate::solver::greedy::place_in_order;
use crate::solver::search::{Scored, Search, ensure_search_fits};
use crate::solver::{Annealing, Greedy};
use crate::{Oracle, Partition, Result, Run, Solver, Tally, exhaustive};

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
    let search = match start {
        Some(start) => {
            ensure_search_fits(oracle, Some(&start))?;
            let start = Scored::start(oracle, Some(start), run);
            Search::load(oracle.tally(), start, run)
        }
        None => greedy_search(oracle, oracle.tally(), run),
    };
    let effort = Effort {
        factor: effort,
        min_sweeps: 0,
    };
    let result = match search {
        Ok(search) => Annealing::default().improve(oracle, search, effort, run),
        Err(start) => start,
    };
    Ok(result.partition)
}

/// Fills an empty tally by greedy, or hands back the partition if the run stops first.
fn greedy_search<T: Tally>(
    oracle: &impl Oracle,
    mut tally: T,
    run: &mut Run,
) -> std::result::Result<Search<T>, Scored> {
    place_in_order(&mut tally, run);
    let start = Scored::start(oracle, Some(tally.partition()), run);
    let conflicts = start.conflicts;
    match run.is_over() {
        true => Err(start),
        false => Ok(Search { tally, conflicts }),
    }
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
