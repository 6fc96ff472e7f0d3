//! Constraints, as a layer on the ordinary search. It is compiled once, for all oracles.
//!
//! A [`Task`] contracts the must-link pairs into units, which leaves [`Constrained`]: weights and
//! rules on the same vertices. Its tally offers only allowed moves, so greedy, descent and coarsening
//! run on it as on any other. Annealing may break rules at [`Prices`]. [`repair`] and [`balance`]
//! make a partition allowed, and [`exchange`] gets past what blocks single moves.

mod assignment;
mod balance;
mod exchange;
mod prices;
mod repair;
mod tally;
mod task;
#[cfg(test)]
mod tests;

use super::local_search;
use super::search::{Scored, Search, edit};
use crate::constraints::Rules;
use crate::exhaustive::{self, Verdict};
use crate::oracle::Erased;
use crate::{Error, Partition, Run, Tally};
pub(super) use prices::Prices;
use tally::Guarded;
pub(super) use task::Task;

/// Weights and rules on the same vertices.
#[derive(Clone, Copy)]
pub(super) struct Constrained<'a> {
    pub oracle: Erased<'a>,
    pub rules: &'a Rules,
}

impl<'a> Constrained<'a> {
    /// A tally for partitions whose number of clusters is within the limits.
    pub fn tally(self) -> Guarded<'a> {
        let weights = self.oracle.into_tally_of(self.rules.counts().most);
        Guarded::new(self.rules, Some(weights))
    }

    /// The local optimum below an allowed partition, with or without merges of clusters.
    pub fn descend(self, start: Scored, merges: bool, run: &mut Run) -> Scored {
        edit(self.tally(), start, run, |search, run| {
            descend(search, merges, run)
        })
    }

    /// Tries every partition, if there are few enough units.
    pub fn exhaust(self) -> Verdict {
        let units = self.rules.units();
        if units > exhaustive::MAX_TRIED {
            return Verdict::Unfinished(None);
        }
        // A unit may have very many vertices, and a tally need not weigh their pairs one by one.
        let (mut tally, mut rows) = (self.oracle.into_tally(), Vec::<Vec<_>>::new());
        for unit in 0..units {
            rows.push((0..unit).map(|at| tally.weight_to(unit, at)).collect());
            tally.place(unit, None);
        }
        exhaustive::search(units, &|a, b| rows[b][a], Some(self.rules))
    }

    /// The optimum, if it can be had without a search, and before the run stops.
    pub fn solve_exactly(self, run: &mut Run) -> crate::Result<Option<Partition>> {
        if self.rules.units() > exhaustive::MAX_VERTICES {
            return Ok(exchange::match_tables(self, run));
        }
        match self.exhaust() {
            Verdict::Optimum(partition) => Ok(Some(partition)),
            _ => Err(infeasible()),
        }
    }
}

/// Whether [`Constrained::solve_exactly`] applies.
pub(super) fn is_easy(rules: &Rules) -> bool {
    rules.units() <= exhaustive::MAX_VERTICES || exchange::first_table(rules).is_some()
}

/// Moves, merges and exchanges until none helps.
fn descend(search: &mut Search<Guarded>, merges: bool, run: &mut Run) {
    let move_units = |search: &mut Search<Guarded>, run: &mut Run| match merges {
        true => local_search::descend(search, run),
        false => local_search::move_vertices(search, run),
    };
    move_units(search, run);
    if !run.is_over() && exchange::is_any_pinned(&search.tally) {
        exchange::exchange_members(search, run);
        move_units(search, run);
    }
    loop {
        let before = search.conflicts;
        exchange::exchange_groups(search, run);
        if search.conflicts == before {
            break;
        }
        move_units(search, run);
    }
}

fn infeasible() -> Error {
    Error::input(
        "the constraints contradict each other: every partition was tried, and each breaks one",
    )
}
