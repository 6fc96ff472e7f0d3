//! Each part of `auto` against pair counting and exhaustive search.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::RngExt;

use super::construct::agglomeration::agglomerate;
use super::construct::leiden::{grow, passes};
use super::construct::propagation::propagate;
use super::evolve::crossover::{distance, partition_crossover};
use super::evolve::graft::graft;
use super::evolve::perturb::perturb;
use super::evolve::reheat::reheat;
use super::evolve::v_cycle::v_cycle;
use super::evolve::{Budget, evolve};
use super::parts::Parts;
use super::reduce::pieces::Pieces;
use super::reduce::rules::{friend_components, safe_merges};
use crate::oracle::{self, Dense, Graph, Level, Rule, Scratch, Sparse};
use crate::partition::UNPLACED;
use crate::random::{Random, seeded};
use crate::solver::problem::Problem;
use crate::solver::search::{Scored, edit};
use crate::{Oracle, Partition, Run, Tally, Total, exhaustive, threads};

/// Small weights, few pairs and copied vertices, so that every reduction finds work.
fn random_graph(random: &mut Random, vertices: usize) -> Sparse {
    let originals = random.random_range(1..=vertices);
    let kinds: Vec<usize> = (0..vertices).map(|vertex| vertex % originals).collect();
    let density = random.random_range(0.1..0.9);
    let mut draw = |_| {
        random
            .random_bool(density)
            .then(|| random.random_range(-2..=4))
    };
    let weights: Vec<_> = (0..originals * originals).map(&mut draw).collect();
    let listed = |(a, b): (usize, usize)| {
        let weight = weights[kinds[a].min(kinds[b]) * originals + kinds[a].max(kinds[b])]?;
        Some((a as u32, b as u32, weight))
    };
    let unlisted = -random.random_range(0..=2);
    Sparse::new(
        vertices,
        pairs(vertices).filter_map(listed).collect(),
        unlisted,
    )
    .unwrap()
}

fn pairs(vertices: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..vertices).flat_map(|b| (0..b).map(move |a| (a, b)))
}

fn random_partition(random: &mut Random, vertices: usize) -> Partition {
    let clusters = random.random_range(1..=2 * vertices);
    Partition::from_labels((0..vertices).map(|_| random.random_range(0..clusters)))
}

fn count(graph: &impl Graph, partition: &Partition) -> Total {
    oracle::from_fn(graph.vertices(), |a, b| graph.weight(a, b)).conflicts(partition)
}

fn optimum(graph: &impl Graph) -> Total {
    count(graph, &exhaustive::optimum(graph))
}

/// Checks a sparse graph, a matrix, and a contracted graph, whose vertices have masses.
macro_rules! for_each_graph {
    ($check:ident, $seed:expr, $vertices:expr) => {{
        let random = &mut seeded($seed);
        let graph = random_graph(random, $vertices);
        $check(&graph, random);
        $check(&Dense::expand(&graph), random);
        let groups = Partition::from_labels((0..$vertices + 3).map(|vertex| vertex % $vertices));
        $check(
            &random_graph(random, $vertices + 3).contract(&groups),
            random,
        );
    }};
}

fn merges_keep_the_optimum(graph: &impl Graph, _: &mut Random) {
    let groups = safe_merges(graph);
    let best = groups.lift(&exhaustive::optimum(&graph.contract(&groups)));
    assert_eq!(count(graph, &best), optimum(graph));
}

fn components_keep_the_optimum(graph: &impl Graph, _: &mut Random) {
    let components = friend_components(graph);
    let pieces = Pieces::new(graph, &components);
    let solve = |piece| exhaustive::optimum(&pieces.cut(piece, &components).0);
    let optima: Vec<_> = (0..components.clusters()).map(solve).collect();
    let mut labels: Vec<_> = optima.iter().map(Partition::labels).collect();
    let label = |piece: usize| (piece, labels[piece].next());
    let whole = Partition::from_labels(components.labels().map(label));
    assert_eq!(count(graph, &whole), optimum(graph));
}

fn contraction_sums_the_weights(graph: &impl Graph, random: &mut Random) {
    let groups = random_partition(random, graph.vertices());
    let (coarse, members) = (graph.contract(&groups), groups.members());
    for (a, b) in pairs(groups.clusters()) {
        let row = |&u: &usize| members[b].iter().map(|&v| graph.weight(u, v)).sum::<i64>();
        assert_eq!(coarse.weight(a, b), members[a].iter().map(row).sum::<i64>());
    }
    let partition = random_partition(random, coarse.vertices());
    assert_eq!(coarse.conflicts(&partition), count(&coarse, &partition));
}

fn crossover_beats_both(graph: &impl Graph, random: &mut Random) {
    let [one, other] = [(); 2].map(|()| random_partition(random, graph.vertices()));
    let child = partition_crossover(
        Problem::free(graph),
        &Scored::new(graph, one.clone()),
        &other,
    );
    assert_eq!(child.conflicts, count(graph, &child.partition));
    assert!(child.conflicts <= count(graph, &one).min(count(graph, &other)));
    let joins = |partition: &Partition, a, b| partition.cluster_of(a) == partition.cluster_of(b);
    let disputed =
        pairs(graph.vertices()).filter(|&(a, b)| joins(&one, a, b) != joins(&other, a, b));
    assert_eq!(distance(&one, &other), disputed.count() as Total);
}

fn searches_keep_exact_totals(graph: &impl Graph, random: &mut Random) {
    let run = &mut Run::new(random.random(), None, None, None);
    let start = Scored::new(graph, random_partition(random, graph.vertices()));
    let donor = random_partition(random, graph.vertices());
    let improved = [
        edit(graph.tally(), start.clone(), run, |search, run| {
            perturb(graph, search, 20_000, run)
        }),
        v_cycle(Problem::free(graph), start.clone(), 0.3, 20, run),
        passes(Problem::free(graph), start.clone(), run),
        graft(Problem::free(graph), &start, &donor, run),
    ];
    assert!(
        improved
            .iter()
            .all(|result| result.conflicts <= start.conflicts)
    );
    let alone = Scored::new(graph, Partition::singletons(graph.vertices()));
    let grown = grow(Problem::free(graph), alone, 6, run);
    let reheated = reheat(Problem::free(graph), start, 0.3, 20, run);
    for result in improved.into_iter().chain([grown, reheated]) {
        assert_eq!(result.conflicts, count(graph, &result.partition));
    }
}

/// Every merge gains, so the weight inside any cluster of several is positive.
fn agglomeration_only_gains(graph: &impl Graph, _: &mut Random) {
    let Some(listed) = graph.as_sparse() else {
        return;
    };
    let (clusters, _) = agglomerate(listed, &mut Run::new(1, None, None, None));
    for (weight, size) in graph.inside_weights(&clusters).iter().zip(clusters.sizes()) {
        assert!(*weight >= size as i64 - 1);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn reductions_are_safe(seed: u64, vertices in 1..=9usize) {
        for_each_graph!(merges_keep_the_optimum, seed, vertices);
        for_each_graph!(components_keep_the_optimum, seed, vertices);
    }

    #[test]
    fn derived_totals_equal_pair_counting(seed: u64, vertices in 1..50usize) {
        for_each_graph!(contraction_sums_the_weights, seed, vertices);
        for_each_graph!(crossover_beats_both, seed, vertices);
        for_each_graph!(searches_keep_exact_totals, seed, vertices);
        for_each_graph!(agglomeration_only_gains, seed, vertices);
    }
}

/// The optimum by dynamic programming over subsets, in O(3ⁿ).
fn optimum_by_subsets(graph: &Sparse) -> Total {
    let sets = 1usize << graph.vertices();
    let (mut inside, mut best) = (vec![0; sets], vec![0; sets]);
    for set in 1..sets {
        let rest = set & (set - 1);
        let links = graph.neighbours(set.trailing_zeros() as usize);
        let added: i64 = links
            .filter(|link| rest >> link.0 & 1 == 1)
            .map(|link| link.1)
            .sum();
        inside[set] = inside[rest] + added;
        best[set] = inside[set];
        // Every subset of the rest may be what is left out of the lowest vertex's cluster.
        let mut left = rest;
        while left > 0 {
            best[set] = best[set].max(inside[set ^ left] + best[left]);
            left = (left - 1) & rest;
        }
    }
    (graph.pairs().map(|pair| pair.2.max(0)).sum::<i64>() - best[sets - 1]).into()
}

/// The memetic search alone, with no reduction, exhaustive search or bound to help it.
#[test]
fn evolution_finds_the_optimum_of_12_to_16_vertices() {
    for seed in 0..10 {
        let (random, vertices) = (&mut seeded(seed), 12 + seed as usize % 5);
        let weighed =
            pairs(vertices).map(|(a, b)| (a as u32, b as u32, random.random_range(-9..=9)));
        let graph = Sparse::new(vertices, weighed.collect(), 0).unwrap();
        let start = || Scored::new(&graph, Partition::singletons(vertices));
        let (budget, best) = (
            Budget::new(1.0, Parts::default()),
            optimum_by_subsets(&graph),
        );
        let run = &mut Run::new(seed, None, None, None);
        assert_eq!(
            evolve(
                Problem::free(&graph),
                start(),
                budget,
                &mut |_, _, _| 0,
                run
            )
            .conflicts,
            best
        );
        let matrix = Dense::expand(&graph);
        assert_eq!(
            evolve(
                Problem::free(&matrix),
                start(),
                budget,
                &mut |_, _, _| 0,
                run
            )
            .conflicts,
            best
        );
    }
}

/// Sparse planted clusters, whose weights need the wide links at the largest scale.
fn planted(scale: i64, unlisted: i64, random: &mut Random) -> (Sparse, Partition) {
    let (vertices, clusters) = (4000, 100);
    let mut pair = |index: u32| {
        let a = random.random_range(0..vertices);
        let b = random.random_range(0..vertices);
        let b = if !index.is_multiple_of(4) {
            b - b % clusters + a % clusters
        } else {
            b
        };
        let is_friend = (a % clusters == b % clusters) != random.random_bool(0.05);
        (a, b, if is_friend { 4 * scale } else { -4 * scale })
    };
    let pairs = (0..12 * vertices).map(&mut pair).collect();
    let truth = Partition::from_labels((0..vertices).map(|vertex| vertex % clusters));
    (
        Sparse::new(vertices as usize, pairs, unlisted * scale).unwrap(),
        truth,
    )
}

#[test]
fn label_propagation_finds_planted_clusters_on_any_number_of_threads() {
    for (scale, unlisted) in [(1, 0), (1, -1), (1 << 30, 0)] {
        let (graph, truth) = planted(scale, unlisted, &mut seeded(1));
        let on = |count| {
            let run = || propagate(&graph, &mut Run::new(1, None, None, None));
            threads::install(&threads::pool(count).unwrap(), run)
        };
        let (found, again) = (on(1), on(3));
        assert_eq!(found.partition, again.partition);
        assert_eq!(found.conflicts, graph.conflicts(&found.partition));
        assert!(found.conflicts <= graph.conflicts(&truth));
    }
}

/// A span of one vertex is weighed against exact labels, so its move is the tally's.
fn proposals_are_best_moves(graph: &Sparse, random: &mut Random) {
    let (level, partition) = (
        Level::finest(graph),
        random_partition(random, graph.vertices()),
    );
    let (state, run) = (
        level.labelling(&partition),
        &mut Run::new(1, None, None, None),
    );
    let rule = Rule {
        caution: 0.0,
        crosses_plateaus: false,
    };
    let scratch = &mut Scratch::default();
    edit(
        graph.tally(),
        Scored::new(graph, partition),
        run,
        |search, _| {
            let tally = &mut search.tally;
            for vertex in 0..graph.vertices() {
                let span = (vertex..vertex + 1, &[vertex as u32][..]);
                let gain = level
                    .propose(&state, span, rule, random, scratch)
                    .pop()
                    .map(|step| {
                        let to = (step.to != UNPLACED)
                            .then(|| tally.weight_to(vertex, step.to as usize));
                        to.unwrap_or(0) - tally.weight_to(vertex, state.labels[vertex] as usize)
                    });
                assert_eq!(gain, tally.best_move(vertex, 1, 0).map(|step| step.gain));
            }
        },
    );
}

#[test]
fn propagation_proposes_the_moves_of_the_tally() {
    for seed in 0..200 {
        let random = &mut seeded(seed);
        let graph = random_graph(random, 2 + seed as usize % 40);
        proposals_are_best_moves(&graph, random);
        let groups = random_partition(random, graph.vertices());
        proposals_are_best_moves(&graph.contract(&groups), random);
    }
}

#[test]
fn twins_and_dominated_vertices_are_merged() {
    let clique = pairs(5).map(|(a, b)| (a as u32, b as u32, 1));
    let twins = Sparse::new(7, clique.chain([(4, 5, 1), (5, 6, 1)]).collect(), -1).unwrap();
    assert_eq!(
        safe_merges(&twins),
        Partition::from_labels([0, 0, 0, 0, 1, 2, 3])
    );
    let path = Sparse::new(4, vec![(0, 1, 5), (1, 2, -9), (2, 3, 1), (3, 0, -2)], 0).unwrap();
    assert_eq!(safe_merges(&path), Partition::from_labels([0, 0, 1, 2]));
}

#[test]
fn grafting_takes_the_better_patches_of_two_camps() {
    let path = Sparse::new(9, (0..8).map(|at| (at, at + 1, -1)).collect(), 0).unwrap();
    let flipped = |stray| Partition::from_labels((0..9).map(|at| (at % 2 == 0) != (at == stray)));
    let (base, run) = (
        Scored::new(&path, flipped(2)),
        &mut Run::new(1, None, None, None),
    );
    let grafted = graft(Problem::free(&path), &base, &flipped(6), run);
    assert_eq!((base.conflicts, grafted.conflicts), (2, 0));
}
