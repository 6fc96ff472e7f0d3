//! Totals, bounds and claims of optimality, past every shortcut and on every kind of oracle.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use corrclust::certificate::certify;
use corrclust::oracle::{self, Dense, Gcd, Sparse, Vectors};
use corrclust::solver::{Annealing, Auto, Exact, Genetic, LocalSearch, Tabu, Tempering};
use corrclust::{Constraints, Executor, Oracle, Outcome, Partition, Stop, Tally, Total, Weight};
use rand::RngExt;

use crate::draw::*;
use crate::support::*;
use crate::twins::*;

/// `CORRCLUST_SEEDS` multiplies the number of cases, for a longer hunt than CI's.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("CORRCLUST_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

fn under(constraints: &Constraints) -> Executor {
    Executor::new().constraints(constraints.clone())
}

fn auto(effort: f64) -> Auto {
    let mut auto = Auto::default();
    auto.effort = effort;
    auto
}

/// An oracle with a tally of its own, which `auto` can neither contract nor turn into a matrix.
struct Implicit(Sparse);

impl Oracle for Implicit {
    fn vertices(&self) -> usize {
        self.0.vertices()
    }

    fn weight(&self, a: usize, b: usize) -> Weight {
        self.0.weight(a, b)
    }

    fn conflicts(&self, partition: &Partition) -> Total {
        self.0.conflicts(partition)
    }

    fn tally(&self) -> impl Tally {
        self.0.tally()
    }
}

/// Weights of a few magnitudes from 1 to 10¹⁵, with near ties, on some of the pairs.
fn mixed_graph(random: &mut Random, vertices: usize) -> Sparse {
    let scales = [(); 3].map(|()| 10i64.pow([0, 0, 3, 9, 15][random.random_range(0..5)]));
    let density = [1.5, 3.0, 12.0][random.random_range(0..3)] / vertices as f64;
    let mut pairs = Vec::new();
    for (a, b) in (0..vertices as u32).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let size = scales[random.random_range(0..3)] + random.random_range(0..3);
        let sign = [-1, 1, 1][random.random_range(0..3)];
        pairs.extend((random.random::<f64>() < density).then_some((a, b, sign * size)));
    }
    Sparse::new(vertices, pairs, [0, 0, -1][random.random_range(0..3)]).unwrap()
}

/// Calls a generic function with one of seven kinds of oracle, by the seed.
macro_rules! with_one_kind {
    ($check:ident, $seed:expr, $vertices:expr) => {{
        let (random, vertices) = (&mut seeded($seed), $vertices);
        let graph = mixed_graph(random, vertices);
        let weight = |a, b| graph.weight(a, b);
        match $seed % 7 {
            0 => $check(&graph, random),
            1 => $check(&Dense::from_fn(vertices, weight).unwrap(), random),
            2 => $check(&oracle::from_fn(vertices, weight), random),
            3 => $check(&Implicit(graph), random),
            4 => $check(&random_interval(random, vertices), random),
            5 => $check(&random_vectors(random, vertices), random),
            _ => $check(&random_labels(random, vertices), random),
        }
    }};
}

fn assert_sound(oracle: &impl Oracle, constraints: &Constraints, outcome: &Outcome, least: Total) {
    let context = format!("{outcome:?} against {least} under {constraints:?}");
    assert!(
        meets(constraints, &labels(outcome.partition())),
        "{context}"
    );
    assert!(outcome.conflicts() >= least, "{context}");
    assert!(outcome.lower_bound() <= Some(least), "{context}");
    assert_eq!(outcome.stop() == Stop::Optimal, outcome.is_optimal());
    assert!(
        !holds_strangers(oracle, constraints, outcome.partition()),
        "{context}"
    );
}

#[test]
fn no_bound_passes_the_optimum_and_no_cluster_holds_strangers() {
    /// Says whether `auto` found the optimum, if there is one.
    fn check(oracle: &impl Oracle, random: &mut Random) -> Option<bool> {
        let constraints = match random.random() {
            true => arbitrary(random, oracle.vertices()),
            false => feasible(random, oracle.vertices()),
        };
        let executor = || under(&constraints).threads(1);
        let Some(least) = optimum_by_subsets(oracle, &constraints) else {
            assert!(executor().run(&auto(0.01), oracle).is_err());
            return None;
        };
        let (mut annealing, mut exact) = (Annealing::default(), Exact::default());
        (annealing.sweeps, exact.heuristics) = (Some(30), false);
        let outcomes = [
            executor().run(&auto(0.03), oracle),
            executor().run(&LocalSearch::default(), oracle),
            executor().run(&annealing, oracle),
            executor().run(&exact, oracle),
            (executor().time_limit(Duration::from_millis(3))).run(&auto(1.0), oracle),
            (executor().time_limit(Duration::from_millis(9))).run(&Exact::default(), oracle),
        ]
        .map(|outcome| outcome.unwrap_or_else(|error| panic!("{error}: {constraints:?}")));
        for outcome in &outcomes {
            assert_sound(oracle, &constraints, outcome, least);
        }
        let limits = [constraints.cluster_limits(), constraints.size_limits()];
        assert!(outcomes[3].is_optimal() || limits != [Default::default(); 2]);
        let briefly = executor().time_limit(Duration::from_millis(9));
        let bound = certify(oracle, outcomes[1].partition(), briefly).unwrap();
        assert!(bound.lower_bound() <= least, "{constraints:?}");
        assert_eq!(bound.stop() == Stop::Optimal, bound.is_optimal());
        Some(outcomes[0].conflicts() == least)
    }
    let size = |seed| [11, 12, 13, 11, 12, 14, 11, 13, 12, 11, 15][seed as usize % 11];
    let hits = seeds(77).filter_map(|seed| with_one_kind!(check, seed, size(seed)));
    let hits: Vec<bool> = hits.collect();
    let found = hits.iter().filter(|&&hit| hit).count();
    assert!(10 * found >= 9 * hits.len(), "{found} of {}", hits.len());
}

#[test]
fn two_tables_of_any_lengths_get_the_best_matching() {
    fn check(oracle: &impl Oracle, random: &mut Random) {
        let vertices = oracle.vertices();
        let left = [2, vertices / 4, vertices / 2][random.random_range(0..3)];
        let mut pair = |_| {
            (
                random.random_range(0..left),
                random.random_range(left..vertices),
            )
        };
        let rivals: Vec<_> = (0..vertices % 3 * 20).map(&mut pair).collect();
        let constraints = Constraints::new()
            .one_per((0..vertices).map(|vertex| (vertex, vertex < left)))
            .cannot_link(rivals.clone())
            .size(..=[2, 2, 3, usize::MAX][random.random_range(0..4)]);
        let least = optimum_by_matching(oracle, left, |a, b| !rivals.contains(&(a, b)));
        for outcome in [
            under(&constraints).run(&Auto::default(), oracle).unwrap(),
            under(&constraints).run(&Exact::default(), oracle).unwrap(),
        ] {
            assert_sound(oracle, &constraints, &outcome, least);
            assert_eq!(
                (outcome.conflicts(), outcome.stop()),
                (least, Stop::Optimal)
            );
        }
        let limited = constraints.clusters(..=vertices - left / 2);
        let outcome = under(&limited).run(&auto(0.001), oracle).unwrap();
        assert!(
            outcome.conflicts() >= least && (outcome.lower_bound() <= Some(outcome.conflicts()))
        );
    }
    for seed in seeds(28) {
        with_one_kind!(check, seed, [11, 25, 60, 200][seed as usize % 4]);
    }
}

#[test]
fn a_constraint_that_the_free_result_meets_changes_nothing() {
    fn check(oracle: &impl Oracle, random: &mut Random) {
        let free = Executor::new().run(&auto(0.01), oracle).unwrap();
        let (members, sizes) = (free.partition().members(), free.partition().sizes());
        let (first, last) = (
            |all: &Vec<usize>| all[0],
            |all: &Vec<usize>| all[all.len() - 1],
        );
        let constraints = match random.random_range(0..3) {
            0 => Constraints::new().must_link(members.iter().map(|all| (first(all), last(all)))),
            1 => Constraints::new().one_per(members.iter().take(30).map(|all| (last(all), ()))),
            _ => Constraints::new()
                .clusters(sizes.len())
                .size(..=*sizes.iter().max().unwrap()),
        };
        let bound = under(&constraints).run(&auto(0.01), oracle).unwrap();
        // A few units, or two tables, are solved exactly.
        assert!(bound.partition() == free.partition() || bound.is_optimal());
        assert!(bound.conflicts() <= free.conflicts());
    }
    for seed in seeds(21) {
        with_one_kind!(check, seed, 70);
    }
    // Past the sizes that become a matrix.
    let random = &mut seeded(1);
    let row = |at: usize| [at % 7, at % 3].map(|x| x as f64 - 2.0 + random.random::<f64>());
    let vectors = Vectors::new((0..1100).map(row), 0.9).unwrap();
    check(&vectors, random);
    check(&Gcd::new(2, 20_000).unwrap(), random);
}

#[test]
fn strangers_stay_apart_under_every_search() {
    let pairs = (0..20).step_by(2).map(|a| (a, a + 1, 5));
    let graph = Sparse::new(20, pairs.collect(), 0).unwrap();
    let couples = Partition::from_labels((0..20).map(|vertex| vertex / 2));
    let lumped = || Executor::new().start(Partition::from_labels([0; 20]));
    let linked = Constraints::new().must_link([(0, 1)]);
    for outcome in [
        under(&linked).run(&Auto::default(), &graph),
        under(&linked.clone().size(2..)).run(&Annealing::default(), &graph),
        lumped()
            .constraints(linked.clusters(..=12))
            .run(&LocalSearch::default(), &graph),
        lumped().run(&Auto::default(), &graph),
        lumped().run(&Exact::default(), &graph),
        lumped().run(&LocalSearch::default(), &graph),
        lumped().run(&Annealing::default(), &graph),
        lumped().run(&Tabu::default(), &graph),
        lumped().run(&Tempering::default(), &graph),
        lumped().run(&Genetic::default(), &graph),
    ] {
        assert_eq!(*outcome.unwrap().partition(), couples);
    }
}

/// The cells of a Latin square, clustered by their symbols, with a few cells that share one.
#[test]
fn a_latin_square_is_completed_at_least_as_well_as_the_hidden_one() {
    const SIDE: usize = 6;
    for seed in seeds(2) {
        let random = &mut seeded(seed);
        let hidden = Partition::from_labels((0..SIDE * SIDE).map(|at| (at / SIDE + at) % SIDE));
        let mut pair = |_| {
            let [a, b] = [(); 2].map(|()| random.random_range(0..SIDE * SIDE));
            let is_hidden = hidden.cluster_of(a) == hidden.cluster_of(b);
            (
                a as u32,
                b as u32,
                random.random_range(-9..=9) + 9 * i64::from(is_hidden),
            )
        };
        let graph = Sparse::new(SIDE * SIDE, (0..150).map(&mut pair).collect(), 0).unwrap();
        let constraints = Constraints::new()
            .one_per((0..SIDE * SIDE).map(|at| (at, at / SIDE)))
            .one_per((0..SIDE * SIDE).map(|at| (at, at % SIDE)))
            .must_link(hidden.members().iter().map(|cells| (cells[0], cells[3])))
            .clusters(SIDE);
        let outcome = under(&constraints).run(&auto(0.1), &graph).unwrap();
        assert!(outcome.conflicts() <= graph.conflicts(&hidden));
        // A third of this limit is too short to find any square, and `exact` must not stop there.
        let hurried = under(&constraints).time_limit(Duration::from_micros(50));
        assert!(hurried.run(&Exact::default(), &graph).is_ok());
    }
}

#[test]
fn a_stopped_run_weighs_no_more_than_a_few_recounts() {
    const VERTICES: usize = 600;
    for constraints in [
        Constraints::new().clusters(5),
        Constraints::new().size(3),
        Constraints::new()
            .must_link([(0, 1)])
            .cannot_link([(2, 9)])
            .size(..=7),
    ] {
        for patience in [0, 1_000_000] {
            let (calls, flag) = (AtomicUsize::new(0), Arc::new(AtomicBool::new(false)));
            let counted = oracle::from_fn(VERTICES, |a, b| {
                if calls.fetch_add(1, Ordering::Relaxed) == patience {
                    flag.store(true, Ordering::Relaxed);
                }
                if a % 7 == b % 7 { 1 } else { -1 }
            });
            let mut auto = Auto::default();
            auto.max_matrix = 0;
            let executor = under(&constraints).cancel_on(Arc::clone(&flag));
            let outcome = executor.run(&auto, &counted).unwrap();
            assert_eq!(outcome.stop(), Stop::Cancelled);
            let recounts = (calls.load(Ordering::Relaxed) - patience) / (VERTICES * VERTICES / 2);
            assert!(recounts <= 3, "{recounts} under {constraints:?}");
        }
    }
}
