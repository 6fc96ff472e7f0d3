//! The trait through which solvers edit a partition.

use std::cmp::Reverse;
use std::hint::select_unpredictable;
use std::ops::Range;

use super::{Total, Weight};
use crate::Partition;
use crate::partition::UNPLACED;

/// Moving one vertex, and what that would save.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The cluster to join, or `None` for a new one.
    pub to: Option<usize>,
    /// The conflicts saved; negative if the move adds some.
    pub gain: Weight,
}

impl Move {
    /// The move to `to` that saves `gain` conflicts.
    pub fn new(to: Option<usize>, gain: Weight) -> Self {
        Self { to, gain }
    }
}

/// How much each vertex may lose by a move in one stage of annealing. It is public so that a wrapper
/// can forward [`Tally::first_mobile`].
pub struct Tolerance<'a> {
    pub(crate) temperature: f32,
    /// Each vertex's random factor on the temperature, which repeats after `PERIOD` vertices.
    pub(crate) luck: &'a [f32],
}

impl Tolerance<'_> {
    pub(crate) const PERIOD: usize = 4096;

    #[inline]
    pub(crate) fn of(&self, vertex: usize) -> f32 {
        self.temperature * self.luck[vertex % Self::PERIOD]
    }

    /// The luck of `N` vertices from a multiple of `N` on, where `N` divides the period.
    #[inline]
    pub(super) fn luck<const N: usize>(&self, first: usize) -> &[f32; N] {
        &self.luck.as_chunks().0[first % Self::PERIOD / N]
    }
}

/// A partition under edit, which knows the weight from a vertex to a cluster.
///
/// Every vertex starts unplaced. A cluster keeps its number while it has members. A new one takes
/// the number most recently emptied, or else the lowest never used, so undoing moves in reverse
/// order restores the numbers too. Questions take `&mut self` because a tally may cache answers.
///
/// ```
/// use corrclust::{Oracle, Tally, oracle::Gcd};
///
/// let integers = Gcd::new(2, 6)?;
/// let mut tally = integers.tally();
/// let evens = tally.place(0, None); // 2 founds a cluster
/// tally.place(2, Some(evens)); // 4 joins it
/// assert_eq!(tally.weight_to(4, evens), 2); // 6 is a friend of both
/// assert_eq!(tally.best_cluster(4), Some(evens));
/// # Ok::<(), corrclust::Error>(())
/// ```
pub trait Tally {
    /// The number of vertices, placed or not.
    fn vertices(&self) -> usize;

    /// The cluster of a vertex, or `None` while it is unplaced.
    fn cluster_of(&self, vertex: usize) -> Option<usize>;

    /// The number of vertices in a cluster.
    fn size(&self, cluster: usize) -> usize;

    /// Puts a vertex, placed or not, in a cluster that has members, or alone for `None`.
    /// Returns the cluster.
    fn place(&mut self, vertex: usize, to: Option<usize>) -> usize;

    /// The total weight from a vertex to the other members of a cluster.
    fn weight_to(&mut self, vertex: usize, cluster: usize) -> Weight;

    /// Calls `visit(cluster, weight)` once for each cluster worth trying for a vertex. These include
    /// every cluster to which its weight is positive, and never its own.
    fn candidates(&mut self, vertex: usize, visit: impl FnMut(usize, Weight));

    /// The cluster to which an unplaced vertex has the largest weight, if that is positive. The
    /// lowest number wins a tie.
    fn best_cluster(&mut self, vertex: usize) -> Option<usize> {
        let mut best = (0, Reverse(None));
        self.candidates(vertex, |cluster, weight| {
            best = best.max((weight, Reverse(Some(cluster))));
        });
        best.1.0
    }

    /// The best move of a placed vertex, to a candidate or to a new cluster, if it gains at least
    /// `min_gain`. A higher `min_gain` lets a tally answer sooner. `salt` picks among equals.
    /// Where every move loses, a tally may offer one that is nearly the best; its gain is exact.
    fn best_move(&mut self, vertex: usize, min_gain: Weight, salt: u32) -> Option<Move> {
        let own = self.cluster_of(vertex)?;
        let mut choice = Choice::new(self.size(own) > 1, salt);
        self.candidates(vertex, |cluster, weight| choice.offer(cluster, weight));
        choice.into_move(self.weight_to(vertex, own), min_gain)
    }

    /// Given all members of one cluster, another that it pays to merge it with, and the gain.
    /// Clusters smaller than the given one may be overlooked.
    fn best_merge(
        &mut self,
        members: impl Iterator<Item = usize> + Clone,
    ) -> Option<(usize, Weight)> {
        // A positive total needs a member whose own weight is positive.
        let partners = attractors(self, members.clone());
        best_partner(self, members, partners)
    }

    /// A hint that [`best_move`](Self::best_move) is about to be asked of these vertices. It may make
    /// the answers come sooner, and never changes them.
    fn prepare(&mut self, _vertices: Range<usize>) {}

    /// Puts each of the first few of these unplaced vertices in a new cluster, if that is quicker than
    /// one by one. Returns the first that is left, or else the end of the range.
    #[doc(hidden)]
    #[inline]
    fn place_alone(&mut self, vertices: Range<usize>) -> usize {
        vertices.start
    }

    /// Puts each of the first few of these unplaced vertices in its
    /// [`best_cluster`](Self::best_cluster), for as long as that takes no search. Returns the first
    /// that is left, or else the end of the range.
    #[doc(hidden)]
    #[inline]
    fn place_obvious(&mut self, vertices: Range<usize>) -> usize {
        vertices.start
    }

    /// Makes the best moves of the first few of these placed vertices, for as long as each gains and
    /// takes no search. Returns the first vertex that is left, and the total gain.
    #[doc(hidden)]
    #[inline]
    fn move_obvious(&mut self, vertices: Range<usize>) -> (usize, Total) {
        (vertices.start, 0)
    }

    /// The first of these placed vertices that may have a move that gains `min_gain`, or else the end
    /// of the range. It lets a sweep pass over many vertices at once.
    #[doc(hidden)]
    #[inline]
    fn first_unsettled(&mut self, vertices: Range<usize>, _min_gain: Weight) -> usize {
        vertices.start
    }

    /// The first of these placed vertices that may have a move within the tolerance, or else the end
    /// of the range. It lets annealing pass over many vertices at once.
    #[inline]
    fn first_mobile(&mut self, vertices: Range<usize>, _tolerance: &Tolerance) -> usize {
        vertices.start
    }

    /// Visits the few vertices that a move of this one affects most, if there are such. It is a hint
    /// of where to look next, and need not be complete.
    fn neighbours(&self, _vertex: usize, _visit: impl FnMut(usize)) {}

    /// About how many elementary steps [`best_move`](Self::best_move) takes. Solvers size their
    /// default effort by it.
    fn move_cost(&self) -> usize {
        self.vertices()
    }

    /// Whether every question asks the oracle for a row of weights, so that a matrix would pay.
    #[doc(hidden)]
    fn is_scanning(&self) -> bool {
        false
    }

    /// The partition as it stands, with each unplaced vertex alone.
    fn partition(&self) -> Partition {
        let label = |vertex| self.cluster_of(vertex).map_or(UNPLACED, |c| c as u32);
        Partition::from_raw((0..self.vertices()).map(label).collect())
    }
}

/// The clusters to which some of `members` have a positive weight.
pub(super) fn attractors<T: Tally + ?Sized>(
    tally: &mut T,
    members: impl Iterator<Item = usize>,
) -> Vec<usize> {
    let mut found = Vec::new();
    for member in members {
        tally.candidates(member, |cluster, weight| {
            found.extend((weight > 0).then_some(cluster));
        });
    }
    found.sort_unstable();
    found.dedup();
    found
}

/// The one of `partners` to which `members` have the largest total weight, if that is positive.
pub(super) fn best_partner<T: Tally + ?Sized>(
    tally: &mut T,
    members: impl Iterator<Item = usize> + Clone,
    partners: Vec<usize>,
) -> Option<(usize, Weight)> {
    let total = |partner| {
        let weights = members
            .clone()
            .map(|member| tally.weight_to(member, partner));
        (partner, weights.fold(0, Weight::saturating_add))
    };
    strongest(partners.into_iter().map(total))
}

/// The cluster of largest positive weight, the lowest number winning a tie.
pub(super) fn strongest(offers: impl Iterator<Item = (usize, Weight)>) -> Option<(usize, Weight)> {
    offers
        .filter(|&(_, weight)| weight > 0)
        .max_by_key(|&(cluster, weight)| (weight, Reverse(cluster)))
}

/// The best destination offered so far. Equal weights are ranked by a salted hash of the cluster.
pub(super) struct Choice {
    /// The weight, the rank and the cluster in one number, so that choosing takes no branch.
    key: i128,
    salt: u32,
}

impl Choice {
    #[inline]
    pub(super) fn new(may_go_alone: bool, salt: u32) -> Self {
        let mut choice = Self {
            key: i128::MIN,
            salt,
        };
        choice.offer_if(may_go_alone, UNPLACED as usize, 0);
        choice
    }

    #[inline]
    pub(super) fn offer(&mut self, cluster: usize, weight: Weight) {
        self.offer_if(true, cluster, weight);
    }

    #[inline]
    pub(super) fn offer_if(&mut self, is_real: bool, cluster: usize, weight: Weight) {
        let rank = (cluster as u32 ^ self.salt).wrapping_mul(self.salt | 1);
        let weight = select_unpredictable(is_real, weight, Weight::MIN);
        let key = i128::from(weight) << 64 | i128::from(u64::from(rank) << 32 | cluster as u64);
        self.key = select_unpredictable(key > self.key, key, self.key);
    }

    /// The weight to the destination, if there is one.
    #[inline]
    pub(super) fn weight(&self) -> Option<Weight> {
        Some((self.key >> 64) as Weight).filter(|&weight| weight != Weight::MIN)
    }

    #[inline]
    pub(super) fn into_move(self, own_weight: Weight, min_gain: Weight) -> Option<Move> {
        let gain = self.weight()? - own_weight;
        let to = (self.key as u32 != UNPLACED).then_some(self.key as u32 as usize);
        (gain >= min_gain).then_some(Move { to, gain })
    }
}
