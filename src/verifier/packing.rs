//! The rules for a packing, which is what versions 1 and 2 of a certificate hold.
//!
//! Whatever the partition, a star of k leaves has at least k − 1 of its pairs in conflict, and a
//! cycle at least one. A pair in conflict costs its absolute weight, which pays for all the rows
//! that use it if their multiplicities add up to no more. So the rows add up to a lower bound.

use super::flaw::Flaw;
use super::ledger::Ledger;
use super::web::Web;
use crate::{Oracle, Total};

/// The kinds of row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Star,
    Cycle,
    /// Only `prove --certificate` makes these, and only version 2 of the file has them.
    Web,
}

/// Adds up rows, one at a time. After a flaw its state means nothing.
pub(crate) struct Verifier<'a, O> {
    ledger: Ledger<'a, O>,
}

impl<'a, O: Oracle> Verifier<'a, O> {
    pub(crate) fn new(oracle: &'a O) -> Self {
        Self {
            ledger: Ledger::new(oracle),
        }
    }

    /// What the rows so far prove: no partition has fewer conflicts.
    pub(crate) fn bound(&self) -> Total {
        self.ledger.bound
    }

    /// Checks a row against the instance and the rows before it, and adds what it proves.
    pub(crate) fn admit(
        &mut self,
        shape: Shape,
        multiplicity: Total,
        vertices: &[usize],
    ) -> Result<(), Flaw> {
        let ledger = &mut self.ledger;
        ledger.check(multiplicity, vertices)?;
        // The bound cannot overflow: it is at most the weight of the pairs seen, each below 2⁶⁴.
        match (shape, vertices) {
            (Shape::Star, &[centre, ref leaves @ ..]) if !leaves.is_empty() => {
                for (at, &leaf) in leaves.iter().enumerate() {
                    ledger.spend(centre, leaf, true, multiplicity)?;
                    for &other in &leaves[..at] {
                        ledger.spend(other, leaf, false, multiplicity)?;
                    }
                }
                ledger.bound += multiplicity * (leaves.len() as Total - 1);
            }
            (Shape::Cycle, &[first, _, .., last]) => {
                for step in vertices.windows(2) {
                    ledger.spend(step[0], step[1], true, multiplicity)?;
                }
                ledger.spend(last, first, false, multiplicity)?;
                ledger.bound += multiplicity;
            }
            (Shape::Web, [_, _, _, ..]) => {
                let mut web = Web::default();
                vertices
                    .iter()
                    .try_for_each(|&vertex| web.admit(ledger, multiplicity, vertex))?;
            }
            _ => return Err(Flaw::TooFewVertices),
        }
        Ok(())
    }
}
