//! The baselines against their definitions and against exhaustive search.

use std::cmp::Reverse;

use corrclust::oracle::{self, Gcd};
use corrclust::solver::{Genetic, KernighanLin, Louvain, MutexWatershed, Tabu, Tempering};
use corrclust::{ErrorKind, Executor, Oracle, Outcome, Partition, Registry, Solver};
use proptest::prelude::*;

use crate::support::{Random, between, cases, exhaustive_optimum, for_each_kind, random_partition};

fn solve(solver: &impl Solver, oracle: &impl Oracle, start: &Partition) -> Outcome {
    let outcome = Executor::new()
        .start(start.clone())
        .run(solver, oracle)
        .unwrap();
    assert!(outcome.conflicts() <= oracle.conflicts(start));
    outcome
}

fn mutex_watershed_is_the_textbook_s(oracle: &impl Oracle, _: &mut Random) {
    let all = (0..oracle.vertices()).flat_map(|b| (0..b).map(move |a| (oracle.weight(a, b), a, b)));
    let mut pairs: Vec<_> = all.collect();
    pairs.sort_by_key(|&(weight, a, b)| (Reverse(weight.abs()), weight, a, b));
    let (mut labels, mut mutexes): (Vec<_>, Vec<(usize, usize)>) =
        ((0..oracle.vertices()).collect(), Vec::new());
    for (weight, a, b) in pairs {
        let ends = [labels[a], labels[b]];
        let excludes = |&(c, d): &(usize, usize)| {
            ends == [labels[c], labels[d]] || ends == [labels[d], labels[c]]
        };
        if weight < 0 && ends[0] != ends[1] {
            mutexes.push((a, b));
        } else if weight > 0 && !mutexes.iter().any(excludes) {
            labels
                .iter_mut()
                .filter(|label| **label == ends[0])
                .for_each(|label| *label = ends[1]);
        }
    }
    let outcome = Executor::new()
        .run(&MutexWatershed::default(), oracle)
        .unwrap();
    assert_eq!(outcome.partition(), &Partition::from_labels(labels));
}

fn assert_no_merge_helps(oracle: &impl Oracle, clusters: &[Vec<usize>]) {
    for (at, own) in clusters.iter().enumerate() {
        assert!(
            clusters[..at]
                .iter()
                .all(|other| between(oracle, own, other) <= 0)
        );
    }
}

fn graph_heuristics_end_where_their_steps_do_not_help(oracle: &impl Oracle, random: &mut Random) {
    let start = random_partition(random, oracle.vertices());
    assert_no_merge_helps(
        oracle,
        &solve(&Louvain::default(), oracle, &start)
            .partition()
            .members(),
    );

    let mut kernighan_lin = KernighanLin::default();
    kernighan_lin.contraction = false;
    let clusters = solve(&kernighan_lin, oracle, &start).partition().members();
    assert_no_merge_helps(oracle, &clusters);
    for own in &clusters {
        for &vertex in own {
            let best = clusters
                .iter()
                .map(|other| between(oracle, &[vertex], other))
                .fold(0, i64::max);
            assert_eq!(between(oracle, &[vertex], own), best);
        }
    }
}

fn metaheuristics_reach_the_optimum(oracle: &impl Oracle, random: &mut Random) {
    let (start, optimum) = (
        random_partition(random, oracle.vertices()),
        exhaustive_optimum(oracle),
    );
    let (mut tempering, mut genetic) = (Tempering::default(), Genetic::default());
    (tempering.sweeps, tempering.hottest, genetic.children) = (Some(100), 3.0, Some(100));
    let outcomes = [
        solve(&Tabu::default(), oracle, &start),
        solve(&tempering, oracle, &start),
        solve(&genetic, oracle, &start),
    ];
    assert_eq!(outcomes.each_ref().map(Outcome::conflicts), [optimum; 3]);
}

proptest! {
    #![proptest_config(cases(30))]

    #[test]
    fn the_graph_heuristics_follow_their_definitions(seed: u64, vertices in 1..30usize) {
        for_each_kind!(mutex_watershed_is_the_textbook_s, seed, vertices);
        for_each_kind!(graph_heuristics_end_where_their_steps_do_not_help, seed, vertices);
    }
}

proptest! {
    #![proptest_config(cases(8))]

    #[test]
    fn the_metaheuristics_solve_small_instances(seed: u64, vertices in 1..9usize) {
        for_each_kind!(metaheuristics_reach_the_optimum, seed, vertices);
    }
}

fn is_refused(solver: &impl Solver, oracle: &impl Oracle) -> bool {
    let outcome = Executor::new().run(solver, oracle);
    outcome.is_err_and(|error| error.kind() == ErrorKind::TooLarge)
}

#[test]
fn what_is_too_large_is_refused_before_any_work() {
    let closure = oracle::from_fn(6000, |_, _| unreachable!());
    assert!(is_refused(&KernighanLin::default(), &closure));
    assert!(is_refused(&Louvain::default(), &closure));
    assert!(is_refused(&MutexWatershed::default(), &closure));
    let integers = Gcd::new(2, 20_000_000).unwrap();
    assert!(is_refused(&Tabu::default(), &integers));
    assert!(is_refused(&Tempering::default(), &integers));
    assert!(is_refused(&Genetic::default(), &integers));
}

#[test]
fn parameters_are_set_by_name_and_checked() {
    for (solver, key, good, bad) in [
        ("tabu", "tenure", "7", "0"),
        ("tempering", "replicas", "4", "1"),
        ("tempering", "coldest", "0.01", "9"),
        ("genetic", "mutation", "0.5", "1.5"),
        ("kernighan-lin", "patience", "5", "0"),
        ("louvain", "passes", "3", "0"),
    ] {
        let accepts = |value| Registry::default().solver(solver, &[(key, value)]).is_ok();
        assert!(accepts(good) && !accepts(bad), "{solver}");
    }
}
