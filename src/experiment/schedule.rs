//! Runs jobs side by side, in order, within a budget of cores and memory.
//!
//! Each worker is a plain thread with a rayon pool of its own. In a shared pool, a thread that
//! waits inside one run would steal another whole run and stop the first one's clock from meaning
//! anything.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use rayon::ThreadPool;

use crate::error::{Error, Result};
use crate::threads::{self, locked};

#[derive(Clone, Copy, Debug)]
pub(super) struct Resources {
    pub threads: usize,
    /// In bytes.
    pub memory: u64,
}

struct Queue {
    next: usize,
    free: Resources,
    error: Option<Error>,
}

struct Scheduler<'a> {
    needs: &'a [Resources],
    cancel: &'a AtomicBool,
    queue: Mutex<Queue>,
    freed: Condvar,
}

/// Calls `work` with the index of each job, in a pool of as many threads as the job needs. No job
/// may need more than the whole budget. After an error or a cancellation no further job starts.
pub(super) fn run_all(
    needs: &[Resources],
    budget: Resources,
    cancel: &AtomicBool,
    work: &(dyn Fn(usize) -> Result<()> + Sync),
) -> Result<()> {
    let queue = Mutex::new(Queue {
        next: 0,
        free: budget,
        error: None,
    });
    let scheduler = Scheduler {
        needs,
        cancel,
        queue,
        freed: Condvar::new(),
    };
    thread::scope(|scope| {
        for _ in 0..budget.threads.min(needs.len()) {
            let worker = thread::Builder::new().spawn_scoped(scope, || scheduler.serve(work));
            if let Err(error) = worker {
                scheduler.fail(threads::refusal(&error));
                break;
            }
        }
    });
    let error = locked(&scheduler.queue).error.take();
    error.map_or(Ok(()), Err)
}

impl Scheduler<'_> {
    fn serve(&self, work: &(dyn Fn(usize) -> Result<()> + Sync)) {
        let mut pool = None;
        while let Some(lease) = self.admit() {
            let job = lease.job;
            let pool = resized(&mut pool, self.needs[job].threads);
            if let Err(error) = pool.and_then(|pool| threads::install(pool, || work(job))) {
                self.fail(error);
            }
        }
    }

    /// Waits until the next job fits.
    fn admit(&self) -> Option<Lease<'_>> {
        let mut queue = locked(&self.queue);
        while queue.error.is_none() && !self.cancel.load(Ordering::Relaxed) {
            let need = self.needs.get(queue.next)?;
            if need.threads <= queue.free.threads && need.memory <= queue.free.memory {
                queue.free.threads -= need.threads;
                queue.free.memory -= need.memory;
                queue.next += 1;
                return Some(Lease {
                    scheduler: self,
                    job: queue.next - 1,
                });
            }
            queue = self
                .freed
                .wait(queue)
                .unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    fn fail(&self, error: Error) {
        locked(&self.queue).error.get_or_insert(error);
    }
}

/// A job's share of the budget, given back however the job ends.
struct Lease<'a> {
    scheduler: &'a Scheduler<'a>,
    job: usize,
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        let need = self.scheduler.needs[self.job];
        let mut queue = locked(&self.scheduler.queue);
        queue.free.threads += need.threads;
        queue.free.memory += need.memory;
        self.scheduler.freed.notify_all();
    }
}

/// The worker's pool, built anew only when a job needs another size.
fn resized(pool: &mut Option<ThreadPool>, threads: usize) -> Result<&ThreadPool> {
    let fitting = match pool
        .take()
        .filter(|pool| pool.current_num_threads() == threads)
    {
        Some(fitting) => fitting,
        None => threads::pool(threads)?,
    };
    Ok(pool.insert(fitting))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jobs_get_their_threads_and_never_exceed_the_budget() {
        let needs: Vec<_> = (0..200)
            .map(|i| Resources {
                threads: 1 + i % 3,
                memory: (i * 7 % 10) as u64,
            })
            .collect();
        let used = Mutex::new((0, 0));
        let done = Mutex::new(Vec::new());
        let budget = Resources {
            threads: 4,
            memory: 10,
        };
        run_all(&needs, budget, &AtomicBool::new(false), &|job| {
            let Resources { threads, memory } = needs[job];
            assert_eq!(rayon::current_num_threads(), threads);
            let mut now = locked(&used);
            *now = (now.0 + threads, now.1 + memory);
            assert!(now.0 <= budget.threads && now.1 <= budget.memory);
            drop(now);
            thread::sleep(std::time::Duration::from_micros(200));
            let mut now = locked(&used);
            *now = (now.0 - threads, now.1 - memory);
            locked(&done).push(job);
            Ok(())
        })
        .unwrap();
        let mut done = done.into_inner().unwrap();
        done.sort_unstable();
        assert_eq!(done, (0..200).collect::<Vec<_>>());
    }

    #[test]
    fn an_error_stops_the_queue() {
        let one = Resources {
            threads: 1,
            memory: 0,
        };
        let result = run_all(&[one; 5], one, &AtomicBool::new(false), &|job| {
            assert!(job <= 2);
            if job == 2 {
                Err(Error::input("disk full"))
            } else {
                Ok(())
            }
        });
        assert!(result.unwrap_err().to_string().contains("disk full"));
    }
}
