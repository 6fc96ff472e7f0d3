//! The answers that one look at the prime counts settles, which are most of them once a few large
//! clusters have formed. A run of vertices gets them in one tight loop.
//!
//! The loops are compiled twice, for AVX2 and for any processor, with the same integer arithmetic.

use std::ops::Range;

use multiversion::multiversion;

use super::DivisorTally;
use crate::oracle::clusters::Clusters;
use crate::oracle::gcd::prime_counts::{BLOCK, PrimeCounts};
use crate::oracle::gcd::roster::Roster;
use crate::oracle::gcd::rows::Rows;
use crate::oracle::{Total, Weight};

/// Whether the weight to every cluster but the one in `slot`, a new one included, is surely below
/// that slot's first bound less `margin`, which is not negative.
#[inline(always)]
pub(super) fn leads_by(
    counts: &PrimeCounts,
    roster: &Roster,
    slot: usize,
    rows: &Rows,
    margin: Weight,
) -> bool {
    let floor = counts.first_bound(slot, rows).saturating_sub(margin);
    floor > roster.largest_uncounted() as Weight && counts.is_unrivalled(slot, rows, floor as u32)
}

#[multiversion(targets("x86_64+avx2"))]
fn leads_by_once(
    counts: &PrimeCounts,
    roster: &Roster,
    slot: usize,
    rows: &Rows,
    margin: Weight,
) -> bool {
    leads_by(counts, roster, slot, rows, margin)
}

impl DivisorTally<'_> {
    /// [`leads_by`] for the current vertex.
    #[inline]
    pub(super) fn leads_by(&self, slot: usize, margin: Weight) -> bool {
        leads_by_once(&self.prime_counts, &self.roster, slot, &self.rows, margin)
    }

    /// Puts the first few of these vertices in their favourite clusters, for as long as those are
    /// surely the strongest. They are unplaced, or with `ALONE` each is alone, as it began. The run
    /// then ends at one that has moved or has an enemy there. Returns its end, and the weight joined.
    #[inline(always)]
    pub(super) fn join_favourites<const ALONE: bool>(
        &mut self,
        vertices: Range<usize>,
    ) -> (usize, Total) {
        let first = vertices.start;
        if self.divisor_counts.covers(first) {
            return (first, 0);
        }
        let (counts, rows) = (&mut self.prime_counts, self.reader.at_hand(vertices));
        let (done, gain) = join_all::<ALONE>(counts, &self.roster, &mut self.clusters, first, rows);
        if done > 0 {
            if ALONE {
                self.roster.set_alone(first..first + done, false);
                self.clusters.empty(first as u32..(first + done) as u32);
            }
            self.divisor_counts.extend_to(first + done);
            self.margins.forget_all(done);
            self.is_watching_friends = false;
            self.is_in_order &= !ALONE;
        }
        (first + done, gain.into())
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn join_all<const ALONE: bool>(
    counts: &mut PrimeCounts,
    roster: &Roster,
    clusters: &mut Clusters,
    first: usize,
    rows: &[Rows],
) -> (usize, u64) {
    let (labels, sizes) = (&mut clusters.labels[first..], &mut clusters.sizes[..]);
    let mut gain = 0;
    for (done, (rows, label)) in rows.iter().zip(labels).enumerate() {
        let (vertex, slot) = (first + done, counts.favourite(rows));
        let size = counts.size(slot);
        if ALONE && (*label as usize != vertex || counts.first_bound(slot, rows) < size.into()) {
            return (done, gain);
        }
        // The first block has a copy of its own, in which the places of the counts are constants.
        let has_joined = match slot < BLOCK {
            true => join(counts, roster, slot % BLOCK, vertex, rows),
            false => join(counts, roster, slot, vertex, rows),
        };
        if !has_joined {
            return (done, gain);
        }
        *label = counts.cluster(slot) as u32;
        sizes[*label as usize] = size + 1;
        gain += u64::from(size);
    }
    (rows.len(), gain)
}

#[inline(always)]
fn join(
    counts: &mut PrimeCounts,
    roster: &Roster,
    slot: usize,
    vertex: usize,
    rows: &Rows,
) -> bool {
    let is_strongest = leads_by(counts, roster, slot, rows, 0);
    if is_strongest {
        counts.add(slot, vertex, rows);
    }
    is_strongest
}
