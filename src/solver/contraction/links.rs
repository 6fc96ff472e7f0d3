//! The cluster graph of a sparse oracle: a hash map of links for each cluster, the smaller merged
//! into the larger. Every attracting pair has an offer of its own.

use rustc_hash::FxHashMap;

use super::{ClusterGraph, Offers};
use crate::oracle::{Graph, Sparse};
use crate::{Partition, Result, Run, Total, Weight, memory};

pub(super) struct Links {
    /// What the listed pairs between two clusters weigh beyond unlisted ones.
    bonuses: Vec<FxHashMap<u32, Weight>>,
    /// Zero for a cluster that has been merged away.
    sizes: Vec<usize>,
    unlisted: Weight,
}

impl Links {
    /// It is left unfinished if the run stops.
    pub(super) fn new(graph: &Sparse, start: &Partition, run: &mut Run) -> Result<Self> {
        memory::ensure(100 * graph.listed() as u64, "contraction")?;
        let merged = (start.clusters() < start.vertices()).then(|| graph.contract(start));
        let clusters = (0..start.clusters()).take_while(|_| !run.should_stop());
        let row = |cluster| merged.as_ref().unwrap_or(graph).bonuses(cluster).collect();
        Ok(Self {
            bonuses: clusters.map(row).collect(),
            sizes: start.sizes(),
            unlisted: graph.unlisted(),
        })
    }

    fn offer(&self, a: usize, b: usize, offers: &mut Offers) {
        offers.add(a.min(b), a.max(b), self.weight(a, b).unwrap_or(0));
    }
}

impl ClusterGraph for Links {
    fn open(&mut self, cluster: usize, offers: &mut Offers) {
        for &other in self.bonuses[cluster]
            .keys()
            .filter(|&&other| other as usize > cluster)
        {
            self.offer(cluster, other as usize, offers);
        }
    }

    fn weight(&self, a: usize, b: usize) -> Option<Total> {
        let bonus = self.bonuses[a].get(&(b as u32))?;
        let pairs = self.sizes[a] as Total * self.sizes[b] as Total;
        Some(Total::from(*bonus) + Total::from(self.unlisted) * pairs)
    }

    fn renew(&mut self, a: usize, b: usize, offers: &mut Offers) {
        self.offer(a, b, offers);
    }

    fn merge(&mut self, a: usize, b: usize, offers: &mut Offers) -> Result<()> {
        let a_is_larger = self.bonuses[a].len() >= self.bonuses[b].len();
        let (kept, gone) = if a_is_larger { (a, b) } else { (b, a) };
        self.sizes[kept] += std::mem::take(&mut self.sizes[gone]);
        // The other links of `kept` can only have lost weight, so their offers still cover them.
        for (other, bonus) in std::mem::take(&mut self.bonuses[gone]) {
            let other = other as usize;
            self.bonuses[other].remove(&(gone as u32));
            if other != kept {
                *self.bonuses[kept].entry(other as u32).or_insert(0) += bonus;
                *self.bonuses[other].entry(kept as u32).or_insert(0) += bonus;
                self.offer(kept, other, offers);
            }
        }
        Ok(())
    }
}
