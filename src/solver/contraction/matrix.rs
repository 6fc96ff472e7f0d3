//! The cluster graph of any oracle. A cluster of several vertices keeps a row of its weights to all
//! others, and the weights between lone vertices are asked of the oracle. Each cluster offers only
//! its best partner.

use std::cmp::Reverse;

use super::{ClusterGraph, Offers};
use crate::partition::Groups;
use crate::{Error, Oracle, Partition, Result, Total, Weight, memory};

/// Past this, asking for every pair would take hours.
const MAX_VERTICES: usize = 200_000;

/// The free memory is checked again whenever the rows have grown by this many bytes.
const GROWTH: usize = 32 << 20;

pub(super) struct ClusterMatrix<'a, O> {
    oracle: &'a O,
    groups: Groups,
    /// Empty for a lone vertex. The entries for clusters that were merged away mean nothing.
    rows: Vec<Vec<Total>>,
    is_live: Vec<bool>,
    /// The live clusters that are one vertex, each with that vertex, in ascending order.
    lone: Vec<(u32, u32)>,
    /// The other live clusters.
    larger: Vec<u32>,
    /// How many more rows may be made before the free memory is checked.
    spare_rows: usize,
    /// Scratch space: the weights from one vertex.
    weights: Vec<Weight>,
}

impl<'a, O: Oracle> ClusterMatrix<'a, O> {
    pub(super) fn new(oracle: &'a O, start: &Partition) -> Result<Self> {
        if oracle.vertices() > MAX_VERTICES {
            return Err(Error::too_large(format_args!(
                "contraction weighs every pair of an instance that is not a sparse graph, and \
                 takes at most {MAX_VERTICES} vertices of one, not {}",
                oracle.vertices()
            )));
        }
        let (groups, mut lone, mut larger) = (start.groups(), Vec::new(), Vec::new());
        for (cluster, members) in (0..).zip(groups.iter()) {
            match members {
                &[vertex] => lone.push((cluster, vertex)),
                _ => larger.push(cluster),
            }
        }
        let row_bytes = (groups.len() * size_of::<Total>()) as u64;
        memory::ensure(larger.len() as u64 * row_bytes, "contraction")?;
        Ok(Self {
            oracle,
            rows: vec![Vec::new(); groups.len()],
            is_live: vec![true; groups.len()],
            lone,
            larger,
            spare_rows: 0,
            weights: vec![0; oracle.vertices()],
            groups,
        })
    }

    fn new_row(&mut self) -> Result<Vec<Total>> {
        if self.spare_rows == 0 {
            // Each new row takes two lone vertices, so a small instance needs no check at all.
            let row_bytes = self.rows.len() * size_of::<Total>();
            let rows = GROWTH.div_ceil(row_bytes).min(self.lone.len() / 2);
            let held = self.larger.len();
            memory::ensure(
                (rows * row_bytes) as u64,
                format_args!("the next step of contraction, which holds {held} rows of weights,"),
            )?;
            self.spare_rows = rows;
        }
        self.spare_rows -= 1;
        Ok(vec![0; self.rows.len()])
    }

    /// Visits a lone vertex's weights to the lone ones from the cluster `first` on, and to all that
    /// have a row.
    fn visit_lone(&mut self, cluster: usize, first: usize, mut visit: impl FnMut(usize, Total)) {
        let vertex = self.groups.get(cluster)[0] as usize;
        self.oracle.weights_from(vertex, &mut self.weights);
        let skipped = self.lone.partition_point(|lone| (lone.0 as usize) < first);
        for &(other, member) in &self.lone[skipped..] {
            visit(other as usize, self.weights[member as usize].into());
        }
        for &other in &self.larger {
            if let Some(&weight) = self.rows[other as usize].get(cluster) {
                visit(other as usize, weight);
            }
        }
    }

    /// Adds a cluster's weights to `row`, and takes it out of the graph.
    fn absorb(&mut self, cluster: usize, row: &mut [Total]) {
        if let Ok(at) = self
            .lone
            .binary_search_by_key(&cluster, |lone| lone.0 as usize)
        {
            self.lone.remove(at);
            self.visit_lone(cluster, 0, |other, weight| row[other] += weight);
        } else {
            let own = std::mem::take(&mut self.rows[cluster]);
            row.iter_mut()
                .zip(own)
                .for_each(|(sum, weight)| *sum += weight);
            self.larger.retain(|&other| other as usize != cluster);
        }
    }

    fn offer_best(&mut self, cluster: usize, offers: &mut Offers) {
        let mut best = (0, Reverse(0));
        let mut consider = |other: usize, weight: Total| {
            if weight >= best.0 && other != cluster {
                best = best.max((weight, Reverse(other)));
            }
        };
        let row = &self.rows[cluster];
        if row.is_empty() {
            // The offers of the earlier lone vertices cover their pairs with this one.
            self.visit_lone(cluster, cluster, consider);
        } else {
            let live = self.lone.iter().map(|lone| &lone.0).chain(&self.larger);
            live.for_each(|&other| consider(other as usize, row[other as usize]));
        }
        offers.add(cluster, best.1.0, best.0);
    }
}

impl<O: Oracle> ClusterGraph for ClusterMatrix<'_, O> {
    fn open(&mut self, cluster: usize, offers: &mut Offers) {
        if let members @ [_, _, ..] = self.groups.get(cluster) {
            let mut row = vec![0; self.rows.len()];
            for &member in members {
                self.oracle.weights_from(member as usize, &mut self.weights);
                for (sum, others) in row.iter_mut().zip(self.groups.iter()) {
                    let weight = |&other: &u32| Total::from(self.weights[other as usize]);
                    *sum += others.iter().map(weight).sum::<Total>();
                }
            }
            self.rows[cluster] = row;
        }
        self.offer_best(cluster, offers);
    }

    fn weight(&self, a: usize, b: usize) -> Option<Total> {
        let vertex = |cluster| self.groups.get(cluster)[0] as usize;
        (self.is_live[a] && self.is_live[b]).then(|| {
            let stored = self.rows[a].get(b).or_else(|| self.rows[b].get(a));
            stored.map_or_else(|| self.oracle.weight(vertex(a), vertex(b)).into(), |&w| w)
        })
    }

    fn renew(&mut self, a: usize, _: usize, offers: &mut Offers) {
        if self.is_live[a] {
            self.offer_best(a, offers);
        }
    }

    fn merge(&mut self, a: usize, b: usize, offers: &mut Offers) -> Result<()> {
        let (kept, gone) = (a.min(b), a.max(b));
        let (host, guest) = if self.rows[a].is_empty() {
            (b, a)
        } else {
            (a, b)
        };
        let mut row = std::mem::take(&mut self.rows[host]);
        if row.is_empty() {
            row = self.new_row()?;
            self.absorb(host, &mut row);
        }
        self.absorb(guest, &mut row);
        self.larger.retain(|&other| other as usize != host);
        for &other in &self.larger {
            self.rows[other as usize][kept] = row[other as usize];
        }
        self.larger.push(kept as u32);
        self.rows[kept] = row;
        self.is_live[gone] = false;
        self.offer_best(kept, offers);
        Ok(())
    }
}
