//! The network of integers: the reference partitions, and totals computed independently.

use corrclust::oracle::Gcd;
use corrclust::solver::{Annealing, Auto, Contraction, Greedy, LocalSearch, Pivot};
use corrclust::{Executor, Oracle, Outcome, Partition, Tally, Total, paper};
use proptest::prelude::*;
use rand::RngExt;

use crate::support::{cases, plain, random_interval, random_partition, seeded};

const N0: u64 = 111_546_435;

#[test]
fn totals_from_two_are_reproduced() {
    let rows: [(u64, Total, usize, Total, Option<Total>); 13] = [
        (2, 0, 1, 0, None),
        (6, 4, 3, 1, None),
        (15, 34, 6, 10, None),
        (100, 1907, 25, 519, None),
        (500, 48635, 95, 13312, None),
        (1000, 195309, 168, 53322, None),
        (10000, 19597515, 1229, 5361243, None),
        (100000, 1960299247, 9592, 536322513, None),
        (1000000, 196035947609, 78498, 53636404093, None),
        (10000000, 19603638572759, 664579, 5363728574101, None),
        (N0 - 1, 2439204375891726, 6386574, 667390823554566, None),
        (
            N0,
            2439204450942800,
            6386574,
            667390880014568,
            Some(667390879327783),
        ),
        (
            1000000000,
            196036448326991587,
            50847534,
            53637593943793386,
            Some(53637593937636440),
        ),
    ];
    for (n, friends, clusters, spf, modified) in rows {
        let integers = Gcd::new(2, n).unwrap();
        let found = paper::spf_conflicts(&integers).unwrap();
        assert_eq!(integers.friend_pairs(), friends, "{n}");
        assert_eq!((found.clusters, found.conflicts), (clusters, spf), "{n}");
        let found = paper::modified_conflicts(&integers).unwrap();
        assert_eq!(found.map(|found| found.conflicts), modified, "{n}");
    }
}

#[test]
fn greedy_totals_on_intervals_are_reproduced() {
    for (first, last, conflicts, clusters, spf) in [
        (2, 500, 13312, 95, 13312),
        (3, 500, 20201, 95, 13312),
        (15, 3000, 727607, 430, 478523),
        (1001, 6000, 1342460, 636, 1341310),
        (15015, 25000, 7147201, 1044, 5348908),
        (N0, 111552000, 2220816, 563, 1662621),
    ] {
        let integers = Gcd::new(first, last).unwrap();
        let outcome = Executor::new().run(&Greedy::default(), &integers).unwrap();
        assert_eq!(
            (outcome.conflicts(), outcome.partition().clusters()),
            (conflicts, clusters)
        );
        assert_eq!(paper::spf_conflicts(&integers).unwrap().conflicts, spf);
    }
}

#[test]
fn annealing_from_random_reaches_spf() {
    let integers = Gcd::new(2, 500).unwrap();
    for seed in 1..=5 {
        let executor = Executor::new()
            .seed(seed)
            .start(Partition::random(499, seed));
        assert!(
            executor
                .run(&Annealing::default(), &integers)
                .unwrap()
                .conflicts()
                <= 13312
        );
    }
}

#[test]
fn auto_is_no_worse_than_spf_where_greedy_is() {
    for (first, last) in [(3, 500), (15, 700), (N0, N0 + 600)] {
        let integers = Gcd::new(first, last).unwrap();
        let outcome = Executor::new().run(&Auto::default(), &integers).unwrap();
        assert!(outcome.conflicts() <= paper::spf_conflicts(&integers).unwrap().conflicts);
    }
}

fn count(outcome: &Outcome, name: &str) -> u64 {
    outcome
        .counts()
        .iter()
        .find(|count| count.0 == name)
        .unwrap()
        .1
}

/// The interval spans several windows of the sieve, which a second thread fills ahead.
#[test]
fn solvers_reach_spf_from_nothing_on_any_number_of_threads() {
    let integers = Gcd::new(2, 60_000).unwrap();
    let mut annealing = Annealing::default();
    (annealing.sweeps, annealing.start_acceptance) = (Some(20), 0.02);
    let [one, two] = [1, 2].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        pool.build().unwrap().install(|| {
            [
                Executor::new().run(&Greedy::default(), &integers),
                Executor::new().run(&LocalSearch::default(), &integers),
                Executor::new().run(&annealing, &integers),
            ]
            .map(Result::unwrap)
        })
    });
    let spf = paper::spf_conflicts(&integers).unwrap().conflicts;
    for (one, two) in one.iter().zip(&two) {
        assert_eq!(one.conflicts(), spf);
        assert!(one.partition() == two.partition() && one.counts() == two.counts());
    }
    assert_eq!(count(&one[2], "sweeps"), 20);
    assert!(count(&one[2], "uphill_moves") > 100);
}

/// Too long for the scanning tally, but long enough for lists of multiples and many blocks of slots.
#[test]
fn gains_add_up_to_the_recount_while_small_clusters_melt() {
    for first in [2, 1 << 40] {
        let integers = Gcd::new(first, first + 20_000).unwrap();
        let (mut tally, random) = (integers.tally(), &mut seeded(first));
        for vertex in 0..integers.vertices() {
            tally.place(vertex, None);
        }
        let mut conflicts = integers.friend_pairs();
        for min_gain in [1, -100, -100, -10, 1, 1] {
            for vertex in 0..integers.vertices() {
                if let Some(step) = tally.best_move(vertex, min_gain, random.random()) {
                    tally.place(vertex, step.to);
                    conflicts -= Total::from(step.gain);
                }
            }
            assert_eq!(conflicts, integers.conflicts(&tally.partition()));
        }
    }
}

/// The rows for 10,000 pairs take 1.5 GiB.
#[cfg(all(feature = "cli", target_os = "linux"))]
#[test]
fn contraction_from_many_pairs_is_refused_under_a_memory_cap() {
    let folder = tempfile::tempdir().unwrap();
    let start = folder.path().join("pairs.csv");
    let rows: String = (2..20_002).map(|m| format!("{m},{}\n", m / 2)).collect();
    std::fs::write(&start, format!("vertex,cluster\n{rows}")).unwrap();
    let output = std::process::Command::new("sh")
        .args(["-c", r#"ulimit -v 1000000 && exec "$@""#, "sh"])
        .arg(env!("CARGO_BIN_EXE_corrclust"))
        .args("solve gcd:20001 --threads 1 --solver contraction --start".split(' '))
        .arg(start)
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code().is_some_and(|code| code != 0));
    assert!(message.contains("needs about 1.5 GiB"), "{message}");
}

proptest! {
    #![proptest_config(cases(20))]

    #[test]
    fn contraction_and_pivot_equal_their_runs_on_single_weights(seed: u64, length in 1..400usize) {
        let random = &mut seeded(seed);
        let integers = random_interval(random, length);
        let executor = Executor::new().seed(seed);
        let fast = executor.clone().run(&Pivot::default(), &integers).unwrap();
        let slow = executor.clone().run(&Pivot::default(), &plain(&integers)).unwrap();
        assert_eq!(fast.partition(), slow.partition());
        let executor = executor.start(random_partition(random, length));
        let fast = executor.clone().run(&Contraction::default(), &integers).unwrap();
        let slow = executor.run(&Contraction::default(), &plain(&integers)).unwrap();
        assert_eq!(fast.partition(), slow.partition());
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn spf_and_its_totals_equal_trial_division(
        first in prop_oneof![2..9u64, 2..3000u64, 2..1_000_000u64],
        length in 0..300u64,
    ) {
        let integers = Gcd::new(first, first + length).unwrap();
        let smallest = |m: u64| (2..=m.isqrt()).find(|&d| m.is_multiple_of(d)).unwrap_or(m);
        let expected = Partition::from_labels((first..=first + length).map(smallest));
        assert_eq!(paper::spf(&integers).unwrap(), expected);
        let totals = paper::spf_conflicts(&integers).unwrap();
        assert_eq!(totals.conflicts, plain(&integers).conflicts(&expected));
        assert_eq!(totals.clusters, expected.clusters());
    }

    #[test]
    fn modified_totals_equal_pair_counting(
        below in prop_oneof![0..3u64, 0..90u64],
        above in prop_oneof![0..3u64, 0..90u64],
    ) {
        let integers = Gcd::new(N0 - below, N0 + above).unwrap();
        let partition = paper::modified(&integers).unwrap();
        let totals = paper::modified_conflicts(&integers).unwrap().unwrap();
        assert_eq!(totals.conflicts, plain(&integers).conflicts(&partition));
        assert_eq!(totals.clusters, partition.clusters());
    }
}
