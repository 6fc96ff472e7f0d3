//! Random instances, and the slow twins that more than one topic uses.

use corrclust::oracle::{self, Dense, Gcd, Labels, Sparse, Vectors};
use corrclust::{Oracle, Partition, Total, Weight};
use proptest::test_runner::{Config, RngSeed};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub type Random = Xoshiro256PlusPlus;

pub fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// The same cases on every run.
pub fn cases(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The same weights with nothing but the defaults: the scanning tally and pair counting.
pub fn plain(oracle: &impl Oracle) -> impl Oracle {
    oracle::from_fn(oracle.vertices(), |a, b| oracle.weight(a, b))
}

pub fn random_sparse(random: &mut Random, vertices: usize) -> Sparse {
    let unlisted = [0, 0, -1, -3][random.random_range(0..4)];
    let (low, high) = [(1, 1), (-1, 1), (-4, 6), (-1000, 1000)][random.random_range(0..4)];
    let pairs = (0..random.random_range(0..=4 * vertices))
        .map(|_| {
            let mut vertex = || random.random_range(0..vertices as u32);
            (vertex(), vertex(), random.random_range(low..=high))
        })
        .collect();
    Sparse::new(vertices, pairs, unlisted).unwrap()
}

/// Weights of each width that the matrix stores.
pub fn random_dense(random: &mut Random, vertices: usize) -> Dense {
    let limit: Weight = [1, 5, 4000, 1 << 20, 1 << 40][random.random_range(0..5)];
    Dense::from_fn(vertices, |_, _| random.random_range(-limit..=limit)).unwrap()
}

/// Noisy copies of a few directions, or of many.
pub fn random_vectors(random: &mut Random, vertices: usize) -> Vectors {
    let dimensions = [1, 2, 5, 19][random.random_range(0..4)];
    let noise = [0.0, 0.3, 2.0][random.random_range(0..3)];
    let centres: Vec<Vec<f64>> = (0..random.random_range(1..=vertices))
        .map(|_| {
            (0..dimensions)
                .map(|_| random.random_range(-1.0..1.0))
                .collect()
        })
        .collect();
    let threshold = [-0.2, 0.0, 0.3, 0.8, 1.0][random.random_range(0..5)];
    let row = |_| -> Vec<f64> {
        let centre = centres[random.random_range(0..centres.len())].iter();
        centre
            .map(|x| x + noise * random.random_range(-1.0..1.0))
            .collect()
    };
    Vectors::new((0..vertices).map(row), threshold).unwrap()
}

/// Noisy copies of one clustering, some with gaps.
pub fn random_columns(random: &mut Random, vertices: usize) -> Vec<Vec<Option<usize>>> {
    let truth = random_partition(random, vertices);
    let column = |_| {
        let [noise, gaps] = [(); 2].map(|()| [0.0, 0.1, 0.5][random.random_range(0..3)]);
        let cell = |label| {
            let label = if random.random_bool(noise) {
                random.random_range(0..4)
            } else {
                label
            };
            (!random.random_bool(gaps)).then_some(label)
        };
        truth.labels().map(cell).collect()
    };
    (0..1 + truth.clusters() % 7 + vertices % 3)
        .map(column)
        .collect()
}

pub fn random_labels(random: &mut Random, vertices: usize) -> Labels {
    let threshold = [0.0, 0.3, 0.5, 0.5, 0.777, 1.0][random.random_range(0..6)];
    Labels::new(random_columns(random, vertices), threshold).unwrap()
}

/// Intervals that start at 2, near it, and far beyond their length.
pub fn random_interval(random: &mut Random, length: usize) -> Gcd {
    let latest = [2, 30, 20_000, 1 << 33, u64::MAX - 10_000][random.random_range(0..5)];
    let first = random.random_range(2..=latest);
    Gcd::new(first, first + length as u64 - 1).unwrap()
}

pub fn random_partition(random: &mut Random, vertices: usize) -> Partition {
    let clusters = [1, 2, 5, vertices / 4 + 1, vertices + 1][random.random_range(0..5)];
    Partition::from_labels((0..vertices).map(|_| random.random_range(0..clusters)))
}

/// The fewest conflicts over all partitions.
pub fn exhaustive_optimum(oracle: &impl Oracle) -> Total {
    fn extend(weights: &[Vec<Weight>], labels: &mut Vec<usize>, so_far: Total) -> Total {
        let Some(row) = weights.get(labels.len()) else {
            return so_far;
        };
        let unused = labels.iter().max().map_or(0, |last| last + 1);
        let choose = |label| {
            let cost = |(&w, &other): (&Weight, _)| if other == label { -w } else { w }.max(0);
            let added: Weight = row.iter().zip(labels.iter()).map(cost).sum();
            labels.push(label);
            let best = extend(weights, labels, so_far + Total::from(added));
            labels.pop();
            best
        };
        (0..=unused).map(choose).min().unwrap()
    }
    let row = |a| (0..a).map(|b| oracle.weight(a, b)).collect();
    extend(
        &(0..oracle.vertices()).map(row).collect::<Vec<_>>(),
        &mut Vec::new(),
        0,
    )
}

/// The total weight between two sets of vertices, leaving out loops.
pub fn between(oracle: &impl Oracle, some: &[usize], others: &[usize]) -> Weight {
    let pairs = some
        .iter()
        .flat_map(|&a| others.iter().map(move |&b| (a, b)));
    pairs
        .filter(|(a, b)| a != b)
        .map(|(a, b)| oracle.weight(a, b))
        .sum()
}

/// Calls a generic function with a random oracle of each kind, and the generator.
macro_rules! for_each_kind {
    ($check:ident, $seed:expr, $vertices:expr) => {{
        use crate::support::*;
        let random = &mut seeded($seed);
        $check(&random_interval(random, $vertices), random);
        $check(&random_sparse(random, $vertices), random);
        $check(&random_dense(random, $vertices), random);
        $check(&plain(&random_dense(random, $vertices)), random);
    }};
}
pub(crate) use for_each_kind;
