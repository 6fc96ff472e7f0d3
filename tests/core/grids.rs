//! Grids with graded weights, as images give, where the heaviest links must be contracted first.

use std::time::Duration;

use corrclust::oracle::Sparse;
use corrclust::solver::{Auto, Contraction, Greedy, Louvain};
use corrclust::{Executor, Oracle, Partition, Solver, Total};
use rand::RngExt;

use crate::support::seeded;

/// Pixels of a noisy, wavy picture attract each other where their shades are near.
fn picture(side: usize, unlisted: i64, seed: u64) -> Sparse {
    let random = &mut seeded(seed);
    let wave = |at: usize| ((at % side) as f64 / 5.0).sin() * ((at / side) as f64 / 7.0).cos();
    let shade = |at| (4.0 * wave(at)).floor() + random.random_range(0.0..0.9);
    let shades: Vec<f64> = (0..side * side).map(shade).collect();
    let pair = |(a, b): (usize, usize)| {
        let weight = 600.0 - 1000.0 * (shades[a] - shades[b]).abs();
        (a as u32, b as u32, weight as i64)
    };
    let across = (1..side * side).filter(|at| at % side > 0);
    let down = (side..side * side).map(|at| (at - side, at));
    let pairs = across.map(|at| (at - 1, at)).chain(down).map(pair);
    Sparse::new(side * side, pairs.collect(), unlisted).unwrap()
}

fn total(solver: &impl Solver, graph: &Sparse) -> Total {
    Executor::new().run(solver, graph).unwrap().conflicts()
}

#[test]
fn the_first_partition_is_level_with_exact_contraction_and_a_little_search_beats_it() {
    for (seed, unlisted) in [(1, 0), (2, 0), (3, -1), (4, -20)] {
        let graph = picture(70, unlisted, seed);
        let [first, searched] = [1e-9, 0.02].map(|effort| {
            let mut auto = Auto::default();
            auto.effort = effort;
            total(&auto, &graph)
        });
        let exact = total(&Contraction::default(), &graph);
        assert!(200 * first < 201 * exact, "{first} against {exact}");
        assert!(searched < exact, "{searched} against {exact}");
    }
}

#[test]
fn no_time_limit_leaves_a_start_worse() {
    let graph = picture(70, 0, 5);
    let start = Executor::new().run(&Louvain::default(), &graph).unwrap();
    assert!(start.conflicts() < total(&Greedy::default(), &graph));
    for micros in [1, 300, 1000, 3000, 10_000, 30_000] {
        let limited = || Executor::new().time_limit(Duration::from_micros(micros));
        let from_start = limited().start(start.partition().clone());
        let outcome = from_start.run(&Auto::default(), &graph).unwrap();
        assert!(outcome.conflicts() <= start.conflicts());
        let alone = graph.conflicts(&Partition::singletons(graph.vertices()));
        assert!(limited().run(&Auto::default(), &graph).unwrap().conflicts() <= alone);
    }
}

/// Each vertex follows its heavier neighbour, so single moves shift the clusters by one step a round.
#[test]
fn a_chain_of_rising_weights_takes_few_rounds() {
    let vertices = 100_000;
    let link = |(a, b): (u32, u32)| {
        (
            a,
            b,
            if b % 30_000 == 7 {
                -1
            } else {
                100 + i64::from(a)
            },
        )
    };
    let pairs = (2..vertices).flat_map(|b| [(b - 1, b), (b - 2, b)]);
    let band = Sparse::new(vertices as usize, pairs.map(link).collect(), 0).unwrap();
    let mut auto = Auto::default();
    auto.effort = 1e-9;
    let exact = total(&Contraction::default(), &band);
    assert_eq!(total(&auto, &band), exact);
    assert_eq!(total(&Louvain::default(), &band), exact);
}
