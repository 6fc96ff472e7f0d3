//! The search for a packing on any instance, when no tight one comes easily.
//!
//! Two lanes run side by side, in stages that double in work. One proposes packings: by local
//! search over stars if all weights are ±1, and otherwise by rounding a fractional packing. The
//! other keeps the best packing so far, and improves it by local search over cycles. Work is
//! counted and not timed, so without a time limit the result is the same on any machine.

mod cycles;
mod network;
mod packing;
mod pricing;
mod relaxation;
mod stars;

use std::time::Duration;

use rand::Rng;

use crate::random::{self, Random};
use crate::verifier::Certificate;
use crate::{Oracle, Partition, Run, Stop, Total};
use cycles::Cycles;
use network::Network;
use packing::Packing;
use relaxation::Relaxation;
use stars::Stars;

/// The work between two looks at the clock: a few milliseconds.
const SLICE: usize = 1 << 18;
/// The search is not called stalled before this much work for each pair, or `ENOUGH_WORK` in all.
const WORK_PER_PAIR: usize = 50_000;
const ENOUGH_WORK: usize = 1 << 28;
/// Without a time limit, no stage starts after this much work.
const MOST_WORK: usize = 1 << 31;

/// About how many bytes the search takes.
pub(crate) fn memory(oracle: &impl Oracle) -> u64 {
    let for_vertices = (oracle.vertices() as u64).saturating_mul(128);
    pairs(oracle)
        .saturating_mul(300)
        .saturating_add(for_vertices)
}

/// At most how many pairs the search works on.
pub(crate) fn pairs(oracle: &impl Oracle) -> u64 {
    Network::size(oracle)
}

/// Packs until the bound reaches `target`, the conflicts of `guide`, or stalls, or the run ends.
pub(crate) fn pack(
    oracle: &impl Oracle,
    guide: &Partition,
    target: Total,
    run: &mut Run,
) -> (Certificate, Total) {
    let network = Network::new(oracle, guide);
    let mut proposer = match network.capacity.iter().all(|&weight| weight == 1) {
        true => Proposer::Stars(Stars::new(oracle, &network, fresh(run))),
        false => Proposer::Relaxation(Relaxation::new(&network, fresh(run))),
    };
    let mut keeper = Cycles::new(Packing::new(&network), fresh(run));
    // The end of a time limit is kept for rounding, and for the caller to verify and write.
    let reserve = run.time_left().map_or(Duration::ZERO, |left| left / 12);
    let enough = network
        .pairs()
        .saturating_mul(WORK_PER_PAIR)
        .min(ENOUGH_WORK);
    let (mut work, mut history) = (SLICE, vec![0, 0]);
    loop {
        let mut lanes = [(); 2].map(|()| Lane {
            run: run.fork(),
            reserve,
            target,
        });
        let [first, second] = &mut lanes;
        let (proposal, ()) = rayon::join(
            || proposer.propose(&network, work, first),
            || second.improve(&mut keeper, work),
        );
        if let Some(proposal) =
            proposal.filter(|better| better.packing.bound > keeper.packing.bound)
        {
            keeper = proposal;
        }
        let bound = keeper.packing.bound.max(proposer.bound());
        // The last two stages are three quarters of all the work.
        let gain = bound - history[history.len() - 2];
        history.push(bound);
        work = work.saturating_mul(2);
        let is_stalled = match run.time_left() {
            // A time limit is leave to try for longer.
            Some(_) => work / 8 > enough && gain <= bound / 1_000_000,
            None => work > enough && gain <= bound / 1000 || work > MOST_WORK,
        };
        run.progress("packing", (1000 * bound / target.max(1)) as u64, 1000);
        if bound >= target || run.is_over() || is_stalled {
            break;
        }
        if first.is_over() {
            run.end(Stop::TimeLimit);
            break;
        }
    }
    match proposer {
        Proposer::Stars(stars) if stars.bound() > keeper.packing.bound => {
            (stars.certificate(), stars.bound())
        }
        _ => (keeper.packing.certificate(), keeper.packing.bound),
    }
}

fn fresh(run: &mut Run) -> Random {
    random::seeded(run.random().next_u64())
}

/// One thread's share of a stage.
struct Lane {
    run: Run,
    reserve: Duration,
    target: Total,
}

impl Lane {
    fn is_over(&mut self) -> bool {
        self.run.is_over()
            || self
                .run
                .time_left()
                .is_some_and(|left| left <= self.reserve)
    }

    /// Calls `slice`, which returns its bound, until the work is done or there is no call for more.
    fn spend(&mut self, work: usize, mut slice: impl FnMut() -> Total) {
        for _ in 0..work.div_ceil(SLICE) {
            if self.is_over() || slice() >= self.target {
                break;
            }
        }
    }

    fn improve(&mut self, cycles: &mut Cycles, work: usize) {
        self.spend(work, || {
            cycles.advance(SLICE);
            cycles.packing.bound
        });
    }
}

enum Proposer<'a, O> {
    Stars(Stars<'a, O>),
    Relaxation(Relaxation<'a>),
}

impl<'a, O: Oracle> Proposer<'a, O> {
    fn bound(&self) -> Total {
        match self {
            Self::Stars(stars) => stars.bound(),
            Self::Relaxation(_) => 0,
        }
    }

    /// Works on, and returns its packing as improved by a short search over cycles.
    fn propose(
        &mut self,
        network: &'a Network,
        work: usize,
        lane: &mut Lane,
    ) -> Option<Cycles<'a>> {
        lane.spend(work, || {
            match self {
                Self::Stars(stars) => stars.advance(SLICE),
                Self::Relaxation(relaxation) => relaxation.advance(SLICE),
            }
            self.bound()
        });
        // Building a packing is a large step, which short stages cannot pay for.
        if work < 16 * network.pairs() && !lane.is_over() {
            return None;
        }
        let packing = match self {
            Self::Relaxation(relaxation) => relaxation.round(),
            Self::Stars(stars) if network.is_complete => Packing::of(network, &stars.certificate()),
            Self::Stars(_) => return None,
        };
        let mut cycles = Cycles::new(packing, fresh(&mut lane.run));
        let reserve = lane.reserve;
        lane.reserve /= 2;
        lane.improve(&mut cycles, work / 8);
        lane.reserve = reserve;
        Some(cycles)
    }
}
