//! Any oracle and its tally behind a pointer, for code that is compiled once for all oracles.

use std::ops::Range;

use super::{Dense, Features, Move, Oracle, Sparse, Tally, Tolerance, Total, Weight};
use crate::Partition;

/// An oracle whose type is hidden.
#[derive(Clone, Copy)]
pub(crate) struct Erased<'a>(&'a dyn DynOracle);

/// A tally whose type is hidden.
pub(crate) struct ErasedTally<'a> {
    inner: Box<dyn DynTally + 'a>,
    /// Scratch space, so that a list crosses the pointer in one call.
    offers: Vec<(usize, Weight)>,
    vertices: Vec<usize>,
}

/// Declares the methods that keep their signature behind the pointer. It gives the hidden trait, its
/// implementation for every `$public`, and in `$forward!` the way back.
macro_rules! mirror {
    (
        trait $hidden:ident: $public:ident $(+ $bound:ident)?, $forward:ident through $field:tt;
        $(fn $name:ident(&$($mutable:ident)? ; $($argument:ident: $type:ty),*) $(-> $output:ty)?;)*
        declared { $($declared:tt)* }
        implemented { $($implemented:tt)* }
    ) => {
        trait $hidden $(: $bound)? {
            $(fn $name(&$($mutable)? self, $($argument: $type),*) $(-> $output)?;)*
            $($declared)*
        }

        impl<T: $public> $hidden for T {
            $(fn $name(&$($mutable)? self, $($argument: $type),*) $(-> $output)? {
                $public::$name(self, $($argument),*)
            })*
            $($implemented)*
        }

        macro_rules! $forward {
            () => {$(
                #[inline]
                fn $name(&$($mutable)? self, $($argument: $type),*) $(-> $output)? {
                    self.$field.$name($($argument),*)
                }
            )*};
        }
    };
}

mirror! {
    trait DynOracle: Oracle + Sync, forward_to_oracle through 0;
    fn vertices(&;) -> usize;
    fn weight(&; a: usize, b: usize) -> Weight;
    fn weights_from(&; vertex: usize, weights: &mut [Weight]);
    fn conflicts(&; partition: &Partition) -> Total;
    fn memory(&;) -> u64;
    fn has_neutral_pairs(&;) -> bool;
    fn as_sparse(&;) -> Option<&Sparse>;
    fn as_dense(&;) -> Option<&Dense>;
    fn as_features(&;) -> Option<&Features>;
    declared {
        fn erased_tally(&self) -> ErasedTally<'_>;
    }
    implemented {
        fn erased_tally(&self) -> ErasedTally<'_> {
            ErasedTally::new(self.tally())
        }
    }
}

mirror! {
    trait DynTally: Tally, forward_to_tally through inner;
    fn vertices(&;) -> usize;
    fn cluster_of(&; vertex: usize) -> Option<usize>;
    fn size(&; cluster: usize) -> usize;
    fn place(&mut; vertex: usize, to: Option<usize>) -> usize;
    fn weight_to(&mut; vertex: usize, cluster: usize) -> Weight;
    fn best_cluster(&mut; vertex: usize) -> Option<usize>;
    fn best_move(&mut; vertex: usize, min_gain: Weight, salt: u32) -> Option<Move>;
    fn prepare(&mut; vertices: Range<usize>);
    fn first_unsettled(&mut; vertices: Range<usize>, min_gain: Weight) -> usize;
    fn first_mobile(&mut; vertices: Range<usize>, tolerance: &Tolerance) -> usize;
    fn move_cost(&;) -> usize;
    fn is_scanning(&;) -> bool;
    fn partition(&;) -> Partition;
    declared {
        fn list_candidates(&mut self, vertex: usize, offers: &mut Vec<(usize, Weight)>);
        fn merge_of(&mut self, members: &[usize]) -> Option<(usize, Weight)>;
        fn each_neighbour(&self, vertex: usize, visit: &mut dyn FnMut(usize));
    }
    implemented {
        fn list_candidates(&mut self, vertex: usize, offers: &mut Vec<(usize, Weight)>) {
            self.candidates(vertex, |cluster, weight| offers.push((cluster, weight)));
        }

        fn merge_of(&mut self, members: &[usize]) -> Option<(usize, Weight)> {
            self.best_merge(members.iter().copied())
        }

        fn each_neighbour(&self, vertex: usize, visit: &mut dyn FnMut(usize)) {
            self.neighbours(vertex, visit);
        }
    }
}

impl<'a> Erased<'a> {
    pub(crate) fn new(oracle: &'a impl Oracle) -> Self {
        Self(oracle)
    }

    /// Its tally, which unlike that of [`Oracle::tally`] may outlive this pointer.
    pub(crate) fn into_tally(self) -> ErasedTally<'a> {
        self.0.erased_tally()
    }

    /// The same for a search that keeps to this many clusters, which some oracles can do faster.
    pub(crate) fn into_tally_of(self, clusters: usize) -> ErasedTally<'a> {
        match self.0.as_sparse().and_then(|graph| graph.table(clusters)) {
            Some(table) => ErasedTally::new(table),
            None => self.into_tally(),
        }
    }
}

impl Oracle for Erased<'_> {
    forward_to_oracle!();

    fn tally(&self) -> impl Tally {
        self.into_tally()
    }
}

impl<'a> ErasedTally<'a> {
    fn new(tally: impl Tally + 'a) -> Self {
        Self {
            inner: Box::new(tally),
            offers: Vec::new(),
            vertices: Vec::new(),
        }
    }

    /// Appends what [`Tally::candidates`] visits.
    #[inline]
    pub(crate) fn push_candidates(&mut self, vertex: usize, offers: &mut Vec<(usize, Weight)>) {
        self.inner.list_candidates(vertex, offers);
    }
}

impl Tally for ErasedTally<'_> {
    forward_to_tally!();

    fn candidates(&mut self, vertex: usize, mut visit: impl FnMut(usize, Weight)) {
        self.inner.list_candidates(vertex, &mut self.offers);
        (self.offers.drain(..)).for_each(|(cluster, weight)| visit(cluster, weight));
    }

    fn best_merge(
        &mut self,
        members: impl Iterator<Item = usize> + Clone,
    ) -> Option<(usize, Weight)> {
        self.vertices.clear();
        self.vertices.extend(members);
        self.inner.merge_of(&self.vertices)
    }

    fn neighbours(&self, vertex: usize, mut visit: impl FnMut(usize)) {
        self.inner.each_neighbour(vertex, &mut visit);
    }
}
