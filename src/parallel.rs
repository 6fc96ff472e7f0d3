//! Jobs side by side on the current thread pool, with results in order.
//!
//! rayon's iterators are compiled anew for every use, and are large. Here its part is compiled once.
//! Each job takes a lock, so it should last some microseconds at least.

use std::ops::Range;
use std::sync::Mutex;

use crate::threads::locked;

/// `work` on each item.
pub(crate) fn map<I, T: Send>(items: I, work: impl Fn(I::Item) -> T + Sync) -> Vec<T>
where
    I: IntoIterator<IntoIter: ExactSizeIterator + Send>,
{
    map_with(items, || (), |(), item| work(item))
}

/// The same, where each thread has scratch space of its own.
pub(crate) fn map_with<I, S, T: Send>(
    items: I,
    scratch: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, I::Item) -> T + Sync,
) -> Vec<T>
where
    I: IntoIterator<IntoIter: ExactSizeIterator + Send>,
{
    let items = items.into_iter();
    let results: Vec<Mutex<Option<T>>> = (0..items.len()).map(|_| Mutex::new(None)).collect();
    let queue = Mutex::new(items.zip(&results));
    spread(results.len(), &|| {
        let (mut scratch, next) = (scratch(), || locked(&queue).next());
        while let Some((item, result)) = next() {
            *locked(result) = Some(work(&mut scratch, item));
        }
    });
    drop(queue);
    results
        .iter()
        .filter_map(|result| locked(result).take())
        .collect()
}

/// The results of two jobs.
pub(crate) fn join<A: Send, B: Send>(
    one: impl FnOnce() -> A + Send,
    other: impl FnOnce() -> B + Send,
) -> (A, B) {
    fn call(one: &mut (dyn FnMut() + Send), other: &mut (dyn FnMut() + Send)) {
        rayon::join(one, other);
    }
    let (mut one, mut other, mut first, mut second) = (Some(one), Some(other), None, None);
    call(&mut || first = one.take().map(|job| job()), &mut || {
        second = other.take().map(|job| job())
    });
    first.zip(second).expect("each job is called once")
}

/// `0..count` in ranges of this length.
pub(crate) fn ranges(
    count: usize,
    length: usize,
) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
    (0..count)
        .step_by(length)
        .map(move |first| first..count.min(first + length))
}

/// Calls `serve` on as many threads as there are jobs, or on all.
pub(crate) fn spread(jobs: usize, serve: &(dyn Fn() + Sync)) {
    if jobs <= 1 || rayon::current_num_threads() == 1 {
        return serve();
    }
    rayon::in_place_scope(|scope| {
        for _ in 1..jobs.min(rayon::current_num_threads()) {
            scope.spawn(|_| serve());
        }
        serve();
    });
}
