//! The conventions of KONECT, whose rows are `u v [weight [time]]`.

use super::columns::{Body, Columns};
use crate::format::decode::text::Block;
use crate::format::notes::Notes;
use crate::{Error, Result};

/// The first lines of a KONECT file: `% STRUCTURE WEIGHTS`, and perhaps `% EDGES LEFT RIGHT`.
pub(in crate::format) struct Konect {
    pub is_bipartite: bool,
    weights: String,
    pub edges: Option<u64>,
}

impl Konect {
    pub fn parse(head: &Block) -> Option<Self> {
        let lines = head
            .lines()
            .map(|line| line.text.trim())
            .filter(|text| !text.is_empty());
        let mut comments = lines.map(|text| Some(text.strip_prefix('%')?.split_whitespace()));
        let mut words = comments.next()??;
        let structure = words
            .next()
            .filter(|word| ["sym", "asym", "bip"].contains(word))?;
        let weights = words.next()?.to_owned();
        let edges = comments
            .next()
            .flatten()
            .and_then(|mut words| words.next()?.parse().ok());
        Some(Self {
            is_bipartite: structure == "bip",
            weights,
            edges,
        })
    }

    /// In these kinds the third column, if any, holds 1 or counts parallel edges.
    pub fn is_unweighted(&self) -> bool {
        self.weights == "unweighted" || self.weights == "positive"
    }

    pub(super) fn columns(&self, body: &Body, notes: &mut Notes) -> Result<Columns> {
        if self.weights == "dynamic" {
            return Err(Error::input(
                "in a dynamic KONECT network, +1 and -1 add and remove an edge and are no signs; \
                 ⟦columns 1,2,3⟧ adds them up all the same",
            ));
        }
        if body.width > 3 {
            notes.note("in KONECT the fourth column is a time, and is ignored");
        }
        Ok(Columns {
            source: 0,
            target: 1,
            weight: Some(2),
        })
    }
}
