//! The one descent loop. What differs between its uses is the order of the vertices.

use rand::Rng;

use super::search::Search;
use crate::oracle::Move;
use crate::{Run, Tally, Weight};

/// Says which vertex to try next, and which moves to make.
pub(super) trait Agenda {
    /// The next vertex, or `None` to end the descent.
    fn next(&mut self, tally: &mut impl Tally, run: &mut Run) -> Option<usize>;

    fn min_gain(&self) -> Weight {
        1
    }

    fn allows(&self, _tally: &impl Tally, _step: Move) -> bool {
        true
    }

    /// Notes that a vertex has just left the cluster `from`.
    fn moved(&mut self, _tally: &impl Tally, _vertex: usize, _from: usize) {}
}

/// Offers each vertex on the agenda its best move.
#[inline]
pub(super) fn follow(agenda: &mut impl Agenda, search: &mut Search<impl Tally>, run: &mut Run) {
    let mut salt = run.random().next_u32();
    while let Some(vertex) = agenda.next(&mut search.tally, run) {
        if run.should_stop() {
            return;
        }
        if let Some(step) = search.tally.best_move(vertex, agenda.min_gain(), salt)
            && agenda.allows(&search.tally, step)
        {
            let from = search.tally.cluster_of(vertex).unwrap_or(0);
            search.apply(vertex, step);
            run.record(search.conflicts);
            agenda.moved(&search.tally, vertex, from);
            salt = run.random().next_u32();
        }
    }
}
