//! `auto` on an oracle that cannot be contracted: greedy, a descent, and what annealing the work
//! allows.

use crate::solver::annealing::{Effort, Plain};
use crate::solver::greedy::place_in_order;
use crate::solver::search::{Scored, Search, Solved, ensure_search_fits};
use crate::solver::{Annealing, Greedy};
use crate::{Oracle, Partition, Result, Run, Solver, Tally, exhaustive};

pub(super) fn solve(
    oracle: &impl Oracle,
    start: Option<Partition>,
    effort: f64,
    run: &mut Run,
) -> Result<Solved> {
    if oracle.vertices() <= exhaustive::MAX_VERTICES {
        return Ok(Solved::optimal(oracle, exhaustive::optimum(oracle)));
    } else if run.is_over() {
        return Ok(start
            .unwrap_or_else(|| Partition::singletons(oracle.vertices()))
            .into());
    }
    let search = match start {
        Some(start) => {
            ensure_search_fits(oracle, Some(&start))?;
            let start = Scored::start(oracle, Some(start), run);
            Search::load(oracle.tally(), start, run)
        }
        None => greedy_search(oracle, oracle.tally(), run),
    };
    let effort = Effort::at_most(effort);
    let result = Annealing::default().improve(search, || oracle.tally(), Plain, effort, run);
    Ok(result.partition.into())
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
