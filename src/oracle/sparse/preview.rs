//! The links of a run of vertices, summed by cluster ahead of time and in parallel.
//!
//! On a graph too large for the cache, nearly all of a question's time goes in fetching the
//! neighbours' labels. A preview does that for many vertices at once. It is exact: a vertex's entry
//! is dropped as soon as one of its neighbours moves, so answers never depend on it, nor on the
//! number of threads.

use std::ops::Range;

use rayon::prelude::*;

use super::{Row, Sparse};
use crate::oracle::Weight;
use crate::partition::UNPLACED;

/// The vertices that one thread sums at a time.
const PAGE: usize = 256;

#[derive(Default)]
pub(super) struct Preview {
    first: usize,
    is_fresh: Vec<bool>,
    pages: Vec<Page>,
}

#[derive(Default)]
struct Page {
    /// For each vertex, its bonus to its own cluster and its entries in `rivals`.
    vertices: Vec<(Weight, Range<usize>)>,
    /// Other clusters that might be a vertex's best, with its bonus to each.
    rivals: Vec<(u32, Weight)>,
}

impl Preview {
    pub(super) fn take(&mut self, graph: &Sparse, labels: &[u32], vertices: Range<usize>) {
        self.first = vertices.start;
        self.is_fresh.clear();
        self.is_fresh.resize(vertices.len(), true);
        self.pages
            .resize_with(vertices.len().div_ceil(PAGE), Page::default);
        self.pages
            .par_iter_mut()
            .enumerate()
            .for_each(|(index, page)| {
                let first = vertices.start + index * PAGE;
                page.fill(graph, labels, first..vertices.end.min(first + PAGE));
            });
    }

    /// A vertex's bonus to its own cluster, and its rivals, if they are still valid.
    #[inline]
    pub(super) fn get(&self, vertex: usize) -> Option<(Weight, &[(u32, Weight)])> {
        let at = vertex.wrapping_sub(self.first);
        self.is_fresh.get(at).filter(|&&is_fresh| is_fresh)?;
        let page = &self.pages[at / PAGE];
        let (own, rivals) = &page.vertices[at % PAGE];
        Some((*own, &page.rivals[rivals.clone()]))
    }

    /// Drops the entries that a move of this vertex makes wrong.
    #[inline]
    pub(super) fn moved(&mut self, graph: &Sparse, vertex: usize) {
        if self.is_fresh.is_empty() {
            return;
        }
        let neighbours = graph.row(vertex).map(|link| link.to as usize);
        for affected in neighbours.chain([vertex]) {
            if let Some(is_fresh) = self.is_fresh.get_mut(affected.wrapping_sub(self.first)) {
                *is_fresh = false;
            }
        }
    }
}

impl Page {
    fn fill(&mut self, graph: &Sparse, labels: &[u32], vertices: Range<usize>) {
        self.vertices.clear();
        self.rivals.clear();
        // Fetched in a loop of their own, so that the cache misses overlap.
        let links = (graph.links).range(graph.starts[vertices.start]..graph.starts[vertices.end]);
        let fetched: Vec<u32> = links.map(|link| labels[link.to as usize]).collect();
        let mut fetched = &fetched[..];
        let mut table = Vec::new();
        for vertex in vertices {
            let row = graph.row(vertex);
            let clusters;
            (clusters, fetched) = fetched.split_at(row.len());
            let start = self.rivals.len();
            self.add_up(row, clusters, &mut table);
            let is_own = |rival: &&mut (u32, Weight)| rival.0 == labels[vertex];
            let own = self.rivals[start..].iter_mut().find(is_own);
            let own = own.map_or(0, |own| std::mem::take(&mut own.1));
            // With neutral unlisted pairs the bonus is the weight, so only the largest can win.
            let bonuses = self.rivals[start..].iter().map(|rival| rival.1);
            let least = if graph.unlisted == 0 {
                bonuses.fold(1, Weight::max)
            } else {
                1
            };
            let mut end = start;
            for at in start..self.rivals.len() {
                let rival = self.rivals[at];
                self.rivals[end] = rival;
                end += usize::from(rival.1 >= least);
            }
            self.rivals.truncate(end);
            self.vertices.push((own, start..end));
        }
    }

    /// Appends one entry for each distinct cluster, found through a small hash table of indices.
    fn add_up(&mut self, row: Row, clusters: &[u32], table: &mut Vec<usize>) {
        let mask = (4 * row.len()).next_power_of_two() - 1;
        table.clear();
        table.resize(mask + 1, usize::MAX);
        for (link, &cluster) in row.zip(clusters).filter(|pair| *pair.1 != UNPLACED) {
            let mut slot =
                (u64::from(cluster).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & mask;
            loop {
                match self.rivals.get_mut(table[slot]) {
                    Some(rival) if rival.0 == cluster => break rival.1 += link.bonus,
                    Some(_) => slot = (slot + 1) & mask,
                    None => {
                        table[slot] = self.rivals.len();
                        break self.rivals.push((cluster, link.bonus));
                    }
                }
            }
        }
    }
}
