//! What `exact` and `certify` still do once they are cancelled, and which evidence `certify` gives.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use corrclust::certificate::{Evidence, certify};
use corrclust::oracle::{Gcd, Sparse};
use corrclust::{
    Constraints, ErrorKind, Executor, Instance, Oracle, Partition, ReadOptions, Stop, Tally, Total,
    Weight,
};

use crate::exact::without_heuristics;

/// An oracle that cancels the run at its so-manyth question, which is for a weight or for its pairs.
struct Fuse<O> {
    oracle: O,
    length: usize,
    asked: AtomicUsize,
    cancel: Arc<AtomicBool>,
}

impl<O> Fuse<O> {
    fn new(oracle: O, length: usize) -> Self {
        Self {
            oracle,
            length,
            asked: AtomicUsize::new(0),
            cancel: Arc::default(),
        }
    }

    fn burn(&self) {
        if self.asked.fetch_add(1, Ordering::Relaxed) == self.length {
            self.cancel.store(true, Ordering::Relaxed);
        }
    }

    fn executor(&self, constraints: &Constraints) -> Executor {
        let executor = Executor::new().constraints(constraints.clone());
        executor.cancel_on(Arc::clone(&self.cancel))
    }
}

impl<O: Oracle> Oracle for Fuse<O> {
    fn vertices(&self) -> usize {
        self.oracle.vertices()
    }

    fn weight(&self, a: usize, b: usize) -> Weight {
        self.burn();
        self.oracle.weight(a, b)
    }

    fn conflicts(&self, partition: &Partition) -> Total {
        self.oracle.conflicts(partition)
    }

    fn tally(&self) -> impl Tally {
        self.oracle.tally()
    }

    fn as_sparse(&self) -> Option<&Sparse> {
        self.oracle.as_sparse().inspect(|_| self.burn())
    }
}

#[test]
fn a_cancelled_search_stops_asking_for_weights() {
    // These have two million pairs.
    let fuse = || Fuse::new(Gcd::new(2, 2001).unwrap(), 100_000);
    let singletons = Partition::singletons(2000);
    for constraints in [Constraints::new(), Constraints::new().cannot_link([(0, 2)])] {
        let (solved, certified) = (fuse(), fuse());
        let executor = solved.executor(&constraints).start(singletons.clone());
        let outcome = executor.run(&without_heuristics(), &solved).unwrap();
        assert_eq!(
            (outcome.stop(), outcome.lower_bound(), outcome.partition()),
            (Stop::Cancelled, Some(0), &singletons)
        );
        let bound = certify(&certified, &singletons, certified.executor(&constraints)).unwrap();
        let verified = (bound.certificate()).verify_under(&certified.oracle, &constraints);
        assert_eq!(
            (bound.stop(), bound.lower_bound()),
            (Stop::Cancelled, verified.unwrap())
        );
        for asked in [solved.asked, certified.asked].map(AtomicUsize::into_inner) {
            assert!((100_000..200_000).contains(&asked), "{asked}");
        }
    }
}

#[test]
fn a_search_that_is_cancelled_as_it_splits_a_graph_keeps_its_start() {
    let triangle = |at: u32| [(at, at + 1, 2), (at + 1, at + 2, 2), (at, at + 2, -1)];
    let pairs = (0..3000).step_by(2).flat_map(triangle).collect();
    let (graph, start) = (
        Sparse::new(3001, pairs, 0).unwrap(),
        Partition::random(3001, 1),
    );
    let mut cancelled = 0;
    for length in 0..20 {
        let fuse = Fuse::new(graph.clone(), length);
        let executor = fuse.executor(&Constraints::new()).start(start.clone());
        let outcome = executor.run(&without_heuristics(), &fuse).unwrap();
        let found = (outcome.conflicts(), outcome.lower_bound());
        match outcome.stop() {
            Stop::Cancelled => assert_eq!(found, (graph.conflicts(&start), Some(0))),
            _ => assert_eq!(found, (1500, Some(1500))),
        }
        cancelled += usize::from(outcome.stop() == Stop::Cancelled);
    }
    assert!((1..20).contains(&cancelled), "{cancelled}");
}

fn open(spec: &str) -> Instance {
    Instance::open(spec, &ReadOptions::default()).unwrap()
}

#[test]
fn a_cancellation_stops_the_inequalities_and_a_time_limit_does_not() {
    let integers = open("gcd:500");
    let hurried = Executor::new().time_limit(Duration::ZERO);
    let bound = integers.certify_by(Evidence::Quickest, hurried.clone());
    assert_eq!(bound.unwrap().lower_bound(), 13_312);
    for executor in [Executor::new(), hurried] {
        let cancelled = executor.cancel_on(Arc::new(AtomicBool::new(true)));
        let bound = integers.certify_by(Evidence::Quickest, cancelled).unwrap();
        assert_eq!((bound.lower_bound(), bound.stop()), (0, Stop::Cancelled));
    }
}

#[test]
fn each_kind_of_evidence_is_used_where_it_applies() {
    use Evidence::{Certificate, CertificateIfItFits, Quickest};
    let linked = Constraints::new().must_link([(0, 2)]);
    for (spec, constraints, evidence, has_certificate) in [
        ("gcd:40", Constraints::new(), Certificate, true),
        ("gcd:40", Constraints::new(), CertificateIfItFits, true),
        ("gcd:40", Constraints::new(), Quickest, false),
        ("gcd:40", linked.clone(), Quickest, true),
        ("gcd:9..40", Constraints::new(), Quickest, true),
        ("gcd:2e6", Constraints::new(), CertificateIfItFits, false),
    ] {
        let instance = open(spec);
        let mut executor = Executor::new().constraints(constraints.clone());
        if instance.vertices() > 1000 {
            executor = executor.start(instance.partition("spf", 0).unwrap());
        }
        let bound = instance.certify_by(evidence, executor).unwrap();
        assert!(bound.is_optimal(), "{spec} {evidence:?}");
        assert_eq!(bound.has_certificate(), has_certificate);
        if has_certificate {
            let verified = bound.certificate().verify_under(&instance, &constraints);
            assert_eq!(verified.unwrap(), bound.lower_bound());
        }
    }
    for (constraints, evidence) in [(Constraints::new(), Certificate), (linked, Quickest)] {
        let refusal =
            open("gcd:2e6").certify_by(evidence, Executor::new().constraints(constraints));
        assert_eq!(refusal.unwrap_err().kind(), ErrorKind::TooLarge);
    }
}
