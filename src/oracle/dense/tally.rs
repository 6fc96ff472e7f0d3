//! The dense tally: a gain table of the weight from every vertex to every cluster.
//! A question takes O(clusters) and a move O(n).
//!
//! The sums start in the narrowest integers that might hold them, since more of those fit in a
//! vector instruction and in the cache, and are widened before any could overflow.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::lanes::{self, Block, LANES, Lane};
use super::matrix::{Matrix, each_width};
use crate::oracle::clusters::{Clusters, answer_from_clusters};
use crate::oracle::tally::{Choice, Tolerance, strongest};
use crate::oracle::{Move, Tally, Weight};

/// The table is widened when a row is sure to hold fewer than this many more moves.
const MIN_HEADROOM: Weight = 32;

/// Up to this many clusters, one pass without branches finds the best move soonest.
const FEW_CLUSTERS: usize = 20;

/// A few clusters to look at, and now and then a move.
pub(super) fn move_cost(vertices: usize) -> usize {
    10 + vertices / 100
}

pub(super) struct DenseTally<'a> {
    matrix: &'a Matrix,
    clusters: Clusters,
    table: AnyTable,
    /// The blocks in a row. It is odd, so that the rows do not compete for one set of the cache.
    stride: usize,
    /// For each cluster number, how many moves its row is sure to hold.
    headroom: Vec<Weight>,
    /// The clusters that have members.
    live: Vec<u32>,
}

enum AnyTable {
    Short(Table<i16>),
    Medium(Table<i32>),
    Long(Table<i64>),
}

macro_rules! each_table {
    ($any:expr, $table:ident => $body:expr) => {
        match $any {
            AnyTable::Short($table) => $body,
            AnyTable::Medium($table) => $body,
            AnyTable::Long($table) => $body,
        }
    };
}

struct Table<S> {
    /// One row for each cluster number: the sum of its members' rows of the matrix.
    sums: Vec<Block<S>>,
    /// The vertices' clusters again, in lanes as wide as the sums.
    labels: Vec<Block<S>>,
}

impl<S: Lane> Table<S> {
    #[inline]
    fn sum(&self, row: usize, vertex: usize) -> Weight {
        self.sums[row + vertex / LANES].0[vertex % LANES].into()
    }

    /// How many more moves a row is sure to hold.
    fn headroom(&self, row: Range<usize>, matrix: &Matrix) -> Weight {
        match matrix.reach <= S::MAX {
            true => Weight::MAX,
            false => (S::MAX - lanes::peak(&self.sums[row])) / matrix.largest,
        }
    }

    fn widen<W: Lane>(&self) -> Table<W> {
        let wider = |block: &Block<S>| Block(block.0.map(|value| W::wrap(value.into())));
        Table {
            sums: self.sums.iter().map(wider).collect(),
            labels: self.labels.iter().map(wider).collect(),
        }
    }

    #[inline]
    fn transfer(&mut self, matrix: &Matrix, vertex: usize, from: Option<usize>, to: usize) {
        let stride = self.labels.len();
        self.labels[vertex / LANES].0[vertex % LANES] = S::wrap(to as Weight);
        let row = |cluster: usize| cluster * stride..(cluster + 1) * stride;
        let (from, to) = match from {
            None => (None, &mut self.sums[row(to)]),
            Some(from) => match self.sums.get_disjoint_mut([row(from), row(to)]) {
                Ok([from, to]) => (Some(from), to),
                Err(_) => unreachable!("a move is between two rows of the table"),
            },
        };
        each_width!(matrix, vertex, cells => lanes::transfer(cells.as_chunks().0, from, to));
    }
}

impl<'a> DenseTally<'a> {
    pub(super) fn new(matrix: &'a Matrix) -> Self {
        let stride = matrix.vertices.div_ceil(LANES) | 1;
        let mut tally = Self {
            matrix,
            clusters: Clusters::unplaced(matrix.vertices),
            table: AnyTable::Short(Table {
                sums: Vec::new(),
                labels: vec![Block::default(); stride],
            }),
            stride,
            headroom: Vec::new(),
            live: Vec::new(),
        };
        if matrix.vertices > i16::MAX as usize {
            tally.widen();
        }
        tally
    }

    fn widen(&mut self) {
        self.table = match &self.table {
            AnyTable::Short(table) => AnyTable::Medium(table.widen()),
            AnyTable::Medium(table) => AnyTable::Long(table.widen()),
            AnyTable::Long(_) => unreachable!("any sum of a row fits in a weight"),
        };
    }

    /// Makes sure that a cluster's row holds one more move.
    #[inline]
    fn make_room(&mut self, cluster: usize) {
        if self.headroom[cluster] == 0 {
            self.renew_headroom(cluster);
        }
        self.headroom[cluster] -= 1;
    }

    #[cold]
    fn renew_headroom(&mut self, cluster: usize) {
        loop {
            let row = cluster * self.stride..(cluster + 1) * self.stride;
            let headroom = each_table!(&self.table, table => table.headroom(row, self.matrix));
            if headroom >= MIN_HEADROOM {
                return self.headroom[cluster] = headroom;
            }
            self.widen();
        }
    }

    #[inline]
    fn weight(&self, vertex: usize, cluster: usize) -> Weight {
        each_table!(&self.table, table => table.sum(cluster * self.stride, vertex))
    }

    fn others(&self, own: Option<usize>) -> impl Iterator<Item = usize> {
        let live = self.live.iter().map(|&cluster| cluster as usize);
        live.filter(move |&cluster| Some(cluster) != own)
    }

    #[inline]
    fn choose(
        &self,
        table: &Table<impl Lane>,
        vertex: usize,
        min_gain: Weight,
        salt: u32,
    ) -> Option<Move> {
        let own = self.clusters.of(vertex)?;
        let weight = |cluster: u32| table.sum(cluster as usize * self.stride, vertex);
        let may_go_alone = self.clusters.sizes[own] > 1;
        let staying = weight(own as u32);
        let mut choice = Choice::new(may_go_alone, salt);
        if self.live.len() <= FEW_CLUSTERS {
            for &cluster in &self.live {
                choice.offer_if(cluster as usize != own, cluster as usize, weight(cluster));
            }
            return choice.into_move(staying, min_gain);
        }
        // Few of many clusters tie, so the best weight is found first and its cluster only then.
        let rival = |&c: &u32| select_unpredictable(c as usize == own, Weight::MIN, weight(c));
        let alone = if may_go_alone { 0 } else { Weight::MIN };
        let best = self.live.iter().map(rival).fold(alone, Weight::max);
        if best < staying.saturating_add(min_gain) {
            return None;
        }
        for cluster in self.live.iter().filter(|cluster| rival(cluster) == best) {
            choice.offer(*cluster as usize, best);
        }
        choice.into_move(staying, min_gain)
    }
}

impl Tally for DenseTally<'_> {
    answer_from_clusters!();

    fn place(&mut self, vertex: usize, to: Option<usize>) -> usize {
        let (from, to) = self.clusters.place(vertex, to);
        if from == Some(to) {
            return to;
        }
        if self.size(to) == 1 {
            self.live.push(to as u32);
            self.headroom.resize(self.clusters.sizes.len(), 0);
            let blocks = self.clusters.sizes.len() * self.stride;
            each_table!(&mut self.table, table => table.sums.resize(blocks, Block::default()));
        }
        self.make_room(to);
        if let Some(from) = from {
            self.make_room(from);
            if self.size(from) == 0 {
                self.live.retain(|&cluster| cluster as usize != from);
            }
        }
        each_table!(&mut self.table, table => table.transfer(self.matrix, vertex, from, to));
        to
    }

    #[inline]
    fn weight_to(&mut self, vertex: usize, cluster: usize) -> Weight {
        self.weight(vertex, cluster)
    }

    #[inline]
    fn candidates(&mut self, vertex: usize, mut visit: impl FnMut(usize, Weight)) {
        for cluster in self.others(self.clusters.of(vertex)) {
            visit(cluster, self.weight(vertex, cluster));
        }
    }

    fn best_move(&mut self, vertex: usize, min_gain: Weight, salt: u32) -> Option<Move> {
        each_table!(&self.table, table => self.choose(table, vertex, min_gain, salt))
    }

    fn first_mobile(&mut self, vertices: Range<usize>, tolerance: &Tolerance) -> usize {
        let mut passed = vertices.start % LANES;
        for block in vertices.start / LANES..vertices.end.div_ceil(LANES) {
            let bits = each_table!(&self.table, table => lanes::mobile(
                &table.sums[block..],
                self.stride,
                &self.live,
                &table.labels[block],
                tolerance.temperature,
                tolerance.luck(block * LANES),
            ));
            let bits = bits & u32::MAX << std::mem::take(&mut passed);
            if bits != 0 {
                return (block * LANES + bits.trailing_zeros() as usize).min(vertices.end);
            }
        }
        vertices.end
    }

    fn best_merge(
        &mut self,
        members: impl Iterator<Item = usize> + Clone,
    ) -> Option<(usize, Weight)> {
        let own = self.clusters.of(members.clone().next()?);
        let total = |cluster| {
            (
                cluster,
                members.clone().map(|m| self.weight(m, cluster)).sum(),
            )
        };
        strongest(self.others(own).map(total))
    }

    fn move_cost(&self) -> usize {
        move_cost(self.vertices())
    }
}
