//! The pairs of one piece that the relaxation knows, numbered so that arrays can describe them.
//!
//! It starts with the friends, and gains any other pair when a row first names it. So a sparse graph
//! never takes memory for all its pairs.

use std::sync::Arc;

use num_integer::gcd;
use rustc_hash::FxHashMap;

use crate::oracle::AnyOracle;
use crate::{Oracle, Run, Weight};

/// Up to this many vertices, pairs are found in a table even where few are listed.
const MAX_TABLE: usize = 1024;
/// More maps than this take hundredths of a second to free.
const MANY_MAPS: usize = 1 << 17;
const NONE: u32 = u32::MAX;

pub(super) struct Network {
    pub(super) graph: Arc<AnyOracle>,
    /// The greatest common divisor of the graph's weights. All totals here are in this unit.
    pub(super) unit: Weight,
    pub(super) ends: Vec<[u32; 2]>,
    pub(super) weights: Vec<Weight>,
    /// The largest absolute weight that it has had.
    pub(super) heaviest: Weight,
    /// How many pairs it started with.
    pub(super) permanent: usize,
    /// Whether rows are sought in a matrix of all pairs, and not among neighbours.
    pub(super) is_dense: bool,
    /// Whether most pairs are neutral.
    pub(super) is_neutral: bool,
    /// Whether long cycles are sought. All the listed pairs are then here from the start.
    pub(super) needs_cycles: bool,
    vertices: usize,
    table: Vec<u32>,
    /// Where there is no table: by the higher end, the pair with each lower one. The lookups for a
    /// star then stay in a few small maps, where one large map would miss the cache on each.
    maps: Vec<FxHashMap<u32, u32>>,
}

impl Network {
    /// It is `None` if the run ends first.
    pub(super) fn new(graph: Arc<AnyOracle>, run: &mut Run) -> Option<Self> {
        let vertices = graph.vertices();
        let unlisted = graph.as_sparse().map_or(0, |sparse| sparse.unlisted());
        let (mut unit, mut friends, mut listed) = (-unlisted, 0, 0);
        for_each_listed(&*graph, run, &mut |_, _, weight| {
            if unit != 1 {
                unit = gcd(unit, weight);
            }
            friends += usize::from(weight > 0);
            listed += usize::from(weight != 0);
        })?;
        let all = vertices * vertices / 2;
        let is_neutral = unlisted == 0 && vertices > 24 && 8 * listed < all;
        let is_dense = !is_neutral && (vertices <= 256 || all <= 16 * listed);
        let has_table = is_dense || vertices <= MAX_TABLE;
        let needs_cycles = is_neutral || !is_dense && friends < listed;
        let permanent = if needs_cycles { listed } else { friends };
        let mut network = Self {
            graph: Arc::clone(&graph),
            unit: unit.max(1),
            ends: Vec::with_capacity(permanent),
            weights: Vec::with_capacity(permanent),
            heaviest: 1,
            permanent,
            is_dense,
            is_neutral,
            needs_cycles,
            vertices,
            table: vec![NONE; if has_table { vertices * vertices } else { 0 }],
            maps: vec![FxHashMap::default(); if has_table { 0 } else { vertices }],
        };
        for_each_listed(&*graph, run, &mut |a, b, weight| {
            if weight > 0 || weight < 0 && needs_cycles {
                network.add(a as u32, b as u32, weight);
            }
        })?;
        Some(network)
    }

    pub(super) fn vertices(&self) -> usize {
        self.vertices
    }

    pub(super) fn pairs(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(super) fn find(&self, a: u32, b: u32) -> Option<u32> {
        if self.table.is_empty() {
            return self.maps[a.max(b) as usize].get(&a.min(b)).copied();
        }
        Some(self.table[a as usize * self.vertices + b as usize]).filter(|&pair| pair != NONE)
    }

    /// The number of a pair, which is added if it is new.
    #[inline]
    pub(super) fn pair(&mut self, a: u32, b: u32) -> u32 {
        self.find(a, b).unwrap_or_else(|| self.look_up(a, b))
    }

    /// Forgets the pairs that rows brought in.
    pub(super) fn shrink(&mut self) {
        for map in &mut self.maps {
            map.retain(|_, pair| (*pair as usize) < self.permanent);
        }
        for [a, b] in self.ends.split_off(self.permanent) {
            self.enter(a, b, NONE);
        }
        self.weights.truncate(self.permanent);
    }

    #[cold]
    fn look_up(&mut self, a: u32, b: u32) -> u32 {
        let weight = match self.graph.as_sparse() {
            // Every listed pair is here already, which spares the search for this one.
            Some(sparse) if sparse.listed() == self.permanent => {
                sparse.background(a as usize, b as usize)
            }
            _ => self.graph.weight(a as usize, b as usize),
        };
        self.add(a, b, weight)
    }

    fn add(&mut self, a: u32, b: u32, weight: Weight) -> u32 {
        let (pair, ends) = (self.ends.len() as u32, [a.min(b), a.max(b)]);
        self.ends.push(ends);
        self.weights.push(weight / self.unit);
        self.heaviest = self.heaviest.max((weight / self.unit).abs());
        self.enter(a, b, pair);
        if self.table.is_empty() {
            self.maps[ends[1] as usize].insert(ends[0], pair);
        }
        pair
    }

    fn enter(&mut self, a: u32, b: u32, pair: u32) {
        if !self.table.is_empty() {
            self.table[a as usize * self.vertices + b as usize] = pair;
            self.table[b as usize * self.vertices + a as usize] = pair;
        }
    }
}

impl Drop for Network {
    /// A search that has run out of time should not wait for its memory to be freed.
    fn drop(&mut self) {
        if self.maps.len() > MANY_MAPS {
            let maps = std::mem::take(&mut self.maps);
            // If the system has no thread to give, they are freed here.
            let _ = std::thread::Builder::new().spawn(move || drop(maps));
        }
    }
}

/// Visits the listed pairs of a sparse graph, and all pairs of any other. It is `None` if the run ends
/// first.
pub(super) fn for_each_listed(
    graph: &impl Oracle,
    run: &mut Run,
    visit: &mut dyn FnMut(usize, usize, Weight),
) -> Option<()> {
    let mut visit = |a, b, weight| (!run.should_stop()).then(|| visit(a, b, weight));
    match graph.as_sparse() {
        Some(sparse) => (sparse.pairs()).try_for_each(|(a, b, weight)| visit(a, b, weight)),
        None => (0..graph.vertices())
            .try_for_each(|b| (0..b).try_for_each(|a| visit(a, b, graph.weight(a, b)))),
    }
}

/// The pairs that the instance lists, or all if it is not sparse.
pub(crate) fn stored_pairs(oracle: &impl Oracle) -> u64 {
    let vertices = oracle.vertices() as u64;
    let all = vertices.saturating_mul(vertices.saturating_sub(1)) / 2;
    oracle
        .as_sparse()
        .map_or(all, |graph| graph.listed() as u64)
}
