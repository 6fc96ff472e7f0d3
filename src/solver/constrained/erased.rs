//! Any oracle and its tally behind a pointer, so that the constrained search is compiled once.

use crate::oracle::{Dense, Sparse};
use crate::{Oracle, Partition, Tally, Total, Weight};

pub(crate) trait ErasedOracle: Sync {
    fn order(&self) -> usize;
    fn recount(&self, partition: &Partition) -> Total;
    fn boxed_tally(&self) -> Box<dyn ErasedTally + '_>;
    fn stored(&self) -> (Option<&Sparse>, Option<&Dense>);
}

impl<O: Oracle> ErasedOracle for O {
    fn order(&self) -> usize {
        self.vertices()
    }

    fn recount(&self, partition: &Partition) -> Total {
        self.conflicts(partition)
    }

    fn boxed_tally(&self) -> Box<dyn ErasedTally + '_> {
        Box::new(self.tally())
    }

    fn stored(&self) -> (Option<&Sparse>, Option<&Dense>) {
        (self.as_sparse(), self.as_dense())
    }
}

pub(crate) trait ErasedTally {
    fn put(&mut self, vertex: u32, to: Option<u32>) -> u32;
    fn weigh(&mut self, vertex: u32, cluster: u32) -> Weight;
    fn push_candidates(&mut self, vertex: u32, offers: &mut Vec<(u32, Weight)>);
    fn question_cost(&self) -> usize;
}

impl<T: Tally> ErasedTally for T {
    fn put(&mut self, vertex: u32, to: Option<u32>) -> u32 {
        self.place(vertex as usize, to.map(|to| to as usize)) as u32
    }

    fn weigh(&mut self, vertex: u32, cluster: u32) -> Weight {
        self.weight_to(vertex as usize, cluster as usize)
    }

    fn push_candidates(&mut self, vertex: u32, offers: &mut Vec<(u32, Weight)>) {
        self.candidates(vertex as usize, |cluster, weight| {
            offers.push((cluster as u32, weight))
        });
    }

    fn question_cost(&self) -> usize {
        self.move_cost()
    }
}
