//! The constraints as the user gives them.

use std::fmt;
use std::hash::Hash;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::limits::Limits;
use crate::{Error, Partition, Result};

/// What a partition must meet, whatever that costs in conflicts. Each method adds to the rest.
///
/// ```
/// use corrclust::{Constraints, Executor, oracle::Sparse, solver::Auto};
///
/// let path = Sparse::new(4, vec![(0, 1, 5), (1, 2, 2), (2, 3, 4)], 0)?;
/// let constraints = Constraints::new().cannot_link([(0, 3)]).clusters(..=2);
/// let outcome = Executor::new().constraints(constraints).run(&Auto::default(), &path)?;
/// assert_eq!(outcome.partition().members(), [vec![0, 1], vec![2, 3]]);
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Constraints {
    must_links: Vec<(usize, usize)>,
    cannot_links: Vec<(usize, usize)>,
    groups: Vec<Vec<usize>>,
    clusters: Limits,
    size: Limits,
}

/// A kind of constraint, which a solver [honours](crate::Solver::honours) or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ConstraintKind {
    /// Two vertices share a cluster.
    MustLink,
    /// Two vertices do not.
    CannotLink,
    /// A cluster has at most one vertex of a group.
    OnePer,
    /// There are at least so many clusters.
    MinClusters,
    /// There are at most so many.
    MaxClusters,
    /// A cluster has at least so many vertices.
    MinSize,
    /// It has at most so many.
    MaxSize,
}

impl ConstraintKind {
    /// In the order of their declaration.
    pub(crate) const ALL: [Self; 7] = [
        Self::MustLink,
        Self::CannotLink,
        Self::OnePer,
        Self::MinClusters,
        Self::MaxClusters,
        Self::MinSize,
        Self::MaxSize,
    ];
}

impl fmt::Display for ConstraintKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::MustLink => "must-link pairs",
            Self::CannotLink => "cannot-link pairs",
            Self::OnePer => "one-per groups",
            Self::MinClusters => "a minimum number of clusters",
            Self::MaxClusters => "a maximum number of clusters",
            Self::MinSize => "a minimum size",
            Self::MaxSize => "a maximum size",
        })
    }
}

impl Constraints {
    /// No constraints.
    pub fn new() -> Self {
        Self::default()
    }

    /// The two vertices of each pair share a cluster.
    pub fn must_link(mut self, pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        self.must_links.extend(pairs);
        self
    }

    /// The two vertices of each pair are in different clusters.
    pub fn cannot_link(mut self, pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        self.cannot_links.extend(pairs);
        self
    }

    /// A cluster has at most one vertex of each group. The rows are `(vertex, group)`, and a vertex
    /// may be in any number of groups. Equal labels in two calls are different groups.
    pub fn one_per<L: Hash + Eq>(mut self, rows: impl IntoIterator<Item = (usize, L)>) -> Self {
        let (mut numbers, mut groups) = (FxHashMap::default(), Vec::<Vec<usize>>::new());
        for (vertex, label) in rows {
            let number = *numbers.entry(label).or_insert(groups.len());
            if number == groups.len() {
                groups.push(Vec::new());
            }
            groups[number].push(vertex);
        }
        self.add_groups(groups);
        self
    }

    fn add_groups(&mut self, groups: Vec<Vec<usize>>) {
        for mut group in groups {
            group.sort_unstable();
            group.dedup();
            if group.len() > 1 {
                self.groups.push(group);
            }
        }
    }

    /// Sets the limits on the number of clusters.
    pub fn clusters(mut self, limits: impl Into<Limits>) -> Self {
        self.clusters = limits.into();
        self
    }

    /// Sets the limits on the number of vertices in each cluster.
    pub fn size(mut self, limits: impl Into<Limits>) -> Self {
        self.size = limits.into();
        self
    }

    /// The pairs that share a cluster.
    pub fn must_links(&self) -> &[(usize, usize)] {
        &self.must_links
    }

    /// The pairs that do not.
    pub fn cannot_links(&self) -> &[(usize, usize)] {
        &self.cannot_links
    }

    /// The groups of two or more vertices, each in ascending order.
    pub fn groups(&self) -> &[Vec<usize>] {
        &self.groups
    }

    /// The limits on the number of clusters.
    pub fn cluster_limits(&self) -> Limits {
        self.clusters
    }

    /// The limits on the size of a cluster.
    pub fn size_limits(&self) -> Limits {
        self.size
    }

    /// The kinds of constraint that there are.
    pub fn kinds(&self) -> impl Iterator<Item = ConstraintKind> {
        ConstraintKind::ALL.into_iter().filter(|kind| match kind {
            ConstraintKind::MustLink => !self.must_links.is_empty(),
            ConstraintKind::CannotLink => !self.cannot_links.is_empty(),
            ConstraintKind::OnePer => !self.groups.is_empty(),
            ConstraintKind::MinClusters => self.clusters.least > 1,
            ConstraintKind::MaxClusters => self.clusters.most().is_some(),
            ConstraintKind::MinSize => self.size.least > 1,
            ConstraintKind::MaxSize => self.size.most().is_some(),
        })
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.kinds().next().is_none()
    }

    pub(crate) fn has_limits(&self) -> bool {
        (self.clusters, self.size) != Default::default()
    }

    /// Refuses the constraints unless a solver `honours` every kind of them.
    pub(crate) fn ensure_honoured(&self, honours: &dyn Fn(ConstraintKind) -> bool) -> Result<()> {
        match self.kinds().find(|&kind| !honours(kind)) {
            Some(kind) => Err(Error::input(format_args!(
                "this solver cannot honour {kind}; auto, exact, local-search and annealing honour all constraints"
            ))),
            None => Ok(()),
        }
    }

    /// The *units*: the sets of vertices that chains of must-link pairs hold together.
    pub(crate) fn units(&self, vertices: usize) -> Partition {
        let mut sets = UnionFind::<u32>::new(vertices);
        for &(a, b) in &self.must_links {
            sets.union(a as u32, b as u32);
        }
        Partition::from_raw(sets.into_labeling())
    }
}
