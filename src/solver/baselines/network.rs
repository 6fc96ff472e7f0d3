//! An instance as adjacency lists, which is how the graph heuristics are written in the textbooks.

use crate::oracle::Sparse;
use crate::solver::ensure_memory;
use crate::{Error, Oracle, Partition, Result, Run, Total, Weight};

/// The most vertices of an oracle whose every pair must be listed: 12.5 million pairs.
const MAX_COMPLETE: usize = 5000;
/// A pair in the lists of both its ends, and what a solver keeps besides.
const BYTES_PER_PAIR: u64 = 64;
/// Sums and differences of weights fit in a [`Weight`] if their sizes add up to no more than this.
const MAX_TOTAL: Total = 1 << 61;

/// Nodes that each stand for some vertices. The weight between two is their link, if they have one,
/// plus `unlisted` for each pair of their vertices.
pub(super) struct Network {
    pub(super) links: Vec<Vec<(usize, Weight)>>,
    pub(super) sizes: Vec<Weight>,
    pub(super) unlisted: Weight,
}

impl Network {
    /// A node for each vertex, or `None` if the run stops first.
    pub(super) fn new(oracle: &impl Oracle, solver: &str, run: &mut Run) -> Result<Option<Self>> {
        match oracle.as_sparse() {
            Some(graph) => Self::of_listed(graph, solver).map(Some),
            None => Self::of_all(oracle.vertices(), &|a, b| oracle.weight(a, b), solver, run),
        }
    }

    fn of_listed(graph: &Sparse, solver: &str) -> Result<Self> {
        ensure_memory(
            BYTES_PER_PAIR * (graph.listed() + graph.vertices()) as u64,
            solver,
        )?;
        let unlisted = graph.unlisted();
        let link = |(other, weight)| (other, weight - unlisted);
        let links = |vertex| graph.neighbours(vertex).map(link).collect();
        Ok(Self {
            links: (0..graph.vertices()).map(links).collect(),
            sizes: vec![1; graph.vertices()],
            unlisted,
        })
    }

    fn of_all(
        vertices: usize,
        weight: &dyn Fn(usize, usize) -> Weight,
        solver: &str,
        run: &mut Run,
    ) -> Result<Option<Self>> {
        if vertices > MAX_COMPLETE {
            return Err(Error::too_large(format!(
                "{solver} lists every pair of an instance that is not a sparse graph, and takes at \
                 most {MAX_COMPLETE} vertices of one, not {vertices}"
            )));
        }
        ensure_memory(BYTES_PER_PAIR * (vertices * vertices / 2) as u64, solver)?;
        let (mut links, mut total) = (vec![Vec::new(); vertices], 0);
        for b in 0..vertices {
            run.progress("weighing pairs", b as u64, vertices as u64);
            if run.should_stop() {
                return Ok(None);
            }
            for (a, weight) in (0..b).map(|a| (a, weight(a, b))).filter(|link| link.1 != 0) {
                links[a].push((b, weight));
                links[b].push((a, weight));
                total += Total::from(weight).abs();
            }
        }
        if total > MAX_TOTAL {
            return Err(Error::too_large(
                "the absolute weights add up to more than 2^61; scale them down",
            ));
        }
        Ok(Some(Self {
            links,
            sizes: vec![1; vertices],
            unlisted: 0,
        }))
    }

    pub(super) fn len(&self) -> usize {
        self.links.len()
    }

    /// The network whose nodes are these clusters.
    pub(super) fn aggregate(&self, clusters: &Partition) -> Self {
        let (mut links, mut sizes) = (Vec::new(), Vec::new());
        let mut sums = Sums::new(clusters.clusters());
        for (own, members) in clusters.members().into_iter().enumerate() {
            for &(other, link) in members.iter().flat_map(|&member| &self.links[member]) {
                sums.add(clusters.cluster_of(other), link);
            }
            links.push(sums.drain().filter(|link| link.0 != own).collect());
            sizes.push(members.iter().map(|&member| self.sizes[member]).sum());
        }
        Self {
            links,
            sizes,
            unlisted: self.unlisted,
        }
    }
}

/// Sums of links by cluster, which take time only for the clusters that have some.
pub(super) struct Sums {
    sums: Vec<Option<Weight>>,
    used: Vec<usize>,
}

impl Sums {
    pub(super) fn new(clusters: usize) -> Self {
        Self {
            sums: vec![None; clusters],
            used: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn add(&mut self, cluster: usize, link: Weight) {
        *self.sums[cluster].get_or_insert_with(|| {
            self.used.push(cluster);
            0
        }) += link;
    }

    /// Takes out all the sums, in order of their first link.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = (usize, Weight)> {
        (self.used.drain(..)).map(|cluster| (cluster, self.sums[cluster].take().unwrap_or(0)))
    }
}
