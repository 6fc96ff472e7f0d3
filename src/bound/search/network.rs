//! The pairs that a search may use, numbered so that arrays can describe them.

use crate::oracle::conflict;
use crate::verifier::Shape;
use crate::{Oracle, Partition, Weight};

/// Up to this many vertices there is a table of all pairs, and all unlisted enemies are included.
const MAX_TABLE: usize = 2000;
/// Otherwise unlisted enemies are included within blocks of this many friends of one vertex.
const BLOCK: usize = 12;
const NONE: u32 = u32::MAX;

/// A pair as one of its ends sees it.
#[derive(Clone, Copy, Default)]
pub(super) struct Arc {
    pub(super) to: u32,
    pub(super) pair: u32,
}

pub(super) struct Network {
    /// The pairs of friends come first.
    pub(super) ends: Vec<[u32; 2]>,
    pub(super) capacity: Vec<u64>,
    /// Whether the partition that guides the search has the pair in conflict.
    pub(super) in_conflict: Vec<bool>,
    pub(super) friend_pairs: usize,
    /// Whether every pair that is not neutral is here.
    pub(super) is_complete: bool,
    /// Vertex v's friends start at `starts[2v]` and its enemies at `starts[2v + 1]`, both ascending.
    starts: Vec<usize>,
    arcs: Vec<Arc>,
    table: Vec<u32>,
}

impl Network {
    /// At most how many pairs the network of this oracle has.
    pub(super) fn size(oracle: &impl Oracle) -> u64 {
        let vertices = oracle.vertices() as u64;
        let all = vertices.saturating_mul(vertices.saturating_sub(1)) / 2;
        match oracle.as_sparse() {
            Some(graph) if graph.unlisted() == 0 => graph.listed() as u64,
            Some(graph) if graph.vertices() > MAX_TABLE => all.min((BLOCK * graph.listed()) as u64),
            _ => all,
        }
    }

    pub(super) fn new(oracle: &impl Oracle, guide: &Partition) -> Self {
        let vertices = oracle.vertices();
        let mut pairs = usable_pairs(oracle);
        pairs.sort_by_key(|&(_, _, weight)| weight < 0);
        let list = |vertex: u32, weight: Weight| 2 * vertex as usize + usize::from(weight < 0);
        let mut starts = vec![0; 2 * vertices + 1];
        for &(a, b, weight) in &pairs {
            starts[list(a, weight) + 1] += 1;
            starts[list(b, weight) + 1] += 1;
        }
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let (mut arcs, mut next) = (vec![Arc::default(); 2 * pairs.len()], starts.clone());
        let mut table = vec![
            NONE;
            if vertices <= MAX_TABLE {
                vertices * vertices
            } else {
                0
            }
        ];
        for (pair, &(a, b, weight)) in (0..).zip(&pairs) {
            for (from, to) in [(a, b), (b, a)] {
                arcs[next[list(from, weight)]] = Arc { to, pair };
                next[list(from, weight)] += 1;
                if !table.is_empty() {
                    table[from as usize * vertices + to as usize] = pair;
                }
            }
        }
        let labels = guide.raw();
        let in_conflict = |&(a, b, weight): &(u32, u32, Weight)| {
            conflict(weight, labels[a as usize] == labels[b as usize]) > 0
        };
        Self {
            ends: pairs.iter().map(|&(a, b, _)| [a, b]).collect(),
            capacity: pairs.iter().map(|pair| pair.2.unsigned_abs()).collect(),
            in_conflict: pairs.iter().map(in_conflict).collect(),
            friend_pairs: pairs.partition_point(|pair| pair.2 > 0),
            is_complete: vertices <= MAX_TABLE
                || oracle.as_sparse().is_none_or(|graph| graph.unlisted() == 0),
            starts,
            arcs,
            table,
        }
    }

    pub(super) fn vertices(&self) -> usize {
        self.starts.len() / 2
    }

    pub(super) fn pairs(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(super) fn friends(&self, vertex: u32) -> &[Arc] {
        self.list(2 * vertex as usize)
    }

    #[inline]
    pub(super) fn enemies(&self, vertex: u32) -> &[Arc] {
        self.list(2 * vertex as usize + 1)
    }

    /// The pair of two vertices, if they are enemies in this network.
    #[inline]
    pub(super) fn enemy_pair(&self, a: u32, b: u32) -> Option<u32> {
        self.find(a, b, self.enemies(a))
            .filter(|&pair| pair as usize >= self.friend_pairs)
    }

    /// Appends the pairs that a star or a cycle uses, all of which must be in the network.
    pub(super) fn pairs_of(&self, shape: Shape, vertices: &[u32], pairs: &mut Vec<u32>) {
        let mut push =
            |a, b, arcs| pairs.push(self.find(a, b, arcs).expect("rows are built from arcs"));
        let first = vertices[0];
        for (at, &vertex) in vertices.iter().enumerate().skip(1) {
            if shape == Shape::Cycle {
                push(vertex, vertices[at - 1], self.friends(vertex));
            } else {
                push(vertex, first, self.friends(vertex));
                vertices[1..at]
                    .iter()
                    .for_each(|&leaf| push(vertex, leaf, self.enemies(vertex)));
            }
        }
        if shape == Shape::Cycle {
            push(first, vertices[vertices.len() - 1], self.enemies(first));
        }
    }

    #[inline]
    fn find(&self, a: u32, b: u32, arcs: &[Arc]) -> Option<u32> {
        if self.table.is_empty() {
            return Some(arcs[arcs.binary_search_by_key(&b, |arc| arc.to).ok()?].pair);
        }
        Some(self.table[a as usize * self.vertices() + b as usize]).filter(|&pair| pair != NONE)
    }

    #[inline]
    fn list(&self, list: usize) -> &[Arc] {
        &self.arcs[self.starts[list]..self.starts[list + 1]]
    }
}

/// The pairs that are not neutral, as `(a, b, weight)` with `a < b`, in ascending order.
fn usable_pairs(oracle: &impl Oracle) -> Vec<(u32, u32, Weight)> {
    let vertices = oracle.vertices();
    let narrow = |(a, b, weight): (usize, usize, Weight)| {
        (weight != 0).then_some((a as u32, b as u32, weight))
    };
    let is_large = vertices > MAX_TABLE;
    let Some(graph) = oracle
        .as_sparse()
        .filter(|graph| graph.unlisted() == 0 || is_large)
    else {
        let all =
            (0..vertices).flat_map(|a| (a + 1..vertices).map(move |b| (a, b, oracle.weight(a, b))));
        return all.filter_map(narrow).collect();
    };
    let mut pairs: Vec<_> = graph.pairs().filter_map(narrow).collect();
    if graph.unlisted() < 0 {
        for centre in 0..vertices {
            let friends = graph.neighbours(centre).filter(|&(_, weight)| weight > 0);
            let friends: Vec<usize> = friends.map(|(friend, _)| friend).collect();
            // Each block takes every k-th friend, since near numbers are often friends themselves.
            let blocks = friends.len().div_ceil(BLOCK);
            for (at, &a) in friends.iter().enumerate() {
                let later = friends[at..].iter().step_by(blocks).skip(1);
                let later = later.map(|&b| (a, b, graph.weight(a, b)));
                pairs.extend(later.filter(|pair| pair.2 < 0).filter_map(narrow));
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
    }
    pairs
}
