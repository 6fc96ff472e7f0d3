//! Sharing a run's time among the independent pieces of an instance.

use std::sync::Mutex;
use std::time::Duration;

use super::Run;

use crate::sort::sort_by;

/// A piece with at least this share of the work, for each thread, gets all threads to itself.
const LARGE_SHARE: f64 = 0.2;

impl Run {
    /// Calls `work(piece, run)` once on each piece, smallest first, even when the run is over.
    ///
    /// Under a time limit each gets a part of the time that is left when its turn comes, in
    /// proportion to its `size`, so what one does not need goes to those after it. Small pieces are
    /// worked side by side. Large ones take turns on this run, and record their totals in it:
    /// `offset(pieces, index)` is what the others add to the totals of the piece at `index`.
    /// Without a time limit the results do not depend on the number of threads.
    pub(crate) fn share<P: Send>(
        &mut self,
        pieces: &mut [P],
        size: &dyn Fn(&P) -> f64,
        offset: &dyn Fn(&[P], usize) -> crate::Total,
        work: &(dyn Fn(&mut P, &mut Run) + Sync),
    ) {
        let size = |piece: &P| size(piece).max(1.0);
        let mut order: Vec<(f64, usize)> = pieces.iter().map(size).zip(0..).collect();
        sort_by(&mut order, |a, b| a.0.total_cmp(&b.0));
        let mut left: f64 = order.iter().map(|entry| entry.0).sum();
        let threads = self.threads();
        // Forks draw other random numbers, so without a time limit the threads must not decide.
        let large = LARGE_SHARE * left / self.time_left().map_or(2, |_| threads) as f64;
        let (small, large) = order.split_at(order.partition_point(|entry| entry.0 < large));

        let mut unclaimed: Vec<Option<&mut P>> = pieces.iter_mut().map(Some).collect();
        let mut turns = Vec::with_capacity(small.len());
        for &(size, index) in small {
            // Side by side, each has a thread for longer than it would have all of them.
            let share = threads as f64 * size / left;
            turns.extend(unclaimed[index].take().map(|piece| (piece, share)));
            left -= size;
        }
        let queue = Mutex::new((turns.into_iter(), self.fork()));
        let next = || {
            let (turns, run) = &mut *queue.lock().ok()?;
            Some((turns.next()?, run.fork()))
        };
        let serve = |mut own: Option<&mut Run>| {
            while let Some(((piece, share), mut run)) = next() {
                run.is_on_one_thread = true;
                run.take_turn(share, |run| work(piece, run));
                // Only this run's own polls reach the observer.
                own.as_mut().map(|own| own.should_stop());
            }
        };
        rayon::in_place_scope(|scope| {
            for _ in 1..threads.min(small.len()) {
                scope.spawn(|_| serve(None));
            }
            serve(Some(self));
        });

        for &(size, index) in large {
            self.shifted(offset(pieces, index), |run| {
                run.take_turn(size / left, |run| work(&mut pieces[index], run));
            });
            left -= size;
        }
    }

    fn take_turn(&mut self, share: f64, work: impl FnOnce(&mut Self)) {
        match self.time_left() {
            // A share that rounding has made negative or undefined belongs to the last piece.
            Some(time) if (0.0..1.0).contains(&share) => self.within(time.mul_f64(share), work),
            Some(time) => self.within(time, work),
            None => self.at_most(Duration::MAX, work),
        }
    }
}
