//! The answers that one look at the prime counts settles, which are most of them once a few large
//! clusters have formed. A run of vertices gets them in one tight loop.
//!
//! The loops are compiled twice, for AVX2 and for any processor, with the same integer arithmetic.

use multiversion::multiversion;

use super::form;
use crate::oracle::Weight;
use crate::oracle::clusters::Clusters;
use crate::oracle::gcd::prime_counts::{BLOCK, PrimeCounts};
use crate::oracle::gcd::roster::{Form, Roster};
use crate::oracle::gcd::rows::Rows;

/// Whether the weight to every cluster but the one in `slot`, a new one included, is surely below
/// that slot's first bound less `margin`, which is not negative.
#[inline(always)]
fn leads_by(
    counts: &PrimeCounts,
    roster: &Roster,
    slot: usize,
    rows: &Rows,
    margin: Weight,
) -> bool {
    let floor = counts.first_bound(slot, rows).saturating_sub(margin);
    floor > roster.largest_uncounted() as Weight && counts.is_unrivalled(slot, rows, floor as u32)
}

/// Whether the cluster in `slot` surely attracts a vertex outside it more than any other does.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn is_strongest(
    counts: &PrimeCounts,
    roster: &Roster,
    slot: usize,
    rows: &Rows,
) -> bool {
    leads_by(counts, roster, slot, rows, 0)
}

/// How many vertices in a row, from `first` on, surely have no move that gains `min_gain`.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn count_settled(
    counts: &PrimeCounts,
    roster: &Roster,
    clusters: &Clusters,
    first: usize,
    rows: &[Rows],
    min_gain: Weight,
) -> usize {
    let margin = Weight::saturating_sub(1, min_gain).max(0);
    for (done, (rows, &label)) in rows.iter().zip(&clusters.labels[first..]).enumerate() {
        let Form::Counted(slot) = form(clusters, roster, label) else {
            return done;
        };
        if !leads_by(counts, roster, slot as usize, rows, margin) {
            return done;
        }
    }
    rows.len()
}

/// Puts unplaced vertices from `first` on in their favourite clusters, for as long as those are
/// surely the strongest, and says how many. No table of divisors may have counted so far.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn join_favourites(
    counts: &mut PrimeCounts,
    roster: &Roster,
    clusters: &mut Clusters,
    first: usize,
    rows: &[Rows],
) -> usize {
    let (labels, sizes) = (&mut clusters.labels[first..], &mut clusters.sizes[..]);
    for (done, (rows, label)) in rows.iter().zip(labels).enumerate() {
        #[cfg(test)]
        assert_eq!(*label, crate::partition::UNPLACED);
        let slot = counts.favourite(rows);
        // The first block has a copy of its own, in which the places of the counts are constants.
        let has_joined = match slot < BLOCK {
            true => join(counts, roster, slot % BLOCK, first + done, rows),
            false => join(counts, roster, slot, first + done, rows),
        };
        if !has_joined {
            return done;
        }
        *label = counts.cluster(slot) as u32;
        sizes[*label as usize] += 1;
    }
    rows.len()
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
