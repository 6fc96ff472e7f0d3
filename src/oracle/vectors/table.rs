//! Weights of pairs and of groups, from the rounded vectors.

use std::ops::Range;

use super::products::{self, LANES, Panels, ROWS, long_product, product};
use super::rows::Rows;
use super::sums::Sums;
use crate::oracle::features::{Summaries, Table};
use crate::oracle::{Dense, Weight};
use crate::{Partition, Result};

/// How many rows are multiplied by a panel before their products are added up.
const STRIP: usize = 8 * ROWS;

impl Table for Rows {
    fn vertices(&self) -> usize {
        self.vertices
    }

    fn weight(&self, a: usize, b: usize) -> Weight {
        (product(self.coordinates(a), self.coordinates(b)) - self.threshold).into()
    }

    fn ceiling(&self) -> Weight {
        i32::MAX.into()
    }

    fn friendship(&self, band: Range<usize>) -> Weight {
        let mut panels = Panels::new(self.width);
        let mut floors = vec![[i32::MAX; LANES]; band.len().div_ceil(LANES)];
        for (vertex, floor) in band.clone().zip(floors.as_flattened_mut()) {
            panels.push(self.pairs(vertex).iter().copied());
            *floor = self.threshold;
        }
        let (mut sum, mut strip) = (0, [[0; LANES]; STRIP]);
        for first in (0..band.start).step_by(STRIP) {
            let rows = first..band.start.min(first + STRIP);
            for (index, floors) in floors.iter().enumerate() {
                for (top, tile) in rows.clone().step_by(ROWS).zip(strip.as_chunks_mut().0) {
                    *tile = products::tile(self.for_tile(top..rows.end), panels.panel(index));
                }
                sum += products::excess(&strip[..rows.len()], floors);
            }
        }
        sum
    }

    fn inside_weight(&self, partition: &Partition) -> Weight {
        // The square of a sum has each pair twice, and each member with itself.
        let twice = |members: &[u32]| {
            let (sum, size) = (self.sum(members), members.len() as Weight);
            let loops = members
                .iter()
                .map(|&at| self.weight(at as usize, at as usize));
            long_product(&sum, &sum)
                - size * size * Weight::from(self.threshold)
                - loops.sum::<Weight>()
        };
        partition.groups().iter().map(twice).sum::<Weight>() / 2
    }

    fn contract(&self, groups: &[&[u32]]) -> Result<Dense> {
        let sums: Vec<Vec<i32>> = groups.iter().map(|members| self.sum(members)).collect();
        Dense::from_fn(groups.len(), |a, b| match (groups[a], groups[b]) {
            (&[a], &[b]) => self.weight(a as usize, b as usize),
            (one, other) => {
                let pairs = one.len() as Weight * other.len() as Weight;
                long_product(&sums[a], &sums[b]) - pairs * Weight::from(self.threshold)
            }
        })
    }

    fn summaries(&self) -> Box<dyn Summaries + '_> {
        Box::new(Sums::new(self))
    }

    fn bytes(&self) -> u64 {
        size_of_val(&self.pairs[..]) as u64
    }

    fn spell(&self, visit: &mut dyn FnMut(i64)) {
        visit(self.width as i64);
        visit(self.threshold.into());
        for &[a, b] in &self.pairs {
            visit((i64::from(a) << 16) + i64::from(b));
        }
    }
}
