//! The links of a run of vertices, summed by cluster ahead of time and in parallel.
//!
//! On a graph too large for the cache, nearly all of a question's time goes in fetching the
//! neighbours' labels. A preview does that for many vertices at once. It is exact: a vertex's entry
//! is dropped as soon as one of its neighbours moves, so answers never depend on it, nor on the
//! number of threads.

use std::ops::Range;

use crate::parallel;

use super::Sparse;
use super::sums::{Fetched, Sums};
use crate::oracle::Weight;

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
    fetched: Fetched,
    sums: Sums,
}

impl Preview {
    pub(super) fn take(&mut self, graph: &Sparse, labels: &[u32], vertices: Range<usize>) {
        self.first = vertices.start;
        self.is_fresh.clear();
        self.is_fresh.resize(vertices.len(), true);
        self.pages
            .resize_with(vertices.len().div_ceil(PAGE), Page::default);
        parallel::map(self.pages.iter_mut().enumerate(), |(index, page)| {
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
        let vertices: Vec<u32> = (vertices.start as u32..vertices.end as u32).collect();
        self.fetched.fetch(graph, &vertices, labels);
        // Unplaced neighbours count under one label past those of the clusters.
        let nowhere = labels.len() as u32;
        self.fetched.place_at(nowhere);
        for (index, vertex) in vertices.into_iter().map(|at| at as usize).enumerate() {
            let (start, row) = (self.rivals.len(), self.fetched.row(index));
            self.sums.open(row.0.len(), labels.len() + 1);
            self.sums.add(row);
            self.sums.drain(|label, bonus| {
                self.rivals
                    .push((label, if label == nowhere { 0 } else { bonus }));
            });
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
}
