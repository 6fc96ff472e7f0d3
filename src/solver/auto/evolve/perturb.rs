//! Local perturbation with roll-back: force two separated friends and their common friends into one
//! cluster, let the surroundings adjust, and keep the result unless it is worse.
//!
//! A tight group whose members are scattered over other good clusters never condenses in annealing,
//! since no part of it pays until nearly all is there.

use rand::RngExt;

use crate::oracle::Graph;
use crate::solver::descent::{Agenda, Queue, follow};
use crate::solver::search::Search;
use crate::solver::tuning::{DRAW_WORK, PLATEAU_MOVES};
use crate::{Run, Tally, Weight};

/// Perturbs one place after another until about `work` elementary steps are spent.
pub(crate) fn perturb(
    graph: &impl Graph,
    search: &mut Search<impl Tally>,
    work: u64,
    run: &mut Run,
) {
    let mut ripple = Ripple {
        queue: Queue::empty(graph),
        moved: Vec::new(),
    };
    while (ripple.queue.work as u64) < work && search.conflicts > 0 && !run.should_stop() {
        ripple.queue.work += DRAW_WORK;
        if let Some((a, b)) = separated_friends(graph, &search.tally, run) {
            ripple.unite(a, b, search, run);
        }
    }
}

/// The second link of a random walk, if it joins friends in different clusters. The first link
/// leads to where the links are many.
fn separated_friends(
    graph: &impl Graph,
    tally: &impl Tally,
    run: &mut Run,
) -> Option<(usize, usize)> {
    let start = run.random().random_range(0..graph.vertices() as u32) as usize;
    let mut step = |vertex| {
        let degree = graph.links(vertex).len() as u32;
        (degree > 0).then(|| graph.link(vertex, run.random().random_range(0..degree) as usize))
    };
    let (a, _) = step(start)?;
    let (b, weight) = step(a)?;
    (weight > 0 && tally.cluster_of(a) != tally.cluster_of(b)).then_some((a, b))
}

/// The moves that one perturbation sets off.
struct Ripple<'a, G> {
    /// The forced vertices count as queued while they are held in place.
    queue: Queue<'a, G>,
    /// Each vertex moved, with the cluster that it left.
    moved: Vec<(usize, usize)>,
}

impl<G: Graph> Ripple<'_, G> {
    fn unite(&mut self, a: usize, b: usize, search: &mut Search<impl Tally>, run: &mut Run) {
        let (graph, before) = (self.queue.graph, search.conflicts);
        let mut group = vec![a, b];
        let friends = |vertex| (graph.links(vertex).filter(|link| link.1 > 0)).map(|link| link.0);
        let mut theirs = friends(b).peekable();
        for friend in friends(a) {
            while theirs.next_if(|&other| other < friend).is_some() {}
            group.extend(theirs.next_if_eq(&friend));
        }
        self.queue.work += graph.links(a).len() + graph.links(b).len();

        for &member in &group {
            self.queue.is_queued[member] = true;
        }
        let founds_cluster = run.random().random_bool(0.5);
        let mut target = search.tally.cluster_of(b).filter(|_| !founds_cluster);
        for &member in &group {
            target = Some(self.force(member, target, search));
        }
        // Either the surroundings adjust to the whole group, or its misfits leave first.
        if run.random().random_bool(0.5) {
            follow(self, search, run);
        }
        for member in group {
            self.queue.waiting.push_front(member as u32);
        }
        follow(self, search, run);
        if search.conflicts > before {
            search.undo(self.moved.drain(..), before);
        }
        self.moved.clear();
    }

    fn force(
        &mut self,
        vertex: usize,
        to: Option<usize>,
        search: &mut Search<impl Tally>,
    ) -> usize {
        let tally = &search.tally;
        let own = tally.cluster_of(vertex).unwrap_or(0);
        if to == Some(own) || (to.is_none() && tally.size(own) == 1) {
            return own;
        }
        self.queue.work += self.queue.graph.visit_cost(vertex);
        let to = search.force(vertex, to);
        self.moved(&search.tally, vertex, own);
        to
    }
}

impl<G: Graph> Agenda for Ripple<'_, G> {
    fn next(&mut self, tally: &mut impl Tally, run: &mut Run) -> Option<usize> {
        self.queue.next(tally, run)
    }

    fn min_gain(&self) -> Weight {
        Weight::from(self.moved.len() >= PLATEAU_MOVES)
    }

    fn moved(&mut self, tally: &impl Tally, vertex: usize, from: usize) {
        self.moved.push((vertex, from));
        self.queue.work += self.queue.graph.links(vertex).len();
        self.queue.moved(tally, vertex, from);
    }
}
