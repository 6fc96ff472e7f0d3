//! The one descent loop. What differs between its uses is the order of the vertices.

use std::collections::VecDeque;

use rand::Rng;
use rand::seq::SliceRandom;

use super::search::Search;
use crate::oracle::{Graph, Move};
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

/// All vertices, in about this many spans of consecutive ones, which come in random order.
pub(super) fn shuffled(vertices: usize, spans: usize, run: &mut Run) -> Vec<u32> {
    let span = (vertices / spans.max(1)).max(1);
    let mut firsts: Vec<u32> = (0..vertices as u32).step_by(span).collect();
    firsts.shuffle(run.random());
    let mut order = Vec::with_capacity(vertices);
    for first in firsts {
        order.extend(first..vertices.min(first as usize + span) as u32);
    }
    order
}

/// Vertices in turn. A move adds the neighbours whose own cluster it has made less attractive.
pub(super) struct Queue<'a, G> {
    pub(super) graph: &'a G,
    pub(super) is_queued: Vec<bool>,
    pub(super) waiting: VecDeque<u32>,
    /// The steps that the visits so far have taken.
    pub(super) work: usize,
    max_work: usize,
    /// No vertex joins a cluster of this many.
    pub(super) full_size: usize,
}

impl<'a, G: Graph> Queue<'a, G> {
    pub(super) fn empty(graph: &'a G) -> Self {
        Self {
            graph,
            is_queued: vec![false; graph.vertices()],
            waiting: VecDeque::new(),
            work: 0,
            max_work: usize::MAX,
            full_size: usize::MAX,
        }
    }

    /// Queues all vertices, as [`shuffled`] orders them. The queue then stops after the work of
    /// `sweeps` sweeps, since along a chain of rising weights the moves would take quadratic time.
    pub(super) fn fill(&mut self, spans: usize, sweeps: usize, run: &mut Run) -> &mut Self {
        let vertices = 0..self.graph.vertices();
        self.is_queued.fill(true);
        self.waiting = shuffled(vertices.len(), spans, run).into();
        self.max_work = sweeps * vertices.map(|at| self.graph.visit_cost(at)).sum::<usize>();
        self
    }
}

impl<G: Graph> Agenda for Queue<'_, G> {
    #[inline]
    fn next(&mut self, _: &mut impl Tally, _: &mut Run) -> Option<usize> {
        let vertex = self
            .waiting
            .pop_front()
            .filter(|_| self.work < self.max_work)? as usize;
        self.work += self.graph.visit_cost(vertex);
        self.is_queued[vertex] = false;
        Some(vertex)
    }

    fn allows(&self, tally: &impl Tally, step: Move) -> bool {
        step.to.is_none_or(|to| tally.size(to) < self.full_size)
    }

    #[inline]
    fn moved(&mut self, tally: &impl Tally, vertex: usize, from: usize) {
        let to = tally.cluster_of(vertex);
        self.graph.links(vertex).for_each(|(other, weight)| {
            let is_content = tally.cluster_of(other) == if weight > 0 { to } else { Some(from) };
            if !is_content && !std::mem::replace(&mut self.is_queued[other], true) {
                self.waiting.push_back(other as u32);
            }
        });
    }
}
