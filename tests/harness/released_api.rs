//! A program written against the whole API of version 0.1.0. Never edit it to suit a change: if it
//! stops compiling, so do the programs of our users.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use corrclust::certificate::{Bound, Certificate, certify};
use corrclust::oracle::{self, Dense, Gcd, Move, Petgraph, Sparse};
use corrclust::paper::{self, Reference};
use corrclust::solver::{self, Annealing, Auto, Contraction, Greedy, LocalSearch, Pivot, Progress};
use corrclust::{
    DecimalMark, Error, ErrorKind, Executor, Experiment, Format, Instance, Missing, Note, Oracle,
    Outcome, Partition, ReadOptions, Registry, Report, Result, Run, Scale, Solver, Stop, Tally,
    Total, Weight,
};
use petgraph::graph::{NodeIndex, UnGraph};
use rand::RngExt;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::lab::{FRIENDS, Lab};

/// An oracle that gives every method of the trait.
struct Wrapper(Sparse);

impl Oracle for Wrapper {
    fn vertices(&self) -> usize {
        self.0.vertices()
    }
    fn weight(&self, a: usize, b: usize) -> i64 {
        self.0.weight(a, b)
    }
    fn conflicts(&self, partition: &Partition) -> i128 {
        self.0.conflicts(partition)
    }
    fn tally(&self) -> impl Tally {
        Wrapped(self.0.tally())
    }
    fn memory(&self) -> u64 {
        self.0.memory()
    }
    fn as_sparse(&self) -> Option<&Sparse> {
        None
    }
    fn as_dense(&self) -> Option<&Dense> {
        None
    }
}

/// An oracle that gives only what it must.
struct Hostile;

impl Oracle for Hostile {
    fn vertices(&self) -> usize {
        3
    }
    fn weight(&self, _: usize, _: usize) -> oracle::Weight {
        -1
    }
}

/// A tally that gives only what it must.
struct Wrapped<T>(T);

impl<T: Tally> oracle::Tally for Wrapped<T> {
    fn vertices(&self) -> usize {
        self.0.vertices()
    }
    fn cluster_of(&self, vertex: usize) -> Option<usize> {
        self.0.cluster_of(vertex)
    }
    fn size(&self, cluster: usize) -> usize {
        self.0.size(cluster)
    }
    fn place(&mut self, vertex: usize, to: Option<usize>) -> usize {
        self.0.place(vertex, to)
    }
    fn weight_to(&mut self, vertex: usize, cluster: usize) -> Weight {
        self.0.weight_to(vertex, cluster)
    }
    fn candidates(&mut self, vertex: usize, visit: impl FnMut(usize, Weight)) {
        self.0.candidates(vertex, visit);
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Mine {}

impl solver::Solver for Mine {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        _: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        let mut tally = oracle.tally();
        let all: Range<usize> = 0..tally.vertices();
        tally.prepare(all.clone());
        for vertex in all {
            let best: Option<usize> = tally.best_cluster(vertex);
            tally.place(vertex, best);
            tally.neighbours(vertex, |_: usize| {});
        }
        let salt: u32 = run.random().random();
        let Move { to, gain, .. } = tally.best_move(0, 1, salt).unwrap_or(Move::new(None, 0));
        let _: (Option<usize>, Weight, usize) = (to, gain, tally.move_cost());
        let _: Option<(usize, Weight)> = tally.best_merge(0..0);
        let _: (bool, Option<Duration>) = (run.should_stop(), run.time_left());
        run.progress("mine", 1u64, 1u64);
        run.record(oracle.conflicts(&tally.partition()));
        Ok(tally.partition())
    }

    fn check(&self) -> Result<()> {
        Ok(())
    }

    fn takes_start(&self) -> bool {
        false
    }
}

#[test]
fn functions_keep_their_signatures() {
    type Trace = [(Duration, Total)];
    let _: [fn(&Partition) -> usize; 2] = [Partition::vertices, Partition::clusters];
    let _: fn(usize) -> Partition = Partition::singletons;
    let _: fn(usize, u64) -> Partition = Partition::random;
    let _: fn(&Partition, usize) -> usize = Partition::cluster_of;
    let _: fn(&Partition) -> Vec<usize> = Partition::sizes;
    let _: fn(&Partition) -> Vec<Vec<usize>> = Partition::members;
    let _: fn(&Partition, &Partition) -> f64 = Partition::adjusted_rand_index;

    let _: fn(u64, u64) -> Result<Gcd> = Gcd::new;
    let _: [fn(&Gcd) -> u64; 2] = [Gcd::first, Gcd::last];
    let _: fn(&Gcd, usize) -> u64 = Gcd::integer;
    let _: fn(&Gcd, u64) -> Option<usize> = Gcd::vertex;
    let _: fn(&Gcd) -> oracle::Total = Gcd::friend_pairs;
    let _: [fn(&Gcd) -> Result<Partition>; 2] = [paper::spf, paper::modified];
    let _: fn(&Gcd) -> Result<Reference> = paper::spf_conflicts;
    let _: fn(&Gcd) -> Result<Option<Reference>> = paper::modified_conflicts;
    let _: fn(Reference) -> (Total, usize) = |found| (found.conflicts, found.clusters);

    let _: fn(&solver::Outcome) -> &Partition = Outcome::partition;
    let _: fn(Outcome) -> Partition = Outcome::into_partition;
    let _: fn(&Outcome) -> solver::Stop = Outcome::stop;
    let _: fn(&Outcome) -> Duration = Outcome::elapsed;
    let _: fn(&Outcome) -> &Trace = Outcome::trace;
    let _: [fn(&Bound) -> Total; 2] = [Bound::lower_bound, Bound::conflicts];
    let _: fn(&Bound) -> Stop = Bound::stop;
    let _: fn(&mut solver::Run, Total) = Run::record;

    let _: fn(&str, &ReadOptions) -> Result<Instance> = Instance::open;
    let _: fn(&Instance) -> Option<&Gcd> = Instance::gcd;
    let _: fn(&Instance, usize) -> String = Instance::name;
    let _: fn(&Instance, &str) -> Option<usize> = Instance::vertex;
    let _: fn(&Instance) -> &[Note] = Instance::notes;
    let _: fn(&Instance, &str, u64) -> Result<Partition> = Instance::partition;
    let _: fn(&Note) -> bool = Note::is_warning;
    let _: fn(Scale, &str) -> Result<Total> = Scale::parse;
    let _: fn(Scale, Total) -> f64 = Scale::to_f64;
    let _: fn(&str, &solver::Registry) -> Result<Experiment> = Experiment::from_toml;
    #[cfg(feature = "cli")]
    {
        let _: fn() -> std::process::ExitCode = corrclust::cli::main;
        let _: fn(Registry) -> std::process::ExitCode = corrclust::cli::main_with;
    }

    let errors = [
        Error::input("a"),
        Error::too_large(1),
        std::io::Error::other("c").into(),
    ];
    assert_eq!(
        errors.map(|error| error.kind()),
        [ErrorKind::Input, ErrorKind::TooLarge, ErrorKind::Io]
    );
}

#[test]
fn types_keep_their_traits() {
    fn shared<T: Debug + Send + Sync + 'static>() {}
    fn data<T: Clone + Debug + Send + Sync + 'static>() {}
    fn value<T: Copy + Debug + Eq + Send + Sync>(_: &[T]) {}
    fn word<T: Copy + Debug + Eq + Hash + Serialize + DeserializeOwned>(_: &[T]) {}
    fn settings<T: Clone + Debug + Default + Send + Sync + Serialize + DeserializeOwned>() {}
    fn has<
        T: Clone + Default,
        K: Clone + Eq + Hash,
        N: Clone + Eq + Display,
        E: Clone + std::error::Error,
    >() {
    }
    fn text<T: Display + FromStr<Err = Error>>(text: &str) -> String {
        text.parse::<T>().unwrap().to_string()
    }

    let _ = [
        shared::<Gcd>,
        shared::<Instance>,
        shared::<Experiment>,
        shared::<Report>,
    ];
    let _ = [
        data::<Partition>,
        data::<Sparse>,
        data::<Dense>,
        data::<Petgraph>,
        data::<Outcome>,
        data::<Progress>,
    ];
    let _ = [
        data::<Bound>,
        data::<Certificate>,
        data::<Registry>,
        data::<Note>,
        data::<Error>,
    ];
    let _ = [
        settings::<Auto>,
        settings::<Annealing>,
        settings::<LocalSearch>,
        settings::<ReadOptions>,
    ];
    let _ = [
        settings::<Greedy>,
        settings::<Pivot>,
        settings::<Contraction>,
    ];
    has::<(solver::Executor, Certificate, Scale), Partition, Note, Error>();
    value::<(Move, Reference, Scale, ErrorKind)>(&[]);
    value(&[
        Stop::Finished,
        Stop::Optimal,
        Stop::TimeLimit,
        Stop::Cancelled,
    ]);
    word(&[Format::Edges, Format::Pace, Format::Metis, Format::Cplib]);
    word(&[Format::Multicut, Format::Mtx, Format::Matrix]);
    word(&[Missing::Neutral, Missing::Enemy]);
    word(&[DecimalMark::Point, DecimalMark::Comma]);
    #[cfg(feature = "cli")]
    {
        fn choice<T: clap::ValueEnum>() {}
        let _ = [choice::<Format>, choice::<Missing>, choice::<DecimalMark>];
    }

    assert_eq!(text::<Format>("pace"), "pace");
    let stop: Stop = serde_json::from_str("\"time-limit\"").unwrap();
    assert_eq!(serde_json::json!(stop), stop.to_string());
    assert!(ReadOptions::default().probabilities() != ReadOptions::default());
}

#[test]
fn own_oracles_and_solvers_run() -> Result<()> {
    let sparse = Sparse::new(3, vec![(0u32, 1u32, 2), (1, 2, 1), (0, 2, -3)], 0)?;
    assert_eq!((sparse.listed(), sparse.unlisted()), (3, 0));
    assert_eq!(sparse.neighbours(1).clone().len(), 2);
    assert!(
        sparse
            .pairs()
            .clone()
            .any(|pair| pair == (0usize, 2usize, -3))
    );
    let closure = oracle::from_fn(3, |a, b| sparse.weight(a, b));
    let dense = Dense::from_fn(3, |a, b| closure.weight(a, b))?;

    let executor = Executor::new()
        .seed(7u64)
        .time_limit(Duration::from_secs(60))
        .cancel_on(Arc::new(AtomicBool::new(false)))
        .on_progress(|&progress: &Progress| {
            let _: (&'static str, f64, Option<Total>) =
                (progress.phase, progress.fraction, progress.best);
        });
    assert_eq!(executor.clone().run(&Mine {}, &Hostile)?.conflicts(), 0);
    let mut search = LocalSearch::default();
    search.merge = false;
    let start = Partition::from_labels(["a", "a", "a"]);
    assert_eq!(start.labels().clone().len(), 3);
    let outcome = executor
        .start(start)
        .run(&search, &Wrapper(sparse.clone()))?;
    let bound = certify(&sparse, outcome.partition(), Executor::new())?;
    assert!(bound.is_optimal());
    assert_eq!(bound.certificate().verify(&dense)?, 1);

    let (mut auto, mut annealing) = (Auto::default(), Annealing::default());
    (auto.effort, annealing.sweeps) = (2.0f64, Some(5u64));
    (annealing.start_acceptance, annealing.end_acceptance) = (0.5f64, 0.1f64);
    auto.check().and(annealing.check())
}

#[test]
fn a_petgraph_keeps_its_nodes() -> Result<()> {
    let graph = UnGraph::<(), Weight>::from_edges([(0, 1, 2), (1, 2, -1)]);
    let oracle: Petgraph = Petgraph::new(&graph, |edge| *edge.weight())?;
    assert_eq!(
        Petgraph::with_unlisted(&graph, -4, |edge| *edge.weight())?.weight(0, 2),
        -4
    );
    let (partition, last) = (Partition::from_labels([0, 0, 1]), NodeIndex::new(2));
    assert_eq!((oracle.node(2), oracle.vertex(last)), (last, Some(2)));
    assert_eq!(oracle.cluster_of(&partition, last), Some(1));
    assert_eq!(oracle.clusters(&partition)[1], [last]);
    let clusters: UnGraph<Vec<NodeIndex>, Weight> = oracle.cluster_graph(&partition);
    assert_eq!(clusters.node_count(), 2);
    Ok(())
}

#[test]
fn files_are_read_solved_and_reported() -> Result<()> {
    let lab = Lab::new();
    let options = ReadOptions::default()
        .format(Format::Edges)
        .missing(Missing::Neutral)
        .columns("a,b,weight")
        .threshold(0.0)
        .decimal(DecimalMark::Point);
    let instance = Instance::read(FRIENDS.as_bytes(), &options)?;
    let singletons = Partition::singletons(instance.vertices());
    assert_eq!(
        instance.scale().format(instance.conflicts(&singletons)),
        "3.75"
    );
    instance.write_partition(&singletons, lab.path("partition.csv"))?;
    instance.export(Format::Edges, lab.path("copy.csv"))?;

    let mut registry = Registry::default();
    registry
        .register::<Mine>("mine")
        .register::<Greedy>("theirs");
    assert!(registry.names().any(|name| name == "mine"));
    lab.write(
        "c.toml",
        "instances = ['copy.csv']\nsolvers = [{ solver = 'mine' }]",
    );
    let experiment = Experiment::open(lab.path("c.toml"), &registry)?;
    experiment
        .threads(1)
        .cancel_on(Arc::default())
        .run(lab.path("out"))?;
    let report = Report::open(lab.path("out"))?;
    assert!(report.to_string().contains("0.25"));
    report.write()
}
