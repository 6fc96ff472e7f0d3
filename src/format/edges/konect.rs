//! The conventions of KONECT, whose rows are `u v [weight [time]]`.

use super::reading::Reading;
use crate::format::{Block, Body, Notes};
use crate::{Error, Result};

/// The first lines of a KONECT file: `% STRUCTURE WEIGHTS`, and perhaps `% EDGES LEFT RIGHT`.
pub(in crate::format) struct Konect {
    pub is_bipartite: bool,
    weights: String,
    /// The line of the counts, and the numbers in it.
    pub counts: Option<(u64, Vec<u64>)>,
}

impl Konect {
    pub fn parse(head: &Block) -> Option<Self> {
        let lines = head.lines().filter(|line| !line.text.trim().is_empty());
        let second = lines.clone().nth(1);
        let mut comments =
            lines.map(|line| Some(line.text.trim().strip_prefix('%')?.split_whitespace()));
        let mut words = comments.next()??;
        let structure = words
            .next()
            .filter(|word| ["sym", "asym", "bip"].contains(word))?;
        let weights = words.next()?.to_owned();
        let numbers = comments
            .next()
            .flatten()
            .map(|words| words.take(3).map_while(|word| word.parse().ok()).collect());
        let counts = second.map(|line| line.number).zip(numbers);
        Some(Self {
            is_bipartite: structure == "bip",
            weights,
            counts,
        })
    }

    /// In these kinds the third column, if any, holds 1 or counts parallel edges.
    pub fn is_unweighted(&self) -> bool {
        self.weights == "unweighted" || self.weights == "positive"
    }

    pub(super) fn reading(&self, body: &Body, notes: &mut Notes) -> Result<Reading> {
        if self.weights == "dynamic" {
            return Err(Error::input(
                "in a dynamic KONECT network, +1 and -1 add and remove an edge and are no signs; \
                 ⟦columns 1,2,3⟧ adds them up all the same",
            ));
        }
        if body.width > 3 {
            notes.note("in KONECT the fourth column is a time, and is ignored");
        }
        Ok(Reading::plain([0, 1], Some(2)))
    }
}
