//! The cases of a branch and bound, and the proof that they add up to.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::Total;
use crate::verifier::{Fixing, Step, Steps};

/// While the open cases' starts take more memory than this, the search goes depth first.
const MAX_WAITING_BYTES: u64 = 256 << 20;

/// What both halves of a case start from.
#[derive(Default)]
pub(super) struct Start {
    pub(super) rows: Arc<Steps>,
    pub(super) support: Vec<([u32; 2], f32)>,
}

impl Start {
    fn bytes(&self) -> u64 {
        self.rows.bytes() + 12 * self.support.len() as u64
    }
}

#[derive(Default)]
struct Case {
    parent: Option<usize>,
    depth: usize,
    /// The best value of the relaxation here or above.
    value: Total,
    /// The rows that give that value and justify the fixings, if a proof is kept.
    rows: Option<Arc<Steps>>,
    fixings: Vec<Fixing>,
    /// The pair that it is split on, and its first half, which has them together. The second is next.
    split: Option<([u32; 2], usize)>,
    open_halves: u8,
    /// Until work on it begins.
    start: Option<Arc<Start>>,
}

pub(super) struct Tree {
    cases: Vec<Case>,
    /// The open cases: lowest value first, but any that were split depth first before those.
    queue: BinaryHeap<Reverse<(Total, usize)>>,
    stack: Vec<usize>,
    current: Option<usize>,
    keeps_proof: bool,
    waiting_bytes: u64,
    /// The memory of the rows that are kept, and their pairs with repeats.
    proof_bytes: u64,
    pub(super) proof_entries: u64,
}

impl Tree {
    /// A tree whose root is the current case.
    pub(super) fn new(keeps_proof: bool) -> Self {
        Self {
            cases: vec![Case::default()],
            queue: BinaryHeap::new(),
            stack: Vec::new(),
            current: Some(0),
            keeps_proof,
            waiting_bytes: 0,
            proof_bytes: 0,
            proof_entries: 0,
        }
    }

    /// About how much memory it takes, with two more copies of the proof for writing it.
    pub(super) fn bytes(&self) -> u64 {
        self.waiting_bytes
            + 3 * self.proof_bytes
            + (self.cases.capacity() * size_of::<Case>()) as u64
    }

    /// The lowest value of any open case.
    pub(super) fn value(&self) -> Option<Total> {
        let first = self.queue.peek().map(|Reverse((_, case))| case);
        let open = self.current.iter().chain(&self.stack).chain(first);
        open.map(|&case| self.cases[case].value).min()
    }

    /// The depth of the current case, if there is one.
    pub(super) fn depth(&self) -> Option<usize> {
        Some(self.cases[self.current?].depth)
    }

    /// Makes the next open case the current one, and drops those whose value has reached `cutoff`.
    pub(super) fn next(&mut self, cutoff: Total) -> Option<Arc<Start>> {
        loop {
            let case = (self.stack.pop()).or_else(|| Some(self.queue.pop()?.0.1))?;
            let start = self.cases[case].start.take()?;
            self.waiting_bytes -= start.bytes() / 2;
            self.current = Some(case);
            if self.cases[case].value < cutoff {
                return Some(start);
            }
            self.close();
        }
    }

    /// All that the current case fixes.
    pub(super) fn fixings(&self) -> Vec<Fixing> {
        let mut fixings = Vec::new();
        let mut below = self.current;
        while let Some((case, parent)) =
            below.and_then(|case| Some((case, self.cases[case].parent?)))
        {
            fixings.extend(&self.cases[parent].fixings);
            fixings.extend(self.cases[parent].split.map(|(pair, first)| Fixing {
                pair,
                together: case == first,
            }));
            below = Some(parent);
        }
        fixings
    }

    /// Notes rows that give the current case this value.
    pub(super) fn prove(&mut self, value: Total, rows: &Arc<Steps>) {
        let Some(current) = self.current else { return };
        let case = &mut self.cases[current];
        case.value = case.value.max(value);
        if self.keeps_proof {
            let old = case.rows.replace(Arc::clone(rows)).unwrap_or_default();
            self.proof_bytes = self.proof_bytes + rows.bytes() - old.bytes();
            self.proof_entries = self.proof_entries + rows.entries() - old.entries();
        }
    }

    /// Whether the current case has gained less than `gain` on its parent.
    pub(super) fn is_level(&self, gain: Total) -> bool {
        let case = self.current.map(|current| &self.cases[current]);
        case.is_some_and(|case| {
            case.parent
                .is_some_and(|parent| case.value - self.cases[parent].value < gain)
        })
    }

    /// Splits the current case, after the fixings that its last rows justify. The half in which the
    /// pair is as `plunge` says, if it says, goes next whatever its value.
    pub(super) fn split(
        &mut self,
        fixings: Vec<Fixing>,
        pair: [u32; 2],
        plunge: Option<bool>,
        start: Start,
    ) {
        let Some(current) = self.current.take() else {
            return;
        };
        let (first, start) = (self.cases.len(), Arc::new(start));
        if self.keeps_proof {
            self.proof_bytes += size_of_val(&fixings[..]) as u64;
        }
        let case = &mut self.cases[current];
        (case.fixings, case.split, case.open_halves) = (fixings, Some((pair, first)), 2);
        let (value, depth) = (case.value, case.depth + 1);
        for half in [first, first + 1] {
            self.cases.push(Case {
                parent: Some(current),
                depth,
                value,
                start: Some(Arc::clone(&start)),
                ..Case::default()
            });
            self.waiting_bytes += start.bytes() / 2;
            match self.waiting_bytes > MAX_WAITING_BYTES || plunge == Some(half == first) {
                true => self.stack.push(half),
                false => self.queue.push(Reverse((value, half))),
            }
        }
    }

    /// Closes the current case, and frees what the cases above it no longer need.
    pub(super) fn close(&mut self) {
        let mut closed = self.current.take();
        while let Some(parent) = closed.and_then(|case| self.cases[case].parent) {
            self.cases[parent].open_halves -= 1;
            if self.cases[parent].open_halves > 0 {
                return;
            }
            if !self.keeps_proof {
                self.cases[parent].fixings = Vec::new();
            }
            closed = Some(parent);
        }
    }

    /// The rows of the root, if they are kept and it has not been split.
    pub(super) fn only_rows(&self) -> Option<&Steps> {
        self.cases[0]
            .rows
            .as_deref()
            .filter(|_| self.cases.len() == 1)
    }

    /// Writes the proof, depth first. An open case is a leaf with the bound that it inherits.
    /// `names` gives each vertex's number in the whole instance.
    pub(super) fn write(mut self, names: &[u32], proof: &mut Steps) {
        let name = |vertex: &u32| names[*vertex as usize];
        let mut pending = vec![0];
        while let Some(index) = pending.pop() {
            let case = std::mem::take(&mut self.cases[index]);
            // Rows are of no use where they fix nothing, and both halves prove more by their own.
            let is_passed = |half: usize| self.cases[half].value > case.value;
            let is_superseded = case.fixings.is_empty()
                && (case.split).is_some_and(|(_, first)| is_passed(first) && is_passed(first + 1));
            if let Some(rows) = case.rows.filter(|_| !is_superseded) {
                (rows.iter())
                    .for_each(|(step, vertices)| proof.push(step, vertices.iter().map(name)));
                proof.push(Step::Bound, []);
            }
            for Fixing { pair, together } in case.fixings {
                proof.push(Step::Fix { together }, pair.iter().map(name));
            }
            match case.split {
                Some((pair, first)) => {
                    proof.push(Step::Branch, pair.iter().map(name));
                    pending.extend([first + 1, first]);
                }
                None => proof.push(Step::Leaf, []),
            }
        }
    }
}
