//! Kernighan-Lin with joins: Keuper, Levinkov, Bonneel, Lavoué, Brox and Andres, "Efficient
//! Decomposition of Image and Mesh Graphs by Lifted Multicuts" (arXiv:1505.06973).

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::mem::{replace, take};

use serde::{Deserialize, Serialize};

use super::listed::listed;
use crate::oracle::{Erased, Sparse};
use crate::solver::Contraction;
use crate::{Error, Oracle, Partition, Result, Run, Solver, Weight};

/// Stands for the offer of a vertex that has had its move. No gain reaches it.
const MOVED: Weight = Weight::MAX;

/// For each two neighbouring clusters, moves vertices across their border one by one, the best
/// first and even at a loss. It keeps the best beginning of that sequence, or joins the two if that
/// gains as much. Each cluster is also tried against an empty one. It repeats while anything changes.
///
/// A move costs a step in a heap for each of the vertex's neighbours. It draws no random numbers.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct KernighanLin {
    /// Whether [`Contraction`] runs first, as in the paper. True by default.
    pub contraction: bool,
    /// A sequence ends once it has gone past its best beginning by the size of the smaller cluster
    /// and this many moves more. In the paper it goes on until all have moved.
    pub patience: usize,
}

impl Default for KernighanLin {
    fn default() -> Self {
        Self {
            contraction: true,
            patience: 500,
        }
    }
}

impl Solver for KernighanLin {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        let erased = Erased::new(oracle);
        let graph = listed(&erased, "kernighan-lin", run)?;
        let mut start = start.unwrap_or_else(|| Partition::singletons(oracle.vertices()));
        let Some(graph) = graph else {
            return Ok(start);
        };
        if self.contraction {
            start = Contraction::default().solve(oracle, Some(start), run)?;
        }
        if !run.is_over() {
            start = Search::new(&graph, &start, self.patience).run(run);
        }
        Ok(start)
    }

    fn check(&self) -> Result<()> {
        match self.patience {
            0 => Err(Error::input("`patience` must be at least 1")),
            _ => Ok(()),
        }
    }
}

/// A vertex's neighbours, with what each weighs beyond an unlisted pair.
fn links(graph: &Sparse, vertex: usize) -> impl Iterator<Item = (usize, Weight)> {
    (graph.bonuses(vertex)).map(|(other, bonus)| (other as usize, bonus))
}

struct Search<'a> {
    graph: &'a Sparse,
    patience: usize,
    labels: Vec<usize>,
    members: Vec<Vec<usize>>,
    /// Each vertex's links to its own cluster, and to the other of the two at hand.
    inside: Vec<Weight>,
    across: Vec<Weight>,
    /// The vertices that have come to the border of those two, and the latest offer of each.
    border: Vec<usize>,
    offered: Vec<Option<Weight>>,
    /// The offers to leave either cluster.
    offers: [BinaryHeap<(Weight, usize)>; 2],
}

impl<'a> Search<'a> {
    fn new(graph: &'a Sparse, start: &Partition, patience: usize) -> Self {
        let labels: Vec<usize> = start.labels().collect();
        let inside = |vertex: usize| {
            let mates = links(graph, vertex).filter(|link| labels[link.0] == labels[vertex]);
            mates.map(|link| link.1).sum()
        };
        Self {
            graph,
            patience,
            inside: (0..graph.vertices()).map(inside).collect(),
            labels,
            members: start.members(),
            across: vec![0; graph.vertices()],
            border: Vec::new(),
            offered: vec![None; graph.vertices()],
            offers: Default::default(),
        }
    }

    fn run(mut self, run: &mut Run) -> Partition {
        let mut has_changed = vec![true; self.members.len()];
        while has_changed.contains(&true) && !run.is_over() {
            let is_due = replace(&mut has_changed, vec![false; self.members.len()]);
            for a in 0..is_due.len() {
                run.progress("exchanging vertices", a as u64, is_due.len() as u64);
                for b in self.later_neighbours(a) {
                    if (is_due[a] || is_due[b])
                        && !self.members[b].is_empty()
                        && self.improve(a, b, run)
                    {
                        (has_changed[a], has_changed[b]) = (true, true);
                    }
                }
            }
            for a in (0..is_due.len()).filter(|&a| is_due[a]) {
                self.members.push(Vec::new());
                while self.improve(a, self.members.len() - 1, run) {
                    self.members.push(Vec::new());
                    has_changed[a] = true;
                }
                self.members.pop();
            }
            has_changed.resize(self.members.len(), true);
        }
        Partition::from_labels(self.labels)
    }

    fn later_neighbours(&self, cluster: usize) -> Vec<usize> {
        let links = self.members[cluster]
            .iter()
            .flat_map(|&member| links(self.graph, member));
        let mut found: Vec<usize> = links
            .map(|link| self.labels[link.0])
            .filter(|&other| other > cluster)
            .collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Updates the bipartition of two clusters, and says whether that changed it.
    fn improve(&mut self, a: usize, b: usize, run: &mut Run) -> bool {
        if self.members[a].is_empty() || run.should_stop() {
            return false;
        }
        let unlisted = self.graph.unlisted();
        let [size_a, size_b] = [a, b].map(|cluster| self.members[cluster].len() as Weight);
        let (small, large) = if size_a < size_b || size_b == 0 {
            (a, b)
        } else {
            (b, a)
        };
        let join_gain = self.find_border(small, large) + unlisted * size_a * size_b;
        for at in 0..self.border.len() {
            self.offer(self.border[at], b);
        }

        // A vertex that leaves `a` has `surplus` − 1 fewer mates than before.
        let (mut moved, mut surplus) = (Vec::new(), size_a - size_b);
        let (mut gain, mut best_gain, mut best_length) = (0, 0, 0);
        let patience = self.patience.saturating_add(self.members[small].len());
        while moved.len() - best_length < patience && !run.should_stop() {
            let mut best_of = |side: usize, sign: Weight| {
                let (key, vertex) = self.best_offer(side)?;
                Some((key + unlisted * (1 - sign * surplus), vertex, sign))
            };
            let Some((its_gain, vertex, sign)) = best_of(0, 1).max(best_of(1, -1)) else {
                break;
            };
            self.offered[vertex] = Some(MOVED);
            self.flip(vertex, a, b, true);
            moved.push(vertex);
            (gain, surplus) = (gain + its_gain, surplus - 2 * sign);
            if gain >= best_gain.max(1) {
                (best_gain, best_length) = (gain, moved.len());
            }
        }

        let joins = size_b > 0 && join_gain >= best_gain;
        let mut flips = moved.split_off(if joins { 0 } else { best_length });
        if joins {
            flips.extend(&self.members[small]);
        }
        flips
            .into_iter()
            .for_each(|vertex| self.flip(vertex, a, b, false));
        self.offers.iter_mut().for_each(BinaryHeap::clear);
        for vertex in self.border.drain(..) {
            (self.across[vertex], self.offered[vertex]) = (0, None);
        }
        let has_changed = joins || best_gain > 0;
        if has_changed {
            for vertex in [a, b]
                .map(|cluster| take(&mut self.members[cluster]))
                .concat()
            {
                self.members[self.labels[vertex]].push(vertex);
            }
        }
        has_changed
    }

    /// Returns the links between two clusters. Against an empty cluster, all of one is border.
    fn find_border(&mut self, small: usize, large: usize) -> Weight {
        let mut between = 0;
        for vertex in self.members[small].clone() {
            if self.members[large].is_empty() {
                self.cross(vertex, 0);
                continue;
            }
            for (other, link) in links(self.graph, vertex) {
                if self.labels[other] == large {
                    self.cross(vertex, link);
                    self.cross(other, link);
                    between += link;
                }
            }
        }
        between
    }

    /// Notes a link from a vertex across the border.
    #[inline]
    fn cross(&mut self, vertex: usize, link: Weight) {
        self.across[vertex] += link;
        if self.offered[vertex].is_none() {
            self.offered[vertex] = Some(Weight::MIN);
            self.border.push(vertex);
        }
    }

    /// Makes sure that a vertex's offer is no lower than what its links would gain by a move.
    #[inline]
    fn offer(&mut self, vertex: usize, b: usize) {
        let key = self.across[vertex] - self.inside[vertex];
        if Some(key) > self.offered[vertex] {
            self.offered[vertex] = Some(key);
            self.offers[usize::from(self.labels[vertex] == b)].push((key, vertex));
        }
    }

    /// The best move from one side. Offers that have fallen are corrected only when they come up.
    fn best_offer(&mut self, side: usize) -> Option<(Weight, usize)> {
        loop {
            let mut top = self.offers[side].peek_mut()?;
            let (key, vertex) = *top;
            let actual = self.across[vertex] - self.inside[vertex];
            if self.offered[vertex] != Some(key) {
                PeekMut::pop(top);
            } else if actual < key {
                (top.0, self.offered[vertex]) = (actual, Some(actual));
            } else {
                return Some((key, vertex));
            }
        }
    }

    /// Moves a vertex from one of two clusters to the other.
    fn flip(&mut self, vertex: usize, a: usize, b: usize, renews_offers: bool) {
        let (from, to) = (self.labels[vertex], a + b - self.labels[vertex]);
        for (other, link) in links(self.graph, vertex) {
            let label = self.labels[other];
            if label == from || label == to {
                let cut = if label == from { link } else { -link };
                self.inside[other] -= cut;
                self.cross(other, cut);
                if renews_offers {
                    self.offer(other, b);
                }
            }
        }
        let (inside, across) = (self.inside[vertex], self.across[vertex]);
        (self.labels[vertex], self.inside[vertex]) = (to, across);
        self.cross(vertex, inside - across);
    }
}
