//! Adding up links by the label of their neighbour, for many vertices at a time.
//!
//! On a graph too large for the cache, fetching the neighbours' labels is the slow part. It is done
//! in a loop of its own, so that the cache misses overlap, and the sums go in a table that is small
//! enough to stay in the cache however many labels there are.

use std::ops::Range;

use super::Sparse;
use crate::oracle::Weight;
use crate::partition::UNPLACED;

/// The table has this many slots for each link, which keeps collisions rare.
const SLOTS_PER_LINK: usize = 8;

/// The links of some vertices, with the labels of their neighbours.
#[derive(Default)]
pub(super) struct Fetched {
    /// For each vertex, where its links are in the lists below.
    rows: Vec<Range<usize>>,
    neighbours: Vec<u32>,
    bonuses: Vec<Weight>,
    labels: Vec<u32>,
}

impl Fetched {
    pub(super) fn fetch(&mut self, graph: &Sparse, vertices: &[u32], labels: &[u32]) {
        let row = |&at: &u32| graph.starts[at as usize]..graph.starts[at as usize + 1];
        self.rows.clear();
        self.rows.extend(vertices.iter().map(row));
        // Touching both ends of every row first lets the misses on scattered rows overlap too.
        let listed = self.rows.iter().filter(|row| !row.is_empty());
        let ends =
            |row: &Range<usize>| graph.links.get(row.start).to ^ graph.links.get(row.end - 1).to;
        std::hint::black_box(listed.map(ends).fold(0, |all, one| all ^ one));
        self.neighbours.clear();
        self.bonuses.clear();
        for rows in self.rows.chunk_by_mut(|row, next| row.end == next.start) {
            let (links, first) = (rows[0].start..rows[rows.len() - 1].end, self.bonuses.len());
            for row in rows {
                *row = row.start - links.start + first..row.end - links.start + first;
            }
            (graph.links).unzip(links, &mut self.neighbours, &mut self.bonuses);
        }
        self.labels.clear();
        (self.labels).extend(self.neighbours.iter().map(|&at| labels[at as usize]));
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The labels and the bonuses of one vertex's links.
    #[inline]
    pub(super) fn row(&self, index: usize) -> (&[u32], &[Weight]) {
        let row = &self.rows[index];
        (&self.labels[row.clone()], &self.bonuses[row.clone()])
    }

    /// Brings one vertex's links up to date with newer labels for the vertices from `first` on.
    #[inline]
    pub(super) fn refresh(&mut self, index: usize, first: u32, newer: &[u32]) {
        let row = &self.rows[index];
        let (neighbours, count) = (&self.neighbours[row.clone()], newer.len() as u32);
        if neighbours
            .iter()
            .fold(false, |any, at| any | (at.wrapping_sub(first) < count))
        {
            for (label, at) in self.labels[row.clone()].iter_mut().zip(neighbours) {
                *label = *newer.get(at.wrapping_sub(first) as usize).unwrap_or(label);
            }
        }
    }

    /// Gives unplaced neighbours this label.
    pub(super) fn place_at(&mut self, nowhere: u32) {
        (self.labels.iter_mut()).for_each(|label| *label = nowhere.min(*label));
    }
}

/// A hash table from labels to sums.
#[derive(Default)]
pub(super) struct Sums {
    /// [`UNPLACED`] in an empty slot.
    labels: Vec<u32>,
    sums: Vec<Weight>,
    /// The first `count` are the slots in use.
    used: Vec<u32>,
    count: usize,
    /// A label's slot is the high half of its product with this.
    multiplier: u64,
    mask: usize,
}

impl Sums {
    /// Readies the empty table for this many links, whose labels are below `labels`.
    #[inline]
    pub(super) fn open(&mut self, links: usize, labels: usize) {
        let size = (SLOTS_PER_LINK * links).min(labels).next_power_of_two();
        self.multiplier = if size >= labels {
            1 << 32
        } else {
            0x9e37_79b9_7f4a_7c15
        };
        self.mask = size - 1;
        if self.labels.len() < size {
            self.labels.resize(size, UNPLACED);
            self.sums.resize(size, 0);
            self.used.resize(size + 1, 0);
        }
    }

    #[inline(never)]
    pub(super) fn add(&mut self, (labels, bonuses): (&[u32], &[Weight])) {
        let (multiplier, mask, mut count) = (self.multiplier, self.mask, self.count);
        let (keys, sums) = (&mut self.labels[..=mask], &mut self.sums[..=mask]);
        let used = &mut self.used[..];
        for (&label, &bonus) in labels.iter().zip(bonuses) {
            let mut slot = (u64::from(label).wrapping_mul(multiplier) >> 32) as usize & mask;
            // One test for both, since whether a label is new cannot be predicted.
            while (keys[slot] ^ label).min(!keys[slot]) != 0 {
                slot = (slot + 1) & mask;
            }
            let is_new = std::mem::replace(&mut keys[slot], label) == UNPLACED;
            sums[slot] += bonus;
            used[count] = slot as u32;
            count += usize::from(is_new);
        }
        self.count = count;
    }

    /// Empties the table, visiting each label with its sum.
    #[inline(always)]
    pub(super) fn drain(&mut self, mut visit: impl FnMut(u32, Weight)) {
        let (keys, sums) = (&mut self.labels[..=self.mask], &mut self.sums[..=self.mask]);
        for &slot in &self.used[..std::mem::take(&mut self.count)] {
            let slot = slot as usize & self.mask;
            let label = std::mem::replace(&mut keys[slot], UNPLACED);
            visit(label, std::mem::take(&mut sums[slot]));
        }
    }
}
