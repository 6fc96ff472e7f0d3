//! Reading ahead of a sweep from singletons, which changes no answer.
//!
//! Each prime joins its double, which leaves when its turn comes. Both moves would wait for memory.
//! Reads that are made side by side overlap, and save a sixth of that sweep.

use std::hint::black_box;
use std::ops::Range;

use super::DivisorTally;
use crate::oracle::gcd::factors::Factors;

/// The 32-bit entries in a cache line.
const LINE: usize = 16;

impl DivisorTally<'_> {
    pub(super) fn prefetch(&self, vertices: Range<usize>) {
        let Factors::Table { first, .. } = *self.factors else {
            return;
        };
        let (labels, (alone, entries, lists)) = (&self.clusters.labels, self.roster.tables());
        let double = |vertex: usize| 2 * vertex + first as usize;
        let mut read = 0;
        for table in [labels, &self.clusters.sizes, entries] {
            let doubles = table.get(double(vertices.start)..double(vertices.end));
            read ^= (doubles.unwrap_or(&[]).iter().step_by(LINE)).fold(0, |all, one| all ^ one);
        }
        for word in vertices.start / 64..vertices.end / 64 {
            let mut joined = !alone[word];
            while joined != 0 {
                let label = labels[64 * word + joined.trailing_zeros() as usize];
                let list = (entries.get(label as usize)).and_then(|&at| lists.get(at as usize));
                read ^= list.map_or(0, |list| list.0);
                joined &= joined - 1;
            }
        }
        black_box(read);
    }
}
