//! The summary of a cluster of vectors is their sum. The weight from a vertex to the cluster is one
//! product with that, less the threshold times the size.
//!
//! Few clusters attract any one vertex, so most are ruled out by a cheaper product, with their mean
//! cut to 16 bits. The means are kept in a log, to which a cluster that has changed is added anew.
//! Each vertex remembers how far it has read, and which entries it could not rule out. So once moves
//! are rare, a sweep looks only at the clusters that they changed.

use std::ops::Range;

use super::products::{LANES, Panels, ROWS, long_product, tile};
use super::rows::Rows;
use crate::oracle::Weight;
use crate::oracle::clusters::Clusters;
use crate::oracle::features::Summaries;
use crate::parallel;

/// A sweep reads the log for this many vertices at once, and changed clusters wait as many
/// questions to be entered.
const BATCH: usize = 64;
/// A vertex that is near more clusters than this forgets them, so that memory stays linear.
const MAX_NEAR: usize = 32;
/// The multiplications that are worth a job on another thread.
const JOB: usize = 1 << 22;

pub(super) struct Sums<'a> {
    rows: &'a Rows,
    /// One for each cluster number, end to end.
    sums: Vec<i32>,
    states: Vec<State>,
    /// The clusters in the state of that name.
    changed: Vec<u32>,
    /// The log: the means, and the cluster that each was entered for.
    means: Panels,
    owners: Vec<u32>,
    /// How many of its entries are still their cluster's.
    current: usize,
    /// How often it has been begun afresh.
    edition: u64,
    readers: Vec<Reader>,
    /// The vertex after the one last asked about, and the questions since the last entry.
    expected: usize,
    questions: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Empty,
    Changed,
    Entered(u32),
}

/// What a vertex knows of the log.
#[derive(Clone, Default)]
struct Reader {
    edition: u64,
    read: usize,
    near: Vec<u32>,
}

impl<'a> Sums<'a> {
    pub(super) fn new(rows: &'a Rows) -> Self {
        Self {
            rows,
            sums: Vec::new(),
            states: Vec::new(),
            changed: Vec::new(),
            means: Panels::new(rows.width),
            owners: Vec::new(),
            current: 0,
            edition: 0,
            readers: vec![Reader::default(); rows.vertices],
            expected: 0,
            questions: 0,
        }
    }

    fn span(&self, cluster: usize) -> Range<usize> {
        let length = 2 * self.rows.width;
        cluster * length..(cluster + 1) * length
    }

    fn change(&mut self, cluster: usize, vertex: usize, sign: i32) {
        let span = self.span(cluster);
        if cluster == self.states.len() {
            self.states.push(State::Empty);
            self.sums.resize(span.end, 0);
        }
        self.rows.add(vertex, sign, &mut self.sums[span]);
        match std::mem::replace(&mut self.states[cluster], State::Changed) {
            State::Changed => return,
            State::Entered(_) => self.current -= 1,
            State::Empty => {}
        }
        self.changed.push(cluster as u32);
    }

    /// The cluster of an entry, unless it has changed since.
    fn owner(&self, entry: u32) -> Option<u32> {
        let cluster = self.owners[entry as usize];
        (self.states[cluster as usize] == State::Entered(entry)).then_some(cluster)
    }

    fn enter_changes(&mut self, sizes: &[u32]) {
        let mut clusters = std::mem::take(&mut self.changed);
        // A fresh log makes every vertex read it all, and an old one those that lag far behind.
        if self.owners.len() > self.current + (self.current + clusters.len()) / 2 {
            clusters.extend((0..self.owners.len() as u32).filter_map(|entry| self.owner(entry)));
            (self.means, self.owners) = (Panels::new(self.rows.width), Vec::new());
            (self.current, self.edition) = (0, self.edition + 1);
        }
        for cluster in clusters.into_iter().map(|cluster| cluster as usize) {
            if sizes[cluster] == 0 {
                self.states[cluster] = State::Empty;
                continue;
            }
            let mean = |sum: i32| (f64::from(sum) / f64::from(sizes[cluster])) as i16;
            let pairs = self.sums[self.span(cluster)].as_chunks::<2>().0;
            self.means.push(pairs.iter().map(|pair| pair.map(mean)));
            self.states[cluster] = State::Entered(self.owners.len() as u32);
            self.owners.push(cluster as u32);
            self.current += 1;
        }
        self.questions = 0;
    }

    /// Brings these vertices to the end of the log.
    fn read_log(&mut self, vertices: Range<usize>) {
        let mut first = self.owners.len();
        for reader in &mut self.readers[vertices.clone()] {
            if reader.edition != self.edition {
                (reader.edition, reader.read) = (self.edition, 0);
                reader.near.clear();
            }
            first = first.min(reader.read);
        }
        // No coordinate of a mean is off by more than 1.
        let floor = |vertex| {
            let sizes = self.rows.coordinates(vertex).iter();
            self.rows.threshold - sizes.map(|&x| i32::from(x.abs())).sum::<i32>()
        };
        let floors: Vec<i32> = vertices.clone().map(floor).collect();
        let panels = first / LANES..self.owners.len().div_ceil(LANES);
        let stride = JOB.div_ceil(vertices.len().max(ROWS) * LANES * 2 * self.rows.width);
        let screen = |job: usize| {
            let first = panels.start + job * stride;
            self.screen(
                vertices.clone(),
                &floors,
                first..panels.end.min(first + stride),
            )
        };
        let hits: Vec<_> = match panels.len().div_ceil(stride) {
            jobs @ ..=2 => (0..jobs).map(screen).collect(),
            jobs => parallel::map(0..jobs, screen),
        };
        for (vertex, entry) in hits.into_iter().flatten() {
            self.readers[vertex as usize].near.push(entry);
        }
        for reader in &mut self.readers[vertices] {
            reader.read = self.owners.len();
        }
    }

    /// The vertices and the unread entries whose product is above the vertex's floor.
    fn screen(
        &self,
        vertices: Range<usize>,
        floors: &[i32],
        panels: Range<usize>,
    ) -> Vec<(u32, u32)> {
        let mut hits = Vec::new();
        for panel in panels {
            for (top, floors) in vertices.clone().step_by(ROWS).zip(floors.chunks(ROWS)) {
                let rows = self.rows.for_tile(top..vertices.end);
                let tile = tile(rows, self.means.panel(panel));
                for ((vertex, products), &floor) in (top..).zip(&tile).zip(floors) {
                    if !products.iter().fold(false, |any, &x| any | (x > floor)) {
                        continue;
                    }
                    let unread = self.readers[vertex].read..self.owners.len();
                    for (entry, &product) in (panel * LANES..).zip(products) {
                        if product > floor && unread.contains(&entry) {
                            hits.push((vertex as u32, entry as u32));
                        }
                    }
                }
            }
        }
        hits
    }
}

impl Summaries for Sums<'_> {
    fn transfer(&mut self, vertex: usize, from: Option<usize>, to: usize, _: &Clusters) {
        self.change(to, vertex, 1);
        if let Some(from) = from {
            self.change(from, vertex, -1);
        }
    }

    fn weight_to(&self, vertex: usize, cluster: usize, clusters: &Clusters) -> Weight {
        long_product(
            self.rows.coordinates(vertex),
            &self.sums[self.span(cluster)],
        ) - Weight::from(self.rows.threshold) * Weight::from(clusters.sizes[cluster])
    }

    fn attractors(
        &mut self,
        vertex: usize,
        _: usize,
        clusters: &Clusters,
        found: &mut Vec<(usize, Weight)>,
    ) {
        let reader = &self.readers[vertex];
        let is_behind = (reader.edition, reader.read) != (self.edition, self.owners.len());
        let is_due = self.questions >= BATCH || self.changed.len() > 2 * BATCH;
        if is_behind || is_due && !self.changed.is_empty() {
            // Annealing passes over some vertices, and is a sweep all the same.
            let is_sweep = (self.expected..self.expected + ROWS).contains(&vertex);
            if is_sweep || is_due {
                self.enter_changes(&clusters.sizes);
            }
            let batch = if is_sweep { BATCH } else { 1 };
            self.read_log(vertex..self.rows.vertices.min(vertex + batch));
        }
        (self.expected, self.questions) = (vertex + 1, self.questions + 1);

        let mut near = std::mem::take(&mut self.readers[vertex].near);
        near.retain(|&entry| self.owner(entry).is_some());
        let entered = near.iter().map(|&entry| &self.owners[entry as usize]);
        for &cluster in entered.chain(&self.changed) {
            let weight = self.weight_to(vertex, cluster as usize, clusters);
            if weight > 0 {
                found.push((cluster as usize, weight));
            }
        }
        match near.len() <= MAX_NEAR {
            true => self.readers[vertex].near = near,
            false => self.readers[vertex].read = 0,
        }
    }

    fn search_cost(&self) -> usize {
        (self.current + self.changed.len() + 4 * LANES) * self.rows.width.div_ceil(8)
    }
}
