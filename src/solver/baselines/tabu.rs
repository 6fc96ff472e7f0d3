//! Glover's tabu search, with restarts as in Palubeckis, Ostreika and Tomkevičius, "An Iterated Tabu
//! Search Approach for the Clique Partitioning Problem" (doi:10.1155/2014/353101).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};

use super::walk::{Walk, descend, ensure_fits, step_limit};
use crate::oracle::{Erased, Move};
use crate::solver::strangers::without_strangers;
use crate::{Error, Oracle, Partition, Result, Run, Solver, Tally, Total, Weight};

/// How many gains are renewed in turn after a move, where the tally names the neighbours, whose
/// gains change most, and where it does not.
const RENEWED_BESIDE_NEIGHBOURS: usize = 4;
const RENEWED_ALONE: usize = 2000;

/// Makes the best move of any vertex, even at a loss. A vertex that has moved is tabu for a while,
/// unless its move would give the best partition yet. When the search stalls, it starts again from
/// that partition, with some vertices moved at random.
///
/// A move costs a question to the tally for each neighbour in a sparse graph, and otherwise for each
/// vertex, up to 2,000.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Tabu {
    /// How many moves to make. By default they fill the time limit, or take about a second.
    pub iterations: Option<u64>,
    /// A vertex is tabu for between one and two times this many moves. By default it is drawn for
    /// each restart.
    pub tenure: Option<u32>,
    /// The moves without a gain after which the search restarts; by default 500, and 2 a vertex.
    pub patience: Option<u64>,
}

impl Solver for Tabu {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        let best = self.search(Erased::new(oracle), start, run)?;
        Ok(without_strangers(oracle, best, run))
    }

    fn check(&self) -> Result<()> {
        match (self.tenure, self.patience) {
            (Some(0), _) | (_, Some(0)) => {
                Err(Error::input("`tenure` and `patience` must be at least 1"))
            }
            _ => Ok(()),
        }
    }
}

impl Tabu {
    fn search(&self, oracle: Erased, start: Option<Partition>, run: &mut Run) -> Result<Partition> {
        ensure_fits(oracle, "tabu search", 2)?;
        let vertices = oracle.vertices();
        let mut best = descend(oracle, start, run);
        let cost = oracle.tally().move_cost() * vertices.min(RENEWED_ALONE / 4);
        let limit = step_limit(self.iterations, cost, 200 * vertices as u64, run);
        let patience = self.patience.unwrap_or(500 + 2 * vertices as u64);
        let mut done = 0;
        while done < limit && best.conflicts > 0 && !run.is_over() {
            let start = match done {
                0 => best.clone(),
                _ => descend(oracle, Some(perturb(&best.partition, run)), run),
            };
            let Some(walk) = Walk::new(oracle, &start, run) else {
                best = best.or_better(start);
                break;
            };
            let tenure = self
                .tenure
                .unwrap_or_else(|| 2 + draw_scale(vertices / 8, run));
            let mut search = Search::new(walk, vertices, run);
            let (mut lowest, mut deadline) = (Total::MAX, done + 1);
            while done < limit.min(deadline) && search.step(tenure.into(), run) {
                done += 1;
                run.progress("tabu search", done, limit);
                if search.walk.search.conflicts < lowest {
                    (lowest, deadline) =
                        (search.walk.search.conflicts, done.saturating_add(patience));
                }
            }
            // A restart counts as a move, so that a search with none to make still ends.
            done += 1;
            best = best.or_better(search.walk.into_best());
        }
        Ok(best.partition)
    }
}

/// Moves some vertices, each to the cluster of a random other or, for half of them, to a new one.
fn perturb(partition: &Partition, run: &mut Run) -> Partition {
    let mut labels: Vec<usize> = partition.labels().collect();
    for _ in 0..draw_scale(2 * labels.len(), run) {
        let [vertex, other] =
            [1, 2].map(|span| run.random().random_range(0..span * labels.len() as u32));
        labels[vertex as usize] = labels
            .get(other as usize)
            .map_or(other as usize, |&label| label);
    }
    Partition::from_labels(labels)
}

/// A number from 1 to about `most`, each power of two being equally likely.
fn draw_scale(most: usize, run: &mut Run) -> u32 {
    let least = 1 << run.random().random_range(0..=(most / 2).max(1).ilog2());
    run.random().random_range(least..2 * least)
}

/// A vertex's last known gain, a random number that breaks ties, and the vertex.
type Offer = Option<(Weight, u32, u32)>;

struct Search<'a> {
    walk: Walk<'a>,
    /// A tournament tree: the later half has each vertex's offer, and node 1 the best.
    offers: Vec<Offer>,
    moves: u64,
    /// When each vertex may move again, and the same for those that are tabu, soonest first.
    free_at: Vec<u64>,
    releases: BinaryHeap<Reverse<(u64, usize)>>,
    next_in_turn: usize,
}

impl<'a> Search<'a> {
    fn new(walk: Walk<'a>, vertices: usize, run: &mut Run) -> Self {
        let mut search = Self {
            walk,
            offers: vec![None; 2 * vertices],
            moves: 0,
            free_at: vec![0; vertices],
            releases: BinaryHeap::new(),
            next_in_turn: 0,
        };
        search.renew_in_turn(vertices, run);
        search
    }

    /// Finds the best move that a vertex may make, and enters it in the tree.
    fn renew(&mut self, vertex: usize, run: &mut Run) -> Option<Move> {
        let aspiration = self.walk.search.conflicts - self.walk.best.conflicts + 1;
        let min_gain = match self.free_at[vertex] > self.moves {
            true => aspiration.try_into().unwrap_or(Weight::MAX),
            false => Weight::MIN,
        };
        let step = self.walk.best_move(vertex, min_gain, run);
        let mut offer = step.map(|step| (step.gain, run.random().next_u32(), vertex as u32));
        let mut node = self.free_at.len() + vertex;
        while std::mem::replace(&mut self.offers[node], offer) != offer && node > 1 {
            offer = offer.max(self.offers[node ^ 1]);
            node /= 2;
        }
        step
    }

    fn renew_in_turn(&mut self, count: usize, run: &mut Run) {
        for _ in 0..count.min(self.free_at.len()) {
            if run.should_stop() {
                break;
            }
            self.renew(self.next_in_turn, run);
            self.next_in_turn = (self.next_in_turn + 1) % self.free_at.len();
        }
    }

    /// Makes one move, unless there is none or the run is over.
    fn step(&mut self, tenure: u64, run: &mut Run) -> bool {
        let (vertex, step) = loop {
            let (Some((gain, _, vertex)), false) = (self.offers[1], run.should_stop()) else {
                return false;
            };
            // An offer may be out of date, and then the next best has its chance.
            if let Some(step) = self
                .renew(vertex as usize, run)
                .filter(|step| step.gain >= gain)
            {
                break (vertex as usize, step);
            }
        };
        self.walk.apply(vertex, step, run);
        self.moves += 1;
        self.free_at[vertex] = self.moves + run.random().random_range(tenure..=2 * tenure);
        self.releases.push(Reverse((self.free_at[vertex], vertex)));

        let mut affected = vec![vertex];
        (self.walk.search.tally).neighbours(vertex, |other| affected.push(other));
        let in_turn = if affected.len() > 1 {
            RENEWED_BESIDE_NEIGHBOURS
        } else {
            RENEWED_ALONE
        };
        while self
            .releases
            .peek()
            .is_some_and(|next| next.0.0 <= self.moves)
        {
            affected.extend(self.releases.pop().map(|next| next.0.1));
        }
        for vertex in affected {
            self.renew(vertex, run);
        }
        self.renew_in_turn(in_turn, run);
        true
    }
}
