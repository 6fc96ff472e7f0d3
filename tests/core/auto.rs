//! The default solver as a whole.

use corrclust::oracle::{Dense, Gcd, Sparse};
use corrclust::solver::{Auto, Greedy, LocalSearch};
use corrclust::{Executor, Oracle, Outcome, Partition, Registry, Stop};
use proptest::prelude::*;

use crate::support::{cases, exhaustive_optimum, random_dense, random_sparse, seeded};

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(work)
}

fn solve(oracle: &impl Oracle, effort: f64) -> Outcome {
    let mut auto = Auto::default();
    auto.effort = effort;
    Executor::new().run(&auto, oracle).unwrap()
}

proptest! {
    #![proptest_config(cases(10))]

    #[test]
    fn it_is_optimal_past_its_own_exhaustive_search(seed: u64) {
        let random = &mut seeded(seed);
        let (graph, matrix) = (random_sparse(random, 11), random_dense(random, 11));
        assert_eq!(solve(&graph, 1.0).conflicts(), exhaustive_optimum(&graph));
        assert_eq!(solve(&matrix, 1.0).conflicts(), exhaustive_optimum(&matrix));
    }

    #[test]
    fn threads_do_not_change_the_partition(seed: u64, vertices in 20..150usize) {
        let random = &mut seeded(seed);
        let (graph, matrix) = (random_sparse(random, vertices), random_dense(random, vertices));
        let both = || [solve(&graph, 0.5), solve(&matrix, 0.5)].map(Outcome::into_partition);
        assert_eq!(on_threads(1, both), on_threads(3, both));
    }

    #[test]
    fn it_matches_spf_on_intervals(first in 2..100_000u64, length in 1..400u64) {
        let integers = Gcd::new(first, first + length).unwrap();
        let smallest_factor = |m: u64| (2..=m).find(|&p| m.is_multiple_of(p));
        let spf = Partition::from_labels((first..=first + length).map(smallest_factor));
        assert!(solve(&integers, 1.0).conflicts() <= integers.conflicts(&spf));
    }
}

/// Each member of a clique has a partner who is everyone else's bitter enemy. Every member gains by
/// leaving with its partner only once the clique is nearly gone, and the other way round.
#[test]
fn it_assembles_a_cluster_that_no_single_move_leads_to() {
    // Each partner comes right after its member, so the order of the vertices is no help.
    let weight = |a: usize, b: usize| match (a % 2, b % 2) {
        (0, 0) => 2,
        _ if a / 2 == b / 2 => 5,
        _ => -10_000,
    };
    let matrix = Dense::from_fn(120, weight).unwrap();
    let greedy = Executor::new().run(&Greedy::default(), &matrix).unwrap();
    let descent = Executor::new().run(&LocalSearch::default(), &matrix);
    assert!(greedy.conflicts().min(descent.unwrap().conflicts()) > 300);
    assert_eq!(solve(&matrix, 1.0).conflicts(), 300);
}

#[test]
fn a_part_that_is_gone_can_still_be_switched_off() {
    let accepts = |part| {
        Registry::default()
            .solver("auto", &[("without", part)])
            .is_ok()
    };
    assert!(accepts("splitting") && !accepts("spitting"));
}

#[test]
fn small_components_are_proved_optimal() {
    let triangle = |at: u32| [(at, at + 1, 2), (at + 1, at + 2, 3), (at, at + 2, -4)];
    let graph = Sparse::new(300, (0..300).step_by(3).flat_map(triangle).collect(), -1).unwrap();
    let outcome = solve(&graph, 1.0);
    assert_eq!((outcome.conflicts(), outcome.stop()), (200, Stop::Optimal));
}

#[test]
fn it_stops_once_the_bound_has_closed_every_piece() {
    use rand::RngExt;
    let random = &mut seeded(2);
    let piece = |at: u32| (at..at + 14).flat_map(move |b| (at..b).map(move |a| (a, b)));
    let pairs = (0..70).step_by(14).flat_map(piece);
    let pairs = pairs.map(|(a, b)| (a, b, random.random_range(-5..=5)));
    let graph = Sparse::new(70, pairs.collect(), 0).unwrap();
    let executor = Executor::new().time_limit(std::time::Duration::from_secs(120));
    let outcome = executor.run(&Auto::default(), &graph).unwrap();
    assert_eq!(outcome.stop(), Stop::Optimal);
    assert_eq!(outcome.conflicts(), solve(&graph, 5.0).conflicts());
}
