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
    run.progress("weighing pairs", 0, 1);
    let matrix = Dense::from_fn_until(vertices, weight, &mut || run.should_stop()).ok()??;
    if let Some((before, left)) = before.zip(run.time_left()) {
        // The final recount asks for every weight too.
        run.reserve(before.saturating_sub(left).min(left / 2));
    }
    Some(matrix)
}
