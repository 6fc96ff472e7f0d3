//! Each solver against its definition and against exhaustive search.

use corrclust::oracle::{self, Dense};
use corrclust::solver::{Annealing, Auto, Contraction, Greedy, LocalSearch, Pivot};
use corrclust::{Executor, Oracle, Outcome, Partition, Solver, Total};
use proptest::prelude::*;
use rand::RngExt;

use crate::support::{
    Random, between, cases, exhaustive_optimum, for_each_kind, plain, random_interval,
    random_partition, random_sparse, seeded,
};

fn solve(solver: &impl Solver, oracle: &impl Oracle) -> Outcome {
    Executor::new().run(solver, oracle).unwrap()
}

/// The paper's pseudocode: try every class, counting the conflicts that m would cause.
fn literal_algorithm_1(oracle: &impl Oracle) -> Partition {
    let (mut labels, mut classes) = (Vec::new(), 0);
    for m in 0..oracle.vertices() {
        let weights: Vec<_> = (0..m).map(|a| oracle.weight(a, m)).collect();
        let conflicts = |class| -> i64 {
            let in_conflict = |(w, label): &(&i64, &usize)| (**w > 0) != (**label == class);
            weights
                .iter()
                .zip(&labels)
                .filter(in_conflict)
                .map(|(w, _)| w.abs())
                .sum()
        };
        let mut best = (conflicts(classes), classes);
        for class in 0..classes {
            if conflicts(class) < best.0 {
                best = (conflicts(class), class);
            }
        }
        classes = classes.max(best.1 + 1);
        labels.push(best.1);
    }
    Partition::from_labels(labels)
}

fn greedy_is_algorithm_1(oracle: &impl Oracle, _: &mut Random) {
    assert_eq!(
        solve(&Greedy::default(), oracle).partition(),
        &literal_algorithm_1(oracle)
    );
}

fn local_search_ends_where_no_step_helps(oracle: &impl Oracle, random: &mut Random) {
    let start = random_partition(random, oracle.vertices());
    let before = oracle.conflicts(&start);
    let outcome = Executor::new()
        .start(start)
        .run(&LocalSearch::default(), oracle)
        .unwrap();
    assert!(outcome.conflicts() <= before);
    let clusters = outcome.partition().members();
    for own in &clusters {
        let others = || clusters.iter().filter(|other| *other != own);
        assert!(others().all(|other| between(oracle, own, other) <= 0));
        for &vertex in own {
            let best = others()
                .map(|other| between(oracle, &[vertex], other))
                .fold(0, i64::max);
            assert!(between(oracle, &[vertex], own) >= best);
        }
    }
}

fn improvers_never_lose_their_start(oracle: &impl Oracle, random: &mut Random) {
    let start = solve(&Auto::default(), oracle);
    let executor = Executor::new()
        .seed(random.random())
        .start(start.partition().clone());
    let mut too_hot = Annealing::default();
    (
        too_hot.sweeps,
        too_hot.start_acceptance,
        too_hot.end_acceptance,
    ) = (Some(9), 0.9, 0.9);
    assert!(executor.clone().run(&too_hot, oracle).unwrap().conflicts() <= start.conflicts());
    assert!(executor.run(&Auto::default(), oracle).unwrap().conflicts() <= start.conflicts());
}

fn annealing_reaches_the_optimum(oracle: &impl Oracle, _: &mut Random) {
    let optimum = exhaustive_optimum(oracle);
    assert_eq!(solve(&Auto::default(), oracle).conflicts(), optimum);
    let seeded = |seed| {
        Executor::new()
            .seed(seed)
            .run(&Annealing::default(), oracle)
    };
    assert!((0..10).any(|seed| seeded(seed).unwrap().conflicts() == optimum));
}

fn pivot_is_the_same_through_any_tally(oracle: &impl Oracle, _: &mut Random) {
    let partition = solve(&Pivot::default(), oracle).into_partition();
    assert_eq!(
        solve(&Pivot::default(), &plain(oracle)).partition(),
        &partition
    );
    for members in partition.members() {
        let is_pivot = |&p: &usize| members.iter().all(|&m| m == p || oracle.weight(p, m) > 0);
        assert!(members.iter().any(is_pivot));
    }
}

fn literal_contraction(oracle: &impl Oracle, start: &Partition) -> Total {
    let mut clusters = start.members();
    let mut conflicts = oracle.conflicts(start);
    loop {
        let pairs = (0..clusters.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        match pairs
            .map(|(a, b)| (between(oracle, &clusters[a], &clusters[b]), a, b))
            .max()
        {
            Some((weight, a, b)) if weight > 0 => {
                let merged = clusters.remove(a);
                clusters[b].extend(merged);
                conflicts -= Total::from(weight);
            }
            _ => return conflicts,
        }
    }
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn greedy_equals_the_pseudocode(seed: u64, vertices in 1..60usize, length in 1..700usize) {
        for_each_kind!(greedy_is_algorithm_1, seed, vertices);
        let random = &mut seeded(seed);
        greedy_is_algorithm_1(&random_interval(random, length), random);
    }

    #[test]
    fn local_search_finds_a_local_optimum(seed: u64, vertices in 1..120usize) {
        for_each_kind!(local_search_ends_where_no_step_helps, seed, vertices);
    }

    #[test]
    fn no_result_is_worse_than_its_start(seed: u64, vertices in 1..24usize) {
        for_each_kind!(improvers_never_lose_their_start, seed, vertices);
    }

    #[test]
    fn small_instances_are_solved(seed: u64, vertices in 1..=10usize) {
        for_each_kind!(annealing_reaches_the_optimum, seed, vertices);
    }

    #[test]
    fn pivot_gathers_friends(seed: u64, vertices in 1..200usize) {
        for_each_kind!(pivot_is_the_same_through_any_tally, seed, vertices);
    }

    #[test]
    fn contraction_merges_the_heaviest_pair_first(seed: u64, vertices in 1..30usize) {
        // Weights this wide make ties, which the definition leaves open, all but impossible.
        let random = &mut seeded(seed);
        let shape = random_sparse(random, vertices);
        let weigh = |(a, b, _)| (a as u32, b as u32, random.random_range(-1 << 40..1 << 41));
        let pairs = shape.pairs().map(weigh).collect();
        let graph = oracle::Sparse::new(vertices, pairs, shape.unlisted() << 37).unwrap();
        for start in [Partition::singletons(vertices), random_partition(random, vertices)] {
            let expected = literal_contraction(&graph, &start);
            let executor = Executor::new().start(start);
            let sparse = executor.clone().run(&Contraction::default(), &graph).unwrap();
            let general = executor.run(&Contraction::default(), &plain(&graph)).unwrap();
            assert_eq!((sparse.conflicts(), general.conflicts()), (expected, expected));
        }
    }
}

#[test]
fn annealing_finds_most_small_optima_at_any_scale_of_weight() {
    for scale in [1, 1 << 40] {
        let is_optimal = |&seed: &u64| {
            let random = &mut seeded(seed);
            let matrix = Dense::from_fn(9, |_, _| scale * random.random_range(-9..=9)).unwrap();
            solve(&Annealing::default(), &matrix).conflicts() == exhaustive_optimum(&matrix)
        };
        assert!((0..40).filter(is_optimal).count() >= 38);
    }
}

#[test]
fn extreme_weights_from_a_closure_are_counted_exactly() {
    let extreme = oracle::from_fn(30, |a, b| {
        if (a * b + b) % 3 == 0 {
            i64::MAX
        } else {
            i64::MIN
        }
    });
    let outcome = solve(&Auto::default(), &extreme);
    assert_eq!(outcome.conflicts(), extreme.conflicts(outcome.partition()));
    assert!(outcome.conflicts() > i64::MAX.into());
}

#[test]
fn an_instance_with_no_vertices_has_no_clusters() {
    let nothing = oracle::Sparse::new(0, Vec::new(), 0).unwrap();
    assert_eq!(solve(&Auto::default(), &nothing).partition().clusters(), 0);
    assert_eq!(
        solve(&Auto::default(), &plain(&nothing))
            .partition()
            .clusters(),
        0
    );
    assert_eq!(
        solve(&Annealing::default(), &nothing)
            .partition()
            .clusters(),
        0
    );
}
