//! The sparse tally: walk the listed neighbours, and take the unlisted pairs from cluster masses.
//! A question takes O(degree) and a move O(1).

use std::ops::Range;

use super::Sparse;
use super::preview::Preview;
use crate::oracle::clusters::{Clusters, answer_from_clusters};
use crate::oracle::tally::{Choice, strongest};
use crate::oracle::{Move, Oracle, Tally, Weight};

/// A graph with fewer links than this fits in the cache, and gains nothing from previews.
const PREVIEW_LINKS: usize = 1_500_000;

pub(super) struct SparseTally<'a> {
    graph: &'a Sparse,
    clusters: Clusters,
    sums: Vec<Sums>,
    /// Scratch space: the clusters whose bonus was touched.
    touched: Vec<u32>,
    preview: Preview,
}

/// What is known of one cluster, side by side for the cache's sake.
#[derive(Clone, Copy, Default)]
struct Sums {
    mass: Weight,
    /// Scratch space, zero between questions.
    bonus: Weight,
}

impl<'a> SparseTally<'a> {
    pub(super) fn new(graph: &'a Sparse) -> Self {
        Self {
            graph,
            clusters: Clusters::unplaced(graph.vertices()),
            sums: Vec::new(),
            touched: Vec::new(),
            preview: Preview::default(),
        }
    }

    /// Adds a vertex's links to the bonuses, extending the first `count` entries of `touched`, and
    /// returns their new number. A cluster whose bonus passes through zero is entered again.
    #[inline]
    fn gather(&mut self, vertex: usize, mut count: usize) -> usize {
        let links = self.graph.row(vertex);
        if self.touched.len() < count + links.len() {
            self.touched.resize(count + links.len(), 0);
        }
        let (labels, sums) = (&self.clusters.labels[..], &mut self.sums[..]);
        let touched = &mut self.touched[..];
        links.for_each(|link| {
            let label = labels[link.to as usize];
            if let Some(Sums { bonus, .. }) = sums.get_mut(label as usize) {
                // Written always and kept conditionally, since a branch here is unpredictable.
                touched[count] = label;
                count += usize::from(*bonus == 0);
                *bonus += link.bonus;
            }
        });
        count
    }

    /// Clears the gathered bonuses, visiting each cluster with its bonus and its weight to `mass`.
    /// A visit with no bonus may be a repeat, and only a cluster with a positive one can attract.
    #[inline]
    fn drain(&mut self, count: usize, mass: u32, mut visit: impl FnMut(Weight, usize, Weight)) {
        let repulsion = self.graph.unlisted * Weight::from(mass);
        let sums = &mut self.sums[..];
        for &cluster in &self.touched[..count] {
            let sum = &mut sums[cluster as usize];
            let bonus = std::mem::take(&mut sum.bonus);
            visit(bonus, cluster as usize, bonus + repulsion * sum.mass);
        }
    }

    /// The weight from a vertex to a cluster to which its links have this bonus.
    #[inline]
    pub(super) fn weight(&self, vertex: usize, cluster: usize, bonus: Weight) -> Weight {
        if self.graph.unlisted == 0 {
            return bonus;
        }
        let mass = Weight::from(self.graph.masses[vertex]);
        let is_member = self.clusters.labels[vertex] as usize == cluster;
        let others = self.sums[cluster].mass - if is_member { mass } else { 0 };
        bonus + self.graph.unlisted * mass * others
    }
}

impl Tally for SparseTally<'_> {
    answer_from_clusters!();

    #[inline]
    fn place(&mut self, vertex: usize, to: Option<usize>) -> usize {
        let (from, to) = self.clusters.place(vertex, to);
        if to == self.sums.len() {
            self.sums.push(Sums::default());
        }
        let mass = Weight::from(self.graph.masses[vertex]);
        if let Some(from) = from {
            self.sums[from].mass -= mass;
        }
        self.sums[to].mass += mass;
        self.preview.moved(self.graph, vertex);
        to
    }

    fn weight_to(&mut self, vertex: usize, cluster: usize) -> Weight {
        let labels = &self.clusters.labels;
        let links = self.graph.row(vertex);
        let inside =
            links.map(|link| link.bonus * Weight::from(labels[link.to as usize] == cluster as u32));
        self.weight(vertex, cluster, inside.sum())
    }

    #[inline]
    fn candidates(&mut self, vertex: usize, mut visit: impl FnMut(usize, Weight)) {
        let count = self.gather(vertex, 0);
        if let Some(own) = self.clusters.of(vertex) {
            self.sums[own].bonus = 0;
        }
        self.drain(
            count,
            self.graph.masses[vertex],
            |bonus, cluster, weight| {
                // Those that repel are included, for a vertex that has to take the least bad.
                if bonus != 0 {
                    visit(cluster, weight);
                }
            },
        );
    }

    #[inline]
    fn best_move(&mut self, vertex: usize, min_gain: Weight, salt: u32) -> Option<Move> {
        let own = self.clusters.of(vertex)?;
        let mut choice = Choice::new(self.clusters.sizes[own] > 1, salt);
        let mass = self.graph.masses[vertex];
        let own_bonus = if let Some((own_bonus, rivals)) = self.preview.get(vertex) {
            for &(cluster, bonus) in rivals {
                choice.offer(
                    cluster as usize,
                    self.weight(vertex, cluster as usize, bonus),
                );
            }
            own_bonus
        } else {
            let count = self.gather(vertex, 0);
            let own_bonus = std::mem::take(&mut self.sums[own].bonus);
            self.drain(count, mass, |bonus, cluster, weight| {
                choice.offer_if(bonus > 0, cluster, weight)
            });
            own_bonus
        };
        choice.into_move(self.weight(vertex, own, own_bonus), min_gain)
    }

    fn best_merge(
        &mut self,
        members: impl Iterator<Item = usize> + Clone,
    ) -> Option<(usize, Weight)> {
        let own = self.clusters.of(members.clone().next()?)?;
        let count = members.fold(0, |count, member| self.gather(member, count));
        self.sums[own].bonus = 0;
        let mut best = None;
        self.drain(count, self.sums[own].mass as u32, |_, cluster, weight| {
            best = strongest(best.into_iter().chain([(cluster, weight)]));
        });
        best
    }

    fn prepare(&mut self, vertices: Range<usize>) {
        if self.graph.links.len() >= PREVIEW_LINKS {
            self.preview
                .take(self.graph, &self.clusters.labels, vertices);
        }
    }

    fn neighbours(&self, vertex: usize, visit: impl FnMut(usize)) {
        self.graph
            .row(vertex)
            .map(|link| link.to as usize)
            .for_each(visit);
    }

    fn move_cost(&self) -> usize {
        10 + self.graph.links.len() / self.vertices().max(1)
    }
}
