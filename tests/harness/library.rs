//! Solvers from outside the crate, without the command line.

use corrclust::{Experiment, Oracle, Partition, Registry, Report, Result, Run, Solver};
use serde::{Deserialize, Serialize};

use crate::lab::{FRIENDS, Lab};

/// Deals the vertices into as many clusters as it has threads, or panics.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Probe {
    panics: bool,
}

impl Solver for Probe {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        _: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        assert!(!self.panics, "told to");
        let threads = rayon::current_num_threads();
        run.count("threads", threads as u64);
        Ok(Partition::from_labels(
            (0..oracle.vertices()).map(|vertex| vertex % threads),
        ))
    }
}

fn run(lab: &Lab, config: &str) {
    let mut registry = Registry::default();
    registry.register::<Probe>("probe");
    lab.write("config.toml", config);
    let experiment = Experiment::open(lab.path("config.toml"), &registry).unwrap();
    experiment.threads(3).run(lab.path("out")).unwrap();
    Report::open(lab.path("out")).unwrap().write().unwrap();
}

#[test]
fn a_panic_is_a_failed_run_and_so_is_what_starts_from_it() {
    let lab = Lab::new();
    lab.write("friends.csv", FRIENDS);
    let config = "instances = ['friends.csv']
        solvers = [
            { solver = 'probe', panics = true },
            { solver = 'annealing', start = 'probe' },
            { solver = 'local-search' },
        ]";
    run(&lab, config);
    let rows = lab.results("out");
    assert_eq!(
        lab.column("out/runs.csv", "status"),
        ["failed", "failed", "done"]
    );
    assert_eq!(rows[0]["error"], "the solver panicked: told to");
    assert_eq!(rows[1]["error"], "its start, `probe`, failed");
    assert_eq!(rows[2]["conflicts"], "0.25");
}

#[test]
fn a_timed_run_has_one_thread_and_a_lone_untimed_one_has_all() {
    for (limit, threads) in [("time_limit = '1h'", "1"), ("", "3"), ("threads = 2", "2")] {
        let lab = Lab::new();
        run(
            &lab,
            &format!("instances = ['gcd:30']\n{limit}\nsolvers = [{{ solver = 'probe' }}]"),
        );
        assert_eq!(lab.column("out/runs.csv", "clusters"), [threads]);
        assert_eq!(lab.column("out/runs.csv", "count_threads"), [threads]);
    }
}

#[test]
fn a_chained_solver_starts_from_the_result_of_the_same_seed() {
    let lab = Lab::new();
    // With no time to work in, local search returns its start.
    let config = "instances = ['gcd:200']
        seeds = 6
        solvers = [{ solver = 'pivot' }, { solver = 'local-search', start = 'pivot', time_limit = 0 }]";
    run(&lab, config);
    let conflicts = lab.column("out/runs.csv", "conflicts");
    assert_eq!(conflicts[..6], conflicts[6..]);
    assert_ne!(conflicts[0], conflicts[1]);
    assert_eq!(lab.recorded("out"), 12);
}
