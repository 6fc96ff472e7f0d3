//! The lower bound that `lower_bounds` asks for, of one instance.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::{Constraints, Executor, Instance, Result, Total};

/// A verified bound, found within `limit`. It does not use the runs' partitions, so it is the same
/// whichever solvers a config has and whichever shard finds it. With it comes whether it is known to
/// be the optimum.
pub(super) fn find(
    instance: &Instance,
    constraints: &Constraints,
    limit: Duration,
    cancel: &Arc<AtomicBool>,
) -> Result<(Total, bool)> {
    // This proof takes seconds at most, so only cancellation stops it.
    let is_cancelled = || cancel.load(Ordering::Relaxed);
    match instance.optimum_by_inequalities(constraints, &is_cancelled)? {
        Some(optimum) => return Ok((optimum, true)),
        None if is_cancelled() => return Ok((0, false)),
        None => {}
    }
    let executor = Executor::new()
        .constraints(constraints.clone())
        .time_limit(limit)
        .cancel_on(Arc::clone(cancel));
    let bound = instance.certify(executor)?;
    Ok((bound.lower_bound(), bound.is_optimal()))
}
