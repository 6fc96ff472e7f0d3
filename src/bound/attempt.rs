//! A cheap try at proving a partition optimal, for a heuristic to make between its own steps.

use super::search::{Search, ensure_fits, stored_pairs};
use crate::{Oracle, Partition, Run, Total};

/// The first rounds take about this many steps for each stored pair, and cannot be cut short.
const FIRST_WORK_PER_PAIR: u64 = 300;
/// An attempt is given up when its work would have to double this many more times.
const MAX_DOUBLINGS: f64 = 6.0;

/// A branch and cut that works only as far as it is paid for, and ends when it sees no hope.
#[derive(Default)]
pub(crate) struct Attempt {
    search: Option<Search>,
    /// All the steps that it has been given.
    budget: u64,
    lower_bound: Total,
    /// Whether it has closed the gap or given up. It then holds no memory, and does no more work.
    is_over: bool,
}

impl Attempt {
    /// Adds `steps` to its budget, and works until that is spent. A step takes about as long as one
    /// of [`Tally::move_cost`](crate::Tally::move_cost). It saves up before it starts on a large
    /// graph, and what its last round overspends is taken from the next call.
    ///
    /// The graph, sparse or dense, must be the same in every call. It returns a partition if it has
    /// come across a better one than the incumbent, which has `conflicts`.
    pub(crate) fn advance(
        &mut self,
        graph: &impl Oracle,
        (incumbent, conflicts): (&Partition, Total),
        steps: u64,
        run: &mut Run,
    ) -> Option<Partition> {
        self.budget = self.budget.saturating_add(steps);
        if self.is_over || self.budget / FIRST_WORK_PER_PAIR < stored_pairs(graph) {
            return None;
        }
        if self.search.is_none() {
            let search =
                ensure_fits(graph).and_then(|()| Search::new(graph, incumbent, &[], false, run));
            self.is_over = search.is_err();
            // A search that the run cut short has no pieces, so the next call starts afresh.
            self.search = search.ok().filter(|_| !run.is_over());
        }
        self.resume(incumbent, conflicts, run)
    }

    /// No partition of the graph has fewer conflicts.
    pub(crate) fn lower_bound(&self) -> Total {
        self.lower_bound
    }

    fn resume(
        &mut self,
        incumbent: &Partition,
        conflicts: Total,
        run: &mut Run,
    ) -> Option<Partition> {
        let search = self.search.as_mut()?;
        while search.work() < self.budget && !self.is_over && !run.is_over() {
            self.is_over = !search.advance(&|_, rounded, _| rounded, run) && !run.is_over();
            if conflicts < search.conflicts() {
                search.offer(incumbent);
            }
            self.is_over |= search.open_pieces() == 0 || search.outlook.doublings() > MAX_DOUBLINGS;
        }
        self.lower_bound = search.lower_bound();
        let better = (search.conflicts() < conflicts).then(|| search.partition());
        if self.is_over {
            self.search = None;
        }
        better
    }
}
