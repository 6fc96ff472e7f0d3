//! The Louvain method of Blondel, Guillaume, Lambiotte and Lefebvre, "Fast unfolding of communities
//! in large networks" (arXiv:0803.0476), with conflicts in place of modularity.

use serde::{Deserialize, Serialize};

use super::listed::listed;
use crate::oracle::{Erased, Sparse};
use crate::solver::descent::Queue;
use crate::solver::problem::Problem;
use crate::solver::search::Scored;
use crate::solver::tuning::QUEUE_SWEEPS;
use crate::{Error, Oracle, Partition, Result, Run, Solver};

/// Moves nodes, in random order, to their best clusters until none gains. The clusters then become
/// the nodes of a smaller network, on which the same is done, until nothing moves.
///
/// A level ends after the work of twelve sweeps at the most, each in proportion to the listed pairs.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Louvain {
    /// How many times to run the method, each from the result before. It is 1 by default.
    pub passes: u32,
}

impl Default for Louvain {
    fn default() -> Self {
        Self { passes: 1 }
    }
}

impl Solver for Louvain {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        self.search(Erased::new(oracle), start, run)
    }

    fn check(&self) -> Result<()> {
        match self.passes {
            0 => Err(Error::input("`passes` must be at least 1")),
            _ => Ok(()),
        }
    }
}

impl Louvain {
    fn search(&self, oracle: Erased, start: Option<Partition>, run: &mut Run) -> Result<Partition> {
        let Some(graph) = listed(&oracle, "louvain", run)? else {
            return Ok(start.unwrap_or_else(|| Partition::singletons(oracle.vertices())));
        };
        let mut best = Scored::start(&*graph, start, run);
        for _ in 0..self.passes {
            if run.is_over() {
                break;
            }
            best = unfold(Problem::free(&graph), best, run);
        }
        Ok(best.partition)
    }
}

fn unfold(level: Problem<Sparse>, mut moved: Scored, run: &mut Run) -> Scored {
    // The queue follows up a move among the neighbours. Where unlisted pairs repel, a move affects
    // other nodes too, so all are tried again until none moves.
    let mut queue = Queue::empty(level.oracle);
    loop {
        let before = moved.conflicts;
        moved = level.follow(queue.fill(usize::MAX, QUEUE_SWEEPS, run), moved, run);
        if moved.conflicts == before || level.oracle.unlisted() == 0 {
            break;
        }
    }
    if moved.partition.clusters() == moved.partition.vertices() || run.is_over() {
        return moved;
    }
    level.on_groups(&moved, &moved.partition, |coarse, start| {
        unfold(coarse, start, run)
    })
}
