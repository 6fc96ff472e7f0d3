//! Thread pools and locks.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Error, Result};

/// The most threads that a user may ask for.
pub(crate) const MOST: usize = 1024;

/// A pool of that many threads or, for 0, of one for each core.
pub(crate) fn pool(threads: usize) -> Result<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| refusal(&error))
}

/// `ThreadPool::install`, with rayon's part of it compiled once for all callers.
pub(crate) fn install<T: Send>(pool: &ThreadPool, work: impl FnOnce() -> T + Send) -> T {
    fn call(pool: &ThreadPool, work: &mut (dyn FnMut() + Send)) {
        pool.install(work);
    }
    let (mut work, mut result) = (Some(work), None);
    call(pool, &mut || result = work.take().map(|work| work()));
    result.expect("the pool calls the work once")
}

pub(crate) fn refusal(cause: &dyn std::error::Error) -> Error {
    Error::too_large(format!("cannot start another thread: {cause}"))
}

/// A poisoned lock is as good as any here: nothing panics halfway through changing what one guards.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
