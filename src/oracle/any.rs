//! The built-in oracles as one type, for instances whose kind is known only at run time.
//!
//! The kind is matched once for each question to the tally, never for each pair.

use super::{Dense, Features, Gcd, Move, Oracle, Sparse, Tally, Tolerance, Total, Weight};
use crate::Partition;

#[derive(Debug)]
pub(crate) enum AnyOracle {
    Gcd(Gcd),
    Sparse(Sparse),
    Dense(Dense),
    Features(Features),
}

macro_rules! each_oracle {
    ($any:expr, $oracle:ident => $body:expr) => {
        match $any {
            AnyOracle::Gcd($oracle) => $body,
            AnyOracle::Sparse($oracle) => $body,
            AnyOracle::Dense($oracle) => $body,
            AnyOracle::Features($oracle) => $body,
        }
    };
}

impl Oracle for AnyOracle {
    fn vertices(&self) -> usize {
        each_oracle!(self, oracle => oracle.vertices())
    }

    #[inline]
    fn weight(&self, a: usize, b: usize) -> Weight {
        each_oracle!(self, oracle => oracle.weight(a, b))
    }

    fn weights_from(&self, vertex: usize, weights: &mut [Weight]) {
        each_oracle!(self, oracle => oracle.weights_from(vertex, weights))
    }

    fn conflicts(&self, partition: &Partition) -> Total {
        each_oracle!(self, oracle => oracle.conflicts(partition))
    }

    fn tally(&self) -> impl Tally {
        match self {
            Self::Gcd(oracle) => OneOf::First(oracle.tally()),
            Self::Sparse(oracle) => OneOf::Second(oracle.tally()),
            Self::Dense(oracle) => OneOf::Third(oracle.tally()),
            Self::Features(oracle) => OneOf::Fourth(oracle.tally()),
        }
    }

    fn memory(&self) -> u64 {
        each_oracle!(self, oracle => oracle.memory())
    }

    fn has_neutral_pairs(&self) -> bool {
        each_oracle!(self, oracle => oracle.has_neutral_pairs())
    }

    fn as_sparse(&self) -> Option<&Sparse> {
        each_oracle!(self, oracle => oracle.as_sparse())
    }

    fn as_dense(&self) -> Option<&Dense> {
        each_oracle!(self, oracle => oracle.as_dense())
    }

    fn as_features(&self) -> Option<&Features> {
        each_oracle!(self, oracle => oracle.as_features())
    }
}

/// A tally of one of four types.
enum OneOf<A, B, C, D> {
    First(A),
    Second(B),
    Third(C),
    Fourth(D),
}

macro_rules! forward {
    ($this:ident.$method:ident($($argument:ident),*)) => {
        match $this {
            Self::First(tally) => tally.$method($($argument),*),
            Self::Second(tally) => tally.$method($($argument),*),
            Self::Third(tally) => tally.$method($($argument),*),
            Self::Fourth(tally) => tally.$method($($argument),*),
        }
    };
}

impl<A: Tally, B: Tally, C: Tally, D: Tally> Tally for OneOf<A, B, C, D> {
    #[inline]
    fn vertices(&self) -> usize {
        forward!(self.vertices())
    }

    #[inline]
    fn cluster_of(&self, vertex: usize) -> Option<usize> {
        forward!(self.cluster_of(vertex))
    }

    #[inline]
    fn size(&self, cluster: usize) -> usize {
        forward!(self.size(cluster))
    }

    #[inline]
    fn place(&mut self, vertex: usize, to: Option<usize>) -> usize {
        forward!(self.place(vertex, to))
    }

    #[inline]
    fn weight_to(&mut self, vertex: usize, cluster: usize) -> Weight {
        forward!(self.weight_to(vertex, cluster))
    }

    #[inline]
    fn candidates(&mut self, vertex: usize, visit: impl FnMut(usize, Weight)) {
        forward!(self.candidates(vertex, visit))
    }

    #[inline]
    fn best_cluster(&mut self, vertex: usize) -> Option<usize> {
        forward!(self.best_cluster(vertex))
    }

    #[inline]
    fn best_move(&mut self, vertex: usize, min_gain: Weight, salt: u32) -> Option<Move> {
        forward!(self.best_move(vertex, min_gain, salt))
    }

    fn best_merge(
        &mut self,
        members: impl Iterator<Item = usize> + Clone,
    ) -> Option<(usize, Weight)> {
        forward!(self.best_merge(members))
    }

    fn prepare(&mut self, vertices: std::ops::Range<usize>) {
        forward!(self.prepare(vertices))
    }

    #[inline]
    fn place_alone(&mut self, vertices: std::ops::Range<usize>) -> usize {
        forward!(self.place_alone(vertices))
    }

    #[inline]
    fn place_obvious(&mut self, vertices: std::ops::Range<usize>) -> usize {
        forward!(self.place_obvious(vertices))
    }

    #[inline]
    fn move_obvious(&mut self, vertices: std::ops::Range<usize>) -> (usize, Total) {
        forward!(self.move_obvious(vertices))
    }

    #[inline]
    fn first_unsettled(&mut self, vertices: std::ops::Range<usize>, min_gain: Weight) -> usize {
        forward!(self.first_unsettled(vertices, min_gain))
    }

    #[inline]
    fn first_mobile(&mut self, vertices: std::ops::Range<usize>, tolerance: &Tolerance) -> usize {
        forward!(self.first_mobile(vertices, tolerance))
    }

    fn neighbours(&self, vertex: usize, visit: impl FnMut(usize)) {
        forward!(self.neighbours(vertex, visit))
    }

    fn move_cost(&self) -> usize {
        forward!(self.move_cost())
    }

    fn partition(&self) -> Partition {
        forward!(self.partition())
    }
}
