//! The exact solver against exhaustive search, and its certificates against tampering.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use corrclust::certificate::{Certificate, certify};
use corrclust::oracle::{Dense, Gcd, Petgraph, Sparse, from_fn};
use corrclust::solver::Exact;
use corrclust::{
    Constraints, ErrorKind, Executor, Instance, Oracle, Partition, ReadOptions, Stop, Total, Weight,
};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

type Pairs = Vec<(u32, u32, Weight)>;

fn optimum(oracle: &impl Oracle) -> Total {
    optimum_under(oracle, &Constraints::new())
}

/// The fewest conflicts under must-link and cannot-link pairs, by trying every subset as the cluster
/// of the lowest vertex that is left.
pub fn optimum_under(oracle: &impl Oracle, constraints: &Constraints) -> Total {
    const FORBIDDEN: Total = Total::MIN / 32;
    let n = oracle.vertices();
    let (mut inside, mut worth, mut best) = (vec![0; 1 << n], vec![0; 1 << n], vec![0; 1 << n]);
    for set in 1usize..1 << n {
        let (lowest, rest) = (set.trailing_zeros() as usize, set & (set - 1));
        let others = (0..n).filter(|other| rest >> other & 1 == 1);
        let weights = others.map(|other| Total::from(oracle.weight(lowest, other)));
        inside[set] = inside[rest] + weights.sum::<Total>();
        let held = |&(a, b): &(usize, usize)| (set >> a & 1) + (set >> b & 1);
        let is_allowed = constraints.must_links().iter().all(|pair| held(pair) != 1)
            && (constraints.cannot_links().iter()).all(|pair| held(pair) != 2);
        worth[set] = if is_allowed { inside[set] } else { FORBIDDEN };
        let mut left = rest;
        best[set] = worth[set];
        while left > 0 {
            best[set] = best[set].max(worth[set ^ left] + best[left]);
            left = (left - 1) & rest;
        }
    }
    oracle.conflicts(&Partition::singletons(n)) - best[(1 << n) - 1]
}

pub fn without_heuristics() -> Exact {
    let mut exact = Exact::default();
    exact.heuristics = false;
    exact
}

pub fn instance(vertices: u32, pairs: &Pairs) -> Instance {
    let rows = pairs
        .iter()
        .map(|(a, b, weight)| format!("v{a},v{b},{weight}\n"));
    let text = format!("source,target,weight\n{}", rows.collect::<String>());
    let instance = Instance::read(text.as_bytes(), &ReadOptions::default()).unwrap();
    assert_eq!(instance.vertices(), vertices as usize);
    instance
}

fn text(certificate: &Certificate, instance: &Instance) -> String {
    let mut bytes = Vec::new();
    certificate.write(instance, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn check(text: &str, instance: &Instance) -> Result<Total, String> {
    let certificate = Certificate::read(instance, text.as_bytes());
    let bound = certificate.and_then(|certificate| certificate.verify(instance));
    bound.map_err(|error| error.to_string())
}

/// A ring of friends, each an enemy of the next but one. If it is odd, then stars, two-set rows and
/// cycles fall half a weight short of the optimum.
fn ring(rim: u32, weight: Weight) -> Pairs {
    let at = |place: u32| place % rim;
    let chords = (0..rim).flat_map(|v| [(at(v), at(v + 1), weight), (at(v), at(v + 2), -weight)]);
    chords.collect()
}

/// Checks the solver with and without its heuristics, and the certificate, against the optimum.
fn assert_exact(oracle: &impl Oracle, seed: u64) {
    let (optimum, bad) = (optimum(oracle), Partition::random(oracle.vertices(), seed));
    let executor = Executor::new().seed(seed);
    for outcome in [
        executor.clone().run(&Exact::default(), oracle),
        (executor.clone().start(bad.clone())).run(&without_heuristics(), oracle),
    ] {
        let outcome = outcome.unwrap();
        let found = (outcome.conflicts(), outcome.lower_bound(), outcome.stop());
        assert_eq!(
            found,
            (optimum, Some(optimum), Stop::Optimal),
            "seed {seed}"
        );
    }
    let bound = certify(oracle, &bad, executor).unwrap();
    assert_eq!(
        bound.certificate().verify(oracle).unwrap(),
        optimum,
        "seed {seed}"
    );
    assert_eq!((bound.lower_bound(), bound.partition()), (optimum, &bad));
    assert_eq!(bound.is_optimal(), oracle.conflicts(&bad) == optimum);
}

#[test]
fn exact_equals_exhaustive_search_on_every_kind_of_oracle() {
    for seed in 0..36 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let n = 1 + seed as usize / 3;
        let mut draw = |_| match seed % 5 {
            0 | 1 => random.random_range(-1..=1),
            2 => random.random_range(-9..=9),
            3 => random.random_range(-1 << 50..=1 << 50),
            _ => random.random_range(-3..=3) << (20 * random.random_range(0..3)),
        };
        let weights: Vec<Weight> = (0..n * n).map(&mut draw).collect();
        let weight = |a: usize, b: usize| weights[a.min(b) * n + a.max(b)];
        let pairs = (0..n).flat_map(|b| (0..b).map(move |a| (a as u32, b as u32, weight(a, b))));
        let listed: Pairs = pairs.filter(|_| random.random_ratio(2, 3)).collect();
        let mut graph = petgraph::graph::UnGraph::<(), Weight>::from_edges(&listed);
        graph.add_node(());
        let first = random.random_range(2..300);
        assert_exact(&Dense::from_fn(n, weight).unwrap(), seed);
        assert_exact(
            &from_fn(n, |a, b| if weight(a, b) < 0 { -1 } else { 1 }),
            seed,
        );
        assert_exact(&Sparse::new(n, listed.clone(), 0).unwrap(), seed);
        assert_exact(&Sparse::new(n, listed, -1).unwrap(), seed);
        assert_exact(&Gcd::new(first, first + n as u64 - 1).unwrap(), seed);
        if seed % 6 == 2 {
            assert_exact(&Petgraph::new(&graph, |edge| *edge.weight()).unwrap(), seed);
        }
    }
}

#[test]
fn instances_that_need_branching_are_solved_and_proved() {
    for (rim, weight) in [(5, 1), (7, 3), (9, 1 << 40), (11, 10)] {
        let mut pairs = ring(rim, weight);
        // Unequal weights keep rounding from closing the gap.
        pairs[0].2 += 1;
        let instance = instance(rim, &pairs);
        assert_exact(&instance, rim.into());
        let bound = instance.certify(Executor::new()).unwrap();
        let text = text(bound.certificate(), &instance);
        assert_eq!(check(&text, &instance), Ok(optimum(&instance)));
        assert!(weight == 1 || text.contains("\nbranch,"), "{text}");
    }
}

/// Together they would need 2³⁰ cases.
#[test]
fn components_and_blocks_get_their_own_trees() {
    let mut one = ring(7, 10);
    one[0].2 += 1;
    let each = optimum(&instance(7, &one));
    // With a stride of 6, each shares a vertex with the next.
    for stride in [7, 6] {
        let shifted = |copy: u32| {
            one.iter()
                .map(move |&(a, b, w)| (a + stride * copy, b + stride * copy, w))
        };
        let instance = instance(29 * stride + 7, &(0..30).flat_map(shifted).collect());
        let bounds = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.unwrap()
                .install(|| instance.certify(Executor::new()).unwrap())
        });
        assert_eq!(
            (bounds[0].lower_bound(), bounds[0].conflicts()),
            (30 * each, 30 * each)
        );
        let [first, second] = bounds.map(|bound| text(bound.certificate(), &instance));
        assert_eq!(first.matches("\npiece,").count(), 30);
        assert_eq!(first, second);
    }
}

/// Large sparse graphs take another path than small ones, so each small graph is also solved with
/// its pairs drawn out into paths of friends, which keeps the optimum known.
#[test]
fn sparse_graphs_are_solved_without_a_matrix() {
    for seed in 0..3 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let all = (0..7).flat_map(|b| (0..b).map(move |a| (a, b)));
        let small: Pairs = all
            .map(|(a, b)| (a, b, random.random_range(-1 << 40..1 << 40)))
            .collect();
        let mut long = Pairs::new();
        for (&(a, b, weight), first) in small.iter().zip((7..).step_by(2)) {
            long.extend([
                (a, first, weight.abs()),
                (first, first + 1, weight.abs()),
                (first + 1, b, weight),
            ]);
        }
        let outcome =
            Executor::new().run(&without_heuristics(), &Sparse::new(49, long, 0).unwrap());
        let expected = optimum(&Sparse::new(7, small, 0).unwrap());
        assert_eq!(
            outcome.unwrap().lower_bound(),
            Some(expected),
            "seed {seed}"
        );
    }
    // In a tree of unlisted enemies the best clusters are the pairs of a largest matching.
    let comb = (1..272).map(|v| (if v % 4 == 0 { v - 4 } else { v - v % 4 }, v, 1));
    let comb = Sparse::new(272, comb.collect(), -1).unwrap();
    for seed in 1..=3 {
        let executor = Executor::new().seed(seed);
        let outcome = executor.run(&without_heuristics(), &comb).unwrap();
        assert_eq!(
            (outcome.conflicts(), outcome.stop()),
            (271 - 68, Stop::Optimal)
        );
    }
}

#[test]
fn a_large_graph_of_hubs_is_closed_by_stars() {
    // Each hub keeps one of its own 30 friends, and no cluster saves more for each hub in it.
    let hubs = 600;
    let ring = (0..hubs).map(|hub| (hub, (hub + 1) % hubs, 1));
    let spokes = (hubs..31 * hubs).map(|leaf| (leaf % hubs, leaf, 1));
    let graph = Sparse::new(31 * hubs as usize, ring.chain(spokes).collect(), -1).unwrap();
    let bound = certify(
        &graph,
        &Partition::singletons(graph.vertices()),
        Executor::new(),
    )
    .unwrap();
    assert_eq!(bound.certificate().verify(&graph).unwrap(), 30 * 600);
}

#[test]
fn a_stopped_search_gives_a_partition_and_a_true_bound() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let pieces = (0..4)
        .flat_map(|p| (0..30).flat_map(move |b| (0..b).map(move |a| (30 * p + a, 30 * p + b))));
    let pairs: Pairs = pieces
        .map(|(a, b)| (a, b, random.random_range(-9..=9)))
        .collect();
    let graph = Sparse::new(120, pairs, 0).unwrap();
    let cancelled = Executor::new().cancel_on(Arc::new(AtomicBool::new(true)));
    let limited = [0, 1, 10, 50].map(|ms| Executor::new().time_limit(Duration::from_millis(ms)));
    for executor in limited.into_iter().chain([cancelled]) {
        let outcome = executor.clone().run(&Exact::default(), &graph).unwrap();
        assert!(
            outcome
                .lower_bound()
                .is_some_and(|bound| bound <= outcome.conflicts())
        );
        assert_ne!(outcome.stop(), Stop::Finished);
        let bound = certify(&graph, outcome.partition(), executor).unwrap();
        assert_eq!(
            bound.certificate().verify(&graph).unwrap(),
            bound.lower_bound()
        );
        assert!(bound.lower_bound() <= outcome.conflicts());
        assert_ne!(bound.stop(), Stop::Finished);
    }
}

#[test]
fn an_instance_too_large_is_refused_with_the_estimate() {
    let integers = Gcd::new(2, 1_000_000).unwrap();
    let error = Executor::new()
        .run(&Exact::default(), &integers)
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
    assert!(error.to_string().contains("TiB"), "{error}");
}

#[test]
fn the_lowest_version_that_holds_the_proof_is_written() {
    let version = |instance: &Instance| {
        let bound = instance.certify(Executor::new()).unwrap();
        let text = text(bound.certificate(), instance);
        assert_eq!(check(&text, instance), Ok(bound.conflicts()));
        text.lines().next().unwrap().to_owned()
    };
    let triangle = vec![(0, 1, 4), (1, 2, 6), (0, 2, -10)];
    assert_eq!(version(&instance(3, &triangle)), "corrclust-certificate,1");
    assert_eq!(
        version(&instance(5, &ring(5, 1))),
        "corrclust-certificate,3"
    );
}

#[test]
fn each_rule_of_version_3_is_enforced() {
    let square = instance(4, &vec![(0, 1, 2), (1, 2, 4), (0, 2, -6), (2, 3, 3)]);
    let check = |rows: &str| {
        check(
            &format!("corrclust-certificate,3 {rows}").replace(' ', "\n"),
            &square,
        )
    };
    for (rows, bound) in [
        ("", 0),
        ("piece,2,4 star,1,v1,v0,v2 bound leaf", 2),
        ("piece,1,4 cycle,1,v0,v1,v2 bound leaf", 1),
        ("piece,1,1 sets,2,2,v0,v2,v1 bound leaf", 2),
        // A multiplier that is too large loses what it overspends.
        ("piece,1,1 star,5,v1,v0,v2 bound leaf", 1),
        (
            "piece,1,1 star,1000000000000000000000000000,v1,v0,v2 bound leaf",
            0,
        ),
        (
            "piece,1,1 branch,v0,v1 star,4,v1,v0,v2 bound leaf bound leaf",
            2,
        ),
        ("piece,1,1 branch,v0,v1 star,4,v1,v0,v2 bound leaf leaf", 0),
        (
            "piece,1,1 bound fix,together,v0,v1 star,4,v1,v0,v2 bound leaf",
            2,
        ),
        // A wrong fixing counts the case that it leaves out for what that proves.
        ("piece,1,1 bound fix,together,v0,v2 bound leaf", 0),
    ] {
        assert_eq!(check(rows), Ok(bound), "{rows}");
    }
    for (rows, cause) in [
        ("leaf", "a piece must begin"),
        ("piece,1,1", "leaf is missing"),
        ("piece,1,1 branch,v0,v1 leaf", "leaf is missing"),
        (
            "piece,1,1 branch,v0,v1 leaf piece,1,1 leaf",
            "leaf is missing",
        ),
        ("piece,1,1 star,1,v1,v0,v2 leaf", "followed by `bound`"),
        ("piece,1,1 fix,apart,v0,v1 leaf", "must follow"),
        (
            "piece,1,1 bound branch,v0,v1 fix,apart,v1,v2 leaf leaf",
            "must follow",
        ),
        (
            "piece,1,1 branch,v0,v1 branch,v1,v0 leaf leaf leaf",
            "fixed already",
        ),
        ("piece,1,1 given,together,v0,v2 bound leaf", "no constraint"),
        ("piece,1,1 sets,1,2,v0,v1,v1,v2 bound leaf", "repeated"),
        ("piece,1,1 sets,1,3,v0,v1,v2 bound leaf", "too few"),
        ("piece,1,1 sets,1,0,v0,v1,v2 bound leaf", "too few"),
        ("piece,1,1 cycle,1,v0,v1 bound leaf", "too few"),
        ("piece,1,1 branch,v0 leaf leaf", "number of vertices"),
        ("piece,1,1 star,-1,v1,v0,v2 bound leaf", "not positive"),
        ("piece,1,1 star,0.5,v1,v0,v2 bound leaf", "whole number"),
        (
            "piece,1,1 star,2000000000000000000000000000,v1,v0,v2 bound leaf",
            "limits",
        ),
        ("piece,1,0 leaf", "limits"),
        ("piece,0,1 leaf", "limits"),
        ("piece,1,2000000000 leaf", "limits"),
        ("piece,4,1 star,1,v1,v0,v2 bound leaf", "no multiple"),
        (
            "piece,1,1 star,2,v1,v0,v2 bound leaf piece,1,1 star,2,v1,v0,v2 bound leaf",
            "earlier piece",
        ),
        ("piece,1,1 star,1,v1,v0,v9 bound leaf", "unknown vertex"),
        ("web,1,v0,v1,v2", "expected piece"),
    ] {
        let refusal = check(rows).expect_err(rows);
        assert!(refusal.contains(cause), "{rows}: {refusal}");
    }
}

#[test]
fn a_tree_past_the_depth_limit_is_refused() {
    let integers = Instance::open("gcd:500", &ReadOptions::default()).unwrap();
    let pairs = (2..500).flat_map(|b| (2..b).map(move |a| format!("branch,{a},{b}\n")));
    let text = format!(
        "corrclust-certificate,3\npiece,1,1\n{}",
        pairs.take(100_001).collect::<String>()
    );
    let refusal = check(&text, &integers).unwrap_err();
    assert!(
        refusal.contains("row 100003") && refusal.contains("depth"),
        "{refusal}"
    );
}

#[test]
fn a_damaged_certificate_is_refused_or_proves_no_more_than_is_true() {
    let mut pairs = ring(7, 10);
    pairs[0].2 += 1;
    let instance = instance(7, &pairs);
    let (optimum, bound) = (
        optimum(&instance),
        instance.certify(Executor::new()).unwrap(),
    );
    let original = text(bound.certificate(), &instance);
    assert!(
        original.contains("\nbranch,") && original.contains("\nfix,"),
        "{original}"
    );
    let huge = Total::MAX.to_string();
    let words = "v0 v1 v5 0 1 2 3 -1 16777216 900000000 1e30 together apart leaf bound fix branch star sets cycle piece given \" \u{0}";
    let words: Vec<&str> = words.split(' ').chain([&*huge, &huge[..27], ""]).collect();
    let (mut random, mut accepted) = (Xoshiro256PlusPlus::seed_from_u64(1), 0);
    for _ in 0..1500 {
        let mut rows: Vec<Vec<&str>> = original
            .lines()
            .map(|row| row.split(',').collect())
            .collect();
        for _ in 0..random.random_range(1..4) {
            let [at, other] = [(); 2].map(|()| random.random_range(0..rows.len()));
            let (cell, word) = (
                random.random_range(0..rows[at].len()),
                words[random.random_range(0..words.len())],
            );
            match random.random_range(0..6) {
                0 => drop(rows.remove(at)),
                1 => rows.insert(at, rows[other].clone()),
                2 => rows.swap(at, other),
                3 => rows[at].push(word),
                _ => rows[at][cell] = word,
            }
        }
        let damaged: String = rows.iter().map(|row| row.join(",") + "\n").collect();
        if let Ok(bound) = check(&damaged, &instance) {
            assert!(bound <= optimum, "{damaged}");
            accepted += 1;
        }
    }
    assert!(accepted > 50, "{accepted}");
}
