//! The divisor tally, exact for any partition of the integers.
//!
//! The weight from m to a cluster C is 2·friends − |C|. Bounds on it ([`estimate`]) settle most
//! choices, and only the few clusters that could win ([`rivals`]) are ever looked at.

mod estimate;
mod obvious;
mod prefetch;
mod rivals;
mod settled;
mod upkeep;

use std::ops::Range;

use super::divisor_counts::DivisorCounts;
use super::factors::{Factors, Primes};
use super::margins::Margins;
use super::multiples::Multiples;
use super::prime_counts::PrimeCounts;
use super::roster::{Form, Roster};
use super::rows::Rows;
use super::window::RowReader;
use crate::Partition;
use crate::oracle::clusters::{Clusters, answer_from_clusters};
use crate::oracle::tally::{Choice, attractors, best_partner};
use crate::oracle::{Move, Tally, Total, Weight};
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
    margins: Margins,
    /// Whether a margin may rest on where a vertex's friends are.
    is_watching_friends: bool,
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

/// The same for the cluster of a vertex, which is sooner known if that is alone.
#[inline(always)]
fn form_of(clusters: &Clusters, roster: &Roster, vertex: usize, label: u32) -> Form {
    match roster.is_alone(vertex) {
        true => Form::Single(vertex as u32),
        false => form(clusters, roster, label),
    }
}

impl<'a> DivisorTally<'a> {
    pub(super) fn new(factors: &'a Factors, vertices: usize) -> Self {
        let reader = RowReader::new(factors, vertices);
        Self {
            factors,
            clusters: Clusters::unplaced(vertices),
            roster: Roster::new(vertices),
            prime_counts: PrimeCounts::new(vertices, reader.rows()),
            divisor_counts: DivisorCounts::new(vertices),
            is_row_tabled: vec![false; reader.rows()],
            singles: Multiples::on_demand(vertices),
            listed: Multiples::kept(vertices),
            margins: Margins::default(),
            is_watching_friends: false,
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
    #[inline(always)]
    fn primes(&self) -> Primes {
        self.reader.primes(self.vertex, &self.rows)
    }

    /// The primes of any vertex.
    fn primes_of(&self, vertex: usize) -> Primes {
        match vertex == self.vertex {
            true => self.primes(),
            false => self.factors.primes(vertex),
        }
    }

    #[inline(always)]
    fn form(&self, cluster: usize) -> Form {
        form(&self.clusters, &self.roster, cluster as u32)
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
        self.disturb(vertex, from, to);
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
        if self.clusters.of(vertex).is_none() && self.leads_by(slot, 0) {
            return Some(self.prime_counts.cluster(slot));
        }
        self.search_best_cluster()
    }

    #[inline]
    fn best_move(&mut self, vertex: usize, min_gain: Weight, salt: u32) -> Option<Move> {
        let own = self.clusters.of(vertex)?;
        self.focus(vertex);
        let is_alone = self.roster.is_alone(vertex);
        if !is_alone && let Form::Counted(slot) = self.form(own) {
            return self.best_move_from(slot as usize, min_gain, salt);
        }
        let slot = self.prime_counts.favourite(&self.rows);
        let weight = self.prime_counts.first_bound(slot, &self.rows);
        // The bound is exact where it makes every member a friend.
        if weight == Weight::from(self.prime_counts.size(slot)) && self.leads_by(slot, 0) {
            let to = Some(self.prime_counts.cluster(slot));
            let gain = weight - self.estimate(own).low;
            return (gain >= min_gain).then_some(Move { to, gain });
        }
        if is_alone && self.is_isolated() {
            return None;
        }
        self.search_best_move(own, min_gain, salt)
    }

    fn prepare(&mut self, vertices: Range<usize>) {
        if vertices.is_empty() {
            return;
        }
        self.margins.enter(vertices.start, self.vertices());
        if !self.margins.is_calm() {
            self.prefetch(vertices);
        }
    }

    fn place_alone(&mut self, vertices: Range<usize>) -> usize {
        let Range { start, end } = vertices;
        // While all are alone, each has a cluster of its own number.
        if !self.is_in_order
            || self.clusters.sizes.len() != start
            || self.frontier != start
            || self.singles.covers(start)
        {
            return start;
        }
        for (label, own) in self.clusters.labels[vertices].iter_mut().zip(start..) {
            *label = own as u32;
        }
        self.clusters.sizes.resize(end, 1);
        self.roster.add_singles(start..end);
        self.margins.forget_all(end - start);
        self.frontier = end;
        end
    }

    #[inline]
    fn place_obvious(&mut self, vertices: Range<usize>) -> usize {
        let first = vertices.start;
        if first != self.frontier {
            return first;
        }
        self.frontier = self.join_favourites::<false>(vertices).0;
        self.frontier
    }

    #[inline]
    fn move_obvious(&mut self, vertices: Range<usize>) -> (usize, Total) {
        // A run forgets all margins, which only pays while most vertices move.
        if self.margins.is_calm() || vertices.is_empty() {
            return (vertices.start, 0);
        }
        let alone = self.roster.alone_from(vertices.start);
        self.join_favourites::<true>(vertices.start..vertices.end.min(vertices.start + alone))
    }

    #[inline]
    fn first_unsettled(&mut self, vertices: Range<usize>, min_gain: Weight) -> usize {
        settled::first_unsettled(self, vertices, min_gain)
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
        let number = |(vertex, &label): (usize, &u32)| {
            let mut alone = UNPLACED;
            let number = match form_of(&self.clusters, &self.roster, vertex, label) {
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
        let labels = self.clusters.labels.iter().enumerate();
        let labels = labels.map(number).collect();
        Partition::from_numbered(labels, clusters as usize)
    }
}
