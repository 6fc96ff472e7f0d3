//! What the metaheuristics share: an oracle of any type, and a walk through its partitions.

use rand::Rng;

use crate::oracle::Move;
use crate::solver::{LocalSearch, Pivot, ensure_memory};
use crate::{Error, Oracle, Partition, Result, Run, Solver, Tally, Total, Weight};

/// Past this, the first descent alone takes longer than anyone would give a baseline.
const MAX_VERTICES: usize = 10_000_000;
/// The work of a run without a time limit, in the steps of [`Tally::move_cost`]: about a second.
const DEFAULT_WORK: u64 = 300_000_000;

pub(super) trait Problem {
    fn vertices(&self) -> usize;

    /// Refuses the instance if it is too large for this many tallies.
    fn ensure_fits(&self, solver: &str, tallies: usize) -> Result<()>;

    /// The local optimum below a partition, or below singletons.
    fn descend(&self, start: Option<Partition>, run: &mut Run) -> Result<Solution>;

    /// A random partition that keeps friends together.
    fn pivot(&self, run: &mut Run) -> Result<Partition>;

    fn empty_tally(&self) -> Box<dyn Moves + '_>;
}

impl<O: Oracle> Problem for O {
    fn vertices(&self) -> usize {
        Oracle::vertices(self)
    }

    fn ensure_fits(&self, solver: &str, tallies: usize) -> Result<()> {
        if Oracle::vertices(self) > MAX_VERTICES {
            let message = format!("{solver} takes at most {MAX_VERTICES} vertices");
            return Err(Error::too_large(message));
        }
        ensure_memory(self.memory().saturating_mul(tallies as u64), solver)
    }

    fn descend(&self, start: Option<Partition>, run: &mut Run) -> Result<Solution> {
        let partition = LocalSearch::default().solve(self, start, &mut run.fork())?;
        let conflicts = self.conflicts(&partition);
        run.record(conflicts);
        Ok(Solution {
            partition,
            conflicts,
        })
    }

    fn pivot(&self, run: &mut Run) -> Result<Partition> {
        Pivot::default().solve(self, None, &mut run.fork())
    }

    fn empty_tally(&self) -> Box<dyn Moves + '_> {
        Box::new(self.tally())
    }
}

/// The methods of [`Tally`] that a walk needs, behind a pointer.
pub(super) trait Moves {
    fn put(&mut self, vertex: usize, to: Option<usize>) -> usize;
    fn best(&mut self, vertex: usize, min_gain: Weight, salt: u32) -> Option<Move>;
    fn list_neighbours(&self, vertex: usize, list: &mut Vec<usize>);
    fn cost(&self) -> usize;
}

impl<T: Tally> Moves for T {
    fn put(&mut self, vertex: usize, to: Option<usize>) -> usize {
        self.place(vertex, to)
    }

    fn best(&mut self, vertex: usize, min_gain: Weight, salt: u32) -> Option<Move> {
        self.best_move(vertex, min_gain, salt)
    }

    fn list_neighbours(&self, vertex: usize, list: &mut Vec<usize>) {
        self.neighbours(vertex, |neighbour| list.push(neighbour));
    }

    fn cost(&self) -> usize {
        self.move_cost()
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Solution {
    pub(super) conflicts: Total,
    pub(super) partition: Partition,
}

impl Solution {
    pub(super) fn keep_better(&mut self, other: Self) {
        if other.conflicts < self.conflicts {
            *self = other;
        }
    }
}

/// A partition under edit, which remembers the best that it has been, at O(1) a move.
pub(super) struct Walk<'a> {
    pub(super) tally: Box<dyn Moves + 'a>,
    pub(super) conflicts: Total,
    labels: Vec<usize>,
    pub(super) best_conflicts: Total,
    best_labels: Vec<usize>,
    /// The vertices that have moved since then, some more than once, or `None` if they are many.
    moved: Option<Vec<usize>>,
}

impl<'a> Walk<'a> {
    /// It is `None` if the run stops first.
    pub(super) fn new(problem: &'a dyn Problem, start: &Solution, run: &mut Run) -> Option<Self> {
        let (mut tally, mut founded) = (problem.empty_tally(), 0);
        for (vertex, cluster) in start.partition.labels().enumerate() {
            if run.should_stop() {
                return None;
            }
            // A partition and a fresh tally both number clusters in order of their first vertex.
            tally.put(vertex, (cluster < founded).then_some(cluster));
            founded = founded.max(cluster + 1);
        }
        Some(Self {
            tally,
            conflicts: start.conflicts,
            labels: start.partition.labels().collect(),
            best_conflicts: start.conflicts,
            best_labels: start.partition.labels().collect(),
            moved: Some(Vec::new()),
        })
    }

    pub(super) fn best_move(
        &mut self,
        vertex: usize,
        min_gain: Weight,
        run: &mut Run,
    ) -> Option<Move> {
        self.tally.best(vertex, min_gain, run.random().next_u32())
    }

    pub(super) fn apply(&mut self, vertex: usize, step: Move, run: &mut Run) {
        self.labels[vertex] = self.tally.put(vertex, step.to);
        self.conflicts -= Total::from(step.gain);
        self.moved.take_if(|moved| moved.len() >= self.labels.len());
        if let Some(moved) = &mut self.moved {
            moved.push(vertex);
        }
        if self.conflicts < self.best_conflicts {
            match self.moved.replace(Vec::new()) {
                Some(moved) => moved
                    .into_iter()
                    .for_each(|at| self.best_labels[at] = self.labels[at]),
                None => self.best_labels.clone_from(&self.labels),
            }
            self.best_conflicts = self.conflicts;
            run.record(self.conflicts);
        }
    }

    pub(super) fn partition(&self) -> Partition {
        Partition::from_labels(&self.labels)
    }

    pub(super) fn best(&self) -> Solution {
        Solution {
            conflicts: self.best_conflicts,
            partition: Partition::from_labels(&self.best_labels),
        }
    }
}

/// How many steps to take: those that were asked for, or all that the time limit allows, or else as
/// many as the default work pays for at `cost` each, up to `most`.
pub(super) fn step_limit(asked: Option<u64>, cost: usize, most: u64, run: &Run) -> u64 {
    asked.unwrap_or_else(|| match run.time_left() {
        Some(_) => u64::MAX,
        None => (DEFAULT_WORK / cost.max(1) as u64).min(most).max(1),
    })
}
