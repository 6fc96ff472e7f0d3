//! What [`Vectors`](super::Vectors) and [`Labels`](super::Labels) have in common.

mod friendship;
mod table;
mod tally;

use std::fmt;
use std::sync::{Arc, Mutex};

use super::{Oracle, Tally, Total, Weight, assert_covers};
use crate::Partition;
use crate::threads::locked;
pub(super) use table::{BAND, Summaries, Table, affordable_decimals};
use tally::FeatureTally;

/// An oracle whose weights follow from a row of features for each vertex: what
/// [`Vectors`](super::Vectors) and [`Labels`](super::Labels) hold. It is public so that a wrapper
/// can forward [`Oracle::as_features`].
#[derive(Clone)]
pub struct Features {
    table: Arc<dyn Table>,
    /// The sum of all positive weights, once it is known.
    friendship: Arc<Mutex<Option<Weight>>>,
    /// A weight of 1 in the user's units is 10 to this power.
    pub(crate) decimals: u32,
    /// No weight is further than this from the unrounded one, in the user's units.
    pub(crate) largest_error: f64,
}

impl Features {
    pub(super) fn new(table: Arc<dyn Table>, decimals: u32, largest_error: f64) -> Self {
        Self {
            table,
            friendship: Arc::default(),
            decimals,
            largest_error,
        }
    }

    pub(crate) fn table(&self) -> &dyn Table {
        &*self.table
    }

    /// The sum of all positive weights, which takes a pass over all pairs the first time. It is
    /// `None` if `proceed`, which is told now and then what share is done, says to stop.
    pub(crate) fn friendship(&self, proceed: &mut dyn FnMut(f64) -> bool) -> Option<Weight> {
        let mut known = locked(&self.friendship);
        if known.is_none() {
            *known = friendship::total(self.table(), proceed);
        }
        *known
    }
}

impl Oracle for Features {
    fn vertices(&self) -> usize {
        self.table.vertices()
    }

    fn weight(&self, a: usize, b: usize) -> Weight {
        self.table.weight(a, b)
    }

    fn conflicts(&self, partition: &Partition) -> Total {
        assert_covers(self.vertices(), partition);
        let friendship = self.friendship(&mut |_| true);
        Total::from(friendship.expect("nothing stops the pass"))
            - Total::from(self.table.inside_weight(partition))
    }

    fn tally(&self) -> impl Tally {
        FeatureTally::new(self.table())
    }

    fn memory(&self) -> u64 {
        // A summary for every vertex alone, and the lists of the tally and the search.
        6 * self.table.bytes() + 300 * self.vertices() as u64
    }

    fn as_features(&self) -> Option<&Features> {
        Some(self)
    }
}

impl fmt::Debug for Features {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Features");
        fields.field("vertices", &self.vertices());
        fields.finish_non_exhaustive()
    }
}
