//! The summary of a cluster of labelled vertices is how often it has each label. The counts are kept
//! by label, so a question visits only the clusters that share one with the vertex.
//!
//! Noise leaves thousands of tiny clusters, none of which can tempt a member of a large one. So the
//! large clusters have lists of their own, and most questions read no others.

use super::rows::{Extent, Rows};
use crate::oracle::Weight;
use crate::oracle::clusters::Clusters;
use crate::oracle::features::Summaries;

/// A cluster that reaches this size counts as large until it is emptied.
const LARGE: usize = 64;

/// The clusters that have a label, in ascending order, and how often.
#[derive(Clone, Default)]
struct Holders(Vec<(u32, u32)>);

impl Holders {
    fn find(&self, cluster: usize) -> Result<usize, usize> {
        (self.0).binary_search_by_key(&(cluster as u32), |holder| holder.0)
    }

    fn change(&mut self, cluster: usize, change: i32) {
        let at = self.find(cluster).unwrap_or_else(|at| {
            self.0.insert(at, (cluster as u32, 0));
            at
        });
        self.0[at].1 = self.0[at].1.wrapping_add_signed(change);
        if self.0[at].1 == 0 {
            self.0.remove(at);
        }
    }
}

pub(super) struct Counts<'a> {
    rows: &'a Rows,
    /// For each label, the small clusters that have it and the large ones.
    holders: Vec<[Holders; 2]>,
    /// The length of all those lists together.
    entries: usize,
    is_large: Vec<bool>,
    /// The empty cells of each cluster.
    blanks: Vec<Weight>,
    /// Zero for each cluster between questions.
    agreements: Vec<Weight>,
    touched: Vec<u32>,
}

impl<'a> Counts<'a> {
    pub(super) fn new(rows: &'a Rows) -> Self {
        Self {
            rows,
            holders: vec![Default::default(); rows.labels],
            entries: 0,
            is_large: Vec::new(),
            blanks: Vec::new(),
            agreements: Vec::new(),
            touched: Vec::new(),
        }
    }

    /// Counts a vertex in a cluster, or with a `sign` of −1 counts it out.
    fn count(&mut self, vertex: usize, cluster: usize, sign: i32) {
        self.blanks[cluster] += Weight::from(sign) * self.rows.extent(vertex).blanks;
        for &label in self.rows.row(vertex) {
            let holders = &mut self.holders[label as usize][usize::from(self.is_large[cluster])];
            self.entries -= holders.0.len();
            holders.change(cluster, sign);
            self.entries += holders.0.len();
        }
    }

    fn promote(&mut self, cluster: usize, clusters: &Clusters) {
        let is_member = |&vertex: &usize| clusters.of(vertex) == Some(cluster);
        let members: Vec<usize> = (0..clusters.labels.len()).filter(is_member).collect();
        members
            .iter()
            .for_each(|&member| self.count(member, cluster, -1));
        self.is_large[cluster] = true;
        members
            .iter()
            .for_each(|&member| self.count(member, cluster, 1));
    }

    /// What one label of a vertex adds to its weight to a cluster.
    fn shared(&self, label: u32, cluster: usize) -> Weight {
        let holders = &self.holders[label as usize][usize::from(self.is_large[cluster])];
        let count = holders.find(cluster).map_or(0, |at| holders.0[at].1);
        Weight::from(self.rows.worth(label)) * Weight::from(count)
    }

    fn baseline(&self, vertex: usize, cluster: usize, clusters: &Clusters) -> Weight {
        let extent = Extent {
            size: clusters.sizes[cluster].into(),
            blanks: self.blanks[cluster],
        };
        self.rows.baseline(self.rows.extent(vertex), extent)
    }
}

impl Summaries for Counts<'_> {
    fn transfer(&mut self, vertex: usize, from: Option<usize>, to: usize, clusters: &Clusters) {
        if to == self.blanks.len() {
            self.is_large.push(false);
            self.blanks.push(0);
            self.agreements.push(0);
        }
        if let Some(from) = from {
            self.count(vertex, from, -1);
            self.is_large[from] &= clusters.sizes[from] > 0;
        }
        self.count(vertex, to, 1);
        if clusters.sizes[to] as usize == LARGE && !self.is_large[to] {
            self.promote(to, clusters);
        }
    }

    fn weight_to(&self, vertex: usize, cluster: usize, clusters: &Clusters) -> Weight {
        let labels = self.rows.row(vertex).iter();
        let shared: Weight = labels.map(|&label| self.shared(label, cluster)).sum();
        shared + self.baseline(vertex, cluster, clusters)
    }

    fn attractors(
        &mut self,
        vertex: usize,
        least_size: usize,
        clusters: &Clusters,
        found: &mut Vec<(usize, Weight)>,
    ) {
        let (rows, mut touched) = (self.rows, std::mem::take(&mut self.touched));
        let labels = rows.row(vertex).iter().copied();
        for label in labels.clone().filter(|&label| !rows.is_blank(label)) {
            let lists = &self.holders[label as usize][usize::from(least_size >= LARGE)..];
            lists
                .iter()
                .flat_map(|list| &list.0)
                .for_each(|&(cluster, count)| {
                    let agreements = &mut self.agreements[cluster as usize];
                    if *agreements == 0 {
                        touched.push(cluster);
                    }
                    *agreements += Weight::from(count);
                });
        }
        for cluster in touched.drain(..).map(|cluster| cluster as usize) {
            let votes = Weight::from(rows.vote) * std::mem::take(&mut self.agreements[cluster]);
            let mut weight = votes + self.baseline(vertex, cluster, clusters);
            // Nearly every cluster has empty cells, and sharing them can only lower the weight.
            if weight > 0 && rows.blanks[vertex] > 0 {
                let blanks = labels.clone().filter(|&label| rows.is_blank(label));
                weight += blanks
                    .map(|blank| self.shared(blank, cluster))
                    .sum::<Weight>();
            }
            if weight > 0 {
                found.push((cluster, weight));
            }
        }
        self.touched = touched;
    }

    fn search_cost(&self) -> usize {
        self.rows.columns * (20 + 2 * self.entries / self.holders.len())
    }
}
