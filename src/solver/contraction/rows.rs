//! The cluster graph of any oracle. A cluster of several vertices keeps a row of its weights to all
//! others, and the weight of two lone vertices is asked of the oracle. Each cluster offers only its
//! best partner.

use super::{ClusterGraph, Offers};
use crate::partition::Groups;
use crate::{Error, Oracle, Partition, Result, Total, memory};

/// Past this, asking for every pair would take hours.
const MAX_VERTICES: usize = 200_000;

pub(super) struct Rows<'a, O> {
    oracle: &'a O,
    groups: Groups,
    /// Empty for a lone vertex.
    rows: Vec<Vec<Total>>,
    is_live: Vec<bool>,
}

impl<'a, O: Oracle> Rows<'a, O> {
    pub(super) fn new(oracle: &'a O, start: &Partition) -> Result<Self> {
        if oracle.vertices() > MAX_VERTICES {
            return Err(Error::too_large(format_args!(
                "contraction weighs every pair of an instance that is not a sparse graph, and \
                 takes at most {MAX_VERTICES} vertices of one, not {}",
                oracle.vertices()
            )));
        }
        // Every cluster of several vertices keeps a row.
        let clusters = start.clusters() as u64;
        let lone = start.sizes().into_iter().filter(|&size| size == 1).count() as u64;
        let row = clusters * size_of::<Total>() as u64;
        memory::ensure((clusters - lone) * row, "contraction")?;
        Ok(Self {
            oracle,
            groups: start.groups(),
            rows: vec![Vec::new(); start.clusters()],
            is_live: vec![true; start.clusters()],
        })
    }

    fn between(&self, a: usize, b: usize) -> Total {
        let stored = self.rows[a].get(b).or_else(|| self.rows[b].get(a));
        stored.copied().unwrap_or_else(|| {
            let from = |&x: &u32| {
                let weight = |&y: &u32| Total::from(self.oracle.weight(x as usize, y as usize));
                self.groups.get(b).iter().map(weight).sum::<Total>()
            };
            self.groups.get(a).iter().map(from).sum()
        })
    }

    fn row(&self, cluster: usize) -> Vec<Total> {
        let weight = |other| self.weight(cluster, other).unwrap_or(0);
        (0..self.rows.len()).map(weight).collect()
    }

    fn offer_best(&self, cluster: usize, offers: &mut Offers) {
        let row = self.row(cluster).into_iter().enumerate();
        if let Some((partner, weight)) = row.rev().max_by_key(|&(_, weight)| weight) {
            offers.add(cluster, partner, weight);
        }
    }
}

impl<O: Oracle> ClusterGraph for Rows<'_, O> {
    fn open(&mut self, cluster: usize, offers: &mut Offers) {
        if self.groups.get(cluster).len() > 1 {
            self.rows[cluster] = self.row(cluster);
        }
        self.offer_best(cluster, offers);
    }

    fn weight(&self, a: usize, b: usize) -> Option<Total> {
        (a != b && self.is_live[a] && self.is_live[b]).then(|| self.between(a, b))
    }

    fn renew(&mut self, a: usize, _: usize, offers: &mut Offers) {
        if self.is_live[a] {
            self.offer_best(a, offers);
        }
    }

    fn merge(&mut self, a: usize, b: usize, offers: &mut Offers) {
        let (kept, gone) = (a.min(b), a.max(b));
        let parts = self.row(kept).into_iter().zip(self.row(gone));
        let merged: Vec<Total> = parts.map(|(one, other)| one + other).collect();
        for (row, &weight) in self.rows.iter_mut().zip(&merged) {
            if let Some(entry) = row.get_mut(kept) {
                *entry = weight;
            }
        }
        self.rows[kept] = merged;
        self.rows[gone] = Vec::new();
        self.is_live[gone] = false;
        self.offer_best(kept, offers);
    }
}
