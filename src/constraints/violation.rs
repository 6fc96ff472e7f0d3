//! Checking a partition against the constraints as given. It shares nothing with the search.

use rustc_hash::FxHashMap;

use super::given::Constraints;
use super::limits::Limits;
use crate::Partition;
use crate::number::counted;

/// One thing that a partition breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// Two vertices that must link are apart.
    MustLink(usize, usize),
    /// Two that cannot link are together.
    CannotLink(usize, usize),
    /// Two of one group are together. The first is the group's lowest vertex in that cluster.
    OnePer(usize, usize),
    /// The number of clusters is outside the limits.
    Clusters {
        /// That number.
        count: usize,
        /// The limits.
        limits: Limits,
    },
    /// The size of a cluster is outside the limits.
    Size {
        /// The cluster's lowest vertex.
        vertex: usize,
        /// Its size.
        size: usize,
        /// The limits.
        limits: Limits,
    },
}

impl Violation {
    /// The violation in a sentence, with `name(vertex)` for each vertex.
    pub fn describe(&self, name: &dyn Fn(usize) -> String) -> String {
        let name = |vertex| crate::error::printable(name(vertex));
        let both = |a, b, what: &str| format!("'{}' and '{}' {what}", name(a), name(b));
        match *self {
            Self::MustLink(a, b) => both(a, b, "must link, and are apart"),
            Self::CannotLink(a, b) => both(a, b, "cannot link, and are together"),
            Self::OnePer(a, b) => both(a, b, "are of one group, and are together"),
            Self::Clusters { count, limits } => format!(
                "the partition has {}, and must have {}",
                counted(count, "cluster"),
                limits.in_words()
            ),
            Self::Size {
                vertex,
                size,
                limits,
            } => format!(
                "the cluster of '{}' has {}, and must have {}",
                name(vertex),
                counted(size, "vertex"),
                limits.in_words()
            ),
        }
    }
}

impl Constraints {
    /// The partition if it meets the constraints, and otherwise the fallback.
    pub(crate) fn allowed_or(&self, partition: Partition, fallback: Partition) -> Partition {
        match self.violations(&partition).is_empty() {
            true => partition,
            false => fallback,
        }
    }

    /// Everything that a partition breaks.
    ///
    /// # Panics
    /// If a constraint names a vertex that the partition lacks.
    pub fn violations(&self, partition: &Partition) -> Vec<Violation> {
        let mut found = Vec::new();
        let is_together = |a, b| partition.cluster_of(a) == partition.cluster_of(b);
        let (count, limits) = (partition.clusters(), self.cluster_limits());
        // No vertices make no clusters, which only a stated minimum forbids.
        if !limits.contains(count.max(1)) {
            found.push(Violation::Clusters { count, limits });
        }
        for &(a, b) in self.must_links() {
            found.extend((!is_together(a, b)).then_some(Violation::MustLink(a, b)));
        }
        for &(a, b) in self.cannot_links() {
            found.extend(is_together(a, b).then_some(Violation::CannotLink(a, b)));
        }
        for group in self.groups() {
            let mut first_in = FxHashMap::default();
            for &vertex in group {
                let first = *(first_in.entry(partition.cluster_of(vertex))).or_insert(vertex);
                found.extend((first != vertex).then_some(Violation::OnePer(first, vertex)));
            }
        }
        let limits = self.size_limits();
        if limits == Limits::default() {
            return found;
        }
        for members in partition.groups().iter() {
            if !limits.contains(members.len()) {
                found.push(Violation::Size {
                    vertex: members[0] as usize,
                    size: members.len(),
                    limits,
                });
            }
        }
        found
    }
}
