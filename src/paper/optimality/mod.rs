//! The checker for docs/optimality.md, which proves which partition of 2..=n is optimal.
//!
//! It works in whole numbers or rounds outward, and shares no search with the solvers.

mod block;
mod counted;
mod counts;
mod estimated;
mod list;
mod rivals;
mod search;
mod stage;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use block::{ESTIMATED_FROM, MOVERS_FROM};
use counts::Interval;
use search::{Halt, LONGEST_PERIOD, Search};
use stage::Test;

use super::movers::{self, lone_gain, windows};
use crate::arithmetic::CoprimeCounts;
use crate::{Error, Result, Total, memory};

/// A proof of `spf` lists no more of the n from n0 on than this.
const MOST_REFUTED: usize = 1 << 16;

type ShouldStop<'a> = &'a (dyn Fn() -> bool + Sync);

/// Which partition is to be proved optimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The classes by smallest prime factor.
    Spf,
    /// The greedy solver's, which is [`greedy`](super::greedy).
    Greedy,
}

/// An n that the tests do not prove.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Open {
    n: u64,
    test: Test,
    prime: u32,
    gain: Option<Gain>,
    /// Whether the search left no other integer, so that no partition gains more than that move.
    pub(super) is_only_move: bool,
}

/// A move between the even class and that of the integer's smallest prime, which saves conflicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gain {
    /// The integer to move.
    pub integer: u64,
    /// Whether it is in the even class, and should leave it.
    pub is_mover: bool,
    /// The conflicts that are saved.
    pub conflicts: Total,
}

impl Open {
    fn new(n: u64, test: Test, prime: u32) -> Self {
        Self {
            n,
            test,
            prime,
            gain: None,
            is_only_move: false,
        }
    }

    /// The last of the integers.
    pub fn n(&self) -> u64 {
        self.n
    }

    /// The name that the proof gives to the test that failed, such as `B`.
    pub fn test(&self) -> &'static str {
        self.test.name()
    }

    /// The prime in whose stage it failed.
    pub fn prime(&self) -> u64 {
        self.prime.into()
    }

    /// A move which shows that the partition is not optimal at this n, if one was found.
    pub fn gain(&self) -> Option<Gain> {
        self.gain
    }
}

/// How far a proof has come.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Proof {
    /// Every n from the start of the range to this one is proved or open.
    pub reached: Option<u64>,
    /// Those of them that are open, in ascending order.
    pub open: Vec<Open>,
}

/// Proves a partition of 2..=n optimal for every n of the range, on the current thread pool.
///
/// It calls `progress` as the proof grows, and ends early once `should_stop` is true. It also ends
/// at the first n where moves may improve [`Claim::Greedy`]. From n0 on [`Claim::Spf`] is false, so
/// each such n is open, and it ends after 65,536 of them.
///
/// ```
/// use corrclust::paper::{Claim, prove};
///
/// let proof = prove(Claim::Spf, 111_546_434..=111_546_435, &|| false, &|_| {})?;
/// let gain = proof.open[0].gain().expect("spf is not optimal at n0");
/// assert_eq!((gain.integer, gain.conflicts), (111_546_435, 686_785));
/// # Ok::<(), corrclust::Error>(())
/// ```
///
/// # Errors
/// If the range starts below 2, ends past 10^17, or needs more memory than there is.
pub fn prove(
    claim: Claim,
    range: RangeInclusive<u64>,
    should_stop: &(dyn Fn() -> bool + Sync),
    progress: &(dyn Fn(&Proof) + Sync),
) -> Result<Proof> {
    let (first, last) = range.into_inner();
    if first < 2 {
        return Err(Error::input("the range must start at 2 or more"));
    }
    movers::ensure_listed(last)?;
    // `spf` is greedy's partition until the first mover arrives.
    let first_mover = match claim {
        Claim::Spf => movers::first(last),
        Claim::Greedy => None,
    };
    let end = first_mover.as_ref().map_or(last, |mover| mover.integer - 1);
    // The search holds the borderline integers up to where it is, at some 170 bytes for each 5·10^9.
    let bytes = first.min(end) / 30_000_000;
    memory::ensure(bytes, format_args!("a proof from {first} on"))?;
    let mut proof = Proof::default();
    let mut advance = |reached: u64, open: Vec<Open>| {
        proof.reached = Some(reached);
        proof.open.extend(open);
        progress(&proof);
    };
    let is_whole = parts(first, end).into_iter().all(|part| {
        (part.lo == first || !should_stop())
            && prove_part(part, should_stop, &mut advance).is_some()
    });
    if let Some(mover) = first_mover.filter(|_| is_whole) {
        let coprimes = &mut CoprimeCounts::new(LONGEST_PERIOD);
        let refute = |n| {
            let gain = lone_gain(mover.origin, &mover.primes, &(2..=n), coprimes);
            search::open_case(n, &mover, false, gain)
        };
        let refuted = (first.max(mover.integer)..=last).take(MOST_REFUTED);
        let open: Vec<Open> = refuted.map(refute).collect();
        if let Some(&Open { n, .. }) = open.last() {
            advance(n, open);
        }
    }
    Ok(proof)
}

/// Whether the stages pass for every n from 2 to 10^18, which is Theorem 1.
#[cfg(feature = "cli")]
pub(super) fn has_shape_throughout() -> bool {
    let is_clear = |part| block::open_cases(part, &|| false).is_some_and(|open| open.is_empty());
    parts(2, 10u64.pow(18)).into_iter().all(is_clear)
}

/// Cuts a range where the method changes. The counted part is cut further, to show progress.
fn parts(mut lo: u64, last: u64) -> Vec<Interval> {
    let mut parts = Vec::new();
    while lo <= last {
        let hi = match lo {
            ..ESTIMATED_FROM => (lo * lo / 2).min(ESTIMATED_FROM - 1),
            ESTIMATED_FROM..MOVERS_FROM => MOVERS_FROM - 1,
            MOVERS_FROM.. => last,
        };
        let hi = hi.min(last);
        parts.push(Interval { lo, hi });
        lo = hi + 1;
    }
    parts
}

/// Tells `advance` each n that it reaches, with the new open cases. It is `None` if it ends early.
fn prove_part(
    part: Interval,
    should_stop: ShouldStop,
    advance: &mut dyn FnMut(u64, Vec<Open>),
) -> Option<()> {
    let mut open = block::open_cases(part, should_stop)?;
    if part.lo < MOVERS_FROM {
        // The stages have shown that `spf` is optimal, and greedy has no mover yet.
        advance(part.hi, open);
        return Some(());
    }
    let mut borderline = Vec::new();
    for mut window in windows(part.hi) {
        borderline.append(&mut window.borderline);
        let (lo, hi) = (part.lo.max(*window.range.start()), *window.range.end());
        if should_stop() {
            return None;
        } else if lo > hi {
            continue;
        }
        let mut search = Search::new(&window, LONGEST_PERIOD, should_stop);
        match search.run(Interval { lo, hi }, &Vec::from_iter(&borderline)) {
            Ok(()) => advance(hi, open.extract_if(.., |case| case.n <= hi).collect()),
            Err(Halt::Stopped) => return None,
            Err(Halt::Found(last)) => {
                open.retain(|case| case.n < last.n);
                advance(last.n, [open, vec![last]].concat());
                return None;
            }
        }
    }
    Some(())
}
