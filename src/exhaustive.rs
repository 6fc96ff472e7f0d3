//! The optimum of a handful of vertices, by trying every partition that could still win.

use crate::constraints::Rules;
use crate::oracle::conflict;
use crate::{Limits, Oracle, Partition, Total, Weight};

/// The most vertices that solvers search this way. They have 115,975 partitions, and pruning leaves
/// few of them.
pub(crate) const MAX_VERTICES: usize = 10;
/// The most that can be tried at all, since a set of them is one word.
pub(crate) const MAX_TRIED: usize = 32;
/// Under rules the search gives up after this many steps, which [`MAX_VERTICES`] never take.
const MAX_STEPS: u64 = 1_000_000;

pub(crate) enum Verdict {
    Optimum(Partition),
    Infeasible,
    /// The search gave up, with the best that it had found.
    Unfinished(Option<Partition>),
}

pub(crate) fn optimum(oracle: &impl Oracle) -> Partition {
    match search(oracle.vertices(), &|a, b| oracle.weight(a, b), None) {
        Verdict::Optimum(partition) => partition,
        _ => unreachable!("without rules the search ends, and any partition is allowed"),
    }
}

/// The best partition of at most [`MAX_TRIED`] vertices that the rules allow.
pub(crate) fn search(
    vertices: usize,
    weight: &dyn Fn(usize, usize) -> Weight,
    rules: Option<&Rules>,
) -> Verdict {
    let vertex = |a: usize| Vertex {
        weights: (0..a).map(|b| weight(b, a)).collect(),
        mass: rules.map_or(1, |rules| rules.mass(a)),
        apart: rules.map_or(0, |rules| rules.kept_from(a).fold(0, |set, b| set | 1 << b)),
    };
    let vertices: Vec<Vertex> = (0..vertices).map(vertex).collect();
    let mut search = Search {
        counts: rules.map(Rules::counts).unwrap_or_default(),
        size: rules.map(|rules| rules.size).unwrap_or_default(),
        labels: Vec::new(),
        clusters: Vec::new(),
        steps_left: rules.map_or(u64::MAX, |_| MAX_STEPS),
        best: (Total::MAX, None),
    };
    search.extend(&vertices, 0, vertices.iter().map(|at| at.mass).sum());
    let best = search.best.1.map(Partition::from_raw);
    match search.steps_left {
        0 => Verdict::Unfinished(best),
        _ => best.map_or(Verdict::Infeasible, Verdict::Optimum),
    }
}

struct Vertex {
    /// To each earlier vertex.
    weights: Vec<Weight>,
    mass: usize,
    /// The set that it may not share a cluster with.
    apart: u32,
}

struct Search {
    counts: Limits,
    size: Limits,
    labels: Vec<u32>,
    /// The set and the mass of each cluster.
    clusters: Vec<(u32, usize)>,
    steps_left: u64,
    best: (Total, Option<Vec<u32>>),
}

impl Search {
    /// Whether so many vertices of so much mass can still bring the clusters up to the minimums.
    fn can_fill(&self, vertices: usize, mass: usize) -> bool {
        let unfounded = self.counts.least.saturating_sub(self.clusters.len());
        let lack = |cluster: &(u32, usize)| self.size.least.saturating_sub(cluster.1);
        let lack = || self.clusters.iter().map(lack).sum::<usize>() + unfounded * self.size.least;
        self.labels.is_empty() || unfounded <= vertices && (self.size.least == 1 || lack() <= mass)
    }

    fn extend(&mut self, left: &[Vertex], conflicts: Total, mass_left: usize) {
        if conflicts >= self.best.0 || self.steps_left == 0 || !self.can_fill(left.len(), mass_left)
        {
            return;
        }
        self.steps_left -= 1;
        let [vertex, later @ ..] = left else {
            self.best = (conflicts, Some(self.labels.clone()));
            return;
        };
        let founded = self.clusters.len();
        // A new cluster is tried first, so that it wins a tie.
        self.clusters
            .extend((founded < self.counts.most).then_some((0, 0)));
        for label in (0..self.clusters.len()).rev() {
            let (set, mass) = self.clusters[label];
            if set & vertex.apart == 0 && mass + vertex.mass <= self.size.most {
                let pairs = vertex.weights.iter().zip(&self.labels);
                let added: Total = pairs
                    .map(|(&weight, &other)| conflict(weight, other == label as u32))
                    .sum();
                self.clusters[label] = (set | 1 << self.labels.len(), mass + vertex.mass);
                self.labels.push(label as u32);
                self.extend(later, conflicts + added, mass_left - vertex.mass);
                self.labels.pop();
                self.clusters[label] = (set, mass);
            }
            self.clusters.truncate(founded);
        }
    }
}
