//! Finding the margins by which vertices stay where they are, and sweeping past those that hold.

use std::hint::black_box;
use std::ops::Range;

use multiversion::multiversion;

use super::obvious::leads_by;
use super::{DivisorTally, form_of};
use crate::oracle::clusters::Clusters;
use crate::oracle::gcd::margins::encode;
use crate::oracle::gcd::prime_counts::{BLOCK, PrimeCounts};
use crate::oracle::gcd::roster::{Form, Roster};
use crate::oracle::gcd::rows::Rows;
use crate::oracle::{Move, Tally, Weight};

/// A sweep tries for a margin of a vertex's weight to its own cluster over the first of these. Where
/// the counts do not show that, a search tries for the second.
const AMPLE: Weight = 8;
const MODEST: Weight = 64;
/// The most friends that are visited to show that a vertex stays alone.
const FEW_FRIENDS: usize = 256;

/// The least margin that rules out a move that gains so much.
#[inline(always)]
fn margin_against(min_gain: Weight) -> Weight {
    Weight::saturating_sub(1, min_gain).max(0)
}

/// A margin for a member of the slot that is ample and at least `needed`, if the counts show one.
#[inline(always)]
fn ample_margin(
    counts: &PrimeCounts,
    roster: &Roster,
    slot: usize,
    rows: &Rows,
    needed: Weight,
) -> Option<Weight> {
    let margin = (counts.first_bound(slot, rows) - 1).max(0) / AMPLE;
    (margin >= needed && leads_by(counts, roster, slot, rows, margin)).then_some(margin)
}

/// The same for any vertex.
#[inline(always)]
fn margin_of(
    counts: &PrimeCounts,
    roster: &Roster,
    clusters: &Clusters,
    (vertex, rows): (usize, &Rows),
    needed: Weight,
) -> Option<Weight> {
    // The favourite is nearly always its slot, and is sooner read than its cluster's form.
    let (mut slot, label) = (counts.favourite(rows), clusters.labels[vertex]);
    if !counts.holds(slot, label) {
        match form_of(clusters, roster, vertex, label) {
            Form::Counted(own) => slot = own as usize,
            _ => return None,
        }
    }
    // The first block has a copy of its own, in which the places of the counts are constants.
    match slot < BLOCK {
        true => ample_margin(counts, roster, slot % BLOCK, rows, needed),
        false => ample_margin(counts, roster, slot, rows, needed),
    }
}

#[multiversion(targets("x86_64+avx2"))]
pub(super) fn first_unsettled(
    tally: &mut DivisorTally,
    mut vertices: Range<usize>,
    min_gain: Weight,
) -> usize {
    let needed = margin_against(min_gain);
    if !tally.margins.is_calm() && (vertices.is_empty() || tally.roster.is_alone(vertices.start)) {
        return vertices.start;
    }
    while let Some((mut span, doubtful)) = tally.margins.doubtful(vertices.clone(), needed) {
        while let Some(first) = tally.margins.first_doubtful(span.clone(), doubtful) {
            let mut rows = tally.reader.at_hand(first..span.end);
            if rows.is_empty() {
                // The label is fetched while the factors are.
                black_box(tally.clusters.labels[first]);
                tally.focus(first);
                rows = std::slice::from_ref(&tally.rows);
            }
            let (counts, roster, clusters) = (&tally.prime_counts, &tally.roster, &tally.clusters);
            span.start = first + rows.len();
            let codes = tally.margins.codes(first..span.start);
            for (code, (vertex, rows)) in codes.iter_mut().zip((first..).zip(rows)) {
                if *code <= doubtful {
                    match margin_of(counts, roster, clusters, (vertex, rows), needed) {
                        Some(margin) => *code = encode(margin),
                        None => return vertex,
                    }
                }
            }
        }
        vertices.start = span.end;
    }
    vertices.start
}

impl DivisorTally<'_> {
    /// The best move of the current vertex, whose cluster is in `slot`. Its margin is noted.
    pub(super) fn best_move_from(
        &mut self,
        slot: usize,
        min_gain: Weight,
        salt: u32,
    ) -> Option<Move> {
        let staying = self.prime_counts.first_bound(slot, &self.rows) - 1;
        let mut margin = margin_against(min_gain);
        if self.margins.is_calm() {
            margin = margin.max(staying / MODEST);
        }
        let mut step = None;
        if slot >= BLOCK || !self.leads_by(slot, margin) {
            let own = self.prime_counts.cluster(slot);
            step = self.search_best_move(own, min_gain.min(1 - margin), salt);
        }
        // The search may overlook faint clusters, to which a move loses more than half the weight.
        let margin = step.map_or(margin, |step| -step.gain);
        self.margins.record(self.vertex, margin.min(staying >> 1));
        step.filter(|step| step.gain >= min_gain)
    }

    /// Whether the current vertex, which is alone, is the first multiple of its only prime, and the
    /// few others are all in clusters too large to attract it. Its margin is then half of the
    /// members that those may lose, and lasts until a friend moves or anything joins it.
    pub(super) fn is_isolated(&mut self) -> bool {
        if self.rows.len() > 1 {
            return false;
        }
        let (vertex, all) = (self.vertex, self.vertices());
        let step = self.primes().first().map_or(all, |&prime| prime as usize);
        let mut margin = Weight::MAX;
        if vertex >= step {
            return false;
        } else if vertex + step < all {
            if step < all / FEW_FRIENDS || !self.margins.is_calm() {
                return false;
            }
            let friends = self.clusters.labels[vertex + step..].iter().step_by(step);
            let most = 2 * friends.len() as Weight;
            let smallest = friends.map(|&label| self.size(label as usize)).min();
            margin = smallest.unwrap_or(0) as Weight - most;
            self.is_watching_friends = true;
        }
        self.margins.record(vertex, margin >> 1);
        margin >= 0
    }

    /// Follows a move of this vertex in the margins.
    #[inline(always)]
    pub(super) fn disturb(&mut self, vertex: usize, from: Option<usize>, to: usize) {
        let left = from.map_or(0, |from| self.size(from) + 1);
        self.margins.moved(vertex, left.max(self.size(to)));
        if self.is_watching_friends {
            for &prime in self.primes_of(vertex).iter() {
                self.margins.record(vertex % prime as usize, -1);
            }
        }
    }
}
