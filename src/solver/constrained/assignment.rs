//! The sparse assignment problem, by shortest augmenting paths (Jonker and Volgenant's method).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{Run, Total};

const NONE: usize = usize::MAX;

/// Gives each row one of its `(column, value)` entries, and no two rows one column, so that the
/// values add up to most. It returns `None` if that cannot be done, or if the run stops first.
pub(super) fn assign(
    rows: &[Vec<(usize, Total)>],
    columns: usize,
    run: &mut Run,
) -> Option<Vec<usize>> {
    let unreached = Column {
        price: 0,
        owner: NONE,
        distance: Total::MAX,
        reached_by: (NONE, 0),
    };
    let mut columns = vec![unreached; columns];
    // Each row's column, and its value there.
    let mut held = vec![(NONE, 0); rows.len()];
    let (mut heap, mut reached) = (BinaryHeap::new(), Vec::new());
    for first in 0..rows.len() {
        // No path longer than the shortest so far to a free column is worth following.
        let (mut end, mut length) = (NONE, Total::MAX);
        let (mut row, mut base) = (first, 0);
        'search: loop {
            if run.should_stop() {
                return None;
            }
            for &(at, value) in &rows[row] {
                let column = &mut columns[at];
                let distance = base - (value - column.price);
                if distance < column.distance.min(length) {
                    if column.distance == Total::MAX {
                        reached.push(at);
                    }
                    (column.distance, column.reached_by) = (distance, (row, value));
                    match column.owner {
                        NONE => (end, length) = (at, distance),
                        _ => heap.push((Reverse(distance), at)),
                    }
                }
            }
            (row, base) = loop {
                match heap.pop() {
                    Some((Reverse(distance), at)) if distance < length => {
                        let column = &columns[at];
                        if distance == column.distance {
                            break (column.owner, distance + held[column.owner].1 - column.price);
                        }
                    }
                    _ => break 'search,
                }
            };
        }
        if end == NONE {
            return None;
        }
        heap.clear();
        for at in reached.drain(..) {
            let column = &mut columns[at];
            column.price += length - column.distance.min(length);
            column.distance = Total::MAX;
        }
        while end != NONE {
            let (row, value) = columns[end].reached_by;
            columns[end].owner = row;
            end = std::mem::replace(&mut held[row], (end, value)).0;
        }
    }
    Some(held.into_iter().map(|entry| entry.0).collect())
}

#[derive(Clone, Copy)]
struct Column {
    /// At these prices, every row holds a column that is among its best. A free one costs nothing.
    price: Total,
    owner: usize,
    distance: Total,
    /// The row before it on the shortest path, and its value to that row.
    reached_by: (usize, Total),
}
