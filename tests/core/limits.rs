//! Time limits and cancellation, on graphs of many pieces.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use corrclust::certificate::certify;
use corrclust::oracle::Sparse;
use corrclust::solver::{
    Annealing, Auto, Contraction, Exact, Genetic, Greedy, KernighanLin, LocalSearch, Louvain,
    MutexWatershed, Pivot, Tabu, Tempering,
};
use corrclust::{Executor, Oracle, Outcome, Partition, Result, Run, Solver, Stop};
use proptest::prelude::*;
use rand::RngExt;

use crate::support::{Random, cases, plain, seeded};

/// Random pieces of these sizes, with nothing between them.
fn pieces(sizes: &[u32], unlisted: i64, random: &mut Random) -> Sparse {
    let (mut pairs, mut first) = (Vec::new(), 0);
    for &size in sizes {
        for _ in 0..size * size.min(8) {
            let mut vertex = || first + random.random_range(0..size);
            pairs.push((vertex(), vertex(), random.random_range(-2..=3)));
        }
        first += size;
    }
    Sparse::new(first as usize, pairs, unlisted).unwrap()
}

fn mixed_pieces(random: &mut Random) -> Sparse {
    let mut size = || match random.random_range(0..10) {
        0 => random.random_range(30..100),
        1..4 => random.random_range(9..20),
        _ => random.random_range(1..7),
    };
    let sizes: Vec<u32> = (0..size().min(12) * 2).map(|_| size()).collect();
    pieces(&sizes, -random.random_range(0..2), random)
}

/// Ends after `time`, by a limit or by a cancellation from another thread.
fn ending_after(time: Duration, is_cancelled: bool) -> Executor {
    if !is_cancelled {
        return Executor::new().time_limit(time);
    }
    let flag = Arc::new(AtomicBool::new(false));
    let executor = Executor::new().cancel_on(Arc::clone(&flag));
    std::thread::spawn(move || {
        std::thread::sleep(time);
        flag.store(true, Ordering::Relaxed);
    });
    executor
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn every_stopped_run_is_valid(seed: u64, is_cancelled: bool, threads in 1..=2usize) {
        let random = &mut seeded(seed);
        let graph = mixed_pieces(random);
        let micros = [0, 30, 300, 2000, 10_000, 50_000][random.random_range(0..6)];
        let executor = || ending_after(Duration::from_micros(micros), is_cancelled).seed(seed);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let outcomes: [Outcome; 13] = [
                executor().run(&Auto::default(), &graph),
                executor().run(&Exact::default(), &graph),
                executor().run(&Annealing::default(), &graph),
                executor().run(&LocalSearch::default(), &graph),
                executor().run(&Greedy::default(), &graph),
                executor().run(&Pivot::default(), &graph),
                executor().run(&Contraction::default(), &graph),
                executor().run(&Tabu::default(), &graph),
                executor().run(&Tempering::default(), &graph),
                executor().run(&Genetic::default(), &graph),
                executor().run(&KernighanLin::default(), &graph),
                executor().run(&Louvain::default(), &graph),
                executor().run(&MutexWatershed::default(), &graph),
            ]
            .map(Result::unwrap);
            let least = outcomes.iter().map(Outcome::conflicts).min().unwrap();
            for outcome in &outcomes {
                assert_eq!(outcome.conflicts(), plain(&graph).conflicts(outcome.partition()));
                assert!(outcome.lower_bound().is_none_or(|bound| bound <= least));
                assert!(outcome.stop() != Stop::Optimal || outcome.conflicts() == least);
            }
            let bound = certify(&graph, outcomes[0].partition(), executor()).unwrap();
            assert!(bound.lower_bound() <= least);
            assert_eq!(bound.certificate().verify(&graph).unwrap(), bound.lower_bound());
        });
    }
}

#[test]
fn proved_pieces_end_the_run_whatever_the_limit() {
    let triangle = |at: u32| [(at, at + 1, 1), (at + 1, at + 2, 1), (at, at + 2, -1)];
    let graph = Sparse::new(12, (0..12).step_by(3).flat_map(triangle).collect(), 0).unwrap();
    let executor = Executor::new().time_limit(Duration::from_secs(86_400));
    let outcome = executor.run(&Auto::default(), &graph).unwrap();
    assert_eq!((outcome.conflicts(), outcome.stop()), (4, Stop::Optimal));
    assert_eq!(outcome.lower_bound(), Some(4));
}

#[test]
fn a_hard_piece_gets_the_time_that_an_easy_one_leaves() {
    let hard = pieces(&[300], 0, &mut seeded(1));
    let hard = hard.pairs().map(|(a, b, w)| (a as u32, b as u32, w));
    let path = (300..20_299).map(|vertex| (vertex, vertex + 1, 1));
    let graph = Sparse::new(20_300, hard.chain(path).collect(), 0).unwrap();
    let limit = Duration::from_millis(400);
    let executor = Executor::new().time_limit(limit);
    let outcome = executor.run(&Auto::default(), &graph).unwrap();
    assert_eq!(outcome.stop(), Stop::TimeLimit);
    // A slow machine can only lengthen the run.
    assert!(outcome.elapsed() > limit / 2);
}

/// Spends a capped stretch on nothing, then vouches for singletons with this bound, or outright.
struct Claims(Option<i128>);

impl Solver for Claims {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        _: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        run.at_most(Duration::from_millis(1), |run| {
            let mut fork = run.fork();
            assert_eq!(fork.time_left(), None);
            while !fork.should_stop() {}
        });
        assert!(!run.is_over());
        run.count("stretches", 1);
        match self.0 {
            Some(bound) => run.record_bound(bound),
            None => run.report_optimal(),
        }
        Ok(Partition::singletons(oracle.vertices()))
    }
}

#[test]
fn an_outside_solver_can_fork_and_report_what_it_proved() {
    let pair = Sparse::new(2, vec![(0, 1, 3)], 0).unwrap();
    let run = |claim| Executor::new().run(&Claims(claim), &pair);
    for (claim, stop) in [
        (None, Stop::Optimal),
        (Some(3), Stop::Optimal),
        (Some(2), Stop::Finished),
    ] {
        let outcome = run(claim).unwrap();
        assert_eq!(outcome.stop(), stop);
        assert_eq!(outcome.lower_bound(), claim.or(Some(3)));
        assert_eq!(outcome.counts(), [("stretches", 1)]);
    }
    assert!(run(Some(4)).is_err());
}

#[test]
fn a_panic_is_the_solvers_error() {
    let failing = corrclust::oracle::from_fn(20, |_, _| panic!("no weights today"));
    let error = (Executor::new().threads(2).run(&Greedy::default(), &failing)).unwrap_err();
    assert_eq!(error.kind(), corrclust::ErrorKind::Solver);
    assert!(error.to_string().contains("no weights today"));
}
