//! Every tally against the scanning tally, over random moves.

use corrclust::oracle::Sparse;
use corrclust::{Oracle, Tally, Weight};
use proptest::prelude::*;
use rand::RngExt;

use crate::support::{
    Random, between, cases, for_each_kind, plain, random_interval, random_labels, random_vectors,
    seeded,
};

fn attractors(tally: &mut impl Tally, vertex: usize) -> Vec<(usize, Weight)> {
    let mut found = Vec::new();
    tally.candidates(vertex, |cluster, weight| found.push((cluster, weight)));
    found.retain(|&(_, weight)| weight > 0);
    found.sort_unstable();
    found
}

fn compare_answers(
    fast: &mut impl Tally,
    slow: &mut impl Tally,
    vertex: usize,
    random: &mut Random,
) {
    let attracting = attractors(slow, vertex);
    assert_eq!(attractors(fast, vertex), attracting);
    if let Some(cluster) = slow.cluster_of(random.random_range(0..slow.vertices())) {
        assert_eq!(fast.size(cluster), slow.size(cluster));
        assert_eq!(
            fast.weight_to(vertex, cluster),
            slow.weight_to(vertex, cluster)
        );
    }
    let Some(own) = slow.cluster_of(vertex) else {
        return assert_eq!(fast.best_cluster(vertex), slow.best_cluster(vertex));
    };
    let staying = slow.weight_to(vertex, own);
    let alone = (slow.size(own) > 1).then_some(0);
    let best = attracting
        .iter()
        .map(|pair| pair.1)
        .max()
        .or(alone)
        .map(|w| w - staying);
    let near = best.unwrap_or(0);
    for min_gain in [Weight::MIN, 1, near, near + 1] {
        let step = fast.best_move(vertex, min_gain, random.random());
        // Only where the best move loses may a tally offer another.
        if best.is_some_and(|gain| gain >= 0) {
            assert_eq!(
                step.map(|step| step.gain),
                best.filter(|&gain| gain >= min_gain)
            );
        } else if let (Some(best), Weight::MIN) = (best, min_gain) {
            assert!((best - 1..=best).contains(&step.unwrap().gain));
        }
        if let Some(step) = step {
            assert!(step.to != Some(own) && step.gain >= min_gain);
            assert_eq!(
                step.gain,
                step.to.map_or(0, |to| slow.weight_to(vertex, to)) - staying
            );
        }
    }
}

fn compare_merges(oracle: &impl Oracle, tally: &mut impl Tally) {
    let clusters = tally.partition().members();
    for members in &clusters {
        let others = || clusters.iter().filter(|other| *other != members);
        match tally.best_merge(members.iter().copied()) {
            Some((partner, gain)) => {
                let partner = others().find(|other| tally.cluster_of(other[0]) == Some(partner));
                assert!(gain > 0 && gain == between(oracle, members, partner.unwrap()));
            }
            None => {
                let mut larger = others().filter(|other| other.len() >= members.len());
                assert!(larger.all(|other| between(oracle, members, other) <= 0));
            }
        }
    }
}

fn walk(oracle: &impl Oracle, random: &mut Random) {
    let twin = plain(oracle);
    let (mut fast, mut slow) = (oracle.tally(), twin.tally());
    let n = oracle.vertices();
    // From near-greedy partitions to random ones, and from a few clusters to many.
    let noise = [0.0, 0.03, 0.5, 1.0][random.random_range(0..4)];
    let founding = [0.01, 0.1, 0.6][random.random_range(0..3)];
    let in_order = random.random_bool(0.5);
    for step in 0..3 * n {
        let vertex = match step {
            _ if step < n && in_order => step,
            _ if step >= 2 * n => step - 2 * n,
            _ => random.random_range(0..n),
        };
        if random.random_bool((60.0 / n as f64).min(1.0)) {
            compare_answers(&mut fast, &mut slow, vertex, random);
        }
        let to = if !random.random_bool(noise) {
            attractors(&mut fast, vertex)
                .iter()
                .max_by_key(|pair| pair.1)
                .map(|pair| pair.0)
        } else if random.random_bool(founding) {
            None
        } else {
            slow.cluster_of(random.random_range(0..n))
                .or(slow.cluster_of(0))
        };
        assert_eq!(fast.place(vertex, to), slow.place(vertex, to));
    }
    assert_eq!(fast.partition(), slow.partition());
    compare_merges(oracle, &mut fast);
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn every_tally_equals_the_scanning_tally(seed: u64, vertices in 1..60usize) {
        for_each_kind!(walk, seed, vertices);
    }

    #[test]
    fn the_divisor_tally_equals_it_with_large_clusters(seed: u64, length in 100..900usize) {
        let random = &mut seeded(seed);
        walk(&random_interval(random, length), random);
    }
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn the_tallies_of_vectors_and_labels_equal_it(seed: u64, vertices in 1..200usize) {
        let random = &mut seeded(seed);
        walk(&random_vectors(random, vertices), random);
        walk(&random_labels(random, vertices), random);
    }
}

#[test]
fn the_divisor_tally_stays_exact_when_its_slots_run_out() {
    let integers = corrclust::oracle::Gcd::new(2, 8001).unwrap();
    let twin = plain(&integers);
    let (mut fast, mut slow) = (integers.tally(), twin.tally());
    for vertex in 0..8000 {
        let to = (vertex >= 420).then_some(vertex % 420);
        assert_eq!(fast.place(vertex, to), slow.place(vertex, to));
    }
    let random = &mut seeded(1);
    for _ in 0..60 {
        let vertex = random.random_range(0..8000);
        compare_answers(&mut fast, &mut slow, vertex, random);
        let to = Some(random.random_range(400..420));
        assert_eq!(fast.place(vertex, to), slow.place(vertex, to));
    }
}

/// A graph of this size has its links summed ahead of time, in parallel.
#[test]
fn looking_ahead_changes_no_answer() {
    let (vertices, random) = (20_000, &mut seeded(1));
    for unlisted in [0, -1] {
        let mut pair = |_| {
            let a = random.random_range(0..vertices - 300);
            (
                a,
                a + random.random_range(1..300),
                random.random_range(-3..=6),
            )
        };
        let graph = Sparse::new(
            vertices as usize,
            (0..900_000).map(&mut pair).collect(),
            unlisted,
        )
        .unwrap();
        let (mut prepared, mut plain) = (graph.tally(), graph.tally());
        for vertex in 0..graph.vertices() {
            let to = (vertex % 8 > 0).then_some(vertex / 8);
            assert_eq!(prepared.place(vertex, to), plain.place(vertex, to));
        }
        for first in (0..graph.vertices()).step_by(1000) {
            prepared.prepare(first..first + 1000);
            for vertex in first..first + 1000 {
                let salt = random.random();
                let step = plain.best_move(vertex, i64::MIN, salt);
                assert_eq!(prepared.best_move(vertex, i64::MIN, salt), step);
                if let Some(step) = step.filter(|_| random.random_bool(0.02)) {
                    assert_eq!(
                        prepared.place(vertex, step.to),
                        plain.place(vertex, step.to)
                    );
                }
            }
        }
    }
}
