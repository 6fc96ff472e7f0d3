//! A graph cut along a partition into graphs of their own.

use crate::Partition;
use crate::oracle::Graph;
use crate::partition::Groups;
use crate::solver::search::Scored;

pub(crate) struct Pieces<'a, G> {
    graph: &'a G,
    partition: &'a Partition,
    members: Groups,
    /// Each vertex's index among the members of its piece.
    positions: Vec<u32>,
}

impl<'a, G: Graph> Pieces<'a, G> {
    pub(crate) fn new(graph: &'a G, partition: &'a Partition) -> Self {
        let members = partition.groups();
        let mut positions = vec![0; graph.vertices()];
        for (&member, position) in members.iter().flat_map(|members| members.iter().zip(0..)) {
            positions[member as usize] = position;
        }
        Self {
            graph,
            partition,
            members,
            positions,
        }
    }

    pub(crate) fn members(&self, piece: usize) -> &[u32] {
        self.members.get(piece)
    }

    /// What a partition of the whole graph makes of one piece.
    pub(crate) fn restrict(&self, piece: usize, whole: &Partition) -> Partition {
        let members = self.members(piece).iter();
        Partition::from_labels(members.map(|&member| whole.cluster_of(member as usize)))
    }

    /// A piece as a graph of its own, with its share of `start`.
    pub(crate) fn cut(&self, piece: usize, start: &Partition) -> (G, Scored) {
        let members = self.members.get(piece);
        let position =
            |vertex| (self.partition.cluster_of(vertex) == piece).then(|| self.positions[vertex]);
        let part = self.graph.induce(members, position);
        let start = Scored::new(&part, self.restrict(piece, start));
        (part, start)
    }
}
