//! A weighted graph that stores only its listed pairs.

mod build;
mod derive;
pub(super) mod level;
mod links;
mod preview;
mod sums;
mod table;
mod tally;

use std::cmp::Ordering;
use std::ops::Range;

use crate::parallel;

use super::{Oracle, Tally, Total, Weight, assert_covers};
use crate::Partition;
use links::{Link, Links, Row};

/// A graph of listed pairs, in which every other pair has one common weight: zero if unlisted
/// pairs are neutral, negative if they are enemies. Those are never stored.
///
/// It takes 8 bytes a listed pair if the weights are small, and otherwise 24. A question to its tally takes O(degree).
///
/// ```
/// use corrclust::{Oracle, Partition, oracle::Sparse};
///
/// // A path of friends, whose ends are enemies because they are not listed.
/// let path = Sparse::new(3, vec![(0, 1, 1), (1, 2, 1)], -1)?;
/// assert_eq!(path.weight(0, 2), -1);
/// assert_eq!(path.conflicts(&Partition::from_labels([0, 0, 0])), 1);
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sparse {
    /// Vertex v's links are `links[starts[v]..starts[v + 1]]`, in ascending order of neighbour.
    starts: Vec<usize>,
    links: Links,
    /// How many original vertices each vertex stands for: 1, except in a contracted graph.
    /// The weight of a pair is its bonus plus `unlisted` times the product of its masses.
    masses: Vec<u32>,
    total_mass: u32,
    unlisted: Weight,
    /// The number that [`trusted_bound`](super::trusted_bound) keeps to.
    pub(crate) largest_bound: Option<Weight>,
}

impl Sparse {
    /// The listed neighbours of a vertex with their weights, in ascending order.
    pub fn neighbours(
        &self,
        vertex: usize,
    ) -> impl ExactSizeIterator<Item = (usize, Weight)> + Clone + '_ {
        self.row(vertex).map(move |link| {
            let other = link.to as usize;
            (other, link.bonus + self.background(vertex, other))
        })
    }

    /// The listed pairs `(a, b, weight)` with `a < b`, in ascending order.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize, Weight)> + Clone + '_ {
        (0..self.vertices()).flat_map(|a| {
            let later = self.neighbours(a).filter(move |&(b, _)| a < b);
            later.map(move |(b, weight)| (a, b, weight))
        })
    }

    /// The number of distinct listed pairs.
    pub fn listed(&self) -> usize {
        self.links.len() / 2
    }

    /// The weight of every pair that is not listed.
    pub fn unlisted(&self) -> Weight {
        self.unlisted
    }

    /// The listed neighbours of a vertex, each with what its weight has above that of an unlisted pair.
    #[inline]
    pub(crate) fn bonuses(&self, vertex: usize) -> impl ExactSizeIterator<Item = (u32, Weight)> {
        self.row(vertex).map(|link| (link.to, link.bonus))
    }

    /// How many original vertices this one stands for.
    pub(crate) fn mass(&self, vertex: usize) -> u32 {
        self.masses[vertex]
    }

    /// The bonus of a pair, if it is listed.
    pub(crate) fn find_link(&self, a: usize, b: usize) -> Option<Weight> {
        let (mut low, mut high) = (self.starts[a], self.starts[a + 1]);
        while low < high {
            let middle = low.midpoint(high);
            let Link { to, bonus } = self.links.get(middle);
            match (to as usize).cmp(&b) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Some(bonus),
                Ordering::Greater => high = middle,
            }
        }
        None
    }

    #[inline]
    fn row(&self, vertex: usize) -> Row<'_> {
        self.links
            .range(self.starts[vertex]..self.starts[vertex + 1])
    }

    /// The weight that a pair would have if it were not listed.
    #[inline]
    pub(crate) fn background(&self, a: usize, b: usize) -> Weight {
        match self.unlisted {
            0 => 0,
            unlisted => unlisted * Weight::from(self.masses[a]) * Weight::from(self.masses[b]),
        }
    }
}

impl Oracle for Sparse {
    #[inline]
    fn vertices(&self) -> usize {
        self.masses.len()
    }

    fn weight(&self, a: usize, b: usize) -> Weight {
        self.find_link(a, b).unwrap_or(0) + self.background(a, b)
    }

    /// Counts every pair inside a cluster as unlisted, then corrects for the listed pairs.
    fn conflicts(&self, partition: &Partition) -> Total {
        assert_covers(self.vertices(), partition);
        let labels = partition.as_slice();
        let mut masses = vec![0; partition.clusters()];
        let mut pairs_inside: Total = 0;
        for (cluster, &mass) in partition.labels().zip(&self.masses) {
            pairs_inside += masses[cluster] * Total::from(mass);
            masses[cluster] += Total::from(mass);
        }
        // Fetching the labels is the slow part, and singletons need none.
        let is_blank = partition.clusters() == labels.len();
        let corrections = |a: usize| {
            let correction = |(b, weight): (usize, Weight)| {
                let (together, background) =
                    (!is_blank && labels[a] == labels[b], self.background(a, b));
                weight.max(0) + (background - weight) * Weight::from(together)
            };
            let earlier = self.neighbours(a).take_while(|&(b, _)| b < a);
            earlier.map(correction).sum::<Weight>()
        };
        let sum = |vertices: Range<usize>| vertices.map(corrections).sum::<Weight>();
        let sums = parallel::map(parallel::ranges(labels.len(), 1 << 13), sum);
        Total::from(sums.iter().sum::<Weight>()) - Total::from(self.unlisted) * pairs_inside
    }

    fn tally(&self) -> impl Tally {
        tally::SparseTally::new(self)
    }

    fn memory(&self) -> u64 {
        // Room for a few contracted copies of the graph and for several partitions.
        (3 * self.links.bytes() + 4 * self.links.len()) as u64 + 120 * self.vertices() as u64
    }

    fn as_sparse(&self) -> Option<&Sparse> {
        Some(self)
    }
}
