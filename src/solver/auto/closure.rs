//! `auto` on an oracle that can only be asked for one weight at a time, such as a closure.

use crate::oracle::Dense;
use crate::{Run, Weight};

/// The weights as a matrix, asking for each once. It is `None` if the run stops first, or if they do
/// not fit in the memory or within the limit on totals.
pub(super) fn tabulate(
    vertices: usize,
    weight: &dyn Fn(usize, usize) -> Weight,
    run: &mut Run,
) -> Option<Dense> {
    let before = run.time_left();
    let matrix = Dense::from_fn(vertices, |a, b| {
        run.progress("weighing pairs", a as u64, vertices as u64);
        if run.should_stop() { 0 } else { weight(a, b) }
    });
    if run.is_over() {
        return None;
    }
    if let Some((before, left)) = before.zip(run.time_left()) {
        // The final recount asks for every weight too.
        run.reserve(before.saturating_sub(left).min(left / 2));
    }
    matrix.ok()
}
