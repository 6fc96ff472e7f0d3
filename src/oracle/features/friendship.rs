//! The one pass over all pairs, for the sum of the positive weights.

use std::sync::atomic::{AtomicI64, AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use super::table::{BAND, Table};
use crate::oracle::Weight;

const REPORT_INTERVAL: Duration = Duration::from_millis(50);
/// Fewer bands than this are not worth a thread.
const BANDS_PER_THREAD: usize = 4;

/// The sum, or `None` if `proceed`, which is told now and then what share is done, says to stop.
///
/// The threads are its own, as many as rayon has. The caller holds a lock, and a thread of rayon's
/// that waited for its share could meanwhile take up a job that needs the same lock.
pub(super) fn total(table: &dyn Table, proceed: &mut dyn FnMut(f64) -> bool) -> Option<Weight> {
    let bands = table.vertices().div_ceil(BAND);
    let (begun, sum) = (AtomicUsize::new(0), AtomicI64::new(0));
    // The last bands are the longest, so they go first.
    let weigh_next = || {
        let band = bands.checked_sub(begun.fetch_add(1, Ordering::Relaxed) + 1)?;
        sum.fetch_add(of_band(table, band * BAND), Ordering::Relaxed);
        Some(1.0 - (band as f64 / bands as f64).powi(2))
    };
    let is_whole = thread::scope(|scope| {
        for _ in 1..rayon::current_num_threads().min(bands / BANDS_PER_THREAD) {
            // If the system has no thread to give, the others do the work.
            let _ = thread::Builder::new().spawn_scoped(scope, || while weigh_next().is_some() {});
        }
        let mut reported = Instant::now();
        while let Some(done) = weigh_next() {
            if reported.elapsed() >= REPORT_INTERVAL {
                if !proceed(done) {
                    begun.store(bands, Ordering::Relaxed);
                    return false;
                }
                reported = Instant::now();
            }
        }
        true
    });
    is_whole.then(|| sum.into_inner())
}

fn of_band(table: &dyn Table, first: usize) -> Weight {
    let band = first..table.vertices().min(first + BAND);
    let within = |b| (first..b).map(move |a| table.weight(a, b).max(0));
    band.clone().flat_map(within).sum::<Weight>() + table.friendship(band)
}
