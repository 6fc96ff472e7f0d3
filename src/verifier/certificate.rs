//! A certificate in memory.

use super::flaw::Flaw;
use super::given::fixings;
use super::packing::{Shape, Verifier};
use super::steps::{Fixing, Steps};
use super::tree::TreeVerifier;
use crate::oracle::trusted_bound;
use crate::{Constraints, Error, Oracle, Result, Total, Weight};

/// Evidence that no partition of an instance has fewer than some number of conflicts.
/// See [`certify`](crate::certificate::certify()) for an example.
#[derive(Clone, Debug, Default)]
pub struct Certificate {
    /// Runs of rows that are alike, which keeps millions of triangles small.
    runs: Vec<Run>,
    vertices: Vec<u32>,
    /// Trees of cases. A certificate has those or the rows of a packing, never both.
    pub(crate) steps: Steps,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Run {
    shape: Shape,
    multiplicity: u64,
    length: u32,
    rows: u32,
}

impl Certificate {
    /// Adds a row, unless it is too small to prove anything.
    pub(crate) fn push(&mut self, shape: Shape, multiplicity: u64, vertices: &[u32]) {
        if vertices.len() < 3 || multiplicity == 0 {
            return;
        }
        let run = Run {
            shape,
            multiplicity,
            length: vertices.len() as u32,
            rows: 1,
        };
        self.vertices.extend_from_slice(vertices);
        match self.runs.last_mut() {
            Some(last) if last.rows < u32::MAX && run == (Run { rows: 1, ..*last }) => {
                last.rows += 1
            }
            _ => self.runs.push(run),
        }
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.runs.extend(other.runs);
        self.vertices.extend(other.vertices);
    }

    /// The lowest version of the format that holds it.
    pub(crate) fn version(&self) -> u8 {
        match self.steps.is_empty() {
            true => 1 + u8::from(self.runs.iter().any(|run| run.shape == Shape::Web)),
            false => 3,
        }
    }

    /// Each row's shape, multiplicity and vertices.
    pub(crate) fn rows(&self) -> impl Iterator<Item = (Shape, u64, &[u32])> {
        let mut rest = &self.vertices[..];
        self.runs.iter().flat_map(move |run| {
            let vertices;
            (vertices, rest) = rest.split_at(run.length as usize * run.rows as usize);
            let rows = vertices.chunks_exact(run.length as usize);
            rows.map(|vertices| (run.shape, run.multiplicity, vertices))
        })
    }

    /// Checks every row against the oracle, and returns the lower bound that they prove.
    ///
    /// # Errors
    /// If a row breaks a rule, as it will for another instance.
    pub fn verify(&self, oracle: &impl Oracle) -> Result<Total> {
        self.verify_under(oracle, &Constraints::new())
    }

    /// The same for the partitions that meet some constraints, as a certificate that was found under
    /// them needs.
    ///
    /// # Errors
    /// As [`verify`](Self::verify), or if it takes as given what the constraints do not say.
    pub fn verify_under(&self, oracle: &impl Oracle, constraints: &Constraints) -> Result<Total> {
        let bound = match self.steps.is_empty() {
            true => self.submit(&mut Verifier::new(oracle)),
            false => self.verify_trees(
                oracle.vertices(),
                &|a, b| oracle.weight(a, b),
                &fixings(constraints),
            ),
        };
        Ok(trusted_bound(oracle, bound?))
    }

    fn verify_trees(
        &self,
        vertices: usize,
        weight: &dyn Fn(usize, usize) -> Weight,
        given: &[Fixing],
    ) -> Result<Total> {
        let (mut verifier, mut index) = (TreeVerifier::new(vertices, weight, given), 0);
        for (step, vertices) in self.steps.iter() {
            verifier
                .admit(step, vertices)
                .map_err(|flaw| refusal(index, flaw))?;
            index += 1;
        }
        verifier.finish().map_err(|flaw| refusal(index, flaw))
    }

    /// Puts the rows through a verifier that may have seen others, and returns its bound.
    pub(crate) fn submit(&self, verifier: &mut Verifier<impl Oracle>) -> Result<Total> {
        let mut row = Vec::new();
        for (index, (shape, multiplicity, vertices)) in self.rows().enumerate() {
            row.clear();
            row.extend(vertices.iter().map(|&vertex| vertex as usize));
            verifier
                .admit(shape, multiplicity.into(), &row)
                .map_err(|flaw| refusal(index, flaw))?;
        }
        Ok(verifier.bound())
    }
}

/// Rows are numbered as the lines of the file would be.
fn refusal(index: usize, flaw: Flaw) -> Error {
    let cause = flaw.describe(|vertex| vertex.to_string());
    match flaw {
        Flaw::OutOfMemory => Error::too_large(cause),
        _ => Error::input(format_args!(
            "row {} of the certificate: {cause}",
            index + 2
        )),
    }
}
