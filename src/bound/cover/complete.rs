//! Covers a whole instance, while a second thread verifies the stars that have retired.

use rand::Rng;

use super::Cover;
use crate::parallel;
use crate::verifier::Verifier;
use crate::verifier::{Certificate, Shape};
use crate::{Oracle, Partition, Result, Run, Total};

/// The most evictions for one new vertex, and for one round of the last repairs.
const EVICTIONS: usize = 2000;
/// The last repairs end after this many rounds without a gain.
const IDLE_ROUNDS: usize = 20;
/// This many vertices arrive while the stars that the ones before them retired are verified.
const BATCH: usize = 256;

/// Stars for the conflicts of `guide`, and the bound that the verifier makes of them. Unless it
/// `is_last_resort`, it soon gives up on a cover that is far from whole.
pub(crate) fn complete(
    oracle: &impl Oracle,
    guide: &Partition,
    is_last_resort: bool,
    run: &mut Run,
) -> Result<(Certificate, Total)> {
    let vertices = oracle.vertices();
    let mut cover = Cover::new(oracle, guide, run.random().next_u64());
    let mut verifier = Verifier::new(oracle);
    let (mut verified, mut pending) = (Certificate::default(), Certificate::default());
    // Evictions are slow, so they are paid for out of the conflicts that need none.
    let mut credit = 0;
    for first in (0..vertices).step_by(BATCH) {
        let batch = std::mem::take(&mut pending);
        let arrive = || {
            for vertex in (first..vertices).take(BATCH) {
                run.progress("covering", (vertex as u64).pow(2), (vertices as u64).pow(2));
                if run.is_over() {
                    break;
                }
                credit += 4 + cover.add_vertex() / 100;
                credit -= cover.work(credit.min(EVICTIONS));
                cover.retire(|star| pending.push(Shape::Star, 1, star));
            }
        };
        let verify = || batch.submit(&mut verifier).map(|_| verified.append(batch));
        parallel::join(arrive, verify).1?;
    }

    let (mut fewest, mut idle) = (cover.uncovered(), 0);
    while fewest > 0
        && idle < IDLE_ROUNDS
        && !run.is_over()
        && (fewest < vertices / 20 || is_last_resort)
    {
        cover.retry();
        cover.work(EVICTIONS.min(vertices));
        cover.retire(|star| pending.push(Shape::Star, 1, star));
        idle = if cover.uncovered() < fewest {
            0
        } else {
            idle + 1
        };
        fewest = fewest.min(cover.uncovered());
    }
    for star in cover.open_stars() {
        pending.push(Shape::Star, 1, &star);
    }
    let bound = pending.submit(&mut verifier)?;
    verified.append(pending);
    Ok((verified, bound))
}
