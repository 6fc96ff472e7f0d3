//! The checker for docs/optimality.md, which proves which partition of 2..=n is optimal.
//!
//! It works in exact integers, has its own sieves, and shares nothing with the solvers.

mod block;
mod counts;
mod friends;
mod list;
mod range;
#[cfg(test)]
mod slow;
mod stage;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

pub use block::Claim;
pub use range::Open;
use stage::Interval;
pub(crate) use stage::N1;

use crate::number::grouped;
use crate::parallel;
use crate::{Error, Result, memory};

/// A range is cut into parts for the threads, each as long as its first n divided by this.
const PART_DIVISOR: u64 = 4;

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
/// It calls `progress` as the proof grows, and ends early once `should_stop` is true. From n0 on
/// [`Claim::Spf`] is false, so each such n is open, and takes a second or more to show it.
///
/// # Errors
/// If the range starts below 2, reaches 29·n0, or needs more memory than there is.
pub fn prove(
    claim: Claim,
    range: RangeInclusive<u64>,
    should_stop: &(dyn Fn() -> bool + Sync),
    progress: &(dyn Fn(&Proof) + Sync),
) -> Result<Proof> {
    let last = *range.end();
    if *range.start() < 2 {
        return Err(Error::input("the range must start at 2 or more"));
    }
    if last >= N1 {
        return Err(Error::too_large(format_args!(
            "the proof ends at n = {}",
            grouped((N1 - 1).into())
        )));
    }
    let parts = parts(range);
    let threads = rayon::current_num_threads().min(parts.len());
    // A part needs under a byte for each eight integers up to its end.
    let ends = parts.iter().rev().take(threads).map(|part| part.hi);
    let bytes = ends.map(|hi| u64::from(hi) / 8).sum();
    memory::ensure(bytes, format_args!("a proof up to {last}"))?;

    let results: Vec<OnceLock<Vec<Open>>> = parts.iter().map(|_| OnceLock::new()).collect();
    let so_far = || {
        let mut proof = Proof::default();
        for (part, result) in parts.iter().zip(&results) {
            let Some(open) = result.get() else { break };
            proof.reached = Some(part.hi.into());
            proof.open.extend(open);
        }
        proof
    };
    // Parts are taken in order, so that a proof that is cut short has no holes to throw away.
    let (next, reporting) = (AtomicUsize::new(0), Mutex::new(()));
    let work = || {
        loop {
            let at = next.fetch_add(1, Ordering::Relaxed);
            if at >= parts.len() || at > 0 && should_stop() {
                break;
            }
            if let Some(open) = range::open_cases(claim, parts[at], should_stop) {
                results[at].get_or_init(|| open);
                let _in_turn = reporting.lock();
                progress(&so_far());
            }
        }
    };
    parallel::spread(threads, &work);
    Ok(so_far())
}

fn parts(range: RangeInclusive<u64>) -> Vec<Interval> {
    let (mut lo, last) = range.into_inner();
    let mut parts = Vec::new();
    while lo <= last {
        let hi = last.min(lo + lo / PART_DIVISOR);
        parts.push(Interval {
            lo: lo as u32,
            hi: hi as u32,
        });
        lo = hi + 1;
    }
    parts
}
