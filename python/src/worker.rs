//! Runs the library on threads of its own, while the calling thread attends to Python.
//!
//! Each call has a fresh pool. Rayon's global one would be left without its threads by `fork`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use corrclust::{Executor, Result, Scale};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::arguments::raised;

/// How often signals and progress are looked at.
const TICK: Duration = Duration::from_millis(50);
/// How long cancelled work is waited for. Reading cannot be cancelled, and is left to end alone.
const GRACE: Duration = Duration::from_millis(500);

/// The attributes of `corrclust._settings.Settings`.
#[derive(FromPyObject)]
pub struct Settings {
    pub seed: u64,
    time_limit: Option<f64>,
    pub threads: usize,
    progress: Option<Py<PyAny>>,
}

/// The phase, the fraction done, the best total and the lower bound.
type Progress = (&'static str, f64, Option<String>, Option<String>);

/// Does work that cannot be cancelled, on that many threads or, for 0, on one for each core.
pub fn work<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    job: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    attend(py, threads, &AtomicBool::new(false), &|| Ok(()), job)
}

/// Does work that asks whether it should stop, which it should after Ctrl-C.
pub fn work_until_interrupted<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    job: impl FnOnce(&(dyn Fn() -> bool + Sync)) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let cancel = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&cancel);
    let job = move || job(&|| flag.load(Ordering::Relaxed));
    attend(py, threads, &cancel, &|| Ok(()), job)
}

/// Does work with an executor that has the settings, and that Ctrl-C cancels.
pub fn execute<T: Send + 'static>(
    py: Python<'_>,
    settings: &Settings,
    scale: Scale,
    job: impl FnOnce(Executor) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let cancel = Arc::new(AtomicBool::new(false));
    let mut executor = Executor::new()
        .seed(settings.seed)
        .cancel_on(Arc::clone(&cancel));
    if let Some(seconds) = settings.time_limit {
        let limit = Duration::try_from_secs_f64(seconds);
        executor = executor.time_limit(limit.map_err(|_| {
            PyValueError::new_err(format!(
                "time_limit must be a number of seconds, not {seconds}"
            ))
        })?);
    }
    let latest = Arc::new(Mutex::new(None::<Progress>));
    if settings.progress.is_some() {
        let latest = Arc::clone(&latest);
        executor = executor.on_progress(move |now| {
            let [best, bound] = [now.best, now.lower_bound].map(|t| t.map(|t| scale.format(t)));
            if let Ok(mut latest) = latest.lock() {
                *latest = Some((now.phase, now.fraction, best, bound));
            }
        });
    }
    let report = || {
        let progress = latest.lock().ok().and_then(|mut latest| latest.take());
        match (&settings.progress, progress) {
            (Some(callback), Some(progress)) => callback.call1(py, progress).map(drop),
            _ => Ok(()),
        }
    };
    attend(py, settings.threads, &cancel, &report, || job(executor))
}

fn attend<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    cancel: &AtomicBool,
    report: &dyn Fn() -> PyResult<()>,
    job: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    let (sender, mut receiver) = mpsc::channel();
    pool.spawn(move || {
        // A panic drops the sender, and the caller may have left already.
        let _ = catch_unwind(AssertUnwindSafe(job)).map(|result| sender.send(result));
    });
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    loop {
        let received = wait(TICK);
        if let Err(error) = py.check_signals().and_then(|()| report()) {
            cancel.store(true, Ordering::Relaxed);
            let _ = wait(GRACE);
            return Err(error);
        }
        match received {
            Ok(result) => return result.map_err(raised),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("corrclust panicked; this is a bug"));
            }
        }
    }
}
