//! Descent by moving vertices and merging clusters. The moves alone are Aszalós and Bakó's
//! "correction".

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::constrained::Task;
use super::descent::{Agenda, follow};
use super::search::{Scored, Search, edit, ensure_search_fits, stage_from};
use super::strangers::without_strangers;
use super::{Run, Solver};
use crate::{ConstraintKind, Constraints, Oracle, Partition, Result, Tally, Total};

/// Moves are rare when at most one vertex in this many makes one.
const FEW_MOVES: usize = 128;

/// Moves each vertex to its best cluster or to a new one, and merges clusters, until no such step
/// helps. It starts from singletons unless it is given a start.
///
/// ```
/// use corrclust::{Executor, oracle::Gcd, solver::LocalSearch};
///
/// let outcome = Executor::new().run(&LocalSearch::default(), &Gcd::new(2, 6)?)?;
/// assert_eq!(outcome.conflicts(), 1);
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LocalSearch {
    /// Whether to merge clusters as well as move vertices. True by default.
    pub merge: bool,
}

impl Default for LocalSearch {
    fn default() -> Self {
        Self { merge: true }
    }
}

impl Solver for LocalSearch {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        ensure_search_fits(oracle, start.as_ref())?;
        let start = Scored::start(oracle, start, run);
        let descend = |start, run: &mut Run| {
            edit(oracle.tally(), start, run, |search, run| match self.merge {
                true => descend(search, run),
                false => move_vertices(search, run),
            })
        };
        let split = |partition, run: &mut Run| without_strangers(oracle, partition, run);
        Ok(descend_and_split(start, &descend, &split, run).partition)
    }

    fn honours(&self, _: ConstraintKind) -> bool {
        true
    }

    fn solve_constrained<O: Oracle>(
        &self,
        oracle: &O,
        constraints: &Constraints,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        let task = Task::new(oracle, constraints);
        let split =
            |units, run: &mut Run| (task.units).project(&task.finish(task.units.lift(&units), run));
        task.improve(start, run, &|problem, start, run| {
            let descend = |start, run: &mut Run| problem.descend(start, self.merge, run);
            descend_and_split(start, &descend, &split, run)
        })
    }
}

type Step<'a, T> = &'a dyn Fn(T, &mut Run) -> T;

/// Splitting strangers may open the way to further moves and merges, and the descent then goes on.
fn descend_and_split(
    start: Scored,
    descend: Step<Scored>,
    split: Step<Partition>,
    run: &mut Run,
) -> Scored {
    let mut best = descend(start, run);
    loop {
        let clusters = best.partition.clusters();
        best.partition = split(best.partition, run);
        if best.partition.clusters() == clusters || run.is_over() {
            return best;
        }
        match descend(best.clone(), run) {
            better if better.conflicts < best.conflicts => best = better,
            _ => return best,
        }
    }
}

/// Moves and merges until neither helps.
pub(super) fn descend(search: &mut Search<impl Tally>, run: &mut Run) {
    loop {
        move_vertices(search, run);
        if run.should_stop() || !merge_clusters(search, run) {
            break;
        }
    }
}

pub(super) fn move_vertices(search: &mut Search<impl Tally>, run: &mut Run) {
    let mut sweeps = Sweeps::default();
    loop {
        follow(&mut sweeps, search, run);
        if sweeps.gain == 0 {
            return;
        }
        search.conflicts -= std::mem::take(&mut sweeps.gain);
        run.record(search.conflicts);
    }
}

/// Sweeps through the vertices until a whole round has moved none.
#[derive(Default)]
struct Sweeps {
    /// What is left of the current stage.
    stage: Range<usize>,
    /// The vertices of the sweep that have been tried since the last move.
    settled: usize,
    /// The most moves in this stage that count as rare.
    few: usize,
    moved: Vec<usize>,
    /// The neighbours of one of those, still to be tried.
    nearby: Vec<usize>,
    /// The gain of the moves that the tally has just made by itself. The sweep pauses to book it.
    gain: Total,
    /// Whether it has paused since it last gave a vertex.
    has_paused: bool,
}

impl Agenda for Sweeps {
    #[inline]
    fn next(&mut self, tally: &mut impl Tally, run: &mut Run) -> Option<usize> {
        while self.settled < tally.vertices() {
            if !std::mem::take(&mut self.has_paused) {
                (self.stage.start, self.gain) = tally.move_obvious(self.stage.clone());
                if self.gain > 0 {
                    (self.settled, self.has_paused) = (0, true);
                    return None;
                }
            }
            let unsettled = tally.first_unsettled(self.stage.clone(), self.min_gain());
            self.settled += unsettled - std::mem::replace(&mut self.stage.start, unsettled);
            if let Some(vertex) = self.stage.next() {
                self.settled += 1;
                return Some(vertex);
            }
            // Once moves are rare, following up each at once saves many sweeps.
            if self.moved.len() > std::mem::replace(&mut self.few, usize::MAX) {
                self.moved.clear();
            }
            if let Some(vertex) = self.nearby.pop() {
                return Some(vertex);
            }
            if let Some(vertex) = self.moved.pop() {
                tally.neighbours(vertex, |neighbour| self.nearby.push(neighbour));
                continue;
            }
            self.stage = stage_from(self.stage.end % tally.vertices(), tally.vertices());
            self.few = self.stage.len() / FEW_MOVES;
            let (done, all) = (self.stage.start as u64, tally.vertices() as u64);
            run.progress("moving vertices", done, all);
            tally.prepare(self.stage.clone());
        }
        None
    }

    fn moved(&mut self, _: &impl Tally, vertex: usize, _: usize) {
        self.moved.push(vertex);
        self.settled = 0;
    }
}

/// Offers each cluster one merge, and says whether any was made.
fn merge_clusters(search: &mut Search<impl Tally>, run: &mut Run) -> bool {
    let (all_members, spans) = clusters_of_several(&search.tally);
    let before = search.conflicts;
    for (index, span) in spans.iter().enumerate() {
        let members = &all_members[span.start as usize..span.end as usize];
        run.progress("merging clusters", index as u64, spans.len() as u64);
        if run.should_stop() {
            break;
        }
        let tally = &mut search.tally;
        let size = tally
            .cluster_of(members[0] as usize)
            .map(|own| tally.size(own));
        // A cluster that has grown waits for the next round.
        if size != Some(members.len()) {
            continue;
        }
        let members = members.iter().map(|&member| member as usize);
        if let Some((partner, gain)) = tally.best_merge(members.clone()) {
            for member in members {
                tally.place(member, Some(partner));
            }
            search.conflicts -= Total::from(gain);
            run.record(search.conflicts);
        }
    }
    search.conflicts < before
}

/// The members of the clusters, and each cluster's span of them, in order of their first vertex.
/// Lone vertices are left out, since they merge by moving.
fn clusters_of_several(tally: &impl Tally) -> (Vec<u32>, Vec<Range<u32>>) {
    let (mut members, mut spans) = (vec![0; tally.vertices()], Vec::<Range<u32>>::new());
    // Where each cluster's next member goes, and 0 before its first, so that the pages of unused
    // cluster numbers are never touched.
    let mut places = vec![0u32; tally.vertices()];
    for vertex in 0..tally.vertices() {
        let Some(cluster) = tally.cluster_of(vertex).filter(|&own| tally.size(own) > 1) else {
            continue;
        };
        if cluster >= places.len() {
            places.resize(cluster + 1, 0);
        }
        let place = &mut places[cluster];
        if *place == 0 {
            *place = spans.last().map_or(0, |span| span.end);
            spans.push(*place..*place + tally.size(cluster) as u32);
        }
        members[*place as usize] = vertex as u32;
        *place += 1;
    }
    (members, spans)
}
