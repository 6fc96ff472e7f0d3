//! The exact solver and `certify` on weights of very different sizes.

use std::ops::Range;

use corrclust::certificate::certify;
use corrclust::oracle::{Dense, Sparse};
use corrclust::solver::Exact;
use corrclust::{Constraints, Executor, Oracle, Partition, Stop, Total, Weight};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::exact::{instance, optimum_under, without_heuristics};

type Random = Xoshiro256PlusPlus;
type Pairs = Vec<(u32, u32, Weight)>;

/// Weights near a few powers of ten, near any of them, or spread between them.
fn mixed_pairs(vertices: u32, random: &mut Random) -> Pairs {
    let powers = *[2, 2, 3, 4, 30].choose(random).unwrap();
    let mut sizes: Vec<Weight> = (1..powers)
        .map(|_| 10i64.pow(random.random_range(1..=15)))
        .collect();
    sizes.push(1);
    let (density, style) = (random.random_range(0.25..1.25), random.random_range(0..4));
    let friendly = random.random_range(0.35..0.7);
    let mut pairs = Pairs::new();
    for (a, b) in (0..vertices).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let size = *sizes.choose(random).unwrap();
        let size = match style {
            0 => size,
            1 => size + random.random_range(0..=3),
            2 => size + sizes.choose(random).unwrap() * random.random_range(0..=2),
            _ => random.random_range(1..=size),
        };
        let sign = if random.random_bool(friendly) { 1 } else { -1 };
        if random.random::<f64>() < density {
            pairs.push((a, b, sign * size));
        }
    }
    pairs
}

/// Some pairs that the partition keeps together, and some that it keeps apart.
fn links_kept_by(partition: &Partition, random: &mut Random) -> Constraints {
    let (mut together, mut apart) = (Vec::new(), Vec::new());
    for _ in 0..random.random_range(1..=partition.vertices()) {
        let [a, b] = [(); 2].map(|()| random.random_range(0..partition.vertices()));
        match partition.cluster_of(a) == partition.cluster_of(b) {
            true => together.extend((a != b).then_some((a, b))),
            false => apart.push((a, b)),
        }
    }
    Constraints::new().must_link(together).cannot_link(apart)
}

/// Every search must reach the optimum and prove it, from a start that knows nothing of the weights.
fn assert_closed(
    oracle: &impl Oracle,
    (constraints, start): (&Constraints, &Partition),
    optimum: Total,
    seed: u64,
) {
    let executor = Executor::new().seed(seed).constraints(constraints.clone());
    for exact in [Exact::default(), without_heuristics()] {
        let outcome = (executor.clone().start(start.clone())).run(&exact, oracle);
        let outcome = outcome.unwrap();
        assert_eq!(
            (outcome.conflicts(), outcome.lower_bound(), outcome.stop()),
            (optimum, Some(optimum), Stop::Optimal),
            "seed {seed}, {exact:?}"
        );
    }
    let bound = certify(oracle, start, executor).unwrap();
    let verified = bound.certificate().verify_under(oracle, constraints);
    assert_eq!(
        (bound.lower_bound(), verified.unwrap()),
        (optimum, optimum),
        "seed {seed}"
    );
    assert_eq!(bound.stop() == Stop::Optimal, bound.conflicts() == optimum);
}

fn assert_all_closed(seeds: Range<u64>) {
    for seed in seeds {
        let random = &mut Random::seed_from_u64(seed);
        let vertices = 5 + seed as usize % 11;
        let start = Partition::from_labels((0..vertices).map(|_| random.random_range(0..3)));
        let constraints = match seed % 2 {
            0 => Constraints::new(),
            _ => links_kept_by(&start, random),
        };
        let unlisted = *[0, 0, -1, -1_000_000_000].choose(random).unwrap();
        let sparse = Sparse::new(vertices, mixed_pairs(vertices as u32, random), unlisted).unwrap();
        let optimum = optimum_under(&sparse, &constraints);
        if seed.is_multiple_of(3) {
            let dense = Dense::from_fn(vertices, |a, b| sparse.weight(a, b)).unwrap();
            assert_closed(&dense, (&constraints, &start), optimum, seed);
        } else {
            assert_closed(&sparse, (&constraints, &start), optimum, seed);
        }
    }
}

#[test]
fn mixed_magnitudes_are_closed_to_the_unit() {
    assert_all_closed(0..264);
}

#[test]
#[ignore = "takes minutes"]
fn mixed_magnitudes_are_closed_to_the_unit_on_many_seeds() {
    assert_all_closed(264..20_000);
}

/// A weight is `heavy` × 10⁷ + `light`.
fn assert_case_closed(vertices: usize, rows: &[(u32, u32, Weight, Weight)]) {
    let pair = |&(a, b, heavy, light): &_| (a, b, heavy * 10_000_000 + light);
    let graph = instance(vertices as u32, &rows.iter().map(pair).collect());
    let optimum = optimum_under(&graph, &Constraints::new());
    let singletons = Partition::singletons(vertices);
    assert_closed(&graph, (&Constraints::new(), &singletons), optimum, 1);
    let bound = graph.certify(Executor::new()).unwrap();
    assert_eq!(
        (bound.lower_bound(), bound.stop()),
        (optimum, Stop::Optimal)
    );
}

#[test]
fn a_heavy_enmity_in_conflict_beside_light_friendships_is_proved() {
    #[rustfmt::skip]
    assert_case_closed(6, &[
        (0, 1, 1, 2), (0, 2, 1, 3), (0, 3, 0, 2), (1, 3, -1, -1), (1, 4, 1, 2),
        (2, 4, -1, -1), (0, 5, 0, 3), (1, 5, 1, 3), (2, 5, 0, 3), (3, 5, 0, 3),
    ]);
}

#[test]
fn the_proof_is_as_strong_as_the_search_where_rounds_tie() {
    #[rustfmt::skip]
    assert_case_closed(6, &[
        (0, 1, 0, 1), (0, 2, 1, 3), (1, 2, 1, 3), (0, 3, 0, 1), (1, 3, 0, 2), (0, 4, 0, 2),
        (2, 4, 0, -1), (3, 4, 0, -3), (0, 5, -1, -2), (1, 5, 0, -2), (2, 5, 1, 3), (3, 5, 0, 1),
        (4, 5, -1, -2),
    ]);
}

/// `auto` knows this optimum by trying every partition, but no certificate takes in a limit.
#[test]
fn an_optimum_that_the_certificate_falls_short_of_is_not_the_reason_to_stop() {
    let friends = instance(4, &vec![(0, 1, 5), (1, 2, 5), (2, 3, 5)]);
    let executor = Executor::new().constraints(Constraints::new().clusters(2));
    let bound = friends.certify(executor).unwrap();
    assert_eq!((bound.conflicts(), bound.lower_bound()), (5, 0));
    assert_eq!(bound.stop(), Stop::Finished);
}
