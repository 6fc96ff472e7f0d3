//! Constraints as flags and config keys name them.

use std::path::{Path, PathBuf};

use super::limits::Limits;

/// Constraints whose pairs and groups are in files, under the names of an instance.
/// [`Instance::constraints`](crate::Instance::constraints) reads them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConstraintOptions {
    /// A table of pairs that share a cluster.
    pub must_link: Option<PathBuf>,
    /// A table of pairs that do not.
    pub cannot_link: Option<PathBuf>,
    /// A `vertex,group` table: a cluster has at most one vertex of each group.
    pub one_per: Option<PathBuf>,
    /// The same, with the sides of two-mode data or the linked tables as groups.
    pub one_per_source: bool,
    /// The limits on the number of clusters.
    pub clusters: Limits,
    /// The limits on the number of vertices in each cluster.
    pub size: Limits,
}

impl ConstraintOptions {
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.must_link, &self.cannot_link, &self.one_per]
            .into_iter()
            .flat_map(Option::as_deref)
    }
}
