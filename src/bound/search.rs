//! Branch and cut on a whole instance, whose pieces take turns.
//!
//! Every open piece gets a turn before any gets another, so each has a bound whenever the run ends,
//! and one that closes leaves its time to the rest. Turns are measured in steps, so without a time
//! limit the result depends on no clock and on no number of threads.

use std::time::{Duration, Instant};

use super::branch_and_cut::Polish;
pub(crate) use super::network::stored_pairs;
use super::outlook::Outlook;
use super::pieces::{self, Joins, Piece, Stored};
use super::subproblem::{Subproblem, restrict};
use crate::number::grouped;
use crate::oracle::Dense;
use crate::sort::sort_by_key;
use crate::verifier::{Certificate, Fixing};
use crate::{Error, Oracle, Partition, Result, Run, Stop, Total, memory, parallel};

/// The steps in one turn of all pieces together: a few milliseconds.
const TURN: u64 = 1 << 21;
/// A turn is long enough for a piece of a few vertices to be over with.
const MIN_TURN: u64 = 1 << 15;
/// About the least time that a step takes. It only decides how much of a time limit is kept for the
/// verifier.
const SECONDS_PER_STEP: f64 = 3e-9;
/// A small proof can double in one turn, so up to this much more time is kept.
const FIRST_GROWTH: Duration = Duration::from_millis(25);
/// A long turn makes a proof that no time has been kept for. So it takes only this share of what is
/// left, and the time is then reckoned again.
const TURN_SHARE: f64 = 0.75;
/// The steps that it takes to put a piece's clusters into the result and free its memory.
const WORK_PER_PIECE: u64 = 150;
/// What the first rounds take for each stored pair.
const BYTES_PER_PAIR: u64 = 400;
/// A search this small need not ask how much memory there is.
const SMALL_BYTES: u64 = 64 << 20;
/// Pairs, and their places in rows, are numbered in 32 bits.
const MAX_PAIRS: u64 = 1 << 30;
const MAX_BYTES: u64 = 32 << 30;

/// Refuses an instance that is too large for a search, with the estimate.
pub(crate) fn ensure_fits(oracle: &impl Oracle) -> Result<()> {
    let pairs = stored_pairs(oracle);
    let job = format!("an exact search over {} pairs", grouped(pairs.into()));
    let for_vertices = (oracle.vertices() as u64).saturating_mul(64);
    memory::ensure(
        pairs
            .saturating_mul(BYTES_PER_PAIR)
            .saturating_add(for_vertices),
        &job,
    )?;
    if pairs > MAX_PAIRS {
        let limit = grouped(MAX_PAIRS.into());
        return Err(Error::too_large(format_args!(
            "{job} is past the limit of {limit}"
        )));
    }
    Ok(())
}

/// Splits any oracle, through a matrix if it stores no pairs. It is `None` if the run ends first.
fn split(
    oracle: &impl Oracle,
    given: &[Fixing],
    run: &mut Run,
) -> Result<Option<(Vec<Piece>, Joins)>> {
    if run.is_over() {
        return Ok(None);
    }
    match (oracle.as_sparse(), oracle.as_dense()) {
        (Some(sparse), _) => pieces::split(Stored::Sparse(sparse), given, run),
        (_, Some(dense)) => pieces::split(Stored::Dense(dense), given, run),
        _ => {
            let weight = |a, b| oracle.weight(a, b);
            match Dense::from_fn_until(oracle.vertices(), weight, &mut || run.should_stop())? {
                Some(copy) => pieces::split(Stored::Dense(&copy), given, run),
                None => Ok(None),
            }
        }
    }
}

pub(crate) struct Search {
    open: Vec<Subproblem>,
    closed: Vec<Subproblem>,
    /// The clusters of the pieces that needed no search.
    joins: Joins,
    /// What all but the open pieces add to the conflicts, and to the sums of the same names.
    settled: Settled,
    pub(super) outlook: Outlook,
    /// The memory that it may take, once it has had to ask.
    allowance: Option<u64>,
    first_bytes: u64,
    keeps_proof: bool,
    /// How long its turns have taken, under a time limit.
    spent: Duration,
}

#[derive(Default)]
struct Settled {
    conflicts: Total,
    lower_bound: Total,
    work: u64,
    closing_work: u64,
    bytes: u64,
}

impl Search {
    /// A search among the partitions that keep the `given` fixings, as the incumbent must. An oracle
    /// that stores no pairs is copied into a matrix, so call [`ensure_fits`] first.
    pub(crate) fn new(
        oracle: &impl Oracle,
        incumbent: &Partition,
        given: &[Fixing],
        keeps_proof: bool,
        run: &mut Run,
    ) -> Result<Self> {
        let mut search = Self {
            open: Vec::new(),
            closed: Vec::new(),
            joins: Joins::new(0),
            settled: Settled::default(),
            outlook: Outlook::default(),
            allowance: None,
            spent: Duration::ZERO,
            keeps_proof,
            first_bytes: stored_pairs(oracle) * BYTES_PER_PAIR,
        };
        if !search.divide(oracle, incumbent, given, run)? {
            let everyone: Vec<u32> = (0..oracle.vertices() as u32).collect();
            (search.open, search.joins) = (Vec::new(), Joins::new(everyone.len()));
            search.joins.add(&everyone, incumbent);
            search.settled.conflicts = oracle.conflicts(incumbent);
        }
        Ok(search)
    }

    /// False if the run ends first.
    fn divide(
        &mut self,
        oracle: &impl Oracle,
        incumbent: &Partition,
        given: &[Fixing],
        run: &mut Run,
    ) -> Result<bool> {
        let Some((pieces, joins)) = split(oracle, given, run)? else {
            return Ok(false);
        };
        self.joins = joins;
        for piece in pieces {
            if run.should_stop() {
                return Ok(false);
            }
            match Subproblem::new(piece, incumbent, self.keeps_proof) {
                piece if piece.is_open() => self.open.push(piece),
                piece => self.joins.add(&piece.vertices, &piece.best),
            }
        }
        // Small pieces first, so that a short time limit closes the most.
        sort_by_key(&mut self.open, |piece| piece.vertices.len());
        Ok(true)
    }

    /// The conflicts of the best partition.
    pub(crate) fn conflicts(&self) -> Total {
        self.settled.conflicts + self.open.iter().map(|piece| piece.conflicts).sum::<Total>()
    }

    pub(crate) fn lower_bound(&self) -> Total {
        self.settled.lower_bound
            + self
                .open
                .iter()
                .map(|piece| piece.lower_bound)
                .sum::<Total>()
    }

    /// The elementary steps so far.
    pub(crate) fn work(&self) -> u64 {
        self.settled.work + self.open.iter().map(|piece| piece.work).sum::<u64>()
    }

    pub(crate) fn open_pieces(&self) -> usize {
        self.open.len()
    }

    /// Whether the bound has all but stopped rising, and will not close within `work` steps in all.
    pub(crate) fn is_stalled(&self, work: u64) -> bool {
        let is_flat = |gain: f64| gain < self.lower_bound() as f64 / 500.0;
        let projected = self.work() as f64 * libm::exp2(self.outlook.doublings());
        self.outlook.gain().is_some_and(is_flat) && projected > work as f64
    }

    /// The best partition.
    pub(crate) fn partition(&self) -> Partition {
        let mut joins = self.joins.clone();
        for piece in self.open.iter().chain(&self.closed) {
            joins.add(&piece.vertices, &piece.best);
        }
        joins.into_partition()
    }

    /// Gives each open piece a turn. It is false if the search cannot go on: every piece is closed,
    /// the run is over, or the memory is used up.
    pub(crate) fn advance(&mut self, polish: &Polish, run: &mut Run) -> bool {
        let (room, time) = (self.room(), self.time(run));
        if time.is_some_and(|time| time.is_zero()) {
            run.end(Stop::TimeLimit);
        }
        if self.open.is_empty() || room == 0 || run.is_over() {
            return false;
        }
        let work = (TURN / self.open.len() as u64).max(MIN_TURN);
        let vertices: usize = self.open.iter().map(|piece| piece.vertices.len()).sum();
        let take_turn = |piece: &mut Subproblem, run: &mut Run| {
            let room = room as f64 * piece.vertices.len() as f64 / vertices as f64;
            piece.advance(work, (room as u64).max(1 << 16), polish, run);
        };
        match time {
            Some(time) => {
                let started = Instant::now();
                let time = time.mul_f64(if self.keeps_proof { TURN_SHARE } else { 1.0 });
                run.within(time, |run| self.for_each_open(&take_turn, run));
                self.spent += started.elapsed();
            }
            None => self.for_each_open(&take_turn, run),
        }
        let gap = self.open.iter().map(Subproblem::gap).sum();
        self.outlook.note(self.work(), gap);
        true
    }

    /// Has `improve` work on the best partition of each piece that has long stayed open.
    pub(crate) fn improve(&mut self, improve: &Polish, run: &mut Run) {
        let each = |piece: &mut Subproblem, run: &mut Run| {
            if piece.is_overdue() && !run.is_over() {
                piece.improve(|graph, best| improve(graph, best, run));
            }
        };
        self.for_each_open(&each, run);
    }

    /// Lets each piece that has had a turn take its part of this partition, if that is better.
    pub(super) fn offer(&mut self, partition: &Partition) {
        for piece in &mut self.open {
            let part = restrict(partition, &piece.vertices);
            piece.improve(|_, _| part);
        }
        self.settle();
    }

    /// The proof of the lower bound, if one was kept: a packing if every piece has one.
    pub(crate) fn into_certificate(mut self) -> Certificate {
        self.open.iter_mut().for_each(Subproblem::finish);
        let pieces = self.closed.into_iter().chain(self.open);
        let proofs: Vec<_> = pieces.filter_map(|piece| piece.proof).collect();
        let is_packing = proofs.iter().all(|proof| proof.packing.is_some());
        let mut certificate = Certificate::default();
        for proof in proofs {
            match proof.packing.filter(|_| is_packing) {
                Some(packing) => certificate.append(packing),
                None => certificate.steps.append(proof.tree),
            }
        }
        certificate
    }

    fn for_each_open(&mut self, work: &(dyn Fn(&mut Subproblem, &mut Run) + Sync), run: &mut Run) {
        let forks: Vec<Run> = self.open.iter().map(|_| run.fork()).collect();
        let turns = self.open.iter_mut().zip(forks);
        parallel::map(turns, |(piece, mut run)| work(piece, &mut run));
        self.settle();
    }

    fn settle(&mut self) {
        for piece in self.open.extract_if(.., |piece| !piece.is_open()) {
            self.settled.conflicts += piece.conflicts;
            self.settled.lower_bound += piece.lower_bound;
            self.settled.work += piece.work;
            self.settled.closing_work += piece.closing_work();
            self.settled.bytes += piece.bytes();
            self.closed.push(piece);
        }
    }

    /// What is left of a time limit, less what it will take to put the result together and verify it.
    fn time(&self, run: &Run) -> Option<Duration> {
        let left = run.time_left()?;
        let open = self.open.iter().map(Subproblem::closing_work);
        let pieces = (self.open.len() + self.closed.len()) as u64;
        let work = self.settled.closing_work + open.sum::<u64>() + WORK_PER_PIECE * pieces;
        // Steps are several times slower on a graph that is larger than the cache.
        let pace = self.spent.as_secs_f64() / self.work().max(TURN) as f64;
        let known = Duration::from_secs_f64(work as f64 * pace.max(SECONDS_PER_STEP));
        Some(left.saturating_sub(known + known.min(FIRST_GROWTH)))
    }

    /// How many more bytes it may take.
    fn room(&mut self) -> u64 {
        let bytes = self.settled.bytes + self.open.iter().map(Subproblem::bytes).sum::<u64>();
        if self.allowance.is_none() && 4 * (bytes + self.first_bytes) > SMALL_BYTES {
            // The rest is for writing out the proof and verifying it.
            let available = memory::available().map_or(MAX_BYTES, |available| available / 2);
            self.allowance = Some(available.min(MAX_BYTES));
        }
        self.allowance.unwrap_or(SMALL_BYTES).saturating_sub(bytes)
    }
}
