//! Random constraints, and the slow twins that judge results under them.

use corrclust::{Constraints, Limits, Oracle, Partition, Total};
use rand::RngExt;

use crate::support::Random;

/// Whether these labels, which are numbered from 0 without gaps, meet the constraints.
pub fn meets(constraints: &Constraints, labels: &[usize]) -> bool {
    let count = labels.iter().max().map_or(0, |last| last + 1);
    let size = |cluster| labels.iter().filter(|&&label| label == cluster).count();
    let is_spread = |group: &Vec<usize>| {
        (group.iter()).all(|&a| group.iter().all(|&b| a == b || labels[a] != labels[b]))
    };
    constraints.cluster_limits().contains(count)
        && (constraints.must_links().iter()).all(|&(a, b)| labels[a] == labels[b])
        && (constraints.cannot_links().iter()).all(|&(a, b)| labels[a] != labels[b])
        && constraints.groups().iter().all(is_spread)
        && (0..count).all(|cluster| constraints.size_limits().contains(size(cluster)))
}

pub fn labels(partition: &Partition) -> Vec<usize> {
    partition.labels().collect()
}

/// Visits every partition of so many vertices.
pub fn each_partition(vertices: usize, labels: &mut Vec<usize>, visit: &mut dyn FnMut(&[usize])) {
    if labels.len() == vertices {
        return visit(labels);
    }
    for label in 0..=labels.iter().max().map_or(0, |last| last + 1) {
        labels.push(label);
        each_partition(vertices, labels, visit);
        labels.pop();
    }
}

/// The fewest conflicts of any partition that meets the constraints.
pub fn optimum(oracle: &impl Oracle, constraints: &Constraints) -> Option<Total> {
    let row = |a| (0..a).map(|b| oracle.weight(a, b)).collect();
    let rows: Vec<Vec<i64>> = (0..oracle.vertices()).map(row).collect();
    let mut best: Option<i64> = None;
    each_partition(rows.len(), &mut Vec::new(), &mut |labels| {
        if meets(constraints, labels) {
            let mut total = 0;
            for (row, own) in rows.iter().zip(labels) {
                for (&weight, other) in row.iter().zip(labels) {
                    total += if own == other { -weight } else { weight }.max(0);
                }
            }
            best = Some(best.map_or(total, |best| best.min(total)));
        }
    });
    best.map(Total::from)
}

/// Any combination, which may well be infeasible.
pub fn arbitrary(random: &mut Random, vertices: usize) -> Constraints {
    let pairs = |random: &mut Random, most: usize| -> Vec<(usize, usize)> {
        let count = random.random_range(0..=most) * random.random_range(0..2);
        let pair = |_| {
            (
                random.random_range(0..vertices),
                random.random_range(0..vertices),
            )
        };
        (0..count).map(pair).filter(|(a, b)| a != b).collect()
    };
    let limits = |random: &mut Random| {
        let (least, room) = (random.random_range(1..=3), random.random_range(0..=3));
        match random.random_range(0..6) {
            0 => Limits::from(least..),
            1 => Limits::from(..=least + room),
            2 => Limits::from(least..=least + room),
            _ => Limits::default(),
        }
    };
    let grouped = pairs(random, vertices)
        .into_iter()
        .map(|(vertex, group)| (vertex, group % 3));
    Constraints::new()
        .one_per(grouped)
        .must_link(pairs(random, 3))
        .cannot_link(pairs(random, vertices))
        .clusters(limits(random))
        .size(limits(random))
}

/// A combination that some hidden partition meets, often with no room to spare.
pub fn feasible(random: &mut Random, vertices: usize) -> Constraints {
    let count = [2, 3, 5, vertices / 3][random.random_range(0..4)];
    let is_even = random.random();
    let label = |vertex| {
        if is_even {
            vertex % count
        } else {
            random.random_range(0..count)
        }
    };
    let hidden = Partition::from_labels((0..vertices).map(label));
    let (labels, sizes) = (labels(&hidden), hidden.sizes());
    let mut pairs = |together: bool, count: usize| -> Vec<(usize, usize)> {
        let count = count * random.random_range(0..2);
        let pair = |_| {
            (
                random.random_range(0..vertices),
                random.random_range(0..vertices),
            )
        };
        let pairs = (0..count).map(pair);
        pairs
            .filter(|&(a, b)| (labels[a] == labels[b]) == together)
            .collect()
    };
    let mut constraints = Constraints::new()
        .must_link(pairs(true, vertices / 2))
        .cannot_link(pairs(false, vertices / 2));
    if random.random() {
        let mut rows = Vec::new();
        for members in hidden.members() {
            rows.extend(
                members
                    .into_iter()
                    .zip(0..3)
                    .filter(|_| random.random_bool(0.8)),
            );
        }
        constraints = constraints.one_per(rows);
    }
    let mut limits = |least: usize, most: usize| match random.random_range(0..5) {
        0 => Limits::from(least..),
        1 => Limits::from(..=most),
        2 => Limits::from(least..=most),
        _ => Limits::default(),
    };
    let (smallest, largest) = (sizes.iter().min().unwrap(), sizes.iter().max().unwrap());
    (constraints.clusters(limits(sizes.len(), sizes.len()))).size(limits(*smallest, *largest))
}
