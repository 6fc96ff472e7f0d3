//! The lower bound that `lower_bounds` asks for, of one instance.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::certificate::{self, certify};
use crate::paper::signatures::Signatures;
use crate::solver::Auto;
use crate::{Executor, Instance, Partition, Result, Total, paper};

/// A verified bound, found within `limit`. It does not use the runs' partitions, so it is the same
/// whichever solvers a config has and whichever shard finds it.
pub(super) fn find(
    instance: &Instance,
    limit: Duration,
    cancel: &Arc<AtomicBool>,
) -> Result<Total> {
    // This proof takes seconds at most, so only cancellation stops it.
    let is_cancelled = || cancel.load(Ordering::Relaxed);
    if let Some(integers) = instance.gcd() {
        match paper::optimum(integers, &is_cancelled)? {
            Some(optimum) => return Ok(optimum),
            None if is_cancelled() => return Ok(0),
            None => {}
        }
    }
    certificate::ensure_fits(instance, 0)?;
    let began = Instant::now();
    let aim = good_partition(instance, limit / 3, Arc::clone(cancel))?;
    let left = limit.saturating_sub(began.elapsed());
    let executor = Executor::new()
        .time_limit(left)
        .cancel_on(Arc::clone(cancel));
    let bound = match instance.gcd() {
        Some(integers) => certify(&Signatures::new(integers), &aim, executor),
        None => certify(instance, &aim, executor),
    }?;
    Ok(bound.lower_bound())
}

/// The solver is cut short and not told the limit, which it would fill on the smallest instance.
fn good_partition(
    instance: &Instance,
    limit: Duration,
    cancel: Arc<AtomicBool>,
) -> Result<Partition> {
    let (began, enough) = (Instant::now(), Arc::new(AtomicBool::new(false)));
    let executor = Executor::new()
        .cancel_on(Arc::clone(&enough))
        .on_progress(move |_| {
            enough.store(
                began.elapsed() > limit || cancel.load(Ordering::Relaxed),
                Ordering::Relaxed,
            );
        });
    Ok(executor
        .run(&Auto::default(), instance.any())?
        .into_partition())
}
