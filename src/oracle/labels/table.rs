//! Weights of pairs and of groups, from the labels.

use std::ops::Range;

use multiversion::multiversion;

use super::counts::Counts;
use super::rows::{Extent, Rows};
use crate::oracle::features::{BAND, Summaries, Table};
use crate::oracle::{Dense, Weight};
use crate::{Partition, Result};

/// The vertices that are compared with a row at once. Their sums stay in the registers.
const LANES: usize = BAND / 2;

impl Table for Rows {
    fn vertices(&self) -> usize {
        self.blanks.len()
    }

    fn weight(&self, a: usize, b: usize) -> Weight {
        let shared = |(&a, &b): (&u32, &u32)| self.worth(a) * i32::from(a == b);
        let shared: i32 = self.row(a).iter().zip(self.row(b)).map(shared).sum();
        Weight::from(shared) + self.baseline(self.extent(a), self.extent(b))
    }

    fn ceiling(&self) -> Weight {
        self.columns as Weight * Weight::from(self.vote - self.threshold)
    }

    fn friendship(&self, band: Range<usize>) -> Weight {
        let of_lanes = |first: usize| {
            // A lane with no vertex shares no label and has no empty cell, so it is nobody's friend.
            let (mut columns, mut relief) = (vec![[u32::MAX; LANES]; self.columns], [0; LANES]);
            for (lane, vertex) in (first..band.end).take(LANES).enumerate() {
                for (column, &label) in columns.iter_mut().zip(self.row(vertex)) {
                    column[lane] = label;
                }
                relief[lane] = self.threshold * self.blanks[vertex] as i32;
            }
            friendship(self, band.start, &columns, &relief)
        };
        band.clone().step_by(LANES).map(of_lanes).sum()
    }

    fn inside_weight(&self, partition: &Partition) -> Weight {
        let (mut total, mut counts) = (0, vec![0u32; self.labels]);
        for members in partition.groups().iter() {
            let members = members.iter().map(|&member| member as usize);
            let mut earlier = Extent::default();
            for member in members.clone() {
                for &label in self.row(member) {
                    total += Weight::from(self.worth(label)) * Weight::from(counts[label as usize]);
                    counts[label as usize] += 1;
                }
                total += self.baseline(self.extent(member), earlier);
                earlier.size += 1;
                earlier.blanks += self.extent(member).blanks;
            }
            for &label in members.flat_map(|member| self.row(member)) {
                counts[label as usize] = 0;
            }
        }
        total
    }

    fn contract(&self, groups: &[&[u32]]) -> Result<Dense> {
        let side = groups.len();
        let mut shared = vec![0; side * side];
        let (mut cells, mut holders) = (Vec::new(), Vec::new());
        for column in 0..self.columns {
            cells.clear();
            for (group, members) in groups.iter().enumerate() {
                cells.extend(
                    members
                        .iter()
                        .map(|&at| (self.row(at as usize)[column], group)),
                );
            }
            cells.sort_unstable();
            for alike in cells.chunk_by(|one, other| one.0 == other.0) {
                let worth = Weight::from(self.worth(alike[0].0));
                holders.clear();
                for run in alike.chunk_by(|one, other| one == other) {
                    let (group, count) = (run[0].1, run.len() as Weight);
                    for &(earlier, its_count) in &holders {
                        shared[group * side + earlier] += worth * count * its_count;
                    }
                    holders.push((group, count));
                }
            }
        }
        let extent = |members: &&[u32]| Extent {
            size: members.len() as Weight,
            blanks: members
                .iter()
                .map(|&at| self.extent(at as usize).blanks)
                .sum(),
        };
        let extents: Vec<Extent> = groups.iter().map(extent).collect();
        Dense::from_fn(side, |a, b| {
            shared[b * side + a] + self.baseline(extents[a], extents[b])
        })
    }

    fn summaries(&self) -> Box<dyn Summaries + '_> {
        Box::new(Counts::new(self))
    }

    fn bytes(&self) -> u64 {
        4 * (self.cells.len() + self.blanks.len() + 3 * self.labels) as u64
    }

    fn spell(&self, visit: &mut dyn FnMut(i64)) {
        // No table of vectors starts with a negative number.
        visit(-(self.columns as i64));
        visit(self.vote.into());
        visit(self.threshold.into());
        self.cells.iter().for_each(|&label| visit(label.into()));
    }
}

/// The positive weights from the vertices before `end` to those in the lanes. `relief` is what the
/// empty cells of each lane add to its baseline.
#[multiversion(targets("x86_64+avx2"))]
fn friendship(rows: &Rows, end: usize, columns: &[[u32; LANES]], relief: &[i32; LANES]) -> Weight {
    let mut total = 0;
    for vertex in 0..end {
        let burden = rows.threshold * (rows.columns as u32 - rows.blanks[vertex]) as i32;
        let mut weights = *relief;
        for weight in &mut weights {
            *weight -= burden;
        }
        for (column, &label) in columns.iter().zip(rows.row(vertex)) {
            let worth = rows.worth(label);
            for lane in 0..LANES {
                weights[lane] += worth & -i32::from(column[lane] == label);
            }
        }
        for weight in weights {
            total += Weight::from(weight.max(0));
        }
    }
    total
}
