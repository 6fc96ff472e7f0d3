//! The tally of a sparse graph for a search that keeps to a few clusters: a table of the bonus from
//! every vertex to each. A question takes O(clusters) and a move O(degree).

use std::hint::select_unpredictable;
use std::ops::Range;

use super::Sparse;
use super::tally::SparseTally;
use crate::oracle::tally::Choice;
use crate::oracle::{Move, Oracle, Tally, Tolerance, Weight};

/// A table pays for as many clusters as a vertex has neighbours on average, within these bounds.
const WIDTHS: (usize, usize) = (8, 64);

/// Its best move never makes more than `width` clusters. More may be placed all the same, and while
/// any has a number that the table lacks, the answers come from walking the links.
pub(crate) struct TableTally<'a> {
    graph: &'a Sparse,
    links: SparseTally<'a>,
    width: usize,
    bonuses: Vec<Weight>,
    /// How many vertices are in clusters that the table lacks.
    outside: usize,
}

impl Sparse {
    /// A tally for at most this many clusters, if they are few enough for a table.
    pub(crate) fn table(&self, clusters: usize) -> Option<TableTally<'_>> {
        let degree = self.links.len() / self.vertices().max(1);
        (clusters <= degree.clamp(WIDTHS.0, WIDTHS.1)).then(|| TableTally {
            graph: self,
            links: SparseTally::new(self),
            width: clusters,
            bonuses: vec![0; clusters * self.vertices()],
            outside: 0,
        })
    }
}

impl TableTally<'_> {
    #[inline]
    fn row(&self, vertex: usize) -> &[Weight] {
        &self.bonuses[vertex * self.width..][..self.width]
    }

    /// The first vertex whose best move may gain `least(vertex)`, or else the end of the range.
    #[inline]
    fn first_gaining(&self, mut vertices: Range<usize>, least: impl Fn(usize) -> Weight) -> usize {
        if self.outside > 0 || self.graph.unlisted != 0 {
            return vertices.start;
        }
        // An empty column stands for a new cluster.
        let gain = |vertex: usize, own: usize| match self.row(vertex) {
            row @ [_, _] => row[own ^ 1] - row[own],
            row => {
                let rival = |at| select_unpredictable(at == own, Weight::MIN, row[at]);
                let best = (0..row.len()).map(rival).fold(Weight::MIN, Weight::max);
                best.saturating_sub(row[own])
            }
        };
        let may_gain = |&vertex: &usize| {
            (self.cluster_of(vertex)).is_none_or(|own| gain(vertex, own) >= least(vertex))
        };
        vertices.find(may_gain).unwrap_or(vertices.end)
    }
}

impl Tally for TableTally<'_> {
    #[inline]
    fn vertices(&self) -> usize {
        self.links.vertices()
    }

    #[inline]
    fn cluster_of(&self, vertex: usize) -> Option<usize> {
        self.links.cluster_of(vertex)
    }

    #[inline]
    fn size(&self, cluster: usize) -> usize {
        self.links.size(cluster)
    }

    fn place(&mut self, vertex: usize, to: Option<usize>) -> usize {
        let (width, from) = (self.width, self.cluster_of(vertex));
        let to = self.links.place(vertex, to);
        self.outside += usize::from(to >= width);
        self.outside -= usize::from(from >= Some(width));
        let (bonuses, from) = (&mut self.bonuses[..], from.unwrap_or(width));
        self.graph.bonuses(vertex).for_each(|(other, bonus)| {
            let row = &mut bonuses[other as usize * width..][..width];
            if let Some(sum) = row.get_mut(from) {
                *sum -= bonus;
            }
            if let Some(sum) = row.get_mut(to) {
                *sum += bonus;
            }
        });
        to
    }

    #[inline]
    fn weight_to(&mut self, vertex: usize, cluster: usize) -> Weight {
        match self.row(vertex).get(cluster) {
            Some(&bonus) => self.links.weight(vertex, cluster, bonus),
            None => self.links.weight_to(vertex, cluster),
        }
    }

    #[inline]
    fn candidates(&mut self, vertex: usize, mut visit: impl FnMut(usize, Weight)) {
        if self.outside > 0 {
            return self.links.candidates(vertex, visit);
        }
        for (cluster, &bonus) in self.row(vertex).iter().enumerate() {
            if self.size(cluster) > 0 && self.cluster_of(vertex) != Some(cluster) {
                visit(cluster, self.links.weight(vertex, cluster, bonus));
            }
        }
    }

    fn best_move(&mut self, vertex: usize, min_gain: Weight, salt: u32) -> Option<Move> {
        if self.outside > 0 {
            return self.links.best_move(vertex, min_gain, salt);
        }
        let own = self.cluster_of(vertex)?;
        let has_vacancy = (0..self.width).any(|cluster| self.size(cluster) == 0);
        let mut choice = Choice::new(has_vacancy && self.size(own) > 1, salt);
        self.candidates(vertex, |cluster, weight| choice.offer(cluster, weight));
        choice.into_move(self.weight_to(vertex, own), min_gain)
    }

    fn best_merge(
        &mut self,
        members: impl Iterator<Item = usize> + Clone,
    ) -> Option<(usize, Weight)> {
        self.links.best_merge(members)
    }

    fn first_unsettled(&mut self, vertices: Range<usize>, min_gain: Weight) -> usize {
        self.first_gaining(vertices, |_| min_gain)
    }

    fn first_mobile(&mut self, vertices: Range<usize>, tolerance: &Tolerance) -> usize {
        self.first_gaining(vertices, |vertex| -(tolerance.of(vertex) as Weight))
    }

    fn neighbours(&self, vertex: usize, visit: impl FnMut(usize)) {
        self.links.neighbours(vertex, visit);
    }

    fn move_cost(&self) -> usize {
        2 + self.width + self.links.move_cost() / 8
    }
}
