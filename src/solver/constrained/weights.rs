//! The weight from a unit to a cluster, in the three ways of finding it.
//!
//! A tally offers only the clusters that attract. Under constraints a unit often has to take the
//! least bad one, so a sparse graph is read directly.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::clusters::Clusters;
use super::erased::{ErasedOracle, ErasedTally};
use super::problem::{Problem, Source, Stored};
use crate::oracle::{Graph, MAX_TOTAL, Sparse};
use crate::partition::{Groups, UNPLACED};
use crate::{Partition, Total, Weight};

/// A cluster, and a unit's weight to it.
pub(super) type Offer = (u32, Weight);

/// A gain table pays up to this many clusters, or up to the mean degree.
const TABLE_WIDTH: Range<usize> = 8..64;
/// How many clusters are weighed for a unit of several vertices, on an implicit oracle.
const SHORTLIST: usize = 4;

pub(super) enum Weights<'a> {
    /// Walks the unit's links, with scratch space for each cluster that is zero between questions.
    Links(&'a Sparse, Vec<Weight>),
    Table(GainTable<'a>),
    Tally(UnitTally<'a>),
    /// Takes every weight as zero, for when only feasibility matters.
    Ignored,
}

impl<'a> Weights<'a> {
    /// `width` is more than any cluster's number will be, if that is known.
    pub fn new(problem: &'a Problem, width: Option<usize>) -> Self {
        let units = problem.units();
        match &problem.source {
            Source::Stored(Stored::Sparse(graph)) => {
                let widest =
                    (graph.volume() / units.max(1)).clamp(TABLE_WIDTH.start, TABLE_WIDTH.end);
                match width.filter(|&width| width <= widest) {
                    Some(width) => Self::Table(GainTable {
                        graph,
                        width,
                        bonuses: vec![0; units * width],
                    }),
                    None => Self::Links(graph, vec![0; units + 1]),
                }
            }
            Source::Stored(Stored::Dense(graph)) => {
                Self::Tally(UnitTally::new(&**graph, &Partition::singletons(units)))
            }
            Source::Implicit(oracle, units) => Self::Tally(UnitTally::new(*oracle, units)),
        }
    }

    /// Notes a move that `clusters` has just made. Either end may be [`UNPLACED`].
    #[inline]
    pub fn moved(&mut self, clusters: &Clusters, unit: u32, from: u32, to: u32) {
        match self {
            Self::Table(table) => table.moved(unit, from, to),
            Self::Tally(tally) => tally.moved(clusters, unit, to),
            Self::Links(..) | Self::Ignored => {}
        }
    }

    /// The weight from a unit to the other members of a cluster that has some.
    pub fn weight_to(
        &mut self,
        clusters: &Clusters,
        unit: u32,
        mass: usize,
        cluster: u32,
    ) -> Weight {
        let background = |graph| background(graph, clusters, unit, mass, cluster);
        match self {
            Self::Links(graph, _) => {
                let inside = |(other, bonus)| bonus * Weight::from(clusters.of(other) == cluster);
                graph.bonuses(unit as usize).map(inside).sum::<Weight>() + background(graph)
            }
            Self::Table(table) => table.row(unit)[cluster as usize] + background(table.graph),
            Self::Tally(tally) => tally.weight_to(clusters, unit, cluster),
            Self::Ignored => 0,
        }
    }

    /// The same for another cluster than its own, which [`offer`](Self::offer) has left out.
    #[inline]
    pub fn weight_to_unoffered(
        &mut self,
        clusters: &Clusters,
        unit: u32,
        mass: usize,
        cluster: u32,
    ) -> Weight {
        match self {
            Self::Links(graph, _) => background(graph, clusters, unit, mass, cluster),
            _ => self.weight_to(clusters, unit, mass, cluster),
        }
    }

    /// Fills the empty `offers` with the other clusters worth trying for a unit, and returns its
    /// weight to its own.
    #[inline]
    pub fn offer(
        &mut self,
        clusters: &Clusters,
        unit: u32,
        mass: usize,
        offers: &mut Vec<Offer>,
    ) -> Weight {
        let own = clusters.of(unit);
        let background = |graph, cluster| background(graph, clusters, unit, mass, cluster);
        match self {
            Self::Links(graph, sums) => {
                let links = graph.bonuses(unit as usize);
                offers.resize(links.len(), (0, 0));
                let mut touched = 0;
                links.for_each(|(other, bonus)| {
                    let cluster = clusters.of(other);
                    if let Some(sum) = sums.get_mut(cluster as usize) {
                        // Written always and kept conditionally, since a branch is unpredictable.
                        offers[touched].0 = cluster;
                        touched += usize::from(*sum == 0);
                        *sum += bonus;
                    }
                });
                let staying = (sums.get_mut(own as usize))
                    .map_or(0, |sum| std::mem::take(sum) + background(graph, own));
                let mut kept = 0;
                for at in 0..touched {
                    let cluster = offers[at].0;
                    let bonus = std::mem::take(&mut sums[cluster as usize]);
                    offers[kept] = (cluster, bonus + background(graph, cluster));
                    kept += usize::from(bonus != 0);
                }
                offers.truncate(kept);
                staying
            }
            Self::Table(table) => {
                let row = table.row(unit);
                let weight =
                    |cluster: u32| row[cluster as usize] + background(table.graph, cluster);
                for &cluster in clusters.live() {
                    if cluster != own {
                        offers.push((cluster, weight(cluster)));
                    }
                }
                if own == UNPLACED { 0 } else { weight(own) }
            }
            Self::Tally(tally) => tally.offer(clusters, unit, offers),
            Self::Ignored => 0,
        }
    }

    pub fn sweep_cost(&self, clusters: &Clusters) -> usize {
        let units = clusters.labels.len();
        match self {
            Self::Links(graph, _) => 32 * units + 2 * graph.volume(),
            Self::Table(table) => (4 + table.width) * units + table.graph.volume() / 8,
            Self::Tally(tally) => {
                (16 + tally.tally.question_cost()) * tally.vertices
                    + units * clusters.count().min(units / 2)
            }
            Self::Ignored => units,
        }
    }
}

/// What the weight from a unit to a cluster would be if no pair were listed.
#[inline]
fn background(graph: &Sparse, clusters: &Clusters, unit: u32, mass: usize, cluster: u32) -> Weight {
    if graph.unlisted() == 0 {
        return 0;
    }
    let others = clusters.mass(cluster)
        - if clusters.of(unit) == cluster {
            mass
        } else {
            0
        };
    graph.unlisted() * (mass * others) as Weight
}

/// The bonus from every unit to each of a few clusters. A move takes O(degree).
pub(super) struct GainTable<'a> {
    graph: &'a Sparse,
    width: usize,
    bonuses: Vec<Weight>,
}

impl GainTable<'_> {
    /// Whether its bonuses are the weights themselves.
    pub fn is_exact(&self) -> bool {
        self.graph.unlisted() == 0
    }

    /// Takes from `units` up to the first that has a move within a tolerance drawn for it, and returns
    /// the two. The table must be exact.
    #[inline]
    pub fn first_mobile(
        &self,
        labels: &[u32],
        units: &mut Range<usize>,
        tolerance: &mut impl FnMut() -> f64,
    ) -> Option<(usize, f64)> {
        units.find_map(|unit| {
            let own = labels[unit] as usize;
            let gain = match self.row(unit as u32) {
                row @ [_, _] => row[own ^ 1] - row[own],
                row => {
                    let rival = |(at, &bonus): (usize, &Weight)| {
                        select_unpredictable(at == own, Weight::MIN, bonus)
                    };
                    let best = row
                        .iter()
                        .enumerate()
                        .map(rival)
                        .fold(Weight::MIN, Weight::max);
                    best.saturating_sub(row[own])
                }
            };
            let tolerance = tolerance();
            (gain as f64 > -tolerance).then_some((unit, tolerance))
        })
    }

    #[inline]
    fn row(&self, unit: u32) -> &[Weight] {
        &self.bonuses[unit as usize * self.width..][..self.width]
    }

    #[inline]
    fn moved(&mut self, unit: u32, from: u32, to: u32) {
        let (width, bonuses) = (self.width, &mut self.bonuses[..]);
        self.graph
            .bonuses(unit as usize)
            .for_each(|(other, bonus)| {
                let row = &mut bonuses[other as usize * width..][..width];
                if let Some(sum) = row.get_mut(from as usize) {
                    *sum -= bonus;
                }
                if let Some(sum) = row.get_mut(to as usize) {
                    *sum += bonus;
                }
            });
    }
}

/// An oracle's own tally, in which a unit moves vertex by vertex. A unit that is taken out forms a
/// cluster there which has no number here.
pub(super) struct UnitTally<'a> {
    tally: Box<dyn ErasedTally + 'a>,
    vertices: usize,
    units: Groups,
    /// For each unit, the weights from all its vertices to each other.
    inner: Vec<Total>,
    /// The tally's number for each cluster, and the way back.
    theirs: Vec<u32>,
    ours: Vec<u32>,
}

impl<'a> UnitTally<'a> {
    fn new(oracle: &'a dyn ErasedOracle, units: &Partition) -> Self {
        let mut this = Self {
            tally: oracle.boxed_tally(),
            vertices: units.vertices(),
            units: units.groups(),
            inner: vec![0; units.clusters()],
            theirs: vec![UNPLACED; units.clusters() + 1],
            ours: vec![UNPLACED; units.vertices() + 1],
        };
        for unit in 0..units.clusters() {
            if this.units.get(unit).len() > 1 {
                let cluster = this.place(unit as u32, None);
                this.inner[unit] = this.sum(unit as u32, cluster);
            }
        }
        this
    }

    fn place(&mut self, unit: u32, mut to: Option<u32>) -> u32 {
        for &vertex in self.units.get(unit as usize) {
            to = Some(self.tally.put(vertex, to));
        }
        to.unwrap_or(UNPLACED)
    }

    fn sum(&mut self, unit: u32, their_cluster: u32) -> Total {
        let vertices = self.units.get(unit as usize).iter();
        (vertices.map(|&vertex| Total::from(self.tally.weigh(vertex, their_cluster)))).sum()
    }

    fn moved(&mut self, clusters: &Clusters, unit: u32, to: u32) {
        if to != UNPLACED && clusters.members(to).len() > 1 {
            self.place(unit, Some(self.theirs[to as usize]));
            return;
        }
        let founded = self.place(unit, None);
        self.ours[founded as usize] = to;
        if to != UNPLACED {
            self.theirs[to as usize] = founded;
        }
    }

    fn weight_to(&mut self, clusters: &Clusters, unit: u32, cluster: u32) -> Weight {
        let mut sum = self.sum(unit, self.theirs[cluster as usize]);
        if clusters.of(unit) == cluster {
            sum -= self.inner[unit as usize];
        }
        sum.clamp(-MAX_TOTAL, MAX_TOTAL) as Weight
    }

    fn offer(&mut self, clusters: &Clusters, unit: u32, offers: &mut Vec<Offer>) -> Weight {
        let vertices = self.units.get(unit as usize);
        let is_single = vertices.len() == 1;
        for &vertex in vertices {
            self.tally.push_candidates(vertex, offers);
        }
        offers.retain_mut(|offer| {
            offer.0 = self.ours[offer.0 as usize];
            offer.0 != UNPLACED
        });
        if !is_single {
            shortlist(offers);
            for offer in offers {
                offer.1 = self.weight_to(clusters, unit, offer.0);
            }
        }
        match clusters.of(unit) {
            UNPLACED => 0,
            own => self.weight_to(clusters, unit, own),
        }
    }
}

/// Keeps the few clusters whose offers add up to most.
fn shortlist(offers: &mut Vec<Offer>) {
    offers.sort_unstable();
    offers.dedup_by(|next, kept| {
        let is_same = next.0 == kept.0;
        if is_same {
            kept.1 = kept.1.saturating_add(next.1);
        }
        is_same
    });
    for place in 0..offers.len().min(SHORTLIST) {
        let best = (place..offers.len()).max_by_key(|&at| offers[at].1);
        offers.swap(place, best.unwrap_or(place));
    }
    offers.truncate(SHORTLIST);
}
