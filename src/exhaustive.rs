//! The optimum of a handful of vertices, by trying every partition that could still win.

use crate::oracle::conflict;
use crate::{Oracle, Partition, Total, Weight};

/// The most vertices that solvers search this way. They have 115,975 partitions, and pruning leaves
/// few of them.
pub(crate) const MAX_VERTICES: usize = 10;

pub(crate) fn optimum(oracle: &impl Oracle) -> Partition {
    search(oracle.vertices(), &|a, b| oracle.weight(a, b))
}

fn search(vertices: usize, weight: &dyn Fn(usize, usize) -> Weight) -> Partition {
    let row = |a| (0..a).map(|b| weight(b, a)).collect();
    let rows: Vec<Vec<Weight>> = (0..vertices).map(row).collect();
    let mut best = (Total::MAX, Vec::new());
    extend(&rows, &mut Vec::new(), 0, &mut best);
    Partition::from_raw(best.1)
}

fn extend(
    rows: &[Vec<Weight>],
    labels: &mut Vec<u32>,
    conflicts: Total,
    best: &mut (Total, Vec<u32>),
) {
    if conflicts >= best.0 {
        return;
    }
    let Some(row) = rows.get(labels.len()) else {
        *best = (conflicts, labels.clone());
        return;
    };
    let unused = labels.iter().max().map_or(0, |last| last + 1);
    for label in (0..=unused).rev() {
        let pairs = row.iter().zip(labels.iter());
        let added: Total = pairs
            .map(|(&weight, &other)| conflict(weight, other == label))
            .sum();
        labels.push(label);
        extend(rows, labels, conflicts + added, best);
        labels.pop();
    }
}
