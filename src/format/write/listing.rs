//! The pairs of an instance that a file must list, for the writers.

use std::io::Write;

use rayon::iter::Either;

use crate::format::Graph;
use crate::format::values::names::push_number;
use crate::number::grouped;
use crate::oracle::Sparse;
use crate::{Error, Oracle, Result, Weight, partition};

/// The most pairs that are ever spelled out beyond those an instance stores: some 3 GB of text.
const MAX_PAIRS: i128 = 200_000_000;

/// Refuses to spell out more pairs than the limit.
pub(crate) fn check_pairs(count: i128) -> Result<()> {
    if count > MAX_PAIRS {
        return Err(Error::too_large(format!(
            "too large to write: {} pairs are more than the limit of {}",
            grouped(count),
            grouped(MAX_PAIRS)
        )));
    }
    Ok(())
}

type WriteEdge<'a> = dyn FnMut(usize, usize, Option<String>) -> std::io::Result<()> + 'a;

pub(crate) struct Listing<'a> {
    graph: &'a Graph,
    /// The stored pairs, if no others need listing.
    stored: Option<&'a Sparse>,
    /// Without weights, only friends are listed, and all other pairs are enemies.
    has_weights: bool,
}

impl<'a> Listing<'a> {
    /// Visits every pair.
    pub fn all(graph: &'a Graph) -> Result<Self> {
        check_pairs(partition::pairs(graph.names.len() as u64))?;
        Ok(Self {
            graph,
            stored: None,
            has_weights: true,
        })
    }

    /// Lists every pair that is not neutral.
    pub fn weighted(graph: &'a Graph) -> Result<Self> {
        match graph
            .oracle
            .as_sparse()
            .filter(|sparse| sparse.unlisted() == 0)
        {
            None => Self::all(graph),
            stored => Ok(Self {
                graph,
                stored,
                has_weights: true,
            }),
        }
    }

    /// Lists the friends, if every pair has weight 1 or -1.
    pub fn friends_only(graph: &'a Graph) -> Result<Option<Self>> {
        let is_unit = |weight: Weight| Some(weight.abs()) == graph.scale.one();
        let vertices = graph.names.len();
        let stored = graph.oracle.as_sparse();
        let fits = match stored {
            Some(sparse) => {
                let is_complete = sparse.listed() as i128 == partition::pairs(vertices as u64);
                (is_complete || is_unit(sparse.unlisted())) && sparse.pairs().all(|p| is_unit(p.2))
            }
            None => {
                Self::all(graph)?;
                (0..vertices).all(|b| (0..b).all(|a| is_unit(graph.oracle.weight(a, b))))
            }
        };
        Ok(fits.then_some(Self {
            graph,
            stored,
            has_weights: false,
        }))
    }

    /// Leaves out the weights and the enemies of an instance that does not store them.
    pub fn shortest(graph: &'a Graph) -> Result<Self> {
        if graph
            .oracle
            .as_sparse()
            .is_some_and(|sparse| sparse.unlisted() != 0)
            && let Some(listing) = Self::friends_only(graph)?
        {
            return Ok(listing);
        }
        Self::weighted(graph)
    }

    pub fn has_weights(&self) -> bool {
        self.has_weights
    }

    fn row_from(&self, vertex: usize, first: usize) -> impl Iterator<Item = (usize, Weight)> {
        let row = match self.stored {
            Some(sparse) => {
                Either::Left(sparse.neighbours(vertex).skip_while(move |n| n.0 < first))
            }
            None => {
                let others = (first..self.graph.names.len()).filter(move |&other| other != vertex);
                Either::Right(
                    others.map(move |other| (other, self.graph.oracle.weight(other, vertex))),
                )
            }
        };
        row.filter(|&(_, weight)| weight > 0 || weight < 0 && self.has_weights)
    }

    /// The listed partners of a vertex, in ascending order.
    pub fn row(&self, vertex: usize) -> impl Iterator<Item = (usize, Weight)> {
        self.row_from(vertex, 0)
    }

    /// Those of them that come after it.
    pub fn later(&self, vertex: usize) -> impl Iterator<Item = (usize, Weight)> {
        self.row_from(vertex, vertex + 1)
    }

    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize, Weight)> {
        let row = |a| self.later(a).map(move |(b, weight)| (a, b, weight));
        (0..self.graph.names.len()).flat_map(row)
    }

    pub fn count(&self) -> usize {
        self.pairs().count()
    }

    /// Whether every weight is a whole number in the user's units.
    pub fn is_whole(&self) -> bool {
        let scale = self.graph.scale;
        scale.is_whole(1) || self.pairs().all(|(_, _, weight)| scale.is_whole(weight))
    }

    pub fn require_whole(&self, format: &str) -> Result<()> {
        if self.is_whole() {
            return Ok(());
        }
        Err(Error::input(format!(
            "{format} holds only whole weights, and the instance has fractions; \
             edges, multicut, mtx and matrix hold any weights"
        )))
    }

    pub fn push_weight(&self, weight: Weight, row: &mut Vec<u8>) {
        match self.graph.scale.one() {
            Some(1) => row.extend_from_slice(itoa::Buffer::new().format(weight).as_bytes()),
            _ => row.extend_from_slice(self.graph.scale.format(weight.into()).as_bytes()),
        }
    }

    /// Gives `write` every pair, with its weight as text if there are weights. If no pair is
    /// listed, a loop shows that the file has weights.
    pub fn for_each_edge(&self, write: &mut WriteEdge) -> Result<()> {
        let is_bare = self.has_weights && self.pairs().next().is_none();
        for (a, b, weight) in self.pairs().chain(is_bare.then_some((0, 0, 0))) {
            let weight = self
                .has_weights
                .then(|| self.graph.scale.format(weight.into()));
            write(a, b, weight)?;
        }
        Ok(())
    }

    /// Writes every pair as `u v [weight]`, with vertices numbered from `first`.
    pub fn write_numbered(&self, first: u64, out: &mut dyn Write) -> Result<()> {
        self.write_rows(self.pairs(), first, out)
    }

    pub fn write_rows(
        &self,
        pairs: impl Iterator<Item = (usize, usize, Weight)>,
        first: u64,
        out: &mut dyn Write,
    ) -> Result<()> {
        let mut row = Vec::new();
        for (a, b, weight) in pairs {
            row.clear();
            push_number(first + a as u64, &mut row);
            row.push(b' ');
            push_number(first + b as u64, &mut row);
            if self.has_weights {
                row.push(b' ');
                self.push_weight(weight, &mut row);
            }
            row.push(b'\n');
            out.write_all(&row)?;
        }
        Ok(())
    }
}
