//! Matrices derived from a graph, in O(n²).

use super::Dense;
use super::lanes::Lane;
use super::matrix::{Matrix, each_width};
use crate::Partition;
use crate::oracle::{Graph, Oracle, Sparse, Weight};

impl Dense {
    /// The same weights as a matrix.
    pub(crate) fn expand(graph: &Sparse) -> Self {
        let matrix = Matrix::from_rows(graph.vertices(), &mut |vertex, row| {
            for (other, cell) in row.iter_mut().enumerate() {
                *cell = graph.background(vertex, other);
            }
            row[vertex] = 0;
            (graph.links(vertex)).for_each(|(other, weight)| row[other] = weight);
        });
        Self { matrix }
    }
}

impl Graph for Dense {
    #[inline]
    fn links(&self, vertex: usize) -> impl ExactSizeIterator<Item = (usize, Weight)> + Clone {
        (0..self.vertices() - 1).map(move |index| self.link(vertex, index))
    }

    #[inline]
    fn link(&self, vertex: usize, index: usize) -> (usize, Weight) {
        let other = index + usize::from(index >= vertex);
        (other, self.weight(other, vertex))
    }

    fn visit_cost(&self, _: usize) -> usize {
        super::tally::move_cost(self.vertices())
    }

    fn volume(&self) -> usize {
        self.vertices() * self.vertices().saturating_sub(1)
    }

    fn strength(&self, vertex: usize) -> Weight {
        let (friends, enemies) = self.matrix.split_sum(vertex);
        friends + enemies
    }

    fn same_background(&self, _: usize, _: usize) -> bool {
        true
    }

    fn inside_weights(&self, partition: &Partition) -> Vec<Weight> {
        fn sum<C: Lane>(row: &[C], members: &[u32]) -> Weight {
            members.iter().map(|&at| row[at as usize].into()).sum()
        }
        let inside = |members: &[u32]| {
            let to_earlier = |(index, &a): (usize, &u32)| each_width!(self.matrix, a as usize, row => sum(row, &members[..index]));
            members.iter().enumerate().map(to_earlier).sum()
        };
        partition.groups().iter().map(inside).collect()
    }

    fn contract(&self, groups: &Partition) -> Self {
        let (members, mut sums) = (groups.groups(), vec![0; self.vertices()]);
        let matrix = Matrix::from_rows(groups.clusters(), &mut |group, row| {
            for &member in members.get(group) {
                self.matrix.add_row(member as usize, &mut sums);
            }
            for (sum, its_group) in sums.iter_mut().zip(groups.labels()) {
                row[its_group] += std::mem::take(sum);
            }
            row[group] = 0;
        });
        Self { matrix }
    }

    fn induce(&self, vertices: &[u32], _: impl Fn(usize) -> Option<u32> + Sync) -> Self {
        let matrix = Matrix::from_rows(vertices.len(), &mut |index, row| {
            for (cell, &other) in row.iter_mut().zip(vertices) {
                *cell = self.matrix.get(vertices[index] as usize, other as usize);
            }
        });
        Self { matrix }
    }

    fn with_penalties<'a>(
        &self,
        others: &(dyn Fn(usize) -> &'a [u32] + Sync),
        penalty: &(dyn Fn(usize, usize) -> Weight + Sync),
    ) -> Self {
        let matrix = Matrix::from_rows(self.vertices(), &mut |vertex, row| {
            self.matrix.add_row(vertex, row);
            for &other in others(vertex) {
                row[other as usize] -= penalty(vertex, other as usize);
            }
        });
        Self { matrix }
    }
}
