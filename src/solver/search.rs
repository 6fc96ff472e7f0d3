//! A tally together with its running total, which is what improving solvers work on.

use std::ops::Range;

use super::Run;
use crate::oracle::Move;
use crate::{Oracle, Partition, Tally, Total, memory};

/// A sweep takes the vertices in stages of this many, which the tally may prepare for.
const STAGE: usize = 4096;

/// The stages of one sweep.
pub(super) fn stages(vertices: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    (0..vertices)
        .step_by(STAGE)
        .map(move |first| stage_from(first, vertices))
}

pub(super) fn stage_from(first: usize, vertices: usize) -> Range<usize> {
    first..vertices.min(first + STAGE)
}

/// About what a tally keeps for each cluster that it has ever had.
const CLUSTER_BYTES: u64 = 12;

/// Refuses a search that would not fit in memory with the clusters of its start, or of singletons.
pub(super) fn ensure_search_fits(
    oracle: &impl Oracle,
    start: Option<&Partition>,
) -> crate::Result<()> {
    let clusters = start.map_or(oracle.vertices(), Partition::clusters) as u64;
    memory::ensure(
        oracle.memory().saturating_add(clusters * CLUSTER_BYTES),
        format_args!("a search from {clusters} clusters"),
    )
}

pub(crate) struct Search<T> {
    pub(super) tally: T,
    /// The conflicts of the partition in the tally, kept from the gains of its moves.
    pub(super) conflicts: Total,
}

/// A partition whose total is known.
#[derive(Clone, PartialEq)]
pub(crate) struct Scored {
    pub(super) partition: Partition,
    pub(super) conflicts: Total,
}

/// A partition, and a total that none is below, if one was proved.
pub(crate) struct Solved {
    pub(super) partition: Partition,
    pub(super) lower_bound: Option<Total>,
}

impl From<Partition> for Solved {
    fn from(partition: Partition) -> Self {
        Self {
            partition,
            lower_bound: None,
        }
    }
}

impl Solved {
    pub(super) fn optimal(oracle: &impl Oracle, partition: Partition) -> Self {
        let lower_bound = Some(oracle.conflicts(&partition));
        Self::from(partition).with_bound(lower_bound)
    }

    pub(super) fn with_bound(mut self, lower_bound: Option<Total>) -> Self {
        self.lower_bound = self.lower_bound.max(lower_bound);
        self
    }

    /// Leaves the bound with the run. The executor calls a result optimal if its recount equals that.
    pub(super) fn report(self, run: &mut Run) -> Partition {
        self.lower_bound.inspect(|&bound| run.record_bound(bound));
        self.partition
    }
}

impl Scored {
    pub(super) fn new(oracle: &impl Oracle, partition: Partition) -> Self {
        let conflicts = oracle.conflicts(&partition);
        Self {
            partition,
            conflicts,
        }
    }

    /// The given start, or singletons.
    pub(super) fn start(oracle: &impl Oracle, start: Option<Partition>, run: &mut Run) -> Self {
        let start = start.unwrap_or_else(|| Partition::singletons(oracle.vertices()));
        let before = run.time_left();
        let start = Self::new(oracle, start);
        if let Some((before, left)) = before.zip(run.time_left()) {
            // Winding down and the final recount take a few times as long as this count did.
            run.reserve((2 * before.saturating_sub(left)).min(left / 4));
        }
        run.record(start.conflicts);
        start
    }

    /// The one with fewer conflicts; `self` on a tie.
    pub(super) fn or_better(self, other: Self) -> Self {
        if other.conflicts < self.conflicts {
            other
        } else {
            self
        }
    }
}

impl<T: Tally> Search<T> {
    /// Fills an empty tally with a partition, or hands the partition back if the run stops first.
    pub(super) fn load(mut tally: T, start: Scored, run: &mut Run) -> Result<Self, Scored> {
        let (mut founded, mut unplaced) = (0, 0..tally.vertices());
        while let Some(vertex) = unplaced.next() {
            run.progress("loading", vertex as u64, tally.vertices() as u64);
            if run.should_stop() {
                return Err(start);
            }
            // A partition and a fresh tally both number clusters in order of their first vertex.
            let cluster = start.partition.cluster_of(vertex);
            tally.place(vertex, (cluster < founded).then_some(cluster));
            founded = founded.max(cluster + 1);
            if start.partition.clusters() == unplaced.end {
                unplaced.start = tally.place_alone(stage_from(unplaced.start, unplaced.end));
            }
        }
        let conflicts = start.conflicts;
        Ok(Self { tally, conflicts })
    }

    #[inline]
    pub(super) fn apply(&mut self, vertex: usize, step: Move) -> usize {
        self.conflicts -= Total::from(step.gain);
        self.tally.place(vertex, step.to)
    }

    /// Makes a move whatever it costs, and returns the cluster joined.
    pub(super) fn force(&mut self, vertex: usize, to: Option<usize>) -> usize {
        let tally = &mut self.tally;
        let staying = (tally.cluster_of(vertex)).map_or(0, |own| tally.weight_to(vertex, own));
        let gain = to.map_or(0, |to| tally.weight_to(vertex, to)) - staying;
        self.apply(vertex, Move::new(to, gain))
    }

    /// Takes back moves, each given as the vertex and the cluster that it left, which began at a total
    /// of `conflicts`.
    pub(super) fn undo(
        &mut self,
        moves: impl DoubleEndedIterator<Item = (usize, usize)>,
        conflicts: Total,
    ) {
        for (vertex, from) in moves.rev() {
            // An emptied cluster gets its old number back, as the tally promises.
            let is_alive = self.tally.size(from) > 0;
            self.tally.place(vertex, is_alive.then_some(from));
        }
        self.conflicts = conflicts;
    }

    pub(super) fn scored(&self) -> Scored {
        Scored {
            partition: self.tally.partition(),
            conflicts: self.conflicts,
        }
    }
}

/// Loads `start` into a fresh tally, lets `work` edit it, and returns the result.
pub(super) fn edit<T: Tally>(
    tally: T,
    start: Scored,
    run: &mut Run,
    work: impl FnOnce(&mut Search<T>, &mut Run),
) -> Scored {
    match Search::load(tally, start, run) {
        Ok(mut search) => {
            work(&mut search, run);
            search.scored()
        }
        Err(start) => start,
    }
}
