//! The divisor tally, exact for any partition of the integers.
//!
//! The weight from m to a cluster C is 2·friends − |C|. Bounds on it ([`estimate`]) settle most
//! choices, and only the few clusters that could win ([`rivals`]) are ever looked at.

mod estimate;
mod obvious;
mod rivals;
mod upkeep;

use std::ops::Range;

use super::divisor_counts::DivisorCounts;
use super::factors::{Factors, Primes};
use super::multiples::Multiples;
use super::prime_counts::PrimeCounts;
use super::roster::{Form, Roster};
use super::rows::Rows;
use super::window::RowReader;
use crate::Partition;
use crate::oracle::clusters::{Clusters, answer_from_clusters};
use crate::oracle::tally::{Choice, attractors, best_partner};
use crate::oracle::{Move, Tally, Weight};
use crate::parallel;
use crate::partition::UNPLACED;
use estimate::Estimate;
use rivals::Wanted;

/// A move that must lose overlooks the clusters that attract a vertex less than its own does by this
/// factor. They are the dearest to find, and going alone loses little more.
const FAINT: Weight = 8;
/// Below this weight to its own cluster they are found all the same, if any loss is allowed.
const SMALL_CLUSTER: Weight = 1 << 13;

pub(super) struct DivisorTally<'a> {
    factors: &'a Factors,
    reader: RowReader<'a>,
    clusters: Clusters,
    roster: Roster,
    prime_counts: PrimeCounts,
    divisor_counts: DivisorCounts,
    /// Whether a divisor with a table may have a prime in this row.
    is_row_tabled: Vec<bool>,
    /// The vertices that are alone, and those of listed clusters, by prime.
    singles: Multiples,
    listed: Multiples,
    /// No vertex from here on has been placed.
    frontier: usize,
    /// Whether the vertices were placed in order and none has moved.
    is_in_order: bool,
    /// The vertex that questions are about, and the rows of its primes.
    vertex: usize,
    rows: Rows,
    /// The clusters that may attract it.
    rivals: Vec<Estimate>,
    /// Scratch space: the clusters of its friends.
    sightings: Vec<u32>,
}

/// The form of the cluster with this label, which is empty for an unplaced vertex's.
#[inline(always)]
fn form(clusters: &Clusters, roster: &Roster, label: u32) -> Form {
    let size = clusters.sizes.get(label as usize).copied().unwrap_or(0);
    roster.form(label as usize, size as usize)
}

impl<'a> DivisorTally<'a> {
    pub(super) fn new(factors: &'a Factors, vertices: usize) -> Self {
        let reader = RowReader::new(factors, vertices);
        Self {
            factors,
            clusters: Clusters::unplaced(vertices),
            roster: Roster::default(),
            prime_counts: PrimeCounts::new(vertices, reader.rows()),
            divisor_counts: DivisorCounts::new(vertices),
            is_row_tabled: vec![false; reader.rows()],
            singles: Multiples::on_demand(vertices),
            listed: Multiples::kept(vertices),
            reader,
            frontier: 0,
            is_in_order: true,
            vertex: usize::MAX,
            rows: Rows::default(),
            rivals: Vec::new(),
            sightings: Vec::new(),
        }
    }

    #[inline(always)]
    fn focus(&mut self, vertex: usize) {
        if self.vertex != vertex {
            self.vertex = vertex;
            self.reader.read(vertex, &mut self.rows);
        }
    }

    /// The primes of the current vertex. Most questions need only their rows.
    fn primes(&self) -> Primes {
        self.factors.primes(self.vertex)
    }

    #[inline(always)]
    fn form(&self, cluster: usize) -> Form {
        form(&self.clusters, &self.roster, cluster as u32)
    }

    #[inline]
    fn is_strongest(&self, slot: usize) -> bool {
        obvious::is_strongest(&self.prime_counts, &self.roster, slot, &self.rows)
    }

    #[inline]
    fn count_settled(&self, first: usize, rows: &[Rows], min_gain: Weight) -> usize {
        let (counts, roster) = (&self.prime_counts, &self.roster);
        obvious::count_settled(counts, roster, &self.clusters, first, rows, min_gain)
    }

    #[inline(never)]
    fn search_best_cluster(&mut self) -> Option<usize> {
        self.find_rivals(1, Wanted::AllBest);
        self.narrow_rivals(1);
        self.rivals.iter().map(Estimate::cluster).min()
    }

    #[inline(never)]
    fn search_best_move(&mut self, own: usize, min_gain: Weight, salt: u32) -> Option<Move> {
        let mut staying = self.estimate(own);
        let floor = staying.low.saturating_add(min_gain);
        let least = floor.max(match staying.low {
            ..=1 => 1,
            ..SMALL_CLUSTER if min_gain == Weight::MIN => 2,
            low => (low / FAINT).max(2),
        });
        self.find_rivals(least, Wanted::AnyBest { salt });
        if self.rivals.is_empty() && floor > 0 {
            return None;
        }
        self.narrow_rivals(least);
        let mut choice = Choice::new(self.size(own) > 1, salt);
        while let Some(rival) = self.rivals.pop() {
            if let Some(weight) = self.settle(rival, floor) {
                choice.offer(rival.cluster(), weight);
            }
        }
        let ceiling = choice.weight()?.saturating_sub(min_gain);
        while staying.low < staying.high && staying.low <= ceiling {
            self.tighten(&mut staying);
        }
        choice.into_move(staying.low, min_gain)
    }
}

impl Tally for DivisorTally<'_> {
    answer_from_clusters!();

    #[inline(always)]
    fn place(&mut self, vertex: usize, to: Option<usize>) -> usize {
        let (from, to) = self.clusters.place(vertex, to);
        self.is_in_order &= vertex == self.frontier;
        match from {
            Some(from) if from == to => return to,
            Some(from) => self.leave(vertex, from),
            None => self.frontier = self.frontier.max(vertex + 1),
        }
        self.join(vertex, to);
        to
    }

    fn weight_to(&mut self, vertex: usize, cluster: usize) -> Weight {
        self.focus(vertex);
        self.settle(self.estimate(cluster), Weight::MIN)
            .unwrap_or(0)
    }

    fn candidates(&mut self, vertex: usize, mut visit: impl FnMut(usize, Weight)) {
        self.focus(vertex);
        self.find_rivals(1, Wanted::All);
        while let Some(rival) = self.rivals.pop() {
            if let Some(weight) = self.settle(rival, 1) {
                visit(rival.cluster(), weight);
            }
        }
    }

    #[inline(always)]
    fn best_cluster(&mut self, vertex: usize) -> Option<usize> {
        self.focus(vertex);
        let slot = self.prime_counts.favourite(&self.rows);
        if self.clusters.of(vertex).is_none() && self.is_strongest(slot) {
            return Some(self.prime_counts.cluster(slot));
        }
        self.search_best_cluster()
    }

    #[inline]
    fn best_move(&mut self, vertex: usize, min_gain: Weight, salt: u32) -> Option<Move> {
        let own = self.clusters.of(vertex)?;
        self.focus(vertex);
        match self.form(own) {
            Form::Counted(_) => {
                if self.count_settled(vertex, std::slice::from_ref(&self.rows), min_gain) == 1 {
                    return None;
                }
            }
            Form::Single(_) => {
                let slot = self.prime_counts.favourite(&self.rows);
                let gain = self.prime_counts.first_bound(slot, &self.rows);
                // The bound is exact where it makes every member a friend.
                if gain == Weight::from(self.prime_counts.size(slot)) && self.is_strongest(slot) {
                    let to = Some(self.prime_counts.cluster(slot));
                    return (gain >= min_gain).then_some(Move { to, gain });
                }
            }
            Form::Empty | Form::Listed(_) => {}
        }
        self.search_best_move(own, min_gain, salt)
    }

    #[inline]
    fn place_obvious(&mut self, vertices: Range<usize>) -> usize {
        let first = vertices.start;
        if first != self.frontier {
            return first;
        }
        let (counts, rows) = (&mut self.prime_counts, self.reader.at_hand(vertices));
        self.frontier +=
            obvious::join_favourites(counts, &self.roster, &mut self.clusters, first, rows);
        self.frontier
    }

    #[inline]
    fn first_unsettled(&mut self, vertices: Range<usize>, min_gain: Weight) -> usize {
        let (first, rows) = (vertices.start, self.reader.at_hand(vertices));
        if rows.is_empty() || self.size(self.clusters.labels[first] as usize) < 2 {
            return first;
        }
        first + self.count_settled(first, rows, min_gain)
    }

    fn best_merge(
        &mut self,
        members: impl Iterator<Item = usize> + Clone,
    ) -> Option<(usize, Weight)> {
        let own = self.clusters.of(members.clone().next()?)?;
        let partners = match self.form(own) {
            Form::Counted(slot) => {
                let mut partners = self.prime_counts.merge_candidates(slot as usize);
                let larger = self
                    .roster
                    .lists()
                    .filter(|list| list.1.len() >= self.size(own));
                partners.extend(larger.map(|list| list.0));
                partners
            }
            _ => attractors(self, members.clone()),
        };
        best_partner(self, members, partners)
    }

    fn move_cost(&self) -> usize {
        200
    }

    /// Numbers the clusters by their slots and lists. After a start from singletons, a table by
    /// label would be as large as the partition.
    fn partition(&self) -> Partition {
        if self.is_in_order && self.frontier == self.vertices() {
            let mut labels = vec![0; self.vertices()];
            let parts = labels
                .chunks_mut(1 << 20)
                .zip(self.clusters.labels.chunks(1 << 20));
            parallel::map(parts, |(copy, part)| copy.copy_from_slice(part));
            return Partition::from_numbered(labels, self.clusters.sizes.len());
        }
        let slots = self.prime_counts.slots();
        let mut numbers = vec![UNPLACED; slots + self.roster.lists().count()];
        let mut clusters = 0;
        let number = |&label: &u32| {
            let mut alone = UNPLACED;
            let number = match form(&self.clusters, &self.roster, label) {
                Form::Counted(slot) => &mut numbers[slot as usize],
                Form::Listed(index) => &mut numbers[slots + index as usize],
                Form::Empty | Form::Single(_) => &mut alone,
            };
            if *number == UNPLACED {
                *number = clusters;
                clusters += 1;
            }
            *number
        };
        let labels = self.clusters.labels.iter().map(number).collect();
        Partition::from_numbered(labels, clusters as usize)
    }
}
