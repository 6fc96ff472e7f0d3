//! One piece of the instance, from before its search begins until its proof is written.

use std::sync::Arc;

use super::branch_and_cut::{BranchAndCut, Polish};
use super::network::{Network, stored_pairs};
use super::pieces::Piece;
use crate::oracle::AnyOracle;
use crate::random;
use crate::verifier::{Certificate, Fixing, Steps};
use crate::{Oracle, Partition, Run, Total};

/// The steps for each stored pair before a heuristic gets a second look at a piece.
const HEURISTIC_WORK: u64 = 4000;

/// What a finished piece proves, in the numbers of the whole instance.
#[derive(Default)]
pub(super) struct Proof {
    pub(super) tree: Steps,
    /// A packing that proves as much, if rounding finds one.
    pub(super) packing: Option<Certificate>,
}

pub(super) struct Subproblem {
    pub(super) vertices: Vec<u32>,
    pub(super) best: Partition,
    pub(super) conflicts: Total,
    pub(super) lower_bound: Total,
    pub(super) work: u64,
    /// Until its first turn. Many small pieces then take memory for one search at a time.
    waiting: Option<(Arc<AnyOracle>, Vec<Fixing>)>,
    search: Option<Box<BranchAndCut>>,
    /// `None` if no proof is wanted.
    pub(super) proof: Option<Proof>,
}

impl Subproblem {
    pub(super) fn new(piece: Piece, incumbent: &Partition, keeps_proof: bool) -> Self {
        let best = restrict(incumbent, &piece.vertices);
        Self {
            conflicts: piece.graph.conflicts(&best),
            best,
            vertices: piece.vertices,
            lower_bound: 0,
            work: 0,
            waiting: Some((Arc::new(piece.graph), piece.given)),
            search: None,
            proof: keeps_proof.then(|| Proof {
                packing: Some(Certificate::default()),
                ..Proof::default()
            }),
        }
    }

    pub(super) fn is_open(&self) -> bool {
        self.lower_bound < self.conflicts
    }

    /// The gap, with the fractions of a unit that the bound has gained.
    pub(super) fn gap(&self) -> f64 {
        let whole = (self.conflicts - self.lower_bound) as f64;
        self.search.as_ref().map_or(whole, |search| search.gap())
    }

    pub(super) fn bytes(&self) -> u64 {
        let written = self.proof.as_ref().map_or(0, |proof| proof.tree.bytes());
        2 * written + self.search.as_ref().map_or(0, |search| search.bytes())
    }

    /// About how many steps it takes to write and verify its proof.
    pub(super) fn closing_work(&self) -> u64 {
        self.proof.as_ref().map_or(0, |proof| {
            8 * proof.tree.entries()
                + self
                    .search
                    .as_ref()
                    .map_or(0, |search| search.closing_work())
        })
    }

    /// Makes rounds until it has done `work` more steps or takes `room` more bytes, and at least one
    /// unless the run ends first.
    pub(super) fn advance(&mut self, work: u64, room: u64, polish: &Polish, run: &mut Run) {
        if run.is_over() {
            return;
        }
        if let Some((graph, given)) = self.waiting.take() {
            let Some(network) = Network::new(Arc::clone(&graph), run) else {
                self.waiting = Some((graph, given));
                return;
            };
            let random = random::seeded(rand::Rng::next_u64(run.random()));
            let search = BranchAndCut::new(
                network,
                self.best.clone(),
                given,
                self.proof.is_some(),
                random,
            );
            self.search = Some(Box::new(search));
        }
        let Some(search) = &mut self.search else {
            return;
        };
        let (enough, most_bytes) = (self.work + work, search.bytes() + room);
        while !run.is_over() {
            search.round(most_bytes, polish, run);
            let is_spent = search.work() >= enough || search.bytes() >= most_bytes;
            if is_spent || search.lower_bound() == search.conflicts() {
                break;
            }
        }
        self.update();
    }

    /// Whether it has had so much work that a heuristic's least effort is small beside it.
    pub(super) fn is_overdue(&self) -> bool {
        (self.search.as_ref())
            .is_some_and(|search| self.work > HEURISTIC_WORK * stored_pairs(search.graph()))
    }

    /// Takes what `improve` makes of the best partition, if that is better.
    pub(super) fn improve(&mut self, improve: impl FnOnce(&AnyOracle, Partition) -> Partition) {
        if let Some(search) = &mut self.search {
            search.consider(improve(search.graph(), self.best.clone()));
            self.update();
        }
    }

    fn update(&mut self) {
        let Some(search) = &self.search else { return };
        if search.conflicts() < self.conflicts {
            (self.best, self.conflicts) = (search.incumbent().clone(), search.conflicts());
        }
        (self.lower_bound, self.work) = (search.lower_bound(), search.work());
        if !self.is_open() {
            self.finish();
        }
    }

    /// Ends the search, and keeps only its proof.
    pub(super) fn finish(&mut self) {
        let search = self.search.take().filter(|_| self.lower_bound > 0);
        if let Some((mut search, proof)) = search.zip(self.proof.as_mut()) {
            proof.packing = search.packing(&self.vertices);
            proof.tree = search.into_tree(&self.vertices);
        }
    }
}

/// What a partition of the instance makes of some of its vertices.
pub(super) fn restrict(partition: &Partition, vertices: &[u32]) -> Partition {
    Partition::from_labels(
        vertices
            .iter()
            .map(|&vertex| partition.as_slice()[vertex as usize]),
    )
}
