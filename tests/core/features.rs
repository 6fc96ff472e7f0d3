//! Vectors and labels against their definitions, and `auto` on them and on closures.

use std::sync::atomic::{AtomicUsize, Ordering};

use corrclust::oracle::{self, Dense, Labels, Vectors};
use corrclust::solver::{Auto, LocalSearch};
use corrclust::{Constraints, Executor, Oracle, Partition, Tally};
use proptest::prelude::*;
use rand::RngExt;

use crate::support::{
    Random, cases, plain, random_columns, random_dense, random_labels, random_partition,
    random_vectors, seeded,
};

fn auto(effort: f64, max_matrix: usize) -> Auto {
    let mut auto = Auto::default();
    (auto.effort, auto.max_matrix) = (effort, max_matrix);
    auto
}

fn pairs(vertices: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..vertices).flat_map(|b| (0..b).map(move |a| (a, b)))
}

fn evaluator_counts_pairs(oracle: &impl Oracle, random: &mut Random) {
    for _ in 0..2 {
        let partition = random_partition(random, oracle.vertices());
        assert_eq!(
            oracle.conflicts(&partition),
            plain(oracle).conflicts(&partition)
        );
    }
}

fn auto_is_that_of_the_matrix(oracle: &impl Oracle) {
    let matrix = Dense::from_fn(oracle.vertices(), |a, b| oracle.weight(a, b)).unwrap();
    let of_matrix = Executor::new().run(&auto(0.02, 100), &matrix).unwrap();
    let of_oracle = Executor::new().run(&auto(0.02, 100), oracle).unwrap();
    assert_eq!(of_oracle.partition(), of_matrix.partition());
}

fn regions_only_improve(oracle: &impl Oracle, random: &mut Random) {
    let executor = Executor::new().start(random_partition(random, oracle.vertices()));
    let descent = executor
        .clone()
        .run(&LocalSearch::default(), oracle)
        .unwrap();
    let executor = executor.start(descent.partition().clone());
    let [one, three] = [1, 3].map(|threads| {
        executor
            .clone()
            .threads(threads)
            .run(&auto(0.02, 0), oracle)
            .unwrap()
    });
    assert!(one.conflicts() <= descent.conflicts());
    assert_eq!(one.partition(), three.partition());
}

proptest! {
    #![proptest_config(cases(20))]

    #[test]
    fn a_weight_of_vectors_is_within_the_stated_error(seed: u64, dimensions in 1..70usize, threshold in -1.0..1.0f64) {
        let random = &mut seeded(seed);
        let rows: Vec<Vec<f64>> = (0..20).map(|_| (0..dimensions).map(|_| random.random_range(-1.0..1.0)).collect()).collect();
        // Lengths make no difference, however extreme.
        let scaled = rows.iter().zip([1.0, 1e-300, 1e300].iter().cycle());
        let scaled = scaled.map(|(row, factor)| row.iter().map(|x| x * factor).collect::<Vec<f64>>());
        let vectors = Vectors::new(scaled, threshold).unwrap();
        let dot = |a: usize, b: usize| rows[a].iter().zip(&rows[b]).map(|(x, y)| x * y).sum::<f64>();
        assert!(vectors.largest_error() < 3e-4);
        for (a, b) in pairs(20) {
            let weight = vectors.weight(a, b) as f64 / 10f64.powi(vectors.decimals() as i32);
            let cosine = dot(a, b) / (dot(a, a) * dot(b, b)).sqrt();
            assert!((weight - (cosine - threshold)).abs() <= vectors.largest_error());
        }
    }

    #[test]
    fn a_weight_of_labels_is_the_vote_of_the_columns(seed: u64, vertices in 1..30usize, sevenths in 0..=7) {
        let columns = random_columns(&mut seeded(seed), vertices);
        for threshold in [0.5, f64::from(sevenths) / 7.0] {
            let labels = Labels::new(columns.clone(), threshold).unwrap();
            for (a, b) in pairs(vertices) {
                let votes = columns.iter().filter_map(|column| Some(column[a]? == column[b]?));
                let exact = votes.map(|agrees| f64::from(agrees) - threshold).sum::<f64>() / columns.len() as f64;
                let weight = labels.weight(a, b) as f64 / 10f64.powi(labels.decimals() as i32);
                assert!((weight - exact).abs() <= labels.largest_error() + 1e-12);
                assert_eq!(weight == 0.0, exact.abs() < 1e-12);
            }
        }
    }

    #[test]
    fn the_evaluators_equal_pair_counting(seed: u64, vertices in 1..300usize) {
        let random = &mut seeded(seed);
        evaluator_counts_pairs(&random_vectors(random, vertices), random);
        evaluator_counts_pairs(&random_labels(random, vertices), random);
    }

    #[test]
    fn small_instances_and_closures_get_the_search_of_a_matrix(seed: u64, vertices in 1..50usize) {
        let random = &mut seeded(seed);
        auto_is_that_of_the_matrix(&random_vectors(random, vertices));
        auto_is_that_of_the_matrix(&random_labels(random, vertices));
        auto_is_that_of_the_matrix(&plain(&random_dense(random, vertices)));
    }

    #[test]
    fn the_search_by_regions_only_improves(seed: u64, vertices in 1..90usize) {
        let random = &mut seeded(seed);
        regions_only_improve(&random_vectors(random, vertices), random);
        regions_only_improve(&random_labels(random, vertices), random);
    }
}

/// Enough vertices for two threads in the pass over all pairs, and for groups in a region.
#[test]
fn two_groups_that_no_move_parts_are_split() {
    // A cosine of 0.4 between the groups is too little, but each vertex's own group outweighs that.
    let rows = (0..1100).map(|vertex| [[1.0, 0.0], [0.4, 0.84f64.sqrt()]][vertex % 2]);
    let vectors = Vectors::new(rows, 0.5).unwrap();
    let executor = Executor::new()
        .threads(2)
        .start(Partition::from_labels([0; 1100]));
    let descent = executor
        .clone()
        .run(&LocalSearch::default(), &vectors)
        .unwrap();
    assert_eq!(
        descent.conflicts(),
        -550 * 550 * i128::from(vectors.weight(0, 1))
    );
    let outcome = executor.run(&auto(0.1, 0), &vectors).unwrap();
    assert_eq!(
        (outcome.conflicts(), outcome.partition().clusters()),
        (0, 2)
    );
}

/// So many clusters and dimensions that the means are searched on several threads.
#[test]
fn a_sweep_finds_every_friend_among_many_clusters() {
    let random = &mut seeded(1);
    let values: Vec<f32> = (0..300 * 512)
        .map(|_| random.random_range(-1.0..1.0))
        .collect();
    let vectors = Vectors::new(values.chunks(512), 0.05).unwrap();
    let mut tally = vectors.tally();
    for vertex in 0..300 {
        tally.place(vertex, None);
    }
    for vertex in 0..20 {
        let mut found = Vec::new();
        tally.candidates(vertex, |cluster, weight| found.push((cluster, weight)));
        let all = (0..300).map(|other| (other, vectors.weight(vertex, other)));
        assert!(
            all.filter(|&(other, weight)| other != vertex && weight > 0)
                .eq(found)
        );
    }
}

#[test]
fn a_closure_is_asked_once_and_recounted_once_unless_that_is_forbidden() {
    let calls = AtomicUsize::new(0);
    let closure = oracle::from_fn(20, |a, b| {
        calls.fetch_add(1, Ordering::Relaxed);
        (a * b % 7) as i64 - 3
    });
    Executor::new().run(&auto(0.1, 20), &closure).unwrap();
    assert_eq!(calls.swap(0, Ordering::Relaxed), 2 * 190);
    Executor::new().run(&auto(0.1, 19), &closure).unwrap();
    assert!(calls.load(Ordering::Relaxed) > 10 * 190);
}

#[test]
fn bad_rows_and_thresholds_are_refused() {
    let refusal =
        |rows: &[&[f64]], threshold| Vectors::new(rows, threshold).unwrap_err().to_string();
    assert!(refusal(&[&[1.0], &[0.0]], 0.5).starts_with("row 1: a zero vector"));
    assert!(refusal(&[&[1.0, f64::NAN]], 0.5).starts_with("row 0: value 2 is NaN"));
    assert!(refusal(&[&[1.0], &[1.0, 2.0]], 0.5).starts_with("row 1: 2 values"));
    assert!(refusal(&[&[1.0]], f64::NAN).contains("between -1 and 1"));
    assert!(Labels::new([vec![Some(1)], vec![]], 0.5).is_err());
    assert!(Labels::new([[Some(1)]], 1.5).is_err());
}

#[test]
fn constraints_hold_on_vectors_and_labels() {
    fn check(oracle: &impl Oracle) {
        let constraints = Constraints::new().must_link([(0, 1)]).cannot_link([(1, 2)]);
        let executor = Executor::new().constraints(constraints);
        let outcome = executor.run(&auto(0.02, 0), oracle).unwrap();
        let [a, b, c] = [0, 1, 2].map(|vertex| outcome.partition().cluster_of(vertex));
        assert!(a == b && b != c);
    }
    let random = &mut seeded(1);
    for _ in 0..4 {
        check(&random_vectors(random, 30));
        check(&random_labels(random, 30));
    }
}
