//! A finished partition.

use std::hash::Hash;

use rand::RngExt;
use rustc_hash::FxHashMap;

use crate::random;

/// The label of a vertex that is in no cluster yet.
pub(crate) const UNPLACED: u32 = u32::MAX;

/// The most vertices that a partition can hold, since labels are stored in 32 bits.
pub(crate) const MAX_VERTICES: usize = UNPLACED as usize - 1;

/// A partition of the vertices `0..n` into clusters.
///
/// Clusters are numbered from 0 in order of their first vertex, so two partitions are equal
/// exactly when they group the vertices alike. It takes four bytes a vertex, and holds fewer than
/// 2³² − 1 of them.
///
/// ```
/// use corrclust::Partition;
///
/// let partition = Partition::from_labels(["red", "blue", "red"]);
/// assert_eq!(partition.clusters(), 2);
/// assert_eq!(partition.cluster_of(2), 0);
/// assert_eq!(partition.members(), [vec![0, 2], vec![1]]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Partition {
    labels: Vec<u32>,
    clusters: usize,
}

impl Partition {
    /// The partition that puts vertices with equal labels together.
    pub fn from_labels<L: Hash + Eq>(labels: impl IntoIterator<Item = L>) -> Self {
        let mut numbers = FxHashMap::default();
        let number = |label| {
            let next = numbers.len() as u32;
            *numbers.entry(label).or_insert(next)
        };
        let labels = labels.into_iter().map(number).collect();
        let clusters = numbers.len();
        Self { labels, clusters }
    }

    /// Renumbers small labels in place, with no hashing. An [`UNPLACED`] vertex is put alone.
    pub(crate) fn from_raw(mut labels: Vec<u32>) -> Self {
        let bound = labels.iter().map(|label| label.wrapping_add(1)).max();
        let mut numbers = vec![UNPLACED; bound.unwrap_or(0) as usize];
        let mut clusters = 0;
        for label in &mut labels {
            let mut alone = UNPLACED;
            let number = numbers.get_mut(*label as usize).unwrap_or(&mut alone);
            if *number == UNPLACED {
                *number = clusters as u32;
                clusters += 1;
            }
            *label = *number;
        }
        Self { labels, clusters }
    }

    /// Takes labels that already number so many clusters in order of their first vertex.
    pub(crate) fn from_numbered(labels: Vec<u32>, clusters: usize) -> Self {
        Self { labels, clusters }
    }

    /// Every vertex alone.
    pub fn singletons(vertices: usize) -> Self {
        Self {
            labels: (0..vertices as u32).collect(),
            clusters: vertices,
        }
    }

    /// Every vertex in one of ⌊√n⌋ + 1 clusters, drawn uniformly.
    pub fn random(vertices: usize, seed: u64) -> Self {
        let mut random = random::stream(seed, 1);
        let clusters = vertices.isqrt() as u32 + 1;
        let draw = |_| random.random_range(0..clusters);
        Self::from_raw((0..vertices).map(draw).collect())
    }

    /// The number of vertices.
    pub fn vertices(&self) -> usize {
        self.labels.len()
    }

    /// The number of clusters.
    pub fn clusters(&self) -> usize {
        self.clusters
    }

    /// The cluster of a vertex.
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    #[inline]
    pub fn cluster_of(&self, vertex: usize) -> usize {
        self.labels[vertex] as usize
    }

    /// The cluster of each vertex, in order.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.labels.iter().map(|&label| label as usize)
    }

    /// The same as a slice.
    pub fn as_slice(&self) -> &[u32] {
        &self.labels
    }

    /// The number of vertices in each cluster.
    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.clusters];
        self.labels().for_each(|cluster| sizes[cluster] += 1);
        sizes
    }

    /// The vertices of each cluster, in ascending order.
    pub fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.clusters];
        for (vertex, cluster) in self.labels().enumerate() {
            members[cluster].push(vertex);
        }
        members
    }

    /// The adjusted Rand index: 1 for equal partitions, and about 0 for unrelated ones.
    ///
    /// # Panics
    ///
    /// If the partitions differ in their number of vertices.
    pub fn adjusted_rand_index(&self, other: &Self) -> f64 {
        assert_eq!(self.vertices(), other.vertices(), "different vertex sets");
        if self == other {
            return 1.0;
        }
        let (ours, theirs) = (self.pairs_inside(), other.pairs_inside());
        let both = self.meet(other).pairs_inside();
        let all = pairs(self.vertices() as u64);
        (both * all - ours * theirs) as f64 * 2.0
            / (ours * (all - theirs)).saturating_add(theirs * (all - ours)) as f64
    }

    /// The number of pairs of vertices that share a cluster.
    pub(crate) fn pairs_inside(&self) -> i128 {
        self.sizes()
            .into_iter()
            .map(|size| pairs(size as u64))
            .sum()
    }

    /// The partition that joins two vertices only where both of these do.
    pub(crate) fn meet(&self, other: &Self) -> Self {
        Self::from_labels(self.labels.iter().zip(&other.labels))
    }

    /// Given a partition of this one's clusters, the same grouping of its vertices.
    pub(crate) fn lift(&self, of_clusters: &Self) -> Self {
        // Both are numbered by first member, and so is their composition.
        Self {
            labels: self.labels().map(|c| of_clusters.labels[c]).collect(),
            clusters: of_clusters.clusters,
        }
    }

    /// The partition of this one's clusters that puts each where `other` has its last member. If
    /// each lies within a cluster of `other`, [`lift`](Self::lift) gives `other` back.
    pub(crate) fn project(&self, other: &Self) -> Self {
        let mut labels = vec![0; self.clusters];
        for (cluster, &label) in self.labels().zip(&other.labels) {
            labels[cluster] = label;
        }
        Self::from_raw(labels)
    }

    /// The members of every cluster, in two allocations.
    pub(crate) fn groups(&self) -> Groups {
        let mut ends = vec![0u32; self.clusters + 1];
        self.labels().for_each(|cluster| ends[cluster + 1] += 1);
        let mut start = 0;
        for end in &mut ends {
            start += std::mem::replace(end, start);
        }
        let mut members = vec![0; self.vertices()];
        for (vertex, cluster) in self.labels().enumerate() {
            members[ends[cluster + 1] as usize] = vertex as u32;
            ends[cluster + 1] += 1;
        }
        Groups { ends, members }
    }
}

/// The number of pairs among `count` things.
pub(crate) fn pairs(count: u64) -> i128 {
    (u128::from(count) * u128::from(count.saturating_sub(1)) / 2) as i128
}

/// The members of every cluster of a partition, in ascending order.
pub(crate) struct Groups {
    ends: Vec<u32>,
    members: Vec<u32>,
}

impl Groups {
    pub(crate) fn len(&self) -> usize {
        self.ends.len() - 1
    }

    pub(crate) fn get(&self, cluster: usize) -> &[u32] {
        &self.members[self.positions(cluster)]
    }

    /// The members of one cluster after another.
    pub(crate) fn all(&self) -> &[u32] {
        &self.members
    }

    /// Where a cluster's members are in [`all`](Self::all).
    pub(crate) fn positions(&self, cluster: usize) -> std::ops::Range<usize> {
        self.ends[cluster] as usize..self.ends[cluster + 1] as usize
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|cluster| self.get(cluster))
    }
}
