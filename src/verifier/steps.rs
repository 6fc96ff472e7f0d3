//! What version 3 of a certificate says: a tree of cases for each piece of the instance.

use crate::Total;

/// An inequality that every partition satisfies, where x(a, b) is 1 if a and b are together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inequality {
    /// The first so many vertices are S, and the rest T: x(S, T) − x(S) − x(T) ≤ min(|S|, |T|).
    /// With one vertex in S it is a star.
    Sets(u32),
    /// The sum along a path of k vertices, less x(first, last), is at most k − 2.
    Cycle,
}

/// Two vertices that are together, or apart, in all the partitions of some case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fixing {
    pub(crate) pair: [u32; 2],
    pub(crate) together: bool,
}

/// One line of the proof, without its vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// Opens a tree. Its weights are multiples of `unit`, and its multipliers count in
    /// `unit / denominator`.
    Piece { unit: u64, denominator: u64 },
    /// A fixing that is part of the problem, and so needs no proof.
    Given { together: bool },
    /// An inequality with its multiplier.
    Row(Inequality, Total),
    /// Evaluates the rows since the last such step.
    Bound,
    /// Closes the case in which a pair is the other way, by those same rows.
    Fix { together: bool },
    /// Splits the case on a pair: first together, then apart.
    Branch,
    /// Closes the case.
    Leaf,
}

/// Steps with their vertices.
#[derive(Clone, Debug, Default)]
pub(crate) struct Steps {
    steps: Vec<Step>,
    lengths: Vec<u32>,
    vertices: Vec<u32>,
    entries: u64,
}

impl Steps {
    pub(crate) fn push(&mut self, step: Step, vertices: impl IntoIterator<Item = u32>) {
        let before = self.vertices.len();
        self.vertices.extend(vertices);
        self.steps.push(step);
        let length = (self.vertices.len() - before) as u64;
        self.lengths.push(length as u32);
        self.entries += match step {
            Step::Row(Inequality::Sets(_), _) => length * length / 2,
            _ => length,
        };
    }

    pub(crate) fn append(&mut self, other: Self) {
        if self.is_empty() {
            return *self = other;
        }
        self.steps.extend(other.steps);
        self.lengths.extend(other.lengths);
        self.vertices.extend(other.vertices);
        self.entries += other.entries;
    }

    /// About how many pairs they name, with repeats.
    pub(crate) fn entries(&self) -> u64 {
        self.entries
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Step, &[u32])> {
        let mut rest = &self.vertices[..];
        (self.steps.iter().zip(&self.lengths)).map(move |(&step, &length)| {
            let vertices;
            (vertices, rest) = rest.split_at(length as usize);
            (step, vertices)
        })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// About how much memory they take.
    pub(crate) fn bytes(&self) -> u64 {
        (size_of::<Step>() * self.steps.capacity()
            + 4 * (self.lengths.capacity() + self.vertices.capacity())) as u64
    }
}
