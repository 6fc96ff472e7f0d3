//! The best allowed partition of a walk, kept at O(1) a move.

use crate::partition::UNPLACED;
use crate::solver::search::{Scored, Search};
use crate::{Partition, Tally, Total};

/// The best state is the current one with `undo` applied backwards. When that list grows as long as
/// the partition, the state is written out instead.
pub(crate) struct BestSeen {
    pub(crate) conflicts: Total,
    undo: Vec<(u32, u32)>,
    written: Option<Vec<u32>>,
}

impl BestSeen {
    pub(crate) fn new(conflicts: Total) -> Self {
        Self {
            conflicts,
            undo: Vec::new(),
            written: None,
        }
    }

    /// Notes that `vertex` has just left the cluster `from`.
    #[inline]
    pub(crate) fn moved(
        &mut self,
        search: &Search<impl Tally>,
        vertex: usize,
        from: usize,
        is_allowed: bool,
    ) {
        if search.conflicts <= self.conflicts && is_allowed {
            self.conflicts = search.conflicts;
            self.undo.clear();
            self.written = None;
        } else if self.written.is_none() {
            self.undo.push((vertex as u32, from as u32));
            if self.undo.len() > search.tally.vertices() / 4 {
                self.write_out(&search.tally);
            }
        }
    }

    /// Makes the best state independent of the tally, whose moves then need not be noted.
    pub(super) fn write_out(&mut self, tally: &impl Tally) {
        if self.written.is_none() {
            self.written = Some(self.labels(tally));
        }
    }

    pub(crate) fn into_scored(mut self, tally: &impl Tally) -> Scored {
        let labels = self.written.take().unwrap_or_else(|| self.labels(tally));
        Scored {
            partition: Partition::from_raw(labels),
            conflicts: self.conflicts,
        }
    }

    fn labels(&self, tally: &impl Tally) -> Vec<u32> {
        let label = |vertex| tally.cluster_of(vertex).map_or(UNPLACED, |c| c as u32);
        let mut labels: Vec<u32> = (0..tally.vertices()).map(label).collect();
        for &(vertex, from) in self.undo.iter().rev() {
            labels[vertex as usize] = from;
        }
        labels
    }
}
