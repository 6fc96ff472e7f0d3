//! The contraction of an oracle that stores no pairs. A group moves vertex by vertex, on the
//! oracle's own tally.

use super::tally::Choice;
use super::{Erased, ErasedTally, MAX_TOTAL, Move, Oracle, Tally, Total, Weight};
use crate::Partition;
use crate::partition::Groups;

/// An oracle whose vertices are groups of another's. Its totals are those of the other.
pub(crate) struct Grouped<'a> {
    oracle: Erased<'a>,
    groups: &'a Partition,
    members: Groups,
}

impl<'a> Grouped<'a> {
    pub(crate) fn new(oracle: Erased<'a>, groups: &'a Partition) -> Self {
        Self {
            oracle,
            groups,
            members: groups.groups(),
        }
    }
}

/// Nothing bounds a user's weights, so a sum is capped as in the scanning tally.
fn capped(weights: impl Iterator<Item = Weight>) -> Weight {
    let sum: Total = weights.map(Total::from).sum();
    sum.clamp(-MAX_TOTAL, MAX_TOTAL) as Weight
}

impl Oracle for Grouped<'_> {
    fn vertices(&self) -> usize {
        self.members.len()
    }

    fn weight(&self, a: usize, b: usize) -> Weight {
        let [ours, theirs] = [a, b].map(|group| self.members.get(group).iter());
        let pairs = ours.flat_map(|&a| theirs.clone().map(move |&b| (a as usize, b as usize)));
        capped(pairs.map(|(a, b)| self.oracle.weight(a, b)))
    }

    fn conflicts(&self, partition: &Partition) -> Total {
        self.oracle.conflicts(&self.groups.lift(partition))
    }

    fn tally(&self) -> impl Tally {
        GroupedTally {
            tally: self.oracle.into_tally(),
            members: &self.members,
            sizes: Vec::new(),
            inside: vec![0; self.vertices()],
        }
    }

    fn memory(&self) -> u64 {
        self.oracle.memory()
    }
}

struct GroupedTally<'a> {
    tally: ErasedTally<'a>,
    members: &'a Groups,
    /// The number of groups in each cluster.
    sizes: Vec<u32>,
    /// For each placed group, the weights from all its vertices to each other.
    inside: Vec<Total>,
}

impl<'a> GroupedTally<'a> {
    fn members(&self, group: usize) -> impl Iterator<Item = usize> + Clone + use<'a> {
        self.members.get(group).iter().map(|&at| at as usize)
    }

    /// The vertex of a group that has no other.
    fn only(&self, group: usize) -> Option<usize> {
        match self.members.get(group) {
            &[vertex] => Some(vertex as usize),
            _ => None,
        }
    }

    fn sum(&mut self, group: usize, cluster: usize) -> Total {
        let members = self.members(group);
        (members.map(|vertex| Total::from(self.tally.weight_to(vertex, cluster)))).sum()
    }
}

impl Tally for GroupedTally<'_> {
    fn vertices(&self) -> usize {
        self.members.len()
    }

    fn cluster_of(&self, group: usize) -> Option<usize> {
        self.tally.cluster_of(self.members.get(group)[0] as usize)
    }

    fn size(&self, cluster: usize) -> usize {
        self.sizes.get(cluster).map_or(0, |&size| size as usize)
    }

    fn place(&mut self, group: usize, mut to: Option<usize>) -> usize {
        let from = self.cluster_of(group);
        if let Some(from) = from.filter(|&from| to.is_none() && self.sizes[from] == 1) {
            return from;
        }
        let is_first_time = from.is_none() && self.only(group).is_none();
        if let Some(to) = to.filter(|_| is_first_time) {
            self.inside[group] = -self.sum(group, to);
        }
        for vertex in self.members(group) {
            to = Some(self.tally.place(vertex, to));
        }
        let to = to.expect("a group has a member");
        if is_first_time {
            self.inside[group] += self.sum(group, to);
        }
        self.sizes.resize(self.sizes.len().max(to + 1), 0);
        self.sizes[to] += 1;
        from.inspect(|&from| self.sizes[from] -= 1);
        to
    }

    fn weight_to(&mut self, group: usize, cluster: usize) -> Weight {
        let is_own = self.cluster_of(group) == Some(cluster);
        let sum = self.sum(group, cluster) - if is_own { self.inside[group] } else { 0 };
        sum.clamp(-MAX_TOTAL, MAX_TOTAL) as Weight
    }

    fn candidates(&mut self, group: usize, mut visit: impl FnMut(usize, Weight)) {
        if let Some(vertex) = self.only(group) {
            return self.tally.candidates(vertex, visit);
        }
        // A positive total needs a member whose own weight is positive.
        let members = self.members(group);
        for cluster in super::tally::attractors(&mut self.tally, members) {
            visit(cluster, self.weight_to(group, cluster));
        }
    }

    fn best_move(&mut self, group: usize, min_gain: Weight, salt: u32) -> Option<Move> {
        if let Some(vertex) = self.only(group) {
            return self.tally.best_move(vertex, min_gain, salt);
        }
        let own = self.cluster_of(group)?;
        let mut choice = Choice::new(self.size(own) > 1, salt);
        self.candidates(group, |cluster, weight| choice.offer(cluster, weight));
        choice.into_move(self.weight_to(group, own), min_gain)
    }

    fn best_merge(
        &mut self,
        groups: impl Iterator<Item = usize> + Clone,
    ) -> Option<(usize, Weight)> {
        let all = self.members;
        (self.tally).best_merge(groups.flat_map(|group| all.get(group).iter().map(|&at| at as _)))
    }

    fn move_cost(&self) -> usize {
        self.tally.move_cost() * self.members.all().len() / self.vertices().max(1)
    }
}
