//! The solvers under constraints.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use corrclust::oracle::{Dense, Sparse};
use corrclust::solver::{Annealing, Auto, Greedy, LocalSearch};
use corrclust::{
    Constraints, ErrorKind, Executor, Instance, Oracle, Outcome, Partition, ReadOptions, Result,
    Solver, Stop, Total,
};
use rand::RngExt;

use crate::draw::*;
use crate::support::*;

fn under(constraints: &Constraints) -> Executor {
    Executor::new().constraints(constraints.clone())
}

fn brief_auto() -> Auto {
    let mut auto = Auto::default();
    auto.effort = 0.02;
    auto
}

/// The results of every solver that honours these constraints. Greedy takes no start.
fn results(
    oracle: &impl Oracle,
    constraints: &Constraints,
    executor: &Executor,
    start: Option<&Partition>,
) -> Vec<Result<Outcome>> {
    let plain = executor.clone().constraints(constraints.clone());
    let executor = start.map_or(plain.clone(), |start| plain.clone().start(start.clone()));
    let mut annealing = Annealing::default();
    annealing.sweeps = Some(30);
    let mut results = vec![
        executor.clone().run(&brief_auto(), oracle),
        executor.clone().run(&LocalSearch::default(), oracle),
        executor.run(&annealing, oracle),
    ];
    if constraints
        .kinds()
        .all(|kind| Greedy::default().honours(kind))
    {
        results.push(plain.run(&Greedy::default(), oracle));
    }
    results
}

#[test]
fn auto_equals_exhaustive_search_and_all_agree_on_infeasibility() {
    fn check(oracle: &impl Oracle, random: &mut Random) {
        let constraints = arbitrary(random, oracle.vertices());
        let results = results(oracle, &constraints, &Executor::new(), None);
        let Some(optimum) = optimum(oracle, &constraints) else {
            for error in results.into_iter().map(Result::unwrap_err) {
                assert_eq!(error.kind(), ErrorKind::Input, "{constraints:?}");
                assert!(error.to_string().contains("contradict"), "{error}");
            }
            return;
        };
        let results: Vec<Outcome> = results.into_iter().map(Result::unwrap).collect();
        assert_eq!(
            (results[0].conflicts(), results[0].stop()),
            (optimum, Stop::Optimal),
            "{constraints:?}"
        );
        for outcome in results {
            assert!(meets(&constraints, &labels(outcome.partition())));
        }
    }
    for seed in 0..90 {
        for_each_kind!(
            check,
            seed,
            if seed < 2 { 10 } else { 1 + seed as usize % 8 }
        );
    }
}

#[test]
fn every_result_is_feasible_however_the_run_ends() {
    fn check(oracle: &impl Oracle, random: &mut Random) {
        let constraints = feasible(random, oracle.vertices());
        let start = random_partition(random, oracle.vertices());
        let start = random.random_bool(0.4).then_some(&start);
        let executor = match random.random_range(0..6) {
            0 => Executor::new().time_limit(Duration::ZERO),
            1 => Executor::new().time_limit(Duration::from_millis(2)),
            2 => Executor::new().cancel_on(Arc::new(AtomicBool::new(true))),
            _ => Executor::new(),
        };
        for result in results(oracle, &constraints, &executor, start) {
            let outcome = result.unwrap_or_else(|error| panic!("{error}: {constraints:?}"));
            assert!(meets(&constraints, &labels(outcome.partition())));
        }
    }
    for seed in 0..50 {
        for_each_kind!(check, seed, 34 + seed as usize % 12);
    }
}

#[test]
fn violations_are_those_of_the_check_of_every_pair() {
    for seed in 0..100 {
        let constraints = arbitrary(&mut seeded(seed), 5);
        each_partition(5, &mut Vec::new(), &mut |labels| {
            let violations = constraints.violations(&Partition::from_labels(labels));
            assert_eq!(violations.is_empty(), meets(&constraints, labels));
        });
    }
}

#[test]
fn no_allowed_move_improves_on_local_search() {
    fn check(oracle: &impl Oracle, random: &mut Random) {
        let constraints = feasible(random, oracle.vertices());
        let outcome = under(&constraints)
            .run(&LocalSearch::default(), oracle)
            .unwrap();
        for vertex in 0..oracle.vertices() {
            for cluster in 0..=outcome.partition().clusters() {
                let mut moved = labels(outcome.partition());
                moved[vertex] = cluster;
                let moved = Partition::from_labels(moved);
                if meets(&constraints, &labels(&moved)) {
                    assert!(
                        oracle.conflicts(&moved) >= outcome.conflicts(),
                        "{constraints:?}"
                    );
                }
            }
        }
    }
    for seed in 0..30 {
        for_each_kind!(check, seed, 15);
    }
}

#[test]
fn a_start_is_repaired_only_if_it_must_be_and_is_never_made_worse() {
    fn check(oracle: &impl Oracle, random: &mut Random) {
        let constraints = feasible(random, oracle.vertices());
        let start = Partition::random(oracle.vertices(), 1);
        let first = (under(&constraints).start(start.clone()))
            .run(&brief_auto(), oracle)
            .unwrap();
        assert_eq!(
            first.is_start_repaired(),
            !meets(&constraints, &labels(&start))
        );
        for result in results(
            oracle,
            &constraints,
            &Executor::new(),
            Some(first.partition()),
        )
        .into_iter()
        .take(3)
        {
            let outcome = result.unwrap();
            assert!(!outcome.is_start_repaired() && outcome.conflicts() <= first.conflicts());
        }
    }
    for seed in 0..15 {
        for_each_kind!(check, seed, 24);
    }
}

#[test]
fn greedy_without_binding_constraints_is_greedy() {
    fn check(oracle: &impl Oracle, _: &mut Random) {
        let free = Executor::new().run(&Greedy::default(), oracle).unwrap();
        let slack = Constraints::new().size(..=oracle.vertices());
        assert_eq!(
            under(&slack)
                .run(&Greedy::default(), oracle)
                .unwrap()
                .partition(),
            free.partition()
        );
    }
    for seed in 0..20 {
        for_each_kind!(check, seed, 40);
    }
}

#[test]
fn two_linked_tables_get_the_optimal_assignment() {
    for seed in 0..60 {
        let random = &mut seeded(seed);
        let (left, right) = (random.random_range(3..14), random.random_range(8..11));
        let (density, limit) = (random.random_range(0.2..1.0), [2, 100][seed as usize % 2]);
        let mut pairs = Vec::new();
        for (a, b) in (0..left).flat_map(|a| (left..left + right).map(move |b| (a, b))) {
            if random.random_bool(density) {
                pairs.push((a as u32, b as u32, random.random_range(-limit / 2..=limit)));
            }
        }
        let graph = Sparse::new(left + right, pairs, -(seed as i64 % 3)).unwrap();
        // The heaviest matching of the rows so far into each set of columns.
        let mut heaviest = vec![0; 1 << right];
        for a in 0..left {
            for set in (0..1 << right).rev() {
                for b in (0..right).filter(|b| set >> b & 1 == 1) {
                    heaviest[set] =
                        heaviest[set].max(heaviest[set ^ 1 << b] + graph.weight(a, left + b));
                }
            }
        }
        let apart = graph.conflicts(&Partition::singletons(left + right));
        let expected = apart - Total::from(heaviest[(1 << right) - 1]);
        let constraints =
            Constraints::new().one_per((0..left + right).map(|vertex| (vertex, vertex < left)));
        let matrix = Dense::from_fn(left + right, |a, b| graph.weight(a, b)).unwrap();
        for outcome in [
            under(&constraints).run(&brief_auto(), &graph),
            under(&constraints).run(&brief_auto(), &matrix),
        ] {
            let outcome = outcome.unwrap();
            assert_eq!(
                (outcome.conflicts(), outcome.stop()),
                (expected, Stop::Optimal)
            );
        }
        let searched = under(&constraints).run(&LocalSearch::default(), &graph);
        assert_eq!(searched.unwrap().conflicts(), expected);
    }
}

#[test]
fn many_small_components_are_each_solved_exactly() {
    const SIZE: usize = 6;
    let random = &mut seeded(1);
    let (mut pairs, mut all, mut expected) = (Vec::new(), Constraints::new().size(..=4), 0);
    let firsts = (0..60 * SIZE).step_by(SIZE);
    for first in firsts.clone() {
        let piece = Dense::from_fn(SIZE, |_, _| random.random_range(-6..6)).unwrap();
        let (must, cannot) = (random.random_range(0..2), random.random_range(0..2));
        let own = Constraints::new().size(..=4).must_link(vec![(0, 1); must]);
        expected += optimum(&piece, &own.cannot_link(vec![(1, 2); cannot])).unwrap();
        all = all.must_link(vec![(first, first + 1); must]);
        // The second pair is between components, and must not be broken by pooling them.
        all = all
            .cannot_link(vec![(first + 1, first + 2); cannot])
            .cannot_link([(first, (first + SIZE) % (60 * SIZE))]);
        for (a, b) in (0..SIZE).flat_map(|a| (0..a).map(move |b| (a, b))) {
            pairs.push(((first + a) as u32, (first + b) as u32, piece.weight(a, b)));
        }
    }
    let graph = Sparse::new(60 * SIZE, pairs, 0).unwrap();
    let outcome = under(&all)
        .time_limit(Duration::from_secs(600))
        .run(&Auto::default(), &graph)
        .unwrap();
    assert_eq!(
        (outcome.conflicts(), outcome.stop()),
        (expected, Stop::Optimal)
    );
}

#[test]
fn two_clusters_of_enemies_are_a_maximum_cut() {
    for seed in 0..8 {
        let random = &mut seeded(seed);
        let edges = (0..40).map(|_| (random.random_range(0..14), random.random_range(0..14), -1));
        let graph = Sparse::new(14, edges.collect(), 0).unwrap();
        let uncut = |sides: usize| {
            graph
                .pairs()
                .filter(|&(a, b, _)| (sides >> a ^ sides >> b) & 1 == 0)
                .map(|pair| -pair.2)
                .sum::<i64>()
        };
        for (constraints, is_halved) in [
            (Constraints::new(), false),
            (Constraints::new().size(7), true),
        ] {
            let allowed = (0..1usize << 13).filter(|sides| !is_halved || sides.count_ones() == 7);
            let outcome = under(&constraints.clusters(..=2))
                .run(&Auto::default(), &graph)
                .unwrap();
            assert_eq!(
                outcome.conflicts(),
                allowed.map(uncut).min().unwrap().into()
            );
        }
    }
}

#[test]
fn a_planted_partition_under_tight_limits_is_matched_on_any_number_of_threads() {
    let spec = "planted:n=600,k=20,degree=16,noise=0.1";
    let instance = Instance::open(spec, &ReadOptions::default()).unwrap();
    let (graph, truth) = (
        instance.as_sparse().unwrap(),
        instance.partition("truth", 0).unwrap(),
    );
    let members = truth.members();
    let constraints = Constraints::new()
        .must_link(members.iter().map(|members| (members[0], members[1])))
        .cannot_link(members.windows(2).map(|pair| (pair[0][2], pair[1][3])))
        .clusters(20)
        .size(30);
    let mut auto = Auto::default();
    auto.effort = 0.005;
    let [one, three] = [1, 3].map(|threads| {
        under(&constraints)
            .threads(threads)
            .run(&auto, graph)
            .unwrap()
    });
    assert_eq!(one.partition(), three.partition());
    assert!(one.conflicts() <= graph.conflicts(&truth));
}
